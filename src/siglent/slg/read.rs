//! From bytes to a [`File`].

use super::records::geometry::{Geometry, HEADERS_END};
use super::{FILE_TYPE, File, ORDER, Product, Recording};
use crate::error::Result;
use crate::wire::tree::Typed;
use crate::wire::{List, Payload, Record};

pub(super) const RECORDING: usize = 0x80;

pub(super) fn decode(bytes: &Payload) -> Result<File> {
    let mut file = File {
        product: Product::read_of_type(bytes, FILE_TYPE)?,
        after_product: Record::read(bytes, Product::SIZE, ORDER, "after_product")?,
        recording: Record::read(bytes, RECORDING, ORDER, "recording")?,
        channels: Record::read(bytes, RECORDING + Recording::SIZE, ORDER, "channels")?,
        ..File::default()
    };
    let geometry = Geometry::find(&file, &bytes.slice(HEADERS_END..));
    let rest = bytes.slice(geometry.start..);
    let sector_size = geometry.sector_size;
    let whole = geometry.promised_sectors(&file.recording).min(rest.len() / sector_size) * sector_size;
    file.reserved = bytes.slice(HEADERS_END..geometry.start);
    file.sectors = List::strided(rest.slice(..whole), ORDER, sector_size);
    file.trailing = rest.slice(whole..);
    Ok(file)
}
