//! Noticing that a file has changed while it is open.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};
use std::{fs, io, thread};

use super::{Patch, disk, identity};

/// What the file system says of a file, which a write changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    size: u64,
    modified: Option<SystemTime>,
    /// When anything about it last changed, on Unix. Unlike `modified`, no program can set this back.
    touched: Option<(i64, i64)>,
    /// Its count of names, mode, owner and group, a change of which also moves `touched`.
    status: [u64; 4],
}

impl Stamp {
    #[cfg(unix)]
    pub(super) fn of(metadata: &fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;

        Self {
            size: metadata.len(),
            modified: metadata.modified().ok(),
            touched: Some((metadata.ctime(), metadata.ctime_nsec())),
            status: [metadata.nlink(), metadata.mode().into(), metadata.uid().into(), metadata.gid().into()],
        }
    }

    #[cfg(not(unix))]
    pub(super) fn of(metadata: &fs::Metadata) -> Self {
        Self { size: metadata.len(), modified: metadata.modified().ok(), touched: None, status: [0; 4] }
    }

    /// Waits until a write would get a later time than the last one did.
    pub(super) fn wait_for_next_tick(&self) {
        /// The clock that stamps files moves in steps of up to this length.
        const TICK: Duration = Duration::from_millis(if cfg!(windows) { 16 } else { 10 });

        if let Some(age) = self.modified.and_then(|time| time.elapsed().ok()) {
            thread::sleep(TICK.saturating_sub(age));
        }
    }
}

/// Vouches that reads of an open file give the bytes that it had when it was opened.
#[derive(Debug)]
pub(super) struct Watch {
    /// Absolute, since the working folder may change.
    path: PathBuf,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    /// There is none while the editor that opened the file is writing it.
    seen: Option<Stamp>,
    has_moved: bool,
    /// What takes that editor's changes back.
    undoing: Vec<Patch>,
}

impl Watch {
    pub(super) fn new(path: &Path, seen: Stamp) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Self { path, state: Mutex::new(State { seen: Some(seen), has_moved: false, undoing: Vec::new() }) }
    }

    /// Fills `buffer` from `offset`, or fails if `file` has changed.
    pub(super) fn read_exact_at(&self, file: &fs::File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        disk::read_exact_at(file, offset, buffer)?;
        // Afterwards, since a write stamps the file before it changes the bytes.
        self.ensure_unchanged(file)?;
        for patch in &self.state().undoing {
            patch.lay_over(buffer, offset);
        }
        Ok(())
    }

    pub(super) fn ensure_unchanged(&self, file: &fs::File) -> io::Result<()> {
        let mut state = self.state();
        let Some(seen) = state.seen else { return Ok(()) };
        let now = Stamp::of(&disk::metadata(file)?);
        if now == seen {
            return Ok(());
        }
        if now.size < seen.size {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "it has been shortened since it was opened"));
        }
        let has_moved = !identity::is_at(file, &self.path)?;
        let has_other_cause = now.status != seen.status || has_moved != state.has_moved;
        if now.size != seen.size || now.modified != seen.modified || !has_other_cause {
            return Err(io::Error::other("it has been changed since it was opened; open it again"));
        }
        state.seen = Some(now);
        state.has_moved = has_moved;
        Ok(())
    }

    /// Announces that the holder of the lock is about to write `patches`, which reads are not to see.
    pub(super) fn pause_for(&self, patches: &[Patch]) {
        let mut state = self.state();
        state.seen = None;
        state.undoing = patches.iter().map(Patch::reversed).collect();
    }

    /// Goes on from how `file` is now, if it was paused.
    pub(super) fn resume(&self, file: &fs::File) {
        let mut state = self.state();
        if state.seen.is_none() {
            state.seen = disk::metadata(file).ok().as_ref().map(Stamp::of);
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
