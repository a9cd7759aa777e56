//! Opening input files, of any size.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::{Bytes, DigitalWidth, File, Format, InPlace, OffsetSign, SpectralAxis, TraceOptions};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::batch::Job;
use crate::cli::outcome::{About, Result, fail};
use crate::cli::{mapping, output};

/// Larger files are mapped, so that only the parts in use are read.
const MAP_FROM: u64 = 32 << 20;

/// How to parse a file.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Read as this format instead of detecting it
    #[arg(long, value_parser = format_parser(), ignore_case = true)]
    pub format: Option<Format>,
    /// Read a Siglent waveform as this layout instead of detecting it
    #[arg(long)]
    pub layout: Option<String>,
}

pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())).try_map(|name| name.parse::<Format>())
}

impl Reading {
    pub fn open(&self, path: &Path) -> Result<File> {
        self.parse(path, bytes(path)?)
    }

    pub fn open_job(&self, job: &Job) -> Result<File> {
        if job.is_settled { self.parse(&job.path, read_or_map(&job.path, MAP_FROM)?) } else { self.open(&job.path) }
    }

    pub fn parse(&self, path: &Path, bytes: Bytes) -> Result<File> {
        let format = self.format().map_or_else(|| Format::detect(&bytes), Ok).about(path)?;
        File::parse_as(bytes, format, self.layout.as_deref()).about(path)
    }

    /// Whether these bytes are another tool's file, and no format is forced on them.
    pub fn is_data(&self, bytes: &Bytes) -> bool {
        self.format().is_none() && Format::detect(bytes).is_err() && crate::convert::is_data(bytes)
    }

    /// Opens a file to be changed where it lies.
    pub fn lock(&self, path: &Path) -> Result<InPlace> {
        recover(path);
        InPlace::open_as(path, self.format(), self.layout.as_deref()).about(path)
    }

    /// Only one format has layouts to choose from, so a layout settles the format.
    fn format(&self) -> Option<Format> {
        self.format.or_else(|| self.layout.as_ref().and_then(|_| "siglent-bin".parse().ok()))
    }
}

/// Rolls back an edit that a kill interrupted, so that no command sees half of one.
fn recover(path: &Path) {
    match InPlace::recover(path) {
        Ok(false) => {}
        Ok(true) => output::tell(format_args!("{}: an edit was interrupted, and has been rolled back", path.display())),
        Err(error) => output::tell(format_args!("{error}; an edit of it was interrupted, and cannot be rolled back")),
    }
}

/// The values of an option that takes several, without any files that followed it, which join `files`.
pub fn apart_from_files(values: &[String], files: &mut Vec<PathBuf>) -> Vec<String> {
    let is_file = |value: &&String| files.is_empty() && Path::new(value).exists();
    let (paths, named) = values.split_at(values.len() - values.iter().skip(1).rev().take_while(is_file).count());
    files.extend(named.iter().map(PathBuf::from));
    paths.to_vec()
}

/// What a file does not say about its traces.
#[derive(clap::Args)]
#[command(next_help_heading = "Interpreting")]
pub struct Interpreting {
    /// SDD: the x axis of a spectrum
    #[arg(long, value_parser = ["frequency", "velocity", "channel"])]
    pub axis: Option<String>,
    /// XMX: channels that hold digital words, such as g1.m2.c3
    #[arg(long, value_name = "CHANNEL", value_delimiter = ',')]
    digital: Vec<String>,
    /// XMX: read digital words as all 32 bits, or as bits 8-23 [default: the file's bit mode]
    #[arg(long, value_parser = ["16", "32"], requires = "digital")]
    digital_bits: Option<String>,
    /// Siglent: codes in one vertical division
    #[arg(long, value_name = "N")]
    codes_per_div: Option<f64>,
    /// Siglent: horizontal divisions on the screen
    #[arg(long, value_name = "N")]
    grid: Option<u32>,
    /// Siglent: add the vertical offset, as the vendor's document does, or subtract it
    #[arg(long, value_parser = ["plus", "minus"])]
    offset_sign: Option<String>,
}

impl Interpreting {
    pub fn options(&self) -> TraceOptions {
        let mut options = TraceOptions::default();
        options.spectral_axis = match self.axis.as_deref() {
            Some("velocity") => SpectralAxis::Velocity,
            Some("channel") => SpectralAxis::Channel,
            _ => SpectralAxis::Frequency,
        };
        options.digital.clone_from(&self.digital);
        options.digital_width = self
            .digital_bits
            .as_deref()
            .map(|bits| if bits == "16" { DigitalWidth::Bits16 } else { DigitalWidth::Bits32 });
        options.codes_per_division = self.codes_per_div;
        options.grid = self.grid;
        options.offset_sign =
            self.offset_sign.as_deref().map(|sign| if sign == "plus" { OffsetSign::Plus } else { OffsetSign::Minus });
        options
    }
}

/// The bytes of a file, or of standard input for `-`.
pub fn bytes(path: &Path) -> Result<Bytes> {
    recover(path);
    read_or_map(path, MAP_FROM)
}

/// Like [`bytes`], for one of many files that are all needed at once.
pub fn kept_bytes(path: &Path) -> Result<Bytes> {
    static KEPT: AtomicU64 = AtomicU64::new(0);

    recover(path);
    let is_full = KEPT.load(Relaxed) > MAP_FROM && mapping::has_room();
    read_or_map(path, if is_full { 1 << 12 } else { MAP_FROM }).inspect(|bytes| {
        KEPT.fetch_add(bytes.len() as u64, Relaxed);
    })
}

fn read_or_map(path: &Path, map_from: u64) -> Result<Bytes> {
    if path == Path::new("-") {
        return read_stream(io::stdin().lock()).about(Path::new("standard input"));
    }
    let file = fs::File::open(path).about(path)?;
    let metadata = file.metadata().about(path)?;
    match metadata.len() {
        _ if metadata.is_dir() => {
            fail(format!("{}: this is a directory, and the command takes a file", path.display()))
        }
        len if len == 0 || !metadata.is_file() => read_stream(file).about(path),
        len if len >= map_from => mapping::map(file, path).about(path),
        len => {
            let mut bytes = Vec::with_capacity(len as usize);
            // The limit spares three calls to the system, which count in a folder of small files.
            file.take(len).read_to_end(&mut bytes).about(path)?;
            Ok(bytes.into())
        }
    }
}

/// A stream may never end, as a device of zeros does not, so its size has a limit.
fn read_stream(stream: impl Read) -> io::Result<Bytes> {
    const MOST: u64 = 1 << 30;

    let mut bytes = Vec::new();
    if stream.take(MOST).read_to_end(&mut bytes)? as u64 == MOST {
        return Err(io::Error::other("a pipe or device is read only up to 1 GiB; save it as a file first"));
    }
    Ok(bytes.into())
}
