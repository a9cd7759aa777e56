//! From bytes to a [`File`].
//!
//! Parsing follows the event chain and touches no block, so that a header edit costs the same at
//! any size. Where a link or a size fails, the next header is found by its identifier.

pub(super) mod lanes;

use std::iter;

use super::records::{DATA, END, EVENT_1, EVENT_2, FILE_TYPE, SAMPLE_SIZE, VOICE};
use super::{Block, Channel, Event, EventHeader, File, Header, ORDER};
use crate::error::{Error, Result};
use crate::model::size;
use crate::wire::tree::{self, Node, Typed};
use crate::wire::{ByteOrder, Item, List, Payload, Record};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Links {
    Trusted,
    /// Every event is found by walking the blocks before it.
    Ignored,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    Event,
    Block,
}

const IDENTIFIER: usize = size_of::<[i32; 4]>();

pub(super) fn has_magic(bytes: &Payload) -> bool {
    // A small version number keeps the two significant bytes of the type from matching by chance.
    matches!(<[i32; 2]>::read_if_present(bytes, 0, ORDER), Some([FILE_TYPE, 0..=255]))
}

fn classify(identifier: &[u8]) -> Option<Marker> {
    let words: &[[u8; 4]; 4] = identifier.as_chunks().0.try_into().ok()?;
    match words.map(i32::from_le_bytes) {
        EVENT_1 | EVENT_2 => Some(Marker::Event),
        DATA | VOICE => Some(Marker::Block),
        _ => None,
    }
}

/// The kind of the whole header at `offset`. Both kinds have the same size.
pub(super) fn marker(bytes: &Payload, offset: usize) -> Option<Marker> {
    (offset.checked_add(Block::SIZE)? <= bytes.len()).then(|| classify(&bytes.peek(offset, IDENTIFIER)))?
}

/// The first whole header that starts at or after `from`.
pub(super) fn search(bytes: &Payload, from: usize) -> Option<(usize, Marker)> {
    const STEP: usize = 4096;

    let found = (from..bytes.len()).step_by(STEP).find_map(|start| {
        let window = bytes.peek(start, STEP + IDENTIFIER - 1);
        let is_header = |identifier: &[u8]| identifier[0] == DATA[0] as u8 && classify(identifier).is_some();
        window.windows(IDENTIFIER).position(is_header).map(|index| start + index)
    })?;
    Some((found, marker(bytes, found)?))
}

/// The header after the block at `offset`.
fn after_block(bytes: &Payload, offset: usize) -> Option<(usize, Marker)> {
    let samples = offset + Block::SIZE;
    let end = samples.saturating_add(size(Block::read_if_present(bytes, offset, ORDER)?.size));
    match marker(bytes, end) {
        Some(kind) => Some((end, kind)),
        None if end == bytes.len() => None,
        // Searching the samples too keeps a size that is too large from swallowing other blocks.
        None => search(bytes, samples),
    }
}

/// Where each block starts, in bytes that begin with one. A stray event header ends the walk.
pub(super) fn block_starts(bytes: &Payload) -> impl Iterator<Item = usize> {
    let next =
        |&offset: &usize| after_block(bytes, offset).filter(|&(_, kind)| kind == Marker::Block).map(|(next, _)| next);
    iter::successors((!bytes.is_empty()).then_some(0), next)
}

fn block_ends(bytes: &Payload) -> Vec<usize> {
    block_starts(bytes).skip(1).chain((!bytes.is_empty()).then_some(bytes.len())).collect()
}

/// The blocks in bytes that begin with one.
pub(super) fn blocks(bytes: Payload) -> List<Block> {
    List::walked(bytes, ORDER, block_ends)
}

/// The block of samples that starts `gap`, if only its identifier keeps it from being read.
pub(super) fn unmarked_block(gap: &Payload) -> Option<Block> {
    let block = (gap.len() > Block::SIZE && marker(gap, 0).is_none()).then(|| Block::decode(gap.clone(), ORDER))?;
    let len = block.samples.len();
    let is_whole = len > 0 && len == size(block.size) && len.is_multiple_of(SAMPLE_SIZE);
    (is_whole && block.address.exists()).then_some(Block { identifier: DATA, ..block })
}

impl Item for Block {
    fn decode(bytes: Payload, order: ByteOrder) -> Self {
        let header = Self::read_if_present(&bytes, 0, order).unwrap_or_default();
        let samples = bytes.take(Self::SIZE, size(header.size));
        Self { gap: bytes.slice(Self::SIZE + samples.len()..), samples, ..header }
    }
}

/// The first event header from `offset` on, stepping over blocks.
fn walk_to_event(bytes: &Payload, offset: usize) -> Option<usize> {
    let mut headers = iter::successors(search(bytes, offset), |&(offset, kind)| {
        (kind == Marker::Block).then(|| after_block(bytes, offset))?
    });
    headers.find(|&(_, kind)| kind == Marker::Event).map(|(offset, _)| offset)
}

pub(super) fn decode(bytes: &Payload, links: Links) -> Result<File> {
    let header = Header::read(bytes, 0, ORDER, "header")?;
    if header.file_type != FILE_TYPE {
        return Err(Error::invalid("header.file_type", 0, FILE_TYPE, header.file_type));
    }
    let start = size(header.channel_offset);
    if start < Header::SIZE {
        let offset = tree::locate(&header, "channel_offset")?.offset;
        return Err(Error::invalid(
            "header.channel_offset",
            offset,
            format!("at least {}", Header::SIZE),
            header.channel_offset,
        ));
    }
    if start > bytes.len() {
        return Err(Error::truncated("channels", start, Channel::SIZE, bytes.len()));
    }
    let stated = Some(size(header.event_offset))
        .filter(|&offset| offset >= Header::SIZE && marker(bytes, offset) == Some(Marker::Event));
    let early = stated.filter(|&offset| offset + EventHeader::SIZE <= start);
    let trusted = stated.filter(|&offset| links == Links::Trusted && offset >= start);
    let first = early.or(trusted).or_else(|| walk_to_event(bytes, start));
    let (events, room) = match early {
        Some(_) => (bytes.slice(..start), bytes.slice(start..)),
        None => (bytes.clone(), bytes.slice(start..first.unwrap_or(usize::MAX))),
    };
    let count = size(header.channel_count).min(room.len() / Channel::SIZE);
    let channels: Vec<Channel> =
        (0..count).filter_map(|index| Channel::read_if_present(&room, index * Channel::SIZE, ORDER)).collect();
    let header_gap = bytes.slice(Header::SIZE..early.unwrap_or(start));
    let channels_gap = room.slice(channels.size()..);
    let mut file = File { header, header_gap, channels, channels_gap, ..File::default() };
    read_events(&mut file, &events, first, links);
    Ok(file)
}

fn read_events(file: &mut File, bytes: &Payload, mut next: Option<usize>, links: Links) {
    while let Some((offset, header)) =
        next.and_then(|offset| Some((offset, EventHeader::read_if_present(bytes, offset, ORDER)?)))
    {
        let start = offset + EventHeader::SIZE;
        if header.number == END {
            file.terminator = Some(header);
            file.trailing = bytes.slice(start..);
            return;
        }
        // Only a forward link is followed, so the chain cannot loop.
        let is_sound =
            |&link: &usize| links == Links::Trusted && link >= start && marker(bytes, link) == Some(Marker::Event);
        next = Some(size(header.next_offset)).filter(is_sound).or_else(|| walk_to_event(bytes, start));
        let body = bytes.slice(start..next.unwrap_or(usize::MAX));
        let first = search(&body, 0).filter(|&(_, kind)| kind == Marker::Block).map_or(body.len(), |(first, _)| first);
        file.events.push(Event { header, gap: body.slice(..first), blocks: blocks(body.slice(first..)) });
    }
}
