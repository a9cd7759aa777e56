//! From bytes to a [`File`].

use super::{AxisRange, Channel, File, Header, LINE_SIZE, Measurement, ORDER};
use crate::error::{Error, Result};
use crate::model::size;
use crate::wire::tree::Typed;
use crate::wire::{Payload, Record};

const AXIS: usize = Header::SIZE + Measurement::SIZE;
const CHANNELS: usize = AXIS + AxisRange::SIZE;
const DATA: usize = CHANNELS + 2 * Channel::SIZE;

fn has_magic(bytes: &Payload) -> bool {
    <[i16; 2]>::read_if_present(bytes, 0, ORDER) == Some([Header::STANDARD.revision, Header::STANDARD.size])
}

pub(super) fn recognise(bytes: &Payload) -> Result<bool> {
    if !has_magic(bytes) {
        return Ok(false);
    }
    // A project's other tables start the same way, so the type or the size must fit too.
    match Measurement::read_if_present(bytes, Header::SIZE, ORDER) {
        Some(Measurement { data_type, line_count, .. })
            if data_type.name().is_none() && bytes.len() != DATA + size(line_count) * LINE_SIZE =>
        {
            Err(Error::unknown_format(format!(
                "this is a STAR table but not a measurement: data type {data_type} is unknown, and the size does not fit {line_count} lines"
            )))
        }
        _ => Ok(true),
    }
}

pub(super) fn decode(bytes: &Payload) -> Result<File> {
    let header = Header::read(bytes, 0, ORDER, "header")?;
    if !has_magic(bytes) {
        let found = format!("revision {} and size {}", header.revision, header.size);
        return Err(Error::invalid("header", 0, "revision 2832 and size 16", found));
    }
    let measurement = Measurement::read(bytes, Header::SIZE, ORDER, "measurement")?;
    let axis = AxisRange::read(bytes, AXIS, ORDER, "axis")?;
    let channels = Record::read(bytes, CHANNELS, ORDER, "channels")?;
    let data = bytes.take(DATA, size(measurement.line_count) * LINE_SIZE);
    Ok(File { header, measurement, axis, channels, trailing: bytes.slice(DATA + data.len()..), data })
}
