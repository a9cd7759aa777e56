//! Inputs that are mapped into memory, and what happens if one is shortened meanwhile.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use crate::Bytes;

use crate::cli::interrupt;

/// Linux allows a process about 65,000.
const MOST_MAPS: usize = 50_000;
/// The files that stay open, so that their length can be watched whatever happens to their names.
const MOST_WATCHED: usize = 64;

/// The maps that exist, by address.
static MAPPED: Mutex<BTreeMap<usize, Input>> = Mutex::new(BTreeMap::new());

struct Input {
    path: PathBuf,
    len: u64,
    file: Option<fs::File>,
}

impl Input {
    fn loss(&self, metadata: io::Result<fs::Metadata>) -> Option<String> {
        let path = self.path.display();
        let old = self.len;
        let new = metadata.ok()?.len();
        (new < old)
            .then(|| format!("{path}: another program shortened it from {old} to {new} bytes while it was being read"))
    }

    fn watched_loss(&self) -> Option<String> {
        self.loss(self.file.as_ref()?.metadata())
    }
}

fn mapped() -> MutexGuard<'static, BTreeMap<usize, Input>> {
    MAPPED.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Map(memmap2::Mmap);

impl AsRef<[u8]> for Map {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Drop for Map {
    /// The rest of a page that was cut reads as zeros, with no signal.
    fn drop(&mut self) {
        let input = mapped().remove(&self.0.as_ptr().addr());
        input.and_then(|input| input.watched_loss()).inspect(|loss| interrupt::abort(loss));
    }
}

pub fn has_room() -> bool {
    mapped().len() < MOST_MAPS
}

#[allow(unsafe_code, reason = "there is no safe way to map a file")]
pub fn map(file: fs::File, path: &Path) -> io::Result<Bytes> {
    interrupt::watch();
    // SAFETY: the map is read-only, and any byte is valid input. If another program shortens the
    // file, the signal that follows ends this one with an error.
    let map = unsafe { memmap2::Mmap::map(&file) }?;
    let mut mapped = mapped();
    let file = (mapped.len() < MOST_WATCHED).then_some(file);
    mapped.insert(map.as_ptr().addr(), Input { path: path.to_owned(), len: map.len() as u64, file });
    Ok(Bytes::from_owner(Map(map)))
}

/// Keeps an output from getting its name if it was made from an input that is no longer whole.
pub fn ensure_whole() {
    let loss = mapped().values().find_map(Input::watched_loss);
    loss.inspect(|loss| interrupt::abort(loss));
}

/// The message for a page that could not be read.
#[cfg(unix)]
pub fn what_was_lost() -> String {
    let mapped = mapped();
    let loss = mapped.values().find_map(|input| input.watched_loss().or_else(|| input.loss(input.path.metadata())));
    loss.unwrap_or_else(|| {
        let names: Vec<_> = mapped.values().take(3).map(|input| input.path.to_string_lossy()).collect();
        format!("{}: part of it can no longer be read; it was rewritten, or its disk failed", names.join(" or "))
    })
}
