//! Numbers as people, spreadsheets and instruments write them.

use std::borrow::Cow;

use crate::convert::import::spacing::Digits;

/// The decimal mark. The other one may only group thousands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// The number in a cell, and that number in plain form.
    pub(super) fn read(self, cell: &str) -> Option<(f64, Cow<'_, str>)> {
        let plain = match cell.parse() {
            Ok(number) if self == Self::Point || !cell.contains('.') => return Some((number, cell.into())),
            _ => self.plain(cell)?,
        };
        Some((plain.parse().ok()?, plain.into()))
    }

    fn plain(self, cell: &str) -> Option<String> {
        let (decimal, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        // A spreadsheet marks a number that it keeps as text in either of these ways.
        let cell = cell.strip_prefix("=\"").and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
        let cell = cell.strip_prefix('\'').unwrap_or(cell).replace(['\u{2212}', '\u{2013}'], "-");
        // PicoScope writes the sign of infinity for a value beyond its range.
        let cell = cell.replace('∞', "inf");
        let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(&cell);
        let is_grouping = |c: char| c == other || matches!(c, ' ' | '\'' | '\u{2019}' | '\u{a0}' | '\u{202f}');
        let (whole, rest) = unsigned
            .split_at(unsigned.find(|c: char| !c.is_ascii_digit() && !is_grouping(c)).unwrap_or(unsigned.len()));
        let groups: Vec<&str> = whole.split(is_grouping).collect();
        if let [first, later @ ..] = &groups[..]
            && !later.is_empty()
            && !((1..=3).contains(&first.len())
                && !first.starts_with('0')
                && later.iter().all(|group| group.len() == 3))
        {
            return None;
        }
        let is_bare_comma = rest.strip_prefix(',').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
        if rest.contains(other) || is_bare_comma {
            return None;
        }
        // Fortran writes a double's exponent with a D.
        let rest = rest.replace(decimal, ".").replace(['D', 'd'], "e");
        Some(format!("{}{}{rest}", &cell[..cell.len() - unsigned.len()], groups.concat()))
    }
}

/// A cell's value if its decimal mark is a point, and if it is a comma.
pub(super) fn readings(cell: &str) -> [Option<f64>; 2] {
    [Mark::Point, Mark::Comma].map(|mark| mark.read(cell).map(|(number, _)| number))
}

pub(super) fn is_number(cell: &str) -> bool {
    Mark::Point.read(cell).is_some() || Mark::Comma.read(cell).is_some()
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

/// The real and imaginary parts of `1.5,-2`, `(2.5,30°)` or `(-6dB,30°)`.
pub(super) fn complex(cell: &str) -> Option<[f64; 2]> {
    let inner = cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')')).unwrap_or(cell);
    let (first, second) = inner.split_once(',').map(|(first, second)| (first.trim(), second.trim()))?;
    // The degree sign comes through code pages as almost anything.
    let angle = second.trim_end_matches(|c: char| !c.is_ascii() || c == '?');
    let size = match first.strip_suffix("dB") {
        Some(level) => libm::exp10(level.parse::<f64>().ok()? / 20.0),
        None if angle == second => return Some([first.parse().ok()?, second.parse().ok()?]),
        None => first.parse().ok()?,
    };
    let (sine, cosine) = libm::sincos(angle.parse::<f64>().ok()?.to_radians());
    Some([size * cosine, size * sine])
}

/// The digits of a number in plain form.
#[inline]
pub(super) fn digits(plain: &[u8]) -> Digits {
    let end = plain.iter().rposition(|byte| byte | 0x20 == b'e').unwrap_or(plain.len());
    let mantissa = &plain[..end];
    let point = plain.iter().position(|&byte| byte == b'.');
    let first = mantissa.iter().position(|byte| matches!(byte, b'1'..=b'9')).unwrap_or(end);
    let significant = end - first - usize::from(point.is_some_and(|point| point > first));
    let places = point.map_or(0, |point| end.saturating_sub(point + 1));
    let exponent = plain.get(end + 1..).and_then(|text| str::from_utf8(text).ok()?.parse::<i16>().ok()).unwrap_or(0);
    Digits { significant: significant.min(400) as i32, last_place: i32::from(exponent) - places.min(400) as i32 }
}
