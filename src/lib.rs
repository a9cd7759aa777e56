//! Read, write, edit and generate instrument files, with round-trip guarantees.
//!
//! ```
//! use labfmt::sdf::{Builder, Dataset};
//! use labfmt::{File, Units};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("run7.dat");
//! let spectrum = Dataset::power_spectrum().axis(0.0, 8.0).vector(&[0.0, 2.0, 0.5]);
//! Builder::new().dataset(spectrum).build()?.save(&path)?;
//!
//! let mut file = File::read(&path)?; // any format, told by its content
//! file.set([("measurement.title", "Gearbox, run 7")])?;
//! assert!(file.check().is_empty());
//! for trace in file.traces() {
//!     assert_eq!(trace.in_units(Units::Rms)?.values::<f32>()?, [0.0, 1.0, 0.5]);
//! }
//! # Ok::<(), labfmt::Error>(())
//! ```
//!
//! # Where things are
//!
//! | To | Use |
//! |---|---|
//! | Open any file; get, set, diff or dump its fields by path | [`File`], and [`File::open`] for a large one |
//! | Learn what a field means | [`Format::fields`] |
//! | Edit a file where it lies, and undo that | [`InPlace`], [`Journal`] |
//! | Do what the command does, to one file or to folders of them | [`operations`] |
//! | Read calibrated samples, whole or a range at a time | [`Trace`] |
//! | Work with one format's records, builder or streaming writer | [`sdf`], [`star`], [`sdd`], [`xmx`], [`siglent`], [`lecroy`], [`keysight`], [`tektronix`] |
//! | Put traces into any format | [`File::build`] |
//! | Stream samples to any format as they are measured | [`Recorder`] |
//! | Crop, merge or replace traces under their headers | [`File::excerpt`], [`File::merge`], [`File::build_like`] |
//! | Learn what was lost, rounded or assumed | [`Note`] |
//! | Turn samples into stored bytes, and back, in your own buffers | [`Codec`] |
//! | Exchange traces with other tools | `convert` and `plot`, behind features of those names |
//! | Draw traces with a toolkit of your own | [`view`] |
//! | Tabulate many files' fields, and apply a spreadsheet | `table`, behind the feature `convert` |
//! | Test a reader of your own, or shrink a file that it fails on | `operations::testing`, behind the feature `generate` |
//! | Make test files | `generate`, behind the features `generate`, `random`, `proptest` and `arbitrary` |
//!
//! Every format's `File` has the same methods: `read`, `open`, `parse`, `to_bytes`, `write_to`, `save`,
//! `check`, `repair`, `traces` and `trace`. Its records are public fields. The default feature
//! `cli` is the command; without it, you still get every format, builder and writer.
//!
//! # Guarantees
//!
//! 1. **Bytes survive.** Writing a parsed file gives the bytes that it was parsed from, damage included.
//! 2. **Values survive.** Parsing a written file gives an equal value, floats compared by their bits.
//!    A value that would read back differently is not written.
//! 3. **Edits are local.** [`File::set`] changes a field's bytes, and those of the fields that repeat it.
//! 4. **Text is lossless.** [`File::from_dump`] undoes [`File::dump`].
//! 5. **Built files are valid.** What a builder returns has no [`Finding`] at all.
//! 6. **Losses are named.** [`File::build`] returns a [`Note`] for whatever its output does not carry.
//! 7. **Damage is never hidden.** [`File::shortfalls`] says what a damaged file's traces lack, and
//!    [`File::repair`] keeps each sample in its own trace at its own x, or refuses.

// Only the command maps files and handles signals, which each take an `unsafe` call.
#![cfg_attr(not(feature = "cli"), forbid(unsafe_code))]
#![deny(unsafe_code)]

// A `derive` that also takes our own macros, as in `#[derive(DekuRead, Record!)]`.
#[macro_use(derive)]
extern crate macro_rules_attribute;

mod error;
mod file;
mod finding;
mod hex;
mod model;
mod note;
mod storage;
mod trace;
mod wire;

pub mod keysight;
pub mod lecroy;
pub mod operations;
pub mod sdd;
pub mod sdf;
pub mod siglent;
pub mod star;
pub mod tektronix;
pub mod view;
pub mod xmx;

#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "convert")]
pub mod convert;
#[cfg(feature = "random")]
pub mod generate;
#[cfg(feature = "plot")]
pub mod plot;
#[cfg(feature = "convert")]
pub mod table;

pub use bytes::Bytes;
/// The records implement this crate's `DekuReader` and `DekuWriter`, with its `ctx::Endian` as the
/// context. Use it from here, so that the versions agree.
pub use deku;
pub use half::f16;
pub use num_complex::Complex;

pub use error::{Error, ErrorKind, Explanation, Result};
pub use file::{
    Branch, CalibrateOptions, Calibrated, Change, Channel, Difference, Edit, Excerpt, Field, FieldInfo, File, Format,
    InPlace, Journal, Peak, Recorder, ScrubOptions, Shortfall, Summary, TraceSummary,
};
pub use finding::{Finding, FindingCode, Severity};
pub use note::{Note, NoteClass, NoteCode, Noted, Remedy};
#[doc(hidden)]
pub use storage::abandon_saves;
pub use storage::save_with;
pub use trace::{
    Axis, DigitalWidth, Direction, Domain, ImportOptions, Kind, Location, OffsetSign, Sensor, Shift, SpectralAxis,
    Timestamp, Trace, TraceOptions, Units,
};
pub use wire::tree::Value;
pub use wire::{
    ByteOrder, Calibration, Code, Codec, FinishOnDrop, List, LongText, MsbFirst, Payload, Real, Reserved, Sample,
    SampleType, Spool, Text, catch_failed_reads, escaped,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/readers.md")]
#[doc = include_str!("../docs/writers.md")]
struct ManualExamples;
