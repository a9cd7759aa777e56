//! Bytes that stay in a file until they are needed.
//!
//! Parsing asks a payload for bytes in hundreds of places, and those calls cannot fail. So a failed
//! read gives zeros and leaves a mark on its thread. Every call that reads runs inside [`reading`],
//! which throws away what was worked out from the zeros and returns the failure instead.

use std::cell::RefCell;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bytes::Bytes;

use crate::error::{Error, Result};
use crate::storage::Watched;

/// Small reads go through a cache of pages this large.
pub(super) const PAGE: usize = 16 << 10;
const PAGES: usize = 256;
/// The most that one read takes.
const LARGEST: usize = 256 << 10;

type ReadAt = dyn Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync;

pub(super) struct Source {
    read_at: Box<ReadAt>,
    len: usize,
    path: Option<PathBuf>,
    /// Each page has one slot, by its number. Only pages that were read whole get in.
    cache: Option<Mutex<Vec<Option<Page>>>>,
    /// The first failure stands for good, since a file that has failed once may no longer be the same file.
    failure: OnceLock<Failure>,
}

#[derive(Clone)]
struct Page {
    number: usize,
    bytes: Bytes,
}

// A model could cross `catch_unwind` before it could hold a source, and a panic leaves this one sound.
impl std::panic::UnwindSafe for Source {}
impl std::panic::RefUnwindSafe for Source {}

/// A failed read, which unlike an error can be reported more than once.
#[derive(Clone)]
struct Failure {
    path: Option<PathBuf>,
    kind: io::ErrorKind,
    message: String,
}

impl From<&Failure> for Error {
    fn from(failure: &Failure) -> Self {
        Self::Io { path: failure.path.clone(), cause: io::Error::new(failure.kind, failure.message.clone()) }
    }
}

/// The reads on one thread that gave zeros.
struct Marks {
    count: u64,
    last: Option<Failure>,
}

thread_local! {
    static MARKS: RefCell<Marks> = const { RefCell::new(Marks { count: 0, last: None }) };
}

/// Runs `work`, and fails if any read under it did.
pub(crate) fn reading<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    match watching(work) {
        (_, Some(failure)) => Err(Error::from(&failure)),
        (outcome, None) => outcome,
    }
}

/// Runs `work`, and fails if it needed bytes that could not be read.
///
/// A file from [`File::open`](crate::File::open) reads its bytes as they are needed, which can fail
/// at any time. A call that returns a `Result` then returns the error. This gives that error for
/// the calls that return none:
///
/// | Call | Without this, a failed read gives |
/// |---|---|
/// | [`Trace::x`](crate::Trace::x), [`Axis::value`](crate::Axis::value), STAR's `lines` | NaN |
/// | [`File::traces`](crate::File::traces) | No further trace |
/// | [`List::get`](crate::List::get), [`List::iter`](crate::List::iter) | No element |
/// | [`File::check`](crate::File::check), [`File::shortfalls`](crate::File::shortfalls) | A finding or a shortfall that has the error |
/// | [`File::summary`](crate::File::summary) | One fact, `error` |
/// | [`Payload::to_bytes`](crate::Payload::to_bytes) | Zeros |
///
/// After one failure every later read of that file fails too, so the next call that reads and can
/// return an error does.
///
/// ```
/// # use labfmt::{File, star};
/// # let file = File::from(star::Builder::time("1Z".parse()?).axis(0.0, 0.5).lines(&[1.0, 2.0]).build()?);
/// let trace = file.trace("data")?;
/// assert_eq!(labfmt::catch_failed_reads(|| trace.x(1))?, 0.5);
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// A read on this thread failed while `work` ran.
pub fn catch_failed_reads<T>(work: impl FnOnce() -> T) -> Result<T> {
    reading(|| Ok(work()))
}

/// A value that was worked out from a file's bytes, to be used again. If a read failed on the way,
/// each use leaves the mark again.
pub(super) struct Kept<T> {
    value: T,
    failure: Option<Failure>,
}

impl<T> Kept<T> {
    pub(super) fn new(work: impl FnOnce() -> T) -> Self {
        let (value, failure) = watching(work);
        Self { value, failure }
    }

    pub(super) fn get(&self) -> &T {
        if let Some(failure) = &self.failure {
            mark(failure);
        }
        &self.value
    }
}

/// What `work` gives, and the last read that failed under it.
#[inline]
fn watching<T>(work: impl FnOnce() -> T) -> (T, Option<Failure>) {
    let before = MARKS.with_borrow(|marks| marks.count);
    let value = work();
    (value, MARKS.with_borrow(|marks| marks.last.as_ref().filter(|_| marks.count != before).cloned()))
}

fn mark(failure: &Failure) {
    MARKS.with_borrow_mut(|marks| {
        marks.count += 1;
        marks.last = Some(failure.clone());
    });
}

fn addressable(len: u64) -> io::Result<usize> {
    usize::try_from(len).map_err(|_| io::Error::new(io::ErrorKind::FileTooLarge, "it is too large for this platform"))
}

impl Source {
    pub(super) fn new(
        read_at: impl Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync + 'static,
        len: usize,
        path: Option<PathBuf>,
    ) -> Arc<Self> {
        let cache = Some(Mutex::new(Vec::new()));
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
    pub(super) fn of(mut reader: impl Read + Seek + Send + 'static) -> io::Result<Arc<Self>> {
        let base = reader.stream_position()?;
        let len = addressable(reader.seek(SeekFrom::End(0))?.saturating_sub(base))?;
        let reader = Mutex::new(reader);
        let read_at = move |offset, buffer: &mut [u8]| {
            let mut reader = reader.lock().unwrap_or_else(PoisonError::into_inner);
            reader.seek(SeekFrom::Start(base + offset))?;
            reader.read_exact(buffer)
        };
        Ok(Self::new(read_at, len, None))
    }

    pub(super) fn of_file(file: Watched) -> io::Result<Arc<Self>> {
        let len = addressable(file.size)?;
        let path = file.path.clone();
        Ok(Self::new(move |offset, buffer| file.read_exact_at(offset, buffer), len, Some(path)))
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// At least one of the `len` bytes from `start`, which exist. A failure gives zeros and a mark.
    pub(super) fn read_some(&self, start: usize, len: usize) -> Bytes {
        let len = len.min(LARGEST);
        let bytes = match &self.cache {
            Some(cache) if len < PAGE && self.failure.get().is_none() => self.read_cached(cache, start, len),
            _ => self.read(start, len),
        };
        bytes.unwrap_or_else(|failure| {
            mark(failure);
            vec![0; len].into()
        })
    }

    /// Fills `bytes` from `start`. A failure also leaves a mark, for a caller who cannot pass it on.
    pub(super) fn read_into(&self, start: usize, bytes: &mut [u8]) -> Result<()> {
        self.fill(start, bytes).map_err(|failure| {
            mark(failure);
            failure.into()
        })
    }

    fn read_cached(&self, cache: &Mutex<Vec<Option<Page>>>, start: usize, len: usize) -> Result<Bytes, &Failure> {
        let number = start / PAGE;
        let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
        cache.resize(PAGES.min(self.len / PAGE + 1), None);
        let page = match &mut cache[number % PAGES] {
            Some(page) if page.number == number => page,
            slot => {
                let page_start = number * PAGE;
                let bytes = self.read(page_start, PAGE.min(self.len - page_start))?;
                slot.insert(Page { number, bytes })
            }
        };
        let within = start % PAGE;
        Ok(page.bytes.slice(within..page.bytes.len().min(within + len)))
    }

    fn read(&self, start: usize, len: usize) -> Result<Bytes, &Failure> {
        let mut bytes = vec![0; len];
        self.fill(start, &mut bytes)?;
        Ok(bytes.into())
    }

    fn fill(&self, start: usize, bytes: &mut [u8]) -> Result<(), &Failure> {
        if let Some(failure) = self.failure.get() {
            return Err(failure);
        }
        let Err(cause) = (self.read_at)(start as u64, bytes) else { return Ok(()) };
        let message = match cause.kind() {
            io::ErrorKind::UnexpectedEof => {
                format!("it has been shortened from {} bytes since it was opened", self.len)
            }
            _ => format!("byte {start} cannot be read: {cause}"),
        };
        Err(self.failure.get_or_init(|| Failure { path: self.path.clone(), kind: cause.kind(), message }))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::thread;
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_thread_that_waited_for_a_failing_page_fails_too() {
        let inside = Arc::new(Barrier::new(2));
        let in_read = inside.clone();
        let read_at = move |_, _: &mut [u8]| {
            in_read.wait();
            // Time for the other thread to find no failure yet, and to wait for the cache.
            thread::sleep(Duration::from_millis(50));
            Err(io::Error::other("the disk failed"))
        };
        let source = Source::new(read_at, 100, None);
        let read = || reading(|| Ok(source.read_some(0, 10)));
        thread::scope(|scope| {
            let first = scope.spawn(read);
            inside.wait();
            assert!(read().unwrap_err().to_string().contains("the disk failed"));
            assert!(first.join().unwrap().is_err());
        });
    }
}
