//! Telling files apart by what they are and not by their names, so that no output lands on an input.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};

use crate::cli::outcome::{Result, fail};

/// The same for every name, link and spelling of one file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(u64, u64);

impl Identity {
    /// That of a plain file which exists.
    pub fn of(path: &Path) -> Option<Self> {
        let path = if cfg!(unix) && path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        Self::of_plain(path, &path.metadata().ok().filter(std::fs::Metadata::is_file)?)
    }

    #[cfg(unix)]
    fn of_plain(_: &Path, metadata: &std::fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        Some(Self(metadata.dev(), metadata.ino()))
    }

    /// A handle would keep the file open, so only the hash of its volume and number is kept.
    #[cfg(not(unix))]
    fn of_plain(path: &Path, _: &std::fs::Metadata) -> Option<Self> {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
        Some(Self(0, BuildHasherDefault::<DefaultHasher>::default().hash_one(same_file::Handle::from_path(path).ok()?)))
    }
}

static INPUTS: LazyLock<Mutex<HashMap<Identity, PathBuf>>> = LazyLock::new(Mutex::default);

/// Names inputs of this run, before any output is written.
pub fn protect<P: AsRef<Path>>(inputs: impl IntoIterator<Item = P>) {
    let known = inputs.into_iter().filter_map(|path| Some((Identity::of(path.as_ref())?, path.as_ref().to_owned())));
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner).extend(known);
}

pub fn ensure_not_input(output: &Path) -> Result<()> {
    let inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    match Identity::of(output).and_then(|identity| inputs.get(&identity)) {
        Some(input) => fail(format!(
            "{}: writing it would replace the input {}, which not even --force does; choose another output",
            output.display(),
            input.display()
        )),
        None => Ok(()),
    }
}
