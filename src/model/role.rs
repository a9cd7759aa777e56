//! What fields are for, in terms that all formats share.

use crate::error::Result;
use crate::note::Remedy;
use crate::trace::{Location, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The name of the measurement. `common.title` reads and sets the first that the file has.
    Title,
    /// The model of the instrument. `common.instrument` reads the first, and sets them all.
    Instrument,
    /// The instrument's serial number. `common.serial` reads the first, and sets them all.
    Serial,
    /// Any other serial number or code that identifies a thing, a person or a project.
    Identity,
    /// Any other text that a user typed, and that no unit or value depends on.
    Comment,
    /// Bytes that mean nothing to any reader, and can be zeroed.
    Filler,
    /// Bytes that are not samples and not understood, and so may hold text.
    Opaque,
    /// A time that a shift of the dates leaves alone, such as sidereal time.
    OtherTime,
}

/// One date and time of a file.
pub(crate) struct Clock {
    /// Its first field or its record, to name it by.
    pub(crate) path: String,
    /// Nothing if it is unset or impossible.
    pub(crate) reading: Option<Timestamp>,
    /// The paths and values that make it read another time, as nearly as it can.
    pub(crate) edits: Box<Edits<Timestamp>>,
}

/// One of the two channels of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Response,
    Reference,
}

/// The fields that say where a channel was measured.
pub(crate) struct Site {
    /// The first of them.
    pub(crate) path: String,
    /// The paths and values that make them say another point and direction.
    pub(crate) edits: Box<Edits<Location>>,
}

type Edits<T> = dyn Fn(T) -> Result<Vec<(String, String)>>;

/// Why setting a field changes no trace, and what to do instead.
pub(crate) struct Inert {
    pub(crate) advice: String,
    pub(crate) remedy: Option<Remedy>,
}

impl Inert {
    pub(crate) fn new(advice: impl Into<String>) -> Self {
        Self { advice: advice.into(), remedy: None }
    }

    pub(crate) fn with_remedy(advice: &str, remedy: Remedy) -> Self {
        Self { advice: advice.to_owned(), remedy: Some(remedy) }
    }

    /// For advice that does not itself say that the field has no effect.
    pub(crate) fn prefaced(self) -> Self {
        Self { advice: format!("no trace depends on it: {}", self.advice), ..self }
    }
}
