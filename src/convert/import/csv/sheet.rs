//! A text as rows of cells.

use std::io::{self, Read};
use std::ops::Range;

use csv::{ReaderBuilder, StringRecord};

use crate::error::{Error, Result};
use crate::wire::Payload;

/// The most rows above a table that are looked at.
pub(super) const SAMPLE_ROWS: usize = 1000;
/// A row with more cells would give too many traces, and each cell that is kept takes a hundred bytes.
const MOST_CELLS: usize = 1 << 18;

/// A text, and how its cells are separated. A blank stands for any run of blanks.
#[derive(Clone, Copy)]
pub(super) struct Sheet<'a> {
    pub(super) text: &'a Payload,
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
        self.record.iter().map(trimmed).filter(move |cell| !is_aligned || !cell.is_empty())
    }

    pub(super) fn is_comment(&self) -> bool {
        // `#N/A` and the like are a spreadsheet's errors, which must not pass unseen.
        let is_error = |cell: &str| cell == "#N/A" || cell.ends_with(['!', '?']) && !cell.contains(' ');
        self.cells().next().is_some_and(|cell| cell.starts_with('#') && !is_error(cell))
    }
}

fn trimmed(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{1a}' | '\u{feff}' | '\u{200b}'));
    // The reader sees no quotes after a blank, as in `1, "2"`.
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
}

/// A row that is kept, because it may say something about the others.
#[derive(Clone)]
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
}

/// Lines of settings, and the rows of numbers below them.
pub(super) struct Section {
    pub(super) settings: Vec<Line>,
    pub(super) rows: Range<usize>,
}

impl Section {
    /// The last line that starts with `key`.
    pub(super) fn setting(&self, key: &str) -> Option<&Line> {
        self.settings.iter().rfind(|line| line.cell(0).eq_ignore_ascii_case(key))
    }
}

impl Sheet<'_> {
    /// Visits the rows in a range of bytes, until `visit` returns false. Returns whether it never did.
    pub(super) fn each_row(
        &self,
        bytes: Range<usize>,
        mut visit: impl FnMut(&Row<'_>) -> Result<bool>,
    ) -> Result<bool> {
        let from = bytes.start;
        let mut builder = ReaderBuilder::new();
        let mut record = StringRecord::new();
        let stream = Stream { text: self.text, rest: bytes };
        let mut reader = builder.has_headers(false).flexible(true).delimiter(self.delimiter).from_reader(stream);
        loop {
            let offset = from + reader.position().byte() as usize;
            if !reader.read_record(&mut record).map_err(|error| self.error(offset, error))? {
                return Ok(true);
            }
            let row = Row { record: &record, is_aligned: self.delimiter == b' ', offset };
            if record.len() > MOST_CELLS && row.cells().nth(MOST_CELLS).is_some() {
                let why = format!("the row has more than {MOST_CELLS} cells; samples go down a column, one to a row");
                return Err(self.error(offset, why));
            }
            if row.cells().any(|cell| !cell.is_empty()) && !visit(&row)? {
                return Ok(false);
            }
        }
    }

    pub(super) fn lines(&self, bytes: Range<usize>, most: usize) -> Result<Vec<Line>> {
        let mut lines = Vec::new();
        self.each_row(bytes, |row| {
            lines.push(Line { cells: row.cells().map(str::to_owned).collect(), offset: row.offset });
            Ok(lines.len() < most)
        })?;
        Ok(lines)
    }

    /// Visits a text in which a line that starts with a word or a `*` is a setting, and any other a row.
    pub(super) fn each_section(&self, mut visit: impl FnMut(&Section) -> Result<()>) -> Result<()> {
        let mut section = Section { settings: Vec::new(), rows: 0..0 };
        for block in self.blocks(0..self.text.len()) {
            let text = self.text.peek(block.start, block.len());
            let mut start = 0;
            for end in memchr::memchr2_iter(b'\n', b'\r', &text).chain([text.len()]) {
                let line = &text[start..end];
                let offset = block.start + start;
                start = end + 1;
                if line.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'*') {
                    if !section.rows.is_empty() {
                        visit(&section)?;
                        section = Section { settings: Vec::new(), rows: 0..0 };
                    }
                    let line = String::from_utf8_lossy(line);
                    let cells = line.split(char::from(self.delimiter)).take(MOST_CELLS);
                    let cells = cells.map(|cell| trimmed(cell).to_owned()).collect();
                    section.settings.extend((section.settings.len() < SAMPLE_ROWS).then_some(Line { cells, offset }));
                } else if line.iter().any(|&byte| byte > b' ' && byte != self.delimiter) {
                    section.rows =
                        if section.rows.is_empty() { offset } else { section.rows.start }..offset + line.len();
                }
            }
        }
        if section.rows.is_empty() { Ok(()) } else { visit(&section) }
    }

    /// Divides a range into blocks of whole rows, which can be read side by side.
    pub(super) fn blocks(&self, mut rest: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        const BLOCK: usize = 1 << 20;
        /// How far to look for the end of a quoted cell. Beyond that the quote is a stray one.
        const QUOTED: usize = 1 << 16;

        let quotes = |bytes: Range<usize>| memchr::memchr_iter(b'"', &self.text.peek(bytes.start, bytes.len())).count();
        std::iter::from_fn(move || {
            let plain = self.line_end(rest.start.saturating_add(BLOCK), rest.end);
            let mut end = plain;
            let mut is_open = plain < rest.end && quotes(rest.start..plain) % 2 == 1;
            while is_open && end < rest.end.min(plain + QUOTED) {
                let next = self.line_end(end, rest.end);
                is_open = quotes(end..next) % 2 == 0;
                end = next;
            }
            let block = rest.start..if is_open { plain } else { end };
            rest.start = block.end;
            (!block.is_empty()).then_some(block)
        })
    }

    /// The offset after the first line end from `from` on, or `limit`.
    pub(super) fn line_end(&self, from: usize, limit: usize) -> usize {
        const STEP: usize = 1024;

        let find = |at: usize| Some(at + 1 + memchr::memchr2(b'\n', b'\r', &self.text.peek(at, STEP))?);
        (from..limit).step_by(STEP).find_map(find).map_or(limit, |end| end.min(limit))
    }

    /// The number of the row at an offset, as an editor counts lines. It takes a pass over the text.
    pub(super) fn line(&self, offset: usize) -> usize {
        const STEP: usize = 1 << 16;

        let is_end = |at: &usize| matches!(*self.text.peek(*at, 1), [b'\r' | b'\n']);
        let start = offset + (offset..).take_while(is_end).count();
        let count = |end: u8| {
            let within = |at: usize| memchr::memchr_iter(end, &self.text.peek(at, STEP.min(start - at))).count();
            (0..start).step_by(STEP).map(within).sum::<usize>()
        };
        1 + Some(count(b'\n')).filter(|&ends| ends > 0).unwrap_or_else(|| count(b'\r'))
    }

    pub(super) fn error(&self, offset: usize, reason: impl ToString) -> Error {
        Error::syntax(self.line(offset), reason)
    }
}

struct Stream<'a> {
    text: &'a Payload,
    rest: Range<usize>,
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.text.peek(self.rest.start, buffer.len().min(self.rest.len()));
        buffer[..bytes.len()].copy_from_slice(&bytes);
        self.rest.start += bytes.len();
        Ok(bytes.len())
    }
}
