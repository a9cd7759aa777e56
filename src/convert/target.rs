//! What traces can be written as, and which of them can share a file.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::file::Format;
use crate::note::{Note, NoteCode, Remedy};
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
    /// One of the crate's own formats, by [`File::build`](crate::File::build).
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

    /// The [`ExportOptions`](super::ExportOptions) that have an effect on it, by their names on the command line.
    pub fn options(self) -> &'static [&'static str] {
        match self {
            Self::Csv | Self::Vcd | Self::Sigrok => &[],
            Self::Npy | Self::Npz | Self::Mat | Self::Fits => &["dtype"],
            Self::Wav => &["dtype", "normalize"],
            Self::Uff => &["si"],
            Self::UffBinary => &["dtype", "si"],
            Self::Instrument(_) => &["variant", "setting", "clip"],
        }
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
    pub(crate) fn one_file_of(self, traces: Vec<Trace>, notes: &mut Vec<Note>) -> Vec<Trace> {
        let mut traces = self.suiting(traces, notes);
        let Some(first) = traces.first().cloned() else { return traces };
        let mut room = self.most_columns();
        let mut is_first = true;
        let fits = |trace: &Trace| {
            // A format of one channel holds no two traces together, not even two like the first.
            let fits = trace.columns() <= room && (is_first || self.holds_both(&first, trace));
            is_first = false;
            if fits {
                room -= trace.columns();
            }
            fits
        };
        let why = format!("left out, as one {self} file cannot hold that together with {}", first.id);
        notes.extend(leave_out(&mut traces, fits, why, Remedy::SeveralFiles));
        traces
    }

    /// The traces that suit it, as the files of an output directory, and a note of any left out.
    /// CSV, `.npy` and projects get a file for each trace, and WAV, VCD and sigrok one for each axis.
    pub(crate) fn files_of(self, traces: Vec<Trace>, notes: &mut Vec<Note>) -> Vec<Vec<Trace>> {
        /// Looking no further back keeps this linear when every trace has an axis of its own.
        const RECENT: usize = 64;

        let traces = self.suiting(traces, notes);
        let is_apart = match self {
            Self::Instrument(format) => format.makes_projects(),
            _ => matches!(self, Self::Csv | Self::Npy),
        };
        let mut files = Vec::<Vec<Trace>>::new();
        for trace in traces {
            let can_join = |file: &&mut Vec<Trace>| {
                let has_room = file.len() < self.most_columns() / 2;
                !is_apart && has_room && self.holds_both(&file[0], &trace)
            };
            match files.iter_mut().rev().take(RECENT).find(can_join) {
                Some(file) => file.push(trace),
                None => files.push(vec![trace]),
            }
        }
        files
    }

    /// Drops the traces that are not its sort of data, unless none is.
    fn suiting(self, mut traces: Vec<Trace>, notes: &mut Vec<Note>) -> Vec<Trace> {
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
        if traces.iter().any(suits) {
            let why = format!("left out, as {self} cannot hold that sort of data");
            notes.extend(leave_out(&mut traces, suits, why, Remedy::Archive));
        }
        traces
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
            Self::Instrument(format) => format.holds_both(first, other),
            _ => true,
        }
    }
}

/// Removes the traces that do not stay, and names them in a note. In place, since there may be a great many.
fn leave_out(
    traces: &mut Vec<Trace>,
    mut stays: impl FnMut(&Trace) -> bool,
    why: String,
    remedy: Remedy,
) -> Option<Note> {
    let mut note = Note::new(NoteCode::TraceLeftOut, why).with_remedy(remedy);
    note.traces = traces.extract_if(.., |trace| !stays(trace)).map(|trace| trace.id).collect();
    (!note.traces.is_empty()).then_some(note)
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
