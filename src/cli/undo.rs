//! `labfmt undo`

use std::path::PathBuf;

use crate::cli::editing::{Document, Printing};
use crate::cli::host::Terminal;
use crate::cli::outcome::{Result, Status};
use crate::cli::output::{self, counted};
use crate::operations::{self, Edited, Restored};

/// Restore every file that a journal recorded, unless it has changed since
#[derive(clap::Args)]
#[command(after_help = "Example:
  labfmt set archive/ common.title=Pump --in-place --journal titles.journal
  labfmt undo titles.journal")]
pub struct Args {
    /// What `--journal` wrote
    journal: PathBuf,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(Args { journal, printing }: &Args) -> Result {
    let undone = operations::undo(journal, &Terminal)?;
    let mut document = Document::default();
    let mut restored = 0;
    let mut refused = 0;
    for Restored { path, has_changed } in undone.value {
        match has_changed {
            Ok(has_changed) => {
                restored += 1;
                document.add(&path, Edited { output: has_changed.then(|| path.clone()), ..Edited::default() });
            }
            Err(error) => {
                refused += 1;
                output::tell(format_args!("error: {error}"));
                document.add_failure(&path, error.to_string());
            }
        }
    }
    let status = if refused > 0 { Status::Failed } else { Status::Success };
    if printing.json {
        return document.print(undone.notes, status);
    }
    output::tell_coded(&undone.notes);
    let rest = if refused > 0 { format!(", and refused {refused}") } else { String::new() };
    output::tell(format_args!("{}: restored {}{rest}", journal.display(), counted(restored, "file")));
    Ok(status)
}
