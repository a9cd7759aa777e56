//! What a reader gives, and whether that is right.

use super::{Failure, Symptom, Trial};
use crate::generate::Expected;
use crate::generate::key::is_close;

/// What a reader makes of one trace.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The calibrated numbers, point by point and then scan by scan.
    pub values: Vec<f64>,
    /// The trace's id. Without one that the file has, traces count in order.
    pub id: Option<String>,
    /// The x of each point of one scan, if that is to be tested.
    pub x: Option<Vec<f64>>,
    /// Whether it came as JSON, in which most libraries write an infinity as they do a NaN.
    pub(super) is_from_json: bool,
}

impl Answer {
    /// A trace with these values.
    pub fn new(values: Vec<f64>) -> Self {
        Self { values, ..Self::default() }
    }

    fn verify(&self, expected: &Expected) -> Result<(), Failure> {
        let id = &expected.id;
        if self.values.len() != expected.values.len() {
            let detail = format!("{id} has {} values, not {}", self.values.len(), expected.values.len());
            return Err(Failure::new(Symptom::WrongCount, "", detail));
        }
        if let Some(detail) = self.first_wrong(&self.values, &expected.values, expected.y_tolerance) {
            return Err(Failure::new(Symptom::WrongValues, "", format!("{id}{detail}")));
        }
        let Some(x) = &self.x else { return Ok(()) };
        // A reader may give an x for the points of every scan, of which the key has the first.
        let points = expected.x.len();
        if x.len() != points && x.len() != points * expected.scans() {
            return Err(Failure::new(Symptom::WrongX, "", format!("{id} has {} x values, not {points}", x.len())));
        }
        match self.first_wrong(x, &expected.x, expected.x_tolerance) {
            Some(detail) => Err(Failure::new(Symptom::WrongX, "", format!("{id} x{detail}"))),
            None => Ok(()),
        }
    }

    /// `[7] is 3.0, not 1.0`.
    fn first_wrong(&self, found: &[f64], expected: &[f64], tolerance: f64) -> Option<String> {
        let is_right = |found: f64, expected: f64| {
            is_close(found, expected, tolerance) || self.is_from_json && found.is_nan() && expected.is_infinite()
        };
        let index = found.iter().zip(expected).position(|(&found, &expected)| !is_right(found, expected))?;
        let (found, expected) = (found[index], expected[index]);
        if (found - expected).abs() <= expected.abs() * 1e-5 {
            return Some(format!("[{index}] is {found:?}, not {expected:?}: are too few digits printed?"));
        }
        Some(format!("[{index}] is {:?}, not {:?}", rounded(found), rounded(expected)))
    }
}

/// To seven digits, which is as many as a person compares.
pub(super) fn rounded(number: f64) -> f64 {
    format!("{number:.6e}").parse().unwrap_or(number)
}

impl Trial<'_> {
    /// The first way in which `answers` differ from the key, if there is a key and they do.
    pub fn judge(&self, answers: &[Answer]) -> Option<Failure> {
        let key = self.key?;
        let by_id = |answer: &Answer| {
            let id = answer.id.as_deref()?;
            key.iter().position(|expected| expected.id.eq_ignore_ascii_case(id))
        };
        let named: Option<Vec<usize>> = answers.iter().map(by_id).collect();
        let places = named.unwrap_or_else(|| (0..answers.len()).collect());

        // A trace without a point may be left out or given empty.
        let is_missing = |place: &usize| !places.contains(place) && !key[*place].values.is_empty();
        let missing = (0..key.len()).find(is_missing).filter(|_| !self.is_partial);
        let has_surplus = answers.iter().skip(key.len()).any(|answer| !answer.values.is_empty());
        let is_empty = answers.is_empty() && key.iter().any(|expected| !expected.values.is_empty());
        if missing.is_some() || has_surplus || is_empty {
            let lack = missing.map(|place| format!("; {} is missing", key[place].id)).unwrap_or_default();
            let detail = format!("it gives {} traces, not {}{lack}", answers.len(), key.len());
            return Some(Failure::new(Symptom::WrongCount, "traces", detail));
        }
        answers.iter().zip(places).find_map(|(answer, place)| answer.verify(key.get(place)?).err())
    }
}
