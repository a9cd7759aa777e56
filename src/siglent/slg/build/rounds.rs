//! Laying points out in sectors as they come.

use std::ops::Range;

use crate::error::Result;
use crate::siglent::slg::Sector;
use crate::siglent::slg::records::geometry::Geometry;
use crate::wire::Payload;
use crate::wire::tree::Typed;

/// The newest rounds of a log, as the bytes that the file will have.
#[derive(Debug)]
pub(super) struct Rounds {
    pub(super) geometry: Geometry,
    /// The points of each channel, since the start of the log.
    pub(super) points: usize,
    /// The round that `bytes` start with.
    first: usize,
    bytes: Vec<u8>,
}

impl Rounds {
    /// Takes up after `points`. `sectors` ends with the last round.
    pub(super) fn resume(geometry: Geometry, points: usize, sectors: &Payload) -> Self {
        let first = points / geometry.capacity();
        Self { bytes: sectors.slice(first * geometry.round_size()..).to_bytes().into(), geometry, points, first }
    }

    /// Where the bytes belong in the file.
    pub(super) fn offset(&self) -> u64 {
        self.geometry.start as u64 + self.first as u64 * self.geometry.round_size() as u64
    }

    /// Adds `count` points to every channel, or none if `fill` fails. That is given a channel's
    /// rank, a range of the new points, and their place.
    pub(super) fn append(
        &mut self,
        count: usize,
        fill: impl FnMut(usize, Range<usize>, &mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let old_len = self.bytes.len();
        let rounds = (self.points + count).div_ceil(self.geometry.capacity());
        self.bytes.resize((rounds - self.first) * self.geometry.round_size(), 0);
        if let Err(error) = self.each_run(count, fill) {
            self.each_run(count, |_, _, place| {
                place.fill(0);
                Ok(())
            })?;
            self.bytes.truncate(old_len);
            return Err(error);
        }
        self.points += count;
        Ok(())
    }

    fn each_run(
        &mut self,
        count: usize,
        mut visit: impl FnMut(usize, Range<usize>, &mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let geometry = &self.geometry;
        let mut done = 0;
        let capacity = geometry.capacity();
        let width = geometry.width;
        while done < count {
            let round = (self.points + done) / capacity - self.first;
            let within = (self.points + done) % capacity;
            let len = (capacity - within).min(count - done);
            for rank in 0..geometry.slots.len() {
                let at = round * geometry.round_size() + rank * geometry.sector_size + Sector::SIZE + within * width;
                visit(rank, done..done + len, &mut self.bytes[at..at + len * width])?;
            }
            done += len;
        }
        Ok(())
    }

    /// The rounds that hold the first `points`, under sector headers that count only those.
    pub(super) fn counted_to(&mut self, points: usize) -> Result<&[u8]> {
        let geometry = &self.geometry;
        let len = (points.div_ceil(geometry.capacity()) - self.first) * geometry.round_size();
        let channels = geometry.slots.len();
        for (position, bytes) in (self.first * channels..).zip(self.bytes[..len].chunks_mut(geometry.sector_size)) {
            bytes[..Sector::SIZE].copy_from_slice(&geometry.header(position, points)?);
        }
        Ok(&self.bytes[..len])
    }

    /// Forgets the rounds that are full.
    pub(super) fn release(&mut self) {
        let full = self.points / self.geometry.capacity();
        self.bytes.drain(..(full - self.first) * self.geometry.round_size());
        self.first = full;
    }
}
