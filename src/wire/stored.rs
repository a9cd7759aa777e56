//! Payloads of files on disk, and the patches that turn one payload into another.

use std::ops::Range;
use std::path::Path;

use super::source::Source;
use super::{Payload, reading};
use crate::error::{Error, Result};
use crate::storage::{Entry, Leftover, Opened, Patch, Rollback, Watched};

/// A file's bytes, with no half of an edit among them.
pub(crate) struct Loaded {
    pub(crate) bytes: Payload,
    /// The rollback file that lies beside it. If that is of an interrupted edit, the bytes are from before it.
    pub(crate) leftover: Option<Leftover>,
}

impl Payload {
    /// Has `read` take the bytes of the file at `path`, and lays any rollback over them. It writes nothing.
    pub(crate) fn load(path: &Path, read: impl Fn(Opened) -> Result<Self>) -> Result<Loaded> {
        /// A file that is being recorded never stands still, and is taken as it comes in the end.
        const TRIES: usize = 4;

        let mut tries = 0;
        loop {
            let file = Opened::at(path)?;
            let is_unchanged = file.stays_unchanged();
            let rollback = file.rollback()?;
            let bytes = read(file)?;
            tries += 1;
            // An edit that began after the look for its rollback file may have been read in part.
            if tries < TRIES && !is_unchanged() {
                continue;
            }
            let leftover = rollback.as_ref().map(Rollback::leftover);
            return Ok(match rollback {
                Some(Rollback::Due(edit)) => Loaded { bytes: bytes.rolled_back(&edit), leftover },
                _ => Loaded { bytes, leftover },
            });
        }
    }

    /// All of `file`, read when it is needed.
    pub(crate) fn of_file(file: Watched) -> Result<Self> {
        Ok(Self::stored(Source::of_file(file)?))
    }

    /// Like [`Self::of_file`], but a small file is read at once, so that thousands of them need no handle each.
    /// So is one that is being recorded, if it fits, since later reads of that would fail.
    pub(crate) fn of_file_if_large(file: Opened) -> Result<Self> {
        const LEFT_OPEN_FROM: u64 = 1 << 20;
        const LARGEST_SNAPSHOT: u64 = 128 << 20;

        if file.size() < LEFT_OPEN_FROM || (file.size() <= LARGEST_SNAPSHOT && file.is_being_written()) {
            return Ok(file.read_all()?.into());
        }
        Self::of_file(file.watched())
    }

    /// Every place of the edit gets its old bytes, so it does not matter how far the edit has come.
    fn rolled_back(&self, edit: &Entry) -> Self {
        let position = |offset: u64| usize::try_from(offset).unwrap_or(usize::MAX);
        let mut patches = Vec::from_iter(&edit.patches);
        patches.sort_by_key(|patch| patch.offset);

        let mut parts = Vec::new();
        let mut done = 0;
        for patch in patches {
            let start = position(patch.offset);
            parts.push(self.slice(done..start));
            parts.push(Self::from(patch.old.clone()).slice(done.saturating_sub(start)..));
            done = done.max(start.saturating_add(patch.old.len()));
        }
        parts.push(self.slice(done..));
        Self::concat(&parts).slice(..position(edit.size))
    }

    /// What turns these bytes into `new`. The bytes are copied, since either may be a map of the file
    /// that is about to change.
    pub(crate) fn patches_to(&self, new: &Self) -> Result<Vec<Patch>> {
        /// A number's unchanged bytes go out with the rest of it, so that it takes one write.
        const NEAR: usize = 8;

        if self.len() != new.len() {
            return Err(Error::refused("file", "its size has changed, so it cannot be patched in place"));
        }
        let patch = |range: Range<usize>| Patch {
            offset: range.start as u64,
            old: self.peek(range.start, range.len()).into_owned(),
            new: new.peek(range.start, range.len()).into_owned(),
        };
        reading(|| {
            let mut ranges: Vec<Range<usize>> = Vec::new();
            for offset in self.differences(new) {
                match ranges.last_mut() {
                    Some(last) if offset < last.end + NEAR => last.end = offset + 1,
                    _ => ranges.push(offset..offset + 1),
                }
            }
            Ok(ranges.into_iter().map(patch).collect())
        })
    }
}
