//! Fields that are set on a file once it is built, and what they do to its traces.

use super::{Edit, File, each_file};
use crate::error::Result;
use crate::finding::FindingCode;
use crate::model::Model;
use crate::note::{Note, NoteCode, Noted, Remedy, listed};
use crate::trace::Trace;
use crate::trace::losses::{self, Allowance};

impl Noted<File> {
    /// A file that was just built, with `fields` set as [`File::set`] would. The samples stay as they
    /// are stored, so a field that changes what the traces read as gets a note.
    ///
    /// ```
    /// use labfmt::{Axis, Domain, File, Format, NoteCode, Trace};
    ///
    /// let trace = Trace::new("C1", Axis::linear(Domain::Time, 0.0, 1e-6), &[0.0, 1.0]);
    /// let built = File::build(Format::SiglentBin, &[trace], &Default::default())?;
    /// let notes = built.with_fields([("header.probes[0]", "10")])?.notes;
    /// let change = notes.iter().find(|note| note.code == NoteCode::ValuesChanged).unwrap();
    /// assert_eq!(change.field.as_deref(), Some("header.probes[0]"));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`File::set`].
    pub fn with_fields<P: AsRef<str>, V: AsRef<str>>(
        mut self,
        fields: impl IntoIterator<Item = (P, V)>,
    ) -> Result<Self> {
        let owned = |(path, value): (P, V)| (path.as_ref().to_owned(), value.as_ref().to_owned());
        let fields: Vec<(String, String)> = fields.into_iter().map(owned).collect();
        self.value.set_last(&fields, &mut self.notes)?;
        Ok(Self::new(self.value, self.notes))
    }
}

impl File {
    /// [`Noted::with_fields`], where `notes` are those of building the file.
    pub(crate) fn set_last(&mut self, fields: &[(String, String)], notes: &mut Vec<Note>) -> Result<()> {
        if fields.is_empty() {
            return Ok(());
        }
        let before = self.clone();
        let edit = self.set_on_built(fields)?;
        // The values were given too, so a field that describes them is not expected to change them.
        let warnings = edit.warnings.iter().filter(|warning| warning.code != FindingCode::NoEffect);
        notes.extend(warnings.map(Note::of_finding));

        let mut changes = changes(&before, self)?;
        if notes.iter().any(|note| note.code == NoteCode::UnitAssumed) {
            // The fields give the units that the traces lacked.
            let with_unit = changes.iter().filter(|note| note.code == NoteCode::UnitLost).count();
            changes.retain(|note| note.code != NoteCode::UnitLost);
            if with_unit == self.traces().count() {
                notes.retain(|note| note.code != NoteCode::UnitAssumed);
            }
        }
        if changes.is_empty() {
            return Ok(());
        }
        let effects: Vec<Vec<NoteCode>> = fields.iter().map(|field| effects_of(&before, field)).collect();
        for mut note in changes {
            let blamed = fields.iter().zip(&effects).filter(|(_, codes)| codes.contains(&note.code));
            let mut paths: Vec<&str> = blamed.map(|((path, _), _)| path.as_str()).collect();
            if paths.is_empty() {
                // It takes several of them together.
                paths = fields.iter().map(|(path, _)| path.as_str()).collect();
            }
            note.message = format!("with {} set after the samples were stored, {}", listed(&paths), note.message);
            if note.code == NoteCode::ValuesChanged {
                note = note.with_remedy(Remedy::Setting);
            }
            notes.push(note.in_field(paths[0]));
        }
        Ok(())
    }

    /// Like [`Self::set`], for a new file. It has nothing to keep in bytes that a field gives another meaning.
    pub(super) fn set_on_built(&mut self, fields: &[(String, String)]) -> Result<Edit> {
        let built = self.clone();
        let mut edit = self.set(fields.iter().cloned())?;
        if each_file!(self, file => built.model().is_some_and(|built| file.blank_reinterpreted(built))) {
            edit.warnings.extend(self.set(fields.iter().cloned())?.warnings);
        }
        Ok(edit)
    }
}

/// The kinds of change that one field makes by itself.
fn effects_of(file: &File, field: &(String, String)) -> Vec<NoteCode> {
    let mut edited = file.clone();
    let found = edited.set([field.clone()]).and_then(|_| changes(file, &edited));
    found.unwrap_or_default().iter().map(|note| note.code).collect()
}

/// How the traces of `after` differ from those of `before` in values, x and unit.
pub(super) fn changes(before: &File, after: &File) -> Result<Vec<Note>> {
    let mut notes = Vec::new();
    let mut new_traces = after.traces();
    for old in before.traces() {
        match new_traces.next() {
            Some(new) => compare(&old, &new, &mut notes)?,
            None => notes.push(Note::new(NoteCode::TraceLeftOut, "it can no longer be read").about(&old.id)),
        }
    }
    Ok(notes)
}

fn compare(old: &Trace, new: &Trace, notes: &mut Vec<Note>) -> Result<()> {
    losses::of_axis(old, new, notes);
    losses::of_values(old, new, Allowance { noted: 0.0, is_proved: true }, notes)?;
    if !old.unit.is_empty() && old.unit != new.unit {
        let message = format!("its unit is {:?}, not {:?}", new.unit, old.unit);
        notes.push(Note::new(NoteCode::UnitLost, message).about(&old.id));
    }
    Ok(())
}
