//! The arguments of `labfmt convert`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use labfmt::convert::{DataOptions, ExportOptions, Precision, Rows, Selection, Target};
use labfmt::{Domain, Kind, Location, Units};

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

    /// Binary outputs: the width of the floats [default: the narrower of f32 and f64 that loses nothing; WAV: f32]
    #[arg(long, value_parser = ["f16", "f32", "f64"], help_heading = "Writing")]
    dtype: Option<String>,
    /// WAV: scale the samples so that they peak at 1
    #[arg(long, alias = "normalise", help_heading = "Writing")]
    normalize: bool,
    /// UFF: convert g, lbf and the like to SI units
    #[arg(long, help_heading = "Writing")]
    si: bool,
    /// Instrument formats: the revision, layout or data type [default: the one that suits best]
    #[arg(long, help_heading = "Writing")]
    variant: Option<String>,
    /// Instrument formats: store the nearest code for a value that no scale holds
    #[arg(long, help_heading = "Writing")]
    clip: bool,

    #[command(flatten)]
    pub data: Data,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub interpreting: Interpreting,
}

/// What a CSV, .npy or WAV file does not say.
#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Your own data (CSV, .npy, WAV)")]
pub struct Data {
    /// Pair the columns or channels, as real and imaginary parts
    #[arg(long)]
    complex: bool,
    /// The first column holds values, not x
    #[arg(long)]
    no_x: bool,
    /// Samples in a second, in place of any x in the file
    #[arg(long, value_name = "HZ", conflicts_with = "x_step")]
    rate: Option<f64>,
    /// The distance between points [default: from the file, or 1]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    x_step: Option<f64>,
    /// The first x [default: from the file, or 0]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    x_start: Option<f64>,
    /// What x measures: time, frequency, order, rpm, velocity, amplitude, index or other [default: from
    /// the header or the kind; else time, or frequency for complex data]
    #[arg(long)]
    domain: Option<Domain>,
    /// What the values are, such as power-spectrum or frequency-response
    #[arg(long)]
    kind: Option<Kind>,
    /// The unit of the values, such as V or g/N
    #[arg(long)]
    unit: Option<String>,
    /// CSV: the decimal mark, where numbers such as 1,234 leave it open
    #[arg(long, value_parser = ["point", "comma"])]
    decimal: Option<String>,
    /// .npy: what the rows of a matrix are [default: scans, or points if it is taller than wide]
    #[arg(long, value_parser = ["scans", "traces", "points"])]
    rows: Option<String>,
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
        let (data, mut options) = (&self.data, DataOptions::default());
        (options.complex, options.values_only) = (data.complex, data.no_x);
        (options.x_start, options.x_step) = (data.x_start, data.x_step.or(data.rate.map(f64::recip)));
        options.domain = data.domain.or(data.rate.map(|_| Domain::Time));
        (options.kind, options.unit) = (data.kind, data.unit.clone());
        options.decimal_comma = data.decimal.as_deref().map(|mark| mark == "comma");
        options.rows = data.rows.as_deref().map(|rows| match rows {
            "scans" => Rows::Scans,
            "traces" => Rows::Traces,
            _ => Rows::Points,
        });
        options.spool = self.destination.spool();
        options
    }

    pub fn export_options(&self) -> ExportOptions {
        let mut options = ExportOptions::default();
        options.precision = self.dtype.as_deref().map(|dtype| match dtype {
            "f16" => Precision::F16,
            "f32" => Precision::F32,
            _ => Precision::F64,
        });
        (options.normalize, options.si) = (self.normalize, self.si);
        (options.instrument.variant, options.instrument.clip) = (self.variant.clone(), self.clip);
        options.instrument.spool = self.destination.spool();
        options
    }
}
