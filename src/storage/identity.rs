//! Telling files apart by what they are and not by their names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use super::disk;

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
        Some(Self::from_metadata(metadata))
    }

    #[cfg(unix)]
    pub(super) fn of_open(file: &fs::File) -> io::Result<Self> {
        Ok(Self::from_metadata(&disk::metadata(file)?))
    }

    #[cfg(unix)]
    fn from_metadata(metadata: &fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;

        Self { device: metadata.dev(), number: metadata.ino() }
    }

    #[cfg(not(unix))]
    fn of_plain(path: &Path, _: &fs::Metadata) -> Option<Self> {
        same_file::Handle::from_path(path).ok().map(Self::from_handle)
    }

    #[cfg(not(unix))]
    pub(super) fn of_open(file: &fs::File) -> io::Result<Self> {
        same_file::Handle::from_file(file.try_clone()?).map(Self::from_handle)
    }

    /// A handle would keep the file open, so only the hash of its volume and number is kept.
    #[cfg(not(unix))]
    fn from_handle(handle: same_file::Handle) -> Self {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

        Self { device: 0, number: BuildHasherDefault::<DefaultHasher>::default().hash_one(handle) }
    }
}

/// Whether `path` leads to the open `file`.
pub(super) fn is_at(file: &fs::File, path: &Path) -> io::Result<bool> {
    Ok(Identity::of(path) == Some(Identity::of_open(file)?))
}

/// An identity that can be stored: `file` keeps it when it is edited or moved, and a copy has another.
///
/// It leaves out the device, whose number may change at a restart. It has the time of birth, since the
/// number of a removed file is soon used again.
pub(super) fn birthmark(file: &fs::File) -> io::Result<String> {
    let number = Identity::of_open(file)?.number;
    // Windows hands the time of birth on to a file that takes another's name.
    let born = disk::metadata(file)?.created().ok().filter(|_| cfg!(unix));
    let born = born.and_then(|born| born.duration_since(SystemTime::UNIX_EPOCH).ok()).unwrap_or_default();
    Ok(format!("{number:x}-{:x}", born.as_nanos()))
}

/// How many hard links a file has besides these `names` of it. It is 0 where that is not known.
pub(crate) fn count_other_links<'a>(names: impl IntoIterator<Item = &'a Path>) -> u64 {
    let links: HashSet<PathBuf> = names.into_iter().filter_map(|name| disk::canonicalize(name).ok()).collect();
    let count = links.iter().next().and_then(|link| count_links(link)).unwrap_or(0);
    count.saturating_sub(links.len() as u64)
}

#[cfg(unix)]
fn count_links(path: &Path) -> Option<u64> {
    path.metadata().ok().as_ref().map(std::os::unix::fs::MetadataExt::nlink)
}

#[cfg(not(unix))]
fn count_links(_: &Path) -> Option<u64> {
    None
}
