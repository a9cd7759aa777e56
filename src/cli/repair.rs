//! `labfmt repair`

use std::path::PathBuf;

use crate::cli::editing::{self, Outcome};
use crate::cli::input::Reading;
use crate::cli::outcome::{About, Result, Status};
use crate::cli::output::{self, Destination};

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
    let outcome = editing::rewrite(path, destination, reading, false, |file| {
        let mut lines = file.repair().about(path)?;
        if lines.is_empty() {
            lines.push("nothing needed repair".to_owned());
        }
        let messages = file.check().iter().map(|finding| format!("left as it is: {finding}")).collect();
        Ok(Outcome::Changed { lines, messages })
    })?;
    if let Outcome::Changed { lines, messages } = outcome {
        output::tell_notes(path, &[lines, messages].concat());
    }
    Ok(Status::Success)
}
