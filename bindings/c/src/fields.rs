//! Getting and setting fields by path.

use std::ffi::c_char;

use labfmt::{Field, Value};

use crate::file::{File, Report};
use crate::pointers::{TextBuffer, given, place, text};
use crate::status::{Failure, LABFMT_REFUSED, Result, Status, guard};

/// Copies out the path of every field under `path`, a line for each, in file order. "" is the whole file,
/// and "channels[*].unit" that field of every channel.
/// Threads may share the file. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_fields(
    file: Option<&File>,
    path: *const c_char,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, `needed` is null or writable, and `path` is a string.
        let (buffer, path) = unsafe { (TextBuffer::new(buffer, size, needed)?, text(path, "path")?) };
        buffer.put_lines(given(file, "file")?.inner.fields(path)?.into_iter().map(|field| field.path))
    })
}

/// Copies out the field at `path`, such as "measurement.title", as text. A code gives its name.
/// "common.title", "common.date", "common.instrument" and "common.serial" find those in any format.
/// Threads may share the file. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_get_text(
    file: Option<&File>,
    path: *const c_char,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, `needed` is null or writable, and `path` is a string.
        let (buffer, path) = unsafe { (TextBuffer::new(buffer, size, needed)?, text(path, "path")?) };
        buffer.put(&given(file, "file")?.inner.get(path)?.value.to_string())
    })
}

/// Gets a field that is a number, a code or a bit. labfmt_file_get_integer is exact beyond 2^53.
/// Threads may share the file. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_get_number(file: Option<&File>, path: *const c_char, value: *mut f64) -> Status {
    guard(|| {
        // SAFETY: `path` is a string, and `value` is writable.
        let (path, value) = unsafe { (text(path, "path")?, place(value, "value")?) };
        let field = given(file, "file")?.inner.get(path)?;
        let number = field.value.as_f64().or(field.value.as_i64().map(|bit| bit as f64));
        value.write(number.ok_or_else(|| is_not("a number", &field))?);
        Ok(())
    })
}

/// Gets a field that is an integer, a code or a bit.
/// Threads may share the file. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_get_integer(file: Option<&File>, path: *const c_char, value: *mut i64) -> Status {
    guard(|| {
        // SAFETY: `path` is a string, and `value` is writable.
        let (path, value) = unsafe { (text(path, "path")?, place(value, "value")?) };
        let field = given(file, "file")?.inner.get(path)?;
        value.write(field.value.as_i64().ok_or_else(|| is_not("a signed 64-bit integer", &field))?);
        Ok(())
    })
}

/// Sets any field from text; a code goes by name or by number. Only that field changes, and those that
/// repeat it, which labfmt_file_notes then lists. A value that does not fit, or that would break the file,
/// is refused and changes nothing. Traces that were taken before keep their old values.
/// No other thread may be using the file. The text is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_set_text(
    file: Option<&mut File>,
    path: *const c_char,
    value: *const c_char,
) -> Status {
    guard(|| {
        // SAFETY: both are strings.
        let (path, value) = unsafe { (text(path, "path")?, text(value, "value")?) };
        set(file, path, value.into())
    })
}

/// Like labfmt_file_set_text, with a number. An integer field takes only a whole one.
/// No other thread may be using the file. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_set_number(file: Option<&mut File>, path: *const c_char, value: f64) -> Status {
    guard(|| {
        // SAFETY: `path` is a string.
        let path = unsafe { text(path, "path") }?;
        // Unlike a `Value`, this shows a whole number without a fraction.
        set(file, path, if value.fract() == 0.0 { value.to_string().into() } else { value.into() })
    })
}

/// Like labfmt_file_set_text, with an integer.
/// No other thread may be using the file. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_set_integer(file: Option<&mut File>, path: *const c_char, value: i64) -> Status {
    guard(|| {
        // SAFETY: `path` is a string.
        let path = unsafe { text(path, "path") }?;
        set(file, path, value.into())
    })
}

fn is_not(what: &str, field: &Field) -> Failure {
    Failure::new(LABFMT_REFUSED, format!("{}: `{}` is not {what}", field.path, field.value))
}

fn set(file: Option<&mut File>, path: &str, value: Value) -> Result {
    given(file, "file")?.change(|file| {
        let edit = file.set_value(path, value)?;
        let followers = edit.changes.iter().filter(|change| change.derived);
        let followers =
            followers.map(|change| format!("{} follows, from {} to {}", change.path, change.old, change.new));
        let steps = followers.chain(edit.warnings.iter().map(ToString::to_string)).collect();
        Ok(Report { steps, notes: edit.coded_notes })
    })
}
