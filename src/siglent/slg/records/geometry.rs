//! Where the sectors are, how large, and in what order.

use super::{Recording, Sector};
use crate::error::Result;
use crate::model::{narrow, size};
use crate::siglent::records::Switch;
use crate::siglent::slg::{File, ORDER};
use crate::trace::{Source, Strided};
use crate::wire::tree::{self, Typed};
use crate::wire::{Payload, Record, encode};

/// Where the headers end and the reserved area begins.
pub(crate) const HEADERS_END: usize = File::SIZE;

/// Where the document puts the first sector.
const USUAL_START: usize = 0x100_1000;

/// The points in a full sector.
const USUAL_CAPACITY: usize = 2500;

/// The arrangement of a log's sectors. A round is one sector for each channel that is on.
#[derive(Clone, Debug)]
pub(crate) struct Geometry {
    /// The offset of the first sector.
    pub(crate) start: usize,
    pub(crate) sector_size: usize,
    /// The bytes in one sample.
    pub(crate) width: usize,
    /// The indexes of the channels that are on.
    pub(crate) slots: Vec<usize>,
    /// The index of the first round.
    pub(crate) first_index: u64,
    /// The number that the sectors give CH1.
    first_channel: usize,
}

impl Geometry {
    /// The document's arrangement.
    pub(crate) fn usual(file: &File) -> Self {
        let width = if file.recording.bits > 8 { 2 } else { 1 };
        Self {
            start: USUAL_START,
            sector_size: Sector::SIZE + USUAL_CAPACITY * width,
            width,
            slots: Switch::those_on(file.channels.iter().map(|channel| channel.enabled)),
            first_index: 0,
            first_channel: 0,
        }
    }

    /// The arrangement that the header's offsets give, as far as `body` bears them out.
    /// That is all that follows the headers.
    pub(crate) fn find(file: &File, body: &Payload) -> Self {
        let recording = &file.recording;
        let mut found = Self::usual(file);
        let end = HEADERS_END + body.len();
        let sector_at = |offset: usize| {
            Sector::read_if_present(body, offset.checked_sub(HEADERS_END)?, ORDER).filter(Sector::is_coherent)
        };
        let stated = size(recording.first_sector_offset);
        if (HEADERS_END..=end).contains(&stated) && (sector_at(stated).is_some() || sector_at(USUAL_START).is_none()) {
            found.start = stated;
        }
        if let Some(stated) = found.stated_sector_size(recording)
            && sector_at(found.start + found.sector_size).is_none()
            && (found.start + stated == end || sector_at(found.start + stated).is_some())
        {
            found.sector_size = stated;
        }
        if let Some(first) = sector_at(found.start) {
            found.first_index = first.index;
            found.first_channel = found.slots.first().is_some_and(|slot| size(first.channel) == slot + 1).into();
        }
        found
    }

    /// The document's sector cannot hold 2500 wide points, so the offsets have the last word.
    fn stated_sector_size(&self, recording: &Recording) -> Option<usize> {
        let (from, to, sectors) = match self.promised_sectors(recording).checked_sub(1)? {
            0 => (recording.last_sector_offset, recording.data_end_offset, 1),
            before_last => (recording.first_sector_offset, recording.last_sector_offset, before_last),
        };
        let span = size(to.checked_sub(from)?);
        Some(span / sectors).filter(|size| span.is_multiple_of(sectors) && (2560..=8192).contains(size))
    }

    pub(crate) fn promised_sectors(&self, recording: &Recording) -> usize {
        size(recording.sectors_per_channel).saturating_mul(self.slots.len())
    }

    /// The points in a full sector.
    pub(crate) fn capacity(&self) -> usize {
        ((self.sector_size - Sector::SIZE) / self.width).min(USUAL_CAPACITY)
    }

    pub(crate) fn round_size(&self) -> usize {
        self.sector_size * self.slots.len()
    }

    /// The points that `round` holds, of a channel that has `points`.
    pub(crate) fn points_in(&self, round: usize, points: usize) -> usize {
        points.saturating_sub(round.saturating_mul(self.capacity())).min(self.capacity())
    }

    /// The index and the channel that the sector at `position` should state.
    pub(crate) fn identity(&self, position: usize) -> (u64, u32) {
        let round = position / self.slots.len();
        let rank = position % self.slots.len();
        (self.first_index.saturating_add(round as u64), (self.slots[rank] + self.first_channel) as u32)
    }

    /// The header of the sector at `position`, in a log of `points` in each channel.
    pub(crate) fn header(&self, position: usize, points: usize) -> Result<Vec<u8>> {
        let (index, channel) = self.identity(position);
        let round = position / self.slots.len();
        let mut sector = Sector { channel, ..Sector::default() };
        sector.place(index, self.points_in(round, points), self.capacity());
        encode(&sector, ORDER)
    }

    /// The samples of one channel, from bytes that start with the first sector.
    pub(crate) fn samples(&self, sectors: &Payload, rank: usize) -> Strided {
        let first = sectors.slice(rank * self.sector_size + Sector::SIZE..);
        Strided::new(first, self.capacity() * self.width, self.round_size())
    }

    /// The points that every channel has room for in these bytes.
    pub(crate) fn points_present(&self, sectors: &Payload) -> usize {
        self.samples(sectors, self.slots.len() - 1).len() / self.width
    }

    /// The four offsets of the header, by name, for so many sectors.
    pub(crate) fn offsets(&self, sectors: usize) -> [(&'static str, u64); 4] {
        let at =
            |sector: usize| (self.start as u64).saturating_add((sector as u64).saturating_mul(self.sector_size as u64));
        [
            ("recording.first_sector_offset", at(0)),
            ("recording.last_sector_offset", at(sectors.saturating_sub(1))),
            ("recording.data_start_offset", at(0)),
            ("recording.data_end_offset", at(sectors)),
        ]
    }

    /// Sets the counts, the offsets and the duration for `points` in each channel.
    pub(crate) fn describe(&self, recording: &mut Recording, points: usize) -> Result<()> {
        recording.sectors_per_channel = narrow("recording.sectors_per_channel", points.div_ceil(self.capacity()))?;
        recording.channel_count = self.slots.len() as u32;
        recording.points = points as u64;
        recording.duration = recording.true_duration();
        let offsets = self.offsets(self.promised_sectors(recording));
        recording.offsets_mut().into_iter().zip(offsets).for_each(|(field, (_, offset))| *field = offset);
        Ok(())
    }
}

impl Recording {
    /// In the order of [`Geometry::offsets`].
    pub(crate) fn offsets_mut(&mut self) -> [&mut u64; 4] {
        [
            &mut self.first_sector_offset,
            &mut self.last_sector_offset,
            &mut self.data_start_offset,
            &mut self.data_end_offset,
        ]
    }
}

impl File {
    /// The arrangement, and every byte from the first sector on. Nothing is copied or walked.
    pub(crate) fn geometry(&self) -> (Geometry, Payload) {
        // Sectors have only whole-width fields, which always encode.
        let sectors = tree::assemble(&self.sectors, ORDER).unwrap_or_default();
        let body = Payload::concat([&self.reserved, &sectors, &self.trailing]);
        (Geometry::find(self, &body), body.slice(self.reserved.len()..))
    }
}
