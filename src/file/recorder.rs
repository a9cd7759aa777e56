//! Streaming to a file of any format.

use std::fmt;
use std::path::Path;

use super::{File, Format, each_format};
use crate::error::{Error, Result};
use crate::model::{Model, Recording};
use crate::trace::{Axis, Domain, ImportOptions, Samples, Trace, notes};
use crate::wire::{ByteOrder, Calibration, Code, Codec, Payload, Real, Room, SampleType, frames, start_in_place};

/// The frames that are put in order at a time: few enough to stay in the cache.
const FRAMES: usize = 1 << 13;

/// One signal of a [`Recorder`].
#[derive(Clone, Debug)]
#[must_use]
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
        let (codec, (lowest, highest)) =
            (Codec::new(T::SAMPLE_TYPE, ByteOrder::NATIVE), T::SAMPLE_TYPE.limits().unwrap_or_default());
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
    room: Room,
    codecs: Vec<Codec>,
    notes: Vec<String>,
    singles: Vec<f32>,
    doubles: Vec<f64>,
    shorts: Vec<i16>,
}

impl Recorder {
    /// Starts a file of `channels` that are sampled `rate` times a second.
    ///
    /// # Errors
    /// The format has no writer, or cannot hold the channels. Any old file at `path` is then untouched.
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
        let (options, mut notes) =
            (ImportOptions { variant: variant.map(str::to_owned), ..options.clone() }, Vec::new());
        let mut room = Room::default();
        let recording = start_in_place(path.as_ref(), |sink| {
            room = Room::ahead_of(&sink);
            each_format!(format, M => M::record(sink, &traces, &options, &mut notes))
        })?;
        File::note_described_losses(format, &traces, &options, &mut notes);
        Ok(Self {
            recording: Some(recording),
            room,
            codecs: traces.iter().map(Trace::codec).collect(),
            notes: notes::folded(notes),
            singles: Vec::new(),
            doubles: Vec::new(),
            shorts: Vec::new(),
        })
    }

    /// What the format could not hold of the channels, or had to assume.
    pub fn notes(&self) -> &[String] {
        &self.notes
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
        self.room.expect(frames.len() * size_of::<f32>());
        let (count, recording) = (self.codecs.len(), self.recording.as_mut());
        let recording = recording.expect("the recording is there until the end");
        match T::singles(frames) {
            Some(values) if count == 1 => recording.push_single(&[values]),
            Some(values) => in_channels(
                values,
                count,
                &mut self.singles,
                |_, value| value,
                |channels| recording.push_single(channels),
            ),
            None => in_channels(
                frames,
                count,
                &mut self.doubles,
                |_, value| value.double(),
                |channels| recording.push_double(channels),
            ),
        }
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
        self.room.expect(size_of_val(frames));
        let (codecs, recording) = (&self.codecs, self.recording.as_mut());
        let recording = recording.expect("the recording is there until the end");
        let is_short = matches!(T::SAMPLE_TYPE, SampleType::I8 | SampleType::U8 | SampleType::I16);
        if is_short
            && codecs.iter().all(|codec| codec.sample_type == T::SAMPLE_TYPE)
            && let Some(direct) = recording.for_codes()
        {
            let short = |_, code: T| Into::<i64>::into(code) as i16;
            return in_channels(frames, codecs.len(), &mut self.shorts, short, |channels| direct.push_codes(channels));
        }
        let value = |channel: usize, code: T| codecs[channel].calibration.apply(code.into());
        in_channels(frames, codecs.len(), &mut self.doubles, value, |channels| recording.push_double(channels))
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
        self.recording.take().expect("the recording is there until the end").finish()
    }
}

/// Passes `frames` on a block at a time, as a slice for each of `count` channels.
fn in_channels<T: Copy, U: Copy + Default>(
    frames: &[T],
    count: usize,
    buffer: &mut Vec<U>,
    convert: impl Fn(usize, T) -> U,
    mut push: impl FnMut(&[&[U]]) -> Result<()>,
) -> Result<()> {
    if !frames.len().is_multiple_of(count) {
        return Err(Error::refused(
            "frames",
            format!("{} values are not whole frames of {count} channels", frames.len()),
        ));
    }
    for block in frames.chunks(FRAMES * count) {
        buffer.resize(block.len(), U::default());
        frames::split(block, count, buffer, &convert);
        push(&buffer.chunks(block.len() / count).collect::<Vec<_>>())?;
    }
    Ok(())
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
