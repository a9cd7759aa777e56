//! The calls to the file system, one function for each. A test can make any of them fail.

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[cfg(test)]
use super::faults::{before_call, before_write};

#[cfg(not(test))]
fn before_call(_name: &'static str) -> io::Result<()> {
    Ok(())
}

#[cfg(not(test))]
fn before_write(_file: &File, _bytes: &[u8]) -> io::Result<()> {
    Ok(())
}

/// What a file is opened for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Access {
    Read,
    Write,
    Append,
    /// Reading and writing a file that exists.
    Edit,
    /// Like `Edit`, making the file if there is none.
    EditOrCreate,
    /// Like `Edit`, for a file that must not exist yet.
    CreateNew,
    /// Like `CreateNew`, with these permissions on Unix.
    CreateWithMode(u32),
}

pub(super) fn open(path: &Path, access: Access) -> io::Result<File> {
    before_call("open")?;
    let mut options = OpenOptions::new();
    match access {
        Access::Read => options.read(true),
        Access::Write => options.write(true),
        Access::Append => options.append(true),
        Access::Edit => options.read(true).write(true),
        Access::EditOrCreate => options.read(true).write(true).create(true).truncate(false),
        Access::CreateNew => options.read(true).write(true).create_new(true),
        Access::CreateWithMode(mode) => with_mode(&mut options, mode).read(true).write(true).create_new(true),
    };
    options.open(path)
}

#[cfg(unix)]
fn with_mode(options: &mut OpenOptions, mode: u32) -> &mut OpenOptions {
    std::os::unix::fs::OpenOptionsExt::mode(options, mode)
}

#[cfg(not(unix))]
fn with_mode(options: &mut OpenOptions, _: u32) -> &mut OpenOptions {
    options
}

/// Makes a hidden file that nobody else can open, and that goes when it is closed or its process ends.
#[cfg(windows)]
pub(super) fn create_exclusive(path: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_ATTRIBUTE_HIDDEN: u32 = 0x2;
    const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;

    before_call("open")?;
    let mut options = OpenOptions::new();
    options.write(true).create(true).truncate(false).share_mode(0);
    options.attributes(FILE_ATTRIBUTE_HIDDEN).custom_flags(FILE_FLAG_DELETE_ON_CLOSE).open(path)
}

/// Closes a file that was written. A network share may report a failed write only now.
#[cfg(unix)]
pub(super) fn close(file: File) -> io::Result<()> {
    before_call("close")?;
    Ok(nix::unistd::close(file)?)
}

/// Closing reports nothing here, so only a sync can bring a late failure to light.
#[cfg(not(unix))]
pub(super) fn close(file: File) -> io::Result<()> {
    before_call("close")?;
    if metadata(&file).is_ok_and(|metadata| !metadata.is_file()) { Ok(()) } else { file.sync_all() }
}

/// Fails if this user may not write the file at `path`.
#[cfg(unix)]
pub(super) fn ensure_may_write(path: &Path) -> io::Result<()> {
    use nix::errno::Errno;
    use nix::fcntl::{AT_FDCWD, AtFlags};
    use nix::unistd::{AccessFlags, faccessat};

    before_call("access")?;
    match faccessat(AT_FDCWD, path, AccessFlags::W_OK, AtFlags::AT_EACCESS) {
        // Some sandboxes and systems refuse the question itself.
        Err(Errno::EPERM | Errno::ENOSYS | Errno::EINVAL) => open(path, Access::Write).map(drop),
        answer => Ok(answer?),
    }
}

#[cfg(not(unix))]
pub(super) fn ensure_may_write(path: &Path) -> io::Result<()> {
    open(path, Access::Write).map(drop)
}

pub(super) fn metadata(file: &File) -> io::Result<fs::Metadata> {
    before_call("stat")?;
    file.metadata()
}

/// That of the file that `path` leads to, if there is one.
pub(super) fn metadata_at(path: &Path) -> io::Result<Option<fs::Metadata>> {
    before_call("stat")?;
    match fs::metadata(path) {
        // Windows has other errors for a device, and opening the path reports any that is real.
        Err(error) if error.kind() == io::ErrorKind::NotFound || cfg!(windows) => Ok(None),
        metadata => metadata.map(Some),
    }
}

pub(super) fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    before_call("realpath")?;
    fs::canonicalize(path)
}

/// A file with no name, in `folder` or failing that in the system's.
pub(super) fn create_nameless(folder: &Path) -> io::Result<File> {
    tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile())
}

pub(super) fn create_folders(path: &Path) -> io::Result<()> {
    before_call("mkdir")?;
    fs::create_dir_all(path)
}

pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    before_call("rename")?;
    fs::rename(from, to)
}

pub(super) fn hard_link(existing: &Path, new: &Path) -> io::Result<()> {
    before_call("link")?;
    fs::hard_link(existing, new)
}

pub(super) fn remove(path: &Path) -> io::Result<()> {
    before_call("remove")?;
    fs::remove_file(path)
}

/// Waits until no other process has the lock.
pub(super) fn lock(file: &File) -> io::Result<()> {
    before_call("lock")?;
    file.lock()
}

/// Writes to a file at its position.
pub(super) struct Writer<'a>(pub(super) &'a File);

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        before_write(self.0, bytes)?;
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
    before_call("truncate")?;
    file.set_len(len)
}

pub(super) fn set_modified(file: &File, time: SystemTime) -> io::Result<()> {
    before_call("utime")?;
    file.set_modified(time)
}

pub(crate) fn set_modified_at(path: &Path, time: SystemTime) -> io::Result<()> {
    set_modified(&open(path, Access::Write)?, time)
}

#[cfg(unix)]
pub(super) fn set_owner(file: &File, user: Option<u32>, group: Option<u32>) -> io::Result<()> {
    before_call("chown")?;
    std::os::unix::fs::fchown(file, user, group)
}

#[cfg(unix)]
pub(super) fn set_mode(file: &File, mode: u32) -> io::Result<()> {
    before_call("chmod")?;
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(mode))
}

#[cfg(unix)]
pub(super) fn list_attributes(path: &Path) -> io::Result<Vec<OsString>> {
    before_call("xattr")?;
    Ok(xattr::list(path)?.collect())
}

#[cfg(unix)]
pub(super) fn attribute(path: &Path, name: &std::ffi::OsStr) -> io::Result<Option<Vec<u8>>> {
    before_call("xattr")?;
    xattr::get(path, name)
}

/// Gives `file` an extended attribute, or with no `value` takes away any that it has.
#[cfg(unix)]
pub(super) fn set_attribute(file: &File, name: &std::ffi::OsStr, value: Option<&[u8]>) -> io::Result<()> {
    use xattr::FileExt;

    before_call("xattr")?;
    match value {
        Some(value) => file.set_xattr(name, value),
        None if file.get_xattr(name)?.is_some() => file.remove_xattr(name),
        None => Ok(()),
    }
}

/// Whether `error` says that the file system has no such thing, or that this user may not do it.
pub(super) fn is_refusal(error: &io::Error) -> bool {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    // On some systems this differs from the number that `Unsupported` stands for.
    #[cfg(unix)]
    if error.raw_os_error() == Some(nix::libc::ENOTSUP) {
        return true;
    }
    matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported)
}

pub(super) fn sync_data(file: &File) -> io::Result<()> {
    before_call("sync")?;
    file.sync_data()
}

pub(crate) fn sync_all(file: &File) -> io::Result<()> {
    before_call("sync")?;
    file.sync_all()
}

/// Makes the coming or going of the name `file` survive a power cut, on the systems that need and allow that.
pub(super) fn sync_folder(file: &Path) -> io::Result<()> {
    if !cfg!(unix) {
        return Ok(());
    }
    match open(folder_of(file), Access::Read).and_then(|folder| sync_all(&folder)) {
        Err(error) if is_refusal(&error) => Ok(()),
        outcome => outcome,
    }
}

/// Up to `len` bytes from `offset`. It moves the file's position.
pub(super) fn read_up_to(mut file: &File, offset: u64, len: u64) -> io::Result<Vec<u8>> {
    /// The length may come from a damaged journal.
    const MOST_RESERVED: u64 = 1 << 20;

    before_call("read")?;
    let mut bytes = Vec::with_capacity(len.min(MOST_RESERVED) as usize);
    file.seek(SeekFrom::Start(offset))?;
    file.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Fills `buffer` from `offset`. Threads may call it side by side.
#[cfg(unix)]
pub(super) fn read_exact_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    before_call("read")?;
    // The file's position is not used, since a forked process would share and move that.
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(windows)]
pub(super) fn read_exact_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    before_call("read")?;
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
        // Such a link stands for an open file, and only describes where that is.
        if descriptor_named(&path).is_some() {
            return Ok(path);
        }
        let Ok(link) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// The number of the open file that `path` stands for, as `/dev/stdout` and `/dev/fd/1` do for 1.
pub(super) fn descriptor_at(path: &Path) -> Option<u32> {
    descriptor_named(&follow_links(path).ok()?)
}

fn descriptor_named(path: &Path) -> Option<u32> {
    let folder = path.parent()?;
    let is_of_descriptors = folder == Path::new("/dev/fd") || folder == Path::new("/proc/self/fd");
    path.file_name()?.to_str()?.parse().ok().filter(|_| cfg!(unix) && is_of_descriptors)
}

/// A hidden name beside `path`, for a file that belongs to it.
pub(super) fn hidden_beside(path: &Path, ending: &str) -> PathBuf {
    /// A longer name would leave no room for the ending.
    const LONGEST_NAME: usize = 200;

    let own = path.file_name().unwrap_or_default();
    let mut name = OsString::from(".");
    if own.len() <= LONGEST_NAME {
        name.push(own);
    } else {
        name.push(format!("{:08x}", crc32fast::hash(own.as_encoded_bytes())));
    }
    name.push(ending);
    path.with_file_name(name)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
