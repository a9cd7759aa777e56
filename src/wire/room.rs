//! Disk space that is set aside ahead of a growing file.

use std::fs;
use std::io::{self, Write};

/// The file's length is looked at each time that this many bytes have come.
const STEP: usize = 4 << 20;
const AHEAD: u64 = 16 << 20;

/// ext4 writes into blocks that a file already has a third faster than it finds them page by page.
/// The file's length never changes by it, and what is left over is given back on a drop.
#[derive(Debug, Default)]
pub(crate) struct Room {
    file: Option<fs::File>,
    unseen: usize,
    end: u64,
}

impl Room {
    pub(crate) fn ahead_of(file: &fs::File) -> Self {
        Self { file: gains_by_it(file).then(|| file.try_clone().ok()).flatten(), unseen: 0, end: 0 }
    }

    /// About this many bytes are on their way.
    pub(crate) fn expect(&mut self, bytes: usize) {
        self.unseen += bytes;
        let Some(file) = self.file.as_ref().filter(|_| self.unseen >= STEP) else { return };
        let len = file.metadata().map_or(0, |file| file.len());
        let coming = std::mem::take(&mut self.unseen) as u64;
        if len + coming > self.end {
            self.end = len + coming + AHEAD;
            // Where it fails, writing is as it would have been.
            #[cfg(target_os = "linux")]
            let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, len, self.end - len);
        }
    }
}

/// Other file systems may lose by it: Btrfs compresses nothing that is written into such space.
fn gains_by_it(_file: &fs::File) -> bool {
    cfg_select! {
        target_os = "linux" => rustix::fs::fstatfs(_file).is_ok_and(|system| system.f_type == /* ext4 */ 0xEF53),
        _ => false,
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        if let Some(file) = self.file.as_ref().filter(|_| self.end > 0) {
            let _ = file.metadata().and_then(|metadata| file.set_len(metadata.len()));
        }
    }
}

/// Writes at the end of a file, with [`Room`] ahead of it once it has proved long.
pub(super) struct Roomy<'a> {
    file: &'a fs::File,
    written: usize,
    room: Option<Room>,
}

impl<'a> Roomy<'a> {
    pub(super) fn new(file: &'a fs::File) -> Self {
        Self { file, written: 0, room: None }
    }
}

impl Write for Roomy<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.written = self.written.saturating_add(bytes.len());
        if self.written >= STEP {
            self.room.get_or_insert_with(|| Room::ahead_of(self.file)).expect(bytes.len());
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::os::unix::fs::MetadataExt;

    use super::*;

    #[test]
    fn the_length_stays_and_the_rest_is_given_back() {
        let file = tempfile::tempfile().unwrap();
        let mut sink = Roomy::new(&file);
        sink.write_all(&vec![7; STEP + 3]).unwrap();
        assert_eq!(file.metadata().unwrap().len(), STEP as u64 + 3);
        drop(sink);
        assert_eq!(file.metadata().unwrap().len(), STEP as u64 + 3);
        assert!(file.metadata().unwrap().blocks() * 512 < AHEAD);
    }
}
