//! Where a table's numbers wait once they are parsed.

use std::ops::Range;

use super::field::{Block, Field};
use crate::convert::import::grid::{Element, Grid, Run};
use crate::convert::import::spacing::Digits;
use crate::error::Result;
use crate::trace::Timestamp;
use crate::wire::{Joiner, Payload, Spool};

/// A table no wider than this is kept column by column, so that reading one passes over no other.
const NARROW: usize = 16;

pub(super) struct Numbers {
    /// The first number of each row.
    table: Grid,
    /// The bytes from a number to the next of its row.
    pub(super) pitch: usize,
    /// How many numbers of a row come before each column.
    slots: Vec<usize>,
    pub(super) digits: Vec<Digits>,
    pub(super) has_empty: Vec<bool>,
    /// The rows of each stretch.
    pub(super) stretches: Vec<Range<usize>>,
    /// That of the first row, if x is a date and time.
    pub(super) date: Option<Timestamp>,
}

impl Numbers {
    pub(super) fn column(&self, column: usize) -> Grid {
        let parts = Run { count: self.slots[column + 1] - self.slots[column], stride: self.pitch };
        Grid { first: self.slots[column] * self.pitch, parts, ..self.table.clone() }
    }

    pub(super) fn rows(&self) -> usize {
        self.table.points.count
    }
}

/// Makes [`Numbers`] of blocks.
pub(super) struct Collector {
    slots: Vec<usize>,
    width: usize,
    /// One for each number of a row, or one for all.
    lanes: Vec<Joiner>,
    columns: Block,
    /// The rows in each stretch.
    counts: Vec<usize>,
}

impl Collector {
    pub(super) fn new(fields: &[Field], stretches: usize, spool: &Spool) -> Self {
        let mut slots = vec![0];
        let mut columns = Block::default();
        fields.iter().for_each(|field| slots.push(slots[slots.len() - 1] + field.numbers()));
        columns.reset(fields.len());
        let width = slots[fields.len()].max(1);
        let lanes = (0..if width <= NARROW { width } else { 1 }).map(|_| Joiner::among_many(spool)).collect();
        Self { slots, width, lanes, columns, counts: vec![0; stretches] }
    }

    /// How many lanes a block must be dealt into.
    pub(super) fn lanes(&self) -> usize {
        self.lanes.len()
    }

    /// The numbers so far.
    pub(super) fn count(&self) -> usize {
        self.lanes[0].len() / size_of::<f64>() * self.lanes.len()
    }

    pub(super) fn add(&mut self, stretch: usize, block: &Block) -> Result<()> {
        self.columns.include(block);
        self.counts[stretch] += block.numbers.len() / self.width;
        let dealt = block.numbers.chunks((block.numbers.len() / self.lanes.len()).max(1));
        Ok(self.lanes.iter_mut().zip(dealt).try_for_each(|(lane, numbers)| lane.copy(bytemuck::cast_slice(numbers)))?)
    }

    pub(super) fn finish(self, date: Option<Timestamp>) -> Result<Numbers> {
        let Self { slots, width, lanes, columns: Block { digits, has_empty, .. }, counts } = self;
        let mut stretches = Vec::new();
        let mut rows = 0;
        for count in counts {
            stretches.push(rows..rows + count);
            rows += count;
        }
        let (across, pitch) = if lanes.len() > 1 { (1, rows * size_of::<f64>()) } else { (width, size_of::<f64>()) };
        let lanes = lanes.into_iter().map(Joiner::finish).collect::<Result<Vec<_>, _>>()?;
        let table = Grid::table(Payload::concat(&lanes), Element::DOUBLE, rows, across);
        Ok(Numbers { table, pitch, slots, digits, has_empty, stretches, date })
    }
}
