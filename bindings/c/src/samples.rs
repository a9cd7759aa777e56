//! A trace's numbers, out of it and into a new one.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use labfmt::{Axis, Calibration, Complex, Real, Sample, SampleType};

use crate::pointers::{NewHandle, cleared, given, input, place, room, text};
use crate::status::{Failure, LABFMT_OUT_OF_RANGE, LABFMT_REFUSED, LABFMT_UNSUPPORTED, Result, Status, guard};
use crate::trace::Trace;

/// The C type of a converter's integer codes.
pub type CodeType = i32;

/// int8_t
pub const LABFMT_I8: CodeType = 1;
/// uint8_t
pub const LABFMT_U8: CodeType = 2;
/// int16_t
pub const LABFMT_I16: CodeType = 3;
/// uint16_t
pub const LABFMT_U16: CodeType = 4;
/// int32_t
pub const LABFMT_I32: CodeType = 5;

/// Evaluates `$body` with `$alias` as the Rust type of a [`CodeType`], or returns a failure.
macro_rules! with_code_type {
    ($code_type:expr, $alias:ident => $body:expr) => {
        with_code_type!($code_type, $alias, $body; LABFMT_I8 i8, LABFMT_U8 u8, LABFMT_I16 i16, LABFMT_U16 u16, LABFMT_I32 i32)
    };
    ($code_type:expr, $alias:ident, $body:expr; $($name:ident $type:ty),*) => {
        match $code_type {
            $($crate::samples::$name => {
                type $alias = $type;
                $body
            })*
            other => return Err(Failure::misuse(format!("{other} is no labfmt_code_type"))),
        }
    };
}
pub(crate) use with_code_type;

/// Reads `count` calibrated numbers, from point `start` on, and no other samples. They must be whole
/// points, all of which exist. A complex point is its real part and then its imaginary part.
/// Threads may share the trace. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_read_f64(
    trace: Option<&Trace>,
    start: usize,
    values: *mut f64,
    count: usize,
) -> Status {
    // SAFETY: the caller lends room for `count` values.
    guard(|| read(given(trace, "trace")?, start, unsafe { room(values, count, "values") }?))
}

/// Like labfmt_trace_read_f64, in single precision.
/// Threads may share the trace. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_read_f32(
    trace: Option<&Trace>,
    start: usize,
    values: *mut f32,
    count: usize,
) -> Status {
    // SAFETY: the caller lends room for `count` values.
    guard(|| read(given(trace, "trace")?, start, unsafe { room(values, count, "values") }?))
}

/// Like labfmt_trace_read_f64, for the stored integer codes. It is LABFMT_UNSUPPORTED if the file stores
/// floats, or a code does not fit `code_type`.
/// Threads may share the trace. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_read_codes(
    trace: Option<&Trace>,
    start: usize,
    code_type: CodeType,
    codes: *mut c_void,
    count: usize,
) -> Status {
    guard(|| {
        let Trace(trace) = given(trace, "trace")?;
        with_code_type!(code_type, T => {
            // SAFETY: the caller lends room for `count` codes of the type that it names.
            let codes = unsafe { room(codes.cast::<T>(), count, "codes") }?;
            check_range(trace, start, count, trace.columns())?;
            Ok(trace.read_codes_into(start, cleared(codes))?)
        })
    })
}

/// Reads the x of `count` points from `start` on. It restarts in each scan, unless the scans join in time.
/// Threads may share the trace. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_read_x(trace: Option<&Trace>, start: usize, x: *mut f64, count: usize) -> Status {
    guard(|| {
        let Trace(trace) = given(trace, "trace")?;
        // SAFETY: the caller lends room for `count` values.
        let x = unsafe { room(x, count, "x") }?;
        check_range(trace, start, count, 1)?;
        // One scan at a time, since x may restart in each.
        let period = if trace.continuous { usize::MAX } else { trace.points() };
        let mut rest = cleared(x);
        let mut index = start;
        while !rest.is_empty() {
            let first = index % period;
            let (run, later) = rest.split_at_mut(rest.len().min(period - first));
            trace.axis.read_into(first, run)?;
            index += run.len();
            rest = later;
        }
        Ok(())
    })
}

/// Gets the line from a trace's codes to its values in the file's own units:
/// value = (code - centre) * gain + offset. It is LABFMT_UNSUPPORTED if the file stores floats.
/// Threads may share the trace. Nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_calibration(
    trace: Option<&Trace>,
    centre: *mut f64,
    gain: *mut f64,
    offset: *mut f64,
) -> Status {
    guard(|| {
        let Trace(trace) = given(trace, "trace")?;
        let codec = trace.codec();
        if matches!(codec.sample_type, SampleType::F32 | SampleType::F64) {
            return Err(Failure::new(LABFMT_UNSUPPORTED, format!("trace {} has no integer codes", trace.id)));
        }
        // SAFETY: all three are writable.
        unsafe {
            place(centre, "centre")?.write(codec.calibration.centre);
            place(gain, "gain")?.write(codec.calibration.gain);
            place(offset, "offset")?.write(codec.calibration.offset);
        }
        Ok(())
    })
}

/// Makes a trace of `count` numbers, with 1 in each point, or 2 `columns` for complex data. `domain` is
/// what x measures: "time" (seconds), "frequency" (hertz), "order", "rpm", "velocity", "amplitude", "index"
/// or "other". An `id` of the format's own, such as "C3", chooses its place in the file.
/// Any thread. The values are copied. The caller frees `*trace` with labfmt_trace_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_from_f64(
    id: *const c_char,
    domain: *const c_char,
    x_start: f64,
    x_step: f64,
    values: *const f64,
    count: usize,
    columns: usize,
    trace: *mut *mut Trace,
) -> Status {
    guard(|| {
        // SAFETY: `trace` is writable, `id` and `domain` are strings, and the caller lends `count` values.
        let (trace, id, domain, values) = unsafe {
            (NewHandle::at(trace, "trace")?, text(id, "id")?, text(domain, "domain")?, input(values, count, "values")?)
        };
        trace.give(of_values(id, Axis::linear(domain.parse()?, x_start, x_step), values, columns)?)
    })
}

/// Like labfmt_trace_from_f64, in single precision.
/// Any thread. The values are copied. The caller frees `*trace` with labfmt_trace_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_from_f32(
    id: *const c_char,
    domain: *const c_char,
    x_start: f64,
    x_step: f64,
    values: *const f32,
    count: usize,
    columns: usize,
    trace: *mut *mut Trace,
) -> Status {
    guard(|| {
        // SAFETY: `trace` is writable, `id` and `domain` are strings, and the caller lends `count` values.
        let (trace, id, domain, values) = unsafe {
            (NewHandle::at(trace, "trace")?, text(id, "id")?, text(domain, "domain")?, input(values, count, "values")?)
        };
        trace.give(of_values(id, Axis::linear(domain.parse()?, x_start, x_step), values, columns)?)
    })
}

/// Like labfmt_trace_from_f64, for a converter's codes, where value = (code - centre) * gain + offset.
/// A format that stores codes keeps these exactly, if it has room for them.
/// Any thread. The codes are copied. The caller frees `*trace` with labfmt_trace_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_from_codes(
    id: *const c_char,
    domain: *const c_char,
    x_start: f64,
    x_step: f64,
    code_type: CodeType,
    codes: *const c_void,
    count: usize,
    centre: f64,
    gain: f64,
    offset: f64,
    trace: *mut *mut Trace,
) -> Status {
    guard(|| {
        // SAFETY: `trace` is writable, and `id` and `domain` are strings.
        let (trace, id, domain) = unsafe { (NewHandle::at(trace, "trace")?, text(id, "id")?, text(domain, "domain")?) };
        let axis = Axis::linear(domain.parse()?, x_start, x_step);
        let line = calibration(centre, gain, offset)?;
        with_code_type!(code_type, T => {
            // SAFETY: the caller lends `count` codes of the type that it names.
            let codes = unsafe { input(codes.cast::<T>(), count, "codes") }?;
            trace.give(Trace(labfmt::Trace::from_codes(id, axis, codes, line)))
        })
    })
}

/// Gives a trace an uneven axis, with one x for each point of a scan.
/// No other thread may be using the trace. The values are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_trace_set_x(trace: Option<&mut Trace>, x: *const f64, count: usize) -> Status {
    guard(|| {
        let Trace(trace) = given(trace, "trace")?;
        let points = if trace.continuous { trace.len() } else { trace.points() };
        if count != points {
            return Err(Failure::misuse(format!("trace {} needs {points} values of x, not {count}", trace.id)));
        }
        // SAFETY: the caller lends `count` values.
        let mut axis = Axis::listed(trace.axis.domain, unsafe { input(x, count, "x") }?);
        axis.unit.clone_from(&trace.axis.unit);
        trace.axis = axis;
        Ok(())
    })
}

pub(crate) fn calibration(centre: f64, gain: f64, offset: f64) -> Result<Calibration> {
    if !(centre.is_finite() && gain.is_normal() && offset.is_finite()) {
        let found = format!("centre {centre:?}, gain {gain:?} and offset {offset:?}");
        return Err(Failure::new(LABFMT_REFUSED, format!("{found} must be finite, and the gain not 0")));
    }
    Ok(Calibration { centre, gain, offset })
}

/// How many `groups` of `size` there are in `count` numbers.
pub(crate) fn whole(count: usize, size: usize, groups: &str) -> Result<usize> {
    if !count.is_multiple_of(size) {
        return Err(Failure::misuse(format!("{count} numbers are not whole {groups} of {size}")));
    }
    Ok(count / size)
}

/// It comes before the buffer is touched, so that a wrong count is a status.
fn check_range(trace: &labfmt::Trace, start: usize, count: usize, columns: usize) -> Result {
    let points = whole(count, columns, "points")?;
    let len = trace.len();
    if start.checked_add(points).is_none_or(|end| end > len) {
        let message = format!("trace {} has {len} points, so {points} from {start} on are out of range", trace.id);
        return Err(Failure::new(LABFMT_OUT_OF_RANGE, message));
    }
    Ok(())
}

fn read<T: Real>(Trace(trace): &Trace, start: usize, values: &mut [MaybeUninit<T>]) -> Result {
    check_range(trace, start, values.len(), trace.columns())?;
    Ok(trace.read_columns_into(start, cleared(values))?)
}

fn of_values<T: Real>(id: &str, axis: Axis, values: &[T], columns: usize) -> Result<Trace>
where
    Complex<T>: Sample,
{
    match columns {
        1 => Ok(Trace(labfmt::Trace::new(id, axis, values))),
        2 => {
            whole(values.len(), columns, "points")?;
            let points = values.as_chunks().0.iter().map(|&[real, imaginary]| Complex::new(real, imaginary));
            Ok(Trace(labfmt::Trace::new(id, axis, &Vec::from_iter(points))))
        }
        _ => Err(Failure::misuse(format!("`columns` is 1 or 2, not {columns}"))),
    }
}
