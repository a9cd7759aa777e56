//! Pairs of numbers, between one array that has both and an array for each.

use std::ops::Range;

use crate::error::Result;
use crate::trace::{Source, Strided};
use crate::wire::{Joiner, Payload, Spool, reading};

/// The bytes that are rearranged at a time.
const BATCH: usize = 1 << 16;

/// A number of each of two arrays in turn, for as long as both have one.
pub(crate) fn together(arrays: [Payload; 2], width: usize) -> impl Source {
    Together { arrays, width }
}

/// The first (0) or the second (1) number of each pair.
pub(crate) fn half_of(pairs: &Payload, half: usize, width: usize) -> Strided {
    Strided::new(pairs.slice(half * width..), width, 2 * width)
}

/// The bytes of [`together`].
pub(crate) fn interleaved(arrays: [Payload; 2], width: usize, spool: &Spool) -> Result<Payload> {
    gathered(&together(arrays, width), spool)
}

/// The bytes of each [`half_of`].
pub(crate) fn apart(pairs: &Payload, width: usize, spool: &Spool) -> Result<[Payload; 2]> {
    Ok([gathered(&half_of(pairs, 0, width), spool)?, gathered(&half_of(pairs, 1, width), spool)?])
}

fn gathered(source: &dyn Source, spool: &Spool) -> Result<Payload> {
    reading(|| {
        let mut out = Joiner::spooled(spool);
        let mut batch = Vec::new();
        for start in (0..source.len()).step_by(BATCH) {
            batch.clear();
            source.read(start..source.len().min(start + BATCH), &mut |bytes| batch.extend_from_slice(bytes));
            out.copy(&batch)?;
        }
        Ok(out.finish()?)
    })
}

struct Together {
    arrays: [Payload; 2],
    width: usize,
}

impl Source for Together {
    fn len(&self) -> usize {
        self.arrays[0].len().min(self.arrays[1].len()) / self.width * 2 * self.width
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        let pair = 2 * self.width;
        let mut pairs = Vec::new();
        for start in (range.start / pair * pair..range.end).step_by(BATCH) {
            let len = (range.end - start).min(BATCH);
            let [first, second] =
                self.arrays.each_ref().map(|array| array.peek(start / 2, len.div_ceil(pair) * self.width));
            pairs.clear();
            for (first, second) in first.chunks(self.width).zip(second.chunks(self.width)) {
                pairs.extend_from_slice(first);
                pairs.extend_from_slice(second);
            }
            sink(&pairs[range.start.saturating_sub(start)..len]);
        }
    }
}
