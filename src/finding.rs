//! What `check` reports.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::note::Remedy;

/// How much a [`Finding`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Unusual, but usable.
    Warning,
    /// Data is missing or cannot be trusted.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// The kind of a [`Finding`]. Each displays as a stable name, such as `bad-offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingCode {
    /// The file ends before something that its headers promise.
    Truncated,
    /// An offset or a link leads nowhere, backwards or to the wrong record.
    BadOffset,
    /// A count or an index disagrees with what it counts.
    BadCount,
    /// A stored size disagrees with the space that the record takes.
    BadSize,
    /// Two things claim the same bytes.
    Overlap,
    /// Numbered blocks are missing, repeated or out of place.
    BadSequence,
    /// A field holds a value that its meaning rules out.
    BadValue,
    /// A field that is computed from others no longer agrees with them.
    StaleDerived,
    /// A code is in no known table.
    UnknownCode,
    /// Bytes that the format wants zero are not.
    JunkPadding,
    /// Bytes that belong to no record follow the data.
    TrailingBytes,
    /// An edit set a field that no value, x or unit depends on. Only `set` reports this.
    NoEffect,
    /// The file's name says that it holds something else. Only `File::check_as` reports this.
    Misnamed,
}

impl FindingCode {
    /// Whether it concerns where things are, so that an edit must never cause it.
    pub(crate) fn is_structural(self) -> bool {
        !matches!(
            self,
            Self::BadValue
                | Self::StaleDerived
                | Self::UnknownCode
                | Self::JunkPadding
                | Self::NoEffect
                | Self::Misnamed
        )
    }
}

impl fmt::Display for FindingCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Truncated => "truncated",
            Self::BadOffset => "bad-offset",
            Self::BadCount => "bad-count",
            Self::BadSize => "bad-size",
            Self::Overlap => "overlap",
            Self::BadSequence => "bad-sequence",
            Self::BadValue => "bad-value",
            Self::StaleDerived => "stale-derived",
            Self::UnknownCode => "unknown-code",
            Self::JunkPadding => "junk-padding",
            Self::TrailingBytes => "trailing-bytes",
            Self::NoEffect => "no-effect",
            Self::Misnamed => "misnamed",
        })
    }
}

/// One thing that is wrong or unusual in a file, or a run of like things.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of thing it is.
    pub code: FindingCode,
    /// How much it matters.
    pub severity: Severity,
    /// Where the field starts, from the start of the file.
    pub offset: u64,
    /// The field, as `get` names it.
    pub path: String,
    /// What is wrong, in a sentence.
    pub message: String,
    /// How many like findings this one stands for, itself included.
    pub count: usize,
    /// What the user can do about it, beyond what the message says.
    #[serde(skip)]
    pub remedy: Option<Remedy>,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { code, severity, offset, path, message, count, .. } = self;
        write!(f, "{severity}[{code}] {path} at byte {offset}: {message}")?;
        if *count > 1 {
            write!(f, " (the first of {count} like this)")?;
        }
        Ok(())
    }
}

impl Serialize for Severity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Serialize for FindingCode {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
