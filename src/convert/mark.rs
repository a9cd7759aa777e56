//! The one parser of numbers as people, spreadsheets and instruments write them.

use std::borrow::Cow;

/// The decimal mark. The other one may only group thousands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// The number in a cell, and that number as Rust spells it.
    #[inline]
    pub(crate) fn read(self, cell: &str) -> Option<(f64, Cow<'_, str>)> {
        let plain = match cell.parse() {
            Ok(number) if self == Self::Point || !cell.contains('.') => return Some((number, cell.into())),
            _ => self.plain(cell)?,
        };
        Some((plain.parse().ok()?, plain.into()))
    }

    /// Whether `c` may stand between thousands.
    pub(crate) fn is_grouping(self, c: char) -> bool {
        c == self.other() || matches!(c, ' ' | '\'' | '\u{2019}' | '\u{a0}' | '\u{202f}')
    }

    fn other(self) -> char {
        if self == Self::Point { ',' } else { '.' }
    }

    fn plain(self, cell: &str) -> Option<String> {
        // A spreadsheet marks a number that it keeps as text in either of these ways.
        let cell = cell.strip_prefix("=\"").and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
        let cell = cell.strip_prefix('\'').unwrap_or(cell).replace(['\u{2212}', '\u{2013}'], "-");
        // PicoScope writes the sign of infinity for a value beyond its range.
        let cell = cell.replace('∞', "inf");
        let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(&cell);
        let sign = &cell[..cell.len() - unsigned.len()];

        let whole_len = unsigned.find(|c: char| !c.is_ascii_digit() && !self.is_grouping(c)).unwrap_or(unsigned.len());
        let (whole, rest) = unsigned.split_at(whole_len);
        let groups: Vec<&str> = whole.split(|c| self.is_grouping(c)).collect();
        if groups.len() > 1 && !are_thousands(&groups) {
            return None;
        }
        let is_bare_comma = rest.strip_prefix(',').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
        if rest.contains(self.other()) || is_bare_comma {
            return None;
        }
        // Fortran writes a double's exponent with a D.
        let rest = rest.replace(',', ".").replace(['D', 'd'], "e");
        Some(format!("{sign}{}{rest}", groups.concat()))
    }
}

fn are_thousands(groups: &[&str]) -> bool {
    let first = groups[0];
    (1..=3).contains(&first.len()) && !first.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3)
}
