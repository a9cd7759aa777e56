//! The headers of a FITS file, and the cells of its binary tables.

use std::collections::HashMap;

use crate::convert::import::grid::{Class, Element};
use crate::convert::sdfits::{BLOCK, CARD};
use crate::error::{Error, Result};
use crate::wire::ByteOrder;

/// A header and where its data start.
pub(super) struct Unit {
    cards: HashMap<String, String>,
    start: usize,
    pub(super) data: usize,
}

impl Unit {
    pub(super) fn read(bytes: &[u8], start: usize) -> Result<Self> {
        let mut cards = HashMap::new();
        for (index, card) in bytes[start..].as_chunks::<CARD>().0.iter().enumerate() {
            let keyword = String::from_utf8_lossy(card[..8].trim_ascii());
            let value = String::from_utf8_lossy(&card[9..]);
            if keyword == "END" {
                return Ok(Self { cards, start, data: start + ((index + 1) * CARD).next_multiple_of(BLOCK) });
            }
            if card[8] == b'=' {
                cards.entry(keyword.into_owned()).or_insert_with(|| card_value(&value));
            }
        }
        Err(Error::invalid("a FITS header", start, "an END card", "the end of the file"))
    }

    pub(super) fn text(&self, keyword: &str) -> Option<&str> {
        self.cards.get(keyword).map(String::as_str)
    }

    pub(super) fn number(&self, keyword: &str) -> Option<f64> {
        self.text(keyword)?.replace('D', "E").parse().ok()
    }

    pub(super) fn count(&self, keyword: &str) -> Result<usize> {
        let text = self.text(keyword).unwrap_or("none");
        text.parse().map_err(|_| Error::invalid(&format!("{keyword} of the FITS header"), self.start, "a count", text))
    }

    /// The bytes of its data, without the padding.
    pub(super) fn size(&self) -> Result<usize> {
        let axes = self.count("NAXIS")?.min(999);
        let counts = (1..=axes).map(|axis| self.count(&format!("NAXIS{axis}"))).collect::<Result<Vec<_>>>()?;
        // Random groups leave the first axis empty.
        let counts = &counts[usize::from(self.text("GROUPS") == Some("T")).min(axes)..];
        let items = counts.iter().fold(usize::from(axes > 0), |all, &count| all.saturating_mul(count));
        let item_size = self.number("BITPIX").map_or(1, |bits| bits.abs() as usize / 8);
        let group = items.saturating_add(self.count("PCOUNT").unwrap_or(0));
        Ok(group.saturating_mul(self.count("GCOUNT").unwrap_or(1)).saturating_mul(item_size))
    }
}

fn card_value(text: &str) -> String {
    match text.trim_start().strip_prefix('\'') {
        Some(quoted) => quoted.replace("''", "\n").split('\'').next().unwrap_or_default().trim().replace('\n', "'"),
        None => text.split('/').next().unwrap_or_default().trim().to_owned(),
    }
}

pub(super) struct Column {
    /// From 1, as in its keywords.
    pub(super) number: usize,
    pub(super) offset: usize,
    pub(super) repeat: usize,
    /// The letter of its items' type.
    pub(super) letter: char,
    /// The bytes in each of a count and an offset, if the items are in the heap.
    pub(super) pointer: Option<usize>,
    pub(super) scale: f64,
    pub(super) zero: f64,
}

impl Column {
    /// One number, and how many make an item.
    pub(super) fn element(&self) -> Option<(Element, usize)> {
        let (class, size, parts) = match self.letter {
            'B' => (Class::Unsigned, 1, 1),
            'I' => (Class::Signed, 2, 1),
            'J' => (Class::Signed, 4, 1),
            'K' => (Class::Signed, 8, 1),
            'E' => (Class::Float, 4, 1),
            'D' => (Class::Float, 8, 1),
            'C' => (Class::Float, 4, 2),
            'M' => (Class::Float, 8, 2),
            _ => return None,
        };
        Some((Element { class, size, order: ByteOrder::Big }, parts))
    }

    fn size(&self) -> Option<usize> {
        match (self.pointer, self.letter) {
            (Some(size), _) => self.repeat.checked_mul(2 * size),
            (_, 'A' | 'L') => Some(self.repeat),
            (_, 'X') => Some(self.repeat.div_ceil(8)),
            _ => self.element().and_then(|(element, parts)| self.repeat.checked_mul(parts * element.size)),
        }
    }
}

pub(super) struct Table<'a> {
    pub(super) unit: &'a Unit,
    primary: &'a Unit,
    pub(super) columns: HashMap<String, Column>,
    pub(super) width: usize,
    pub(super) rows: usize,
}

impl<'a> Table<'a> {
    pub(super) fn new(unit: &'a Unit, primary: &'a Unit) -> Result<Self> {
        let mut columns = HashMap::new();
        let mut offset = 0_usize;
        let width = unit.count("NAXIS1")?;
        for number in 1..=unit.count("TFIELDS")?.min(999) {
            let keyword = |stem: &str| format!("{stem}{number}");
            let form = unit.text(&keyword("TFORM")).unwrap_or_default();
            let code = form.trim_start_matches(|c: char| c.is_ascii_digit());
            let pointer =
                [('P', 4), ('Q', 8)].into_iter().find(|(letter, _)| code.starts_with(*letter)).map(|(_, size)| size);
            let column = Column {
                number,
                offset,
                repeat: if code == form { 1 } else { form[..form.len() - code.len()].parse().unwrap_or(usize::MAX) },
                letter: code.chars().nth(usize::from(pointer.is_some())).unwrap_or(' '),
                pointer,
                scale: unit.number(&keyword("TSCAL")).unwrap_or(1.0),
                zero: unit.number(&keyword("TZERO")).unwrap_or(0.0),
            };
            offset = column.size().and_then(|size| offset.checked_add(size)).filter(|&end| end <= width).ok_or_else(
                || {
                    Error::invalid(
                        &keyword("TFORM"),
                        unit.start,
                        format!("a form that fits a row of {width} bytes"),
                        format!("{form:?}"),
                    )
                },
            )?;
            columns.entry(unit.text(&keyword("TTYPE")).unwrap_or_default().to_uppercase()).or_insert(column);
        }
        Ok(Self { unit, primary, columns, width, rows: unit.count("NAXIS2")? })
    }
}

/// One row. In SDFITS a keyword stands for a column that is the same in all of them.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) table: &'a Table<'a>,
    pub(super) bytes: &'a [u8],
}

impl Row<'_> {
    pub(super) fn number(&self, name: &str) -> Option<f64> {
        let Some(column) = self.table.columns.get(name) else {
            return self.table.unit.number(name).filter(|number| number.is_finite());
        };
        let (element, _) = column.element().filter(|_| column.pointer.is_none() && column.repeat > 0)?;
        Some(element.value(&self.bytes[column.offset..][..element.size]) * column.scale + column.zero)
            .filter(|number| number.is_finite())
    }

    /// Empty if there is none.
    pub(super) fn text(&self, name: &str) -> String {
        match self.table.columns.get(name).filter(|column| column.letter == 'A' && column.pointer.is_none()) {
            Some(column) => {
                let stored = self.bytes[column.offset..][..column.repeat].split(|&byte| byte == 0).next();
                String::from_utf8_lossy(stored.unwrap_or_default()).trim().to_owned()
            }
            None if name == "TELESCOP" => {
                self.table.unit.text(name).or(self.table.primary.text(name)).unwrap_or_default().to_owned()
            }
            None => self.table.unit.text(name).unwrap_or_default().to_owned(),
        }
    }
}
