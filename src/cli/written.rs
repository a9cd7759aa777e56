//! Telling what a conversion or a recipe wrote, and what it lost.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::cli::batch::Counts;
use crate::cli::outcome::{About, Failure, Result, fail};
use crate::cli::output::{self, Destination};
use crate::operations::Written;
use crate::{Error, ErrorKind, Note, Noted};

#[derive(clap::Args)]
pub struct Reporting {
    /// Write nothing, and exit with 2, if anything would be lost or rounded
    #[arg(long)]
    pub strict: bool,
    /// Print the outputs and the notes as JSON
    #[arg(long)]
    json: bool,
}

/// An input that was not converted, and why.
pub struct Refusal {
    file: PathBuf,
    message: String,
}

impl Refusal {
    fn new(file: PathBuf, error: Error) -> Self {
        let message = match Err::<(), _>(error).about(&file) {
            Err(Failure::Message(message)) => message,
            _ => format!("{}: its output was closed", file.display()),
        };
        Self { file, message }
    }
}

impl Reporting {
    pub fn ensure_apart_from(&self, destination: &Destination) -> Result<()> {
        ensure_apart(self.json, destination)
    }

    /// Prints the `outcome`, and gives the exit code. An error that names no file is said of `subject`.
    pub fn tell(&self, outcome: crate::Result<Noted<Written>>, subject: &Path, is_batch: bool) -> Result {
        if let Err(error) = &outcome
            && error.kind() == ErrorKind::Lossy
        {
            self.print(&[], error.notes(), &[])?;
        }
        let Noted { value: written, notes } = outcome.about(subject)?;
        let counts = Counts {
            sound: written.converted.len() - written.incomplete.len(),
            flawed: written.incomplete.len(),
            failed: written.failed.len(),
            passed_over: 0,
            skipped: written.skipped,
        };
        let refusals: Vec<Refusal> =
            written.failed.into_iter().map(|(file, error)| Refusal::new(file, error)).collect();
        self.print(&written.outputs, &notes, &refusals).map_err(|failure| failure.with_status(counts.status()))?;
        if is_batch {
            counts.tell("written only in part");
        }
        Ok(counts.status())
    }

    fn print(&self, outputs: &[PathBuf], notes: &[Note], refusals: &[Refusal]) -> Result<()> {
        if self.json {
            print_json(outputs, notes, refusals)?;
        } else {
            output::tell_coded(notes);
        }
        for refusal in refusals {
            output::tell(format_args!("error: {}", refusal.message));
        }
        Ok(())
    }
}

/// Refuses to mix JSON with an output.
pub fn ensure_apart(is_json: bool, destination: &Destination) -> Result<()> {
    if is_json && destination.is_standard_output() {
        return fail("--json and the output cannot both go to standard output; give -o a file");
    }
    Ok(())
}

pub fn print_json(outputs: &[PathBuf], notes: &[Note], refusals: &[Refusal]) -> Result<()> {
    let outputs: Value = outputs.iter().map(|path| path.to_string_lossy()).collect();
    let failure = |refusal: &Refusal| json!({ "file": refusal.file.to_string_lossy(), "error": refusal.message });
    let failed: Value = refusals.iter().map(failure).collect();
    let mut out = output::stdout();
    output::json_line(&mut out, &json!({ "outputs": outputs, "notes": notes, "failed": failed }))?;
    Ok(out.flush()?)
}
