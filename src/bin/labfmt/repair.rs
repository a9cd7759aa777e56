//! `labfmt repair`

use std::path::PathBuf;

use crate::input::Reading;
use crate::outcome::{About, Result, Status};
use crate::output::{self, Destination};

/// Recompute what is derived, drop what is cut off, and say what was done
#[derive(clap::Args)]
#[command(after_help = "Example:
  labfmt repair interrupted.xmx -o sound.xmx")]
pub struct Args {
    /// The file to read
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Args { file: path, destination, reading }: &Args) -> Result {
    destination.ensure_free()?;
    let mut file = reading.open(path)?;
    let mut steps = file.repair().about(path)?;
    destination.write(path, |sink| file.write_to(sink))?;
    if steps.is_empty() {
        steps.push("nothing needed repair".to_owned());
    }
    steps.extend(file.check().iter().map(|finding| format!("left as it is: {finding}")));
    for step in steps {
        output::tell(format_args!("{}: {step}", path.display()));
    }
    Ok(Status::Success)
}
