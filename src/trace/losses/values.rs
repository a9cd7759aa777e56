//! What a trace lost of its values.

use std::collections::HashMap;
use std::ops::Range;

use multiversion::multiversion;

use super::{at_level_of, unpadded};
use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::trace::{CHUNK, Trace};

/// How many stretches of a long trace show whether its proved codes are read at the right place and scale.
const STRETCHES: usize = 8;

/// What is known of a trace's stored values before they are read back.
#[derive(Clone, Copy, Default)]
pub(crate) struct Allowance {
    /// The largest change that already has a note.
    pub(crate) noted: f64,
    /// Whether every stored number is known to stand for its value within that, as after
    /// [`Trace::encode`]. Only the headers can then be wrong, and any stretch shows that.
    pub(crate) is_proved: bool,
}

/// The largest noted change of each trace, by its id.
pub(crate) struct Allowances(HashMap<String, f64>);

impl Allowances {
    pub(crate) fn of(notes: &[Note]) -> Self {
        let mut bounds = HashMap::new();
        for note in notes.iter().filter(|note| matches!(note.code, NoteCode::ValuesRounded | NoteCode::ValuesClipped)) {
            for id in &note.traces {
                let bound = bounds.entry(id.clone()).or_insert(0.0_f64);
                *bound = bound.max(note.bound.unwrap_or(0.0));
            }
        }
        Self(bounds)
    }

    pub(crate) fn noted(&self, id: &str) -> f64 {
        self.0.get(id).copied().unwrap_or(0.0)
    }
}

/// Notes where the values differ by more than is noted already.
pub(crate) fn of_values(source: &Trace, stored: &Trace, allowance: Allowance, notes: &mut Vec<Note>) -> Result<()> {
    let id = &source.id;
    let stored = &at_level_of(source, &unpadded(source, stored));
    if stored.columns() < source.columns() {
        let message = format!("{} of the {} numbers in each point are stored", stored.columns(), source.columns());
        notes.push(Note::new(NoteCode::PartsLost, message).about(id));
    }

    let is_beyond = |gap: &Gap| gap.largest > allowance.noted * (1.0 + 1e-6) + gap.peak * 1e-9;
    if allowance.is_proved && source.len().min(stored.len()) > STRETCHES * CHUNK {
        let sampled = Gap::in_stretches(source, stored)?;
        if !sampled.undefined && !is_beyond(&sampled) {
            return Ok(());
        }
    }
    let gap = Gap::between(source, stored)?;
    if gap.undefined {
        let message = "values that are NaN or infinite on one side are not on the other";
        notes.push(Note::new(NoteCode::ValuesUndefined, message).about(id));
    }
    if is_beyond(&gap) {
        let is_rounding = gap.largest <= allowance.noted + gap.peak * 1e-6;
        let code = if is_rounding { NoteCode::ValuesRounded } else { NoteCode::ValuesChanged };
        let message = format!("values change by up to {:.1e} {}", gap.largest, source.unit);
        notes.push(Note::new(code, message.trim_end()).about(id).up_to(gap.largest));
    }
    Ok(())
}

/// How far apart the values of two traces are, as far as both reach.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gap {
    pub(crate) largest: f64,
    /// The largest size of a value of the first.
    peak: f64,
    /// Whether one has a number where the other has none.
    pub(crate) undefined: bool,
}

impl Gap {
    /// Compares every value.
    pub(crate) fn between(first: &Trace, second: &Trace) -> Result<Self> {
        let len = first.len().min(second.len());
        let mut whole = Self::default();
        let of_share =
            |points: Range<usize>, (): &mut ()| Self::within(first, second, points.start..points.end.min(len));
        first.in_shares(of_share, |(), gap| {
            whole = whole.and(gap);
            Ok(())
        })?;
        Ok(whole)
    }

    /// Compares stretches that are evenly spread from the first point to the last.
    fn in_stretches(first: &Trace, second: &Trace) -> Result<Self> {
        let last_start = first.len().min(second.len()) - CHUNK;
        let mut whole = Self::default();
        for stretch in 0..STRETCHES {
            let start = last_start - last_start / (STRETCHES - 1) * stretch;
            whole = whole.and(Self::within(first, second, start..start + CHUNK)?);
        }
        Ok(whole)
    }

    fn within(first: &Trace, second: &Trace, points: Range<usize>) -> Result<Self> {
        let columns = first.columns();
        let mut gap = Self::default();
        let mut theirs = Vec::new();
        first.each_chunk_in(points, |start, ours: &[f64]| {
            theirs.resize(ours.len() / columns * second.columns(), 0.0);
            second.read_columns_into(start, &mut theirs)?;
            if columns == second.columns() {
                gap = gap.and(compare(ours, &theirs));
            } else {
                for (ours, theirs) in ours.chunks(columns).zip(theirs.chunks(second.columns())) {
                    gap = gap.and(compare(ours, theirs));
                }
            }
            Ok(())
        })?;
        Ok(gap)
    }

    fn and(self, other: Self) -> Self {
        Self {
            largest: self.largest.max(other.largest),
            peak: self.peak.max(other.peak),
            undefined: self.undefined || other.undefined,
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn compare(ours: &[f64], theirs: &[f64]) -> Gap {
    // The bits of floats that are not negative have the order of their values, and integers vectorise.
    let size = |number: f64, counts: bool| if counts { number.abs().to_bits() as i64 } else { 0 };
    let mut largest = 0;
    let mut peak = 0;
    let mut undefined = false;
    for (&own, &other) in ours.iter().zip(theirs) {
        let are_finite = own.is_finite() & other.is_finite();
        let are_alike = (own == other) | (own.is_nan() & other.is_nan());
        largest = size(own - other, are_finite).max(largest);
        peak = size(own, are_finite).max(peak);
        undefined |= !are_finite & !are_alike;
    }
    Gap { largest: f64::from_bits(largest as u64), peak: f64::from_bits(peak as u64), undefined }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::{Axis, Domain};

    fn trace(values: &[f32]) -> Trace {
        Trace::new("t", Axis::linear(Domain::Time, 0.0, 1.0), values)
    }

    #[test]
    fn one_changed_value_is_found_wherever_it_is() {
        let values = vec![1.0; 30 * CHUNK];
        for at in (0..values.len()).step_by(5 * CHUNK - 7).chain([values.len() - 1]) {
            let mut changed = values.clone();
            changed[at] = 3.0;
            assert_eq!(Gap::between(&trace(&values), &trace(&changed)).unwrap().largest, 2.0);
        }
    }

    #[test]
    fn a_rounded_trace_is_still_read_back_and_gets_its_true_bound() {
        let mut values = vec![1.0; 30 * CHUNK];
        values[CHUNK + 5000] = 7.0;
        let doubled: Vec<f32> = values.iter().map(|value| value * 2.0).collect();
        let mut notes = Vec::new();
        of_values(&trace(&values), &trace(&doubled), Allowance { noted: 0.01, is_proved: true }, &mut notes).unwrap();
        assert_eq!((notes[0].code, notes[0].bound), (NoteCode::ValuesChanged, Some(7.0)));
    }
}
