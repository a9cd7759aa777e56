//! What traces can be written as, and which of them can share a file.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::file::Format;
use crate::note::listed;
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
    /// A sigrok session of logic lines and analog channels, for PulseView.
    Sigrok,
}

impl Target {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Self> {
        let others =
            [Self::Csv, Self::Npy, Self::Npz, Self::Mat, Self::Wav, Self::Uff, Self::UffBinary, Self::Fits, Self::Vcd];
        others.into_iter().chain([Self::Sigrok]).chain(Format::ALL.iter().copied().map(Self::Instrument))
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
            Self::Sigrok => "sr",
            Self::Instrument(format) => format.name(),
        }
    }

    /// What its files are, in a line for a person to read.
    pub fn description(self) -> &'static str {
        match self {
            Self::Csv => "Comma-separated text, for a spreadsheet.",
            Self::Npy => "A NumPy array of the values alone.",
            Self::Npz => "A NumPy archive of values, axes and descriptions.",
            Self::Mat => "Arrays for MATLAB and Octave.",
            Self::Wav => "A sound file, with a channel for each trace.",
            Self::Uff => "Universal File dataset 58, for modal analysis.",
            Self::UffBinary => "Universal File dataset 58, in binary.",
            Self::Fits => "An SDFITS table, for radio astronomy.",
            Self::Vcd => "A value change dump of logic lines.",
            Self::Sigrok => "A sigrok session, for PulseView.",
            Self::Instrument(format) => format.description(),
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
        let name = match extension.to_ascii_lowercase().as_str() {
            "unv" => "uff",
            "sdfits" => "fits",
            _ => extension,
        };
        Format::for_extension(extension, None).map(Self::Instrument).or_else(|| name.parse().ok())
    }

    /// The traces that one file can hold together with the first one that suits it, and a note
    /// of any left out.
    #[doc(hidden)]
    pub fn gather(self, traces: Vec<Trace>) -> (Vec<Trace>, Vec<String>) {
        let (mut traces, mut notes) = self.suiting(traces);
        let Some(first) = traces.first().cloned() else { return (traces, notes) };
        let mut room = self.most_columns();
        let left = left_out(&mut traces, |trace| {
            let rest = room.checked_sub(trace.columns()).filter(|_| self.holds_both(&first, trace));
            rest.map(|rest| room = rest).is_some()
        });
        if !left.is_empty() {
            notes.push(format!(
                "left out, as they cannot share a {self} file with {}: {left}; \
                 to get them all, write to a directory (a name that ends in /) or to .npz, or choose them by id",
                first.id
            ));
        }
        (traces, notes)
    }

    /// The traces that suit it, as the files of an output directory, and a note of any left out.
    /// CSV, `.npy` and STAR get a file for each trace, and WAV, VCD and sigrok one for each axis.
    #[doc(hidden)]
    pub fn divide(self, traces: Vec<Trace>) -> (Vec<Vec<Trace>>, Vec<String>) {
        /// Looking no further back keeps this linear when every trace has an axis of its own.
        const RECENT: usize = 64;

        let (traces, notes) = self.suiting(traces);
        let mut files = Vec::<Vec<Trace>>::new();
        let is_apart = matches!(self, Self::Csv | Self::Npy | Self::Instrument(Format::Star));
        for trace in traces {
            let has_room = |file: &[Trace]| file.len() < self.most_columns() / 2;
            match files
                .iter_mut()
                .rev()
                .take(RECENT)
                .find(|file| !is_apart && has_room(file) && self.holds_both(&file[0], &trace))
            {
                Some(file) => file.push(trace),
                None => files.push(vec![trace]),
            }
        }
        (files, notes)
    }

    /// Drops the traces that are not its sort of data, unless none is.
    fn suiting(self, mut traces: Vec<Trace>) -> (Vec<Trace>, Vec<String>) {
        let suits = |trace: &Trace| {
            let is_plain = trace.columns() == 1 || trace.is_complex();
            match self {
                Self::Wav => {
                    is_plain && trace.axis.domain == Domain::Time && trace.runs() == 1 && trace.kind != Kind::Digital
                }
                Self::Sigrok => trace.columns() == 1 && trace.axis.domain == Domain::Time && trace.runs() == 1,
                Self::Vcd => trace.kind == Kind::Digital,
                Self::Uff | Self::UffBinary => is_plain,
                _ => true,
            }
        };
        let left = if traces.iter().any(suits) { left_out(&mut traces, suits) } else { String::new() };
        let note =
            format!("left out, as not the sort of data for {self}: {left}; to get them all, write to .npz or .mat");
        (traces, Vec::from_iter((!left.is_empty()).then_some(note)))
    }

    /// The numbers that one file can hold for a point.
    fn most_columns(self) -> usize {
        // A WAV's frame has at most 65,535 bytes.
        if self == Self::Wav { usize::from(u16::MAX) / size_of::<f32>() } else { usize::MAX }
    }

    pub(super) fn holds_both(self, first: &Trace, other: &Trace) -> bool {
        let shape = |trace: &Trace| (trace.runs(), trace.run_length(), trace.columns(), trace.is_complex());
        match self {
            Self::Csv => first.shares_axis(other),
            Self::Npy => shape(first) == shape(other) && first.shares_axis(other),
            Self::Wav | Self::Vcd | Self::Sigrok => first.len() == other.len() && first.shares_axis(other),
            _ => true,
        }
    }
}

/// Removes the traces that do not stay, and lists them. In place, since there may be a great many.
fn left_out(traces: &mut Vec<Trace>, mut stays: impl FnMut(&Trace) -> bool) -> String {
    listed(traces.extract_if(.., |trace| !stays(trace)).map(|trace| trace.id))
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
        known.ok_or_else(|| Error::not_among("output format", name, Self::all().map(Self::name)))
    }
}
