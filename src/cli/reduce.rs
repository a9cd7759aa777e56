//! `labfmt reduce`

use std::io::Write;
use std::path::PathBuf;

use crate::cli::host::Terminal;
use crate::cli::outcome::{Result, Status};
use crate::cli::output::{self, Destination};
use crate::cli::test::Running;
use crate::operations::testing::{self, ReduceOptions};

/// Make the smallest, barest file on which a program still fails in the same way
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt reduce customer.dat -o small.dat -- ./viewer {}
  labfmt reduce customer.dat -o small.dat --match 'KeyError' -- python3 load.py {}")]
pub struct Args {
    /// The file that the program fails on
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    /// The program fails if it prints this [default: it ends with the same signal or exit code, or hangs]
    #[arg(long = "match", value_name = "TEXT", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    text: Option<String>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reader: Running,
}

pub fn run(args: &Args) -> Result {
    let mut program = args.reader.program()?;
    if let Some(text) = &args.text {
        program = program.failing_on(text);
    }
    let options = ReduceOptions { timeout: args.reader.timeout };
    let reduced = testing::reduce(&args.file, &args.destination.place(), &program, &options, &Terminal)?;
    output::tell_coded(&reduced.notes);
    let report = match args.json {
        true => output::json_text(&reduced.value)?,
        false => format!("{}: {}", output::escaped(&args.destination.output.to_string_lossy()), reduced.value),
    };
    if args.destination.is_standard_output() {
        writeln!(std::io::stderr(), "{report}")?;
    } else {
        writeln!(std::io::stdout(), "{report}")?;
    }
    Ok(Status::Success)
}
