//! `labfmt diff`

use std::io::Write;
use std::path::PathBuf;

use crate::Difference;

use crate::cli::input::Reading;
use crate::cli::outcome::{Failure, Result, Status};
use crate::cli::output::{self, counted};

/// List the fields and samples that differ between two files
#[derive(clap::Args)]
#[command(after_help = "Example:
  labfmt diff run7.dat edited.dat")]
pub struct Args {
    /// The first file
    a: PathBuf,
    /// The second file
    b: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let a = args.reading.open(&args.a)?;
    let b = args.reading.open(&args.b)?;
    let mut out = output::stdout();
    let mut status = Status::Success;
    let listed = a.diff(&b, |difference| {
        status = Status::Flawed;
        let line = match difference {
            Difference::Field { path, left, right, .. } => format!("{path}: {left} -> {right}"),
            Difference::Samples { trace, count, first, largest, .. } => {
                format!(
                    "trace {trace}: {} changed, first at index {first}, by up to {largest:.3e}",
                    counted(count, "sample")
                )
            }
        };
        Ok(output::line(&mut out, line)?)
    });
    listed.and_then(|()| Ok(out.flush()?)).map_err(|error| Failure::from(error).with_status(status))?;
    Ok(status)
}
