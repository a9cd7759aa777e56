//! Correcting a channel's sensitivity, or a trace's scale.
//!
//! A format changes the header fields that it has for the purpose. Each trace is then compared with
//! what it should have become, and where the headers have not done that, its samples are rewritten.

mod request;

use std::collections::HashMap;
use std::convert::Infallible;
use std::fmt;

pub use request::CalibrateOptions;

use super::{Change, File, each_file, each_format};
use crate::error::{Error, Result};
use crate::model::{ChannelInfo, Correction, Depth, Model};
use crate::note::{Note, NoteCode, Noted, Remedy, listed};
use crate::trace::{ImportOptions, Kind, Trace, factor_between};
use crate::wire::{Spool, reading, tree};

/// What [`File::calibrate`] did.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Calibrated {
    /// The header fields that changed.
    pub changes: Vec<Change>,
    /// Each trace that depends on what was corrected.
    pub peaks: Vec<Peak>,
}

/// The largest magnitude among a trace's valid points, before and after a calibration. It displays as one line.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Peak {
    /// The trace's id.
    pub trace: String,
    /// Its peak before.
    pub old: f64,
    /// Its unit before.
    pub old_unit: String,
    /// Its peak now.
    pub new: f64,
    /// Its unit now.
    pub new_unit: String,
}

impl fmt::Display for Peak {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |number: f64, unit: &str| {
            let six_digits: f64 = format!("{number:.5e}").parse().unwrap_or(number);
            format!("{six_digits:?} {unit}").trim_end().to_owned()
        };
        write!(f, "{}: peak {} -> {}", self.trace, shown(self.old, &self.old_unit), shown(self.new, &self.new_unit))
    }
}

/// What is corrected.
enum Subject {
    Channel(ChannelInfo),
    /// A trace that is not simply one channel's values.
    Trace(Box<Trace>),
}

impl File {
    /// Corrects a channel's sensitivity or probe, or scales a trace. Only header fields change where
    /// the format has any for the purpose. Elsewhere the samples are rewritten, and a note says so.
    ///
    /// ```
    /// use labfmt::sdf::{Builder, Dataset};
    /// use labfmt::{CalibrateOptions, File};
    ///
    /// let mut file = File::from(Builder::new().dataset(Dataset::power_spectrum().vector(&[0.5, 2.0])).build()?);
    /// let mut options = CalibrateOptions::default();
    /// options.channel = Some("0".into());
    /// options.sensitivity = Some("100mV/g".into());
    /// let peaks = file.calibrate(&options)?.value.peaks;
    /// assert_eq!(peaks[0].to_string(), "d0.v0: peak 2.0 V^2 -> 200.0 g^2");
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The options contradict each other or name nothing; the file does not record the sensitivity
    /// that is to be replaced; or it cannot hold the result. It is then unchanged.
    pub fn calibrate(&mut self, options: &CalibrateOptions) -> Result<Noted<Calibrated>> {
        let mut notes = Vec::new();
        let (file, calibrated) = reading(|| self.calibrated(options, &mut notes))?;
        *self = file;
        Ok(Noted::new(calibrated, notes))
    }

    fn calibrated(&self, options: &CalibrateOptions, notes: &mut Vec<Note>) -> Result<(Self, Calibrated)> {
        let request = options.request()?;
        let subject = self.subject(options)?;
        let variant = self.format().variant(&self.variant()).ok();
        let holds = |unit: &str| each_format!(self.format(), M => M::holds_unit(unit, variant));

        let mut edited = self.clone();
        let (correction, powers) = match &subject {
            Subject::Channel(channel) => {
                let name = format!("channel {}", channel.name);
                let correction = request.correction(&name, &channel.unit, channel.gain, holds, notes)?;
                each_file!(&mut edited, file => file.correct_channel(&channel.name, &correction))?;
                (correction, channel.powers.clone())
            }
            Subject::Trace(trace) if request.is_gain() => {
                return Err(trace.unsuited("has no probe or sensitivity of its own: name the channel, or give a scale"));
            }
            Subject::Trace(trace) => {
                let correction = request.correction(&trace.id, &trace.unit, None, holds, notes)?;
                each_file!(&mut edited, file => file.correct_trace(trace, &correction))?;
                (correction, vec![(trace.id.clone(), 1.0)])
            }
        };
        let factors: HashMap<String, f64> =
            powers.into_iter().map(|(id, power)| (id, libm::pow(correction.factor, power))).collect();
        if let Some((id, _)) = factors.iter().find(|(_, factor)| !factor.is_normal()) {
            return Err(Error::unsuited(id, &format!("cannot follow a factor of {:?}", correction.factor)));
        }
        edited.update_copies(self)?;
        let edited = edited.completed(self, &factors, &options.spool, notes)?;

        let refuse = |why| Error::refused("calibration", format!("that would break the file: {why}"));
        let (edited, warnings) = self.vetted(edited, Depth::Headers, &[]).map_err(refuse)?;
        notes.extend(warnings.iter().map(Note::of_finding));
        notes.extend(edited.note_of_unit(&subject, &correction)?);
        let calibrated = Calibrated { changes: edited.changes_since(self), peaks: edited.peaks(self, &factors)? };
        Ok((edited, calibrated))
    }

    /// The channels that can be [calibrated](Self::calibrate), by the names that the format has for them.
    pub fn channel_names(&self) -> Vec<String> {
        self.channel_infos().into_iter().map(|channel| channel.name).collect()
    }

    fn channel_infos(&self) -> Vec<ChannelInfo> {
        each_file!(self, file => file.channel_infos())
    }

    fn subject(&self, options: &CalibrateOptions) -> Result<Subject> {
        let mut channels = self.channel_infos();
        if let Some(name) = &options.channel {
            let channel = find_channel(channels, name)?;
            let follows = |trace: &Trace| channel.powers.iter().any(|(id, power)| *id == trace.id && *power != 0.0);
            if let Some(trace) = self.traces().find(|trace| trace.level.decibels && follows(trace)) {
                return Err(trace.unsuited("is in decibels, which no factor corrects"));
            }
            return Ok(Subject::Channel(channel));
        }
        let trace = match &options.trace {
            Some(id) => self.trace(id)?,
            None if channels.len() == 1 && (options.sensitivity.is_some() || options.probe.is_some()) => {
                return Ok(Subject::Channel(channels.remove(0)));
            }
            None => self.only_trace(&channels)?,
        };
        if trace.kind == Kind::Digital {
            return Err(trace.unsuited("is digital, and has no scale"));
        }
        let is_its_own =
            |channel: &ChannelInfo| channel.powers == [(trace.id.clone(), 1.0)] && channel.unit == trace.unit;
        Ok(channels.into_iter().find(is_its_own).map_or(Subject::Trace(trace.into()), Subject::Channel))
    }

    fn only_trace(&self, channels: &[ChannelInfo]) -> Result<Trace> {
        let mut traces: Vec<Trace> = self.traces().filter(|trace| trace.kind != Kind::Digital).take(2).collect();
        if traces.len() == 1 {
            return Ok(traces.remove(0));
        }
        let channels = listed(channels.iter().map(|channel| &channel.name));
        let traces = listed(self.traces().map(|trace| trace.id));
        Err(Error::refused("calibration", format!("name a channel ({channels}) or a trace ({traces})")))
    }

    /// This edit of `original`, with new samples for each trace that its headers have not multiplied
    /// by its factor. A trace without one must read as before.
    fn completed(
        self,
        original: &Self,
        factors: &HashMap<String, f64>,
        spool: &Spool,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let mut rewritten = Vec::new();
        for (old, new) in original.traces().zip(self.traces()) {
            let factor = factors.get(&old.id).copied().unwrap_or(1.0);
            if !is_scaled_by(&old, &new, factor) {
                rewritten.push(old.scaled(factor));
            }
        }
        if rewritten.is_empty() {
            return Ok(self);
        }
        let note =
            Note::new(NoteCode::SamplesRewritten, "no header field can make this change, so the samples are rewritten");
        notes.extend(rewritten.iter().map(|trace| note.clone().about(&trace.id)));
        let options = ImportOptions { spool: spool.clone(), ..ImportOptions::default() };
        let refilled = self.refilled(rewritten, &options)?.noted_in(notes);
        // Where a format lays a damaged file out afresh, what it could not read would be gone.
        let shortfalls = self.shortfalls(&[]);
        let is_resized = refilled.root().size() != self.root().size();
        let damage = match shortfalls.first() {
            Some(shortfall) if is_resized || refilled.shortfalls(&[]) != shortfalls => Some(shortfall.message.clone()),
            None if is_resized => self.check().first().map(|finding| finding.message.clone()),
            _ => None,
        };
        let Some(damage) = damage else { return Ok(refilled) };
        let why = format!("the samples of this damaged file cannot be rewritten: {damage}");
        Err(Error::damaged(why).with_remedy(Remedy::Check))
    }

    /// The note for a unit that was asked for, and that this calibrated file does not have.
    fn note_of_unit(&self, subject: &Subject, correction: &Correction) -> Result<Option<Note>> {
        let Some(wanted) = &correction.unit else { return Ok(None) };
        let (name, stored) = match subject {
            Subject::Channel(channel) => (&channel.name, find_channel(self.channel_infos(), &channel.name)?.unit),
            Subject::Trace(trace) => (&trace.id, self.trace(&trace.id)?.unit),
        };
        let amplitude = |unit: &str| unit.trim_end_matches("rms").trim_end().to_owned();
        if factor_between(&amplitude(wanted), &amplitude(&stored)) == Some(1.0) {
            return Ok(None);
        }
        let shown = if stored.is_empty() { "no unit" } else { &stored };
        let message = format!("the values of {name} are in {wanted}, which the file cannot say: it shows {shown}");
        Ok(Some(Note::new(NoteCode::UnitLost, message)))
    }

    fn changes_since(&self, original: &Self) -> Vec<Change> {
        let mut changes = Vec::new();
        let Ok(()) = tree::compare::<Infallible>(original.root(), self.root(), &mut String::new(), &mut |mismatch| {
            let value_in = |file: &Self| tree::value_at(file.root(), mismatch.path);
            if !mismatch.is_bytes
                && let (Some(old), Some(new)) = (value_in(original), value_in(self))
            {
                changes.push(Change { path: mismatch.path.to_owned(), old, new, derived: false });
            }
            Ok(())
        });
        changes
    }

    fn peaks(&self, original: &Self, factors: &HashMap<String, f64>) -> Result<Vec<Peak>> {
        let mut peaks = Vec::new();
        for (old, new) in original.traces().zip(self.traces()).filter(|(old, _)| factors.contains_key(&old.id)) {
            let [old_peak, new_peak] = [old.usable().peak()?, new.usable().peak()?];
            peaks.push(Peak { trace: old.id, old: old_peak, old_unit: old.unit, new: new_peak, new_unit: new.unit });
        }
        Ok(peaks)
    }
}

/// The channel of that name, or else the only one that also goes by it. Blanks and letter case do not count.
fn find_channel(mut channels: Vec<ChannelInfo>, name: &str) -> Result<ChannelInfo> {
    let plain = |name: &str| name.split_whitespace().collect::<String>().to_lowercase();
    let wanted = plain(name);
    if let Some(index) = channels.iter().position(|channel| plain(&channel.name) == wanted) {
        return Ok(channels.swap_remove(index));
    }
    let goes_by_it =
        |channel: &&ChannelInfo| !wanted.is_empty() && channel.aliases.iter().any(|it| plain(it) == wanted);
    match channels.iter().filter(goes_by_it).collect::<Vec<_>>()[..] {
        [only] => Ok(only.clone()),
        [] if channels.is_empty() => Err(Error::refused("channel", "this file has none that can be calibrated")),
        [] => Err(Error::not_among("channel", name, channels.iter().map(|channel| &channel.name))),
        ref several => {
            let names = listed(several.iter().map(|channel| &channel.name));
            Err(Error::refused("channel", format!("{name:?} could be any of {names}")))
        }
    }
}

/// Whether the same stored numbers give `factor` times the values, as nearly as 32-bit header fields allow.
fn is_scaled_by(old: &Trace, new: &Trace, factor: f64) -> bool {
    let [old, new] = [old, new].map(|trace| trace.codec().calibration);
    let is_near = |found: f64, wanted: f64, size: f64| found == wanted || (found - wanted).abs() <= size.abs() * 1e-6;
    let gain = old.gain * factor;
    let offset = old.offset * factor;
    let is_untouched =
        factor == 1.0 && old.gain.to_bits() == new.gain.to_bits() && old.offset.to_bits() == new.offset.to_bits();
    is_untouched || is_near(new.gain, gain, gain) && is_near(new.apply(old.centre), offset, offset.abs() + gain.abs())
}
