//! The arguments that choose traces, scans, points and units.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::Units;
use crate::convert::Selection;

use crate::cli::convert::processing::ProcessingArgs;

#[derive(clap::Args)]
#[command(next_help_heading = "Choosing")]
pub struct Choosing {
    /// The traces to take; `labfmt info` lists them [default: all that suit]
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    pub trace: Vec<String>,
    /// The one scan to take, from 0
    #[arg(long, value_name = "N")]
    scan: Option<usize>,
    /// The scans from A to B, both included; either may be left out
    #[arg(long, value_name = "A:B", conflicts_with = "scan", value_parser = |text: &str| range(text, 0..=usize::MAX))]
    scans: Option<RangeInclusive<usize>>,
    /// The points with x from A to B, in the same way
    #[arg(long, value_name = "A:B", allow_hyphen_values = true, value_parser = |text: &str| range(text, f64::NEG_INFINITY..=f64::INFINITY))]
    x_range: Option<RangeInclusive<f64>>,
    /// Keep the points that the file does not mark valid
    #[arg(long)]
    all_points: bool,
    /// peak, rms, psd, db, dbm or raw; several are applied in order
    #[arg(long, value_delimiter = ',')]
    units: Vec<Units>,
    #[command(flatten)]
    processing: ProcessingArgs,
}

fn range<T: FromStr + PartialOrd + Copy>(
    text: &str,
    widest: RangeInclusive<T>,
) -> Result<RangeInclusive<T>, &'static str> {
    let end = |text: &str, default: &T| if text.trim().is_empty() { Some(*default) } else { text.trim().parse().ok() };
    let ends = text.split_once(':').and_then(|(low, high)| end(low, widest.start()).zip(end(high, widest.end())));
    let (low, high) = ends.ok_or("expected two numbers with a colon between them, such as 2:5, 2: or :5")?;
    if low <= high { Ok(low..=high) } else { Err("the range ends before it starts") }
}

impl Choosing {
    pub fn selection(&self) -> Selection {
        Selection {
            ids: self.trace.clone(),
            units: self.units.clone(),
            scan: self.scan,
            all_points: self.all_points,
            scans: self.scans.clone(),
            x_range: self.x_range.clone(),
            processing: self.processing.options(),
            ..Selection::default()
        }
    }
}
