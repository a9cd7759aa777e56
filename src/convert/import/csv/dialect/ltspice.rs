//! LTspice's "export data as text": names between tabs, and a line above each run of a stepped simulation.

use crate::convert::heading::Heading;
use crate::convert::import::csv::body::Body;
use crate::convert::import::csv::field::Field;
use crate::convert::import::csv::header::probe;
use crate::convert::import::csv::number::{self, Mark, is_number};
use crate::convert::import::csv::sheet::Sheet;
use crate::convert::import::csv::table::{Channel, Place, Table};
use crate::convert::import::measure::{Measure, axis_named};
use crate::error::Result;
use crate::note::{Note, NoteCode, listed};
use crate::trace::Domain;
use crate::wire::Payload;

const STEP: &str = "Step Information:";

pub(super) fn recognise(head: &str) -> bool {
    let mut lines = head.lines();
    let Some((x, names)) = lines.next().and_then(|line| line.split_once('\t')) else { return false };
    let second = lines.next().unwrap_or_default();
    // It writes every x with an exponent, which tells its files from a table that only has such names.
    let is_printed_so = second.split('\t').next().is_some_and(|x| x.contains('e') && x.parse::<f64>().is_ok());
    x.starts_with(|c: char| c.is_ascii_alphabetic())
        && !x.contains([' ', '(', '['])
        && (second.starts_with(STEP)
            || is_printed_so && (x == "Freq." || names.split('\t').any(|name| probe(name).is_some())))
}

pub(super) fn tables<'a>(text: &'a Payload, notes: &mut Vec<Note>) -> Result<Vec<Table<'a>>> {
    let sheet = Sheet { text, delimiter: b'\t' };
    let mut names = None;
    let mut stretches = Vec::new();
    let mut titles = Vec::new();
    sheet.each_section(|section| {
        for line in &section.settings {
            if names.is_none() {
                names = Some(line.cells[..line.span().end].to_vec());
            } else if !line.cell(0).starts_with(STEP) {
                return Err(sheet.error(line.offset, number::not_a_number(0, line.cell(0))));
            }
        }
        let step = section.settings.last().and_then(|line| line.cell(0).strip_prefix(STEP));
        titles.extend(step.map(|step| step.rsplit_once('(').map_or(step, |(values, _)| values).trim().to_owned()));
        stretches.push(section.rows.clone());
        Ok(())
    })?;
    let (Some(names), Some(rows)) = (names.filter(|names| names.len() > 1), stretches.first()) else {
        return Ok(Vec::new());
    };
    let first = sheet.lines(rows.clone(), 1)?;
    let is_complex =
        |column: usize| first.iter().any(|row| row.cell(column).contains(',') && !is_number(row.cell(column)));
    let values = (1..names.len()).map(|column| if is_complex(column) { Field::Complex } else { Field::Value });
    // What is neither time nor frequency is a swept source or parameter.
    let measure = axis_named(&names[0]).unwrap_or(Measure { domain: Domain::Other, exponent: 0, unit: None });
    let channels = names.iter().enumerate().skip(1).map(|(column, name)| {
        let heading = probe(name).unwrap_or_else(|| Heading { name: name.clone(), ..Heading::default() });
        Channel::new(heading, column, Place::Column(0), Some(measure.clone()))
    });
    if !titles.is_empty() {
        notes.push(Note::new(NoteCode::Arranged, format!("the steps are {}", listed(&titles))));
    }
    let positions: Option<Vec<f64>> = titles.iter().map(|title| parameter(title)).collect();
    let positions =
        positions.filter(|positions| positions.len() == stretches.len()).map(|positions| (Domain::Other, positions));
    let fields = std::iter::once(Field::X).chain(values).collect();
    let body = Body { sheet, fields, stretches, mark: Some(Mark::Point), has_remarks: false };
    Ok(vec![Table { positions, titles, ..Table::new(body, channels.collect()) }])
}

/// The value in `R=4.7K`, if one parameter is stepped.
fn parameter(title: &str) -> Option<f64> {
    let (_, value) = title.split_once('=')?;
    let digits = value.trim_end_matches(char::is_alphabetic);
    let exponent = match &value[digits.len()..] {
        "" => return value.parse().ok(),
        "f" => -15,
        "p" => -12,
        "n" => -9,
        "u" | "µ" | "μ" => -6,
        "m" => -3,
        "k" | "K" => 3,
        "M" | "Meg" => 6,
        "G" => 9,
        "T" => 12,
        _ => return None,
    };
    format!("{digits}e{exponent}").parse().ok()
}
