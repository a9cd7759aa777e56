//! The streaming writer, driven with traces.

use super::Writer;
use super::import::{self, LONGEST_BUFFER};
use crate::error::{Error, Result};
use crate::model::{Recording, Tape};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace};
use crate::wire::{Codec, Real, SampleType};
use crate::xmx::records::SAMPLE_SIZE;

/// One event without a trigger, in which each push is a buffer of each channel.
struct Recorder {
    writer: Writer<Tape>,
    /// Each channel's codec and latest push. All are encoded before any is stored.
    channels: Vec<(Codec, Vec<u8>)>,
}

pub(in crate::xmx) fn start(
    sink: Tape,
    traces: &[Trace],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<Box<dyn Recording>> {
    let mut builder = import::builder(traces, options);
    for (trace, (_, address)) in traces.iter().zip(import::places(traces)?) {
        builder = builder.channel(import::channel(&trace.single_real("XMX")?, address)?);
    }
    let channels = traces.iter().map(|trace| (import::codec(trace, options, notes), Vec::new())).collect();
    let mut writer = Writer::new(sink, builder)?;
    writer.open_event(0)?;
    Ok(Box::new(Recorder { writer, channels }))
}

impl Recorder {
    fn push<T: Real>(&mut self, channels: &[&[T]]) -> Result<()> {
        for (index, ((codec, bytes), values)) in self.channels.iter_mut().zip(channels).enumerate() {
            bytes.resize(values.len() * SAMPLE_SIZE, 0);
            codec.encode(values, bytes).map_err(|error| Error::refused(format!("channel {index}"), error))?;
        }
        for (index, (_, bytes)) in self.channels.iter().enumerate() {
            bytes.chunks(LONGEST_BUFFER * SAMPLE_SIZE).try_for_each(|buffer| self.writer.add_stored(index, buffer))?;
        }
        // Only now, so that a killed recording does not count a buffer that some channels lack.
        self.writer.send_if_due()
    }
}

impl Recording for Recorder {
    fn push_single(&mut self, channels: &[&[f32]]) -> Result<()> {
        if self.channels.iter().any(|(codec, _)| codec.sample_type != SampleType::F32) {
            return self.push(channels);
        }
        // Nothing can be refused, so there is no need to hold the bytes back.
        for (index, values) in channels.iter().enumerate() {
            values.chunks(LONGEST_BUFFER).try_for_each(|buffer| self.writer.add_values(index, buffer))?;
        }
        self.writer.send_if_due()
    }

    fn push_double(&mut self, channels: &[&[f64]]) -> Result<()> {
        self.push(channels)
    }

    fn flush(&mut self) -> Result<()> {
        self.writer.flush()
    }

    fn finish(self: Box<Self>) -> Result<Tape> {
        self.writer.finish()
    }
}
