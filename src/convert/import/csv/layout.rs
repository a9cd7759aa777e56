//! Finding the table in a text: its delimiter, its columns and its first row.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use csv::{ReaderBuilder, StringRecord};

use super::header::axis_named;
use super::number::is_number;
use crate::error::{Error, Result};

/// Of two that fit as well, the earlier is taken.
const DELIMITERS: [u8; 5] = *b";\t,| ";
/// The table must start within this many rows, which are all that detection looks at.
const SAMPLE_ROWS: usize = 1000;

/// A text, and how its cells are separated. A blank stands for any run of blanks.
#[derive(Clone, Copy)]
pub(super) struct Sheet<'a> {
    text: &'a str,
    pub(super) delimiter: u8,
}

/// A row that is neither blank nor the end of the file.
pub(super) struct Row<'a> {
    record: &'a StringRecord,
    is_aligned: bool,
    /// Where the row before it ended.
    pub(super) offset: usize,
}

impl<'a> Row<'a> {
    pub(super) fn cells(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let is_aligned = self.is_aligned;
        let trimmed = self.record.iter().map(|cell| {
            let cell =
                cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{1a}' | '\u{feff}' | '\u{200b}'));
            // The reader sees no quotes after a blank, as in `1, "2"`.
            cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
        });
        trimmed.filter(move |cell| !is_aligned || !cell.is_empty())
    }

    pub(super) fn is_comment(&self) -> bool {
        // `#N/A` and the like are a spreadsheet's errors, which must not pass unseen.
        let is_error = |cell: &str| cell == "#N/A" || cell.ends_with(['!', '?']) && !cell.contains(' ');
        self.cells().next().is_some_and(|cell| cell.starts_with('#') && !is_error(cell))
    }
}

impl Sheet<'_> {
    /// Visits the rows from a byte offset on, until `visit` returns false.
    pub(super) fn each_row(&self, from: usize, mut visit: impl FnMut(&Row<'_>) -> Result<bool>) -> Result<()> {
        let mut builder = ReaderBuilder::new();
        let mut reader = builder
            .has_headers(false)
            .flexible(true)
            .delimiter(self.delimiter)
            .from_reader(&self.text.as_bytes()[from..]);
        let mut record = StringRecord::new();
        loop {
            let offset = from + reader.position().byte() as usize;
            if !reader.read_record(&mut record).map_err(|error| self.error(offset, error))? {
                return Ok(());
            }
            let row = Row { record: &record, is_aligned: self.delimiter == b' ', offset };
            if row.cells().any(|cell| !cell.is_empty()) && !visit(&row)? {
                return Ok(());
            }
        }
    }

    /// The number of the row at an offset, as an editor counts lines. It takes a pass over the text.
    pub(super) fn line(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let start = offset + bytes[offset..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        let count = |end: u8| bytes[..start].iter().filter(|&&byte| byte == end).count();
        1 + if count(b'\n') > 0 { count(b'\n') } else { count(b'\r') }
    }

    pub(super) fn error(&self, offset: usize, reason: impl ToString) -> Error {
        Error::syntax(self.line(offset), reason)
    }
}

/// One of the first rows.
pub(super) struct Line {
    pub(super) cells: Vec<String>,
    pub(super) offset: usize,
}

impl Line {
    /// From its first cell with content to its last.
    pub(super) fn span(&self) -> Range<usize> {
        let filled = |cell: &String| !cell.is_empty();
        self.cells.iter().position(filled).unwrap_or(0)..self.cells.iter().rposition(filled).map_or(0, |last| last + 1)
    }

    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The span of its numbers, if it has nothing else but remarks after them.
    fn numbers(&self) -> Option<Range<usize>> {
        let (start, end) = (self.span().start, self.cells.iter().rposition(|cell| is_number(cell))? + 1);
        let is_numeric = self.cells[start..end].iter().all(|cell| cell.is_empty() || is_number(cell));
        let is_remark = |cell: &String| cell.is_empty() || end - start > 1 && is_remark(cell);
        (is_numeric && self.cells[end..].iter().all(is_remark)).then_some(start..end)
    }
}

pub(super) struct Layout<'a> {
    pub(super) sheet: Sheet<'a>,
    pub(super) columns: Range<usize>,
    /// Whether there is text to the right of the numbers.
    pub(super) has_remarks: bool,
    /// The rows above the numbers.
    pub(super) above: Vec<Line>,
    /// The byte offset of the first row of numbers.
    pub(super) start: usize,
}

/// The layout that makes the most rows of numbers, counting first those of several columns.
pub(super) fn find(text: &str, decimal_comma: bool) -> Result<Layout<'_>> {
    let mut best: Option<((bool, usize), Layout<'_>)> = None;
    let (mut head, mut fallback) = (0, None);
    for (index, line) in text.split_inclusive(['\n', '\r']).enumerate().take(2 * SAMPLE_ROWS) {
        // Rows of thousands of columns show the layout sooner.
        head += if index < 64 || head < 1 << 20 { line.len() } else { break };
    }
    for delimiter in
        DELIMITERS.into_iter().filter(|&delimiter| delimiter == b';' || text[..head].contains(char::from(delimiter)))
    {
        let mut lines = Vec::new();
        Sheet { text: &text[..head], delimiter }.each_row(0, |row| {
            lines.push(Line { cells: row.cells().map(str::to_owned).collect(), offset: row.offset });
            Ok(true)
        })?;
        let sheet = Sheet { text, delimiter };
        let mut spans = HashMap::<Range<usize>, (usize, Reverse<usize>)>::new();
        for (index, span) in lines.iter().enumerate().filter_map(|(index, line)| Some((index, line.numbers()?))) {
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
            let first = first_row(&lines, first, &columns);
            let start = lines[first].offset;
            let has_remarks = lines[first..].iter().any(|line| line.span().end > columns.end);
            lines.truncate(first);
            best = Some((score, Layout { sheet, columns, has_remarks, above: lines, start }));
        }
    }
    match (best, fallback) {
        // A lone number among rows that are partly numbers is a setting, not the table.
        (Some(((false, rows), _)), Some((numbers, error))) if numbers > rows => Err(error),
        (Some((_, layout)), _) => Ok(layout),
        (None, Some((_, error))) => Err(error),
        (None, None) => Err(Error::unsupported("the content is text, but no table of numbers and of no known format")),
    }
}

/// For rows that each hold numbers and text: how many they are, and the error for one of them.
fn nearest_miss(sheet: Sheet<'_>, lines: &[Line]) -> Option<(usize, Error)> {
    let mixed: Vec<&Line> = lines.iter().filter(|line| line.cells.iter().any(|cell| is_number(cell))).collect();
    let typical = mixed.iter().find(|line| Some(line.span()) == mixed.last().map(|last| last.span()))?;
    let column = typical.cells.iter().position(|cell| !cell.is_empty() && !is_number(cell))?;
    let reason = format!("{}, and no row holds only numbers", not_a_number(column, typical.cell(column)));
    Some((mixed.len(), sheet.error(typical.offset, reason)))
}

/// Whether a cell is words, rather than a number with a mistake or a unit in it.
pub(super) fn is_remark(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_alphabetic() || c == '#') && !is_number(cell)
}

pub(super) fn not_a_number(column: usize, cell: &str) -> String {
    match cell {
        "" => format!("the cell in column {} is empty", column + 1),
        _ => format!("{:?} in column {} is not a number", format!("{cell:.40}"), column + 1),
    }
}

/// Goes up from the first sound row of numbers over those that were meant as such, so that a
/// mistake in them is reported, not passed over as a title.
fn first_row(lines: &[Line], mut first: usize, columns: &Range<usize>) -> usize {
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
        if !(is_number(x) || has_values && (is_mistyped || is_below_header)) {
            break;
        }
        first -= 1;
    }
    first
}
