//! A CSV header cell, which says enough for its trace to be read back.
//!
//! In full it is `d0.v1 [frequency-response 3Z/55X] scan 2 at 1.5 s real (g/N)`: the id, the kind
//! with response and reference, the scan and its position, the part of a point, and the unit.

use std::fmt;

use crate::trace::{Axis, Domain, Kind, Location, Sensor, Trace};

/// What starts a formula in a spreadsheet.
const FORMULA: [char; 4] = ['=', '+', '-', '@'];
const COMPLEX: [&str; 2] = ["real", "imag"];
const COMPRESSED_TIME: [&str; 5] = ["real-min", "imag-min", "real-max", "imag-max", "overload"];

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Heading {
    pub(super) name: String,
    pub(super) kind: Option<Kind>,
    pub(super) response: Option<Location>,
    pub(super) reference: Option<Location>,
    pub(super) scan: Option<usize>,
    /// Where the scan lies on the scan axis, and that axis's unit.
    pub(super) position: Option<(f64, String)>,
    pub(super) part: Option<String>,
    pub(super) unit: String,
}

impl Heading {
    pub(super) fn of_axis(axis: &Axis) -> Self {
        let name = if axis.domain == Domain::Other { "x".to_owned() } else { axis.domain.to_string() };
        Self { name, unit: axis.unit.clone(), ..Self::default() }
    }

    pub(super) fn of_column(trace: &Trace, run: usize, column: usize) -> Self {
        let location =
            |sensor: &Option<Sensor>| Some(sensor.as_ref()?.location).filter(|at| *at != Location::default());
        let plain_kind = if trace.axis.domain == Domain::Time { Kind::Time } else { Kind::Other };
        let scan = (trace.runs() > 1).then_some(run);
        let scan_axis = trace.scan_axis.as_ref().filter(|axis| scan.is_some() && axis.domain != Domain::Index);
        Self {
            name: trace.id.clone(),
            kind: (trace.kind != plain_kind).then_some(trace.kind),
            response: location(&trace.response),
            reference: location(&trace.reference),
            scan,
            position: scan_axis.map(|axis| (axis.value(run), axis.unit.clone())),
            part: match trace.columns() {
                1 => None,
                2 if trace.is_complex() => Some(COMPLEX[column].to_owned()),
                5 => Some(COMPRESSED_TIME[column].to_owned()),
                _ => Some(format!("part-{}", column + 1)),
            },
            unit: trace.unit.clone(),
        }
    }

    /// The cell's text, with an apostrophe wherever a spreadsheet could find a formula. That
    /// includes after a semicolon, at which many of them split a line.
    pub(super) fn cell(&self) -> String {
        let (mut cell, mut at_start) = (String::new(), true);
        for c in self.to_string().chars().map(|c| if c.is_control() { ' ' } else { c }) {
            if at_start && FORMULA.contains(&c) {
                cell.push('\'');
            }
            cell.push(c);
            at_start = c == ';' || at_start && (c == '"' || c.is_whitespace());
        }
        cell
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        let locations = match (self.response, self.reference) {
            (response, Some(reference)) => Some(format!("{}/{reference}", response.unwrap_or_default())),
            (response, None) => response.map(|response| response.to_string()),
        };
        let facts: Vec<String> = self.kind.map(|kind| kind.to_string()).into_iter().chain(locations).collect();
        if !facts.is_empty() {
            write!(f, " [{}]", facts.join(" "))?;
        }
        if let Some(scan) = self.scan {
            write!(f, " scan {scan}")?;
        }
        if let Some((position, unit)) = &self.position {
            write!(f, " at {}", format!("{position:?} {unit}").trim_end())?;
        }
        if let Some(part) = &self.part {
            write!(f, " {part}")?;
        }
        if self.unit.is_empty() { Ok(()) } else { write!(f, " ({})", self.unit) }
    }
}
