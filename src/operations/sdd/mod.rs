//! The tools for UniPOPS files: listing, reindexing, expanding, reformatting and merging.
//!
//! Each takes a [`File`] of any format, and refuses one that is not SDD.

mod list;

use std::path::{Path, PathBuf};

pub use list::{ListOptions, Listed, list};

use super::edit::Plan;
use super::{Destination, EditOptions, Edited, Host, Input, Inputs, Loader, OpenOptions};
use crate::error::{Error, Result};
use crate::file::File;
use crate::note::{Note, NoteCode, Noted};
use crate::sdd::{self, Layout};
use crate::wire::{ByteOrder, Spool, reading};

/// A way to write a file's scans anew.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Rewrite {
    /// Rebuild the index from the scans, even where it is zeroed.
    Reindex,
    /// Give the index more slots.
    Expand {
        /// How many it is to have, which is rounded up to whole records.
        slots: usize,
    },
    /// Change the layout or the byte order. What is not given stays as it is.
    Reformat {
        /// The form of the bootstrap and the index.
        layout: Option<Layout>,
        /// The order of every number.
        byte_order: Option<ByteOrder>,
    },
}

/// The rewritten `file`, with a note for each entry that was dropped and each finding that it has.
///
/// # Errors
/// As for [`reindexed`](sdd::File::reindexed), [`expanded`](sdd::File::expanded) and
/// [`reformatted`](sdd::File::reformatted).
pub fn rewrite(file: &File, how: Rewrite, spool: &Spool) -> Result<Noted<File>> {
    let file = model(file)?;
    reading(|| {
        let mut notes = Vec::new();
        let rewritten = match how {
            Rewrite::Reindex => {
                notes.extend(note_on_dropped(&file.slots_dropped_by_reindex()));
                file.reindexed(spool)?
            }
            Rewrite::Expand { slots } => file.expanded(slots)?,
            Rewrite::Reformat { layout, byte_order } => {
                let layout = layout.unwrap_or(file.bootstrap.layout());
                file.reformatted(layout, byte_order.unwrap_or(file.byte_order), spool)?
            }
        };
        notes.extend(findings(&rewritten));
        Ok(Noted::new(rewritten.into(), notes))
    })
}

/// Like [`rewrite`], from the file at `path` to `destination`, which may be that file.
///
/// # Errors
/// As for [`rewrite`], or a file cannot be read or written.
pub fn rewrite_file(path: &Path, how: Rewrite, destination: &Destination, host: &dyn Host) -> Result<Noted<Edited>> {
    let change = |_: &Input, file: &mut File| {
        let Noted { value: rewritten, notes } = rewrite(file, how, &destination.spool())?;
        *file = rewritten;
        Ok(Noted { value: Edited::by_steps(vec![describe(model(file)?)]), notes })
    };
    let options = EditOptions { destination: Some(destination.clone()), ..EditOptions::default() };
    let mut edited = Edited::default();
    let notes = Plan::new(Inputs::one(path), &options, host)?.carry_out(change, |_, outcome| {
        edited = outcome?;
        Ok(())
    })?;
    Ok(Noted { value: edited, notes })
}

/// One file with the scans of all, in the layout and byte order of the first.
///
/// Scans that no entry lists are left behind, so each finding of an input has a note.
///
/// # Errors
/// As for [`merged`](sdd::File::merged).
pub fn merge(files: &[File], spool: &Spool) -> Result<Noted<File>> {
    merge_named(files, &[], spool)
}

/// Like [`merge`], from the files at `paths` to `destination`.
///
/// # Errors
/// As for [`merge`], or a file cannot be read or written.
pub fn merge_files(paths: &[PathBuf], destination: &Destination, host: &dyn Host) -> Result<Noted<Edited>> {
    let destination = destination.protecting(paths);
    destination.ensure_free()?;
    let loader = Loader::keeping_all(host);
    let mut files = Vec::new();
    let mut notes = Vec::new();
    for path in paths {
        let file = loader.open(path, &OpenOptions::default())?.noted_in(&mut notes);
        model(&file).map_err(|error| Error::refused(path.display(), error.into_reason()))?;
        files.push(file);
    }
    let merged = merge_named(&files, paths, &destination.spool()).map_err(|error| with_key(error, paths))?;
    notes.extend(merged.notes.into_iter().map(|note| note.in_file(destination.path())));
    destination.write(host, |sink| merged.value.write_to(sink))?;

    let mut edited = Edited::by_steps(vec![describe(model(&merged.value)?)]);
    edited.output = Some(destination.path().to_owned());
    Ok(Noted::new(edited, notes))
}

/// The notes on each file name it, if `paths` has its name.
fn merge_named(files: &[File], paths: &[PathBuf], spool: &Spool) -> Result<Noted<File>> {
    let models = files.iter().map(|file| model(file).cloned()).collect::<Result<Vec<_>>>()?;
    reading(|| {
        let merged = sdd::File::merged(&models, spool)?;
        let mut notes = Vec::new();
        for (index, file) in models.iter().enumerate() {
            for note in findings(file) {
                notes.push(if let Some(path) = paths.get(index) { note.in_file(path) } else { note });
            }
        }
        notes.extend(findings(&merged));
        Ok(Noted::new(merged.into(), notes))
    })
}

/// Says which file is which, in an error that counts them from 1.
fn with_key(error: Error, paths: &[PathBuf]) -> Error {
    if matches!(error, Error::Io { .. }) {
        return error;
    }
    let key: Vec<String> =
        (1..).zip(paths).map(|(number, path)| format!("file {number} is {}", path.display())).collect();
    Error::unsupported(format!("{error} ({})", key.join(", ")))
}

fn model(file: &File) -> Result<&sdd::File> {
    match file {
        File::Sdd(model) => Ok(model),
        other => Err(Error::refused("file", format!("its format is {}, not sdd", other.format()))),
    }
}

fn findings(file: &sdd::File) -> Vec<Note> {
    file.check().iter().map(Note::of_finding).collect()
}

/// Names the slots, a run at a time.
fn note_on_dropped(slots: &[usize]) -> Option<Note> {
    if slots.is_empty() {
        return None;
    }
    let name = |run: &[usize]| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run[0].to_string(),
    };
    let runs: Vec<String> = slots.chunk_by(|a, b| a + 1 == *b).map(name).collect();
    let count = slots.len();
    let runs = runs.join(", ");
    let message = format!("dropped the index entries that lead to no whole scan, {count} in all: slots {runs}");
    Some(Note::new(NoteCode::TraceLeftOut, message))
}

fn describe(file: &sdd::File) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    format!("{} in {}", counted(file.index.entries().count(), "scan"), counted(file.index.slots(), "slot"))
}
