//! What a cell holds, and the numbers that some rows of them make.

use crate::convert::import::spacing::Digits;

/// Stands for an empty cell: a NaN that no text gives.
pub(super) const EMPTY: f64 = f64::from_bits(0x7ff8_0000_0000_00e0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Field {
    Value,
    /// A finite number, whose printed digits matter.
    X,
    /// Two parts in one cell.
    Complex,
    /// A date, a clock time or both, read as seconds since the first row.
    Moment,
    /// The date of the [`Self::Moment`] in the next column.
    Day,
    /// A gap between columns.
    Blank,
    /// Settings or remarks.
    Skipped,
}

impl Field {
    pub(super) fn numbers(self) -> usize {
        match self {
            Self::Value | Self::X | Self::Moment => 1,
            Self::Complex => 2,
            Self::Day | Self::Blank | Self::Skipped => 0,
        }
    }
}

#[derive(Default)]
pub(super) struct Block {
    /// One row after another, until they are dealt.
    pub(super) numbers: Vec<f64>,
    spare: Vec<f64>,
    /// For each column.
    pub(super) digits: Vec<Digits>,
    pub(super) has_empty: Vec<bool>,
}

impl Block {
    pub(super) fn reset(&mut self, columns: usize) {
        self.numbers.clear();
        self.digits = vec![Digits::NONE; columns];
        self.has_empty = vec![false; columns];
    }

    #[inline]
    pub(super) fn push_x(&mut self, column: usize, x: f64, digits: Digits) {
        self.numbers.push(x);
        self.digits[column] = self.digits[column].most(digits);
    }

    /// Deals the numbers into so many `lanes` in turn, which then follow one another.
    pub(super) fn deal(&mut self, lanes: usize) {
        if lanes > 1 {
            self.spare.clear();
            for lane in 0..lanes {
                self.spare.extend(self.numbers.chunks_exact(lanes).map(|row| row[lane]));
            }
            std::mem::swap(&mut self.numbers, &mut self.spare);
        }
    }

    /// Takes in what another block found about its columns.
    pub(super) fn include(&mut self, other: &Self) {
        self.digits.iter_mut().zip(&other.digits).for_each(|(own, other)| *own = own.most(*other));
        self.has_empty.iter_mut().zip(&other.has_empty).for_each(|(own, other)| *own |= other);
    }
}
