//! One event with some of its channels taken out, cropped, replaced or added.

use crate::error::Result;
use crate::model::{Part, narrow, size};
use crate::note::{Note, NoteCode};
use crate::trace::ImportOptions;
use crate::wire::tree::{Node, Output};
use crate::wire::{Joiner, Payload};
use crate::xmx::check::right_total;
use crate::xmx::read::lanes::{Lane, Lanes, lanes};
use crate::xmx::records::{Address, Block, DATA, SAMPLE_SIZE};
use crate::xmx::{Event, File, ORDER, read};

/// One trace on its way into an event.
pub(super) struct Member<'a> {
    pub(super) part: &'a Part<'a, File>,
    pub(super) event: &'a Event,
    pub(super) old_address: Address,
    pub(super) address: Address,
}

/// An event that is to be made.
pub(super) struct Plan<'a> {
    /// The event whose header it gets, with its `data_offset` counted from its own start.
    pub(super) host: &'a Event,
    pub(super) data_offset: Option<usize>,
    /// Whether the host's file is cut off, which leaves part of a header after the last block.
    pub(super) is_cut: bool,
    pub(super) keeps_voice: bool,
    /// Voice blocks from another event.
    pub(super) added_voice: Vec<Block>,
    pub(super) members: Vec<Member<'a>>,
}

/// A channel that keeps its blocks.
struct Kept<'a> {
    member: &'a Member<'a>,
    lane: &'a Lane,
    /// As many samples as it has now, to go in their place.
    given: Option<Payload>,
}

/// A channel that is divided into buffers afresh.
struct Recut {
    /// What each of its blocks starts from.
    template: Block,
    samples: Payload,
    /// The samples in a buffer.
    buffer_len: usize,
    pre_trigger: Option<usize>,
}

impl Recut {
    fn of(member: &Member<'_>, own: Option<&Lane>, options: &ImportOptions, notes: &mut Vec<Note>) -> Result<Self> {
        let Member { part, event, address, .. } = *member;
        let samples = part.bytes(options, notes)?;
        let first = own.and_then(|lane| event.blocks.get(lane.runs.first()?.block));
        let reserved = first.map(|block| block.reserved).unwrap_or_default();
        let before = if part.is_given { part.own.pre_trigger } else { part.new.pre_trigger };
        Ok(Self {
            template: Block { identifier: DATA, address, reserved, ..Block::default() },
            buffer_len: own.map_or(0, |lane| lane.buffer_size() / SAMPLE_SIZE).max(1),
            pre_trigger: before.filter(|before| (1..=part.new.len()).contains(before)),
            samples,
        })
    }

    fn len(&self) -> usize {
        self.samples.len() / SAMPLE_SIZE
    }

    fn buffers(&self) -> usize {
        self.len().div_ceil(self.buffer_len)
    }

    /// Every channel of an event has as many buffers. They keep their length if that gives the number.
    fn fit(&mut self, buffers: usize) {
        if self.buffers() != buffers {
            self.buffer_len = self.len().div_ceil(buffers.max(1)).max(1);
        }
    }

    /// The buffers up to the one that holds the trigger.
    fn ring(&self) -> usize {
        self.pre_trigger.map_or(0, |before| before.div_ceil(self.buffer_len))
    }

    /// Its buffer at `place` in time, from 0.
    fn block(&self, place: usize, sequence: i32) -> Result<Block> {
        let start = place * self.buffer_len;
        let samples = self.samples.take(start * SAMPLE_SIZE, self.buffer_len * SAMPLE_SIZE);
        let mut block =
            Block { size: narrow("buffer size", samples.len())?, sequence, samples, ..self.template.clone() };
        if let Some(before) = self.pre_trigger.filter(|_| place + 1 == self.ring()) {
            block.mark_trigger(start, before - start, self.len() - start);
        }
        Ok(block)
    }
}

impl Plan<'_> {
    /// The event, and its `data_offset` from its own start. Its links are for the caller to set.
    pub(super) fn event(&self, options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(Event, Option<usize>)> {
        let mut has_voice = false;
        let host_lanes = lanes(self.host, |_, block| has_voice |= block.is_voice());
        let mut kept = Vec::new();
        let mut recut = Vec::new();
        let mut guest: Option<(&Event, Lanes)> = None;
        for member in &self.members {
            let part = member.part;
            let key = member.old_address.key();
            if !std::ptr::eq(member.event, self.host) {
                guest.take_if(|(event, _)| !std::ptr::eq(*event, member.event));
                let (_, found) = guest.get_or_insert_with(|| (member.event, lanes(member.event, |_, _| {})));
                recut.push(Recut::of(member, found.get(&key), options, notes)?);
                continue;
            }
            match host_lanes.get(&key) {
                Some(lane) if lane.is_sound() && part.new.len() == part.own.len() => {
                    let given = part.is_given.then(|| part.bytes(options, notes)).transpose()?;
                    kept.push(Kept { member, lane, given });
                }
                lane => recut.push(Recut::of(member, lane, options, notes)?),
            }
        }
        let is_as_before = |kept: &Kept<'_>| kept.given.is_none() && kept.member.address == kept.member.old_address;
        let has_own_voice = self.added_voice.is_empty() && (self.keeps_voice || !has_voice);
        if recut.is_empty()
            && kept.len() == host_lanes.len()
            && kept.iter().all(is_as_before)
            && has_own_voice
            && !self.is_cut
        {
            return Ok((self.host.clone(), self.data_offset));
        }

        let mut out = Output { bytes: Joiner::spooled(&options.spool), order: ORDER };
        let mut header = self.host.header.clone();
        let data_start = if kept.is_empty() && !recut.is_empty() {
            if has_voice && self.keeps_voice && self.members.iter().any(|member| !member.part.is_given) {
                notes.push(Note::new(
                    NoteCode::Arranged,
                    "the voice track is kept whole, since its encoding is unknown",
                ));
            }
            let ring = narrow::<i32>("buffers", afresh_ring(&mut recut))?;
            header.pre_history_buffers = ring;
            header.last_pre_history_buffer = ring;
            header.first_data_buffer = ring.saturating_add(1);
            self.write_afresh(&recut, size(ring), &mut out)?
        } else {
            self.write_among(&kept, &mut recut, &mut out)?
        };
        self.added_voice.iter().try_for_each(|block| block.emit(&mut out))?;
        let mut event = Event { header, gap: self.gap(), blocks: read::blocks(out.bytes.finish()?) };
        if let Some(total) = right_total(&event, &lanes(&event, |_, _| {})) {
            event.header.total_buffers = narrow("buffers", total)?;
        }
        Ok((event, self.data_offset.map(|_| self.blocks_start() + data_start)))
    }

    fn gap(&self) -> Payload {
        if self.is_cut && self.host.blocks.is_empty() { Payload::default() } else { self.host.gap.clone() }
    }

    fn blocks_start(&self) -> usize {
        self.host.header.size() + self.gap().len()
    }

    /// Writes every channel in time order, then the voice. Returns where the `ring` ends.
    fn write_afresh(&self, channels: &[Recut], ring: usize, out: &mut Output) -> Result<usize> {
        let mut ring_end = 0;
        for place in 0..channels.iter().map(Recut::buffers).max().unwrap_or(0) {
            let sequence = narrow("buffers", place + 1)?;
            channels.iter().try_for_each(|channel| channel.block(place, sequence)?.emit(out))?;
            if place < ring {
                ring_end = out.bytes.len();
            }
        }
        let mut voice = self.host.blocks.iter().filter(|block| self.keeps_voice && block.is_voice());
        voice.try_for_each(|block| self.without_cut_end(block.into_owned()).emit(out))?;
        Ok(ring_end)
    }

    /// Writes the host's blocks that stay, in their order. The other channels get a buffer beside each
    /// one of the longest that stays. Returns where the host's `data_offset` has moved to.
    fn write_among(&self, kept: &[Kept<'_>], others: &mut [Recut], out: &mut Output) -> Result<usize> {
        let guide = kept.iter().max_by_key(|kept| kept.lane.buffers());
        others.iter_mut().for_each(|other| other.fit(guide.map_or(0, |guide| guide.lane.buffers())));
        let old_start = self.data_offset.unwrap_or(0).saturating_sub(self.blocks_start());
        let mut old_end = 0;
        let mut data_start = None;
        for block in self.host.blocks.iter() {
            let within = old_start.saturating_sub(old_end);
            old_end += block.size();
            let channel = kept.iter().find(|kept| !block.is_voice() && kept.member.old_address == block.address);
            if channel.is_none() && !(block.is_voice() && self.keeps_voice) {
                continue;
            }
            if old_end > old_start {
                data_start.get_or_insert(out.bytes.len() + within);
            }
            let mut block = self.without_cut_end(block.into_owned());
            if let Some(Kept { member, lane, given }) = channel {
                block.address = member.address;
                if let Some(given) = given {
                    let start = lane.samples_before(block.sequence.into()) * SAMPLE_SIZE;
                    block.samples = given.take(start, block.samples.len());
                }
            }
            block.emit(out)?;
            if let Some(guide) = guide.filter(|&guide| channel.is_some_and(|channel| std::ptr::eq(channel, guide))) {
                let place = size(i64::from(block.sequence) - guide.lane.start());
                others.iter().try_for_each(|other| other.block(place, block.sequence)?.emit(out))?;
            }
        }
        Ok(data_start.unwrap_or(out.bytes.len()))
    }

    fn without_cut_end(&self, mut block: Block) -> Block {
        if self.is_cut {
            block.size = block.size.min(block.samples.len().try_into().unwrap_or(i32::MAX));
            block.gap = Payload::default();
        }
        block
    }
}

/// Gives every channel as many buffers as the one that needs most. Returns how many are pre-history.
fn afresh_ring(channels: &mut [Recut]) -> usize {
    let buffers = channels.iter().map(Recut::buffers).max().unwrap_or(0);
    channels.iter_mut().for_each(|channel| channel.fit(buffers));
    channels.iter().map(Recut::ring).max().unwrap_or(0)
}
