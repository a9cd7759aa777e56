//! A CSV header cell, which says enough for its trace to be read back.
//!
//! In full it is `d0.v1 [frequency-response 3Z/55X] scan 2 at 1.5 s real (g/N)`: the id, the kind
//! with response and reference, the scan and its position, the part of a point, and the unit. A
//! triggered recording has `trigger at point 512` before the scan.

use std::fmt;

use crate::trace::{Axis, Domain, Kind, Location, Sensor, Trace};

/// What starts a formula in a spreadsheet.
const FORMULA: [char; 4] = ['=', '+', '-', '@'];
const TRIGGER: &str = " trigger at point ";
const COMPLEX: [&str; 2] = ["real", "imag"];
const COMPRESSED_TIME: [&str; 5] = ["real-min", "imag-min", "real-max", "imag-max", "overload"];

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Heading {
    pub(super) name: String,
    pub(super) kind: Option<Kind>,
    pub(super) response: Option<Location>,
    pub(super) reference: Option<Location>,
    /// The point at which the trigger came.
    pub(super) trigger: Option<usize>,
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
        let response = location(&trace.response);
        // A bare point number in brackets would look like a unit.
        let is_bare = response.is_some_and(|at| at.direction.letter().is_none());
        Self {
            name: trace.id.clone(),
            kind: (trace.kind != plain_kind || is_bare).then_some(trace.kind),
            response,
            reference: location(&trace.reference),
            trigger: trace.pre_trigger,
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
        let mut cell = String::new();
        let mut at_start = true;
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
        if let Some(point) = self.trigger {
            write!(f, "{TRIGGER}{point}")?;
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

impl Heading {
    /// Reads any header cell. What does not have our form is all name.
    pub(super) fn parse(cell: &str) -> Self {
        let cell = cell.trim();
        let mut rest = cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA)).unwrap_or(cell);
        let mut heading = Self::default();
        if let Some((before, unit)) = split_brackets(rest, '(', ')') {
            rest = before;
            heading.unit = unit.to_owned();
        }
        if let Some((before, part)) = rest.rsplit_once(' ').filter(|(_, part)| is_part(part)) {
            rest = before;
            heading.part = Some(part.to_owned());
        }
        if let Some((before, scan)) = rest.rsplit_once(" scan ")
            && let Some((scan, position)) = parse_scan(scan)
        {
            rest = before;
            heading.scan = Some(scan);
            heading.position = position;
        }
        if let Some((before, point)) = rest.rsplit_once(TRIGGER)
            && let Ok(point) = point.parse()
        {
            rest = before;
            heading.trigger = Some(point);
        }
        if let Some((before, inside)) = split_brackets(rest, '[', ']') {
            if let Some(facts) = parse_facts(inside).filter(|_| !before.is_empty()) {
                rest = before;
                (heading.kind, heading.response, heading.reference) = facts;
            } else if heading.unit.is_empty() {
                rest = before;
                heading.unit = inside.to_owned();
            }
        }
        Self { name: rest.to_owned(), ..heading }
    }

    /// Whether `self` and `next` are the two parts of a complex number.
    pub(super) fn pairs_with(&self, next: &Self) -> bool {
        [self.part.as_deref(), next.part.as_deref()] == COMPLEX.map(Some)
            && (&self.name, self.scan) == (&next.name, next.scan)
    }

    /// The name and the part, for a column that is a trace by itself.
    pub(super) fn full_name(&self) -> String {
        self.part.as_ref().map_or_else(|| self.name.clone(), |part| format!("{} {part}", self.name))
    }
}

fn is_part(word: &str) -> bool {
    COMPLEX.contains(&word) || COMPRESSED_TIME.contains(&word) || word.starts_with("part-")
}

/// The text before a closing group in brackets, and the text inside it, which may hold more of them.
fn split_brackets(text: &str, open: char, close: char) -> Option<(&str, &str)> {
    let inner = text.strip_suffix(close)?;
    let mut depth = 1;
    let start = inner.rfind(|c: char| {
        depth += i64::from(c == close) - i64::from(c == open);
        depth == 0
    })?;
    Some((inner[..start].trim_end(), inner[start + 1..].trim()))
}

fn parse_scan(text: &str) -> Option<(usize, Option<(f64, String)>)> {
    let Some((scan, position)) = text.split_once(" at ") else { return Some((text.parse().ok()?, None)) };
    let (position, unit) = position.split_once(' ').unwrap_or((position, ""));
    Some((scan.parse().ok()?, Some((position.parse().ok()?, unit.to_owned()))))
}

fn parse_facts(text: &str) -> Option<(Option<Kind>, Option<Location>, Option<Location>)> {
    let (first, second) = text.split_once(' ').unwrap_or((text, ""));
    let kind = Kind::NAMES.iter().find(|(name, _)| *name == first).map(|&(_, kind)| kind);
    let locations = if kind.is_some() { second } else { text };
    let location = |text: &str| text.parse().ok().filter(|at: &Location| at.to_string() == text);
    match locations.split_once('/') {
        _ if locations.is_empty() => Some((Some(kind?), None, None)),
        Some((response, reference)) => Some((kind, Some(location(response)?), Some(location(reference)?))),
        None => Some((
            kind,
            Some(location(locations).filter(|at| kind.is_some() || at.direction.letter().is_some())?),
            None,
        )),
    }
}
