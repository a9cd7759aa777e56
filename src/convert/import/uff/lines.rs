//! A Universal File's lines, and the delimiters around its datasets.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::{Error, Result};

#[derive(Clone)]
pub(super) struct Lines<'a> {
    pub(super) bytes: &'a [u8],
    /// Where the next line starts, and where the last one did.
    pub(super) at: usize,
    last: usize,
}

/// The line after a dataset's first delimiter.
pub(super) struct Opening {
    pub(super) number: u32,
    pub(super) binary: Option<Binary>,
}

pub(super) struct Binary {
    pub(super) order: usize,
    pub(super) float_format: usize,
    lines: usize,
    pub(super) size: usize,
}

impl<'a> Iterator for Lines<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = self.bytes.get(self.at..).filter(|rest| !rest.is_empty())?;
        let len = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.last = self.at;
        self.at = self.at + len + if rest[len..].starts_with(b"\r\n") { 2 } else { 1 };
        Some(&rest[..len])
    }
}

impl<'a> Lines<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: if bytes.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 }, last: 0 }
    }

    /// The next line that is not blank.
    pub(super) fn filled(&mut self) -> Option<&'a [u8]> {
        self.find(|line| line.iter().any(|&byte| byte > b' '))
    }

    /// Starts the next dataset, unless the file ends.
    pub(super) fn open(&mut self) -> Result<Option<Opening>> {
        match self.filled() {
            None => return Ok(None),
            Some(line) if is_delimiter(line) => {}
            Some(_) => return Err(self.error("expected the -1 that starts a dataset")),
        }
        let line = text(self.next().ok_or_else(|| self.error("the file ends where a dataset starts"))?);
        let mut words = line.split_whitespace();
        let name = words.next().unwrap_or_default();
        let number =
            name.trim_end_matches(['b', 'B']).parse().map_err(|_| self.error("expected a dataset's number"))?;
        if !name.ends_with(['b', 'B']) {
            return Ok(Some(Opening { number, binary: None }));
        }
        match words.take(4).map_while(|word| word.parse().ok()).collect::<Vec<usize>>()[..] {
            [order, float_format, lines, size] => {
                Ok(Some(Opening { number, binary: Some(Binary { order, float_format, lines, size }) }))
            }
            _ => Err(self.error("expected a byte order, a float format, and counts of lines and bytes")),
        }
    }

    /// Goes past the rest of a dataset.
    pub(super) fn pass(&mut self, opening: &Opening) -> Result<()> {
        if let Some(binary) = &opening.binary {
            self.take(binary.lines).for_each(drop);
            self.at = self.at.saturating_add(binary.size);
        }
        let number = opening.number;
        self.find(|line| is_delimiter(line))
            .map(drop)
            .ok_or_else(|| self.error(format!("the file is cut off in dataset {number}")))
    }

    /// An error on the line that was read last.
    pub(super) fn error(&self, reason: impl ToString) -> Error {
        Error::syntax(1 + memchr::memchr_iter(b'\n', &self.bytes[..self.last]).count(), reason)
    }
}

/// A -1 that ends by column 6. Further right it is a number of the dataset.
pub(super) fn is_delimiter(line: &[u8]) -> bool {
    line.trim_ascii() == b"-1" && line.trim_ascii_end().len() <= 6
}

/// Writers use UTF-8 or a Western code page, and do not say which.
pub(super) fn text(line: &[u8]) -> Cow<'_, str> {
    str::from_utf8(line).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from)
}

/// The text in some columns of a record, where `NONE` is none.
pub(super) fn field(record: &str, columns: Range<usize>) -> String {
    let field: Cow<'_, str> = if record.is_ascii() {
        record[columns.start.min(record.len())..columns.end.min(record.len())].into()
    } else {
        record.chars().take(columns.end).skip(columns.start).collect()
    };
    let field = field.trim_matches(|c: char| c <= ' ');
    if field.eq_ignore_ascii_case("NONE") { String::new() } else { field.to_owned() }
}

/// Fortran may write an exponent with a D, or if it has three digits with no letter.
pub(super) fn number(word: &str) -> Option<f64> {
    let word = word.trim();
    let unlettered = || {
        let (digits, exponent) = word.split_at_checked(word.len().checked_sub(4)?)?;
        (digits.contains('.') && exponent.starts_with(['+', '-']))
            .then(|| format!("{digits}e{exponent}").parse().ok())?
    };
    word.parse().ok().or_else(|| word.replace(['D', 'd'], "e").parse().ok()).or_else(unlettered)
}
