//! The arguments of `labfmt convert`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use labfmt::convert::{DataOptions, ExportOptions, Selection, Target};
use labfmt::{Location, Units};

use super::data::Data;
use super::writing::Writing;
use crate::input::{Interpreting, Reading};
use crate::output::Destination;

/// Write traces for other tools or in another format, or make a file from your own data
#[derive(clap::Args)]
#[command(
    mut_arg("output", |arg| arg.help("The file to write, a directory (end a new one with /), or `-` for standard output")),
    after_help = "Examples:
  labfmt convert run7.dat --units rms,dbm -o run7.csv
  labfmt convert scope.bin --trace C1 --dtype f32 -o c1.npy
  labfmt convert data.csv -o test.xmx
  labfmt convert signal.npy --rate 48000 --unit V --to siglent-bin -o test.bin
  labfmt convert modal.dat --to star -o project/
  labfmt convert project/ -o project.uff
  labfmt convert archive/ --to csv -o tables/"
)]
pub struct Args {
    /// Instrument files or directories of them, or CSV, .npy or WAV files
    #[arg(required = true, value_name = "IN")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    /// What to write [default: what the output's extension says]
    #[arg(long, value_name = "FORMAT", value_parser = target_parser(), ignore_case = true)]
    pub to: Option<Target>,

    /// The traces to take; `labfmt info` lists them [default: all]
    #[arg(long, value_name = "ID", value_delimiter = ',', help_heading = "Choosing")]
    pub trace: Vec<String>,
    /// The one scan to take, from 0
    #[arg(long, value_name = "N", help_heading = "Choosing")]
    scan: Option<usize>,
    /// Keep the points that the file does not mark valid
    #[arg(long, help_heading = "Choosing")]
    all_points: bool,
    /// peak, rms, psd, db, dbm or raw; several are applied in order
    #[arg(long, value_delimiter = ',', help_heading = "Choosing")]
    units: Vec<Units>,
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
    pub fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        (selection.ids, selection.units) = (self.trace.clone(), self.units.clone());
        (selection.scan, selection.all_points) = (self.scan, self.all_points);
        (selection.responses, selection.references) = (self.response.clone(), self.reference.clone());
        selection
    }

    pub fn data_options(&self) -> DataOptions {
        self.data.options(self.destination.spool())
    }

    pub fn export_options(&self) -> ExportOptions {
        self.writing.options(self.destination.spool())
    }
}
