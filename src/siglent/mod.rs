//! Files of Siglent oscilloscopes: waveforms ([`bin`]), measure logs ([`mlg`]) and sample logs ([`slg`]).
//!
//! The vendor's formulas give wrong volts and times on real waveforms. `spec/siglent.md` has the
//! corrections, and says which layouts are verified on real files.
//!
//! ```
//! use labfmt::siglent::{Signal, bin};
//!
//! let built = bin::Builder::new(bin::Layout::V4)
//!     .axis(-1e-6, 1e-6)
//!     .channel(1, Signal::from_values(&[0.0, 3.0, 1.5]).probe(10.0))
//!     .build()?;
//! let trace = bin::File::parse(built.to_bytes()?)?.trace("C1")?;
//! assert_eq!(trace.x(1), 0.0);
//! assert!((trace.values::<f64>()?[1] - 3.0).abs() < 1e-4);
//! # Ok::<(), labfmt::Error>(())
//! ```

pub mod bin;
pub mod mlg;
pub mod slg;

mod decimal;
mod edit;
mod encoder;
mod import;
#[cfg(feature = "random")]
mod random;
mod records;
mod signal;
mod stream;

pub use records::{DateTime, LogVersion, Product, Switch};
pub use signal::Signal;

use crate::error::{Error, Result};
use crate::trace::Trace;
use crate::wire::ByteOrder;

const ORDER: ByteOrder = ByteOrder::Little;

/// The probe factors that are believed. Real files have junk in the field too.
const PROBES: std::ops::RangeInclusive<f64> = 1e-9..=1e9;

/// Whether a number can serve as a scale, a rate or an interval.
fn is_positive(number: f64) -> bool {
    number.is_normal() && number > 0.0
}

fn positive(path: &str, number: f64) -> Result<f64> {
    if is_positive(number) {
        return Ok(number);
    }
    Err(Error::refused(path, format!("expected a positive number, found {number:?}")))
}

/// Puts what a builder was given in file order, with each number from 1 turned into an index.
fn by_index<T>(what: &str, mut numbered: Vec<(usize, T)>, most: usize) -> Result<Vec<(usize, T)>> {
    numbered.sort_by_key(|(number, _)| *number);
    if let Some((number, _)) = numbered.iter().find(|(number, _)| !(1..=most).contains(number)) {
        return Err(Error::refused(format!("{what} {number}"), format!("the numbers run from 1 to {most}")));
    }
    match numbered.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(Error::refused(format!("{what} {}", pair[0].0), "it is given twice")),
        None if numbered.is_empty() => Err(Error::refused(what, "there is none")),
        None => Ok(numbered.into_iter().map(|(number, item)| (number - 1, item)).collect()),
    }
}

/// The length of traces that share one count in the header.
fn common_len<'a>(traces: impl IntoIterator<Item = &'a Trace>) -> Result<usize> {
    let mut traces = traces.into_iter();
    let Some(first) = traces.next() else { return Ok(0) };
    traces.find(|trace| trace.len() != first.len()).map_or(Ok(first.len()), |other| {
        Err(other.unsuited(&format!(
            "has {} points and {} has {}, but the file stores one length for both",
            other.len(),
            first.id,
            first.len()
        )))
    })
}
