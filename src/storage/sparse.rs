//! Writing a file in which long runs of zeros take no room.

use std::fs;
use std::io::{self, Seek, Write};
use std::ops::Deref;

use super::disk::Writer;

const PAGE: usize = 1 << 16;

/// Writes `chunks` to the empty `file`, leaving a hole for each page of zeros.
pub(crate) fn write_sparsely(file: &fs::File, chunks: impl Iterator<Item: Deref<Target = [u8]>>) -> io::Result<()> {
    static ZEROS: [u8; PAGE] = [0; _];

    let mut writer = io::BufWriter::with_capacity(PAGE, Writer(file));
    let mut hole = 0;
    for chunk in chunks {
        for page in chunk.chunks(PAGE) {
            if page == ZEROS {
                hole += PAGE as i64;
                continue;
            }
            if hole > 0 {
                writer.seek_relative(std::mem::take(&mut hole))?;
            }
            writer.write_all(page)?;
        }
    }
    // Only a write gives the file its length.
    if hole > 0 {
        writer.seek_relative(hole - 1)?;
        writer.write_all(&[0])?;
    }
    writer.flush()
}
