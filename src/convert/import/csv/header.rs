//! What the rows above the numbers say about each column.

use super::layout::{Layout, Line, not_a_number};
use super::number::{Mark, is_number};
use crate::convert::heading::Heading;
use crate::error::Result;
use crate::trace::Domain;

/// What a heading says about x.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Measure {
    pub(super) domain: Domain,
    /// The power of ten that turns its numbers into the domain's usual unit.
    pub(super) exponent: i32,
    /// Its unit, if that is not the usual one or a multiple of it.
    pub(super) unit: Option<String>,
}

/// The domain and power of ten of a unit such as `ms`, `kHz` or `seconds`.
pub(super) fn measured_in(unit: &str) -> Option<(Domain, i32)> {
    #[rustfmt::skip]
    const PREFIXES: [(&str, &str, i32); 11] = [
        ("", "", 0), ("m", "milli", -3), ("u", "micro", -6), ("µ", "micro", -6), ("μ", "micro", -6), ("n", "nano", -9),
        ("p", "pico", -12), ("k", "kilo", 3), ("K", "kilo", 3), ("M", "mega", 6), ("G", "giga", 9),
    ];
    let base = |base: &str, exponent: i32| match base.to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" if exponent <= 0 => Some((Domain::Time, exponent)),
        "hz" | "hertz" => Some((Domain::Frequency, exponent)),
        "rpm" if exponent == 0 => Some((Domain::Rpm, 0)),
        "km/s" if exponent == 0 => Some((Domain::Velocity, 0)),
        _ => None,
    };
    PREFIXES.into_iter().find_map(|(symbol, word, exponent)| {
        let short = unit.strip_prefix(symbol).and_then(|rest| base(rest, exponent));
        short.or_else(|| base(unit.to_lowercase().strip_prefix(word)?, exponent))
    })
}

pub(super) fn axis_named(cell: &str) -> Option<Measure> {
    measure(&Heading::parse(cell))
}

/// Reads `time (ms)`, `Freq [kHz]`, `t/s`, `time_us`, `Second` and the like.
pub(super) fn measure(heading: &Heading) -> Option<Measure> {
    let words: Vec<&str> = heading.name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let named = words.iter().find_map(|word| match word.to_lowercase().as_str() {
        "t" | "timestamp" | "zeit" | "temps" | "tiempo" => Some(Domain::Time),
        "f" | "freq" | "frequenz" | "fréquence" | "frecuencia" => Some(Domain::Frequency),
        "sample" | "samples" | "sequence" | "channel" if words.len() == 1 => Some(Domain::Index),
        word => Domain::ALL.into_iter().find(|domain| domain.to_string() == word),
    });
    let unit = if heading.unit.is_empty() { words.last().copied().unwrap_or_default() } else { &heading.unit };
    let own_unit = (!heading.unit.is_empty()).then(|| heading.unit.clone());
    match (measured_in(unit), named) {
        (Some((domain, exponent)), _) => Some(Measure { domain, exponent, unit: None }),
        (None, Some(domain)) => Some(Measure { domain, exponent: 0, unit: own_unit }),
        (None, None) => own_unit.map(|unit| Measure { domain: Domain::Other, exponent: 0, unit: Some(unit) }),
    }
}

pub(super) struct Header {
    /// One for each column.
    pub(super) headings: Vec<Heading>,
    /// The start and step of x in seconds, where the first column only counts the samples.
    pub(super) timebase: Option<(f64, f64)>,
}

/// The headings in the last row above the numbers, or in the last two if one holds units.
pub(super) fn read(layout: &Layout<'_>, notes: &mut Vec<String>) -> Result<Header> {
    let (above, columns) = (&layout.above[..], &layout.columns);
    let timebase = above.last_chunk().and_then(|[names, units]| timebase(names, units, columns.end));
    let headings = |line: &Line| -> Option<Vec<Heading>> {
        let cells = header_cells(line, layout);
        let is_setting = cells.iter().skip(1).any(|cell| is_number(cell)) && axis_named(cells.first()?).is_none();
        let fits =
            cells.len() == columns.len() || cells.len() > columns.len() && layout.has_remarks || timebase.is_some();
        (fits && !is_setting).then(|| cells.iter().take(columns.len()).map(|cell| Heading::parse(cell)).collect())
    };
    let mut rows = above.iter().rev().filter(|line| !is_rule(line));
    let last = rows.next();
    let (mut found, mut used) = (last.and_then(headings), 1);
    if let Some(line) = last.filter(|line| found.is_none() && line.span().end > columns.end)
        && axis_named(line.cell(columns.start)).is_some()
        && layout.sheet.delimiter != b' '
    {
        return Err(layout.sheet.error(layout.start, not_a_number(columns.end, "")));
    }
    if let Some(units) = found.as_mut().filter(|row| is_units(row))
        && let Some(names) = rows.next().and_then(headings)
    {
        for (unit, name) in units.iter_mut().zip(names) {
            let stated = if unit.name.is_empty() { &unit.unit } else { &unit.name };
            let stated = match stated.as_str() {
                "" | "-" => &name.unit,
                "Volt" | "Volts" => "V",
                stated => stated,
            };
            *unit = Heading { unit: stated.to_owned(), ..name };
        }
        used = 2;
    }
    let skipped = above.iter().filter(|line| !is_rule(line)).count() - if found.is_some() { used } else { 0 };
    if skipped > 0 {
        notes.push(format!(
            "the numbers start on line {}, and {skipped} above them are passed over",
            layout.sheet.line(layout.start)
        ));
    }
    Ok(Header { headings: found.unwrap_or_else(|| vec![Heading::default(); columns.len()]), timebase })
}

/// A row's cells above the columns of numbers, without a comment sign.
fn header_cells(line: &Line, layout: &Layout<'_>) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    let is_aligned = layout.sheet.delimiter == b' ';
    for (index, cell) in line.cells[..line.span().end].iter().enumerate().skip(layout.columns.start) {
        let cell = if index == 0 { cell.trim_start_matches(['#', '%', ' ']) } else { cell };
        match cells.last_mut() {
            Some(name) if is_aligned && cell.starts_with(['(', '[']) => *name += &format!(" {cell}"),
            _ if is_aligned && cell.is_empty() => {}
            _ => cells.push(cell.to_owned()),
        }
    }
    // A last column may have no name or unit, but a title fills only the first.
    if cells.len() > 1 && cells.len() < layout.columns.len() && line.cells.len() >= layout.columns.end {
        cells.resize(layout.columns.len(), String::new());
    }
    cells
}

/// Whether it only underlines the header.
fn is_rule(line: &Line) -> bool {
    line.cells.iter().all(|cell| cell.chars().all(|c| "-=_#* ".contains(c)))
}

fn is_units(row: &[Heading]) -> bool {
    row.first().is_some_and(|x| {
        x.name.is_empty() && !x.unit.is_empty()
            || matches!(x.name.as_str(), "Sequence" | "-")
            || measured_in(&x.name).is_some()
    })
}

/// Rigol's scopes put `Start` and `Increment` after the names, and their values after the units.
fn timebase(names: &Line, units: &Line, after: usize) -> Option<(f64, f64)> {
    let value = |column: usize, name: &str| {
        Mark::Point
            .read(units.cell(column))
            .map(|(number, _)| number)
            .filter(|number| number.is_finite() && names.cell(column) == name)
    };
    Some((value(after, "Start")?, value(after + 1, "Increment").filter(|step| *step > 0.0)?))
}
