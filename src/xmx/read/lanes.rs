//! Sorting an event's blocks by channel and by time.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use crate::model::size;
use crate::trace::Source;
use crate::wire::Payload;
use crate::wire::tree::{Node, Typed};
use crate::xmx::Event;
use crate::xmx::records::{Block, DATA, EventHeader, SAMPLE_SIZE};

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
    /// Whether those show that these had that size too.
    pub(in crate::xmx) is_size_known: bool,
}

impl Flaw {
    pub(in crate::xmx) fn count(&self) -> usize {
        size(self.sequences.end - self.sequences.start)
    }
}

/// A block whose samples and gap together are as long as another buffer of its channel.
pub(in crate::xmx) struct Undersized {
    pub(in crate::xmx) block: usize,
    sequence: i64,
    pub(in crate::xmx) stated: usize,
    pub(in crate::xmx) right: usize,
    is_gap_zero: bool,
}

/// An event's lanes, by address.
pub(in crate::xmx) type Lanes = BTreeMap<[i32; 3], Lane>;

/// One channel's buffers in one event.
#[derive(Default)]
pub(in crate::xmx) struct Lane {
    /// In time order, without repeats.
    pub(in crate::xmx) runs: Vec<Run>,
    pub(in crate::xmx) missing: Vec<Flaw>,
    pub(in crate::xmx) repeated: Vec<Flaw>,
    pub(in crate::xmx) undersized: Vec<Undersized>,
    /// The samples that its blocks promise and do not hold.
    pub(in crate::xmx) cut_samples: usize,
    /// The first block with a trigger position.
    pub(in crate::xmx) trigger: Option<Block>,
}

/// The lanes of an event by address. `visit` sees every block on the way, voice included.
pub(in crate::xmx) fn lanes(event: &Event, mut visit: impl FnMut(usize, &Block)) -> Lanes {
    let mut lanes = Lanes::new();
    let mut offset = 0;
    for (index, block) in event.blocks.iter().enumerate() {
        visit(index, &block);
        if !block.is_voice() {
            lanes.entry(block.address.key()).or_default().add(index, offset + Block::SIZE, &block);
        }
        offset += block.size();
    }
    lanes.values_mut().for_each(Lane::unwind);
    if let Some(first) = first_buffer(&event.header) {
        let is_confirmed = lanes.values().any(|lane| lane.start() == first);
        lanes.values_mut().for_each(|lane| lane.find_lost_start(&event.header, first, is_confirmed));
    }
    lanes
}

/// The number of an event's oldest buffer, if its header gives one.
pub(in crate::xmx) fn first_buffer(header: &EventHeader) -> Option<i64> {
    let first = match i64::from(header.pre_history_buffers) {
        ..=0 => header.first_data_buffer.into(),
        ring => i64::from(header.last_pre_history_buffer) - ring + 1,
    };
    (first > 0).then_some(first)
}

impl Lane {
    fn add(&mut self, index: usize, start: usize, block: &Block) {
        let sequence = i64::from(block.sequence);
        let whole = block.samples.len() / SAMPLE_SIZE;
        self.cut_samples = self.cut_samples.saturating_add((size(block.size) / SAMPLE_SIZE).saturating_sub(whole));
        if block.trigger_position != 0 && self.trigger.is_none() {
            self.trigger = Some(block.clone());
        }
        let size = whole * SAMPLE_SIZE;
        // A gap that starts like an identifier is a header that was cut off.
        let has_gap = !block.gap.is_empty() && !block.gap.peek(0, SAMPLE_SIZE).starts_with(&DATA[0].to_le_bytes());
        if has_gap && usize::try_from(block.size) == Ok(size) {
            let right = size + block.gap.len();
            let is_gap_zero = block.gap.is_zero();
            self.undersized.push(Undersized { block: index, sequence, stated: size, right, is_gap_zero });
        }
        match self.runs.last_mut().filter(|run| (run.sequences.end, run.size) == (sequence, size)) {
            Some(run) if run.count() == 1 => (run.stride, run.sequences.end) = (start - run.start, sequence + 1),
            Some(run) if start == run.start + run.count() * run.stride => run.sequences.end += 1,
            _ => self.runs.push(Run { sequences: sequence..sequence + 1, block: index, start, stride: 0, size }),
        }
    }

    /// Puts the runs in time order, which unwinds the ring.
    fn unwind(&mut self) {
        self.runs.sort_by_key(|run| run.sequences.start);
        let mut next = self.start();
        let mut size_before = 0;
        let last = self.runs.iter().map(|run| run.sequences.end - 1).max().unwrap_or(0);
        self.runs.retain_mut(|run| {
            if run.sequences.start > next {
                // Only a channel's last buffer is expected to be shorter.
                let is_size_known = run.size == size_before || run.size < size_before && run.sequences.start == last;
                let sequences = next..run.sequences.start;
                let size = size_before.max(run.size);
                self.missing.push(Flaw { sequences, block: run.block, size, is_size_known });
            } else if run.sequences.start < next {
                let repeated = run.sequences.start..next.min(run.sequences.end);
                run.start += size(repeated.end - repeated.start) * run.stride;
                run.sequences.start = repeated.end;
                self.repeated.push(Flaw { sequences: repeated, block: run.block, size: run.size, is_size_known: true });
            }
            next = next.max(run.sequences.end);
            size_before = run.size;
            !run.sequences.is_empty()
        });
        if !self.undersized.is_empty() {
            let sizes: HashSet<usize> = self.runs.iter().map(|run| run.size).collect();
            // A last buffer that is padded with zeros has lost nothing.
            self.undersized
                .retain(|short| sizes.contains(&short.right) && !(short.is_gap_zero && short.sequence == last));
        }
    }

    /// Finds buffers that are lost before its oldest, by the header's word that `first` should be that one.
    ///
    /// The document leaves open whether the header counts buffers or slots of the ring, and an interrupted
    /// recording's header is stale. So it takes more: another channel that `is_confirmed` to start there, or
    /// a loss that neither of those explains.
    fn find_lost_start(&mut self, header: &EventHeader, first: i64, is_confirmed: bool) {
        let Some(oldest) = self.runs.first() else { return };
        let ring = i64::from(header.pre_history_buffers);
        let total = i64::from(header.total_buffers);
        let lost = oldest.sequences.start - first;
        let held = self.buffers() as i64;
        let is_final = held < total || ring > 0 && total > ring;
        let is_evident = is_confirmed || lost < ring || ring <= 0 && lost == 1 && held + 1 == total;
        if lost > 0 && is_final && is_evident {
            let is_size_known = held > 1 || oldest.sequences.start < first + ring;
            let sequences = first..oldest.sequences.start;
            self.missing.insert(
                0,
                Flaw {
                    sequences,
                    block: oldest.block,
                    size: if held == 1 { self.buffer_size() } else { oldest.size },
                    is_size_known,
                },
            );
        }
    }

    /// The bytes in its longest buffer. If it has only one, that counts in full even if it is cut off.
    pub(in crate::xmx) fn buffer_size(&self) -> usize {
        let cut = if self.buffers() == 1 { self.cut_samples.saturating_mul(SAMPLE_SIZE) } else { 0 };
        self.runs.iter().map(|run| run.size).max().unwrap_or(0).saturating_add(cut)
    }

    /// The number of its oldest buffer.
    pub(in crate::xmx) fn start(&self) -> i64 {
        self.runs.first().map_or(0, |run| run.sequences.start)
    }

    /// The number after that of its newest buffer.
    pub(in crate::xmx) fn end(&self) -> i64 {
        self.runs.last().map_or(0, |run| run.sequences.end)
    }

    /// Whether its samples follow each other without a break.
    pub(in crate::xmx) fn is_sound(&self) -> bool {
        self.missing.is_empty() && self.repeated.is_empty() && self.undersized.is_empty() && self.cut_samples == 0
    }

    /// The samples that it lacks up to its newest buffer.
    pub(in crate::xmx) fn lost_samples(&self) -> usize {
        let missing = self.missing.iter().map(|flaw| flaw.count().saturating_mul(flaw.size / SAMPLE_SIZE));
        let in_gaps = self.undersized.iter().map(|short| (short.right - short.stated) / SAMPLE_SIZE);
        missing.chain(in_gaps).fold(self.cut_samples, usize::saturating_add)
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
    runs: Box<[(usize, Run)]>,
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
