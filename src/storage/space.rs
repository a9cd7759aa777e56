//! Refusing work that would only fill the disk.

use std::io;
use std::path::Path;

use crate::error::{Error, Result};

/// Fails unless the disk of `folder` has room for an output of about `size` bytes, of which there are
/// as many `copies` while it is made. A disk whose free space is not known has room.
pub(crate) fn ensure_room(folder: &Path, size: u64, copies: u64) -> Result<()> {
    let needed = size.saturating_mul(copies);
    let Some(free) = free_space(folder).filter(|&free| free < needed) else { return Ok(()) };
    let making = if copies > 1 { format!(", and making it {}", in_words(needed)) } else { String::new() };
    let why = format!(
        "the output would take about {} ({size} bytes){making}; only {} is free in {}",
        in_words(size),
        in_words(free),
        folder.display()
    );
    Err(Error::from(io::Error::new(io::ErrorKind::StorageFull, why)))
}

#[cfg(any(unix, windows))]
fn free_space(folder: &Path) -> Option<u64> {
    fs4::available_space(folder).ok()
}

#[cfg(not(any(unix, windows)))]
fn free_space(_: &Path) -> Option<u64> {
    None
}

/// Such as `1.50 GiB`.
fn in_words(bytes: u64) -> String {
    const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];

    match bytes.max(1).ilog(1024) {
        0 => format!("{bytes} B"),
        power => format!("{:.2} {}", bytes as f64 / 1024_u64.pow(power) as f64, UNITS[power as usize]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_cannot_fit_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        ensure_room(folder.path(), 1000, 2).unwrap();
        let message = ensure_room(folder.path(), 3 << 59, 2).unwrap_err().to_string();
        assert!(message.contains("about 1.50 EiB") && message.contains("making it 3.00 EiB"), "{message}");
    }
}
