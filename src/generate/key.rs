//! Comparing numbers with the answer key.

use crate::file::File;
use crate::model::random::Expected;
use crate::trace::Trace;

/// Whether a reader that gives `found` for `expected` is right.
pub(crate) fn is_close(found: f64, expected: f64, tolerance: f64) -> bool {
    found == expected || (found - expected).abs() <= tolerance || found.is_nan() && expected.is_nan()
}

fn are_close(found: &[f64], expected: &[f64], tolerance: f64) -> bool {
    found.len() == expected.len() && found.iter().zip(expected).all(|(&a, &b)| is_close(a, b, tolerance))
}

fn x_of(trace: &Trace) -> Vec<f64> {
    (0..trace.points()).map(|point| trace.x(point)).collect()
}

/// Whether `file` holds the traces of `key`, in that order, and no others.
pub(crate) fn is_held(key: &[Expected], file: &File) -> bool {
    let is_right = |expected: &Expected, trace: Trace| {
        let has_shape = trace.id == expected.id && trace.columns() == expected.columns && trace.missing() == 0;
        has_shape
            && trace.len() * trace.columns() == expected.values.len()
            && are_close(&x_of(&trace), &expected.x, expected.x_tolerance)
            && trace.numbers().is_ok_and(|values| are_close(&values, &expected.values, expected.y_tolerance))
    };
    let mut traces = file.traces();
    key.iter().all(|expected| traces.next().is_some_and(|trace| is_right(expected, trace))) && traces.next().is_none()
}

/// Puts `key`, which lists traces as they were made, in the order in which a reader meets them.
pub(crate) fn put_in_order(key: &mut [Expected], file: &File) {
    let order: Vec<String> = file.traces().map(|trace| trace.id).collect();
    key.sort_by_cached_key(|expected| order.iter().position(|id| *id == expected.id));
}

/// Widens the tolerances for a reader that works in `f32`, which cannot resolve a fine code on a large offset.
pub(crate) fn allow_single_precision(key: &mut [Expected]) {
    for expected in key {
        expected.y_tolerance += largest(&expected.values) * 2.0 * f64::from(f32::EPSILON);
    }
}

/// The largest magnitude that is finite.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().filter(|value| value.is_finite()).fold(0.0, |most, value| value.abs().max(most))
}

/// The step between two of a trace's integer codes, or 0 if it stores floats.
pub(crate) fn code_step(trace: &Trace) -> f64 {
    let codec = trace.codec();
    if codec.limits().is_some() { codec.calibration.gain.abs() } else { 0.0 }
}

/// The key of a file that no generator's inputs describe: what this library reads from it.
#[cfg(feature = "generate")]
pub(crate) fn as_read(file: &File) -> crate::Result<Vec<Expected>> {
    let of = |trace: Trace| {
        let mut expected = Expected::new(&trace.id, x_of(&trace), trace.columns(), trace.numbers()?);
        // A reader that adds a large offset in `f32` is off by more than a millionth of a small result.
        expected.y_tolerance = expected.y_tolerance.max(code_step(&trace) * 0.01);
        Ok(expected)
    };
    file.traces().map(of).collect()
}
