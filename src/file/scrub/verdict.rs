//! Judging a scrub by the bytes that it has made.

use std::collections::BTreeSet;
use std::path::Path;

use super::secrets::{Kind, Secrets, Setting};
use crate::error::Result;
use crate::file::File;
use crate::finding::{Finding, FindingCode, Severity};
use crate::model::Role;
use crate::note::{Note, NoteCode, Remedy, listed};
use crate::wire::stored_text;
use crate::wire::tree::{self, Value};

impl File {
    /// A note on each way in which this file, which has been scrubbed, may still give something away.
    pub(super) fn remains(&self, secrets: &Secrets) -> Result<Vec<Note>> {
        let mut notes = self.notes_on_copies(secrets)?;
        notes.extend(self.note_on_damage());
        notes.extend(self.note_on_opaque());
        Ok(notes)
    }

    /// The search is of the bytes. The fields only say where a match is, and which is an accident.
    fn notes_on_copies(&self, secrets: &Secrets) -> Result<Vec<Note>> {
        if secrets.is_empty() {
            return Ok(Vec::new());
        }
        let offsets = secrets.offsets_in(&self.assemble()?);
        let typed = self.typed_fields();
        let mut copies = Vec::new();
        let mut sharing_a_word = BTreeSet::new();
        self.each_leaf(|leaf, place| {
            let first_match = offsets.range(place.offset..place.offset + place.size).next();
            let Value::Text(text) = leaf.value() else {
                copies.extend(first_match.map(|offset| format!("{} at byte {offset}", place.path)));
                return;
            };
            let setting = if typed.contains(&place.path) { Setting::Typed } else { Setting::Keyword };
            let found = secrets.copies_in(&stored_text(&text), setting);
            if found.iter().any(|(_, secret)| secret.kind == Kind::Whole) {
                copies.push(place.path.clone());
            } else if !found.is_empty() {
                sharing_a_word.insert(place.path.clone());
            }
        });

        let mut notes = Vec::new();
        if !copies.is_empty() {
            notes.push(Note::new(
                NoteCode::SecretRemains,
                format!("text that was cleared is still in {}", listed(copies)),
            ));
        }
        if !sharing_a_word.is_empty() {
            let message = format!("left as they are, though they share a word with a name: {}", listed(sharing_a_word));
            notes.push(Note::new(NoteCode::NotApplied, message));
        }
        Ok(notes)
    }

    /// A field that could not be parsed has given no secret to search for.
    fn note_on_damage(&self) -> Option<Note> {
        let damage = self.check().into_iter().find(|finding| self.leaves_bytes_unparsed(finding))?;
        let message = format!(
            "serial numbers and names may remain, as part of the file could not be parsed: {}: {}",
            damage.path, damage.message
        );
        Some(Note::new(NoteCode::SecretRemains, message).in_field(&damage.path).with_remedy(Remedy::Check))
    }

    fn leaves_bytes_unparsed(&self, finding: &Finding) -> bool {
        match finding.code {
            // Sound files have these as warnings, where a count of samples is a little off.
            FindingCode::BadSize | FindingCode::BadSequence => finding.severity == Severity::Error,
            FindingCode::TrailingBytes => {
                let value = tree::value_at(self.root(), &finding.path);
                !matches!(value, Some(Value::Bytes(bytes)) if bytes.is_zero())
            }
            code => code.is_structural(),
        }
    }

    fn note_on_opaque(&self) -> Option<Note> {
        let mut opaque = Vec::new();
        self.each_leaf_for(Role::Opaque, |leaf, place| {
            opaque.extend(leaf.payload().filter(|bytes| !bytes.is_zero()).map(|_| place.path.clone()));
        });
        if opaque.is_empty() {
            return None;
        }
        let message = format!("not understood, so they may still hold text: {}", listed(opaque));
        Some(Note::new(NoteCode::NotApplied, message).with_remedy(Remedy::DropOpaque))
    }

    pub(super) fn note_on_other_times(&self) -> Option<Note> {
        let times = listed(self.fields_for(Role::OtherTime));
        let message = format!("left as they are, so they may still show the real date or time: {times}");
        (!times.is_empty()).then(|| Note::new(NoteCode::NotApplied, message))
    }
}

/// A note if the name of the file at `path` gives a secret away.
pub(super) fn note_on_name(secrets: &Secrets, path: &Path) -> Option<Note> {
    let name = stored_text(&path.file_name()?.to_string_lossy());
    let is_telling = secrets.copies_in(&name, Setting::Keyword).iter().any(|(_, secret)| secret.kind == Kind::Whole);
    let message = format!("the file name {} has a serial number or a name that was cleared; rename it", path.display());
    is_telling.then(|| Note::new(NoteCode::SecretRemains, message))
}
