//! Sorting an event's blocks by channel and by time.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::model::size;
use crate::trace::Source;
use crate::wire::Payload;
use crate::wire::tree::{Node, Typed};
use crate::xmx::Event;
use crate::xmx::records::{Block, SAMPLE_SIZE};

/// Blocks of one size, evenly spaced in the file, with consecutive numbers. A steady recording
/// needs only a few of these, however long it is.
#[derive(Clone, Debug)]
pub(in crate::xmx) struct Run {
    pub(in crate::xmx) sequences: Range<i64>,
    /// The index of its first block in the event.
    pub(in crate::xmx) block: usize,
    /// Where that block's samples start, from the event's first block.
    start: usize,
    stride: usize,
    /// The bytes of whole samples in each block.
    pub(in crate::xmx) size: usize,
}

impl Run {
    fn count(&self) -> usize {
        size(self.sequences.end - self.sequences.start)
    }
}

/// Buffers that a lane lacks or repeats, and a block next to them.
pub(in crate::xmx) struct Flaw {
    pub(in crate::xmx) sequences: Range<i64>,
    pub(in crate::xmx) block: usize,
    /// The size of the buffers around them.
    pub(in crate::xmx) size: usize,
}

/// One channel's buffers in one event.
#[derive(Default)]
pub(in crate::xmx) struct Lane {
    /// In time order, without repeats.
    pub(in crate::xmx) runs: Vec<Run>,
    pub(in crate::xmx) missing: Vec<Flaw>,
    pub(in crate::xmx) repeated: Vec<Flaw>,
    /// The samples that its blocks promise and do not hold.
    pub(in crate::xmx) cut_samples: usize,
    /// The first block with a trigger position.
    pub(in crate::xmx) trigger: Option<Block>,
}

/// The lanes of an event by address. `visit` sees every block on the way, voice included.
pub(in crate::xmx) fn lanes(event: &Event, mut visit: impl FnMut(usize, &Block)) -> BTreeMap<[i32; 3], Lane> {
    let (mut lanes, mut offset) = (BTreeMap::<[i32; 3], Lane>::new(), 0);
    for (index, block) in event.blocks.iter().enumerate() {
        visit(index, &block);
        if !block.is_voice() {
            lanes.entry(block.address.key()).or_default().add(index, offset + Block::SIZE, &block);
        }
        offset += block.size();
    }
    lanes.values_mut().for_each(Lane::unwind);
    lanes
}

impl Lane {
    fn add(&mut self, index: usize, start: usize, block: &Block) {
        let (sequence, whole) = (i64::from(block.sequence), block.samples.len() / SAMPLE_SIZE);
        self.cut_samples = self.cut_samples.saturating_add((size(block.size) / SAMPLE_SIZE).saturating_sub(whole));
        if block.trigger_position != 0 && self.trigger.is_none() {
            self.trigger = Some(block.clone());
        }
        let size = whole * SAMPLE_SIZE;
        match self.runs.last_mut().filter(|run| (run.sequences.end, run.size) == (sequence, size)) {
            Some(run) if run.count() == 1 => (run.stride, run.sequences.end) = (start - run.start, sequence + 1),
            Some(run) if start == run.start + run.count() * run.stride => run.sequences.end += 1,
            _ => self.runs.push(Run { sequences: sequence..sequence + 1, block: index, start, stride: 0, size }),
        }
    }

    /// Puts the runs in time order, which unwinds the ring.
    fn unwind(&mut self) {
        self.runs.sort_by_key(|run| run.sequences.start);
        let mut next = self.runs.first().map_or(0, |run| run.sequences.start);
        self.runs.retain_mut(|run| {
            if run.sequences.start > next {
                self.missing.push(Flaw { sequences: next..run.sequences.start, block: run.block, size: run.size });
            } else if run.sequences.start < next {
                let repeated = run.sequences.start..next.min(run.sequences.end);
                run.start += size(repeated.end - repeated.start) * run.stride;
                run.sequences.start = repeated.end;
                self.repeated.push(Flaw { sequences: repeated, block: run.block, size: run.size });
            }
            next = next.max(run.sequences.end);
            !run.sequences.is_empty()
        });
    }

    pub(in crate::xmx) fn buffers(&self) -> usize {
        self.runs.iter().map(Run::count).sum()
    }

    /// The samples in the buffers numbered below `sequence`.
    pub(in crate::xmx) fn samples_before(&self, sequence: i64) -> usize {
        let before = |run: &Run| size(sequence.min(run.sequences.end) - run.sequences.start) * run.size / SAMPLE_SIZE;
        self.runs.iter().map(before).sum()
    }

    /// Its samples in time order, given the bytes of the event's blocks.
    pub(in crate::xmx) fn source(&self, bytes: Payload) -> Unwound {
        let mut end = 0;
        let with_end = |run: &Run| {
            end += run.count() * run.size;
            (end, run.clone())
        };
        Unwound { runs: self.runs.iter().filter(|run| run.size > 0).map(with_end).collect(), bytes }
    }
}

pub(in crate::xmx) struct Unwound {
    /// Each run, after where it ends among the lane's bytes.
    runs: Vec<(usize, Run)>,
    bytes: Payload,
}

impl Source for Unwound {
    fn len(&self) -> usize {
        self.runs.last().map_or(0, |&(end, _)| end)
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        let mut at = range.start;
        for (end, run) in &self.runs[self.runs.partition_point(|&(end, _)| end <= range.start)..] {
            while at < range.end.min(*end) {
                let within = at - (end - run.count() * run.size);
                let start = run.start + within / run.size * run.stride + within % run.size;
                let len = (run.size - within % run.size).min(range.end - at);
                self.bytes.chunks(start..start + len).for_each(|chunk| sink(&chunk));
                at += len;
            }
            if at == range.end {
                return;
            }
        }
    }
}
