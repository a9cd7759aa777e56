//! Finding a table's heading, and what each column is for.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::file::Format;
use crate::table::{FILE, SCAN};
use crate::wire::decode_export;

/// The heading must end within this many bytes, so that a file which is no such table costs little.
const HEAD: usize = 2 << 20;

/// One row.
pub(super) struct Line {
    /// As a spreadsheet counts it, from 1.
    pub(super) number: usize,
    pub(super) cells: csv::StringRecord,
}

/// The first row that has a cell `file`.
pub(super) struct Heading {
    pub(super) row: usize,
    pub(super) separator: u8,
    pub(super) file_column: usize,
    names: csv::StringRecord,
    /// Whether a blank follows each separator, and so is no part of a text.
    is_padded: bool,
}

/// What the columns besides `file` are for.
pub(super) struct Columns<'a> {
    pub(super) scan: Option<usize>,
    pub(super) fields: Vec<usize>,
    /// The headings of those that the user has added.
    pub(super) remarks: Vec<&'a str>,
}

impl Heading {
    /// With the separator that gives it the most columns. It fails if they cannot be those of a table of fields.
    pub(super) fn find(bytes: &[u8]) -> Result<Self> {
        // Two ASCII bytes before an even offset end a character in UTF-8 and in UTF-16.
        let is_whole = |&end: &usize| bytes[end - 2..end].is_ascii();
        let end =
            if bytes.len() <= HEAD { bytes.len() } else { (2..=HEAD).rev().step_by(2).find(is_whole).unwrap_or(0) };
        let head = decode_export(&bytes[..end], &mut Vec::new());
        let head = with_plain_line_ends(&head);
        let head = if end < bytes.len() { &head[..head.rfind('\n').unwrap_or(0)] } else { &head };

        let found = [b',', b';', b'\t', b'|'].into_iter().filter_map(|separator| Self::with(head, separator));
        let heading = found.max_by_key(|heading| heading.names.len());
        let heading = heading.ok_or_else(|| {
            Error::syntax(1, "there is no column `file`; start from a table that labfmt wrote as CSV")
        })?;
        heading.columns(std::iter::empty)?;
        Ok(heading)
    }

    fn with(text: &str, separator: u8) -> Option<Self> {
        lines(text, separator).find_map(|Line { number, cells }| {
            let file_column = cells.iter().position(|cell| cell.trim().eq_ignore_ascii_case(FILE))?;
            let is_padded = cells.iter().skip(1).all(|name| name.starts_with(' '));
            Some(Self { row: number, separator, file_column, names: cells, is_padded })
        })
    }

    pub(super) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", str::trim)
    }

    pub(super) fn unpadded<'a>(&self, cell: &'a str) -> &'a str {
        cell.strip_prefix(' ').filter(|_| self.is_padded).unwrap_or(cell)
    }

    /// Sorts out the columns above the rows that `lines` gives.
    pub(super) fn columns<I: Iterator<Item = Line>>(&self, lines: impl Fn() -> I) -> Result<Columns<'_>> {
        // SDD has a keyword SCAN too, which holds numbers.
        let has_slots = |column: usize| {
            lines().all(|line| !line.cells.get(column).is_some_and(|cell| cell.starts_with(char::is_numeric)))
        };
        let mut columns = Columns { scan: None, fields: Vec::new(), remarks: Vec::new() };
        let mut first_unknown = None;
        for column in (0..self.names.len()).filter(|&column| column != self.file_column) {
            let name = self.name(column);
            if name.is_empty() {
                continue;
            }
            if columns.scan.is_none() && name.eq_ignore_ascii_case(SCAN) && has_slots(column) {
                columns.scan = Some(column);
                continue;
            }
            match Format::ensure_field(name) {
                Ok(()) if columns.fields.iter().any(|&earlier| self.name(earlier).eq_ignore_ascii_case(name)) => {
                    return Err(Error::syntax(self.row, format!("there are two columns `{name}`")));
                }
                Ok(()) => columns.fields.push(column),
                Err(unknown) if is_spelled_as_path(name) => return Err(Error::syntax(self.row, unknown)),
                Err(unknown) => {
                    columns.remarks.push(name);
                    first_unknown.get_or_insert(unknown);
                }
            }
        }
        // With nothing to set, it is a misspelling or the wrong file.
        match first_unknown {
            Some(unknown) if columns.fields.is_empty() && columns.scan.is_none() => {
                Err(Error::syntax(self.row, unknown))
            }
            _ => Ok(columns),
        }
    }

    /// Fails if `line` has a cell under no heading.
    pub(super) fn ensure_covers(&self, line: &Line) -> Result<()> {
        let is_stray = |&(column, cell): &(usize, &str)| !cell.trim().is_empty() && self.name(column).is_empty();
        match line.cells.iter().enumerate().find(is_stray) {
            Some((column, cell)) => {
                Err(Error::syntax(line.number, format!("column {} has {cell:?}, and no heading", column + 1)))
            }
            None => Ok(()),
        }
    }
}

fn is_spelled_as_path(heading: &str) -> bool {
    heading.trim_end_matches('.').contains(['.', '[']) && !heading.contains(char::is_whitespace)
}

/// Whether a heading that is no field of some file may be the user's own. A vendor's keyword is in capitals.
pub(super) fn may_be_remarks(heading: &str) -> bool {
    !is_spelled_as_path(heading) && heading.contains(char::is_lowercase)
}

pub(super) fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

pub(super) fn lines(text: &str, separator: u8) -> impl Iterator<Item = Line> {
    let reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let line = move |cells: csv::StringRecord| {
        // The reader starts a record before any blank lines that it passes over.
        let blank_lines =
            |start: u64| text.as_bytes()[start as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let number = cells.position().map_or(0, |start| start.line() as usize + blank_lines(start.byte()));
        Line { number, cells }
    };
    // Valid text in memory, with rows of any length, has nothing to fail on.
    reader.into_records().map_while(Result::ok).map(line)
}
