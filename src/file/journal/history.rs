//! The edits of one file, and taking them back.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use serde_json::Value;

use crate::error::{Error, Result};
use crate::storage::{Entry, Leftover, Locked, Stage};

/// One edit that a journal holds.
pub(super) struct Recorded {
    /// Its file, as the journal's lines name it.
    pub(super) name: Value,
    pub(super) entry: Entry,
    /// Whether it is known to have been made. If not, it failed or was interrupted at some point.
    pub(super) is_done: bool,
    /// The modification time that it left. A copy of the journal has none, since copies have their own times.
    pub(super) left: Option<SystemTime>,
}

/// The edits of one file that have not been undone, in their order. There is at least one.
pub(super) struct History {
    /// Where the file is now.
    pub(super) path: PathBuf,
    pub(super) edits: Vec<Recorded>,
}

/// What restoring one file took.
pub(crate) struct Undone {
    pub(crate) has_changed: bool,
    /// The rollback file that had to be dealt with first.
    pub(crate) leftover: Option<Leftover>,
}

impl History {
    /// Each name that the file has in the journal.
    pub(super) fn names(&self) -> impl Iterator<Item = &Value> {
        let mut seen = HashSet::new();
        self.edits.iter().map(|edit| &edit.name).filter(move |name| seen.insert(name.to_string()))
    }

    /// Takes back all the edits, or none.
    pub(super) fn undo(&self, file: &mut Locked) -> Result<Undone> {
        let first = &self.edits[0].entry;
        let mut earlier = file.overlaid();
        // Each step leads from just what an edit left to just what it found, so none crosses another's work.
        for edit in self.edits.iter().rev() {
            match edit.entry.stage_in(&earlier)? {
                Some(Stage::Finished) => earlier.take_back(&edit.entry),
                Some(Stage::Partway) if !edit.is_done => earlier.take_back(&edit.entry),
                // It was never made, or was undone already; or the check below refuses the file.
                _ => {}
            }
        }
        let is_as_at_first = first.stage_in(&earlier)? == Some(Stage::NotBegun);
        let patches = earlier.patches()?;
        if !is_as_at_first || (!patches.is_empty() && self.may_have_changed_unseen(file)?) {
            let why = "it has changed since the journal was written, or between its edits, so it is left as it is";
            return Err(Error::unsupported(why));
        }
        file.apply(&patches)?;
        if let Some(time) = first.modified {
            // Only the owner may set the time, and the bytes matter more.
            let _ = file.set_modified(time);
        }
        Ok(Undone { has_changed: !patches.is_empty(), leftover: file.leftover })
    }

    /// Only its time shows a change in the middle of a large file, which the checksum leaves out.
    fn may_have_changed_unseen(&self, file: &Locked) -> Result<bool> {
        let Some(last) = self.edits.last().filter(|last| !last.entry.is_summed_whole()) else { return Ok(false) };
        let Some(left) = last.left else { return Ok(false) };
        Ok(!is_same_time(file.modified()?, left))
    }
}

/// Whether a file's `present` time is the `recorded` one, perhaps as tar or zip has rounded it.
fn is_same_time(present: SystemTime, recorded: SystemTime) -> bool {
    const COARSEST: Duration = Duration::from_secs(2);

    let is_whole_seconds = present.duration_since(SystemTime::UNIX_EPOCH).is_ok_and(|since| since.subsec_nanos() == 0);
    let apart = present.duration_since(recorded).unwrap_or_else(|earlier| earlier.duration());
    apart.is_zero() || (is_whole_seconds && apart < COARSEST)
}
