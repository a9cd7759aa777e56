//! Finding the table in a text: its delimiter, its columns and its first row.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use super::number::{is_number, is_remark, not_a_number};
use super::sheet::{Line, SAMPLE_ROWS, Sheet};
use crate::convert::import::measure::axis_named;
use crate::convert::import::moment::Moment;
use crate::error::{Error, Result};
use crate::wire::Payload;

/// Of two that fit as well, the earlier is taken.
const DELIMITERS: [u8; 5] = *b";\t,| ";

pub(super) struct Layout<'a> {
    pub(super) sheet: Sheet<'a>,
    pub(super) columns: Range<usize>,
    /// Whether there is text to the right of the numbers.
    pub(super) has_remarks: bool,
    /// The rows above the numbers.
    pub(super) above: Vec<Line>,
    /// The first rows of numbers, of which there is at least one.
    pub(super) rows: Vec<Line>,
}

/// The layout that makes the most rows of numbers, counting first those of several columns.
pub(super) fn find(text: &Payload, decimal_comma: bool) -> Result<Layout<'_>> {
    let mut best: Option<((bool, usize), Layout<'_>)> = None;
    let head = head(text);
    let mut fallback = None;
    let start = text.peek(0, head);
    for delimiter in DELIMITERS.into_iter().filter(|delimiter| *delimiter == b';' || start.contains(delimiter)) {
        let sheet = Sheet { text, delimiter };
        let mut lines = sheet.lines(0..head, usize::MAX)?;
        let mut spans = HashMap::<Range<usize>, (usize, Reverse<usize>)>::new();
        for (index, span) in lines.iter().enumerate().filter_map(|(index, line)| Some((index, numbers(line)?))) {
            spans.entry(span).or_insert((0, Reverse(index))).0 += 1;
        }
        let commonest =
            spans.into_iter().max_by_key(|(span, (rows, first))| (span.len() > 1, *rows, span.len(), *first));
        let Some((columns, (rows, Reverse(first)))) = commonest else {
            fallback = nearest_miss(sheet, &lines).into_iter().chain(fallback).max_by_key(|(numbers, _)| *numbers);
            continue;
        };
        // With decimal commas, commas separate cells only if nothing else makes as many rows.
        let score = (columns.len() > 1 && !(decimal_comma && delimiter == b','), rows);
        if best.as_ref().is_none_or(|(best, _)| score > *best) {
            let rows = lines.split_off(first_row(&lines, first, &columns));
            let has_remarks = rows.iter().any(|line| line.span().end > columns.end);
            best = Some((score, Layout { sheet, columns, has_remarks, above: lines, rows }));
        }
    }
    match (best, fallback) {
        // A lone number among rows that are partly numbers is a setting, not the table.
        (Some(((false, rows), _)), Some((numbers, error))) if numbers > rows => Err(error),
        (Some((_, layout)), _) => Ok(layout),
        (None, Some((_, error))) => Err(error),
        (None, None) => {
            Err(Error::unknown_format("the content is text, but no table of numbers and of no known format"))
        }
    }
}

/// The length of the lines that detection looks at.
fn head(text: &Payload) -> usize {
    let sheet = Sheet { text, delimiter: b',' };
    let mut head = 0;
    for index in 0..2 * SAMPLE_ROWS {
        // Rows of thousands of columns show the layout sooner.
        if index >= 64 && head >= 1 << 20 {
            break;
        }
        head = sheet.line_end(head, text.len());
    }
    head
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || Moment::parse(cell).is_some()
}

/// The span of a line's numbers and times, if it has nothing else but remarks after them.
fn numbers(line: &Line) -> Option<Range<usize>> {
    let cells = &line.cells;
    let start = line.span().start;
    let end = cells.iter().rposition(|cell| is_number(cell))? + 1;
    let end = end + cells[end..].iter().take_while(|cell| is_value(cell)).count();
    let is_numeric = cells[start..end].iter().all(|cell| cell.is_empty() || is_value(cell));
    let is_remark = |cell: &String| cell.is_empty() || end - start > 1 && is_remark(cell);
    (is_numeric && cells[end..].iter().all(is_remark)).then_some(start..end)
}

/// For rows that each hold numbers and text: how many they are, and the error for one of them.
fn nearest_miss(sheet: Sheet<'_>, lines: &[Line]) -> Option<(usize, Error)> {
    let mixed: Vec<&Line> = lines.iter().filter(|line| line.cells.iter().any(|cell| is_number(cell))).collect();
    let typical = mixed.iter().find(|line| Some(line.span()) == mixed.last().map(|last| last.span()))?;
    let column = typical.cells.iter().position(|cell| !cell.is_empty() && !is_value(cell))?;
    let reason = format!("{}, and no row holds only numbers", not_a_number(column, typical.cell(column)));
    Some((mixed.len(), sheet.error(typical.offset, reason)))
}

/// Goes up from the first sound row of numbers over those that were meant as such, so that a
/// mistake in them is reported, not passed over as a title.
fn first_row(lines: &[Line], mut first: usize, columns: &Range<usize>) -> usize {
    let is_timed = !is_number(lines[first].cell(columns.start));
    while let Some(line) = first.checked_sub(1).map(|above| &lines[above]) {
        let x = line.cell(columns.start);
        let has_values = columns.len() > 1 && columns.clone().skip(1).all(|column| is_number(line.cell(column)));
        let is_mistyped =
            x.chars().filter(|c| c.is_alphabetic()).count() < 2 && (x.is_empty() || x.contains(char::is_numeric));
        let names_x = |line: &Line| {
            line.span().end == columns.end
                && axis_named(line.cell(columns.start)).is_some()
                && !is_number(line.cell(columns.end - 1))
        };
        let is_below_header = first > 1 && names_x(&lines[first - 2]);
        let is_time = is_timed && is_value(x) && (has_values || line.cells.len() >= columns.end);
        if !(is_number(x) || is_time || has_values && (is_mistyped || is_below_header)) {
            break;
        }
        first -= 1;
    }
    first
}
