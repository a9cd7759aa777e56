//! Copying fields from one file to another.

use super::paths::is_pattern;
use super::{Edit, File};
use crate::error::Result;
use crate::note::{Note, NoteCode, listed};

impl File {
    /// Sets each field under `paths` to its value in `source`, all of them or none.
    ///
    /// Of a whole record it leaves the fields that this file lacks, and those that say where things
    /// are in this file, and the edit's notes name them. Between formats, use the `common.` names.
    ///
    /// # Errors
    /// `source` lacks a path; or as for [`set`](Self::set), for a field that was named itself.
    pub fn copy_fields<P: AsRef<str>>(&mut self, source: &Self, paths: impl IntoIterator<Item = P>) -> Result<Edit> {
        let mut named = Vec::new();
        let mut within = Vec::new();
        let mut absent = Vec::new();
        for path in paths {
            let path = path.as_ref();
            if let Some(field) = source.find(path).filter(|_| !is_pattern(path)) {
                named.push((path.to_owned(), field.value.to_text()));
                continue;
            }
            let fields = source.fields(path)?;
            if fields.iter().all(|field| self.find(&field.path).is_none()) {
                return Err(self.lacks(path));
            }
            for field in fields {
                match self.find(&field.path).map(|own| own.value.to_text()) {
                    Some(own) if own == field.value.to_text() => {}
                    Some(_) => within.push((field.path, field.value.to_text())),
                    None => absent.push(field.path),
                }
            }
        }
        let fits =
            |edits: &[(String, String)]| self.clone().set(edits.iter().map(|(path, value)| (path, value))).is_ok();
        let mut structural = Vec::new();
        if !fits(&[&named[..], &within].concat()) {
            (within, structural) = within.into_iter().partition(|edit| fits(std::slice::from_ref(edit)));
        }
        let mut edit = self.set(named.into_iter().chain(within))?;
        if !absent.is_empty() {
            edit.note(Note::new(
                NoteCode::NotApplied,
                format!("not copied, as this file lacks them: {}", listed(absent)),
            ));
        }
        if !structural.is_empty() {
            let paths = listed(structural.iter().map(|(path, _)| path));
            edit.note(Note::new(NoteCode::NotApplied, format!("not copied, as they would not fit this file: {paths}")));
        }
        Ok(edit)
    }
}
