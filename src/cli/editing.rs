//! Where changed files go, for every command that changes them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::{File, InPlace, Journal};
use clap::ArgGroup;

use crate::cli::batch::{Batch, Job, Report};
use crate::cli::identity;
use crate::cli::input::Reading;
use crate::cli::interrupt;
use crate::cli::outcome::{About, Result, fail};
use crate::cli::output::Destination;
use crate::storage::Identity;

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
    pub dry_run: bool,
    /// Replace an output that exists
    #[arg(short, long)]
    force: bool,
    /// Record the old bytes in this file, new or existing, for `labfmt undo`
    #[arg(long, value_name = "JOURNAL", requires = "in_place", conflicts_with = "output")]
    journal: Option<PathBuf>,
    /// Keep each file's modification time
    #[arg(long)]
    keep_mtime: bool,
}

/// What a change made of one file.
pub enum Outcome {
    /// It is to be written. The lines are the result of a dry run, and otherwise messages like the rest.
    Changed {
        lines: Vec<String>,
        messages: Vec<String>,
    },
    PassedOver,
}

impl Editing {
    /// Plans every output, and then changes each file.
    pub fn run(
        &self,
        mut batch: Batch,
        reading: &Reading,
        change: impl Fn(&Job, &mut File) -> Result<Outcome> + Sync,
    ) -> Result {
        if self.in_place {
            batch.0.drop_repeats(self.journal.as_deref());
        }
        let destinations = self.plan(&batch)?;
        let journal = self.journal.as_ref().filter(|_| !self.dry_run).map(Journal::open).transpose()?;
        batch.run(false, "flawed", |job| {
            let path = &job.path;
            let change = |file: &mut File| change(job, file);
            let outcome = match destinations.get(job.index) {
                _ if self.dry_run => change(&mut reading.open(path)?)?,
                Some(destination) => rewrite(path, destination, reading, self.keep_mtime, change)?,
                None => {
                    interrupt::watch();
                    let mut file = reading.lock(path)?;
                    let outcome = change(&mut file)?;
                    file.keep_mtime(self.keep_mtime);
                    file.commit(journal.as_ref()).about(path)?;
                    outcome
                }
            };
            let Outcome::Changed { lines, messages } = outcome else { return Ok(Report::passed_over()) };
            let named = |lines: Vec<String>| lines.into_iter().map(|line| format!("{}: {line}", path.display()));
            let mut report = Report::default();
            if self.dry_run { &mut report.lines } else { &mut report.messages }.extend(named(lines));
            report.messages.extend(named(messages));
            Ok(report)
        })
    }

    /// Fails if the job could not be written, without writing anything.
    pub fn rehearse(&self, batch: &Batch, job: &Job) -> Result<()> {
        match self.destination(batch, job)? {
            Some(destination) if !is_own(&job.path, &destination) => destination.ensure_free(),
            Some(destination) => Ok(destination.place().ensure_may_replace()?),
            None if self.dry_run => Ok(()),
            None => InPlace::open(&job.path).map(drop).about(&job.path),
        }
    }

    fn destination(&self, batch: &Batch, job: &Job) -> Result<Option<Destination>> {
        let Some(output) = self.output.clone().filter(|_| !self.dry_run) else { return Ok(None) };
        let destination = Destination::new(output, self.force);
        Ok(Some(if batch.is_single && !destination.is_directory() {
            destination
        } else {
            destination.child(&job.name)?
        }))
    }

    /// Each job's output, if they have any. None may be another job's input or output.
    fn plan(&self, batch: &Batch) -> Result<Vec<Destination>> {
        let mut destinations = Vec::new();
        let mut taken = HashMap::new();
        identity::protect(batch.files.iter().filter(|_| self.output.is_some()).map(|job| &job.path));
        for job in &batch.files {
            let Some(destination) = self.destination(batch, job)? else { break };
            let existing = Identity::of(&destination.output).filter(|_| !destination.is_standard_output());
            if existing.is_some() && !is_own(&job.path, &destination) {
                destination.place().ensure_not_input()?;
            }
            if let Some(other) = existing.and_then(|identity| taken.insert(identity, destination.output.clone())) {
                return fail(format!(
                    "{} and {} are one file, and each is an output",
                    other.display(),
                    destination.output.display()
                ));
            }
            destinations.push(destination);
        }
        Ok(destinations)
    }
}

fn is_own(input: &Path, destination: &Destination) -> bool {
    !destination.is_standard_output()
        && Identity::of(input).is_some_and(|own| Identity::of(&destination.output) == Some(own))
}

/// Writes the changed file at `path` to `destination`. If that is the file itself, it is locked throughout.
pub fn rewrite(
    path: &Path,
    destination: &Destination,
    reading: &Reading,
    keep_mtime: bool,
    change: impl FnOnce(&mut File) -> Result<Outcome>,
) -> Result<Outcome> {
    if is_own(path, destination) {
        destination.place().ensure_may_replace()?;
        interrupt::watch();
        let mut file = reading.lock(&destination.output)?;
        let outcome = change(&mut file)?;
        file.keep_mtime(keep_mtime);
        if let Outcome::Changed { .. } = outcome {
            file.replace().about(path)?;
        }
        return Ok(outcome);
    }
    let mut file = reading.open(path)?;
    let outcome = change(&mut file)?;
    if let Outcome::Changed { .. } = outcome {
        destination.write(path, |sink| file.write_to(sink))?;
        if keep_mtime && !destination.is_standard_output() {
            let output = &destination.output;
            let modified = path.metadata().and_then(|input| input.modified()).about(path)?;
            std::fs::File::options()
                .write(true)
                .open(output)
                .and_then(|file| file.set_modified(modified))
                .about(output)?;
        }
    }
    Ok(outcome)
}
