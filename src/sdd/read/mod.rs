//! From bytes to a [`File`].

mod find_scan;

use super::File;
use super::records::{Bootstrap, Geometry, Index, NewBootstrap, OldBootstrap, Outline};
use crate::error::{Error, Result};
use crate::model::size;
use crate::wire::tree::Typed;
use crate::wire::{ByteOrder, List, Payload, Record};

const ORDERS: [ByteOrder; 2] = [ByteOrder::Big, ByteOrder::Little];

/// The bootstrap in one order, by the version word alone.
fn read_bootstrap(bytes: &Payload, order: ByteOrder) -> Option<Bootstrap> {
    let new = NewBootstrap::read_if_present(bytes, 0, order)?;
    match new.version {
        1 => Some(Bootstrap::New(NewBootstrap {
            padding: bytes.slice(NewBootstrap::SIZE..size(new.record_size)),
            ..new
        })),
        0 => OldBootstrap::read_if_present(bytes, 0, order).map(|old| {
            Bootstrap::Old(OldBootstrap { padding: bytes.slice(OldBootstrap::SIZE..size(old.record_size)), ..old })
        }),
        _ => None,
    }
}

/// Finds the layout and the byte order from the start of a file of `file_len` bytes.
pub(super) fn bootstrap(bytes: &Payload, file_len: usize) -> Result<(Bootstrap, ByteOrder)> {
    let candidates = ORDERS.into_iter().filter_map(|order| Some((read_bootstrap(bytes, order)?, order)));
    let sound = candidates.filter(|(bootstrap, order)| {
        bootstrap.widened().index_records > 0 && Geometry::of(bootstrap, *order).has_sound_sizes()
    });
    // An old file whose entries fill a record each can make sense in both orders.
    let best = sound.min_by_key(|(bootstrap, order)| Geometry::of(bootstrap, *order).file_len().abs_diff(file_len));
    best.ok_or_else(|| {
        near_miss(bytes, file_len).unwrap_or_else(|| match bytes.len() {
            len if len < NewBootstrap::SIZE => Error::truncated("bootstrap", 0, NewBootstrap::SIZE, len),
            _ if bytes.take(0, NewBootstrap::SIZE).is_zero() => {
                Error::invalid("bootstrap", 0, "the sizes of the records and the index", "nothing but zeros")
            }
            _ => Error::invalid("bootstrap", 0, "an old or a new bootstrap", "neither, in either byte order"),
        })
    })
}

/// Why a file that is padded like a bootstrap is not one, where that can be told.
fn near_miss(bytes: &Payload, file_len: usize) -> Option<Error> {
    const BLOCK: usize = 512;

    if bytes.len() < BLOCK || !bytes.slice(NewBootstrap::SIZE..BLOCK).is_zero() {
        return None;
    }
    ORDERS.into_iter().find_map(|order| match read_bootstrap(bytes, order)? {
        Bootstrap::New(NewBootstrap { index_records, record_size, entry_size, .. }) => Some(Error::invalid(
            "bootstrap",
            0,
            "an SDD index whose entries have at least 64 bytes and divide a record",
            format!("{index_records} records of {record_size} bytes with entries of {entry_size}"),
        )),
        // The sixth word of a PDFL file is the block after its last.
        Bootstrap::Old(old) => (size(old.counter) == file_len / BLOCK + 1 && old.index_records > 0).then(|| {
            Error::unknown_version("this looks like a PDFL file, the format that came before SDD, which cannot be read")
        }),
    })
}

pub(super) fn recognise(bytes: &Payload) -> Result<bool> {
    if bootstrap(bytes, bytes.len()).is_ok() {
        return Ok(true);
    }
    near_miss(bytes, bytes.len()).map_or(Ok(false), Err)
}

pub(super) fn decode(bytes: &Payload) -> Result<File> {
    let (bootstrap, byte_order) = bootstrap(bytes, bytes.len())?;
    let geometry = Geometry::of(&bootstrap, byte_order);
    let entries = bytes.slice(geometry.record_size..geometry.data_start());
    let whole = entries.len() - entries.len() % geometry.entry_size;
    let index = Index::decode(entries.slice(..whole), geometry.layout, byte_order, geometry.entry_size);
    let rest = bytes.slice(geometry.record_size + whole..);
    let ends = if bytes.len() > geometry.data_start() { delimit(&rest, &index, &geometry) } else { Vec::new() };
    let end = ends.last().copied().unwrap_or(0);
    let scans = List::delimited(rest.slice(..end), byte_order, ends);
    let trailing = rest.slice(end..);
    Ok(File { byte_order, bootstrap, index, scans, trailing })
}

/// Where each scan and hole of `data` ends, from the first words of each scan.
///
/// The walk stops after the records that the bootstrap counts, or after the last indexed scan.
pub(super) fn delimit(data: &Payload, index: &Index, geometry: &Geometry) -> Vec<usize> {
    let Geometry { record_size, order, .. } = *geometry;
    let is_scan = |offset: &usize| *offset < data.len() && Outline::read(data, *offset, order).is_some();
    let next_scan = |from: usize, until: usize| (from..until).step_by(record_size).find(is_scan).unwrap_or(until);
    let mut indexed: Vec<usize> = index.entries().filter_map(|(_, entry)| geometry.offset_of(&entry)).collect();
    indexed.sort_unstable();
    let last_indexed = indexed.iter().copied().rfind(is_scan).map_or(0, |offset| offset + 1);
    let limit = geometry.data_len().max(last_indexed).min(data.len());

    let mut ends = Vec::new();
    let mut at = 0;
    while at < limit {
        at = match Outline::read(data, at, order) {
            None => next_scan(at + record_size, limit),
            // A wrong length must not swallow the scans that follow.
            Some(outline) if at + outline.len() > data.len() => next_scan(at + record_size, data.len()),
            Some(outline) => {
                let end = (at + outline.len().next_multiple_of(record_size)).min(data.len());
                let later = indexed[indexed.partition_point(|&offset| offset <= at)..].iter().copied();
                later.take_while(|&offset| offset < end).find(is_scan).unwrap_or(end)
            }
        };
        ends.push(at);
    }
    ends
}
