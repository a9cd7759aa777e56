//! The arguments of `labfmt convert`.

use std::path::PathBuf;

use crate::Location;
use crate::convert::Target;
use crate::operations::ConvertOptions;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::data::Data;
use super::writing::Writing;
use crate::cli::choosing::Choosing;
use crate::cli::input::{Interpreting, Reading};
use crate::cli::output::Destination;
use crate::cli::written::Reporting;

/// Write traces for other tools or in another format, or make a file from your own data
#[derive(clap::Args)]
#[command(
    mut_arg("output", |arg| arg.help("The file to write, a directory (end a new one with /), or `-` for standard output")),
    after_help = "Examples:
  labfmt convert run7.dat --units rms,dbm -o run7.csv
  labfmt convert scope.bin --trace C1 --dtype f32 -o c1.npy
  labfmt convert data.csv -o test.xmx
  labfmt convert signal.npy --rate 48000 --unit V --to siglent-bin -o test.bin
  labfmt convert scope.bin --trace C2 --x-range 0:1e-3 -o part.bin
  labfmt convert data.csv --like scope.bin -o test.bin
  labfmt convert modal.dat --to star -o project/
  labfmt convert project/ -o project.uff
  labfmt convert archive/ --to csv -o tables/"
)]
pub struct Args {
    /// Instrument files or directories of them, or other tools' files: CSV, WAV, NumPy, MAT, UFF, SDFITS and more
    #[arg(required = true, value_name = "IN")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    /// What to write [default: what the output's extension says]
    #[arg(long, value_name = "FORMAT", value_parser = target_parser(), ignore_case = true)]
    pub to: Option<Target>,
    /// Put the samples under this instrument file's headers, with its calibration inverted
    #[arg(long, value_name = "FILE", conflicts_with = "variant")]
    pub like: Option<PathBuf>,
    #[command(flatten)]
    pub reporting: Reporting,

    #[command(flatten)]
    pub choosing: Choosing,
    /// Where the responses were measured, such as 3Z or 10-X: one for all traces, or one each
    #[arg(long, value_name = "LOCATION", value_delimiter = ',', allow_hyphen_values = true, help_heading = "Choosing")]
    response: Vec<Location>,
    /// Where the excitations were, in the same way
    #[arg(long, value_name = "LOCATION", value_delimiter = ',', allow_hyphen_values = true, help_heading = "Choosing")]
    reference: Vec<Location>,

    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub data: Data,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub interpreting: Interpreting,
}

fn target_parser() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::all().map(Target::name)).try_map(|name| name.parse::<Target>())
}

impl Args {
    pub fn options(&self) -> ConvertOptions {
        let mut options = ConvertOptions {
            open: self.reading.options(),
            reading: self.interpreting.options(),
            data: self.data.options(),
            selection: self.choosing.selection(),
            target: self.to,
            like: self.like.clone(),
            export: self.writing.options(),
            strict: self.reporting.strict,
        };
        options.data.threads = self.writing.threads;
        options.selection.responses = self.response.clone();
        options.selection.references = self.reference.clone();
        options
    }
}
