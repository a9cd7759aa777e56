//! Writing an output.

use std::io::{self, BufWriter, Write};

use super::host::ensure_not_cancelled;
use super::{Destination, Host, Progress, Task};
use crate::error::Result;
use crate::storage::save_with;
use crate::wire::Spool;

impl Destination {
    /// Writes the whole output or none of it.
    pub(crate) fn write<T>(
        &self,
        host: &dyn Host,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
    ) -> Result<T> {
        host.before_writing();
        self.prepare()?;
        let write_watched = |sink: &mut (dyn Write + Send), progress| {
            let outcome = write(&mut Watched { sink, host, progress });
            host.after_writing();
            outcome
        };
        if self.is_standard_output() {
            let mut sink = BufWriter::with_capacity(1 << 16, io::stdout());
            let outcome = write_watched(&mut sink, Box::new(()))?;
            sink.flush()?;
            return Ok(outcome);
        }
        save_with(self.path(), |sink| write_watched(sink, host.progress(Task::Writing(self.path()))))
    }

    /// Keeps samples in a nameless file on the output's disk, once they outgrow a little memory.
    pub(crate) fn spool(&self) -> Spool {
        Spool::temporary_in(self.folder())
    }
}

/// A sink that reports its progress, and fails once the host cancels.
struct Watched<'a> {
    sink: &'a mut (dyn Write + Send),
    host: &'a dyn Host,
    progress: Box<dyn Progress>,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        ensure_not_cancelled(self.host)?;
        let written = self.sink.write(bytes)?;
        self.progress.advance(written);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
