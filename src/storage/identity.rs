//! Telling files apart by what they are and not by their names.

use std::fs;
use std::path::Path;

/// The same for every name, link and spelling of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity {
    device: u64,
    number: u64,
}

impl Identity {
    /// That of a plain file which exists. For `-` it is that of a file on standard input.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let path = if cfg!(unix) && path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        let metadata = path.metadata().ok().filter(fs::Metadata::is_file)?;
        Self::of_plain(path, &metadata)
    }

    #[cfg(unix)]
    fn of_plain(_: &Path, metadata: &fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;

        Some(Self { device: metadata.dev(), number: metadata.ino() })
    }

    /// A handle would keep the file open, so only the hash of its volume and number is kept.
    #[cfg(not(unix))]
    fn of_plain(path: &Path, _: &fs::Metadata) -> Option<Self> {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

        let handle = same_file::Handle::from_path(path).ok()?;
        Some(Self { device: 0, number: BuildHasherDefault::<DefaultHasher>::default().hash_one(handle) })
    }
}
