//! The bytes that an edit changes.

use std::io::{self, Seek, SeekFrom, Write};

/// One run of bytes, before and after. The old run is shorter where the file grows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Patch {
    pub(crate) offset: u64,
    pub(crate) old: Vec<u8>,
    pub(crate) new: Vec<u8>,
}

impl Patch {
    /// The offset just after the new bytes.
    pub(crate) fn end(&self) -> u64 {
        self.offset + self.new.len() as u64
    }

    /// The patch that puts the old bytes back. It leaves any that this one adds at the end of a file.
    pub(super) fn reversed(&self) -> Self {
        Self { offset: self.offset, old: self.new[..self.old.len()].to_vec(), new: self.old.clone() }
    }

    /// Puts the new bytes into `window`, which holds the file's bytes from `start` on.
    pub(super) fn lay_over(&self, window: &mut [u8], start: u64) {
        let from = self.offset.max(start);
        let to = self.end().min(start + window.len() as u64);
        if from < to {
            let new = &self.new[(from - self.offset) as usize..(to - self.offset) as usize];
            window[(from - start) as usize..(to - start) as usize].copy_from_slice(new);
        }
    }
}

/// Writes the new bytes. After a failure it tries to put the old ones back.
pub(crate) fn apply(patches: &[Patch], sink: &mut (impl Write + Seek)) -> io::Result<()> {
    let outcome = write_each(patches, |patch| &patch.new, sink);
    if outcome.is_err() {
        // The first failure is the one to report, whether or not this works.
        let _ = write_each(patches, |patch| &patch.old, sink);
    }
    outcome
}

fn write_each(patches: &[Patch], side: fn(&Patch) -> &[u8], sink: &mut (impl Write + Seek)) -> io::Result<()> {
    for patch in patches {
        sink.seek(SeekFrom::Start(patch.offset))?;
        sink.write_all(side(patch))?;
    }
    sink.flush()
}
