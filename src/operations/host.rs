//! What a front end supplies to an operation.

use std::path::Path;
use std::{fs, io};

use bytes::Bytes;

use crate::error::{Error, Result};

/// The program that runs an operation. Every method has a default, and `&()` is a host with only those.
pub trait Host: Sync {
    /// Whether to stop. It is asked before each file, and as an output is written. The operation then
    /// fails, and leaves no file half changed.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// Follows a task that may be long.
    fn progress(&self, _task: Task<'_>) -> Box<dyn Progress> {
        Box::new(())
    }

    /// How to map a large file into memory. Without that, it is read as its bytes are needed.
    fn mapper(&self) -> Option<Mapper> {
        None
    }

    /// Whether an input named `-` is standard input.
    fn has_standard_input(&self) -> bool {
        false
    }

    /// It is called before any file is made or changed.
    fn before_writing(&self) {}

    /// It is called once an output is whole, and before it gets its name.
    fn after_writing(&self) {}
}

impl Host for () {}

/// Maps the open file at a path. It takes an `unsafe` call, which this library leaves to its host.
pub type Mapper = fn(fs::File, &Path) -> io::Result<Bytes>;

/// Work that a [`Progress`] follows.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Task<'a> {
    /// Working through this many files.
    Files(usize),
    /// Converting the points of an input.
    Points {
        /// The input.
        source: &'a Path,
        /// How many there are.
        total: usize,
    },
    /// Writing this output, which is counted in bytes.
    Writing(&'a Path),
    /// Finding the causes of this many failures of a reader.
    Failures(usize),
    /// Reducing this file, which is counted in runs of the reader.
    Reducing(&'a Path),
}

/// Follows one [`Task`], and is dropped when that ends.
pub trait Progress: Send + Sync {
    /// So many more files, points or bytes are done.
    fn advance(&self, by: usize);
}

impl Progress for () {
    fn advance(&self, _: usize) {}
}

pub(crate) fn ensure_not_cancelled(host: &dyn Host) -> Result<()> {
    // Not `ErrorKind::Interrupted`, which `write_all` takes as a reason to try again.
    if host.is_cancelled() { Err(Error::from(io::Error::other("it was cancelled"))) } else { Ok(()) }
}
