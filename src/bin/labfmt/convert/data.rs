//! The arguments of `labfmt convert` for input that is no instrument's file.

use labfmt::convert::{DataOptions, Rows};
use labfmt::{Domain, Kind, Spool};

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

impl Data {
    pub fn options(&self, spool: Spool) -> DataOptions {
        let mut options = DataOptions::default();
        (options.complex, options.values_only) = (self.complex, self.no_x);
        (options.x_start, options.x_step) = (self.x_start, self.x_step.or(self.rate.map(f64::recip)));
        options.domain = self.domain.or(self.rate.map(|_| Domain::Time));
        (options.kind, options.unit) = (self.kind, self.unit.clone());
        options.decimal_comma = self.decimal.as_deref().map(|mark| mark == "comma");
        options.rows = self.rows.as_deref().map(|rows| match rows {
            "scans" => Rows::Scans,
            "traces" => Rows::Traces,
            _ => Rows::Points,
        });
        options.spool = spool;
        options
    }
}
