//! Printing what a command has to say of each of many files.

use std::io::{self, BufWriter, Write};
use std::ops::Deref;
use std::path::PathBuf;

use serde_json::json;

use crate::cli::host::Terminal;
use crate::cli::outcome::{Failure, Result, Status};
use crate::cli::output::{self, counted};

use crate::operations::{self, Input, Inputs};

/// What there is to say of one file.
#[derive(Default)]
pub struct Report {
    pub status: Status,
    /// For standard output.
    pub lines: Vec<String>,
    /// In place of the lines, if JSON was asked for. It is text, since a tree of values would take ten times the memory.
    pub json: String,
    /// For standard error.
    pub messages: Vec<String>,
    pub is_passed_over: bool,
}

impl Report {
    fn failed(input: &Input, failure: Failure) -> Self {
        let message = match failure {
            Failure::Message(message) => message,
            Failure::ClosedPipe(_) => format!("{}: its output was closed", input.path.display()),
        };
        let json = json!({ "file": input.path.to_string_lossy(), "error": message });
        let json = output::json_text(&json).unwrap_or_default();
        Self { status: Status::Failed, json, messages: vec![format!("error: {message}")], ..Self::default() }
    }
}

/// Prints the reports of a batch as they come, and counts them.
pub struct Printer {
    out: BufWriter<Undisturbed>,
    is_json: bool,
    is_single: bool,
    /// The failure of a file that is not one of several, which is the command's own.
    failure: Option<Failure>,
    counts: Counts,
}

/// How many files ended in each way.
#[derive(Default)]
pub struct Counts {
    pub sound: usize,
    pub flawed: usize,
    pub failed: usize,
    pub passed_over: usize,
    pub skipped: usize,
}

impl Counts {
    /// `flawed` is the word for exit code 1.
    pub fn tell(&self, flawed: &str) {
        let parts = [
            (self.sound, "ok"),
            (self.flawed, flawed),
            (self.failed, "failed"),
            (self.passed_over, "not matching"),
            (self.skipped, "skipped as not instrument files"),
        ];
        let parts: Vec<String> =
            parts.iter().filter(|(count, _)| *count > 0).map(|(count, word)| format!("{count} {word}")).collect();
        output::tell(format_args!("{}: {}", counted(self.reported() + self.skipped, "file"), parts.join(", ")));
    }
    fn reported(&self) -> usize {
        self.sound + self.flawed + self.failed + self.passed_over
    }

    pub fn status(&self) -> Status {
        if self.failed > 0 {
            Status::Failed
        } else if self.flawed > 0 {
            Status::Flawed
        } else {
            Status::Success
        }
    }
}

impl Printer {
    pub fn new(inputs: &Inputs, is_json: bool) -> Self {
        let counts = Counts { skipped: inputs.skipped, ..Counts::default() };
        Self { out: BufWriter::new(Undisturbed), is_json, is_single: inputs.is_single, failure: None, counts }
    }

    pub fn print(&mut self, input: &Input, report: Result<Report>) -> crate::Result<()> {
        let report = match report {
            Ok(report) => report,
            Err(failure) if self.is_single => {
                self.failure = Some(failure);
                return Ok(());
            }
            Err(failure) => Report::failed(input, failure),
        };
        let is_first = self.counts.reported() == 0;
        match report.status {
            _ if report.is_passed_over => self.counts.passed_over += 1,
            Status::Success => self.counts.sound += 1,
            Status::Flawed => self.counts.flawed += 1,
            Status::Failed => self.counts.failed += 1,
        }

        if self.is_json {
            if !self.is_single {
                self.out.write_all(if is_first { b"[\n" } else { b",\n" })?;
            }
            self.out.write_all(report.json.as_bytes())?;
        } else {
            for line in &report.lines {
                output::line(&mut self.out, line)?;
            }
        }
        if !report.messages.is_empty() {
            self.out.flush()?;
        }
        report.messages.iter().for_each(output::tell);
        Ok(())
    }

    /// Ends the output of an operation that had this `outcome`, and gives the exit code.
    pub fn finish(&mut self, outcome: crate::Result<()>) -> Result {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        let status = self.counts.status();
        let ended = outcome.and_then(|()| Ok(self.end()?));
        ended.map_err(|error| Failure::from(error).with_status(status))?;
        Ok(status)
    }

    fn end(&mut self) -> io::Result<()> {
        if self.is_json {
            let ending = match self.counts.reported() {
                _ if self.is_single => "\n",
                0 => "[]\n",
                _ => "\n]\n",
            };
            self.out.write_all(ending.as_bytes())?;
        }
        self.out.flush()
    }

    /// Says how many files ended in each way. `flawed` is the word for exit code 1.
    pub fn tell_counts(&self, flawed: &str) {
        if !self.is_single || self.counts.passed_over > 0 {
            self.counts.tell(flawed);
        }
    }
}

/// Standard output, with the progress bars out of the way of each write.
struct Undisturbed;

impl Write for Undisturbed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        output::undisturbed(|| io::stdout().write_all(bytes))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        output::undisturbed(|| io::stdout().flush())
    }
}

/// The files of a command that makes each one's report itself.
pub struct Batch(pub Inputs);

impl Deref for Batch {
    type Target = Inputs;

    fn deref(&self) -> &Inputs {
        &self.0
    }
}

impl Batch {
    /// The named files, and those in and below the named directories.
    pub fn gather(paths: &[PathBuf]) -> Result<Self> {
        Ok(Self(operations::find(paths, &Terminal)?))
    }

    /// Runs `work` on every file, carrying on past failures, and ends with a count. `flawed` is the
    /// word for exit code 1.
    pub fn run(&self, json: bool, flawed: &str, work: impl Fn(&Input) -> Result<Report> + Sync) -> Result {
        let mut printer = Printer::new(self, json);
        let print = |input: &Input, report: crate::Result<Result<Report>>| {
            printer.print(input, report.unwrap_or_else(|error| Err(error.into())))
        };
        let outcome = operations::for_each(self, &Terminal, |input| Ok(work(input)), print);
        let status = printer.finish(outcome)?;
        printer.tell_counts(flawed);
        Ok(status)
    }
}
