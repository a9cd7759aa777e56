//! Streaming to a file of any format.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::Path;

use super::rehearsal::{Rehearsal, Roundings, with_settings_tried};
use super::relay::Relay;
use super::{Format, each_format};
use crate::error::{Error, Result};
use crate::model::{Model, Recording};
use crate::note::{Note, folded, sentences};
use crate::storage::{self, Lock};
use crate::trace::{Axis, Domain, ImportOptions, Samples, Trace};
use crate::wire::{ByteOrder, Calibration, Code, Codec, Payload, Real, SampleType, frames};

/// The numbers that are stored at a time. Each block ends with a write of the counts, so fewer are slower.
const BLOCK: usize = 1 << 18;
/// The fewest frames in a block, however many channels there are.
const FEWEST_FRAMES: usize = 1 << 13;
/// A push of fewer numbers does not repay starting a thread.
const LONG_PUSH: usize = 1 << 20;

/// One signal of a [`Recorder`].
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct Channel {
    /// Its id, label, unit, location and date. The recorder gives it its axis.
    pub description: Trace,
}

impl Channel {
    /// A channel of values from `lowest` to `highest`. A format that stores codes chooses its scale by those.
    pub fn of_values(id: &str, lowest: f64, highest: f64) -> Self {
        Self { description: Trace::new(id, Axis::linear(Domain::Time, 0.0, 1.0), &[lowest, highest]) }
    }

    /// A channel of a converter's codes, which are stored exactly where the format has room for them.
    pub fn of_codes<T: Code>(id: &str, calibration: Calibration) -> Self {
        let codec = Codec::new(T::SAMPLE_TYPE, ByteOrder::NATIVE);
        let (lowest, highest) = T::SAMPLE_TYPE.limits().unwrap_or_default();
        // The limits of a type fit it.
        let bytes = Payload::from(codec.to_bytes(&[lowest, highest]).unwrap_or_default());
        let samples = Samples::new(bytes, codec.calibrated(calibration));
        let mut description = Trace::stored(id, Axis::linear(Domain::Time, 0.0, 1.0), samples, 2, 1);
        description.given_codes = true;
        Self { description }
    }

    /// The unit of its values.
    pub fn unit(mut self, unit: &str) -> Self {
        unit.clone_into(&mut self.description.unit);
        self
    }

    /// Its title.
    pub fn label(mut self, label: &str) -> Self {
        label.clone_into(&mut self.description.label);
        self
    }
}

/// Writes channels to a file as they are measured, in flat memory, for any format that can be streamed.
///
/// What was flushed survives a kill. Dropping it finishes the file, but only
/// [`finish`](Self::finish) can report a failure. Each format's own `Writer` can do more.
///
/// It holds the file's lock, so an edit of the file waits and a save over it is refused. In a process
/// that is forked from its own it writes nothing, not even when it is dropped.
///
/// ```
/// use labfmt::{Channel, File, Format, Recorder};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("run7.xmx");
/// let channels = [Channel::of_values("force", -10.0, 10.0).unit("N"), Channel::of_values("tip", -5.0, 5.0).unit("g")];
/// let mut recorder = Recorder::create(&path, Format::Xmx, 48_000.0, &channels, &Default::default())?;
/// recorder.push(&[1.0_f32, -1.0, 2.0, -2.0])?; // two frames of two channels
/// recorder.finish()?;
/// assert_eq!(File::read(&path)?.traces().last().unwrap().values::<f32>()?, [-1.0, -2.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
pub struct Recorder {
    /// Taken only on the way out.
    recording: Option<Box<dyn Recording>>,
    relay: Relay,
    /// Held until the file is finished.
    _lock: Lock,
    threads: NonZeroUsize,
    codecs: Vec<Codec>,
    notes: Vec<Note>,
    /// How many of the notes were known at the start.
    first_notes: usize,
    sentences: Vec<String>,
    buffers: Buffers,
    roundings: Roundings,
}

/// The parts of a recorder that storing a block takes.
struct Store<'a> {
    recording: &'a mut dyn Recording,
    codecs: &'a [Codec],
    buffers: &'a mut Buffers,
    roundings: &'a mut Roundings,
}

/// A block as one channel after another, in each type that a format may want.
#[derive(Default)]
struct Buffers {
    singles: Vec<f32>,
    doubles: Vec<f64>,
    shorts: Vec<i16>,
}

impl Recorder {
    /// Starts a file of `channels` that are sampled `rate` times a second. Any
    /// [settings](ImportOptions::settings) are in its headers from the start.
    ///
    /// # Errors
    /// The format has no writer, or cannot hold the channels; or the file at `path` is itself being
    /// recorded. Any old file is then untouched.
    pub fn create(
        path: impl AsRef<Path>,
        format: Format,
        rate: f64,
        channels: &[Channel],
        options: &ImportOptions,
    ) -> Result<Self> {
        if !(rate.is_normal() && rate > 0.0) {
            return Err(Error::refused("rate", format!("expected a number above 0, found {rate}")));
        }
        if channels.is_empty() {
            return Err(Error::refused("channels", "there are none"));
        }
        let mut traces: Vec<Trace> = channels.iter().map(|channel| channel.description.clone()).collect();
        traces.iter_mut().for_each(|trace| trace.axis = Axis::linear(Domain::Time, 0.0, rate.recip()));
        let variant = options.variant.as_deref().map(|name| format.variant(name)).transpose()?;
        let options = ImportOptions { variant: variant.map(str::to_owned), ..options.clone() };
        let options = with_settings_tried(format, &traces, options)?;
        let mut notes = Vec::new();
        let ((recording, relay), lock) = storage::start_in_place(path.as_ref(), |file| {
            let relay = Relay::new(file);
            Ok((each_format!(format, M => M::record(Box::new(relay.clone()), &traces, &options, &mut notes))?, relay))
        })?;
        let rehearsal = Rehearsal::of(format, &traces, &options);
        notes.extend(rehearsal.notes);
        let notes = folded(notes);
        Ok(Self {
            recording: Some(recording),
            relay,
            _lock: lock,
            threads: NonZeroUsize::MIN,
            codecs: traces.iter().map(Trace::codec).collect(),
            sentences: sentences(&notes),
            first_notes: notes.len(),
            notes,
            buffers: Buffers::default(),
            roundings: Roundings::of(&rehearsal.singles, &traces),
        })
    }

    /// How many threads may work on a push. By default only the caller's does. With more, a second
    /// one writes a push of a million numbers or more, and has ended when the push returns.
    #[must_use]
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = threads;
        self
    }

    /// What the format cannot hold of the channels, or had to assume, as [`File::build`](crate::File::build)
    /// would note it. A push that is rounded to 32-bit floats adds one note, after the others.
    pub fn coded_notes(&self) -> &[Note] {
        &self.notes
    }

    /// [`coded_notes`](Self::coded_notes), as sentences.
    #[doc(hidden)]
    pub fn notes(&self) -> &[String] {
        &self.sentences
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.codecs.len()
    }

    /// Adds frames, each a value for every channel in turn.
    ///
    /// # Errors
    /// The last frame is not whole, a value is beyond its channel's scale, or writing fails. Frames
    /// before a refused value may have been added.
    pub fn push<T: Real>(&mut self, frames: &[T]) -> Result<()> {
        self.in_blocks(frames, |Store { recording, codecs, buffers, roundings }, block| match T::singles(block) {
            Some(values) => recording.push_frames(values).unwrap_or_else(|| match codecs.len() {
                1 => recording.push_single(&[values]),
                count => recording.push_single(&split(values, count, &mut buffers.singles, |_, value| value)),
            }),
            None => {
                let channels = split(block, codecs.len(), &mut buffers.doubles, |_, value| value.double());
                recording.push_double(&channels).inspect(|()| roundings.watch(&channels))
            }
        })
    }

    /// Adds frames of codes, for channels from [`Channel::of_codes`].
    ///
    /// # Errors
    /// A channel has no calibration for codes; or as for [`push`](Self::push).
    pub fn push_codes<T: Code>(&mut self, frames: &[T]) -> Result<()> {
        if let Some(index) = self.codecs.iter().position(|codec| codec.sample_type == SampleType::F64) {
            return Err(Error::refused(
                format!("channel {index}"),
                "it takes values, since it has no calibration for codes",
            ));
        }
        let is_short = matches!(T::SAMPLE_TYPE, SampleType::I8 | SampleType::U8 | SampleType::I16);
        let is_as_declared = self.codecs.iter().all(|codec| codec.sample_type == T::SAMPLE_TYPE);
        self.in_blocks(frames, |Store { recording, codecs, buffers, roundings }, block| {
            if let Some(direct) = recording.for_codes().filter(|_| is_short && is_as_declared) {
                let short = |_, code: T| Into::<i64>::into(code) as i16;
                return direct.push_codes(&split(block, codecs.len(), &mut buffers.shorts, short));
            }
            let value = |channel: usize, code: T| codecs[channel].calibration.apply(code.into());
            let channels = split(block, codecs.len(), &mut buffers.doubles, value);
            recording.push_double(&channels).inspect(|()| roundings.watch(&channels))
        })
    }

    /// Has `store` add `frames` a block at a time.
    fn in_blocks<T>(&mut self, frames: &[T], store: impl Fn(Store<'_>, &[T]) -> Result<()>) -> Result<()> {
        let count = self.codecs.len();
        let len = frames.len();
        if !len.is_multiple_of(count) {
            return Err(Error::refused("frames", format!("{len} values are not whole frames of {count} channels")));
        }
        let recording = self.recording.as_deref_mut().expect("the recording is there until the end");
        let step = (BLOCK / count).max(FEWEST_FRAMES);
        let mut work = || {
            (0..).step_by(step).zip(frames.chunks(step * count)).try_for_each(|(first, block): (usize, _)| {
                let parts = Store {
                    recording,
                    codecs: &self.codecs,
                    buffers: &mut self.buffers,
                    roundings: &mut self.roundings,
                };
                store(parts, block).map_err(|error| match error {
                    Error::Refused { .. } if first > 0 => Error::refused(format!("counting from frame {first}"), error),
                    other => other,
                })
            })
        };
        let outcome = if self.threads.get() > 1 && len >= LONG_PUSH { self.relay.during(work) } else { work() };
        if let Some(note) = self.roundings.take_news() {
            self.notes.truncate(self.first_notes);
            self.notes.push(note);
            self.sentences = sentences(&self.notes);
        }
        outcome
    }

    /// Makes all that was pushed survive a kill of this process.
    ///
    /// # Errors
    /// Writing fails.
    pub fn flush(&mut self) -> Result<()> {
        self.recording.as_mut().map_or(Ok(()), |recording| recording.flush())
    }

    /// Finishes the file. Call `sync_all` on what it returns to wait until the disk has it.
    ///
    /// # Errors
    /// Writing fails, or the format needs points and there are none.
    pub fn finish(mut self) -> Result<std::fs::File> {
        self.recording.take().expect("the recording is there until the end").finish()?;
        let file = self.relay.file()?;
        storage::ensure_written(file)?;
        Ok(file.try_clone()?)
    }
}

/// A slice for each of the `count` channels of `frames`, of which there is at least one.
fn split<'a, T: Copy, U: Copy + Default>(
    frames: &[T],
    count: usize,
    buffer: &'a mut Vec<U>,
    convert: impl Fn(usize, T) -> U,
) -> Vec<&'a [U]> {
    buffer.resize(frames.len(), U::default());
    frames::split(frames, count, buffer, convert);
    buffer.chunks(frames.len() / count).collect()
}

impl Drop for Recorder {
    fn drop(&mut self) {
        // There is nobody to tell of a failure, and what was flushed before it still stands.
        let _ = self.recording.take().map(Recording::finish);
    }
}

impl fmt::Debug for Recorder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recorder").field("channels", &self.channels()).finish_non_exhaustive()
    }
}
