//! The record of edits that were made in place, from which they can be undone.
//!
//! A journal is lines of JSON:
//!
//! | Line | Is written |
//! |---|---|
//! | A heading, with the `version`, the journal's `path` and the birthmark of `itself` | First, and again when any of those has changed |
//! | `edit`, a file's name from the journal's folder, with an [`Entry`](storage::Entry) | Before each edit |
//! | `done`, with the time that the file was left with | After it |
//! | `undone` | Once a file has been restored |
//!
//! Version 1 has only the version in its heading. It names files by their absolute paths, and adds the
//! name from the journal's folder as `beside` for those that are below it.

mod contents;
mod history;
mod names;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use self::contents::Contents;
pub(crate) use self::history::Undone;
use crate::error::{Error, Result};
use crate::storage::{self, Locked, Log, Patch};

/// Raised only with a migration, since every stored journal must go on undoing.
const VERSION: u64 = 2;

/// The old bytes of edits made by [`InPlace::commit`](super::InPlace::commit). It grows with the
/// edits, not with the files, and threads and processes can share it. It names files from its own
/// folder, so a copy of it undoes the copies of them.
///
/// ```
/// # use labfmt::{InPlace, Journal, star};
/// # let folder = tempfile::tempdir()?;
/// # let (path, journal) = (folder.path().join("001Z.TIM"), folder.path().join("edits.journal"));
/// # star::Builder::time("1Z".parse()?).lines(&[1.0, 2.0]).build()?.save(&path)?;
/// let before = std::fs::read(&path)?;
/// let mut file = InPlace::open(&path)?;
/// file.set([("common.title", "A mistake")])?;
/// file.commit(Some(&Journal::open(&journal)?))?;
///
/// for (_path, outcome) in Journal::undo(&journal)? {
///     outcome?;
/// }
/// assert_eq!(std::fs::read(&path)?, before);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Debug)]
pub struct Journal {
    log: Log,
}

impl Journal {
    /// Starts a journal, or goes on with the one at `path`.
    ///
    /// # Errors
    /// The file cannot be written, or exists and is no journal.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let open = || -> Result<Self> {
            let log = Log::open_or_create(path)?;
            let turn = log.take_turn()?;
            Contents::read(&log, &turn)?.resume(&log, &turn)?;
            drop(turn);
            Ok(Self { log })
        };
        open().map_err(|error| naming(error, path))
    }

    /// Restores each file in the journal at `path`, its modification time included. Returns them,
    /// each with whether it had to change, or why it could not. It can be run again after a kill.
    ///
    /// A file is refused if anything that the journal did not record has changed it, between its edits
    /// or since. Of one above 64 MiB, that is told by its size, the edited bytes and 32 MiB at each end,
    /// and unless the journal is a copy by its modification time.
    ///
    /// # Errors
    /// The journal cannot be read.
    pub fn undo(path: impl AsRef<Path>) -> Result<Vec<(PathBuf, Result<bool>)>> {
        let outcomes = Self::undo_each(path.as_ref())?.into_iter();
        Ok(outcomes.map(|(path, outcome)| (path, outcome.map(|undone| undone.has_changed))).collect())
    }

    pub(crate) fn undo_each(path: &Path) -> Result<Vec<(PathBuf, Result<Undone>)>> {
        let log = Log::open(path).map_err(|error| naming(error.into(), path))?;
        let turn = log.take_turn().map_err(|error| naming(error.into(), path))?;
        let contents = Contents::read(&log, &turn).map_err(|error| naming(error, path))?;
        // A journal that cannot be written still undoes, and finds nothing to do the next time.
        let is_writable = contents.resume(&log, &turn).is_ok();
        drop(turn);
        let journal = Self { log };

        let mut outcomes = Vec::new();
        for history in contents.into_histories() {
            let outcome = Locked::open(&history.path).and_then(|mut file| {
                let undone = history.undo(&mut file)?;
                // While the file is locked, so that no later edit of it comes before these lines.
                for name in history.names().filter(|_| is_writable) {
                    let _ = journal.append(&json!({ "undone": name }), false);
                }
                Ok(undone)
            });
            let outcome = outcome.map_err(|error| error.in_file(&history.path));
            outcomes.push((history.path, outcome));
        }
        Ok(outcomes)
    }

    /// Records that `patches` are about to be applied to `file`, and waits until the disk has that.
    pub(super) fn record(&self, file: &Locked, patches: &[Patch]) -> Result<()> {
        let mut line = file.entry(patches)?.to_json();
        line["edit"] = self.name_of(file);
        self.append(&line, true)
    }

    /// Records that the edit of `file` has been made.
    pub(super) fn confirm(&self, file: &Locked) {
        let line = json!({ "done": self.name_of(file), "modified": storage::time_to_json(file.modified().ok()) });
        // The edit is made, and can be undone without this line, as after a kill.
        let _ = self.append(&line, false);
    }

    fn name_of(&self, file: &Locked) -> Value {
        names::to_json(&names::relative(file.path(), self.log.path()))
    }

    fn append(&self, line: &Value, must_last: bool) -> Result<()> {
        let appended = self.log.take_turn().and_then(|turn| turn.append(&line.to_string(), must_last));
        appended.map_err(|error| naming(error.into(), self.log.path()))
    }
}

/// Names the `journal` in any error.
fn naming(error: Error, journal: &Path) -> Error {
    match error {
        Error::Syntax { .. } => Error::damaged(error).in_file(journal),
        _ => error.in_file(journal),
    }
}
