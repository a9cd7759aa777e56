//! The columns of a binary table.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::header::Header;
use crate::convert::import::grid::{Class, Element};
use crate::convert::import::ledger::Items;
use crate::error::{Error, Result};
use crate::wire::ByteOrder;

#[derive(PartialEq)]
pub(super) struct Column {
    /// From 1, as in its keywords.
    pub(super) number: usize,
    offset: usize,
    repeat: usize,
    /// The letter of its items' type.
    pub(super) letter: char,
    /// The bytes in each of a count and an offset, if the items are in the heap.
    pointer: Option<usize>,
    pub(super) unit: String,
    pub(super) scaling: Scaling,
}

/// How a stored number becomes a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Scaling {
    pub(super) scale: f64,
    pub(super) zero: f64,
    /// The stored integer that stands for no value.
    pub(super) null: Option<i128>,
}

impl Scaling {
    pub(super) fn value(self, element: Element, stored: &[u8]) -> f64 {
        if element.class == Class::Float {
            return element.value(stored) * self.scale + self.zero;
        }
        let integer = element.integer(stored);
        if self.null == Some(integer) {
            return f64::NAN;
        }
        // An unsigned column is stored less half its range, which only integers add back exactly.
        if self.scale == 1.0 && self.zero.fract() == 0.0 && self.zero.abs() < 1e20 {
            return (integer + self.zero as i128) as f64;
        }
        integer as f64 * self.scale + self.zero
    }
}

impl Column {
    fn read(header: &Header, number: usize, offset: usize) -> Result<Self> {
        let keyword = |stem: &str| format!("{stem}{number}");
        let form = header.text(&keyword("TFORM")).unwrap_or_default().to_uppercase();
        let code = form.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &form[..form.len() - code.len()];
        let pointer = match code.chars().next() {
            Some('P') => Some(4),
            Some('Q') => Some(8),
            _ => None,
        };
        let null = keyword("TNULL");
        let letter = code.chars().nth(usize::from(pointer.is_some())).unwrap_or(' ');
        let integer = |text: &str| text.parse().map_err(|_| header.invalid(&null, "an integer", text));
        Ok(Self {
            number,
            offset,
            repeat: if digits.is_empty() { 1 } else { digits.parse().unwrap_or(usize::MAX) },
            letter,
            pointer,
            unit: header.text(&keyword("TUNIT")).unwrap_or_default().to_owned(),
            scaling: Scaling {
                scale: header.number(&keyword("TSCAL"))?.unwrap_or(1.0),
                zero: header.number(&keyword("TZERO"))?.unwrap_or(0.0),
                null: header.text(&null).filter(|_| "BIJK".contains(letter)).map(integer).transpose()?,
            },
        })
    }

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

    pub(super) fn is_in_heap(&self) -> bool {
        self.pointer.is_some()
    }

    /// The bytes that so many of its items take.
    fn size_of(&self, items: usize) -> Option<usize> {
        match self.letter {
            'A' | 'L' => Some(items),
            'X' => Some(items.div_ceil(8)),
            _ => self.element().and_then(|(element, parts)| items.checked_mul(parts * element.size)),
        }
    }

    /// The bytes that it takes in a row.
    fn width(&self) -> Option<usize> {
        self.pointer.map_or_else(|| self.size_of(self.repeat), |size| self.repeat.checked_mul(2 * size))
    }
}

pub(super) struct Table<'a> {
    pub(super) file: &'a [u8],
    pub(super) header: &'a Header,
    /// The file's first header, if its keywords are not those of an image of its own.
    pub(super) inherited: Option<&'a Header>,
    pub(super) columns: Items<Column>,
    pub(super) width: usize,
    pub(super) rows: usize,
    heap: usize,
    /// The columns that were wanted in a unit to which their own does not convert.
    pub(super) misfits: RefCell<BTreeSet<String>>,
}

/// Where the items of one row and column are in the file.
pub(super) struct Cell {
    pub(super) start: usize,
    pub(super) size: usize,
    pub(super) items: usize,
}

impl<'a> Table<'a> {
    pub(super) fn new(file: &'a [u8], header: &'a Header, primary: &'a Header) -> Result<Self> {
        let mut columns = Items::default();
        let mut offset = 0_usize;
        let width = header.count("NAXIS1")?;
        let rows = header.count("NAXIS2")?;
        for number in 1..=header.count("TFIELDS")?.min(999) {
            let column = Column::read(header, number, offset)?;
            let Some(end) = column.width().and_then(|size| offset.checked_add(size)).filter(|&end| end <= width) else {
                let keyword = format!("TFORM{number}");
                let found = format!("{:?}", header.text(&keyword).unwrap_or_default());
                return Err(Error::invalid(
                    &keyword,
                    header.start,
                    format!("a form that fits a row of {width} bytes"),
                    found,
                ));
            };
            offset = end;
            let name = header.text(&format!("TTYPE{number}"));
            columns.insert(&name.map_or_else(|| format!("number {number}"), str::to_uppercase), column);
        }
        let heap = header.data.saturating_add(header.count("THEAP").unwrap_or(rows.saturating_mul(width)));
        let inherits = header.text("INHERIT").map_or(primary.size()? == 0, |inherits| inherits == "T");
        let inherited = inherits.then_some(primary);
        Ok(Self { file, header, inherited, columns, width, rows, heap, misfits: RefCell::default() })
    }

    /// The rows that the file is long enough for.
    pub(super) fn whole_rows(&self) -> usize {
        self.file.len().saturating_sub(self.header.data).checked_div(self.width).unwrap_or(0).min(self.rows)
    }

    /// `row` must be a whole one. A cell in the heap may lie beyond the end of the file.
    pub(super) fn cell(&self, row: usize, column: &Column) -> Cell {
        let mut start = self.header.data + row * self.width + column.offset;
        let mut items = column.repeat;
        if let Some(size) = column.pointer.filter(|_| column.repeat > 0) {
            let [count, offset] = [start, start + size].map(|at| {
                let stored = Element::unsigned(size, ByteOrder::Big).integer(&self.file[at..at + size]);
                usize::try_from(stored).unwrap_or(usize::MAX)
            });
            items = count;
            start = self.heap.saturating_add(offset);
        }
        Cell { start, size: column.size_of(items).unwrap_or(usize::MAX), items }
    }

    pub(super) fn bytes(&self, cell: &Cell) -> Option<&'a [u8]> {
        self.file.get(cell.start..)?.get(..cell.size)
    }
}
