//! Status codes, the last error, and the guard that every call runs inside.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::c_char;
use std::panic::{self, AssertUnwindSafe};

use labfmt::{Error, ErrorKind};

use crate::pointers::TextBuffer;

/// What a call returns: LABFMT_OK, or the kind of failure. Later versions may add kinds.
pub type Status = i32;

/// Success.
pub const LABFMT_OK: Status = 0;
/// A null or misaligned pointer, an impossible length, text that is not UTF-8, or a call out of order.
pub const LABFMT_MISUSE: Status = 1;
/// The caller's buffer cannot hold the result.
pub const LABFMT_TOO_SMALL: Status = 2;
/// An index, or a range of points, is past the end.
pub const LABFMT_OUT_OF_RANGE: Status = 3;
/// No field, trace, format or key has that name.
pub const LABFMT_NOT_FOUND: Status = 4;
/// A value is too long, out of range or of the wrong kind, or would break the file.
pub const LABFMT_REFUSED: Status = 5;
/// The file is of no known format, or its format cannot do what was asked.
pub const LABFMT_UNSUPPORTED: Status = 6;
/// The file holds a value that hides its structure.
pub const LABFMT_INVALID: Status = 7;
/// The file ends inside a structure that it needs.
pub const LABFMT_TRUNCATED: Status = 8;
/// A recipe has a mistake.
pub const LABFMT_SYNTAX: Status = 9;
/// The operating system failed to open, read or write a file.
pub const LABFMT_IO: Status = 10;
/// A fault in labfmt itself. The handle that the call was given is then fit only to be freed.
pub const LABFMT_INTERNAL: Status = 11;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

pub(crate) struct Failure {
    status: Status,
    message: String,
}

impl Failure {
    pub(crate) fn new(status: Status, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub(crate) fn misuse(message: impl Into<String>) -> Self {
        Self::new(LABFMT_MISUSE, message)
    }

    fn of_panic(payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Self::new(LABFMT_INTERNAL, format!("a fault in labfmt: {}", text.unwrap_or("it gave no reason")))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Truncated => LABFMT_TRUNCATED,
            ErrorKind::Invalid => LABFMT_INVALID,
            ErrorKind::Refused => LABFMT_REFUSED,
            ErrorKind::NotFound => LABFMT_NOT_FOUND,
            ErrorKind::Syntax => LABFMT_SYNTAX,
            ErrorKind::Io => LABFMT_IO,
            _ => LABFMT_UNSUPPORTED,
        };
        Self::new(status, crate::remedies::message(&error))
    }
}

thread_local! {
    static LAST_ERROR: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs the body of a call, and turns a failure or a panic into a status and the last error.
pub(crate) fn guard(body: impl FnOnce() -> Result) -> Status {
    // A handle that a panic leaves half changed is still safe to use, and the header says to free it.
    let outcome = panic::catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| Err(Failure::of_panic(&*panic)));
    let Err(Failure { status, message }) = outcome else { return LABFMT_OK };
    // A call from a thread's last destructors has nowhere to keep the message.
    let _ = LAST_ERROR.try_with(|last| last.replace(labfmt::escaped(&message).into_owned()));
    status
}

/// Copies out the message of the calling thread's latest failure, or "" if it has had none.
/// A call that succeeds leaves the message as it was, and so does this one, even if it fails.
/// Any thread. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_last_error(buffer: *mut c_char, size: usize, needed: *mut usize) -> Status {
    let message = LAST_ERROR.try_with(|last| last.borrow().clone()).unwrap_or_default();
    // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
    let buffer = unsafe { TextBuffer::new(buffer, size, needed) };
    buffer.and_then(|buffer| buffer.put(&message)).map_or_else(|failure| failure.status, |()| LABFMT_OK)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(guard(|| panic!("index {} is odd", std::hint::black_box(7))), LABFMT_INTERNAL);
        assert_eq!(LAST_ERROR.take(), "a fault in labfmt: index 7 is odd");
        assert_eq!(guard(|| panic!("plain")), LABFMT_INTERNAL);
        assert_eq!(LAST_ERROR.take(), "a fault in labfmt: plain");
    }
}
