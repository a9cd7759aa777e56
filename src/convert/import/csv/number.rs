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

/// The digits of a number in plain form.
pub(super) fn digits(plain: &str) -> Digits {
    let (mantissa, exponent) = plain.split_once(['e', 'E']).unwrap_or((plain, "0"));
    let significant = mantissa.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').count().min(400);
    let places = mantissa.split_once('.').map_or(0, |(_, places)| places.len().min(400));
    let exponent = exponent.parse::<i16>().unwrap_or(0);
    Digits { significant: significant as i32, last_place: i32::from(exponent) - places as i32 }
}
