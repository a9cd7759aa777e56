//! The streaming writer, for pushes of any length.
//!
//! All scans of a file have one length. So that a recording can end or be flushed after any
//! sample, each scan is one sample of every channel.

use super::{Builder, Writer, import};
use crate::error::{Error, Result};
use crate::model::{CodeRecording, Recording, Settings, Tape, size};
use crate::note::{Note, NoteCode};
use crate::sdf::ScanOrder;
use crate::trace::{ImportOptions, Trace};
use crate::wire::{Real, SampleType, frames};

struct Recorder {
    writer: Writer<Tape>,
    clip: bool,
    /// Whether each channel's codes are stored as they are, in 16 bits.
    keeps_codes: bool,
    /// A push as it is stored, but one channel after another.
    encoded: Vec<u8>,
}

pub(crate) fn start(
    sink: Tape,
    channels: &[Trace],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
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
    // What rounding or clipping does to the two limits is no loss.
    let builder = Builder { clip: true, ..import::builder(&captures, options, notes)? };
    let mut file = builder.build_with(&options.spool, &mut Vec::new())?;
    for (vector, _) in file.vectors.iter().zip(channels).filter(|(_, channel)| !channel.given_codes) {
        // A limit that is pushed as an `f32` may be rounded outwards.
        let scale = &mut file.channels[size(vector.channels[0])].scale;
        *scale = scale.map(|scale| scale * (1.0 + f64::from(f32::EPSILON)));
    }
    Settings::of(options).apply(&mut file)?;
    if file.scans().order == ScanOrder::DEPTH && file.data.len() > 1 {
        return Err(Error::refused("scan.order", "several results are recorded scan by scan, and not in depth order"));
    }
    let message = "each sample is a scan of its own, and HP's tools read the first 32767 scans";
    notes.push(Note::new(NoteCode::ReaderLimit, message));
    let writer = Writer::start(sink, file)?;
    let keeps_codes = writer.encoder.vectors().zip(channels).all(|((_, codec), channel)| {
        (codec.sample_type, codec.calibration) == (SampleType::I16, channel.codec().calibration)
    });
    Ok(Box::new(Recorder { writer, clip: options.clip, keeps_codes, encoded: Vec::new() }))
}

impl Recorder {
    fn push<T: Real>(&mut self, channels: &[&[T]]) -> Result<()> {
        let Self { writer, clip, encoded, .. } = self;
        let count = channels.first().map_or(0, |values| values.len());
        writer.append(count, |encoder, scans| {
            encoded.resize(scans.len(), 0);
            let mut rest = &mut encoded[..];
            let mut columns = Vec::new();
            for ((_, codec), values) in encoder.vectors().zip(channels) {
                let column;
                (column, rest) = rest.split_at_mut(count * codec.sample_type.size());
                codec.clipping(*clip).encode(values, column)?;
                columns.push((codec.sample_type.size(), &*column));
            }
            interleave(&columns, scans);
            Ok(())
        })
    }
}

/// Fills `scans` from `columns`, each with the size of its numbers.
fn interleave(columns: &[(usize, &[u8])], scans: &mut [u8]) {
    if columns.iter().all(|(size, _)| *size == 4) {
        let numbers = Vec::from_iter(columns.iter().map(|(_, column)| column.as_chunks::<4>().0));
        return frames::join(&numbers, scans.as_chunks_mut().0, |bytes| bytes);
    }
    let stride = columns.iter().map(|(size, _)| size).sum();
    let mut at = 0;
    for &(size, column) in columns {
        for (scan, number) in scans.chunks_exact_mut(stride).zip(column.chunks_exact(size)) {
            // With a constant length, each copy is one instruction.
            match size {
                2 => scan[at..at + 2].copy_from_slice(number),
                _ => scan[at..at + size].copy_from_slice(number),
            }
        }
        at += size;
    }
}

impl CodeRecording for Recorder {
    fn push_codes(&mut self, channels: &[&[i16]]) -> Result<()> {
        self.writer.append(channels[0].len(), |_, scans| {
            frames::join(channels, scans.as_chunks_mut().0, i16::to_be_bytes);
            Ok(())
        })
    }
}

impl Recording for Recorder {
    fn push_single(&mut self, channels: &[&[f32]]) -> Result<()> {
        self.push(channels)
    }

    fn push_double(&mut self, channels: &[&[f64]]) -> Result<()> {
        self.push(channels)
    }

    fn push_frames(&mut self, frames: &[f32]) -> Option<Result<()>> {
        let codecs = Vec::from_iter(self.writer.encoder.vectors().map(|(_, codec)| codec.clipping(self.clip)));
        let codec = codecs.first().filter(|first| codecs.iter().all(|codec| codec == *first))?;
        Some(self.writer.append(frames.len() / codecs.len(), |_, scans| codec.encode(frames, scans).map(drop)))
    }

    fn for_codes(&mut self) -> Option<&mut dyn CodeRecording> {
        if self.keeps_codes { Some(self) } else { None }
    }

    fn flush(&mut self) -> Result<()> {
        self.writer.flush()
    }

    fn finish(self: Box<Self>) -> Result<Tape> {
        self.writer.finish()
    }
}
