//! Repairing a log that is cut off, miscounted, or was still being written.

use super::records::geometry::{Geometry, HEADERS_END};
use super::{File, ORDER, Recording, Sector};
use crate::error::{Error, Result};
use crate::model::{correct, discard, size};
use crate::wire::{List, Payload, Record};

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    let (geometry, bytes) = file.geometry();
    if geometry.slots.is_empty() {
        return Err(Error::unrepairable("no channel is on"));
    }
    let points = points_held(&geometry, &bytes, &file.recording);
    let rounds = points.div_ceil(geometry.capacity());
    let channels = geometry.slots.len();
    let end = rounds * geometry.round_size();
    discard(&mut steps, "after the last round of sectors", &mut bytes.slice(end..));
    let reserved = filled(&file.reserved, geometry.start - HEADERS_END, "the reserved area", &mut steps);
    let sectors = filled(&bytes.slice(..end), end, "the last sector", &mut steps);
    file.reserved = reserved;
    file.trailing = Payload::default();
    file.sectors = List::strided(sectors, ORDER, geometry.sector_size);
    for position in rounds.saturating_sub(1) * channels..rounds * channels {
        let Some(sector) = file.sectors.get_mut(position) else { break };
        let before = sector.clone();
        let count = geometry.points_in(rounds - 1, points);
        sector.place(sector.index, count, geometry.capacity());
        if count < geometry.capacity() {
            let used = sector.data.take(0, count * geometry.width);
            sector.data = Payload::concat([&used, &Payload::zeros(sector.data.len() - used.len())]);
        }
        if *sector != before {
            steps.push(format!("closed sectors[{position}] after {count} points"));
        }
    }
    recount(file, &geometry, points, &mut steps)?;
    Ok(steps)
}

/// The points that every channel has. The sectors' own counts decide from the last round that the
/// header promises, since a writer stores them first.
pub(super) fn points_held(geometry: &Geometry, bytes: &Payload, recording: &Recording) -> usize {
    let present = geometry.points_present(bytes);
    let capacity = geometry.capacity();
    let channels = geometry.slots.len();
    let count_at = |position: usize| {
        let sector = Sector::read_if_present(bytes, position * geometry.sector_size, ORDER)?;
        let belongs = sector.is_coherent() && (sector.index, sector.channel) == geometry.identity(position);
        belongs.then(|| size(sector.points).min(capacity))
    };
    let mut points =
        size(recording.points).min(size(recording.sectors_per_channel).saturating_mul(capacity)).min(present);
    for round in points.saturating_sub(1) / capacity.. {
        let Some(count) = (round * channels..(round + 1) * channels).map(count_at).min().flatten() else { break };
        points = round * capacity + count;
        if count < capacity {
            break;
        }
    }
    points.min(present)
}

/// `bytes`, with zeros up to `len`.
fn filled(bytes: &Payload, len: usize, what: &str, steps: &mut Vec<String>) -> Payload {
    let missing = len.saturating_sub(bytes.len());
    if missing > 0 {
        steps.push(format!("filled up {what} with {missing} zeros"));
    }
    Payload::concat([bytes, &Payload::zeros(missing)])
}

fn recount(file: &mut File, geometry: &Geometry, points: usize, steps: &mut Vec<String>) -> Result<()> {
    let mut right = file.recording.clone();
    let recording = &mut file.recording;
    geometry.describe(&mut right, points)?;
    correct(steps, "recording.channel_count", &mut recording.channel_count, right.channel_count);
    correct(steps, "recording.sectors_per_channel", &mut recording.sectors_per_channel, right.sectors_per_channel);
    if recording.points != right.points || recording.has_stale_duration() {
        correct(steps, "recording.points", &mut recording.points, right.points);
        correct(steps, "recording.duration", &mut recording.duration, right.duration);
    }
    for (field, (path, offset)) in recording.offsets_mut().into_iter().zip(geometry.offsets(file.sectors.len())) {
        correct(steps, path, field, offset);
    }
    Ok(())
}
