//! What the caller knows about a data file.

use std::num::NonZeroUsize;

use crate::trace::{Domain, Kind};
use crate::wire::Spool;

/// What a data file does not say, or says wrongly. Each option overrides the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DataOptions {
    /// Pairs the columns or channels, as real and imaginary parts.
    pub complex: bool,
    /// Takes the first column for values, not for x.
    pub values_only: bool,
    /// Text: the column that holds x, by its heading or its number from 1. By default it is the
    /// first, unless another's heading says time or frequency.
    pub x_column: Option<String>,
    /// The first x. Without an x in the file it is 0.
    pub x_start: Option<f64>,
    /// The distance between points. Without an x in the file it is 1.
    pub x_step: Option<f64>,
    /// Works out the values at every `x_step`, instead of giving the file's own values that step.
    pub resample: Option<Resampling>,
    /// What x measures. Unless the file or the kind says, it is time, or frequency for complex data.
    pub domain: Option<Domain>,
    /// What the values are.
    pub kind: Option<Kind>,
    /// The unit of the values.
    pub unit: Option<String>,
    /// Text: whether the decimal mark is a comma. By default the numbers show it.
    pub decimal_comma: Option<bool>,
    /// NumPy and MATLAB: what the rows of a matrix are. By default scans, or points if it is taller than wide.
    pub rows: Option<Rows>,
    /// Where the numbers wait once they are parsed or decompressed.
    pub spool: Spool,
    /// Text: how many threads parse it. By default there is one for each core, and 1 starts none.
    pub threads: Option<NonZeroUsize>,
}

/// What each row of a matrix is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rows {
    /// A scan of one trace.
    Scans,
    /// A trace.
    Traces,
    /// A point of every trace, as in a CSV. A first column that only rises is x.
    Points,
}

/// How the values between a file's own points are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Resampling {
    /// Each value holds until the next, as in a logic analyser's list of edges.
    Hold,
    /// A straight line joins each value to the next.
    Linear,
}
