//! Settings: fields that hold before the samples are stored, so that the values read back as asked.
//!
//! A format takes those that bear on storage into its headers, through `model::Settings`. What is
//! here sets the rest, and proves that the file has them all and has kept its values.

use std::collections::HashMap;

use super::last_fields::changes;
use super::{CalibrateOptions, Change, File, Format, each_format};
use crate::error::{Error, Result};
use crate::finding::{Finding, FindingCode};
use crate::model::{self, Homes, Model};
use crate::note::{Note, NoteCode, listed};
use crate::trace::{ImportOptions, Trace};
use crate::wire::tree;

impl Format {
    /// The fields that bear on how samples are stored or calibrated, as patterns for [`File::fields`].
    /// A file has those of its revision or layout. See [`ImportOptions::settings`].
    pub fn settings(self) -> &'static [&'static str] {
        each_format!(self, M => M::SETTINGS)
    }
}

impl File {
    /// Sets `settings` on a file that was just built with them. `homes` follow any ids that they change.
    ///
    /// If they change the unit or the level that traces are read in, the result has those traces as
    /// they now read. The caller then builds again, from values that are converted to suit.
    pub(super) fn finish_settings(&mut self, settings: &[(String, String)], homes: &mut Homes) -> Result<Vec<Trace>> {
        if settings.is_empty() {
            return Ok(Vec::new());
        }
        let before = self.clone();
        let edit = self.set_on_built(settings)?;
        ensure_no_findings(&edit.warnings)?;
        let mut restated = Vec::new();
        let mut new_ids = HashMap::new();
        for (old, new) in before.traces().zip(self.traces()) {
            new_ids.insert(old.id.clone(), new.id.clone());
            if !old.is_stated_as(&new) {
                restated.push(new);
            }
        }
        if let Homes::ById(ids) = homes {
            for id in ids.iter_mut().flatten() {
                *id = new_ids.get(id).unwrap_or(id).clone();
            }
        }

        let is_restated = |note: &Note| restated.iter().any(|trace| note.traces.contains(&trace.id));
        match changes(&before, self)?.iter().find(|note| spoils_values(note) && !is_restated(note)) {
            Some(note) => {
                let changed = edit.changes.iter().filter(|change| !change.derived && change.old != change.new);
                let paths = listed(changed.map(|change| &change.path));
                Err(Error::refused(paths, format!("the values cannot be stored under that setting: {note}")))
            }
            None => Ok(restated),
        }
    }

    /// This file with the settings of `options`, and the same values. It keeps its other headers,
    /// unless its samples must be stored in another type, order or scale.
    pub(super) fn with_settings(self, options: &ImportOptions, notes: &mut Vec<Note>) -> Result<Self> {
        if options.settings.is_empty() {
            return Ok(self);
        }
        let assignments = self.in_full(&options.settings)?;
        let patterns = self.format().settings();
        let mut edited = self.clone();
        match edited.set(assignments.iter().cloned()) {
            Ok(edit) => {
                ensure_no_findings(&edit.warnings)?;
                if let Some(refilled) = edited.with_values_of(&self, options, notes)? {
                    return Ok(refilled);
                }
            }
            Err(_) if assignments.iter().any(|(path, _)| model::is_among(path, patterns)) => {}
            Err(error) => return Err(error),
        }

        let message = "built from the traces alone, as the settings change how they are stored; \
                       the other header fields are not carried over";
        notes.push(Note::new(NoteCode::MetadataLost, message));
        let variant = self.format().variant(&self.variant()).ok().map(str::to_owned);
        let traces: Vec<Trace> = self.traces().collect();
        Ok(Self::build(self.format(), &traces, &ImportOptions { variant, ..options.clone() })?.noted_in(notes))
    }

    /// This file, which is `original` with the settings of `options`, with the values of `original`.
    /// There is none if any would have to be quantised anew.
    fn with_values_of(
        mut self,
        original: &Self,
        options: &ImportOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Self>> {
        self.restore_scales(original, &options.settings);
        let spoilt: Vec<Note> = changes(original, &self)?.into_iter().filter(spoils_values).collect();
        if spoilt.iter().any(|note| note.code == NoteCode::TraceLeftOut) {
            return Ok(None);
        }
        let mut own_notes = Vec::new();
        let mut refills = Vec::new();
        for (old, new) in original.traces().zip(self.traces()) {
            if old.is_stated_as(&new) && spoilt.iter().all(|note| !note.traces.contains(&old.id)) {
                continue;
            }
            if new.codec().limits().is_some() || new.columns() != old.columns() {
                return Ok(None);
            }
            refills.push(old.restated_as(&new, &mut own_notes)?);
        }
        notes.extend(own_notes);
        Ok(Some(self.refilled(refills, options)?.noted_in(notes)))
    }

    /// Where `settings` have changed what a trace's codes stand for, as a probe does, another header
    /// field may be able to make up for that. The codes then stay as they are.
    fn restore_scales(&mut self, original: &Self, settings: &[(String, String)]) {
        for old in original.traces().filter(|trace| trace.codec().limits().is_some()) {
            let Ok(new) = self.trace(&old.id) else { continue };
            let factor = old.codec().calibration.gain / new.codec().calibration.gain;
            let options = CalibrateOptions { trace: Some(old.id), scale: Some(factor), ..CalibrateOptions::default() };
            let mut restored = self.clone();
            if factor != 1.0
                && restored.calibrate(&options).is_ok_and(|done| done.notes.is_empty())
                && restored.root().size() == self.root().size()
                && restored.first_unmet(settings).is_ok_and(|path| path.is_none())
            {
                *self = restored;
            }
        }
    }

    /// The path of the first of `settings` that does not hold in this file.
    pub(super) fn first_unmet(&self, settings: &[(String, String)]) -> Result<Option<String>> {
        let changes = self.clone().set(settings.iter().cloned())?.changes;
        // Of two settings of one field, the later counts.
        let is_unmet = |change: &Change| {
            let last = changes.iter().rfind(|other| other.path == change.path).unwrap_or(change);
            tree::value_at(self.root(), &change.path).is_none_or(|own| own.to_text() != last.new.to_text())
        };
        Ok(changes.iter().find(|change| is_unmet(change)).map(|change| change.path.clone()))
    }

    /// `settings` with each pattern, shorthand and common name written out as the full paths of this file.
    pub(super) fn in_full(&self, settings: &[(String, String)]) -> Result<Vec<(String, String)>> {
        let mut assignments = Vec::new();
        for (pattern, value) in settings {
            for (path, value) in self.assignments(pattern, value)? {
                assignments.push((tree::locate(self.root(), &path)?.path, value));
            }
        }
        Ok(assignments)
    }
}

fn spoils_values(note: &Note) -> bool {
    use NoteCode::{PartsLost, TraceLeftOut, ValuesChanged, ValuesRounded, ValuesUndefined};

    matches!(note.code, ValuesChanged | ValuesRounded | ValuesUndefined | PartsLost | TraceLeftOut)
}

/// Upholds guarantee 5. That a setting has no effect on the values is what was asked for.
pub(super) fn ensure_no_findings(findings: &[Finding]) -> Result<()> {
    match findings.iter().find(|finding| finding.code != FindingCode::NoEffect) {
        Some(finding) => Err(Error::refused(&finding.path, &finding.message)),
        None => Ok(()),
    }
}
