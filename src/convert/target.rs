//! What traces can be written as, and which of them can share a file.

use std::fmt;
use std::str::FromStr;

use super::notes::ids;
use crate::error::{Error, Result};
use crate::file::Format;
use crate::star::DataType;
use crate::trace::{Domain, Kind, Trace};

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
    /// A NumPy array of values alone, with scans as rows.
    Npy,
    /// A NumPy archive of values, axes and descriptions.
    Npz,
    /// The same arrays for MATLAB and Octave, in a level 5 MAT-file.
    Mat,
    /// A WAV of floats, with a channel for each trace.
    Wav,
    /// Universal File dataset 58, for modal analysis.
    Uff,
    /// Its binary form, dataset 58b.
    UffBinary,
    /// An SDFITS table, for radio astronomy.
    Fits,
    /// A value change dump of digital traces.
    Vcd,
    /// One of the crate's own formats, by [`File::from_traces`](crate::File::from_traces).
    Instrument(Format),
}

impl Target {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Self> {
        let others =
            [Self::Csv, Self::Npy, Self::Npz, Self::Mat, Self::Wav, Self::Uff, Self::UffBinary, Self::Fits, Self::Vcd];
        others.into_iter().chain(Format::ALL.iter().copied().map(Self::Instrument))
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Npy => "npy",
            Self::Npz => "npz",
            Self::Mat => "mat",
            Self::Wav => "wav",
            Self::Uff => "uff",
            Self::UffBinary => "uff58b",
            Self::Fits => "fits",
            Self::Vcd => "vcd",
            Self::Instrument(format) => format.name(),
        }
    }

    /// A usual extension for its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Instrument(format) => format.extension(),
            Self::UffBinary => "uff",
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

    /// The traces that one file can hold together with the first one that suits it, and a note
    /// of any left out.
    #[doc(hidden)]
    pub fn gather(self, traces: Vec<Trace>) -> (Vec<Trace>, Vec<String>) {
        let (traces, mut notes) = self.suiting(traces);
        let Some(first) = traces.first().cloned() else { return (traces, notes) };
        let (held, left): (Vec<_>, Vec<_>) = traces.into_iter().partition(|trace| self.holds_both(&first, trace));
        if !left.is_empty() {
            let (left, first) = (ids(&left), &first.id);
            notes.push(format!(
                "left out, as they cannot share a {self} file with {first}: {left}; choose them by id, or write to a directory"
            ));
        }
        (held, notes)
    }

    /// The traces that suit it, as the files of an output directory, and a note of any left out.
    /// CSV, `.npy` and STAR get a file for each trace, and WAV and VCD one for each axis.
    #[doc(hidden)]
    pub fn divide(self, traces: Vec<Trace>) -> (Vec<Vec<Trace>>, Vec<String>) {
        /// Looking no further back keeps this linear when every trace has an axis of its own.
        const RECENT: usize = 64;

        let ((traces, notes), mut files) = (self.suiting(traces), Vec::<Vec<Trace>>::new());
        let is_apart = matches!(self, Self::Csv | Self::Npy | Self::Instrument(Format::Star));
        for trace in traces {
            match files.iter_mut().rev().take(RECENT).find(|file| !is_apart && self.holds_both(&file[0], &trace)) {
                Some(file) => file.push(trace),
                None => files.push(vec![trace]),
            }
        }
        (files, notes)
    }

    /// Drops the traces that are not its sort of data, unless none is.
    fn suiting(self, traces: Vec<Trace>) -> (Vec<Trace>, Vec<String>) {
        let suits = |trace: &Trace| {
            let is_plain = trace.columns() == 1 || trace.is_complex();
            match self {
                Self::Wav => {
                    is_plain && trace.axis.domain == Domain::Time && trace.runs() == 1 && trace.kind != Kind::Digital
                }
                Self::Vcd => trace.kind == Kind::Digital,
                Self::Uff | Self::UffBinary => is_plain,
                _ => true,
            }
        };
        match traces.into_iter().partition::<Vec<_>, _>(suits) {
            (suited, others) if suited.is_empty() => (others, Vec::new()),
            (suited, others) if others.is_empty() => (suited, Vec::new()),
            (suited, others) => {
                (suited, vec![format!("left out, as not the sort of data for {self}: {}", ids(&others))])
            }
        }
    }

    pub(super) fn holds_both(self, first: &Trace, other: &Trace) -> bool {
        let shape = |trace: &Trace| (trace.runs(), trace.run_length(), trace.columns(), trace.is_complex());
        match self {
            Self::Csv => first.shares_axis(other),
            Self::Npy => shape(first) == shape(other) && first.shares_axis(other),
            Self::Wav | Self::Vcd => first.len() == other.len() && first.shares_axis(other),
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
