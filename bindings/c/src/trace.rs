//! Finding, describing and narrowing traces.

use std::ffi::c_char;

use labfmt::{Sensor, TraceSummary};
use serde_json::Value as Json;

use crate::file::File;
use crate::pointers::{NewHandle, TextBuffer, free, given, place, text};
use crate::status::{Failure, LABFMT_NOT_FOUND, LABFMT_OUT_OF_RANGE, LABFMT_REFUSED, Result, Status, guard};

/// One signal: one or more scans of points, with an axis and units. Points are counted from 0 through
/// all scans, one scan after another.
pub struct Trace(pub(crate) labfmt::Trace);

/// Counts the traces that can be read, whole or in part.
/// Threads may share the file. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_trace_count(file: Option<&File>, count: *mut usize) -> Status {
    guard(|| {
        // SAFETY: `count` is writable.
        unsafe { place(count, "count") }?.write(given(file, "file")?.traces()?.len());
        Ok(())
    })
}

/// Takes the trace at `index`, from 0.
/// Threads may share the file. The caller frees `*trace` with labfmt_trace_free, before or after the file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_trace_at(file: Option<&File>, index: usize, trace: *mut *mut Trace) -> Status {
    guard(|| {
        // SAFETY: `trace` is writable.
        let trace = unsafe { NewHandle::at(trace, "trace") }?;
        let traces = given(file, "file")?.traces()?;
        exists("trace", index, traces.len())?;
        trace.give(Trace(traces[index].clone()))
    })
}

/// Takes the trace with that id, such as "d0.v3" or "C1", in any letter case.
/// Threads may share the file. The caller frees `*trace` with labfmt_trace_free, before or after the file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_file_trace(file: Option<&File>, id: *const c_char, trace: *mut *mut Trace) -> Status {
    guard(|| {
        // SAFETY: `trace` is writable, and `id` is a string.
        let (trace, id) = unsafe { (NewHandle::at(trace, "trace")?, text(id, "id")?) };
        trace.give(Trace(given(file, "file")?.inner.trace(id)?))
    })
}

/// Frees the handle. NULL is ignored.
/// No other thread may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_trace_free(trace: Option<Box<Trace>>) {
    free(trace);
}

/// Gets the points that can be read, over all scans, and the numbers in each point: 1 for real data,
/// 2 for complex, 5 for SDF compressed time. Reading all of it takes `*length` times `*columns` numbers.
/// Threads may share the trace. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_size(trace: Option<&Trace>, length: *mut usize, columns: *mut usize) -> Status {
    guard(|| {
        let Trace(trace) = given(trace, "trace")?;
        // SAFETY: both are writable.
        unsafe {
            place(length, "length")?.write(trace.len());
            place(columns, "columns")?.write(trace.columns());
        }
        Ok(())
    })
}

/// Copies out one fact, or "" if the trace lacks it. The keys are those of `labfmt info --json`: "id",
/// "label", "kind", "y_unit", "x_unit", "x_domain", "response", "reference", "date", "notes" (what had to
/// be assumed, a line for each), and those of labfmt_trace_get_number.
/// Threads may share the trace. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_get_text(
    trace: Option<&Trace>,
    key: *const c_char,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, `needed` is null or writable, and `key` is a string.
        let (buffer, key) = unsafe { (TextBuffer::new(buffer, size, needed)?, text(key, "key")?) };
        match fact(given(trace, "trace")?, key)? {
            Json::Null => buffer.put(""),
            Json::String(text) => buffer.put(&text),
            Json::Array(lines) => buffer.put_lines(lines.iter().filter_map(Json::as_str)),
            other => buffer.put(&other.to_string()),
        }
    })
}

/// Gets one fact that is a number: "points" (in a scan), "scans", "columns", "complex" (0 or 1), "missing"
/// (points that a damaged file lacks), "x_start", "x_step", "x_end", "valid_points", "valid_x_start" or
/// "valid_x_end". An uneven axis has no "x_step", which is LABFMT_NOT_FOUND.
/// Threads may share the trace. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_get_number(trace: Option<&Trace>, key: *const c_char, value: *mut f64) -> Status {
    guard(|| {
        // SAFETY: `key` is a string, and `value` is writable.
        let (key, value) = unsafe { (text(key, "key")?, place(value, "value")?) };
        let trace = given(trace, "trace")?;
        value.write(match fact(trace, key)? {
            Json::Null => return Err(Failure::new(LABFMT_NOT_FOUND, format!("trace {} has no {key}", trace.0.id))),
            Json::Bool(flag) => flag.into(),
            other => other.as_f64().ok_or_else(|| Failure::new(LABFMT_REFUSED, format!("{key} is not a number")))?,
        });
        Ok(())
    })
}

/// Describes a trace that a file will be built from; a file that it came from does not change. The keys
/// are "id", "label", "y_unit", "x_unit", "kind" (such as "power-spectrum"), "response" and "reference"
/// (such as "55X"), and "date" (such as "2024-03-09 14:45").
/// No other thread may be using the trace. The text is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_set_text(
    trace: Option<&mut Trace>,
    key: *const c_char,
    value: *const c_char,
) -> Status {
    guard(|| {
        // SAFETY: both are strings.
        let (key, value) = unsafe { (text(key, "key")?, text(value, "value")?) };
        describe(&mut given(trace, "trace")?.0, key, value)
    })
}

/// Takes one scan, from 0, with its own x.
/// Threads may share the trace. The caller frees `*result` with labfmt_trace_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_scan(trace: Option<&Trace>, index: usize, result: *mut *mut Trace) -> Status {
    guard(|| {
        // SAFETY: `result` is writable.
        let result = unsafe { NewHandle::at(result, "result") }?;
        let Trace(trace) = given(trace, "trace")?;
        exists("scan", index, trace.scans())?;
        result.give(Trace(trace.scan(index)?))
    })
}

/// Takes only the points that the file marks valid, such as a spectrum's alias-free lines.
/// Threads may share the trace. The caller frees `*result` with labfmt_trace_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_cropped(trace: Option<&Trace>, result: *mut *mut Trace) -> Status {
    guard(|| {
        // SAFETY: `result` is writable.
        let result = unsafe { NewHandle::at(result, "result") }?;
        result.give(Trace(given(trace, "trace")?.0.cropped()))
    })
}

/// Takes a trace of one scan as `scans` of equal length, as for a waterfall.
/// Threads may share the trace. The caller frees `*result` with labfmt_trace_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_split(trace: Option<&Trace>, scans: usize, result: *mut *mut Trace) -> Status {
    guard(|| {
        // SAFETY: `result` is writable.
        let result = unsafe { NewHandle::at(result, "result") }?;
        result.give(Trace(given(trace, "trace")?.0.split(scans)?))
    })
}

/// Takes the trace in other units: "peak", "rms", "psd", "db", "dbm", or "raw" for the stored numbers.
/// Threads may share the trace. The caller frees `*result` with labfmt_trace_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_in_units(
    trace: Option<&Trace>,
    units: *const c_char,
    result: *mut *mut Trace,
) -> Status {
    guard(|| {
        // SAFETY: `result` is writable, and `units` is a string.
        let (result, units) = unsafe { (NewHandle::at(result, "result")?, text(units, "units")?) };
        result.give(Trace(given(trace, "trace")?.0.in_units(units.parse()?)?))
    })
}

pub(crate) fn exists(what: &str, index: usize, count: usize) -> Result {
    if index >= count {
        return Err(Failure::new(LABFMT_OUT_OF_RANGE, format!("no {what} {index}: there are {count}, from 0")));
    }
    Ok(())
}

fn fact(Trace(trace): &Trace, key: &str) -> Result<Json> {
    let Ok(Json::Object(mut facts)) = serde_json::to_value(TraceSummary::from(trace)) else {
        unreachable!("a summary is a struct of plain values");
    };
    facts.remove(key).ok_or_else(|| no_key(key, &Vec::from_iter(facts.keys().map(String::as_str)).join(", ")))
}

pub(crate) fn describe(trace: &mut labfmt::Trace, key: &str, value: &str) -> Result {
    let locate = |sensor: &mut Option<Sensor>| value.parse().map(|at| sensor.get_or_insert_default().location = at);
    match key {
        "id" => trace.id = value.to_owned(),
        "label" => trace.label = value.to_owned(),
        "y_unit" => trace.unit = value.to_owned(),
        "x_unit" => trace.axis.unit = value.to_owned(),
        "kind" => trace.kind = value.parse()?,
        "response" => locate(&mut trace.response)?,
        "reference" => locate(&mut trace.reference)?,
        "date" => trace.date = Some(value.parse()?),
        _ => return Err(no_key(key, "id, label, y_unit, x_unit, kind, response, reference, date")),
    }
    Ok(())
}

fn no_key(key: &str, known: &str) -> Failure {
    Failure::new(LABFMT_NOT_FOUND, format!("no key `{key}`; there are {known}"))
}
