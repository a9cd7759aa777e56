//! The numbers of a Touchstone file: a record for each frequency, and after those any of noise.

use crate::convert::import::spacing::Digits;
use crate::convert::import::text::ungrouped_number;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};

/// The numbers in a record of one port, of two, and of noise.
pub(super) const ONE_PORT: usize = 3;
pub(super) const TWO_PORTS: usize = 9;
pub(super) const NOISE: usize = 5;

/// The words of a line without its comment. Commas are decimal marks only where blanks and no points are.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    let commas_separate = line.contains('.') || !line.contains([' ', '\t', ';']);
    let separates = move |c: char| c.is_whitespace() || c == ';' || (c == ',' && commas_separate);
    line.split(separates).map(|word| word.trim_matches([',', '"'])).filter(|word| !word.is_empty())
}

struct Record {
    line: usize,
    numbers: Vec<f64>,
    /// Those of its frequency.
    digits: Digits,
}

#[derive(Default)]
pub(super) struct Records(Vec<Record>);

/// Records of one length, one after another.
pub(super) struct Rows {
    pub(super) width: usize,
    pub(super) numbers: Vec<f64>,
    pub(super) digits: Digits,
}

impl Records {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Values come in pairs, so a line with an even count has no frequency and goes on with the record before.
    pub(super) fn add(&mut self, line: usize, text: &str) -> Result<()> {
        let read = |word: &str| {
            ungrouped_number(word)
                .ok_or_else(|| Error::syntax(line, format!("{:?} is not a number", format!("{word:.40}"))))
        };
        let numbers = words(text).map(read).collect::<Result<Vec<f64>>>()?;
        let Some(first) = words(text).next() else { return Ok(()) };
        // The first record shows how long one is.
        let full = if let [first, _, ..] = &self.0[..] { first.numbers.len() } else { usize::MAX };
        match self.0.last_mut() {
            Some(record) if numbers.len().is_multiple_of(2) && record.numbers.len() < full => {
                record.numbers.extend(numbers)
            }
            _ if !numbers[0].is_finite() => return Err(Error::syntax(line, format!("{first:.40} is no frequency"))),
            _ => self.0.push(Record { line, numbers, digits: Digits::of(first.as_bytes()) }),
        }
        Ok(())
    }

    /// The network's parameters, and those of its noise.
    pub(super) fn divide(mut self, notes: &mut Vec<Note>) -> Result<[Rows; 2]> {
        let first = self.0.first().ok_or_else(|| Error::no_data("the Touchstone file has no rows of values"))?;
        let width = first.numbers.len();
        if let Some(ports) = (3..=99).find(|ports| 1 + 2 * ports * ports == width) {
            return Err(super::unread(&format!("has {ports} ports")));
        }
        if width != ONE_PORT && width != TWO_PORTS {
            let reason =
                format!("a Touchstone file of one or two ports has 3 or 9 numbers for a frequency, not {width}");
            return Err(Error::syntax(first.line, reason));
        }

        let count = self.0.iter().take_while(|record| record.numbers.len() == width).count();
        let rest = &self.0[count..];
        // The specification has noise start at no higher a frequency than the last, which not all writers heed.
        let starts_again = rest.first().is_some_and(|record| record.numbers[0] <= self.0[count - 1].numbers[0]);
        let has_noise = width == TWO_PORTS && (starts_again || rest.len() > 1);
        let noise = if has_noise { rest.iter().take_while(|record| record.numbers.len() == NOISE).count() } else { 0 };
        let expected = if noise > 0 { NOISE } else { width };
        match &rest[noise..] {
            [] => {}
            [last] if last.numbers.len() < expected => {
                notes.push(Note::new(NoteCode::FileDamaged, format!("the file is cut off in line {}", last.line)));
            }
            [odd, ..] => {
                let reason =
                    format!("this frequency has {} numbers, and the others have {expected}", odd.numbers.len());
                return Err(Error::syntax(odd.line, reason));
            }
        }
        self.0.truncate(count + noise);
        Ok([Rows::of(&self.0[..count], width), Rows::of(&self.0[count..], NOISE)])
    }
}

impl Rows {
    fn of(records: &[Record], width: usize) -> Self {
        let digits = records.iter().fold(Digits::NONE, |most, record| most.most(record.digits));
        Self { width, numbers: records.iter().flat_map(|record| &record.numbers).copied().collect(), digits }
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        self.numbers.iter().skip(column).step_by(self.width).copied()
    }
}
