//! Numbers to and from numpy's arrays.
//!
//! They are always copied, so no array refers to a file's memory, and no trace to an array's.

use std::num::NonZeroUsize;
use std::{panic, thread};

use labfmt::{Axis, Complex, Result, Trace, f16};
use numpy::{Element, PyArrayDyn, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::job;

/// Ctrl-C is noticed between reads of this many points.
const STEP: usize = 1 << 23;
/// So many points are read without giving up the GIL.
const FEW: usize = 1 << 14;
/// Fewer points are not worth a thread.
const LEAST_SHARE: usize = 1 << 19;

/// Runs `make`, which copies `array`, once it is known that there is room for the copy.
pub fn copying<T: Element + Sync, U: Send>(
    array: &PyReadonlyArray1<'_, T>,
    make: impl FnOnce(&[T]) -> U + Send,
) -> PyResult<U> {
    let values = array.as_slice()?;
    let mut room = Vec::<T>::new();
    room.try_reserve_exact(values.len()).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    drop(std::hint::black_box(room));
    job::here(array.py(), || Ok(make(values)))
}

/// Fills `out` with the points from `start` on, and returns how many of them the trace lacks.
pub fn fill_with_values(trace: &Trace, start: usize, out: &Bound<'_, PyAny>) -> PyResult<usize> {
    let stored = trace.len().saturating_sub(start);
    let columns = trace.columns();
    if let Ok(out) = out.cast::<PyArrayDyn<f64>>() {
        fill(out, columns, stored, |at, part| trace.read_columns_into(start + at, part))
    } else if let Ok(out) = out.cast::<PyArrayDyn<Complex<f64>>>() {
        fill(out, 1, stored, |at, part| trace.read_into(start + at, part))
    } else if let Ok(out) = out.cast::<PyArrayDyn<f32>>() {
        fill(out, columns, stored, |at, part| trace.read_columns_into(start + at, part))
    } else if let Ok(out) = out.cast::<PyArrayDyn<Complex<f32>>>() {
        fill(out, 1, stored, |at, part| trace.read_into(start + at, part))
    } else {
        fill(out.cast::<PyArrayDyn<f16>>()?, columns, stored, |at, part| trace.read_columns_into(start + at, part))
    }
}

/// All of a short and whole trace as a read-only array, in a fraction of the time that the general way takes.
pub fn few_values<'py>(py: Python<'py>, trace: &Trace, shape: &[usize]) -> PyResult<Option<Bound<'py, PyAny>>> {
    fn made<'py, T: Element>(
        py: Python<'py>,
        shape: &[usize],
        read: impl FnOnce(&mut [T]) -> Result<()>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let array = PyArrayDyn::<T>::zeros(py, shape, false);
        let mut borrowed = array.try_readwrite()?;
        let values = borrowed.as_slice_mut()?;
        job::at_once(|| read(values))?;
        borrowed.make_nonwriteable();
        Ok(Some(array.into_any()))
    }

    if trace.len() > FEW || trace.scans().checked_mul(trace.points()) != Some(trace.len()) || trace.columns() > 2 {
        Ok(None)
    } else if trace.is_complex() {
        made::<Complex<f64>>(py, shape, |values| trace.read_into(0, values))
    } else {
        made::<f64>(py, shape, |values| trace.read_columns_into(0, values))
    }
}

pub fn fill_with_axis(axis: &Axis, out: &Bound<'_, PyArrayDyn<f64>>) -> PyResult<()> {
    fill(out, 1, usize::MAX, |at, part| axis.read_into(at, part)).map(drop)
}

/// Has `read` fill up to `stored` points of `width` elements each, and returns how many are left over.
fn fill<T: Element + Send>(
    out: &Bound<'_, PyArrayDyn<T>>,
    width: usize,
    stored: usize,
    read: impl Fn(usize, &mut [T]) -> Result<()> + Sync,
) -> PyResult<usize> {
    let mut borrowed = out.try_readwrite()?;
    let elements = borrowed.as_slice_mut()?;
    let wanted = elements.len() / width;
    for (index, block) in elements[..wanted.min(stored) * width].chunks_mut(STEP * width).enumerate() {
        job::here(out.py(), || on_every_core(block, width, &|at, part| read(index * STEP + at, part)))?;
        out.py().check_signals()?;
    }
    Ok(wanted.saturating_sub(stored))
}

/// A new array's pages cost more than its numbers do, and each core can fault in its own.
fn on_every_core<T: Send>(
    block: &mut [T],
    width: usize,
    read: &(dyn Fn(usize, &mut [T]) -> Result<()> + Sync),
) -> Result<()> {
    let points = block.len() / width;
    if points < 2 * LEAST_SHARE {
        return read(0, block);
    }
    let share = points.div_ceil(thread::available_parallelism().map_or(1, NonZeroUsize::get)).max(LEAST_SHARE);
    let (own, others) = block.split_at_mut(share * width);
    thread::scope(|scope| {
        let start = |(part, index)| thread::Builder::new().spawn_scoped(scope, move || read(index * share, part));
        let workers: Vec<_> = others.chunks_mut(share * width).zip(1_usize..).map(start).collect();
        let mut outcome = read(0, own);
        for worker in workers {
            outcome = outcome.and(worker?.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        outcome
    })
}
