//! What a test found.

use std::fmt;
use std::path::PathBuf;

use serde::Serialize;

use super::{Failure, Symptom};
use crate::wire::escaped;

/// What [`test`](super::test()) found. It displays as a few lines for each group of failures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TestReport {
    /// Each file, in order.
    pub files: Vec<Tested>,
    /// The failures, by cause, the largest group first.
    pub groups: Vec<Group>,
    /// What was left out or could not be kept, as sentences.
    pub remarks: Vec<String>,
}

/// How the reader did on one file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tested {
    /// Its name, or the path of one of the caller's own.
    pub name: String,
    /// Whether only a crash or a hang could fail it.
    pub crashes_only: bool,
    /// Whether it was left out, because the reader had hung on too many like it.
    pub skipped: bool,
    /// How it failed, if it did.
    pub failure: Option<Failure>,
    /// Its place in [`TestReport::groups`], if it failed.
    pub group: Option<usize>,
}

/// Files that fail in one way for one cause.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// The way and the cause, as in `wrong values when data[0].y_type = double`.
    pub summary: String,
    /// The way.
    pub symptom: Symptom,
    /// What must all hold for the reader to fail. There may be none that could be found.
    pub causes: Vec<Cause>,
    /// Whether each cause was taken away and the failure went with it. If not, they are only what
    /// the failing file has and no passing one does.
    pub confirmed: bool,
    /// The names of the files.
    pub files: Vec<String>,
    /// The smallest file that was found to fail in this way.
    pub smallest: Smallest,
}

/// One thing without which a reader passes. It displays as `data[0].y_type = double`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cause {
    /// A field's path in the smallest file, or `variant`, `damage`, `first trace`, `traces`, `scans`, `points` or `sample`.
    pub subject: String,
    /// The values that fail, or a bound such as `> 32767`.
    pub values: Vec<String>,
    /// The two as a clause.
    pub text: String,
}

/// The file that stands for a [`Group`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Smallest {
    /// Where it was saved, if failures are kept.
    pub path: Option<PathBuf>,
    /// Its size in bytes.
    pub size: u64,
    /// How the reader fails on it.
    pub failure: Failure,
}

impl TestReport {
    /// Whether no file failed.
    pub fn passed(&self) -> bool {
        self.groups.is_empty()
    }
}

impl fmt::Display for TestReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for group in &self.groups {
            writeln!(f, "{group}")?;
        }
        for remark in &self.remarks {
            writeln!(f, "{}", escaped(remark))?;
        }
        let run = self.files.iter().filter(|file| !file.skipped);
        let total = counted(run.clone().count(), "file");
        match run.clone().filter(|file| file.failure.is_some()).count() {
            0 => write!(f, "{total}, no failure")?,
            failed => write!(f, "{failed} of {total} fail")?,
        }
        match run.filter(|file| file.crashes_only).count() {
            0 => Ok(()),
            count if count == self.files.len() => f.write_str(" (only crashes and hangs count)"),
            count => write!(f, " ({count} are damaged, and on those only crashes and hangs count)"),
        }
    }
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Smallest { path, size, failure } = &self.smallest;
        writeln!(f, "{}: {}", counted(self.files.len(), "file"), escaped(&self.summary))?;
        match path {
            Some(path) => write!(f, "  smallest: {} ({})", escaped(&path.to_string_lossy()), sized(*size))?,
            None => write!(f, "  smallest: {}", sized(*size))?,
        }
        if failure.detail.is_empty() { Ok(()) } else { write!(f, "; {}", escaped(&failure.detail)) }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Display for super::Reduced {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { failure, old_size, size, runs, remains } = self;
        let failure = failure.to_string();
        writeln!(
            f,
            "{} to {} in {}; still {}",
            sized(*old_size),
            sized(*size),
            counted(*runs, "run"),
            escaped(&failure)
        )?;
        f.write_str("What remains of the original:")?;
        remains.iter().try_for_each(|line| write!(f, "\n  {}", escaped(line)))
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn sized(bytes: u64) -> String {
    match bytes {
        0..1000 => format!("{bytes} bytes"),
        1000..1_000_000 => format!("{:.1} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}
