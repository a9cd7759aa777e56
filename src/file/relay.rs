//! A file whose writes a second thread can carry out, while the first makes the next bytes.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, mem, panic, thread};

use crate::error::Result;
use crate::model::Storage;
use crate::storage::Process;
use crate::wire::earlier_failure;

/// The bytes that are handed over at a time: enough that waking a thread costs little.
const HANDFUL: usize = 1 << 20;

/// It is the plain file, except within [`Self::during`]. Its clones are the same file.
#[derive(Clone, Debug)]
pub(crate) struct Relay(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    file: fs::File,
    /// The process that made it.
    process: Process,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    /// To the second thread, and back from it.
    lane: Option<(SyncSender<Batch>, Receiver<Batch>)>,
    filling: Batch,
    /// Emptied batches, since new memory costs more than filling it does.
    spare: Vec<Batch>,
    /// The batches that were handed over and have not come back.
    under_way: usize,
    /// A writer was told that bytes had gone out which never did, and must not go on to count them.
    has_failed: bool,
}

#[derive(Debug, Default)]
struct Batch {
    bytes: Vec<u8>,
    /// Each seek: how many of the bytes come before it, and where it goes.
    seeks: Vec<(usize, u64)>,
}

impl Relay {
    pub(crate) fn new(file: fs::File) -> Self {
        Self(Arc::new(Shared { file, process: Process::this(), state: Mutex::default() }))
    }

    /// A forked process is refused, since it shares the file and even its position.
    pub(crate) fn file(&self) -> io::Result<&fs::File> {
        self.0.process.ensure_is_this()?;
        Ok(&self.0.file)
    }

    /// Runs `work`, which may only write and seek from the start. All that it wrote has reached the
    /// file on return, and in the same order, so a kill leaves what it would have without the thread.
    pub(crate) fn during(&self, work: impl FnOnce() -> Result<()>) -> Result<()> {
        let file = self.file()?;
        let (send, full) = mpsc::sync_channel::<Batch>(1);
        let (give_back, emptied) = mpsc::channel();
        let write_all = move || {
            full.into_iter().try_for_each(|mut batch| batch.empty_into(file).map(|()| _ = give_back.send(batch)))
        };
        thread::scope(|scope| {
            let Ok(writer) = thread::Builder::new().spawn_scoped(scope, write_all) else { return work() };
            self.state().lane = Some((send, emptied));
            // The lane must close after a panic too, or the scope would wait for ever.
            let outcome = panic::catch_unwind(panic::AssertUnwindSafe(work));
            let mut state = self.state();
            // This fails only if the writer has, which is reported below.
            let _ = state.hand_over();
            let emptied = state.lane.take().map(|(_, emptied)| emptied);
            let written = writer.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            state.spare.extend(emptied.into_iter().flatten());
            state.under_way = 0;
            state.has_failed |= written.is_err();
            written?;
            outcome.unwrap_or_else(|cause| panic::resume_unwind(cause))
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn hand_over(&mut self) -> io::Result<()> {
        let Some((send, emptied)) = &self.lane else { return Ok(()) };
        send.send(mem::take(&mut self.filling)).map_err(|_| earlier_failure())?;
        let returned = emptied.try_recv().ok();
        self.under_way += usize::from(returned.is_none());
        self.filling = returned.or_else(|| self.spare.pop()).unwrap_or_default();
        Ok(())
    }

    /// Waits until the file has all that was written, and is at the place that was last sought.
    fn catch_up(&mut self) -> io::Result<()> {
        self.hand_over()?;
        let Some((_, emptied)) = &self.lane else { return Ok(()) };
        while self.under_way > 0 {
            self.spare.push(emptied.recv().map_err(|_| earlier_failure())?);
            self.under_way -= 1;
        }
        Ok(())
    }
}

impl Batch {
    fn empty_into(&mut self, mut file: &fs::File) -> io::Result<()> {
        let mut done = 0;
        for (before, place) in self.seeks.drain(..) {
            file.write_all(&self.bytes[mem::replace(&mut done, before)..before])?;
            file.seek(SeekFrom::Start(place))?;
        }
        file.write_all(&self.bytes[done..])?;
        self.bytes.clear();
        Ok(())
    }
}

impl Storage for Relay {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.file()?.set_len(len)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.state().catch_up()?;
        self.file()?.sync_data()
    }
}

impl Write for Relay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut state = self.state();
        if state.has_failed {
            return Err(earlier_failure());
        } else if state.lane.is_none() {
            return self.file()?.write(bytes);
        }
        state.filling.bytes.extend_from_slice(bytes);
        if state.filling.bytes.len() >= HANDFUL {
            state.hand_over()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.state().has_failed { Err(earlier_failure()) } else { Ok(()) }
    }
}

impl Seek for Relay {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let State { lane, filling, .. } = &mut *self.state();
        match (lane, to) {
            (None, _) => self.file()?.seek(to),
            (Some(_), SeekFrom::Start(place)) => {
                filling.seeks.push((filling.bytes.len(), place));
                Ok(place)
            }
            (Some(_), _) => Err(io::ErrorKind::Unsupported.into()),
        }
    }
}

impl Read for Relay {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.state().catch_up()?;
        self.file()?.read(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn what_came_before_a_refusal_is_written_in_order() {
        let relay = Relay::new(tempfile::tempfile().unwrap());
        let mut bytes = Vec::new();
        let mut sink = relay.clone();
        let outcome = relay.during(|| {
            sink.write_all(&vec![1; 3 * HANDFUL])?;
            sink.seek(SeekFrom::Start(1))?;
            sink.write_all(&[2, 3])?;
            Err(Error::unsupported("refused"))
        });
        assert_eq!(outcome.unwrap_err().to_string(), "refused");
        sink.rewind().and_then(|()| sink.read_to_end(&mut bytes)).unwrap();
        assert_eq!((&bytes[..4], bytes.len()), (&[1, 2, 3, 1][..], 3 * HANDFUL));
    }

    #[test]
    fn a_failure_of_the_last_write_is_reported_and_stands() {
        let path = tempfile::NamedTempFile::new().unwrap();
        let read_only = Relay::new(fs::File::open(&path).unwrap());
        let error = read_only.during(|| Ok(read_only.clone().write_all(b"abc")?)).unwrap_err();
        assert!(matches!(error, Error::Io { cause, .. } if cause.raw_os_error().is_some()));
        assert!(read_only.clone().write(b"abc").unwrap_err().to_string().contains("earlier"));
    }
}
