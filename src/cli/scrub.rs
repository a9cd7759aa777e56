//! `labfmt scrub`

use std::path::PathBuf;

use crate::ScrubOptions;

use crate::cli::batch::Batch;
use crate::cli::editing::{Editing, Outcome};
use crate::cli::input::Reading;
use crate::cli::outcome::{About, Result};

/// Clear hidden text, serial numbers and people's names, so that files can be shared
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt scrub run7.dat -o shared.dat
  labfmt scrub archive/ --titles --comments --dates --drop-opaque -o shared/")]
pub struct Args {
    /// Files, or directories to search
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Clear titles too
    #[arg(long)]
    titles: bool,
    /// Clear comments, and any other text that a user typed
    #[arg(long)]
    comments: bool,
    /// Move the dates, so that the first is the start of 2000
    #[arg(long)]
    dates: bool,
    /// Remove the records that are not understood, and so may hold anything
    #[arg(long)]
    drop_opaque: bool,
    #[command(flatten)]
    editing: Editing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let mut options = ScrubOptions::default();
    options.titles = args.titles;
    options.comments = args.comments;
    options.dates = args.dates;
    options.drop_opaque = args.drop_opaque;
    args.editing.run(Batch::gather(&args.files)?, &args.reading, |job, file| {
        let mut lines = file.scrub(&options).about(&job.path)?;
        if lines.is_empty() {
            lines.push("there was nothing to clear".to_owned());
        }
        Ok(Outcome::Changed { lines, messages: Vec::new() })
    })
}
