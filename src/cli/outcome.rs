//! How a command ends.

use std::io;
use std::path::Path;

/// The exit code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success = 0,
    /// Damage, a difference, or a trace written only in part.
    Flawed = 1,
    Failed = 2,
}

#[derive(Debug)]
pub enum Failure {
    Message(String),
    /// Whoever read our output has stopped, which is no fault. The status is what was known by then.
    ClosedPipe(Status),
}

pub type Result<T = Status> = std::result::Result<T, Failure>;

pub fn fail<T>(message: impl ToString) -> Result<T> {
    Err(Failure::Message(message.to_string()))
}

impl Failure {
    /// Keeps a verdict that was reached before the pipe closed.
    pub fn with_status(self, status: Status) -> Self {
        if let Self::ClosedPipe(_) = self { Self::ClosedPipe(status) } else { self }
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        match &error {
            crate::Error::Io { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe => {
                Self::ClosedPipe(Status::Success)
            }
            crate::Error::Io { cause, .. }
                if cause.kind() == io::ErrorKind::AlreadyExists && cause.raw_os_error().is_none() =>
            {
                Self::Message(format!("{error}; add --force to replace it"))
            }
            _ => Self::Message(super::remedies::message(&error)),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        crate::Error::from(error).into()
    }
}

/// Names the file that an error is about.
pub trait About<T> {
    fn about(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<crate::Error>> About<T> for std::result::Result<T, E> {
    fn about(self, path: &Path) -> Result<T> {
        self.map_err(|error| {
            let error = error.into();
            let names_its_file = error.file().is_some();
            match error.into() {
                Failure::Message(message) if !names_its_file => {
                    Failure::Message(format!("{}: {message}", path.display()))
                }
                failure => failure,
            }
        })
    }
}
