//! One input of a conversion, and what there is to say about it.

use std::path::Path;

use super::{ConvertOptions, Source, unused};
use crate::convert::{self, Target};
use crate::error::{Error, Result};
use crate::file::{File, Format, Shortfall};
use crate::note::{Note, Noted};
use crate::operations::{Loader, OpenOptions};
use crate::trace::Trace;

pub(in crate::operations) struct Subject {
    source: Source,
    pub(in crate::operations) notes: Vec<Note>,
    /// Why its headers could not be kept in a file of its own format.
    refusal: Option<Error>,
}

impl Subject {
    pub(in crate::operations) fn new(source: Source, notes: Vec<Note>) -> Self {
        Self { source, notes, refusal: None }
    }

    pub(in crate::operations) fn open(loader: &Loader<'_>, path: &Path, options: &OpenOptions) -> Result<Self> {
        let Noted { value: bytes, notes } = loader.load(path)?;
        let source = Source::decode(bytes, options).map_err(|error| error.in_file(path))?;
        Ok(Self::new(source, notes))
    }

    fn file(&self) -> Option<&File> {
        if let Source::File(file) = &self.source { Some(file) } else { None }
    }

    /// Its format, if it is an instrument's file.
    pub(super) fn format(&self) -> Option<Format> {
        self.file().map(File::format)
    }

    pub(super) fn is_complete(&self) -> bool {
        !self.notes.iter().any(|note| note.code.is_damage())
    }

    /// The chosen traces. They are on their way to `target`, unless they go under another file's headers.
    pub(in crate::operations) fn traces(
        &mut self,
        options: &ConvertOptions,
        target: Option<Target>,
    ) -> Result<Vec<Trace>> {
        let selection = &options.selection;
        let notes = &mut self.notes;
        let traces = match &self.source {
            Source::Traces(traces) => selection.choose_among(traces.clone())?.noted_in(notes),
            Source::Data(bytes) => {
                let all = convert::read(bytes.clone(), &options.data)?.noted_in(notes);
                selection.choose_among(all)?.noted_in(notes)
            }
            Source::File(file) => {
                let traces = selection.choose(file, &options.reading)?.noted_in(notes);
                if let Some(Target::Instrument(_)) = target {
                    notes.push(convert::note_rebuilt(file, self.refusal.as_ref()));
                }
                traces
            }
        };
        notes.extend(unused::of_source(&self.source, options));
        Ok(traces)
    }

    /// The chosen part of all the `subjects` as one file with their headers, if `target` is their format
    /// and can keep them. What that file loses goes in `notes`.
    pub(super) fn kept(
        subjects: &mut [&mut Self],
        target: Target,
        options: &ConvertOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Option<File>> {
        let of_target =
            |subject: &&mut Self| subject.file().filter(|file| Target::Instrument(file.format()) == target).cloned();
        let files: Option<Vec<File>> = subjects.iter().map(of_target).collect();
        let Some(files) = files.filter(|files| !files.is_empty()) else { return Ok(None) };

        let kept = match options.selection.keep(&files, &options.reading, &options.export.instrument) {
            Err(refusal @ Error::Unsupported { .. }) => {
                subjects[0].refusal = Some(refusal);
                return Ok(None);
            }
            outcome => outcome?.noted_in(notes),
        };
        let ids: Vec<&str> = options.selection.ids.iter().map(String::as_str).collect();
        for (subject, file) in subjects.iter_mut().zip(&files) {
            subject.notes.extend(file.shortfalls(&ids).iter().map(Shortfall::note));
            subject.notes.extend(file.note_on_checksum());
            subject.notes.extend(unused::of_source(&subject.source, options));
        }
        Ok(Some(kept))
    }
}
