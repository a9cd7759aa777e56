//! The header of one part of a FITS file.

use crate::convert::import::ledger::Items;
use crate::convert::sdfits::{BLOCK, CARD};
use crate::error::{Error, Result};

pub(super) struct Header {
    /// Those that have a value.
    pub(super) cards: Items<String>,
    pub(super) start: usize,
    /// Where its data start.
    pub(super) data: usize,
}

impl Header {
    pub(super) fn read(bytes: &[u8], start: usize) -> Result<Self> {
        let mut cards = Vec::<(String, String)>::new();
        for (index, card) in bytes[start..].as_chunks::<CARD>().0.iter().enumerate() {
            let keyword = String::from_utf8_lossy(card[..8].trim_ascii()).to_uppercase();
            let rest = String::from_utf8_lossy(&card[8..]);
            match keyword.as_str() {
                "END" => return Ok(Self::of(cards, start, start + ((index + 1) * CARD).next_multiple_of(BLOCK))),
                "COMMENT" | "HISTORY" | "" => {}
                "CONTINUE" => {
                    if let Some((_, text)) = cards.last_mut().filter(|(_, text)| text.ends_with('&')) {
                        text.pop();
                        text.push_str(&value(&rest));
                    }
                }
                // ESO's convention for a keyword of more than eight letters.
                "HIERARCH" => {
                    cards.extend(rest.split_once('=').map(|(name, rest)| (name.trim().to_uppercase(), value(rest))));
                }
                _ => cards.extend(rest.strip_prefix('=').map(|rest| (keyword, value(rest)))),
            }
        }
        Err(Error::invalid("a FITS header", start, "an END card", "the end of the file"))
    }

    fn of(list: Vec<(String, String)>, start: usize, data: usize) -> Self {
        let mut cards = Items::default();
        for (keyword, value) in list.iter().filter(|(_, value)| !value.is_empty()) {
            cards.insert(keyword, value.trim().to_owned());
        }
        Self { cards, start, data }
    }

    pub(super) fn text(&self, keyword: &str) -> Option<&str> {
        self.cards.get(keyword).map(String::as_str)
    }

    /// An error if the keyword is there and is no number.
    pub(super) fn number(&self, keyword: &str) -> Result<Option<f64>> {
        let read = |text: &str| number(text).ok_or_else(|| self.invalid(keyword, "a number", text));
        self.text(keyword).map(read).transpose()
    }

    pub(super) fn count(&self, keyword: &str) -> Result<usize> {
        let text = self.text(keyword).unwrap_or("none");
        text.parse().map_err(|_| self.invalid(keyword, "a count", text))
    }

    pub(super) fn invalid(&self, keyword: &str, expected: &str, found: &str) -> Error {
        Error::invalid(&format!("{keyword} of the FITS header"), self.start, expected, found)
    }

    /// The bytes of its data, without the padding.
    pub(super) fn size(&self) -> Result<usize> {
        let axes = self.count("NAXIS")?.min(999);
        let counts = (1..=axes).map(|axis| self.count(&format!("NAXIS{axis}"))).collect::<Result<Vec<_>>>()?;
        // Random groups leave the first axis empty.
        let counts = &counts[usize::from(self.text("GROUPS") == Some("T")).min(axes)..];
        let items = counts.iter().fold(usize::from(axes > 0), |all, &count| all.saturating_mul(count));
        let item_size = self.number("BITPIX")?.map_or(1, |bits| bits.abs() as usize / 8);
        let group = items.saturating_add(self.count("PCOUNT").unwrap_or(0));
        Ok(group.saturating_mul(self.count("GCOUNT").unwrap_or(1)).saturating_mul(item_size))
    }

    /// Where the next header starts.
    pub(super) fn end(&self) -> Result<usize> {
        Ok(self.data.saturating_add(self.size()?.div_ceil(BLOCK).saturating_mul(BLOCK)))
    }
}

/// The value in what follows a card's equals sign, without its quotes or its comment.
fn value(text: &str) -> String {
    match text.trim_start().strip_prefix('\'') {
        Some(quoted) => quoted.replace("''", "\n").split('\'').next().unwrap_or_default().trim_end().replace('\n', "'"),
        None => text.split('/').next().unwrap_or_default().trim().to_owned(),
    }
}

/// A double may have a D before its exponent.
pub(super) fn number(text: &str) -> Option<f64> {
    let number = text.parse().or_else(|_| text.replace(['D', 'd'], "E").parse());
    number.ok().filter(|number: &f64| number.is_finite())
}
