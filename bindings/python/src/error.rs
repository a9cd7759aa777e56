//! The library's errors as Python's.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::Path;

use labfmt::{Error, Remedy};
use pyo3::prelude::*;

#[derive(Default, IntoPyObject)]
struct Place<'a> {
    path: Option<&'a str>,
    offset: Option<u64>,
    filename: Option<&'a std::ffi::OsStr>,
}

fn make(kind: &str, message: impl Display, place: Place<'_>, errno: Option<i32>) -> PyErr {
    Python::attach(|py| {
        let made = py.import("labfmt._errors")?.call_method1("make", (kind, message.to_string(), place, errno))?;
        Ok(PyErr::from_value(made))
    })
    .unwrap_or_else(|failure| failure)
}

pub fn raise(error: Error) -> PyErr {
    let kind = match &error {
        Error::Truncated { .. } => "truncated",
        Error::Invalid { .. } | Error::Syntax { .. } => "invalid",
        Error::Refused { .. } => "refused",
        Error::NotFound { .. } => "not-found",
        Error::Io { .. } => "io",
        _ => "unsupported",
    };
    let errno = if let Error::Io { cause, .. } = &error { errno(cause) } else { None };
    let place = Place { path: error.field(), offset: error.offset(), filename: error.file().map(Path::as_os_str) };
    make(kind, error.worded(worded, update_call), place, errno)
}

/// The package's own words for a remedy.
pub fn worded(remedy: Remedy) -> Option<String> {
    let words =
        Python::attach(|py| py.import("labfmt._remedies")?.getattr("WORDS")?.get_item(remedy.name())?.extract());
    Some(words.unwrap_or_else(|_: PyErr| remedy.to_string()))
}

fn update_call(edits: &[(String, String)]) -> String {
    let items: Vec<String> = edits.iter().map(|(path, value)| format!("{path:?}: {value:?}")).collect();
    format!("call `update({{{}}})`", items.join(", "))
}

/// The number by which Python chooses a subclass of `OSError`. Windows has other numbers of its own.
fn errno(cause: &io::Error) -> Option<i32> {
    cause.raw_os_error().filter(|_| cfg!(unix)).or(match cause.kind() {
        ErrorKind::NotFound => Some(2),
        ErrorKind::PermissionDenied => Some(13),
        ErrorKind::AlreadyExists => Some(17),
        ErrorKind::IsADirectory => Some(21),
        _ => None,
    })
}

pub fn refused(argument: &str, reason: impl Display) -> PyErr {
    make("refused", format_args!("{argument}: {reason}"), Place { path: Some(argument), ..Place::default() }, None)
}

pub fn failed(kind: &str, message: impl Display) -> PyErr {
    make(kind, message, Place::default(), None)
}
