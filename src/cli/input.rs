//! Opening input files, of any size.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::host::Terminal;
use crate::cli::outcome::{About, Result};
use crate::cli::output;
use crate::operations::{self, Input, Loader, OpenOptions};
use crate::{Bytes, DigitalWidth, File, Format, Noted, OffsetSign, SpectralAxis, TraceOptions, storage};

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
    pub fn options(&self) -> OpenOptions {
        OpenOptions { format: self.format, layout: self.layout.clone() }
    }

    pub fn open(&self, path: &Path) -> Result<File> {
        Ok(told(operations::open(path, &self.options(), &Terminal).about(path)?))
    }

    pub fn open_job(&self, input: &Input) -> Result<File> {
        let opened = Loader::new(&Terminal).open_input(input, &self.options()).about(input.path())?;
        Ok(told(opened))
    }
}

/// Tells the notes of opening a file.
fn told<T>(opened: Noted<T>) -> T {
    output::tell_coded(&opened.notes);
    opened.value
}

/// The values of an option that takes several, without any files that followed it, which join `files`.
pub fn apart_from_files(values: &[String], files: &mut Vec<PathBuf>) -> Vec<String> {
    let is_file = |value: &&String| files.is_empty() && storage::exists(Path::new(value));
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
        let spectral_axis = match self.axis.as_deref() {
            Some("velocity") => SpectralAxis::Velocity,
            Some("channel") => SpectralAxis::Channel,
            _ => SpectralAxis::Frequency,
        };
        let width = |bits| if bits == "16" { DigitalWidth::Bits16 } else { DigitalWidth::Bits32 };
        let sign = |sign| if sign == "plus" { OffsetSign::Plus } else { OffsetSign::Minus };
        TraceOptions {
            spectral_axis,
            digital: self.digital.clone(),
            digital_width: self.digital_bits.as_deref().map(width),
            codes_per_division: self.codes_per_div,
            grid: self.grid,
            offset_sign: self.offset_sign.as_deref().map(sign),
        }
    }
}

/// The bytes of a file, or of standard input for `-`.
pub fn bytes(path: &Path) -> Result<Bytes> {
    Ok(told(Loader::new(&Terminal).load(path)?).try_to_bytes()?)
}
