//! A sample log of chosen channels, under the headers that they have.

use std::borrow::Cow;

use crate::error::Result;
use crate::model::{Homes, Part, size};
use crate::note::{Note, NoteCode};
use crate::siglent::import::{homes, numbered};
use crate::siglent::records::Switch;
use crate::siglent::slg::records::geometry::{Geometry, HEADERS_END};
use crate::siglent::slg::{File, SLOTS, Sector};
use crate::siglent::{ORDER, common_len};
use crate::trace::{ImportOptions, Trace};
use crate::wire::tree::Typed;
use crate::wire::{Joiner, List, Payload, Spool, encode};

/// One channel of the new log.
struct Column<'a> {
    slot: usize,
    codes: Payload,
    file: &'a File,
    /// The position of the sector of `file` that its first point is in, and the sectors in a round there.
    first_sector: usize,
    stride: usize,
}

pub(crate) fn reshape(
    parts: &[Part<'_, File>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let lead = &parts[0];
    let base = parts[0].file;
    let (mut geometry, _) = parts[0].file.geometry();
    let own: Vec<&Trace> = parts.iter().map(|part| &part.own).collect();
    let numbers = numbered(&own, &["C"], 1..=SLOTS, "channels")?;
    let is_untouched = |part: &Part<'_, File>| std::ptr::eq(part.file, base) && part.is_whole();
    if parts.iter().all(is_untouched) && parts.len() == geometry.slots.len() {
        return Ok((base.clone(), homes("C", &numbers)));
    }
    let points = common_len(parts.iter().map(|part| &part.new))?;
    let mut file = base.clone();
    let mut columns = Vec::new();
    geometry.slots.iter().for_each(|&slot| file.channels[slot].enabled = Switch::OFF);
    for (part, number) in parts.iter().zip(&numbers) {
        let shape = |part: &Part<'_, File>| {
            (
                part.file.recording.bits,
                part.file.recording.sample_rate.to_bits(),
                part.own.x(part.first_point).to_bits(),
            )
        };
        if shape(part) != shape(lead) {
            return Err(part
                .own
                .unsuited(&format!("has other bits or times than {}, and they would share them", lead.own.id)));
        }
        let from = numbered(&[&part.own], &["C"], 1..=SLOTS, "channels")?[0] - 1;
        let (source, _) = part.file.geometry();
        let rank = source.slots.partition_point(|&slot| slot < from);
        let stride = source.slots.len();
        let first_sector = part.first_point / source.capacity() * stride + rank;
        file.channels[number - 1] = part.file.channels[from].clone();
        columns.push(Column {
            slot: number - 1,
            codes: part.bytes(options, notes)?,
            file: part.file,
            first_sector,
            stride,
        });
    }
    columns.sort_by_key(|column| column.slot);
    geometry.slots = columns.iter().map(|column| column.slot).collect();
    move_start(&mut file, &mut geometry, lead, notes);
    geometry.describe(&mut file.recording, points)?;
    if points == size(base.recording.points) {
        file.recording.duration = base.recording.duration;
    }
    if !std::mem::take(&mut file.trailing).is_empty() {
        let message = format!("the {} bytes after the last whole sector are left out", base.trailing.len());
        notes.push(Note::new(NoteCode::RecordLeftOut, message));
    }
    file.reserved =
        Payload::concat([&base.reserved, &Payload::zeros(geometry.start - HEADERS_END - base.reserved.len())]);
    file.sectors = List::strided(sectors(&geometry, &columns, points, &options.spool)?, ORDER, geometry.sector_size);
    Ok((file, homes("C", &numbers)))
}

/// A log can start with any sector, but not within one. There the start time moves instead of x.
fn move_start(file: &mut File, geometry: &mut Geometry, lead: &Part<'_, File>, notes: &mut Vec<Note>) {
    let capacity = geometry.capacity();
    if lead.first_point.is_multiple_of(capacity) {
        geometry.first_index = geometry.first_index.saturating_add((lead.first_point / capacity) as u64);
        return;
    }
    let start_time = &mut file.recording.start_time;
    let milliseconds = (lead.new.x(0) * 1000.0).round() as u64;
    *start_time = start_time.after(milliseconds).unwrap_or_else(|| start_time.clone());
    geometry.first_index = 0;
    let message = format!(
        "a sample log keeps x only if it is cropped at a multiple of {capacity} points, so its start time is moved instead"
    );
    notes.push(Note::new(NoteCode::Converted, message));
}

fn sectors(geometry: &Geometry, columns: &[Column<'_>], points: usize, spool: &Spool) -> Result<Payload> {
    let mut out = Joiner::spooled(spool);
    let room = vec![0; geometry.sector_size - Sector::SIZE];
    for round in 0..points.div_ceil(geometry.capacity()) {
        for (rank, column) in columns.iter().enumerate() {
            let old = column.file.sectors.get(column.first_sector + round * column.stride);
            let mut sector = old.map_or_else(Sector::default, Cow::into_owned);
            let count = geometry.points_in(round, points);
            let index;
            (index, sector.channel) = geometry.identity(round * columns.len() + rank);
            sector.place(index, count, geometry.capacity());
            let codes = column.codes.peek(round * geometry.capacity() * geometry.width, count * geometry.width);
            [&encode(&sector, ORDER)?, &codes[..], &room[codes.len()..]]
                .into_iter()
                .try_for_each(|bytes| out.copy(bytes))?;
        }
    }
    Ok(out.finish()?)
}
