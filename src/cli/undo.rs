//! `labfmt undo`

use std::path::PathBuf;

use crate::Journal;

use crate::cli::interrupt;
use crate::cli::outcome::{Result, Status};
use crate::cli::output::{self, counted};

/// Restore every file that a journal recorded, unless it has changed since
#[derive(clap::Args)]
#[command(after_help = "Example:
  labfmt set archive/ common.title=Pump --in-place --journal titles.journal
  labfmt undo titles.journal")]
pub struct Args {
    /// What `--journal` wrote
    journal: PathBuf,
}

pub fn run(Args { journal }: &Args) -> Result {
    interrupt::watch();
    let mut restored = 0;
    let mut refused = 0;
    for (_, outcome) in Journal::undo(journal)? {
        match outcome {
            Ok(_) => restored += 1,
            Err(error) => {
                refused += 1;
                output::tell(format_args!("error: {error}"));
            }
        }
    }
    let rest = if refused > 0 { format!(", and refused {refused}") } else { String::new() };
    output::tell(format_args!("{}: restored {}{rest}", journal.display(), counted(restored, "file")));
    Ok(if refused > 0 { Status::Failed } else { Status::Success })
}
