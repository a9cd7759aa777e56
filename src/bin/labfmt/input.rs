//! Opening input files, of any size.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use labfmt::{Bytes, DigitalWidth, File, Format, OffsetSign, SpectralAxis, TraceOptions};

use crate::outcome::{About, Result, fail};

/// Larger files are mapped, so that only the parts in use are read.
const MAP_FROM: u64 = 32 << 20;

/// How to parse a file.
#[derive(clap::Args)]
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

    pub fn parse(&self, path: &Path, bytes: Bytes) -> Result<File> {
        let layout = self.layout.as_deref();
        // Only one format has layouts to choose from, so a layout settles the format.
        let format = self.format.or_else(|| layout.and_then(|_| "siglent-bin".parse().ok()));
        let format = format.map_or_else(|| Format::detect(&bytes), Ok).about(path)?;
        File::parse_as(bytes, format, layout).about(path)
    }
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
        (options.codes_per_division, options.grid) = (self.codes_per_div, self.grid);
        options.offset_sign =
            self.offset_sign.as_deref().map(|sign| if sign == "plus" { OffsetSign::Plus } else { OffsetSign::Minus });
        options
    }
}

/// The bytes of a file, or of standard input for `-`.
pub fn bytes(path: &Path) -> Result<Bytes> {
    if path == Path::new("-") {
        return read_stream(io::stdin().lock()).about(Path::new("standard input"));
    }
    let mut file = fs::File::open(path).about(path)?;
    let metadata = file.metadata().about(path)?;
    match metadata.len() {
        _ if metadata.is_dir() => {
            fail(format!("{}: this is a directory, and the command takes a file", path.display()))
        }
        _ if !metadata.is_file() => read_stream(file).about(path),
        MAP_FROM.. => map(&file, 0, metadata.len() as usize).about(path),
        len => {
            let mut bytes = Vec::with_capacity(len as usize);
            file.read_to_end(&mut bytes).about(path)?;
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

pub fn map(file: &fs::File, offset: u64, len: usize) -> io::Result<Bytes> {
    // SAFETY: the map is read-only, and any byte is valid input. As with every tool that maps its
    // input, another program that shortens the file meanwhile ends this one with a signal.
    let map = unsafe { memmap2::MmapOptions::new().offset(offset).len(len).map(file) }?;
    Ok(Bytes::from_owner(map))
}
