//! Read, write, edit and generate instrument files, with round-trip guarantees.

#![forbid(unsafe_code)]

#[macro_use(derive)]
extern crate macro_rules_attribute;

mod error;
mod file;
mod finding;
mod model;
mod trace;
mod wire;

pub mod sdd;
pub mod sdf;
pub mod siglent;
pub mod star;
pub mod xmx;

#[cfg(feature = "convert")]
pub mod convert;
#[cfg(feature = "random")]
pub mod generate;
#[cfg(feature = "plot")]
pub mod plot;

pub use bytes::Bytes;
pub use half::f16;
pub use num_complex::Complex;

pub use error::{Error, Result};
pub use file::{Change, Difference, Edit, Field, File, Format};
pub use finding::{Finding, FindingCode, Severity};
pub use trace::{
    Axis, DigitalWidth, Direction, Domain, ImportOptions, Kind, Location, OffsetSign, Sensor, SpectralAxis, Timestamp,
    Trace, TraceOptions, Units,
};
pub use wire::tree::Value;
pub use wire::{
    ByteOrder, Calibration, Codec, List, LongText, Payload, Real, Reserved, Sample, SampleType, Spool, Text, save_with,
};
