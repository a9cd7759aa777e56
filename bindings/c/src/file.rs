//! Opening, checking, repairing and saving a file.

use std::ffi::{c_char, c_void};
use std::io::{self, Write};
use std::sync::OnceLock;

use labfmt::operations::{self, OpenOptions};
use labfmt::{Finding, Note, Severity};

use crate::pointers::{NewHandle, TextBuffer, cleared, fits, free, given, input, place, room, text};
use crate::remedies;
use crate::status::{Result, Status, guard};

/// A file of any format. Edits stay in the handle until it is saved.
pub struct File {
    pub(crate) inner: labfmt::File,
    name: String,
    pub(crate) report: Report,
    // C asks for these a piece at a time, so each is worked out once.
    traces: OnceLock<Vec<labfmt::Trace>>,
    findings: OnceLock<Vec<Finding>>,
}

/// What the latest opening, build, edit or repair has to say.
#[derive(Default)]
pub(crate) struct Report {
    /// What was done, a line for each.
    pub(crate) steps: Vec<String>,
    pub(crate) notes: Vec<Note>,
}

impl File {
    pub(crate) fn new(inner: labfmt::File, name: String, notes: Vec<Note>) -> Self {
        let report = Report { steps: Vec::new(), notes };
        Self { inner, name, report, traces: OnceLock::new(), findings: OnceLock::new() }
    }

    pub(crate) fn change(&mut self, change: impl FnOnce(&mut labfmt::File) -> labfmt::Result<Report>) -> Result {
        self.report = change(&mut self.inner)?;
        self.traces.take();
        self.findings.take();
        Ok(())
    }

    pub(crate) fn traces(&self) -> Result<&[labfmt::Trace]> {
        if let Some(traces) = self.traces.get() {
            return Ok(traces);
        }
        let traces = self.inner.collect_traces(&Default::default())?;
        Ok(self.traces.get_or_init(|| traces))
    }

    fn findings(&self) -> &[Finding] {
        self.findings.get_or_init(|| self.inner.check_as(&self.name))
    }
}

/// Opens the file at `path`, and tells its format from its content. Samples are read when they are asked
/// for, so the file stays open until the handle and all traces from it are freed. A damaged file opens if
/// its structure can be found: ask labfmt_file_check before trusting it. After an interrupted edit it is
/// read as it was before that edit, with a note.
/// Any thread. The caller frees `*file` with labfmt_file_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_open(path: *const c_char, file: *mut *mut File) -> Status {
    guard(|| {
        // SAFETY: `file` is writable, and `path` is a string.
        let (file, path) = unsafe { (NewHandle::at(file, "file")?, text(path, "path")?) };
        let opened = operations::open(path, &OpenOptions::default(), &())?;
        file.give(File::new(opened.value, String::new(), opened.notes))
    })
}

/// Like labfmt_file_open, for `size` bytes in memory.
/// Any thread. The bytes are copied. The caller frees `*file` with labfmt_file_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_open_buffer(bytes: *const c_void, size: usize, file: *mut *mut File) -> Status {
    guard(|| {
        // SAFETY: `file` is writable, and the caller lends `size` bytes.
        let (file, bytes) = unsafe { (NewHandle::at(file, "file")?, input(bytes.cast::<u8>(), size, "bytes")?) };
        file.give(File::new(labfmt::File::parse(bytes.to_vec())?, String::new(), Vec::new()))
    })
}

/// Frees the handle, without saving. Traces from it stay usable. NULL is ignored.
/// No other thread may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_file_free(file: Option<Box<File>>) {
    free(file);
}

/// Copies out the name of the file's format, such as "xmx".
/// Threads may share the file. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_format(
    file: Option<&File>,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
        let buffer = unsafe { TextBuffer::new(buffer, size, needed) }?;
        buffer.put(given(file, "file")?.inner.format().name())
    })
}

/// Copies out the name of its revision or layout.
/// Threads may share the file. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_variant(
    file: Option<&File>,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
        let buffer = unsafe { TextBuffer::new(buffer, size, needed) }?;
        buffer.put(&given(file, "file")?.inner.variant())
    })
}

/// Copies out a file name that suits a file from labfmt_recipe_build, or "" for any other.
/// Threads may share the file. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_name(
    file: Option<&File>,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
        let buffer = unsafe { TextBuffer::new(buffer, size, needed) }?;
        buffer.put(&given(file, "file")?.name)
    })
}

/// Copies out what the latest successful opening, build, edit or repair has to say, a line for each:
/// what was lost or assumed, the fields that followed, new warnings, or the steps of a repair.
/// Threads may share the file. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_notes(
    file: Option<&File>,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
        let buffer = unsafe { TextBuffer::new(buffer, size, needed) }?;
        let Report { steps, notes } = &given(file, "file")?.report;
        buffer.put_lines(steps.iter().chain(&Note::lines(notes, remedies::worded)))
    })
}

/// Checks the whole file, and counts its findings. An error means that data is missing or cannot be
/// trusted, and a warning that something is unusual. Findings do not make the call fail.
/// Threads may share the file. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_check(file: Option<&File>, errors: *mut usize, warnings: *mut usize) -> Status {
    guard(|| {
        let findings = given(file, "file")?.findings();
        let count = |severity| findings.iter().filter(|finding| finding.severity == severity).count();
        // SAFETY: both are writable.
        unsafe {
            place(errors, "errors")?.write(count(Severity::Error));
            place(warnings, "warnings")?.write(count(Severity::Warning));
        }
        Ok(())
    })
}

/// Copies out those findings, a line for each: "SEVERITY[CODE] FIELD at byte OFFSET: MESSAGE".
/// Threads may share the file. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_findings(
    file: Option<&File>,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
        let buffer = unsafe { TextBuffer::new(buffer, size, needed) }?;
        buffer.put_lines(given(file, "file")?.findings())
    })
}

/// Recomputes what is derived and drops what is cut off; labfmt_file_notes then has the steps.
/// If an error would remain, it fails and changes nothing.
/// No other thread may be using the file. Nothing to free.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_file_repair(file: Option<&mut File>) -> Status {
    guard(|| given(file, "file")?.change(|file| Ok(Report { steps: file.repair()?, notes: Vec::new() })))
}

/// Creates or replaces the file at `path`, which may be the one that was opened. After a failure or a
/// crash the path holds the whole old file or the whole new one.
/// Threads may share the file. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_save(file: Option<&File>, path: *const c_char) -> Status {
    guard(|| {
        // SAFETY: `path` is a string.
        let path = unsafe { text(path, "path") }?;
        Ok(given(file, "file")?.inner.save(path)?)
    })
}

/// Copies out the file's bytes, and sets `*needed` to their number. With too little room it copies
/// nothing and returns LABFMT_TOO_SMALL.
/// Threads may share the file. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_save_buffer(
    file: Option<&File>,
    buffer: *mut c_void,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is writable.
        let (buffer, needed) = unsafe { (room(buffer.cast::<u8>(), size, "buffer")?, place(needed, "needed")?) };
        let file = &given(file, "file")?.inner;
        let needed = needed.write(0);
        file.write_to(Counter(needed))?;
        fits(*needed, size, "bytes")?;
        Ok(file.write_to(cleared(&mut buffer[..*needed]))?)
    })
}

/// A sink that only counts.
struct Counter<'a>(&'a mut usize);

impl Write for Counter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        *self.0 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
