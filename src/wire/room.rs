//! Disk space that is set aside ahead of a growing file.

use std::fs;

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
        Self { file: cfg!(target_os = "linux").then(|| file.try_clone().ok()).flatten(), unseen: 0, end: 0 }
    }

    /// About this many bytes are on their way.
    pub(crate) fn expect(&mut self, bytes: usize) {
        self.unseen += bytes;
        let Some(file) = self.file.as_ref().filter(|_| self.unseen >= STEP) else { return };
        let (len, coming) = (file.metadata().map_or(0, |file| file.len()), std::mem::take(&mut self.unseen) as u64);
        if len + coming > self.end {
            self.end = len + coming + AHEAD;
            // Where it fails, writing is as it would have been.
            #[cfg(target_os = "linux")]
            let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, len, self.end - len);
        }
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        if let Some(file) = self.file.as_ref().filter(|_| self.end > 0) {
            let _ = file.metadata().and_then(|metadata| file.set_len(metadata.len()));
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::Write;
    use std::os::unix::fs::MetadataExt;

    use super::*;

    #[test]
    fn the_length_stays_and_the_rest_is_given_back() {
        let mut file = tempfile::tempfile().unwrap();
        let mut room = Room::ahead_of(&file);
        room.expect(STEP);
        file.write_all(b"abc").unwrap();
        assert_eq!(file.metadata().unwrap().len(), 3);
        drop(room);
        assert!(file.metadata().unwrap().blocks() * 512 < AHEAD);
    }
}
