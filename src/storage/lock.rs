//! The right to change a file, which one editor, save or recorder has at a time.
//!
//! # The order of locks
//!
//! 1. A file's [`Lock`]. An editor waits for it without limit. A save, which may be made while other
//!    files are locked, waits a few seconds and is then refused.
//! 2. A journal's lock, from [`Log::take_turn`](super::Log::take_turn). It is held only while lines are
//!    read or added, and nothing else is waited for meanwhile.
//!
//! Readers wait for no lock.
//!
//! On Unix the lock is the file's own `flock`. Windows would keep readers out of a file that is so
//! locked, and cannot always rename over one that is open. There it is a hidden `.NAME.labfmt-lock`.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, io, process, thread};

use super::disk::{self, Access};
use super::identity::{self, Identity};

/// How long a save waits: more than an edit takes, and much less than a recording.
const PATIENCE: Duration = Duration::from_secs(3);
const BETWEEN_TRIES: Duration = Duration::from_millis(5);

/// The files that are being recorded, each with the process that records it.
static RECORDINGS: Mutex<Vec<(Identity, Process)>> = Mutex::new(Vec::new());

/// The process that opened a file. One that is forked from it gets the handle too, and must not use it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Process(u32);

impl Process {
    pub(crate) fn this() -> Self {
        Self(process::id())
    }

    pub(crate) fn ensure_is_this(self) -> io::Result<()> {
        if self == Self::this() {
            return Ok(());
        }
        let why = format!("the file belongs to process {}, which opened it, and not to a fork of that", self.0);
        Err(io::Error::new(io::ErrorKind::PermissionDenied, why))
    }
}

#[derive(Debug)]
pub(crate) struct Lock {
    /// The locked files. There are none where the file system has no locks.
    held: Vec<fs::File>,
    process: Process,
    recording: Option<Identity>,
}

impl Lock {
    /// Waits until the file at `path`, which has no links in it, is free, and opens it to be edited.
    pub(super) fn to_edit(path: &Path) -> io::Result<(Self, fs::File)> {
        ensure_not_recorded_here(path)?;
        #[cfg(windows)]
        let name = wait_for(None, || try_lock(path))?.unwrap_or_default();
        loop {
            let file = disk::open(path, Access::Edit)?;
            disk::lock(&file)?;
            // Whoever had the lock may have put a new file in this one's place.
            if identity::is_at(&file, path)? {
                #[cfg(not(windows))]
                let name = vec![file.try_clone()?];
                return Ok((Self::holding(name), file));
            }
        }
    }

    /// Keeps others from the name `path`, which is not a link, while a new file is given that name.
    pub(super) fn to_replace(path: &Path) -> io::Result<Self> {
        ensure_not_recorded_here(path)?;
        match wait_for(Some(PATIENCE), || try_lock(path))? {
            Some(held) => Ok(Self::holding(held)),
            None => Err(busy("it is being recorded or edited, so it is not replaced")),
        }
    }

    /// One that holds nothing, as for a device.
    pub(super) fn none() -> Self {
        Self::holding(Vec::new())
    }

    fn holding(held: Vec<fs::File>) -> Self {
        Self { held, process: Process::this(), recording: None }
    }

    /// Makes it cover the `new` file too, which is about to take the locked name.
    pub(super) fn extend_to(&mut self, new: &fs::File) -> io::Result<()> {
        // Nobody else knows the file yet, so this fails only where there are no locks.
        if cfg!(unix) && new.try_lock().is_ok() {
            self.held.push(new.try_clone()?);
        }
        Ok(())
    }

    /// Keeps only what [`Self::extend_to`] added, and notes that `new` is being recorded.
    pub(super) fn keep_for_recording(&mut self, new: Identity) {
        if cfg!(unix) && self.held.len() > 1 {
            let _ = self.held.remove(0).unlock();
        }
        recordings().push((new, self.process));
        self.recording = Some(new);
    }

    /// Fails in a process that was forked from the one that took the lock.
    pub(crate) fn ensure_own_process(&self) -> io::Result<()> {
        self.process.ensure_is_this()
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if self.ensure_own_process().is_err() {
            return;
        }
        if let Some(own) = self.recording {
            recordings().retain(|&(identity, _)| identity != own);
        }
        for file in &self.held {
            // Closing would not do, since a trace or a forked process may share the handle.
            let _ = file.unlock();
        }
    }
}

/// Whether an editor or a recorder has the lock of `file`, which is at `path`.
pub(super) fn is_held(file: &fs::File, path: &Path) -> bool {
    if cfg!(windows) {
        return disk::follow_links(path).is_ok_and(|path| disk::exists(&disk::hidden_beside(&path, ENDING)));
    }
    match file.try_lock_shared() {
        Ok(()) => {
            let _ = file.unlock();
            false
        }
        Err(error) => matches!(error, fs::TryLockError::WouldBlock),
    }
}

/// Of the name of the hidden file that is the lock on Windows.
const ENDING: &str = ".labfmt-lock";

/// The files that hold the lock, or nothing if someone else has it.
#[cfg(not(windows))]
fn try_lock(path: &Path) -> io::Result<Option<Vec<fs::File>>> {
    use fs::TryLockError::{Error, WouldBlock};
    use io::ErrorKind::{NotFound, PermissionDenied};

    let file = match disk::open(path, Access::Read) {
        Err(error) if matches!(error.kind(), NotFound | PermissionDenied) => return Ok(Some(Vec::new())),
        file => file?,
    };
    let outcome = match file.try_lock() {
        // NFS gives a reader only a shared lock, which keeps editors and recorders out as well.
        Err(Error(_)) => file.try_lock_shared(),
        outcome => outcome,
    };
    match outcome {
        Ok(()) => Ok(identity::is_at(&file, path)?.then(|| vec![file])),
        Err(WouldBlock) => Ok(None),
        Err(Error(_)) => Ok(Some(Vec::new())),
    }
}

#[cfg(windows)]
fn try_lock(path: &Path) -> io::Result<Option<Vec<fs::File>>> {
    const ERROR_SHARING_VIOLATION: i32 = 32;
    /// Access is denied for a moment while the last holder's file goes, and for good in a read-only folder.
    const DENIALS: usize = 10;

    for _ in 0..DENIALS {
        match disk::create_exclusive(&disk::hidden_beside(path, ENDING)) {
            Ok(file) => return Ok(Some(vec![file])),
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => return Ok(None),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => thread::sleep(BETWEEN_TRIES),
            Err(error) => return Err(error),
        }
    }
    Ok(Some(Vec::new()))
}

fn wait_for<T>(limit: Option<Duration>, attempt: impl Fn() -> io::Result<Option<T>>) -> io::Result<Option<T>> {
    let start = Instant::now();
    loop {
        let outcome = attempt()?;
        if outcome.is_some() || limit.is_some_and(|limit| start.elapsed() >= limit) {
            return Ok(outcome);
        }
        thread::sleep(BETWEEN_TRIES);
    }
}

/// A program that waited for its own recorder might wait for ever.
fn ensure_not_recorded_here(path: &Path) -> io::Result<()> {
    let recordings = recordings();
    let is_own = |identity| recordings.contains(&(identity, Process::this()));
    if !recordings.is_empty() && Identity::of(path).is_some_and(is_own) {
        return Err(busy("this program is still recording it; finish the recording first"));
    }
    Ok(())
}

fn busy(why: &str) -> io::Error {
    io::Error::new(io::ErrorKind::ResourceBusy, why)
}

fn recordings() -> MutexGuard<'static, Vec<(Identity, Process)>> {
    RECORDINGS.lock().unwrap_or_else(PoisonError::into_inner)
}
