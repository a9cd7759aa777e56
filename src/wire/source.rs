//! Bytes that stay in a file until they are needed.
//!
//! A payload's methods cannot fail, and this can. So a failed read gives zeros and leaves a mark on
//! its thread, and each public call that reads runs inside [`reading`], which turns that into its error.

use std::cell::RefCell;
use std::fs;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bytes::Bytes;

use crate::error::{Error, Result};

/// Small reads go through a cache of pages this large.
pub(super) const PAGE: usize = 16 << 10;
const PAGES: usize = 256;
/// The most that one read takes.
const LARGEST: usize = 256 << 10;

type ReadAt = dyn Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync;
type Pages = Vec<Option<(usize, Bytes)>>;

pub(super) struct Source {
    read_at: Box<ReadAt>,
    len: usize,
    path: Option<PathBuf>,
    /// Each page has one slot, by its number.
    cache: Option<Mutex<Pages>>,
    /// The first failure stands for good, since what was worked out from its zeros may have been kept.
    failure: OnceLock<(io::ErrorKind, String)>,
}

// A model could cross `catch_unwind` before it could hold a source, and a panic leaves this one sound.
impl std::panic::UnwindSafe for Source {}
impl std::panic::RefUnwindSafe for Source {}

thread_local! {
    /// The number of failed reads on this thread, and the last one.
    static FAILED: RefCell<(u64, Option<Error>)> = const { RefCell::new((0, None)) };
}

/// Runs `work`, and fails if any read under it did.
pub(crate) fn reading<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let before = FAILED.with_borrow(|(count, _)| *count);
    let outcome = work();
    FAILED.with_borrow(|failed| match failed {
        (count, Some(Error::Io { path, cause })) if *count != before => {
            Err(Error::Io { path: path.clone(), cause: io::Error::new(cause.kind(), cause.to_string()) })
        }
        _ => outcome,
    })
}

fn addressable(len: u64) -> io::Result<usize> {
    usize::try_from(len).map_err(|_| io::Error::new(io::ErrorKind::FileTooLarge, "it is too large for this platform"))
}

impl Source {
    pub(super) fn new(
        read_at: impl Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync + 'static,
        len: usize,
        path: Option<&Path>,
    ) -> Arc<Self> {
        let cache = Some(Mutex::new(Vec::new()));
        let path = path.map(Path::to_owned);
        Arc::new(Self { read_at: Box::new(read_at), len, path, cache, failure: OnceLock::new() })
    }

    /// For bytes that cost no more to get a few at a time.
    pub(super) fn uncached(
        read_at: impl Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync + 'static,
        len: usize,
    ) -> Arc<Self> {
        Arc::new(Self { read_at: Box::new(read_at), len, path: None, cache: None, failure: OnceLock::new() })
    }

    /// All that `reader` has from its position on.
    pub(super) fn of(mut reader: impl Read + Seek + Send + 'static, path: Option<&Path>) -> io::Result<Arc<Self>> {
        let base = reader.stream_position()?;
        let len = addressable(reader.seek(SeekFrom::End(0))?.saturating_sub(base))?;
        let reader = Mutex::new(reader);
        let read_at = move |offset, buffer: &mut [u8]| {
            let mut reader = reader.lock().unwrap_or_else(PoisonError::into_inner);
            reader.seek(SeekFrom::Start(base + offset))?;
            reader.read_exact(buffer)
        };
        Ok(Self::new(read_at, len, path))
    }

    /// All of a file. Its position is not used, since a forked process would share and move that.
    #[cfg(unix)]
    pub(super) fn of_file(file: fs::File, path: &Path) -> io::Result<Arc<Self>> {
        use std::os::unix::fs::FileExt;

        let len = addressable(file.metadata()?.len())?;
        Ok(Self::new(move |offset, buffer| file.read_exact_at(buffer, offset), len, Some(path)))
    }

    #[cfg(not(unix))]
    pub(super) fn of_file(mut file: fs::File, path: &Path) -> io::Result<Arc<Self>> {
        file.rewind()?;
        Self::of(file, Some(path))
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// At least one of the `len` bytes from `start`, which exist.
    pub(super) fn read_some(&self, start: usize, len: usize) -> Bytes {
        let Some(cache) = self.cache.as_ref().filter(|_| len < PAGE && self.failure.get().is_none()) else {
            return self.read(start, len.min(LARGEST));
        };
        let number = start / PAGE;
        let within = start % PAGE;
        let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
        cache.resize(PAGES.min(self.len / PAGE + 1), None);
        let page = match &mut cache[number % PAGES] {
            Some((held, page)) if *held == number => page,
            slot => &slot.insert((number, self.read(number * PAGE, PAGE.min(self.len - number * PAGE)))).1,
        };
        page.slice(within..page.len().min(within + len))
    }

    fn read(&self, start: usize, len: usize) -> Bytes {
        let mut bytes = vec![0; len];
        self.read_into(start, &mut bytes);
        bytes.into()
    }

    pub(super) fn read_into(&self, start: usize, bytes: &mut [u8]) {
        if self.failure.get().is_none()
            && let Err(cause) = (self.read_at)(start as u64, bytes)
        {
            let why = match cause.kind() {
                io::ErrorKind::UnexpectedEof => {
                    format!("it has been shortened from {} bytes since it was opened", self.len)
                }
                _ => format!("byte {start} cannot be read: {cause}"),
            };
            self.failure.get_or_init(|| (cause.kind(), why));
        }
        if let Some((kind, why)) = self.failure.get() {
            let error = Error::Io { path: self.path.clone(), cause: io::Error::new(*kind, why.clone()) };
            FAILED.with_borrow_mut(|failed| *failed = (failed.0 + 1, Some(error)));
        }
    }
}
