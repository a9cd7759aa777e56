//! What a recording will lose, found by recording its limits in memory and reading them back.

use std::io::{Cursor, Read, Seek};

use super::settings::ensure_no_findings;
use super::{File, Format, each_format};
use crate::error::{Error, Result};
use crate::model::{Homes, Model, is_among};
use crate::note::{Note, NoteCode};
use crate::trace::losses::{self, Gap};
use crate::trace::{ImportOptions, Kind, Trace};
use crate::wire::SampleType;

/// What the format does to the channels of a recording.
#[derive(Default)]
pub(super) struct Rehearsal {
    pub(super) notes: Vec<Note>,
    /// The channels that are stored as 32-bit floats, whose rounding depends on what is pushed.
    pub(super) singles: Vec<usize>,
}

impl Rehearsal {
    /// Each of `channels` has two points: the lowest and the highest value to come.
    pub(super) fn of(format: Format, channels: &[Trace], options: &ImportOptions) -> Self {
        let mut rehearsal = Self::default();
        let recorded = each_format!(format, M => record::<M>(channels, options));
        let compared = recorded.and_then(|(file, homes)| {
            file.each_home(channels.len(), homes, |index, _, stored| {
                let stored = stored.joined();
                if options.clip && !options.settings.is_empty() {
                    rehearsal.notes.extend(note_of_clipping(&channels[index], &stored)?);
                }
                rehearsal.compare(index, &channels[index], &stored, format)
            })
        });
        if let Err(error) = compared {
            rehearsal.notes.push(Note::new(NoteCode::Unchecked, format!("what it loses could not be found: {error}")));
        }
        rehearsal
    }

    fn compare(&mut self, index: usize, channel: &Trace, stored: &Trace, format: Format) -> Result<()> {
        losses::of_description(channel, stored, format.name(), &mut self.notes);
        losses::of_axis(channel, stored, &mut self.notes);
        let codec = stored.codec();
        if codec.sample_type == SampleType::F32 {
            self.singles.push(index);
        }
        if codec.sample_type.limits().is_none() || stored.kind == Kind::Digital {
            return Ok(());
        }
        let step = codec.calibration.gain.abs();
        let is_same_step = (channel.codec().calibration.gain.abs() / step - 1.0).abs() < 1e-9;
        let keeps_codes = channel.given_codes && is_same_step && Gap::between(channel, stored)?.largest <= step * 1e-6;
        if !keeps_codes {
            self.notes.extend(channel.note_of_change(codec, step / 2.0));
        }
        Ok(())
    }
}

/// The note for a channel whose limits lie beyond the scale that it was set to.
fn note_of_clipping(channel: &Trace, stored: &Trace) -> Result<Option<Note>> {
    let codec = stored.codec();
    let beyond = Gap::between(channel, stored)?.largest;
    let is_clipped = codec.limits().is_some() && beyond > codec.calibration.gain.abs();
    let note =
        Note::new(NoteCode::ValuesClipped, "its range is beyond the scale that is set, so values may be clipped");
    Ok(is_clipped.then(|| note.about(&channel.id).up_to(beyond)))
}

/// `options` for a writer, once a small recording has shown that it takes all their settings and stays valid.
pub(super) fn with_settings_tried(format: Format, channels: &[Trace], options: ImportOptions) -> Result<ImportOptions> {
    if options.settings.is_empty() {
        return Ok(options);
    }
    let recorded = |options: &ImportOptions| each_format!(format, M => record::<M>(channels, options));
    let (usual, _) = recorded(&ImportOptions { settings: Vec::new(), ..options.clone() })?;
    let settings = usual.in_full(&options.settings)?;
    // A writer trusts its headers, so what would break them must be refused first.
    let others = settings.iter().filter(|(path, _)| !is_among(path, format.settings()));
    usual.clone().set(others.cloned())?;

    let options = ImportOptions { settings, is_recording: true, ..options };
    let (file, _) = recorded(&options)?;
    ensure_no_findings(&file.check())?;
    if let Some(path) = file.first_unmet(&options.settings)? {
        return Err(Error::refused(path, "the writer works it out, so it can be set only once the file is finished"));
    }
    if let Some((old, new)) = usual.traces().zip(file.traces()).find(|(old, new)| !old.is_stated_as(new)) {
        let why =
            format!("is recorded in {}, and is not converted to {}: give its channel that unit", old.unit, new.unit);
        return Err(old.unsuited(&why));
    }
    Ok(options)
}

fn record<M: Model + Into<File>>(channels: &[Trace], options: &ImportOptions) -> Result<(File, Homes)> {
    // A writer puts its channels where the builder would.
    let (built, homes) =
        M::import(channels, &ImportOptions { settings: Vec::new(), ..options.clone() }, &mut Vec::new())?;
    // A scale that is set need hold only the values that come, and not the limits.
    let options = &ImportOptions { clip: options.clip || !options.settings.is_empty(), ..options.clone() };
    let limits: Vec<Vec<f64>> = channels.iter().map(Trace::numbers).collect::<Result<_>>()?;
    let mut recording = M::record(Box::new(Cursor::new(Vec::new())), channels, options, &mut Vec::new())?;
    recording.push_double(&Vec::from_iter(limits.iter().map(Vec::as_slice)))?;
    let mut tape = recording.finish()?;
    let mut bytes = Vec::new();
    tape.rewind()?;
    tape.read_to_end(&mut bytes)?;
    Ok((built.decode_again(bytes.into())?.into(), homes))
}

/// The rounding to 32-bit floats that the pushes so far have met.
pub(super) struct Roundings {
    channels: Vec<Rounding>,
    has_grown: bool,
}

struct Rounding {
    index: usize,
    id: String,
    worst: f64,
}

impl Roundings {
    pub(super) fn of(singles: &[usize], channels: &[Trace]) -> Self {
        let rounding = |&index: &usize| Rounding { index, id: channels[index].id.clone(), worst: 0.0 };
        Self { channels: singles.iter().map(rounding).collect(), has_grown: false }
    }

    /// Takes in a slice for each channel of the recording.
    pub(super) fn watch(&mut self, values: &[&[f64]]) {
        for channel in &mut self.channels {
            let changes = values[channel.index].iter().map(|&value| (f64::from(value as f32) - value).abs());
            let worst = changes.fold(channel.worst, |worst, change| if change > worst { change } else { worst });
            self.has_grown |= worst > channel.worst;
            channel.worst = worst;
        }
    }

    /// The note on them, if it is not the one that was last taken.
    pub(super) fn take_news(&mut self) -> Option<Note> {
        if !std::mem::take(&mut self.has_grown) {
            return None;
        }
        let mut note = Note::new(NoteCode::ValuesRounded, "values are rounded to 32-bit floats");
        for channel in self.channels.iter().filter(|channel| channel.worst > 0.0) {
            let bound = note.bound.unwrap_or(0.0).max(channel.worst);
            note = note.about(&channel.id).up_to(bound);
        }
        Some(note)
    }
}
