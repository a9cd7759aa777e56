//! The bytes that an edit changes.

use std::io::{self, Seek, SeekFrom, Write};

use super::Payload;
use crate::error::{Error, Result};

/// One run of bytes, before and after. The old run is shorter where the file grows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Patch {
    pub(crate) offset: u64,
    pub(crate) old: Vec<u8>,
    pub(crate) new: Vec<u8>,
}

impl Patch {
    /// What turns `old` into `new`. The bytes are copied, since either may be a map of the file
    /// that is about to change.
    pub(crate) fn between(old: &Payload, new: &Payload) -> Result<Vec<Self>> {
        /// A number's unchanged bytes go out with the rest of it, so that it takes one write.
        const NEAR: usize = 8;

        if old.len() != new.len() {
            return Err(Error::refused("file", "its size has changed, so it cannot be patched in place"));
        }
        let mut ranges: Vec<std::ops::Range<usize>> = Vec::new();
        for offset in old.differences(new) {
            match ranges.last_mut() {
                Some(last) if offset < last.end + NEAR => last.end = offset + 1,
                _ => ranges.push(offset..offset + 1),
            }
        }
        let patch = |range: std::ops::Range<usize>| {
            let [old, new] = [old, new].map(|bytes| bytes.peek(range.start, range.len()).into_owned());
            Self { offset: range.start as u64, old, new }
        };
        Ok(ranges.into_iter().map(patch).collect())
    }
}

/// Writes the new bytes. After a failure it tries to put the old ones back.
pub(crate) fn apply(patches: &[Patch], sink: &mut (impl Write + Seek)) -> io::Result<()> {
    write_each(patches.iter().map(|patch| (patch.offset, &patch.new)), sink).inspect_err(|_| {
        // The first failure is the one to report, whether or not this works.
        let _ = revert(patches, sink);
    })
}

pub(super) fn revert(patches: &[Patch], sink: &mut (impl Write + Seek)) -> io::Result<()> {
    write_each(patches.iter().map(|patch| (patch.offset, &patch.old)), sink)
}

fn write_each<'a>(runs: impl Iterator<Item = (u64, &'a Vec<u8>)>, sink: &mut (impl Write + Seek)) -> io::Result<()> {
    for (offset, bytes) in runs {
        sink.seek(SeekFrom::Start(offset))?;
        sink.write_all(bytes)?;
    }
    sink.flush()
}
