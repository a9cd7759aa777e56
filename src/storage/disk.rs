//! The calls to the file system, one function for each.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// What a file is opened for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Access {
    Read,
    Write,
    /// Reading and writing a file that exists.
    Edit,
    /// Like `Edit`, making the file if there is none.
    EditOrCreate,
    /// Like `Edit`, for a file that must not exist yet.
    CreateNew,
}

pub(super) fn open(path: &Path, access: Access) -> io::Result<File> {
    let mut options = OpenOptions::new();
    match access {
        Access::Read => options.read(true),
        Access::Write => options.write(true),
        Access::Edit => options.read(true).write(true),
        Access::EditOrCreate => options.read(true).write(true).create(true).truncate(false),
        Access::CreateNew => options.read(true).write(true).create_new(true),
    };
    options.open(path)
}

/// A file with no name, in `folder` or failing that in the system's.
pub(super) fn create_nameless(folder: &Path) -> io::Result<File> {
    tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile())
}

pub(super) fn create_folders(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

pub(super) fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// Waits until no other process has the lock.
pub(super) fn lock(file: &File) -> io::Result<()> {
    file.lock()
}

/// Writes to a file at its position.
pub(super) struct Writer<'a>(pub(super) &'a File);

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Writer<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

pub(super) fn set_len(file: &File, len: u64) -> io::Result<()> {
    file.set_len(len)
}

pub(super) fn set_modified(file: &File, time: SystemTime) -> io::Result<()> {
    file.set_modified(time)
}

pub(crate) fn set_modified_at(path: &Path, time: SystemTime) -> io::Result<()> {
    set_modified(&open(path, Access::Write)?, time)
}

/// Gives `file` the permissions of `old`, and its owner where that is allowed.
pub(super) fn copy_access(file: &File, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only a privileged user can give a file away, and saving must work for the others too.
        let _ = fchown(file, Some(old.uid()), Some(old.gid()));
    }
    file.set_permissions(old.permissions())
}

pub(super) fn sync_data(file: &File) -> io::Result<()> {
    file.sync_data()
}

pub(crate) fn sync_all(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// Makes the name of a new `file` survive a power cut, on the systems that need and allow that.
pub(super) fn sync_folder(file: &Path) {
    if let Ok(folder) = open(folder_of(file), Access::Read) {
        let _ = sync_all(&folder);
    }
}

/// Up to `len` bytes from `offset`. It moves the file's position.
pub(super) fn read_up_to(mut file: &File, offset: u64, len: u64) -> io::Result<Vec<u8>> {
    /// The length may come from a damaged journal.
    const MOST_RESERVED: u64 = 1 << 20;

    let mut bytes = Vec::with_capacity(len.min(MOST_RESERVED) as usize);
    file.seek(SeekFrom::Start(offset))?;
    file.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Fills `buffer` from `offset`. Threads may call it side by side.
#[cfg(unix)]
pub(super) fn read_exact_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    // The file's position is not used, since a forked process would share and move that.
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(windows)]
pub(super) fn read_exact_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    let mut done = 0;
    while done < buffer.len() {
        match std::os::windows::fs::FileExt::seek_read(file, &mut buffer[done..], offset + done as u64)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => done += count,
        }
    }
    Ok(())
}

#[cfg(not(any(unix, windows)))]
pub(super) fn read_exact_at(mut file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(buffer)
}

/// One name in a folder.
pub(crate) struct Listed {
    pub(crate) name: OsString,
    /// Of the name itself, not of what it links to.
    pub(super) kind: io::Result<fs::FileType>,
}

pub(crate) fn list_folder(folder: &Path) -> io::Result<Vec<Listed>> {
    let mut listed = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        listed.push(Listed { name: entry.file_name(), kind: entry.file_type() });
    }
    Ok(listed)
}

pub(crate) fn exists(path: &Path) -> bool {
    path.exists()
}

pub(crate) fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub(crate) fn modified(path: &Path) -> io::Result<SystemTime> {
    path.metadata()?.modified()
}

/// The name that `path` links to, or `path`. Unlike `canonicalize`, it also follows a link to a file
/// that does not exist yet.
pub(super) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;

    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(link) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
