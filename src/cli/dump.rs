//! `labfmt dump`

use std::path::PathBuf;

use crate::cli::input::Reading;
use crate::cli::outcome::{Result, Status};
use crate::cli::output::Destination;

/// Write a file as JSON that `build` turns back into the same bytes
#[derive(clap::Args)]
#[command(after_help = "Example:
  labfmt dump run7.dat -o run7.json")]
pub struct Args {
    /// The file to read
    file: PathBuf,
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// Replace an output that exists
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let file = args.reading.open(&args.file)?;

    Destination::new(args.output.clone(), args.force).write(&args.file, |sink| file.dump(sink))?;
    Ok(Status::Success)
}
