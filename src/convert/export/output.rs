//! Where an exporter writes, a block of rows at a time.

use std::io::Write;
use std::num::NonZeroUsize;
use std::ops::Range;

use bytemuck::Pod;

use crate::error::Result;
use crate::note::Note;
use crate::wire::{Payload, parallel};

/// Where an exporter's bytes, progress and notes go.
pub(super) struct Output<'a> {
    pub(super) sink: &'a mut dyn Write,
    pub(super) progress: &'a mut dyn FnMut(usize),
    pub(super) notes: &'a mut Vec<Note>,
    pub(super) threads: Option<NonZeroUsize>,
}

/// A stretch of output that can be made in independent blocks of rows.
#[derive(Clone, Copy)]
pub(super) struct Blocks {
    pub(super) rows: usize,
    pub(super) rows_per_block: usize,
    /// The progress that all of it stands for.
    pub(super) points: usize,
}

impl Blocks {
    /// Blocks large enough that waking a thread for each costs little, even in a virtual machine.
    pub(super) fn new(rows: usize, row_bytes: usize, points: usize) -> Self {
        const BLOCK_BYTES: usize = 1 << 21;

        Self { rows, rows_per_block: (BLOCK_BYTES / row_bytes.max(1)).max(1), points }
    }

    fn count(self) -> usize {
        self.rows.div_ceil(self.rows_per_block)
    }

    fn range(self, block: usize) -> Range<usize> {
        block * self.rows_per_block..((block + 1) * self.rows_per_block).min(self.rows)
    }

    fn points_in(self, block: usize) -> usize {
        let before = |row: usize| (self.points as u128 * row as u128 / self.rows as u128) as usize;
        before(self.range(block).end) - before(self.range(block).start)
    }
}

impl Output<'_> {
    pub(super) fn put(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        Ok(self.sink.write_all(bytes.as_ref())?)
    }

    /// Writes bytes that may still have to be worked out or fetched.
    pub(super) fn payload(&mut self, payload: &Payload) -> Result<()> {
        self.stream(Blocks::new(payload.len(), 1, 0), |range, bytes: &mut Vec<u8>| {
            bytes.resize(range.len(), 0);
            payload.read_into(range.start, bytes).map(|()| range.len())
        })
    }

    /// Writes the blocks in order. `make` fills a buffer, which still holds an earlier block, with
    /// a range of rows, and returns how many of its items to write.
    pub(super) fn stream<T: Pod + Send>(
        &mut self,
        blocks: Blocks,
        make: impl Fn(Range<usize>, &mut Vec<T>) -> Result<usize> + Sync,
    ) -> Result<()> {
        let make = |block: usize, buffer: &mut Vec<T>| make(blocks.range(block), buffer);
        parallel::in_order(blocks.count(), self.threads, make, |block, items, len| {
            self.put(bytemuck::cast_slice::<T, u8>(&items[..len]))?;
            (self.progress)(blocks.points_in(block));
            Ok(())
        })
    }
}
