//! `labfmt repair`

use std::path::PathBuf;

use crate::cli::editing::{Printing, Teller};
use crate::cli::host::Terminal;
use crate::cli::input::Reading;
use crate::cli::outcome::Result;
use crate::cli::output::Destination;
use crate::operations::{self, EditOptions, Inputs};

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
    printing: Printing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let inputs = Inputs::one(&args.file);
    let destination = Some(args.destination.place());
    let options = EditOptions { open: args.reading.options(), destination, ..EditOptions::default() };
    let mut teller = Teller::new(&inputs, &options, args.printing)?.saying_if_no_steps("nothing needed repair");
    let outcome = operations::repair(inputs, &options, &Terminal, |input, edited| teller.tell(input, edited));
    teller.finish(outcome)
}
