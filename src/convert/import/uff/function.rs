//! Records 1 to 11 of dataset 58.

use std::ops::Range;

use super::lines::{Lines, number, text};
use crate::convert::heading::Heading;
use crate::convert::import::measure::{measured_in, unit_symbol};
use crate::convert::import::moment::Moment;
use crate::convert::uff::{TITLE_MARK, axis_type, direction, function_type};
use crate::error::Result;
use crate::trace::{Direction, Domain, Kind, Location, Sensor, Timestamp, Trace, compound_unit};

pub(super) struct Function {
    /// Only our own export has these three.
    pub(super) id: String,
    pub(super) scan: Option<usize>,
    trigger: Option<usize>,
    label: String,
    title: String,
    date: Option<Timestamp>,
    pub(super) kind: Option<Kind>,
    sensors: [Sensor; 2],
    unit: String,
    pub(super) is_complex: bool,
    pub(super) is_double: bool,
    pub(super) points: usize,
    /// The start and step of an even axis.
    pub(super) even: Option<(f64, f64)>,
    /// What x and z measure, and their units.
    pub(super) x: Option<(Domain, String)>,
    pub(super) z: Option<(Domain, String)>,
    pub(super) position: f64,
}

/// The text in some columns of a record, where `NONE` is none.
fn field(record: &str, columns: Range<usize>) -> String {
    let field: String = record.chars().take(columns.end).skip(columns.start).collect();
    Some(field.trim_matches(|c: char| c <= ' '))
        .filter(|field| !field.eq_ignore_ascii_case("NONE"))
        .unwrap_or_default()
        .to_owned()
}

impl Function {
    pub(super) fn read(lines: &mut Lines<'_>) -> Result<Self> {
        let mut records = Vec::new();
        let mut counts = None;
        for number in 1..=11 {
            let record =
                text(lines.next().ok_or_else(|| lines.error("the file is cut off in the header of a dataset 58"))?);
            if number == 7 {
                let expected = "expected record 7 of dataset 58: a type of 2, 4, 5 or 6, a count, a spacing, and x's start and step";
                counts = Some(data_form(&record).ok_or_else(|| lines.error(expected))?);
            }
            records.push(record);
        }
        let [ordinate, points, is_even, start, step, position] = counts.unwrap_or_default();
        let titles: Vec<String> = records[..5].iter().map(|record| field(record, 0..80)).collect();
        let code = field(&records[5], 0..5).parse().unwrap_or(0);
        // Our own export names the trace, its locations and its kind in the titles.
        let last = Heading::parse(&titles[4]);
        let own_kind =
            last.name.parse::<Kind>().ok().filter(|kind| kind.to_string() == last.name && function_type(*kind) == code);
        let own = own_kind
            .map(|_| titles[1].rsplit_once(" scan ").and_then(|(id, scan)| Some((id, Some(scan.parse().ok()?)))));
        let (id, scan) = own.map_or(("", None), |scanned| scanned.unwrap_or((&titles[1], None)));
        let kind = own_kind
            .or(Kind::NAMES.iter().map(|&(_, kind)| kind).find(|&kind| code != 0 && function_type(kind) == code));

        let [numerator, denominator] = [8, 9].map(|record| unit_label(&records[record]));
        let unit = match kind {
            _ if denominator.is_empty() => numerator.clone(),
            Some(kind @ (Kind::CrossSpectrum | Kind::CrossCorrelation)) => {
                compound_unit(kind, &numerator, &denominator)
            }
            _ => compound_unit(Kind::FrequencyResponse, &numerator, &denominator),
        };
        let units = if denominator.is_empty() { Default::default() } else { [numerator, denominator] };
        let mut sensors = [0, 1].map(|side| sensor(&records[5], 31 + 25 * side, &units[side]));
        let (locations, title) = titles[3].split_once(TITLE_MARK).unwrap_or((&titles[3], ""));
        for (sensor, stated) in sensors.iter_mut().zip(locations.trim().split('/').filter(|_| own_kind.is_some())) {
            let is_same = |at: &Location| {
                at.point == sensor.location.point && direction(at.direction).0 == direction(sensor.location.direction).0
            };
            sensor.location = stated.parse().ok().filter(is_same).unwrap_or(sensor.location);
        }
        Ok(Self {
            id: id.to_owned(),
            scan,
            trigger: own_kind.and(last.trigger),
            label: titles[0].clone(),
            title: title.trim().to_owned(),
            date: Moment::parse(&titles[2]).and_then(|moment| moment.timestamp(true)),
            kind,
            sensors,
            unit,
            is_complex: ordinate >= 5.0,
            is_double: ordinate == 4.0 || ordinate == 6.0,
            points: points as usize,
            even: (is_even == 1.0).then_some((start, step)),
            x: axis(&records[7]),
            z: axis(&records[10]),
            position,
        })
    }

    pub(super) fn describe(&self, trace: &mut Trace) {
        trace.id = self.id.clone();
        trace.label = self.label.clone();
        trace.title = self.title.clone();
        trace.unit = self.unit.clone();
        trace.date = self.date;
        trace.pre_trigger = self.trigger;
        [trace.response, trace.reference] =
            self.sensors.clone().map(|sensor| Some(sensor).filter(|sensor| *sensor != Sensor::default()));
    }
}

/// The six numbers of record 7.
fn data_form(record: &str) -> Option<[f64; 6]> {
    let loose: Option<Vec<f64>> = record.split_whitespace().map(number).collect();
    let in_columns = || {
        let columns = [0..10, 10..20, 20..30, 30..43, 43..56, 56..69].map(|columns| field(record, columns));
        columns.iter().map(|word| if word.is_empty() { Some(0.0) } else { number(word) }).collect()
    };
    let form @ [ordinate, points, is_even, start, step, _] =
        <[f64; 6]>::try_from(loose.filter(|numbers| numbers.len() == 6).or_else(in_columns)?).ok()?;
    let is_count = (0.0..=f64::from(u32::MAX)).contains(&points) && points.fract() == 0.0;
    ([2.0, 4.0, 5.0, 6.0].contains(&ordinate)
        && is_count
        && [0.0, 1.0].contains(&is_even)
        && (start + step).is_finite())
    .then_some(form)
}

/// The name, node and direction from column `at` of record 6.
fn sensor(record: &str, at: usize, unit: &str) -> Sensor {
    let code: i16 = field(record, at + 20..at + 24).parse().unwrap_or(0);
    // UFF's 4 to 6 are rotations, which are our 7 to 9.
    let direction = match code.unsigned_abs() {
        1..=3 => code,
        4..=6 => code + 3 * code.signum(),
        _ => 0,
    };
    let location =
        Location { point: field(record, at + 10..at + 20).parse().unwrap_or(0), direction: Direction(direction) };
    Sensor { name: field(record, at..at + 10), unit: unit.to_owned(), location, ..Sensor::default() }
}

fn unit_label(record: &str) -> String {
    unit_symbol(&field(record, 46..80))
}

/// From record 8 or 11.
fn axis(record: &str) -> Option<(Domain, String)> {
    let code = field(record, 0..10).parse().unwrap_or(0);
    let label = field(record, 25..46);
    let unit = unit_label(record);
    let coded = Domain::ALL.into_iter().find(|&domain| code != 0 && axis_type(domain) == code);
    let by_unit = measured_in(&unit).filter(|(_, exponent)| *exponent == 0).map(|(domain, _)| domain);
    let domain = coded.or(label.parse().ok()).or(by_unit).or((!unit.is_empty()).then_some(Domain::Other))?;
    let is_usual = unit.is_empty() || by_unit == Some(domain);
    Some((domain, if is_usual { crate::trace::Axis::linear(domain, 0.0, 1.0).unit } else { unit }))
}
