//! The library's version and formats.

use std::ffi::c_char;

use labfmt::Format;

use crate::pointers::TextBuffer;
use crate::status::{Status, guard};

/// The version of this header: major * 1000000 + minor * 1000 + patch.
pub const LABFMT_VERSION_NUMBER: i32 = 1000;

/// The version of the library that is running, in the form of LABFMT_VERSION_NUMBER.
/// Any thread. Nothing to free.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_version_number() -> i32 {
    LABFMT_VERSION_NUMBER
}

/// The same version as text, such as "0.1.0".
/// Any thread. The library owns the string, which lasts as long as it is loaded.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Copies out the name of every format, a line for each.
/// Any thread. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_formats(buffer: *mut c_char, size: usize, needed: *mut usize) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
        let buffer = unsafe { TextBuffer::new(buffer, size, needed) }?;
        buffer.put_lines(Format::ALL)
    })
}
