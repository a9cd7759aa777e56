//! `labfmt coverage`

use std::io::Write;
use std::path::PathBuf;

use crate::cli::host::Terminal;
use crate::cli::outcome::{About, Failure, Result, Status};
use crate::cli::output::{self, counted, line};
use crate::generate::{Coverage, FieldValues};
use crate::operations::{self, testing};

/// Say which variants, records, codes and edges some test files have and lack
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt coverage tests/data/
  labfmt coverage --json *.dat")]
pub struct Args {
    /// Files, or directories to search
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON: an array with an object for each format
    #[arg(long)]
    json: bool,
    /// List every value, both those that the files have and those that they lack
    #[arg(long, conflicts_with = "json")]
    all: bool,
}

pub fn run(args: &Args) -> Result {
    let inputs = operations::find(&args.files, &Terminal)?;
    let mut status = Status::Success;
    let coverages = testing::coverage(&inputs, &Terminal, |input, error| {
        if let Err(Failure::Message(message)) = Err::<(), _>(error).about(input.path()) {
            output::tell(format_args!("error: {message}"));
        }
        status = Status::Failed;
    })?;
    let mut out = output::stdout();
    if args.json {
        output::json_line(&mut out, &coverages)?;
    } else {
        coverages.iter().try_for_each(|coverage| print(&mut out, coverage, args.all))?;
    }
    out.flush()?;
    Ok(status)
}

fn print(out: &mut impl Write, coverage: &Coverage, is_whole: bool) -> std::io::Result<()> {
    let Coverage { format, files, variants, records, codes, edges } = coverage;
    line(out, format_args!("{format}: {}", counted(*files, "file")))?;
    for (name, tally) in [("variants", variants), ("records", records), ("codes", codes), ("edges", edges)] {
        if tally.total > 0 {
            line(out, format_args!("  {name}: {} of {}", tally.count, tally.total))?;
        }
        let lists = [("has", &tally.has), ("lacks", &tally.lacks), ("no valid file is known for", &tally.unreached)];
        for (verb, list) in lists.into_iter().filter(|&(verb, _)| is_whole || verb == "lacks") {
            for values in list {
                line(out, format_args!("    {verb} {}", if is_whole { values.to_string() } else { abridged(values) }))?;
            }
        }
    }
    Ok(())
}

/// With only the first few values of a long list.
pub fn abridged(values: &FieldValues) -> String {
    format!("{}: {}", values.subject, crate::note::listed(&values.values))
}
