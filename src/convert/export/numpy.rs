//! NumPy's `.npy`, version 1.0, and the `.npz` archive of such arrays.

use std::io;
use std::slice;

use super::ExportOptions;
use super::arrays::{self, Array};
use super::floats::{Floats, Precision};
use super::output::Output;
use crate::convert::notes::ids;
use crate::convert::{NPY_MAGIC, names};
use crate::error::{Error, Result};
use crate::trace::Trace;

pub(super) fn write_npy(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    if traces.len() > 1 {
        out.notes.push(format!("the first index is the trace: {}", ids(traces)));
    }
    out.notes.push(".npy holds values only; .npz also has x and the units".to_owned());
    write_values(traces, options, out)
}

pub(super) fn write_npz(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    let mut archive = rawzip::ZipArchiveWriter::new(&mut *out.sink);
    for (name, array) in arrays::of(traces, names::safe) {
        let name = name + ".npy";
        let (mut entry, config) = archive.new_file(name.as_str()).start().map_err(zip_error)?;
        let mut member = config.wrap(&mut entry);
        let out = &mut Output { sink: &mut member, progress: out.progress, notes: out.notes };
        match array {
            Array::Values(trace) => write_values(slice::from_ref(trace), options, out)?,
            Array::Axis(axis, count) => {
                out.put(header("<f8", &[count]))?;
                arrays::write_axis(axis, count, out)?;
            }
            Array::Text(text) => {
                out.put(header(&format!("<U{}", text.len()), &[]))?;
                out.put(text.bytes().flat_map(|byte| [byte, 0, 0, 0]).collect::<Vec<u8>>())?;
            }
        }
        let (_, descriptor) = member.finish().map_err(zip_error)?;
        entry.finish(descriptor).map_err(zip_error)?;
    }
    archive.finish().map(drop).map_err(zip_error)
}

/// Keeps the kind of a failure, by which a closed pipe is known.
fn zip_error(error: rawzip::Error) -> Error {
    match error.kind() {
        rawzip::ErrorKind::IO(cause) => io::Error::new(cause.kind(), cause.to_string()).into(),
        _ => io::Error::other(error).into(),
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
