//! The streaming writer, for pushes of any length.
//!
//! All scans of a file have one length. So that a recording can end or be flushed after any
//! sample, each scan is one sample of every channel.

use std::fs;

use super::{Writer, import};
use crate::error::{Error, Result};
use crate::model::{Recording, size};
use crate::trace::{ImportOptions, Trace};
use crate::wire::Real;

struct Recorder {
    writer: Writer<fs::File>,
    clip: bool,
    /// One channel's share of a push, as it is stored.
    encoded: Vec<u8>,
}

pub(crate) fn start(
    sink: fs::File,
    channels: &[Trace],
    options: &ImportOptions,
    notes: &mut Vec<String>,
) -> Result<Box<dyn Recording>> {
    if options.variant.as_deref() == Some("rev1") {
        return Err(Error::unsupported("revision 1 cannot mark a capture, whose scans join in time"));
    }
    let as_capture = |channel: &Trace| {
        let mut capture = channel.split(channel.len())?;
        capture.continuous = true;
        Ok(capture)
    };
    let captures: Vec<Trace> = channels.iter().map(as_capture).collect::<Result<_>>()?;
    // What rounding does to the two limits is no loss.
    let mut file = import::builder(&captures, options, notes)?.build_with(&options.spool, &mut Vec::new())?;
    for (vector, _) in file.vectors.iter().zip(channels).filter(|(_, channel)| !channel.given_codes) {
        // A limit that is pushed as an `f32` may be rounded outwards.
        let scale = &mut file.channels[size(vector.channels[0])].scale;
        *scale = scale.map(|scale| scale * (1.0 + f64::from(f32::EPSILON)));
    }
    notes.push("each sample is a scan of its own, and HP's tools read the first 32767 scans".to_owned());
    Ok(Box::new(Recorder { writer: Writer::start(sink, file)?, clip: options.clip, encoded: Vec::new() }))
}

impl Recorder {
    fn push<T: Real>(&mut self, channels: &[&[T]]) -> Result<()> {
        let Self { writer, clip, encoded } = self;
        let count = channels.first().map_or(0, |values| values.len());
        writer.append(count, |encoder, bytes| {
            let (stride, mut at) = (encoder.size(), 0);
            for ((_, codec), values) in encoder.vectors().zip(channels) {
                let len = codec.sample_type.size();
                if len == stride {
                    return codec.clipping(*clip).encode(values, bytes).map(drop);
                }
                encoded.resize(count * len, 0);
                codec.clipping(*clip).encode(values, encoded)?;
                // With a constant length, each copy is one instruction.
                match len {
                    2 => scatter(encoded, 2, bytes, stride, at),
                    4 => scatter(encoded, 4, bytes, stride, at),
                    _ => scatter(encoded, len, bytes, stride, at),
                }
                at += len;
            }
            Ok(())
        })
    }
}

/// Copies each `len` bytes of `codes` to byte `at` of the next scan.
#[inline(always)]
fn scatter(codes: &[u8], len: usize, scans: &mut [u8], stride: usize, at: usize) {
    for (scan, code) in scans.chunks_exact_mut(stride).zip(codes.chunks_exact(len)) {
        scan[at..at + len].copy_from_slice(code);
    }
}

impl Recording for Recorder {
    fn push_single(&mut self, channels: &[&[f32]]) -> Result<()> {
        self.push(channels)
    }

    fn push_double(&mut self, channels: &[&[f64]]) -> Result<()> {
        self.push(channels)
    }

    fn flush(&mut self) -> Result<()> {
        self.writer.flush()
    }

    fn finish(self: Box<Self>) -> Result<fs::File> {
        self.writer.finish()
    }
}
