//! `labfmt convert`

mod args;
mod data;
pub mod processing;
mod writing;

pub use args::Args;

use crate::cli::host::Terminal;
use crate::cli::outcome::Result;
use crate::operations;

pub fn run(args: &Args) -> Result {
    args.reporting.ensure_apart_from(&args.destination)?;
    let outcome = operations::convert(&args.inputs, &args.destination.place(), &args.options(), &Terminal);
    match &args.inputs[..] {
        [only] if !only.is_dir() => args.reporting.tell(outcome, only, false),
        _ => args.reporting.tell(outcome, &args.destination.output, true),
    }
}
