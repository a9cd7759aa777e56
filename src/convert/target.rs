//! What traces can be written as, and which of them can share a file.

use std::fmt;
use std::str::FromStr;

use super::notes::ids;
use crate::error::{Error, Result};
use crate::file::Format;
use crate::star::DataType;
use crate::trace::Trace;

/// A kind of output. It displays as, and parses from, its [`name`](Self::name).
///
/// ```
/// use labfmt::{Format, convert::Target};
///
/// assert_eq!("csv".parse::<Target>()?, Target::Csv);
/// assert_eq!(Target::from_extension("APS"), Some(Target::Instrument(Format::Star)));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// Comma-separated text: x, then the values of traces that share it.
    Csv,
    /// One of the crate's own formats, by [`File::from_traces`](crate::File::from_traces).
    Instrument(Format),
}

impl Target {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Self> {
        let others = [Self::Csv];
        others.into_iter().chain(Format::ALL.iter().copied().map(Self::Instrument))
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Instrument(format) => format.name(),
        }
    }

    /// A usual extension for its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Instrument(format) => format.extension(),
            _ => self.name(),
        }
    }

    /// The target that an extension implies, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let usual = || Self::all().find(|target| target.extension().eq_ignore_ascii_case(extension));
        let star = || DataType::from_extension(extension).map(|_| Self::Instrument(Format::Star));
        let name = match extension.to_ascii_lowercase().as_str() {
            "dat" => "sdf",
            "unv" => "uff",
            "sdfits" => "fits",
            _ => extension,
        };
        usual().or_else(star).or_else(|| name.parse().ok())
    }

    /// The traces that one file can hold together with the first, and a note of any left out.
    pub fn gather(self, traces: Vec<Trace>) -> (Vec<Trace>, Vec<String>) {
        let Some(first) = traces.first().cloned() else { return Default::default() };
        let (held, left): (Vec<_>, Vec<_>) = traces.into_iter().partition(|trace| self.holds_both(&first, trace));
        let note = || {
            let (left, first) = (ids(&left), &first.id);
            format!(
                "left out, as they cannot share a {self} file with {first}: {left}; choose them by id, or write to a directory"
            )
        };
        (held, if left.is_empty() { Vec::new() } else { vec![note()] })
    }

    /// All the traces, as the files of an output directory.
    pub fn divide(self, traces: Vec<Trace>) -> Vec<Vec<Trace>> {
        match self {
            Self::Csv | Self::Instrument(Format::Star) => traces.into_iter().map(|trace| vec![trace]).collect(),
            _ => vec![traces],
        }
    }

    pub(super) fn holds_both(self, first: &Trace, other: &Trace) -> bool {
        match self {
            Self::Csv => first.shares_axis(other),
            _ => true,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Self::all().find(|target| target.name().eq_ignore_ascii_case(name));
        known.ok_or_else(|| Error::not_found("output format", name, Self::all().map(Self::name)))
    }
}
