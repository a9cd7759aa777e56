//! Work that runs without the GIL, and that Ctrl-C ends.
//!
//! Long work gets a thread, which owns its inputs and touches neither Python nor any output. The caller's
//! thread writes what it sends and looks for signals, and so can leave it behind at any moment.

use std::io::{self, BufWriter, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use labfmt::Result;
use labfmt::operations::Host;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::{failed, raise};

/// The size of work that may take any time.
pub const UNBOUNDED: u64 = u64::MAX;
/// Work on fewer bytes is over before anyone could interrupt it.
pub const QUICK_BELOW: u64 = 1 << 20;
pub const INSTANT_BELOW: u64 = 1 << 16;
const CHUNK: usize = 1 << 18;
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

enum Message<T> {
    Bytes(Vec<u8>),
    Done(Result<T>),
}

struct Sender<T>(SyncSender<Message<T>>);

impl<T> Write for Sender<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(CHUNK)];
        self.0.send(Message::Bytes(bytes.to_vec())).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Where bytes go: to a path, which is replaced whole or not at all, or to a function.
#[derive(FromPyObject)]
pub enum Destination {
    Path(PathBuf),
    Function(Py<PyAny>),
}

/// Does `work`, which concerns about `size` bytes.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    size: u64,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    if size < QUICK_BELOW {
        return here(py, work);
    }
    py.detach(|| wait(&start(Box::new(|_| work())).map_err(raise)?, &mut |_| Ok(())))
}

/// Python as the host of an operation, which Ctrl-C cancels.
#[derive(Default)]
struct Interpreter {
    is_interrupted: AtomicBool,
}

impl Host for Interpreter {
    fn is_cancelled(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
    }
}

/// Runs one of the library's operations. After Ctrl-C it starts on no further file.
pub fn operate<T: Send + 'static>(
    py: Python<'_>,
    operation: impl FnOnce(&dyn Host) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    /// Time to finish the files in hand. It may instead be waiting for a lock, for ever.
    const GRACE: Duration = Duration::from_secs(1);

    let host = Arc::new(Interpreter::default());
    let shared = host.clone();
    py.detach(|| {
        let messages = start(Box::new(move |_| operation(&*shared))).map_err(raise)?;
        let outcome = wait(&messages, &mut |_| Ok(()));
        if outcome.is_err() {
            host.is_interrupted.store(true, Ordering::Relaxed);
            let _ = messages.recv_timeout(GRACE);
        }
        outcome
    })
}

/// Like [`run`], for work that waits for nothing. Giving up the GIL would cost more than the least of it.
pub fn compute<T: Send + 'static>(
    py: Python<'_>,
    size: u64,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    if size < INSTANT_BELOW { at_once(work) } else { run(py, size, work) }
}

/// Does `work` with the GIL held.
pub fn at_once<T>(work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| bug())?.map_err(raise)
}

/// Does `work` on this thread, to its end: it is short, or must not be left half done.
pub fn here<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(work))).map_err(|_| bug())?.map_err(raise)
}

/// Does `work`, and passes what it writes to `destination`.
pub fn write<T: Send + 'static>(
    py: Python<'_>,
    destination: &Destination,
    work: impl FnOnce(&mut dyn Write) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    py.detach(|| {
        let messages = start(Box::new(work)).map_err(raise)?;
        match destination {
            Destination::Function(function) => wait(&messages, &mut |bytes| {
                Python::attach(|py| function.call1(py, (PyBytes::new(py, bytes),)).map(drop))
            }),
            Destination::Path(path) => {
                let mut stopped = None;
                let mut disk = Ok(());
                let saved = labfmt::save_with(path, |sink| {
                    let outcome = wait(&messages, &mut |bytes| {
                        disk = sink.write_all(bytes);
                        if disk.is_ok() { Ok(()) } else { Err(failed("io", "the output failed")) }
                    });
                    // The disk's own failure goes back through the library, which names the file.
                    disk?;
                    outcome.map_err(|error| {
                        stopped = Some(error);
                        io::Error::other("stopped").into()
                    })
                });
                saved.map_err(|error| stopped.unwrap_or_else(|| raise(error)))
            }
        }
    })
}

type Work<T> = Box<dyn FnOnce(&mut dyn Write) -> Result<T> + Send>;

fn start<T: Send + 'static>(work: Work<T>) -> Result<Receiver<Message<T>>> {
    let (sender, receiver) = sync_channel(4);
    thread::Builder::new().name("labfmt".into()).stack_size(8 << 20).spawn(move || {
        let mut sink = BufWriter::with_capacity(CHUNK, Sender(sender));
        let outcome = work(&mut sink).and_then(|value| Ok(sink.flush().map(|()| value)?));
        // If nobody listens, the caller was interrupted.
        let _ = sink.into_parts().0.0.send(Message::Done(outcome));
    })?;
    Ok(receiver)
}

fn wait<T>(messages: &Receiver<Message<T>>, pass_on: &mut dyn FnMut(&[u8]) -> PyResult<()>) -> PyResult<T> {
    let mut looked = Instant::now();
    loop {
        match messages.recv_timeout(BETWEEN_LOOKS) {
            Ok(Message::Bytes(bytes)) => pass_on(&bytes)?,
            Ok(Message::Done(outcome)) => return outcome.map_err(raise),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(bug()),
        }
        if looked.elapsed() >= BETWEEN_LOOKS {
            Python::try_attach(|py| py.check_signals()).transpose()?;
            looked = Instant::now();
        }
    }
}

fn bug() -> PyErr {
    failed("internal", "labfmt has a bug, which it has described on standard error")
}
