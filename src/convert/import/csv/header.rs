//! What the rows above the numbers say about each column.

use super::dialect::settings::is_marker;
use super::layout::Layout;
use super::number::is_number;
use super::sheet::Line;
use crate::convert::heading::Heading;
use crate::convert::import::measure::{axis_named, is_unit, measured_in, spelled_unit, unit_symbol};
use crate::convert::import::moment::Moment;
use crate::note::{Note, NoteCode};
use crate::trace::Domain;

/// A heading for each column, from the last row above the numbers, or the last two if one holds units.
/// With `is_wider`, those rows go on past the numbers.
pub(super) fn read(layout: &Layout<'_>, is_wider: bool, notes: &mut Vec<Note>) -> Vec<Heading> {
    let above = &layout.above[..];
    let width = layout.columns.len();
    let fitting = |line: &Line| -> Option<Vec<String>> {
        let mut cells = header_cells(line, layout);
        let is_clock = |cell: &String| Moment::parse(cell).is_some_and(|moment| moment.clock.is_some());
        let is_beside_key = layout.columns.start > 0 && cells.iter().all(|cell| is_number(cell) || is_clock(cell));
        let own = if is_wider { width } else { cells.len() };
        let has_numbers = cells.iter().take(own).skip(1).any(|cell| is_number(cell)) && !names_x(cells.first()?);
        let is_setting = has_numbers || is_beside_key || width > 1 && is_marker(line);
        let fits = cells.len() == width || cells.len() > width && layout.has_remarks || is_wider;
        cells.resize(width, String::new());
        (fits && !is_setting).then_some(cells)
    };
    let mut rows = above.iter().rev().filter(|line| !is_rule(line));
    let last = rows.next().and_then(fitting);
    let before: Vec<Vec<String>> = rows.clone().take(3).map_while(fitting).collect();
    let are_units = last.as_ref().is_some_and(|cells| is_units(cells, before.first()));
    // A row of descriptions may stand between the names and the units.
    let names = before.iter().find(|names| width > 2 && names_x(&names[0])).or(before.first()).filter(|_| are_units);
    // Two cells at the end of a list of settings are one more of them.
    let names = names
        .filter(|names| width != 2 || is_wider || names[0].is_empty() || names_x(&names[0]) || rows.nth(1).is_none());
    let used = usize::from(last.is_some()) + usize::from(names.is_some());
    let skipped = above.iter().filter(|line| !is_rule(line)).count() - used;
    if skipped > 0 {
        let line = layout.sheet.line(layout.rows[0].offset);
        let message = format!("the numbers start on line {line}, and {skipped} above them are passed over");
        notes.push(Note::new(NoteCode::InputPassedOver, message));
    }
    match (names, last) {
        (Some(names), Some(units)) => names.iter().zip(&units).map(|(name, unit)| with_unit(name, unit)).collect(),
        (_, Some(cells)) if is_ours(&cells[0]) => cells.iter().map(|cell| ours(cell)).collect(),
        (_, Some(cells)) => cells.iter().map(|cell| foreign(cell, are_units)).collect(),
        (_, None) => vec![Heading::default(); width],
    }
}

/// Whether it heads x as our own CSV does.
pub(super) fn is_ours(cell: &str) -> bool {
    let Heading { name, unit, .. } = Heading::parse(cell);
    let is_timed = |domain: Domain| matches!(domain, Domain::Time | Domain::Frequency);
    name == "x"
        || Domain::ALL.into_iter().any(|domain| domain.to_string() == name && !(is_timed(domain) && unit.is_empty()))
}

fn ours(cell: &str) -> Heading {
    probe(cell).filter(|_| !cell.contains(' ')).unwrap_or_else(|| Heading::parse(cell))
}

/// Also reads `C1 in V`, `U/mV` and `Volts`; and with `are_units`, a bare `mV`.
pub(super) fn foreign(cell: &str, are_units: bool) -> Heading {
    let heading = probe(cell).unwrap_or_else(|| Heading::parse(cell));
    if !heading.unit.is_empty() {
        return Heading { unit: unit_symbol(&heading.unit), ..heading };
    }
    let name = &heading.name.clone();
    if spelled_unit(name).is_some() || are_units && is_unit(name) {
        return Heading { unit: unit_symbol(name), ..heading };
    }
    let splits = [name.rsplit_once(" in "), name.strip_prefix("in ").map(|unit| ("", unit)), name.split_once('/')];
    match splits.into_iter().flatten().find(|(_, unit)| is_unit(unit.trim())).filter(|_| !is_unit(name)) {
        Some((name, unit)) => Heading { name: name.trim().to_owned(), unit: unit_symbol(unit.trim()), ..heading },
        None => heading,
    }
}

/// A circuit simulator's `V(out)` or `I(R1)`, whose brackets hold no unit; or a sum or product of them.
pub(super) fn probe(cell: &str) -> Option<Heading> {
    let (function, rest) = cell.trim_start_matches('-').split_once('(')?;
    let unit = match function.to_ascii_lowercase().as_str() {
        "v" => "V",
        "i" | "ib" | "ic" | "ie" | "id" | "ig" | "is" | "ix" => "A",
        _ => return None,
    };
    let (node, after) = rest.split_once(')')?;
    let is_stated = after.is_empty() && is_unit(node) && unit_symbol(node).ends_with(unit) || after.starts_with(' ');
    let unit = if after.is_empty() || after.starts_with(['+', '-']) && !after.contains(['*', '/']) { unit } else { "" };
    (!is_stated).then(|| Heading { name: cell.to_owned(), unit: unit.to_owned(), ..Heading::default() })
}

fn with_unit(name: &str, unit: &str) -> Heading {
    let heading = foreign(name, false);
    let stated = Heading::parse(unit);
    match if stated.name.is_empty() { stated.unit.as_str() } else { unit } {
        "" | "-" | "Value" => heading,
        // With its unit below it, the brackets in `X(CH1)` are part of the name.
        stated if !heading.unit.is_empty() && !is_unit(&heading.unit) && heading.unit != stated => {
            Heading { name: name.to_owned(), unit: unit_symbol(stated), ..heading }
        }
        stated => Heading { unit: unit_symbol(stated), ..heading },
    }
}

pub(super) fn names_x(cell: &str) -> bool {
    axis_named(cell).is_some() || ["x", "x-axis", "source"].iter().any(|name| name.eq_ignore_ascii_case(cell))
}

/// A row's cells above the columns of numbers, without a comment sign.
fn header_cells(line: &Line, layout: &Layout<'_>) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    let is_aligned = layout.sheet.delimiter == b' ';
    for (index, cell) in line.cells[..line.span().end].iter().enumerate().skip(layout.columns.start) {
        let cell = if index == 0 { cell.trim_start_matches(['#', '%', '*', '!', ' ']) } else { cell };
        let cell = cell.replace('（', "(").replace('）', ")").replace(['［', '【'], "[").replace(['］', '】'], "]");
        match cells.last_mut() {
            Some(name) if is_aligned && cell.starts_with(['(', '[']) && !name.ends_with([')', ']']) => {
                *name += &format!(" {cell}")
            }
            _ if is_aligned && cell.is_empty() => {}
            _ => cells.push(cell),
        }
    }
    // A last column may have no name or unit, but a title fills only the first.
    if cells.len() > 1 && cells.len() < layout.columns.len() && line.cells.len() >= layout.columns.end {
        cells.resize(layout.columns.len(), String::new());
    }
    cells
}

/// Whether it only underlines the header.
pub(super) fn is_rule(line: &Line) -> bool {
    line.cells.iter().all(|cell| cell.chars().all(|c| "-=_#* ".contains(c)))
}

/// `names` is the row above, if that could hold them.
fn is_units(cells: &[String], names: Option<&Vec<String>>) -> bool {
    // One letter is as likely a channel's name.
    let known = |cells: &[String]| cells.iter().filter(|cell| cell.len() > 1 && is_unit(cell)).count();
    let x = Heading::parse(&cells[0]);
    let filled = || cells.iter().filter(|cell| !cell.is_empty());
    x.name.is_empty() && !x.unit.is_empty()
        || matches!(x.name.as_str(), "Sequence" | "-")
        || measured_in(&x.name).is_some()
        || names.is_some_and(|names| names_x(&names[0])) && filled().all(|cell| is_unit(cell))
        || names.is_some_and(|names| known(names) == 0 && 2 * known(cells) >= cells.len())
        || filled().all(|cell| is_unit(cell))
            && filled().any(|cell| measured_in(cell).is_some() || spelled_unit(cell).is_some())
}
