//! `labfmt scrub`

use std::path::PathBuf;

use crate::cli::editing::{Editing, Teller};
use crate::cli::host::Terminal;
use crate::cli::input::Reading;
use crate::cli::outcome::Result;
use crate::{ScrubOptions, operations};

/// Clear hidden text, serial numbers and people's names, so that files can be shared
#[derive(clap::Args)]
#[command(after_help = "Exits with 1 if a serial number or a name may remain.

Examples:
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
    let scrub =
        ScrubOptions { titles: args.titles, comments: args.comments, dates: args.dates, drop_opaque: args.drop_opaque };
    let options = args.editing.options(&args.reading);
    let inputs = operations::find(&args.files, &Terminal)?;
    let teller = Teller::new(&inputs, &options, args.editing.printing)?;
    let mut teller = teller.saying_if_no_steps("there was nothing to clear");
    let outcome = operations::scrub(inputs, &scrub, &options, &Terminal, |input, edited| teller.tell(input, edited));
    teller.finish(outcome)
}
