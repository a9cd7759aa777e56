//! Working through many files.

use std::path::{Path, PathBuf};

use super::host::ensure_not_cancelled;
use super::{Host, Input, Inputs, Loader, Task};
use crate::error::Result;
use crate::file::Format;
use crate::note::{Note, Noted, folded};
use crate::wire::{parallel, reading};

/// The results of this many files are held before they are handed over.
const FILES_AT_A_TIME: usize = 1024;

/// The named files, and the instrument files in and below the named folders.
///
/// In a folder it passes over hidden files, and those such as notes and pictures that are left beside
/// measurements. A file or folder that cannot be read is kept, to fail when its turn comes.
///
/// # Errors
/// There are no files.
pub fn find(paths: &[PathBuf], host: &dyn Host) -> Result<Inputs> {
    let loader = Loader::new(host);
    let is_companion = |path: &Path| match loader.load(path) {
        Ok(loaded) => matches!(reading(|| Ok(Format::recognise(&loaded.value).is_err())), Ok(true)),
        Err(_) => false,
    };
    Inputs::search(paths, &is_companion)
}

/// Does `work` on every input, on all cores, and gives each result to `take` in order. A file's
/// failure is its result, and stops nothing.
///
/// # Errors
/// `take` fails, or the host cancels. Files that were done by then are still given to `take`.
pub fn for_each<T: Send>(
    inputs: &Inputs,
    host: &dyn Host,
    work: impl Fn(&Input) -> Result<T> + Sync,
    mut take: impl FnMut(&Input, Result<T>) -> Result<()>,
) -> Result<()> {
    let progress = if inputs.is_single { Box::new(()) } else { host.progress(Task::Files(inputs.files.len())) };
    let attempt = |input: &Input| {
        if host.is_cancelled() {
            return None;
        }
        let outcome = input.ensure_reachable().and_then(|()| reading(|| work(input)));
        progress.advance(1);
        Some(outcome)
    };
    for files in inputs.files.chunks(FILES_AT_A_TIME) {
        for (input, outcome) in files.iter().zip(parallel::map(files, attempt)) {
            if let Some(outcome) = outcome {
                take(input, outcome)?;
            }
        }
        ensure_not_cancelled(host)?;
    }
    Ok(())
}

/// Like [`for_each`], for work that has notes. It returns them all, each naming its file, and says
/// once what holds for many files.
pub(crate) fn for_each_noted<T: Send>(
    inputs: &Inputs,
    host: &dyn Host,
    work: impl Fn(&Input) -> Result<Noted<T>> + Sync,
    mut take: impl FnMut(&Input, Result<T>) -> Result<()>,
) -> Result<Vec<Note>> {
    let mut notes = Vec::new();
    for_each(inputs, host, work, |input, outcome| match outcome {
        Ok(done) => {
            notes.extend(done.notes.into_iter().map(|note| note.in_file(input.path())));
            take(input, Ok(done.value))
        }
        Err(error) => take(input, Err(error)),
    })?;
    Ok(folded(notes))
}
