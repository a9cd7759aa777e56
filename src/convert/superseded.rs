//! Released functions that give their notes as sentences, each a few lines over its successor.

use std::collections::HashMap;

use super::{Selection, Target, build_files, build_named, note_misnamed, note_rebuilt, proper_names};
use crate::error::{Error, Result};
use crate::file::{File, Format};
use crate::note::{Noted, listed, sentences};
use crate::star;
use crate::trace::{ImportOptions, Trace, TraceOptions};

/// What [`Selection::take`] took from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chosen {
    /// The traces, ready to be written.
    pub traces: Vec<Trace>,
    /// What was left out, assumed or is missing.
    pub notes: Vec<String>,
    /// False if damage has taken or moved any value that was asked for.
    pub is_complete: bool,
}

#[doc(hidden)]
impl Target {
    pub fn gather(self, traces: Vec<Trace>) -> (Vec<Trace>, Vec<String>) {
        let mut notes = Vec::new();
        let held = self.one_file_of(traces, &mut notes);
        (held, sentences(&notes))
    }

    pub fn divide(self, traces: Vec<Trace>) -> (Vec<Vec<Trace>>, Vec<String>) {
        let mut notes = Vec::new();
        let files = self.files_of(traces, &mut notes);
        (files, sentences(&notes))
    }
}

#[doc(hidden)]
impl Selection {
    pub fn reshape(
        &self,
        files: &[File],
        reading: &TraceOptions,
        options: &ImportOptions,
    ) -> Result<(File, Vec<String>)> {
        self.keep(files, reading, options).map(Noted::into_sentences)
    }
    pub fn of_file(&self, file: &File, options: &TraceOptions) -> Result<(Vec<Trace>, Vec<String>)> {
        self.choose(file, options).map(Noted::into_sentences)
    }

    pub fn take(&self, file: &File, options: &TraceOptions) -> Result<Chosen> {
        let chosen = self.choose(file, options)?;
        Ok(Chosen { is_complete: chosen.is_complete(), notes: sentences(&chosen.notes), traces: chosen.value })
    }

    pub fn of_traces(&self, traces: Vec<Trace>) -> Result<(Vec<Trace>, Vec<String>)> {
        self.choose_among(traces).map(Noted::into_sentences)
    }
}

/// [`build_files`], for STAR.
#[allow(clippy::type_complexity, reason = "it was released so")]
pub fn to_star_project(traces: &[Trace], options: &ImportOptions) -> Result<(Vec<(String, star::File)>, Vec<String>)> {
    let (files, notes) = build_files(Format::Star, traces, options)?.into_sentences();
    Ok((files.into_iter().map(|(name, file)| (name, star_model(&file))).collect(), notes))
}

/// One STAR file that is to be saved as `name`.
pub fn to_star_file(traces: &[Trace], name: &str, options: &ImportOptions) -> Result<(star::File, Vec<String>)> {
    let (file, notes) = build_named(Format::Star, traces, name, options)?.into_sentences();
    Ok((star_model(&file), notes))
}

fn star_model(file: &File) -> star::File {
    file.model().cloned().expect("it was built as STAR")
}

/// The note for a file of `target` that is built from the traces of `file`.
pub fn note_on_rebuilding(file: &File, target: Target, refusal: Option<&Error>) -> Option<String> {
    matches!(target, Target::Instrument(_)).then(|| note_rebuilt(file, refusal).to_string())
}

/// The names that these files have in one STAR project, where they have any.
pub fn names_in_project<'a>(files: impl Iterator<Item = &'a File>) -> Vec<Option<String>> {
    proper_names(Format::Star, &Vec::from_iter(files))
}

/// The note for a file that is to be saved under the proper name of another measurement.
pub fn note_on_name(file: &File, name: &str) -> Option<String> {
    note_misnamed(file, name).map(|note| note.to_string())
}

/// Makes one line of those that have the form `id: text` and the same text.
pub fn folded(lines: Vec<String>) -> Vec<String> {
    let mut distinct: Vec<(Vec<&str>, &str)> = Vec::new();
    let mut places = HashMap::new();
    for line in &lines {
        let (id, text) = line.split_once(": ").filter(|(id, _)| !id.contains(' ')).unwrap_or(("", line));
        let place = *places.entry((id.is_empty(), text)).or_insert(distinct.len());
        match distinct.get_mut(place) {
            Some((ids, _)) if ids.last() == Some(&id) => {}
            Some((ids, _)) => ids.push(id),
            None => distinct.push((vec![id], text)),
        }
    }
    let line =
        |(ids, text): (Vec<&str>, &str)| if ids == [""] { text.to_owned() } else { format!("{}: {text}", listed(ids)) };
    distinct.into_iter().map(line).collect()
}
