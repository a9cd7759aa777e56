//! Notes as data: their codes, classes and bounds.

use std::ffi::c_char;

use labfmt::Note;

use crate::file::File;
use crate::pointers::{TextBuffer, given, place, text};
use crate::recorder::Recorder;
use crate::remedies;
use crate::status::{Failure, LABFMT_NOT_FOUND, Result, Status, guard};
use crate::trace::exists;

/// Counts what the latest successful opening, build or edit of the file lost, rounded or assumed, or wants
/// known. The steps of an edit or a repair are not among these: labfmt_file_notes has them.
/// Threads may share the file. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_note_count(file: Option<&File>, count: *mut usize) -> Status {
    guard(|| {
        let notes = &given(file, "file")?.report.notes;
        // SAFETY: `count` is writable.
        unsafe { place(count, "count") }?.write(notes.len());
        Ok(())
    })
}

/// Copies out one fact of the note at `index`, from 0. The keys:
///   "code"     its stable name, such as "values-rounded"
///   "class"    "lost", "rounded", "assumed" or "information"
///   "message"  the whole sentence, whose wording may change
///   "traces"   the ids that it is about, a line for each
///   "field"    the field that it is about, or ""
///   "bound"    the most by which any number has changed, or ""
/// Threads may share the file. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_note_text(
    file: Option<&File>,
    index: usize,
    key: *const c_char,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
        let buffer = unsafe { TextBuffer::new(buffer, size, needed) }?;
        // SAFETY: `key` is a string.
        let key = unsafe { text(key, "key") }?;
        put_fact(&given(file, "file")?.report.notes, index, key, buffer)
    })
}

/// Like labfmt_file_note_count, for the notes of labfmt_recorder_notes.
/// No other thread may be using the recorder. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_note_count(recorder: Option<&Recorder>, count: *mut usize) -> Status {
    guard(|| {
        let notes = given(recorder, "recorder")?.notes();
        // SAFETY: `count` is writable.
        unsafe { place(count, "count") }?.write(notes.len());
        Ok(())
    })
}

/// Like labfmt_file_note_text, for those notes.
/// No other thread may be using the recorder. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_note_text(
    recorder: Option<&Recorder>,
    index: usize,
    key: *const c_char,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
        let buffer = unsafe { TextBuffer::new(buffer, size, needed) }?;
        // SAFETY: `key` is a string.
        let key = unsafe { text(key, "key") }?;
        put_fact(given(recorder, "recorder")?.notes(), index, key, buffer)
    })
}

fn put_fact(notes: &[Note], index: usize, key: &str, buffer: TextBuffer<'_>) -> Result {
    exists("note", index, notes.len())?;
    let note = &notes[index];
    match key {
        "code" => buffer.put(note.code.name()),
        "class" => buffer.put(note.class().name()),
        "message" => buffer.put(&note.worded(remedies::worded)),
        "traces" => buffer.put_lines(&note.traces),
        "field" => buffer.put(note.field.as_deref().unwrap_or_default()),
        "bound" => buffer.put(&note.bound.map(|bound| format!("{bound:?}")).unwrap_or_default()),
        _ => {
            let message = format!("no key `{key}`; the choices are code, class, message, traces, field, bound");
            Err(Failure::new(LABFMT_NOT_FOUND, message))
        }
    }
}
