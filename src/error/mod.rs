//! The crate's one error type.

mod advice;
mod kind;

use std::io;
use std::path::{Path, PathBuf};

use kind::Details;
pub use kind::{ErrorKind, Explanation};

use crate::note::Remedy;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be read, changed, built or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input ends inside a structure that cannot be done without.
    #[error("{}cut off in {path} at byte {offset}: it needs {expected} bytes, and {found} remain", prefix(.file.as_deref()))]
    #[non_exhaustive]
    Truncated {
        /// The record or field.
        path: String,
        /// Where it starts, from the start of the file.
        offset: u64,
        /// The bytes that it takes.
        expected: u64,
        /// The bytes that remain.
        found: u64,
        /// The file, where it was read by name.
        file: Option<Box<Path>>,
    },
    /// The input holds a value that hides its structure.
    #[error("{}invalid {path} at byte {offset}: expected {expected}, found {found}", prefix(.file.as_deref()))]
    #[non_exhaustive]
    Invalid {
        /// The record or field.
        path: String,
        /// Where it starts, from the start of the file.
        offset: u64,
        /// What the format allows there.
        expected: String,
        /// What the file has.
        found: String,
        /// The file, where it was read by name.
        file: Option<Box<Path>>,
    },
    /// The input or the request is beyond what the format or this crate can do. [`Error::kind`] says in what way.
    #[error("{}{reason}{}", prefix(.file.as_deref()), advice::neutral(*.remedy, &.details.explanations))]
    #[non_exhaustive]
    Unsupported {
        /// What cannot be done, and why.
        reason: String,
        /// The file, where it was read by name.
        file: Option<Box<Path>>,
        /// What the user can do about it.
        remedy: Option<Remedy>,
        #[doc(hidden)]
        details: Box<Details>,
    },
    /// A value from the caller was refused. Nothing was changed.
    #[error("{path}: {reason}{}", advice::neutral(*.remedy, &[]))]
    #[non_exhaustive]
    Refused {
        /// The field or argument.
        path: String,
        /// What is wrong with the value.
        reason: String,
        /// What the user can do about it.
        remedy: Option<Remedy>,
    },
    /// A field path, trace id, code or key names nothing.
    #[error("no {what} `{name}`{}", hint(.nearest.as_deref(), .choices))]
    #[non_exhaustive]
    NotFound {
        /// The kind of thing that was looked for.
        what: &'static str,
        /// The name that was given.
        name: String,
        /// The most similar name that exists.
        nearest: Option<String>,
        /// Every name that exists, if they are a short and fixed list.
        choices: Vec<String>,
    },
    /// A mistake in text input: a dump, a recipe or a CSV file.
    #[error("line {line}: {reason}{}", advice::neutral(*.remedy, &[]))]
    #[non_exhaustive]
    Syntax {
        /// The line, from 1.
        line: usize,
        /// What is wrong there.
        reason: String,
        /// What the user can do about it.
        remedy: Option<Remedy>,
    },
    /// The operating system, or the caller's reader or writer, failed.
    #[error("{}{cause}", prefix(.path.as_deref()))]
    #[non_exhaustive]
    Io {
        /// The file, where it is known.
        path: Option<PathBuf>,
        /// The failure.
        #[source]
        cause: io::Error,
    },
}

fn hint(nearest: Option<&str>, choices: &[String]) -> String {
    let list = choices.join(", ");
    match nearest {
        Some(name) if choices.is_empty() => format!("; did you mean `{name}`?"),
        Some(name) => format!("; did you mean `{name}`? The choices are {list}"),
        None if choices.is_empty() => String::new(),
        None => format!("; the choices are {list}"),
    }
}

fn prefix(path: Option<&Path>) -> String {
    path.map_or_else(String::new, |path| format!("{}: ", path.display()))
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        // One of our own may have passed through a function that returns `io::Result`.
        cause.downcast().unwrap_or_else(|cause| Self::Io { path: None, cause })
    }
}

impl From<Error> for io::Error {
    /// Keeps an I/O failure's kind, and gives the others the nearest one.
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Io { path: None, cause } => return cause,
            Error::Io { ref cause, .. } => cause.kind(),
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::Invalid { .. } | Error::Syntax { .. } => io::ErrorKind::InvalidData,
            Error::Unsupported { .. } => io::ErrorKind::Unsupported,
            Error::Refused { .. } | Error::NotFound { .. } => io::ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}

impl Error {
    /// The file that it concerns, if that is known. The message then starts with it.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Truncated { file, .. } | Self::Invalid { file, .. } | Self::Unsupported { file, .. } => {
                file.as_deref()
            }
            Self::Io { path, .. } => path.as_deref(),
            _ => None,
        }
    }

    /// The record, field or argument that it concerns.
    pub fn field(&self) -> Option<&str> {
        match self {
            Self::Truncated { path, .. } | Self::Invalid { path, .. } | Self::Refused { path, .. } => Some(path),
            Self::NotFound { what: "field", name, .. } => Some(name),
            _ => None,
        }
    }

    /// Where in the file the fault is.
    pub fn offset(&self) -> Option<u64> {
        if let Self::Truncated { offset, .. } | Self::Invalid { offset, .. } = self { Some(*offset) } else { None }
    }

    pub(crate) fn truncated(path: &str, offset: usize, expected: usize, file_len: usize) -> Self {
        Self::Truncated {
            path: path.to_owned(),
            offset: offset as u64,
            expected: expected as u64,
            found: file_len.saturating_sub(offset) as u64,
            file: None,
        }
    }

    pub(crate) fn invalid(path: &str, offset: usize, expected: impl ToString, found: impl ToString) -> Self {
        Self::Invalid {
            path: path.to_owned(),
            offset: offset as u64,
            expected: expected.to_string(),
            found: found.to_string(),
            file: None,
        }
    }

    pub(crate) fn refused(path: impl ToString, reason: impl ToString) -> Self {
        Self::Refused { path: path.to_string(), reason: reason.to_string(), remedy: None }
    }

    pub(crate) fn syntax(line: usize, reason: impl ToString) -> Self {
        Self::Syntax { line, reason: reason.to_string(), remedy: None }
    }

    /// A failed lookup that suggests the candidate most like `name`.
    pub(crate) fn not_found<S: AsRef<str>>(
        what: &'static str,
        name: &str,
        candidates: impl IntoIterator<Item = S>,
    ) -> Self {
        Self::NotFound { what, name: name.to_owned(), nearest: nearest(name, candidates), choices: Vec::new() }
    }

    /// A failed lookup in a short and fixed list, which it shows. It suggests only a choice that is much like `name`.
    pub(crate) fn not_among<S: AsRef<str>>(
        what: &'static str,
        name: &str,
        choices: impl IntoIterator<Item = S>,
    ) -> Self {
        let choices: Vec<String> = choices.into_iter().map(|choice| choice.as_ref().to_owned()).collect();
        let nearest = nearest(name, &choices).filter(|choice| likeness(name, choice) >= 0.5);
        Self::NotFound { what, name: name.to_owned(), nearest, choices }
    }

    /// Names the field that a refused value was meant for.
    pub(crate) fn in_field(self, path: &str) -> Self {
        match self {
            Self::Refused { reason, remedy, .. } => Self::refused(path, reason).with_remedy(remedy),
            Self::NotFound { .. } => Self::refused(path, self),
            other => other,
        }
    }

    /// The message, without the name of a refused argument where the caller has a better one.
    pub(crate) fn into_reason(self) -> String {
        if let Self::Refused { reason, remedy, .. } = self {
            reason + &advice::neutral(remedy, &[])
        } else {
            self.to_string()
        }
    }

    /// Names the file that was being read, unless the error names one already.
    pub(crate) fn in_file(mut self, name: &Path) -> Self {
        if let Self::Truncated { file, .. } | Self::Invalid { file, .. } | Self::Unsupported { file, .. } = &mut self {
            file.get_or_insert_with(|| name.into());
        }
        self.writing(name)
    }

    /// Names the file behind an I/O failure that has no name yet. Other errors are about the input.
    pub(crate) fn writing(self, file: &Path) -> Self {
        match self {
            Self::Io { path: None, cause } => Self::Io { path: Some(file.to_owned()), cause },
            other => other,
        }
    }
}

/// The candidate most like `name`, ignoring case. The first one wins a tie.
pub(crate) fn nearest<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> Option<String> {
    let scored = candidates.into_iter().map(|candidate| (likeness(name, candidate.as_ref()), candidate));
    scored.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, candidate)| candidate.as_ref().to_owned())
}

/// From 0 for names with nothing in common, to 1 or more for the same name in any letter case.
fn likeness(name: &str, candidate: &str) -> f64 {
    // The comparison is quadratic, and no real name is this long.
    let name: String = name.chars().take(80).flat_map(char::to_lowercase).collect();
    let candidate = candidate.to_lowercase();
    let is_contained = candidate.len() > 2 && (candidate.contains(&name) || name.contains(&candidate));
    strsim::normalized_damerau_levenshtein(&name, &candidate) + if is_contained { 0.3 } else { 0.0 }
}
