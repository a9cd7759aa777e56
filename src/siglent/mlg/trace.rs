//! One column of a log as a trace.

use super::{File, ORDER, VALUE_SIZE};
use crate::model::size;
use crate::trace::{Axis, Domain, Samples, Strided, Trace};
use crate::wire::{Codec, SampleType};

pub(super) fn of(file: &File, column: usize, slot: usize) -> Trace {
    let header = &file.header;
    let values = Strided::new(file.data.slice(column * VALUE_SIZE..), VALUE_SIZE, header.row_size());
    let axis = Axis::linear(Domain::Time, 0.0, f64::from(header.interval_ms) / 1000.0);
    let samples = Samples::new(values, Codec::new(SampleType::F32, ORDER));
    let mut trace = Trace::stored(&format!("T{}", slot + 1), axis, samples, size(header.points), 1);
    let words = format!("{} {} {}", header.measurements[slot], header.sources[slot], header.second_sources[slot]);
    trace.label = words.trim().to_owned();
    trace.unit = header.units[slot].to_string();
    trace.date = header.start_time.timestamp();
    trace
}
