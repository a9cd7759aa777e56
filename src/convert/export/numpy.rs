//! NumPy's `.npy`, version 1.0, and the `.npz` archive of such arrays.

use std::slice;

use super::ExportOptions;
use super::arrays::{self, Array};
use super::floats::{Floats, Precision};
use super::output::Output;
use super::zip::Zip;
use crate::convert::notes::ids;
use crate::convert::{NPY_MAGIC, names};
use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::trace::Trace;

pub(super) fn write_npy(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    if traces.len() > 1 {
        out.notes.push(Note::new(NoteCode::Arranged, format!("the first index is the trace: {}", ids(traces))));
    }
    write_values(traces, options, out)
}

pub(super) fn write_npz(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    let Output { sink, progress, notes, threads } = out;
    let mut zip = Zip::new(*sink);
    for (name, array) in arrays::of(traces, names::safe) {
        zip.store(&(name + ".npy"), |sink| {
            write_array(array, options, &mut Output { sink, progress, notes, threads: *threads })
        })?;
    }
    zip.finish()
}

fn write_array(array: Array<'_>, options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    match array {
        Array::Values(trace) => write_values(slice::from_ref(trace), options, out),
        Array::Axis(axis, count) => {
            out.put(header("<f8", &[count]))?;
            arrays::write_axis(axis, count, out)
        }
        Array::Text(text) => {
            out.put(header(&format!("<U{}", text.len()), &[]))?;
            out.put(text.bytes().flat_map(|byte| [byte, 0, 0, 0]).collect::<Vec<u8>>())
        }
    }
}

/// One array of traces that have the same shape.
fn write_values(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    let precision = options.precision.unwrap_or(Precision::exact_for(traces));
    let code = match traces[0].is_complex() {
        true => format!("<c{}", 2 * precision.unless_half("NumPy's complex type")?.size()),
        false => format!("<f{}", precision.size()),
    };
    let stacked = Some(traces.len()).filter(|&count| count > 1);
    out.put(header(&code, &stacked.into_iter().chain(arrays::shape(&traces[0])).collect::<Vec<_>>()))?;
    traces.iter().try_for_each(|trace| out.values(trace, Floats::of(trace, precision)))
}

fn header(code: &str, shape: &[usize]) -> Vec<u8> {
    /// The values start on a multiple of this.
    const ALIGNMENT: usize = 64;

    let counts =
        shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", ") + if shape.len() == 1 { "," } else { "" };
    let entries = format!("{{'descr': '{code}', 'fortran_order': False, 'shape': ({counts}), }}");
    let before = NPY_MAGIC.len() + 4;
    let len = (before + entries.len() + 1).next_multiple_of(ALIGNMENT) - before;
    [NPY_MAGIC, &[1, 0], &(len as u16).to_le_bytes(), format!("{entries:<0$}\n", len - 1).as_bytes()].concat()
}
