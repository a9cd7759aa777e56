//! Streaming to a file.

use std::ffi::{c_char, c_void};
use std::mem;

use labfmt::{Channel, Format, ImportOptions, Note};

use crate::builder::options;
use crate::pointers::{NewHandle, TextBuffer, free, given, input, optional_text, text};
use crate::samples::{CodeType, calibration, whole, with_code_type};
use crate::status::{Failure, Result, Status, guard};
use crate::trace::{describe, exists};

/// A flag for a recorder: labfmt_recorder_finish waits until the disk has the file.
pub const LABFMT_SYNC: u32 = 2;

/// Writes channels to a file as they are measured, in memory that does not grow. The calls go in this
/// order: new, add the channels and any settings, create, write and flush, finish, free.
pub struct Recorder {
    format: Format,
    rate: f64,
    options: ImportOptions,
    syncs: bool,
    stage: Stage,
    /// The writer's notes, once it has finished.
    last_notes: Vec<Note>,
}

enum Stage {
    Describing(Vec<Channel>),
    Writing(Box<labfmt::Recorder>),
    Finished,
}

impl Stage {
    fn out_of_order(&self) -> Failure {
        Failure::misuse(match self {
            Self::Describing(_) => "the recorder has no file yet: call labfmt_recorder_create first",
            Self::Writing(_) => "the recorder has created its file already",
            Self::Finished => "the recorder has finished",
        })
    }
}

impl Recorder {
    pub(crate) fn notes(&self) -> &[Note] {
        if let Stage::Writing(writer) = &self.stage { writer.coded_notes() } else { &self.last_notes }
    }
    fn channels(&mut self) -> Result<&mut Vec<Channel>> {
        match &mut self.stage {
            Stage::Describing(channels) => Ok(channels),
            other => Err(other.out_of_order()),
        }
    }

    fn writer(&mut self) -> Result<&mut labfmt::Recorder> {
        match &mut self.stage {
            Stage::Writing(writer) => Ok(writer),
            other => Err(other.out_of_order()),
        }
    }

    fn ready_for(&mut self, count: usize) -> Result<&mut labfmt::Recorder> {
        let writer = self.writer()?;
        whole(count, writer.channels(), "frames")?;
        Ok(writer)
    }
}

/// Starts a recorder of channels that are all sampled `rate` times a second. `variant` is a revision or a
/// layout, or NULL or "" for the one that suits best. `flags` is 0, or LABFMT_CLIP and LABFMT_SYNC joined by |.
/// Any thread. The caller frees `*recorder` with labfmt_recorder_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_new(
    format: *const c_char,
    variant: *const c_char,
    rate: f64,
    flags: u32,
    recorder: *mut *mut Recorder,
) -> Status {
    guard(|| {
        // SAFETY: `recorder` is writable, and the others are strings.
        let (recorder, format, variant) = unsafe {
            (NewHandle::at(recorder, "recorder")?, text(format, "format")?, optional_text(variant, "variant")?)
        };
        recorder.give(Recorder {
            format: format.parse()?,
            rate,
            options: options(variant, flags & !LABFMT_SYNC)?,
            syncs: flags & LABFMT_SYNC != 0,
            stage: Stage::Describing(Vec::new()),
            last_notes: Vec::new(),
        })
    })
}

/// Adds a channel of values from `lowest` to `highest`, by which a format that stores codes chooses its
/// scale. An `id` of the format's own, such as "C3", chooses its place in the file.
/// No other thread may be using the recorder. The text is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_add_channel(
    recorder: Option<&mut Recorder>,
    id: *const c_char,
    unit: *const c_char,
    lowest: f64,
    highest: f64,
) -> Status {
    guard(|| {
        // SAFETY: both are strings.
        let (id, unit) = unsafe { (text(id, "id")?, text(unit, "unit")?) };
        given(recorder, "recorder")?.channels()?.push(Channel::of_values(id, lowest, highest).unit(unit));
        Ok(())
    })
}

/// Adds a channel of a converter's codes, where value = (code - centre) * gain + offset. A format that
/// stores codes keeps them exactly, if it has room for all of `code_type`.
/// No other thread may be using the recorder. The text is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_add_code_channel(
    recorder: Option<&mut Recorder>,
    id: *const c_char,
    unit: *const c_char,
    code_type: CodeType,
    centre: f64,
    gain: f64,
    offset: f64,
) -> Status {
    guard(|| {
        // SAFETY: both are strings.
        let (id, unit) = unsafe { (text(id, "id")?, text(unit, "unit")?) };
        let channel = with_code_type!(code_type, T => Channel::of_codes::<T>(id, calibration(centre, gain, offset)?));
        given(recorder, "recorder")?.channels()?.push(channel.unit(unit));
        Ok(())
    })
}

/// Describes the channel at `index`, from 0, with a key of labfmt_trace_set_text such as "label" or "date".
/// No other thread may be using the recorder. The text is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_set_text(
    recorder: Option<&mut Recorder>,
    index: usize,
    key: *const c_char,
    value: *const c_char,
) -> Status {
    guard(|| {
        // SAFETY: both are strings.
        let (key, value) = unsafe { (text(key, "key")?, text(value, "value")?) };
        let channels = given(recorder, "recorder")?.channels()?;
        exists("channel", index, channels.len())?;
        describe(&mut channels[index].description, key, value)
    })
}

/// Adds a field that is in the headers from the start, as for labfmt_builder_add_setting.
/// labfmt_recorder_create refuses one that names nothing, or that the writer must work out itself.
/// No other thread may be using the recorder. The text is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_add_setting(
    recorder: Option<&mut Recorder>,
    path: *const c_char,
    value: *const c_char,
) -> Status {
    guard(|| {
        // SAFETY: both are strings.
        let (path, value) = unsafe { (text(path, "path")?, text(value, "value")?) };
        let recorder = given(recorder, "recorder")?;
        if !matches!(recorder.stage, Stage::Describing(_)) {
            return Err(recorder.stage.out_of_order());
        }
        recorder.options.settings.push((path.to_owned(), value.to_owned()));
        Ok(())
    })
}

/// Creates or replaces the file at `path`. It is LABFMT_UNSUPPORTED if the format cannot be streamed, or
/// cannot hold the channels. After a failure any old file is untouched, and the call may be made again.
/// No other thread may be using the recorder, which keeps the file open until it is finished or freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_create(recorder: Option<&mut Recorder>, path: *const c_char) -> Status {
    guard(|| {
        let recorder = given(recorder, "recorder")?;
        // SAFETY: `path` is a string.
        let path = unsafe { text(path, "path") }?;
        let Stage::Describing(channels) = &recorder.stage else { return Err(recorder.stage.out_of_order()) };
        let writer = labfmt::Recorder::create(path, recorder.format, recorder.rate, channels, &recorder.options)?;

        recorder.stage = Stage::Writing(Box::new(writer));
        Ok(())
    })
}

/// Copies out what the created file could not hold of the channels, or had to assume, a line for each.
/// No other thread may be using the recorder. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_notes(
    recorder: Option<&Recorder>,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, and `needed` is null or writable.
        let buffer = unsafe { TextBuffer::new(buffer, size, needed) }?;
        buffer.put_lines(Note::lines(given(recorder, "recorder")?.notes(), crate::remedies::worded))
    })
}

/// Writes `count` numbers, which must be whole frames: a value for every channel in turn. A value that its
/// channel's scale does not hold is LABFMT_REFUSED; frames before it may have been written, and the
/// recorder goes on. After LABFMT_IO every write fails, and what was flushed can still be repaired.
/// No other thread may be using the recorder. The caller keeps the buffer, and may reuse it at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_write_f32(
    recorder: Option<&mut Recorder>,
    frames: *const f32,
    count: usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `count` values.
        let frames = unsafe { input(frames, count, "frames") }?;
        Ok(given(recorder, "recorder")?.ready_for(count)?.push(frames)?)
    })
}

/// Like labfmt_recorder_write_f32, in double precision.
/// No other thread may be using the recorder. The caller keeps the buffer, and may reuse it at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_write_f64(
    recorder: Option<&mut Recorder>,
    frames: *const f64,
    count: usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `count` values.
        let frames = unsafe { input(frames, count, "frames") }?;
        Ok(given(recorder, "recorder")?.ready_for(count)?.push(frames)?)
    })
}

/// Like labfmt_recorder_write_f32, with codes. Every channel must be from labfmt_recorder_add_code_channel.
/// No other thread may be using the recorder. The caller keeps the buffer, and may reuse it at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recorder_write_codes(
    recorder: Option<&mut Recorder>,
    code_type: CodeType,
    frames: *const c_void,
    count: usize,
) -> Status {
    guard(|| {
        with_code_type!(code_type, T => {
            // SAFETY: the caller lends `count` codes of the type that it names.
            let frames = unsafe { input(frames.cast::<T>(), count, "frames") }?;
            Ok(given(recorder, "recorder")?.ready_for(count)?.push_codes(frames)?)
        })
    })
}

/// Makes all that was written survive a kill of this process. It does not wait for the disk. A file that
/// is never finished may need labfmt_file_repair before other programs read it.
/// No other thread may be using the recorder. Nothing to free.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_recorder_flush(recorder: Option<&mut Recorder>) -> Status {
    guard(|| Ok(given(recorder, "recorder")?.writer()?.flush()?))
}

/// Completes and closes the file. Whatever it returns, the recording is then over.
/// No other thread may be using the recorder. The caller must still free it.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_recorder_finish(recorder: Option<&mut Recorder>) -> Status {
    guard(|| {
        let recorder = given(recorder, "recorder")?;
        recorder.last_notes = recorder.notes().to_vec();
        match mem::replace(&mut recorder.stage, Stage::Finished) {
            Stage::Writing(writer) if recorder.syncs => Ok(writer.finish()?.sync_all().map_err(labfmt::Error::from)?),
            Stage::Writing(writer) => Ok(writer.finish().map(drop)?),
            other => {
                recorder.stage = other;
                Err(recorder.stage.out_of_order())
            }
        }
    })
}

/// Frees the handle. It finishes a file that is still open, but cannot report a failure. NULL is ignored.
/// No other thread may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_recorder_free(recorder: Option<Box<Recorder>>) {
    free(recorder);
}
