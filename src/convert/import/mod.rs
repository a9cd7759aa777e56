//! Traces from the files of other tools.

mod archive;
mod arrays;
mod csv;
mod fits;
mod foreign;
mod grid;
mod isf;
mod ledger;
mod lvm;
mod mat;
mod measure;
mod moment;
mod numpy;
mod options;
mod resample;
mod signal;
mod sigrok;
mod spacing;
mod text;
mod touchstone;
mod uff;
mod vcd;
mod wav;

use bytes::Bytes;

use ledger::Reading;
pub use options::{DataOptions, Resampling, Rows};

use crate::error::{Error, Result};
use crate::note::{Note, Noted};
use crate::trace::Trace;

type Recognise = fn(&[u8]) -> bool;
type Read = fn(&Bytes, &DataOptions, &mut Vec<Note>) -> Result<Reading>;

/// The first that recognises a file reads it. Plain text comes last, since several others are text.
const READERS: [(Recognise, Read); 13] = [
    (numpy::is_npy, numpy::read_npy),
    (wav::recognise, wav::read),
    (fits::recognise, fits::read),
    (mat::recognise, mat::read),
    (sigrok::recognise, sigrok::read),
    (numpy::is_npz, numpy::read_npz),
    (uff::recognise, uff::read),
    (vcd::recognise, vcd::read),
    (isf::recognise, isf::read),
    (foreign::recognise, foreign::refuse),
    (lvm::recognise, lvm::read),
    (touchstone::recognise, touchstone::read),
    (csv::recognise, csv::read),
];

/// Whether [`read`] knows what these bytes are, even if only to say why it cannot read them.
pub fn is_data(bytes: &[u8]) -> bool {
    READERS.iter().any(|(recognise, _)| recognise(bytes))
}

/// [`read`], with notes as sentences.
#[doc(hidden)]
pub fn import(bytes: Bytes, options: &DataOptions) -> Result<(Vec<Trace>, Vec<String>)> {
    read(bytes, options).map(Noted::into_sentences)
}

/// The traces in another tool's file, which is told by its content, with a note for each
/// thing that was assumed or passed over.
///
/// It reads tables of text, LabVIEW's `.lvm`, Touchstone, `.npy`, `.npz`, MAT-files of level 5, WAV, UFF 58 and 58b, SDFITS,
/// sigrok sessions, VCD and Tektronix ISF. A table may be in any usual encoding and dialect, with settings above it
/// or no header. Its x becomes an even axis if the printed digits allow that.
///
/// ```
/// let csv = "Run 7\nTime (ms);Load (N)\n0;1,5\n0,25;2\n0,5;-4\n";
/// let traces = labfmt::convert::read(csv.into(), &Default::default())?.value;
/// let load = &traces[0];
/// assert_eq!((load.id.as_str(), load.unit.as_str(), load.axis.step()), ("Load", "N", Some(0.00025)));
/// assert_eq!(load.values::<f64>()?, [1.5, 2.0, -4.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// The content is none of these, or is damaged or ambiguous. For text the error names the line.
pub fn read(bytes: Bytes, options: &DataOptions) -> Result<Noted<Vec<Trace>>> {
    if options.x_step.is_some_and(|step| !step.is_normal()) || options.x_start.is_some_and(|start| !start.is_finite()) {
        return Err(Error::refused("x", "the start, step and rate must be finite, and the last two not zero"));
    }
    if bytes.is_empty() {
        return Err(Error::unknown_format("the file is empty"));
    }
    let (_, read) = READERS.iter().find(|(recognise, _)| recognise(&bytes)).ok_or_else(|| {
        Error::unknown_format("the content is not CSV, .npy or WAV, nor .npz, MAT, UFF, SDFITS, sigrok, VCD or ISF")
    })?;
    let mut notes = Vec::new();
    let Reading { signals, ledger } = read(&bytes, options, &mut notes)?;
    ledger.settle(&mut notes)?;
    let traces = signal::traces(signals, options, &mut notes)?;
    Ok(Noted::new(traces, notes))
}
