//! The arguments and the printing of every command that changes files.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ArgGroup;
use serde::Serialize;

use crate::cli::batch::{Printer, Report};
use crate::cli::input::Reading;
use crate::cli::outcome::{About, Failure, Result, Status, fail};
use crate::cli::output::{self, Destination};
use crate::operations::{EditOptions, Edited, Input, Inputs};
use crate::{Change, Note, Peak};

#[derive(clap::Args)]
#[command(next_help_heading = "Writing", group = ArgGroup::new("place").required(true).multiple(true))]
pub struct Editing {
    /// The file to write, `-` for standard output, or a directory for several files
    #[arg(short, long, value_name = "OUT", group = "place", conflicts_with = "in_place")]
    output: Option<PathBuf>,
    /// Overwrite only the changed bytes of each file
    #[arg(short, long, group = "place")]
    in_place: bool,
    /// Say what would change, and write nothing
    #[arg(short = 'n', long, group = "place")]
    dry_run: bool,
    /// Replace an output that exists
    #[arg(short, long)]
    force: bool,
    /// Record the old bytes in this file, new or existing, for `labfmt undo`
    #[arg(long, value_name = "JOURNAL", requires = "in_place", conflicts_with = "output")]
    journal: Option<PathBuf>,
    /// Keep each file's modification time
    #[arg(long)]
    keep_mtime: bool,
    #[command(flatten)]
    pub printing: Printing,
}

impl Editing {
    pub fn options(&self, reading: &Reading) -> EditOptions {
        EditOptions {
            open: reading.options(),
            dry_run: self.dry_run,
            destination: self.output.clone().map(|output| Destination::new(output, self.force).place()),
            journal: self.journal.clone(),
            keep_mtime: self.keep_mtime,
        }
    }
}

#[derive(clap::Args, Clone, Copy)]
pub struct Printing {
    /// Print a JSON object of the outputs, what was done to each file, and the notes
    #[arg(long)]
    pub json: bool,
}

impl Printing {
    /// Fails if the JSON and an output would both go to standard output.
    pub fn ensure_apart(self, destination: &crate::operations::Destination) -> Result<()> {
        if self.json && destination.is_standard_output() {
            return fail("--json prints to standard output, so the file must go elsewhere");
        }
        Ok(())
    }
}

/// What `--json` prints.
#[derive(Default, Serialize)]
pub struct Document {
    outputs: Vec<String>,
    files: Vec<FileEntry>,
    notes: Vec<Note>,
}

#[derive(Default, Serialize)]
struct FileEntry {
    file: String,
    output: Option<String>,
    passed_over: bool,
    changes: Vec<Change>,
    steps: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    peaks: Vec<Peak>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl Document {
    pub fn add(&mut self, path: &Path, edited: Edited) {
        let output = edited.output.map(|output| output.to_string_lossy().into_owned());
        self.outputs.extend(output.clone());
        self.files.push(FileEntry {
            file: path.to_string_lossy().into_owned(),
            output,
            passed_over: edited.is_passed_over,
            changes: edited.changes,
            steps: edited.steps,
            peaks: edited.peaks,
            error: None,
        });
    }

    pub fn add_failure(&mut self, path: &Path, message: String) {
        self.files.push(FileEntry {
            file: path.to_string_lossy().into_owned(),
            error: Some(message),
            ..FileEntry::default()
        });
    }

    /// Prints it with these `notes`, and keeps the `status` of the work if nobody reads it.
    pub fn print(mut self, notes: Vec<Note>, status: Status) -> Result {
        self.notes = notes;
        let mut out = output::stdout();
        let printed = output::json_line(&mut out, &self).and_then(|()| out.flush());
        printed.map_err(|error| Failure::from(error).with_status(status))?;
        Ok(status)
    }
}

/// Tells what an operation made of each file.
pub struct Teller {
    printer: Printer,
    document: Option<Document>,
    is_dry_run: bool,
    /// What to say of a file that needed no step.
    no_steps: Option<&'static str>,
}

impl Teller {
    pub fn new(inputs: &Inputs, options: &EditOptions, printing: Printing) -> Result<Self> {
        if let Some(destination) = options.destination.as_ref().filter(|_| !options.dry_run) {
            printing.ensure_apart(destination)?;
        }
        let document = printing.json.then(Document::default);
        Ok(Self { printer: Printer::new(inputs, false), document, is_dry_run: options.dry_run, no_steps: None })
    }

    pub fn saying_if_no_steps(self, line: &'static str) -> Self {
        Self { no_steps: Some(line), ..self }
    }

    pub fn tell(&mut self, input: &Input, edited: crate::Result<Edited>) -> crate::Result<()> {
        let path = input.path();
        let report = match edited.about(path) {
            Ok(edited) => Ok(self.report(path, edited)),
            Err(failure) => {
                if let (Some(document), Failure::Message(message)) = (&mut self.document, &failure) {
                    document.add_failure(path, message.clone());
                }
                Err(failure)
            }
        };
        self.printer.print(input, report)
    }

    fn report(&mut self, path: &Path, edited: Edited) -> Report {
        let status = if edited.may_hold_secrets { Status::Flawed } else { Status::Success };
        let mut report = Report { status, is_passed_over: edited.is_passed_over, ..Report::default() };
        if let Some(document) = &mut self.document {
            document.add(path, edited);
            return report;
        }
        let mut lines: Vec<String> = edited.changes.iter().map(change_line).chain(edited.steps).collect();
        lines.extend(edited.peaks.iter().map(Peak::to_string));
        if lines.is_empty() {
            lines.extend(self.no_steps.map(str::to_owned));
        }
        let lines = lines.iter().map(|line| format!("{}: {line}", path.display())).collect();
        // They are the result of a dry run, and otherwise messages like the rest.
        if self.is_dry_run {
            report.lines = lines;
        } else {
            report.messages = lines;
        }
        report
    }

    /// Ends with the operation's notes and a count of the files, and gives the exit code.
    pub fn finish(mut self, outcome: crate::Result<Vec<Note>>) -> Result {
        let mut notes = Vec::new();
        let status = self.printer.finish(outcome.map(|own| notes = own))?;
        if self.document.is_none() {
            output::tell_coded(&notes);
        }
        self.printer.tell_counts("flawed");
        match self.document {
            Some(document) => document.print(notes, status),
            None => Ok(status),
        }
    }
}

fn change_line(change: &Change) -> String {
    let why = if change.derived { " (updated to match)" } else { "" };
    format!("{}: {} -> {}{why}", change.path, change.old, change.new)
}
