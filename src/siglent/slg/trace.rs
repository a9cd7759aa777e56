//! Each channel as a trace.

use super::{BITS, Channel, File, ORDER, Unit};
use crate::model::size;
use crate::siglent::signal;
use crate::trace::{Axis, Domain, Samples, Trace};
use crate::wire::tree::Value;
use crate::wire::{Calibration, Codec};

pub(super) fn codec(channel: &Channel, bits: u32) -> Codec {
    let line = Calibration { centre: channel.zero_code.into(), gain: channel.value_per_code, offset: -channel.offset };
    signal::codec(bits.clamp(*BITS.start(), *BITS.end()), ORDER, line)
}

pub(super) fn all(file: &File) -> impl Iterator<Item = Trace> {
    let recording = &file.recording;
    let (geometry, bytes) = file.geometry();
    let sectors = bytes.take(0, geometry.promised_sectors(recording).saturating_mul(geometry.sector_size));
    let start = geometry.first_index as f64 * geometry.capacity() as f64 / recording.sample_rate;
    geometry.slots.clone().into_iter().enumerate().map(move |(rank, slot)| {
        let channel = &file.channels[slot];
        let axis = Axis::linear(Domain::Time, start, 1.0 / recording.sample_rate);
        let samples = Samples::new(geometry.samples(&sectors, rank), codec(channel, recording.bits));
        let mut trace = Trace::stored(&format!("C{}", slot + 1), axis, samples, size(recording.points), 1);
        trace.unit = match (channel.unit_label.to_string(), channel.unit) {
            (label, Unit::V) if label.is_empty() => "V".to_owned(),
            (label, Unit::A) if label.is_empty() => "A".to_owned(),
            (label, _) => label,
        };
        trace.date = recording.start_time.timestamp();
        let facts = [("scale", channel.scale), ("offset", channel.offset)];
        trace.metadata = facts.map(|(name, value)| (name.to_owned(), Value::F64(value))).into();
        trace
    })
}
