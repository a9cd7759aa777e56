//! The arguments of `labfmt convert` for input that is no instrument's file.

use crate::convert::{DataOptions, Resampling, Rows};
use crate::{Domain, Kind};

/// What another tool's file does not say.
#[derive(clap::Args)]
#[command(next_help_heading = "Your own data (text, NumPy, MAT, WAV, UFF, SDFITS, sigrok, VCD)")]
pub struct Data {
    /// Pair the columns or channels, as real and imaginary parts
    #[arg(long)]
    complex: bool,
    /// The first column holds values, not x
    #[arg(long)]
    no_x: bool,
    /// The column or array that holds x, by its name or its number from 1 [default: the first, or the one
    /// named for time or frequency]
    #[arg(long, value_name = "NAME", conflicts_with = "no_x")]
    x_column: Option<String>,
    /// Work out the values at --rate or --x-step: hold each until the next, as for a list of edges, or join them by lines
    #[arg(long, value_name = "HOW", value_parser = ["hold", "linear"])]
    resample: Option<String>,
    /// Samples in a second, in place of any x in the file unless it is resampled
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
    /// Text: the decimal mark, where numbers such as 1,234 leave it open
    #[arg(long, value_parser = ["point", "comma"])]
    decimal: Option<String>,
    /// NumPy and MAT: what the rows of a matrix are [default: scans, or points if it is taller than wide]
    #[arg(long, value_parser = ["scans", "traces", "points"])]
    rows: Option<String>,
}

impl Data {
    pub fn options(&self) -> DataOptions {
        let rows = self.rows.as_deref().map(|rows| match rows {
            "scans" => Rows::Scans,
            "traces" => Rows::Traces,
            _ => Rows::Points,
        });
        let resampling = |how| if how == "hold" { Resampling::Hold } else { Resampling::Linear };
        DataOptions {
            complex: self.complex,
            values_only: self.no_x,
            x_column: self.x_column.clone(),
            x_start: self.x_start,
            x_step: self.x_step.or(self.rate.map(f64::recip)),
            domain: self.domain.or(self.rate.map(|_| Domain::Time)),
            kind: self.kind,
            unit: self.unit.clone(),
            decimal_comma: self.decimal.as_deref().map(|mark| mark == "comma"),
            rows,
            resample: self.resample.as_deref().map(resampling),
            ..DataOptions::default()
        }
    }
}
