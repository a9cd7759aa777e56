//! What is tested, and the ways in which it can fail.

use std::collections::BTreeSet;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;

use serde::Serialize;

use super::Answer;
use crate::error::Result;
use crate::generate::Expected;
use crate::operations::Host;

/// Something that reads a file: a [`Program`](super::Program), a [`function`], or a binding's own.
pub trait Reader: Sync {
    /// Reads one file, and says how that failed if it did.
    ///
    /// # Errors
    /// The reader cannot be run at all, which ends the operation.
    fn read(&self, trial: &Trial<'_>) -> Result<Option<Failure>>;
}

/// One file for a [`Reader`].
#[non_exhaustive]
pub struct Trial<'a> {
    /// The file, which is a temporary copy.
    pub path: &'a Path,
    /// Its traces, in order. There is no key where the values do not matter.
    pub key: Option<&'a [Expected]>,
    /// Whether the reader may leave out some of the traces.
    pub is_partial: bool,
    /// How long the reader may take.
    pub timeout: Duration,
    /// The program that runs the operation, which may cancel it.
    pub host: &'a dyn Host,
}

impl fmt::Debug for Trial<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trial").field("path", &self.path).finish_non_exhaustive()
    }
}

/// A way of failing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Symptom {
    /// A value is not the key's.
    WrongValues,
    /// An x is not the key's.
    WrongX,
    /// There are too few or too many traces or values.
    WrongCount,
    /// The output is not numbers, or is far too long.
    BadOutput,
    /// An error, or an exit code other than 0.
    Refused,
    /// A signal or a panic.
    Crashed,
    /// No answer in time.
    TimedOut,
    /// The output has the text that was looked for.
    Matched,
}

impl Symptom {
    /// Whether it is a failure even on a damaged file, whatever that holds.
    pub(super) fn is_fatal(self) -> bool {
        matches!(self, Self::Crashed | Self::TimedOut)
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::WrongValues => "wrong values",
            Self::WrongX => "wrong x",
            Self::WrongCount => "wrong count of values",
            Self::BadOutput => "unreadable output",
            Self::Refused => "refused",
            Self::Crashed => "crashed",
            Self::TimedOut => "timed out",
            Self::Matched => "printed the text",
        })
    }
}

/// How a reader failed on one file. It displays as `refused (exit code 3): no such window`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The way.
    pub symptom: Symptom,
    /// What tells it from others of that way, such as `SIGSEGV` or `exit code 3`. It may be empty.
    pub ending: String,
    /// The first wrong number, or the reader's own last words. It may be empty.
    pub detail: String,
}

impl Failure {
    /// A failure of these parts.
    pub fn new(symptom: Symptom, ending: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { symptom, ending: ending.into(), detail: detail.into() }
    }

    /// `crashed (SIGSEGV)`.
    pub(super) fn way(&self) -> String {
        if self.ending.is_empty() { self.symptom.to_string() } else { format!("{} ({})", self.symptom, self.ending) }
    }

    pub(super) fn ends_like(&self, other: &Self) -> bool {
        self.symptom == other.symptom && self.ending == other.ending
    }

    /// Whether the two may be one flaw. Refusals share an exit code, so most of their words must agree
    /// too. The others may be quoted from the file.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let [own, theirs] = [self, other].map(|failure| {
            BTreeSet::from_iter(failure.detail.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()))
        });
        let has_same_words = own == theirs || 2 * own.intersection(&theirs).count() > own.len().max(theirs.len());
        self.ends_like(other) && (self.symptom != Symptom::Refused || has_same_words)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.detail.is_empty() { f.write_str(&self.way()) } else { write!(f, "{}: {}", self.way(), self.detail) }
    }
}

/// A Rust function as a reader. An error is a refusal, and a panic is a crash.
///
/// Nothing can stop a function, so no timeout applies. Test one that may hang as a [`Program`](super::Program).
pub fn function(read: impl Fn(&Path) -> Result<Vec<Answer>, Box<dyn std::error::Error>> + Sync) -> impl Reader {
    Function(read)
}

struct Function<F>(F);

impl<F: Fn(&Path) -> Result<Vec<Answer>, Box<dyn std::error::Error>> + Sync> Reader for Function<F> {
    fn read(&self, trial: &Trial<'_>) -> Result<Option<Failure>> {
        Ok(match catch_unwind(AssertUnwindSafe(|| self.0(trial.path))) {
            Ok(Ok(answers)) => trial.judge(&answers),
            Ok(Err(error)) => Some(Failure::new(Symptom::Refused, "", error.to_string())),
            Err(panic) => {
                let message = panic.downcast_ref::<String>().map(String::as_str);
                let message = message.or_else(|| panic.downcast_ref::<&str>().copied());
                Some(Failure::new(Symptom::Crashed, "panic", message.unwrap_or_default()))
            }
        })
    }
}
