//! What kind of thing went wrong.

use super::Error;
use crate::note::Note;

/// What kind of thing went wrong, from [`Error::kind`]. Programs go by this, since messages may change.
///
/// The first six are variants of [`Error`] too. The others tell the cases of [`Error::Unsupported`] apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends inside a structure that cannot be done without.
    Truncated,
    /// The input holds a value that hides its structure.
    Invalid,
    /// A value from the caller was refused.
    Refused,
    /// A field path, trace id, code or key names nothing.
    NotFound,
    /// A mistake in text input.
    Syntax,
    /// The operating system, or the caller's reader or writer, failed.
    Io,
    /// The input is not of a format that is read, or not of the one that was asked for.
    UnknownFormat,
    /// The input is of a known format, but of a version or an encoding that is not read.
    UnknownVersion,
    /// The input is too damaged for what was asked.
    Damaged,
    /// There are no values to work on.
    NoData,
    /// The output's format has no room for the traces, or cannot hold them together.
    DoesNotFit,
    /// One trace cannot be taken as was asked. Others of its file may.
    UnsuitedTrace,
    /// A repair would have to choose among the [explanations](Error::explanations) of the damage.
    Ambiguous,
    /// No rule can repair the file.
    Unrepairable,
    /// A strict operation would have lost or rounded something, as the error's [notes](Error::notes) say.
    Lossy,
    /// The format or this crate does not offer what was asked.
    Unsupported,
}

/// One way to account for a file's damage.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// What it takes to be true, such as `C1 has 1400 points`.
    pub meaning: String,
    /// The paths and values to [set](crate::File::set), after which a repair goes that way. None, if no edit does that.
    pub edits: Vec<(String, String)>,
}

/// What an [`Error::Unsupported`] knows besides its message. The error's methods read it.
#[derive(Debug)]
pub struct Details {
    pub(super) kind: ErrorKind,
    /// What is said of an unsuited trace, such as `is complex`.
    pub(super) of_trace: Option<String>,
    pub(super) explanations: Vec<Explanation>,
    pub(super) notes: Vec<Note>,
}

impl Details {
    fn of(kind: ErrorKind) -> Self {
        Self { kind, of_trace: None, explanations: Vec::new(), notes: Vec::new() }
    }
}

impl Error {
    /// What kind of thing went wrong.
    ///
    /// ```
    /// let error = labfmt::File::parse(&b"no measurement"[..]).unwrap_err();
    /// assert_eq!(error.kind(), labfmt::ErrorKind::UnknownFormat);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Truncated { .. } => ErrorKind::Truncated,
            Self::Invalid { .. } => ErrorKind::Invalid,
            Self::Refused { .. } => ErrorKind::Refused,
            Self::NotFound { .. } => ErrorKind::NotFound,
            Self::Syntax { .. } => ErrorKind::Syntax,
            Self::Io { .. } => ErrorKind::Io,
            Self::Unsupported { details, .. } => details.kind,
        }
    }

    /// The ways to account for the damage, if the kind is [`ErrorKind::Ambiguous`].
    pub fn explanations(&self) -> &[Explanation] {
        if let Self::Unsupported { details, .. } = self { &details.explanations } else { &[] }
    }

    /// All the notes that the operation would have given, if the kind is [`ErrorKind::Lossy`].
    pub fn notes(&self) -> &[Note] {
        if let Self::Unsupported { details, .. } = self { &details.notes } else { &[] }
    }

    /// What is said of an unsuited trace, such as `is complex`.
    pub(crate) fn of_trace(&self) -> Option<&str> {
        if let Self::Unsupported { details, .. } = self { details.of_trace.as_deref() } else { None }
    }

    pub(crate) fn unknown_format(reason: impl ToString) -> Self {
        Self::of_kind(ErrorKind::UnknownFormat, reason)
    }

    pub(crate) fn unknown_version(reason: impl ToString) -> Self {
        Self::of_kind(ErrorKind::UnknownVersion, reason)
    }

    pub(crate) fn damaged(reason: impl ToString) -> Self {
        Self::of_kind(ErrorKind::Damaged, reason)
    }

    pub(crate) fn no_data(reason: impl ToString) -> Self {
        Self::of_kind(ErrorKind::NoData, reason)
    }

    pub(crate) fn does_not_fit(reason: impl ToString) -> Self {
        Self::of_kind(ErrorKind::DoesNotFit, reason)
    }

    pub(crate) fn unrepairable(why: impl std::fmt::Display) -> Self {
        Self::of_kind(ErrorKind::Unrepairable, format!("this cannot be repaired: {why}"))
    }

    /// For what fits none of the other kinds.
    pub(crate) fn unsupported(reason: impl ToString) -> Self {
        Self::of_kind(ErrorKind::Unsupported, reason)
    }

    /// `why` continues a sentence that starts with the trace.
    pub(crate) fn unsuited(id: &str, why: &str) -> Self {
        let details = Details { of_trace: Some(why.to_owned()), ..Details::of(ErrorKind::UnsuitedTrace) };
        Self::with_details(format!("trace {id} {why}"), details)
    }

    /// The refusal to repair a file that does not settle `question`.
    pub(crate) fn ambiguous(question: impl std::fmt::Display, explanations: Vec<Explanation>) -> Self {
        let details = Details { explanations, ..Details::of(ErrorKind::Ambiguous) };
        Self::with_details(format!("this cannot be repaired, as the file does not settle {question}"), details)
    }

    /// The refusal of a strict operation that has these `notes`.
    #[cfg(feature = "convert")]
    pub(crate) fn lossy(notes: Vec<Note>) -> Self {
        let mut codes: Vec<&str> = Vec::new();
        for note in notes.iter().filter(|note| note.class().is_loss()) {
            if !codes.contains(&note.code.name()) {
                codes.push(note.code.name());
            }
        }
        let reason = format!("nothing was written, as something would be lost or rounded: {}", codes.join(", "));
        Self::with_details(reason, Details { notes, ..Details::of(ErrorKind::Lossy) })
    }

    fn of_kind(kind: ErrorKind, reason: impl ToString) -> Self {
        Self::with_details(reason.to_string(), Details::of(kind))
    }

    fn with_details(reason: String, details: Details) -> Self {
        Self::Unsupported { reason, file: None, remedy: None, details: Box::new(details) }
    }
}
