//! MATLAB's MAT-file, level 5, without compression.

use std::slice;

use super::ExportOptions;
use super::arrays::{self, Array};
use super::floats::{Floats, Precision};
use super::output::Output;

use crate::error::Result;
use crate::trace::Trace;

// The types of data elements.
const INT8: u32 = 1;
const UINT16: u32 = 4;
const INT32: u32 = 5;
const UINT32: u32 = 6;
const MATRIX: u32 = 14;

/// An array's class, and the type of the elements that hold its numbers.
#[derive(Clone, Copy)]
struct Class(u32, u32);

const CHAR: Class = Class(4, UINT16);
const DOUBLE: Class = Class(6, 9);
const SINGLE: Class = Class(7, 7);
const COMPLEX_FLAG: u32 = 0x800;

/// MATLAB reads no variable of 2 GiB. This leaves room for a variable's own header.
const MOST_BYTES: u64 = (1 << 31) - 256;

/// What MATLAB or Octave does not take as a variable's name.
const KEYWORDS: &str = "break case catch classdef continue do else elseif end end_try_catch end_unwind_protect \
    endarguments endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor endproperties \
    endspmd endswitch endwhile for function global if otherwise parfor persistent return spmd switch try until \
    unwind_protect unwind_protect_cleanup while";

pub(super) fn write(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    let floats_of = |trace| {
        let precision = options.precision.unwrap_or(Precision::exact_for(slice::from_ref(trace)));
        precision.unless_half("a MAT-file").map(|precision| Floats::of(trace, precision))
    };
    for trace in traces {
        if floats_of(trace)?.size().max(8 * trace.run_length().max(trace.runs()) as u64) > MOST_BYTES {
            return Err(trace.unsuited("or its x is over the 2 GiB of a MAT-file's variable; .npz has no such limit"));
        }
    }
    out.put(format!("{:<116}\0\0\0\0\0\0\0\0\0\x01IM", "MATLAB 5.0 MAT-file, written by labfmt"))?;
    for (name, array) in arrays::of(traces, identifier) {
        match array {
            Array::Values(trace) => write_values(&name, trace, floats_of(trace)?, out)?,
            Array::Axis(axis, count) => {
                variable(&name, DOUBLE, &[count, 1], 1, 8 * count, out, |_, out| arrays::write_axis(axis, count, out))?;
            }
            Array::Text(text) => {
                let units: Vec<u8> = text.bytes().flat_map(|byte| [byte, 0]).collect();
                variable(&name, CHAR, &[1, text.len()], 1, units.len(), out, |_, out| out.put(&units))?;
            }
        }
    }
    Ok(())
}

/// A name that MATLAB takes, with room left in its 63 characters for a suffix and a number.
fn identifier(id: &str) -> String {
    let name: String = id.chars().take(46).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    match name {
        _ if KEYWORDS.split(' ').any(|keyword| keyword == name) => name + "_",
        _ if name.starts_with(|c: char| c.is_ascii_alphabetic()) => name,
        _ => format!("t{name}"),
    }
}

fn write_values(name: &str, trace: &Trace, floats: Floats<'_>, out: &mut Output<'_>) -> Result<()> {
    // MATLAB's first index is the fastest, so each scan is a column.
    let mut dimensions: Vec<usize> = arrays::shape(trace).into_iter().rev().collect();
    dimensions.resize(dimensions.len().max(2), 1);
    let class = if floats.precision == Precision::F32 { SINGLE } else { DOUBLE };
    let size = floats.size() as usize;
    if !trace.is_complex() {
        return variable(name, class, &dimensions, 1, size, out, |_, out| out.values(trace, floats));
    }
    trace.note_padding(trace.run_length(), out.notes);
    variable(name, class, &dimensions, 2, size / 2, out, |part, out| {
        out.floats(Floats { width: 1, points: (floats.points + part) / 2, ..floats }, |start, numbers| {
            let mut pairs = vec![[0.0; 2]; numbers.len()];
            trace.read_padded(start, usize::MAX, pairs.as_flattened_mut())?;
            numbers.iter_mut().zip(pairs).for_each(|(number, pair)| *number = pair[part]);
            Ok(())
        })
    })
}

/// Writes a variable whose one part, or real and imaginary parts, have `size` bytes each.
fn variable(
    name: &str,
    Class(class, element): Class,
    dimensions: &[usize],
    parts: usize,
    size: usize,
    out: &mut Output<'_>,
    write_part: impl Fn(usize, &mut Output<'_>) -> Result<()>,
) -> Result<()> {
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let padding = |size: usize| vec![0; size.next_multiple_of(8) - size];
    let tagged =
        |element: u32, bytes: &[u8]| [&words(&[element, bytes.len() as u32]), bytes, &padding(bytes.len())].concat();
    let flags = words(&[class | if parts == 2 { COMPLEX_FLAG } else { 0 }, 0]);
    let dimensions = words(&dimensions.iter().map(|&count| count as u32).collect::<Vec<_>>());
    let head = [tagged(UINT32, &flags), tagged(INT32, &dimensions), tagged(INT8, name.as_bytes())].concat();
    out.put(words(&[MATRIX, (head.len() + parts * (8 + size.next_multiple_of(8))) as u32]))?;
    out.put(head)?;
    (0..parts).try_for_each(|part| {
        out.put(words(&[element, size as u32]))?;
        write_part(part, out)?;
        out.put(padding(size))
    })
}
