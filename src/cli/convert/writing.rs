//! The arguments of `labfmt convert` that shape the output.

use std::num::NonZeroUsize;

use crate::ImportOptions;
use crate::convert::{ExportOptions, Precision};

#[derive(clap::Args)]
#[command(next_help_heading = "Writing")]
pub struct Writing {
    /// Binary outputs: the width of the floats [default: the narrower of f32 and f64 that loses nothing; WAV: f32]
    #[arg(long, value_parser = ["f16", "f32", "f64"])]
    dtype: Option<String>,
    /// WAV: scale the samples so that they peak at 1
    #[arg(long, alias = "normalise")]
    normalize: bool,
    /// UFF: convert g, lbf and the like to SI units
    #[arg(long)]
    si: bool,
    /// Instrument formats: the revision, layout or data type [default: the one that suits best]
    #[arg(long)]
    variant: Option<String>,
    /// Instrument formats: a field that holds before the samples are stored, so that they keep their values
    #[arg(long = "setting", value_name = "PATH=VALUE", value_parser = setting)]
    settings: Vec<(String, String)>,
    /// Instrument formats: store the nearest code for a value that no scale holds
    #[arg(long)]
    clip: bool,
    /// How many threads read a text or make an output [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (path, value) = text.split_once('=').ok_or("expected PATH=VALUE")?;
    Ok((path.to_owned(), value.to_owned()))
}

impl Writing {
    pub fn options(&self) -> ExportOptions {
        let precision = self.dtype.as_deref().map(|dtype| match dtype {
            "f16" => Precision::F16,
            "f32" => Precision::F32,
            _ => Precision::F64,
        });
        let instrument = ImportOptions {
            variant: self.variant.clone(),
            clip: self.clip,
            settings: self.settings.clone(),
            ..ImportOptions::default()
        };
        ExportOptions { precision, normalize: self.normalize, si: self.si, instrument, threads: self.threads }
    }
}
