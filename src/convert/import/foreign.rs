//! Files that are not read, but can be named.

use bytes::Bytes;

use super::archive::{has_member, is_zip};
use super::ledger::Reading;
use super::options::DataOptions;
use crate::error::{Error, Result};
use crate::note::Note;

const AS_TEXT: &str = "export it as CSV or text";

/// How each starts, what it is, and what to do instead.
const KNOWN: [(&[u8], &str, &str); 12] = [
    (b"\x89HDF\r\n\x1a\n", "an HDF5 file", "save its arrays as .npz, or with MATLAB's `save -v7`"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook or another Office file", "save it as CSV"),
    (b"\x1f\x8b\x08", "compressed with gzip", "unpack it first"),
    (b"TDSm", "a LabVIEW TDMS file", "export it as .lvm or CSV"),
    (b"fLaC", "FLAC audio", "decode it to WAV"),
    (b"OggS", "Ogg audio", "decode it to WAV"),
    (b"MAGIC 1000", "a waveform for a Tektronix AWG", AS_TEXT),
    (b";$FILEVERSION", "a PEAK CAN bus trace", "export its signals as CSV"),
    (b"PathFileType", "a motion capture marker file", "export its markers as CSV"),
    (b"T\0i\0t\0l\0e\0:\0 \0*\0", "an LTspice .raw file", "use LTspice's \"Export data as text\""),
    (b"# Created by Octave", "in Octave's text format", "save it with `save -v7`"),
    (b"PAR1", "a Parquet file", AS_TEXT),
];

fn describe(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    match KNOWN.iter().find(|(start, ..)| bytes.starts_with(start)) {
        Some(&(_, what, remedy)) => Some((what, remedy)),
        None if has_member(bytes, |name| name.starts_with("xl/") || name == "content.xml") => {
            Some(("a spreadsheet's workbook", "save it as CSV"))
        }
        None => is_zip(bytes).then_some(("a zip archive, but no .npz or sigrok session", "unpack it first")),
    }
}

pub(super) fn recognise(bytes: &[u8]) -> bool {
    describe(bytes).is_some()
}

pub(super) fn refuse(bytes: &Bytes, _: &DataOptions, _: &mut Vec<Note>) -> Result<Reading> {
    let (what, remedy) = describe(bytes).unwrap_or(("of no known format", AS_TEXT));
    Err(Error::unknown_format(format!("this is {what}, which is not read; {remedy}")))
}
