//! The arguments that work something out from the chosen traces.

use crate::convert::{Part, Processing};

#[derive(clap::Args)]
#[command(next_help_heading = "Processing")]
pub struct ProcessingArgs {
    /// Make real traces of complex ones: mag, phase (in degrees), unwrapped, real or imag
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    parts: Vec<Part>,
    /// Give decibels relative to this amplitude, such as 20e-6 for pascals
    #[arg(long, value_name = "LEVEL")]
    db_ref: Option<f64>,
    /// The impedance for dBm [default: the file's]
    #[arg(long, value_name = "OHMS")]
    impedance: Option<f64>,
    /// Make logic lines of analog traces: 1 above this value, and otherwise 0
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    threshold: Option<f64>,
    /// Keep one point in N, without filtering
    #[arg(long, value_name = "N")]
    decimate: Option<usize>,
    /// With --decimate, keep each group's least and greatest, so that no peak is lost
    #[arg(long, requires = "decimate")]
    extremes: bool,
}

impl ProcessingArgs {
    pub fn options(&self) -> Processing {
        Processing {
            parts: self.parts.clone(),
            threshold: self.threshold,
            db_reference: self.db_ref,
            impedance: self.impedance,
            decimate: self.decimate,
            keep_extremes: self.extremes,
        }
    }
}
