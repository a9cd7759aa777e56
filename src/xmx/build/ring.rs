//! Where each buffer of an event goes. The builder and the streaming writer both follow it.

use crate::error::{Error, Result};
use crate::model::narrow;
use crate::wire::tree::Typed;
use crate::xmx::records::{Address, Block, Channel, DATA, END, EVENT_1, EventHeader, SAMPLE_SIZE, VOICE};

pub(in crate::xmx) fn terminator() -> EventHeader {
    EventHeader { identifier: EVENT_1, number: END, ..EventHeader::default() }
}

/// An event that is being recorded.
#[derive(Clone, Debug)]
pub(super) struct OpenEvent {
    identifier: [i32; 4],
    number: i32,
    pub(super) start: u64,
    end: u64,
    /// The slots that each channel has for its pre-history.
    ring: usize,
    /// Where the ring ends, once the trigger has come.
    data_offset: Option<u64>,
    lanes: Vec<Lane>,
    voice_buffers: usize,
}

#[derive(Clone, Debug, Default)]
struct Lane {
    address: Address,
    pushed: usize,
    /// The offset of each slot of the ring, and the samples that each holds.
    slots: Vec<u64>,
    slot_samples: usize,
    before_trigger: usize,
    samples_after_trigger: usize,
    trigger_position: usize,
}

impl OpenEvent {
    /// An event whose header is at `start`. Without a `ring` it needs no trigger.
    pub(super) fn new(identifier: [i32; 4], number: i32, start: u64, channels: &[Channel], ring: usize) -> Self {
        let lanes = channels.iter().map(|channel| Lane { address: channel.address, ..Lane::default() }).collect();
        let end = start + EventHeader::SIZE as u64;
        Self { identifier, number, start, end, ring, data_offset: (ring == 0).then_some(end), lanes, voice_buffers: 0 }
    }

    /// Checks that a channel can take a buffer of that many samples, and gives its offset and header.
    pub(super) fn plan(&self, channel: usize, samples: usize) -> Result<(u64, Block)> {
        let count = self.lanes.len();
        let lane = self
            .lanes
            .get(channel)
            .ok_or_else(|| Error::refused("channel", format!("there are {count}, and no channel {channel}")))?;
        let is_in_ring = self.data_offset.is_none();
        if is_in_ring && lane.pushed > 0 && samples != lane.slot_samples {
            let reason = format!(
                "it has {samples} samples, and the slots of {}'s pre-history hold {}",
                lane.address, lane.slot_samples
            );
            return Err(Error::refused("buffer", reason));
        }
        let reused = is_in_ring.then(|| lane.slots.get(lane.pushed % self.ring)).flatten();
        Ok((
            reused.copied().unwrap_or(self.end),
            header(DATA, lane.address, lane.pushed + 1, samples.saturating_mul(SAMPLE_SIZE))?,
        ))
    }

    /// Records a buffer that [`Self::plan`] has placed at `offset`.
    pub(super) fn commit(&mut self, channel: usize, samples: usize, offset: u64) {
        let lane = &mut self.lanes[channel];
        lane.pushed += 1;
        if self.data_offset.is_some() {
            lane.samples_after_trigger += samples;
        } else {
            lane.before_trigger = lane.pushed;
            lane.slot_samples = samples;
            lane.slots.extend((offset == self.end).then_some(offset));
        }
        self.end = self.end.max(offset + (Block::SIZE + samples * SAMPLE_SIZE) as u64);
    }

    /// Places voice at the end. It never takes part in the ring.
    pub(super) fn add_voice(&mut self, bytes: usize) -> Result<(u64, Block)> {
        let placed = (self.end, header(VOICE, Address::default(), self.voice_buffers + 1, bytes)?);
        self.voice_buffers += 1;
        self.end += (Block::SIZE + bytes) as u64;
        Ok(placed)
    }

    /// Closes the ring. The trigger came `fraction` of the way through each channel's latest buffer.
    pub(super) fn trigger(&mut self, fraction: f64) -> Result<()> {
        if self.data_offset.is_some() {
            return Err(Error::refused("trigger", "the event has no pre-history, or has had its trigger"));
        }
        if !(0.0..=1.0).contains(&fraction) {
            return Err(Error::refused("trigger", format!("{fraction} is not a fraction of a buffer")));
        }
        self.data_offset = Some(self.end);
        for lane in &mut self.lanes {
            // A position of 0 would not mark the buffer at all.
            lane.trigger_position =
                ((fraction * lane.slot_samples as f64).round() as usize).max(1).min(lane.slot_samples);
        }
        Ok(())
    }

    /// The offset and the final header of each buffer that holds the trigger.
    pub(super) fn trigger_blocks(&self) -> Result<Vec<(u64, Block)>> {
        let marked = self.lanes.iter().filter(|lane| lane.trigger_position > 0).map(|lane| {
            let len = lane.slot_samples;
            let mut block = header(DATA, lane.address, lane.before_trigger, len * SAMPLE_SIZE)?;
            block.mark_trigger((lane.slots.len() - 1) * len, lane.trigger_position, len + lane.samples_after_trigger);
            Ok((lane.slots[(lane.before_trigger - 1) % self.ring], block))
        });
        marked.collect()
    }

    /// The event's header, as things stand.
    pub(super) fn header(&self) -> Result<EventHeader> {
        let most =
            |count: fn(&Lane) -> usize| narrow::<i32>("buffers", self.lanes.iter().map(count).max().unwrap_or(0));
        let last_pre_history_buffer = most(|lane| lane.before_trigger)?;
        Ok(EventHeader {
            identifier: self.identifier,
            next_offset: self.end.cast_signed(),
            data_offset: self.data_offset.unwrap_or(self.end).cast_signed(),
            number: self.number,
            pre_history_buffers: most(|lane| lane.slots.len())?,
            last_pre_history_buffer,
            first_data_buffer: last_pre_history_buffer.saturating_add(1),
            total_buffers: most(|lane| lane.slots.len() + lane.pushed - lane.before_trigger)?,
            reserved: [0; 3],
        })
    }
}

fn header(identifier: [i32; 4], address: Address, sequence: usize, size: usize) -> Result<Block> {
    Ok(Block {
        identifier,
        address,
        size: narrow("buffer size", size)?,
        sequence: narrow("buffer number", sequence)?,
        ..Block::default()
    })
}
