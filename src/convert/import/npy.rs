//! NumPy's `.npy`, in versions 1 to 3.

use bytes::Bytes;

use super::grid::{Class, Element, Grid, Run};
use super::spacing::{Digits, Spacing, only_rises};
use super::{Column, Data, DataOptions, Rows, paired};
use crate::convert::NPY_MAGIC;
use crate::error::{Error, Result};
use crate::wire::{ByteOrder, Payload};

pub(super) fn recognise(bytes: &[u8]) -> bool {
    bytes.starts_with(NPY_MAGIC)
}

struct Header {
    element: Element,
    is_complex: bool,
    is_fortran: bool,
    shape: Vec<usize>,
    /// Where the numbers start.
    end: usize,
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<String>) -> Result<Data> {
    let Header { element, is_complex, is_fortran, shape, end } = header(bytes)?;
    let parts = Run { count: 1 + usize::from(is_complex), stride: 1 };
    let size = shape.iter().fold(element.size * parts.count, |size, &count| size.saturating_mul(count));
    if size == 0 {
        return Err(Error::unsupported(format!("the array has shape {shape:?}, and so no values")));
    }
    let numbers = bytes[end..].get(..size).ok_or_else(|| Error::truncated("the array", end, size, bytes.len()))?;
    if bytes.len() > end + size {
        notes.push(format!("{} bytes after the array are ignored", bytes.len() - end - size));
    }
    let is_rounded = |stored: &[u8]| element.integer(stored) as f64 as i128 != element.integer(stored);
    if element.size == 8 && element.class != Class::Float && numbers.chunks(8).any(is_rounded) {
        notes.push("integers beyond 2^53 are rounded".to_owned());
    }
    let stride = |axis: usize| {
        let faster = if is_fortran { &shape[..axis] } else { &shape[axis + 1..] };
        parts.count * faster.iter().product::<usize>()
    };
    let runs = shape.iter().enumerate().map(|(axis, &count)| Run { count, stride: stride(axis) });
    let (mut is_table, runs) = (false, runs.filter(|run| run.count > 1).collect::<Vec<_>>());
    let (mut traces, scans, points) = match runs[..] {
        [] => (Run::ONE, Run::ONE, Run::ONE),
        [points] => (Run::ONE, Run::ONE, points),
        [down, across] => match options.rows.unwrap_or_else(|| usual_rows(down, across, options, notes)) {
            Rows::Scans => (Run::ONE, down, across),
            Rows::Traces => (down, Run::ONE, across),
            Rows::Points => {
                is_table = true;
                (across, Run::ONE, down)
            }
        },
        [traces, scans, points] => (traces, scans, points),
        _ => {
            return Err(Error::unsupported(format!(
                "the array has shape {shape:?}, and at most 3 dimensions are read"
            )));
        }
    };
    let mut grid =
        Grid { scans, points, parts, ..Grid::table(Payload::from(bytes.slice(end..end + size)), element, 0, 0) };
    let is_all_values = is_complex || options.values_only || options.complex && traces.count % 2 == 0;
    let x = (is_table && !is_all_values && only_rises(&grid)).then(|| {
        notes.push("the first column only rises, so it is taken as x; the no-x option makes it a trace".to_owned());
        let x = Spacing::of(grid.clone(), Digits::EXACT, 0, notes);
        (grid.first, traces.count) = (traces.stride, traces.count - 1);
        x
    });
    let columns = paired(traces.count, options.complex && !is_complex)?.map(|(index, count)| {
        let parts = if is_complex { parts } else { Run { count, stride: traces.stride } };
        Column::plain(Grid { first: grid.first + index * traces.stride, parts, ..grid.clone() })
    });
    Ok(Data { columns: columns.collect(), x, domain: None, x_unit: None })
}

fn usual_rows(down: Run, across: Run, options: &DataOptions, notes: &mut Vec<String>) -> Rows {
    let (rows, what) = match () {
        () if down.count > across.count => (Rows::Points, "points"),
        () if options.complex && across.stride.min(down.stride) == 1 => (Rows::Traces, "traces"),
        () => (Rows::Scans, "scans"),
    };
    notes
        .push(format!("the {} rows of {} are taken as {what}; the rows option changes that", down.count, across.count));
    rows
}

fn header(bytes: &[u8]) -> Result<Header> {
    let part = |start: usize, len: usize| {
        bytes
            .get(start..start.saturating_add(len))
            .ok_or_else(|| Error::truncated("the header", start, len, bytes.len()))
    };
    let size = match part(6, 2)?[0] {
        1 => 2,
        2 | 3 => 4,
        version => return Err(Error::invalid("version", 6, "1, 2 or 3", version)),
    };
    let start = 8 + size;
    let len = Element { class: Class::Unsigned, size, order: ByteOrder::Little }.integer(part(8, size)?) as usize;
    let text = String::from_utf8_lossy(part(start, len)?).replace('"', "'");
    let invalid = |key: &str, expected: &str, found: &str| Error::invalid(key, start, expected, format!("{found:.40}"));
    // The header is a Python dictionary with just these three keys.
    let value = |key: &str| {
        let value = text.split_once(&format!("'{key}'")).and_then(|(_, rest)| rest.trim_start().strip_prefix(':'));
        value.map(str::trim_start).ok_or_else(|| invalid(key, "an entry in the header", "none"))
    };
    let (descr, order, shape) = (value("descr")?, value("fortran_order")?, value("shape")?);
    let code = descr.strip_prefix('\'').and_then(|rest| rest.split('\'').next());
    let (element, is_complex) = code.and_then(element).ok_or_else(|| {
        let code = code.unwrap_or("a record type");
        Error::unsupported(format!("the array holds {code:.20}, not booleans, integers, or floats of up to 64 bits"))
    })?;
    if !order.starts_with("True") && !order.starts_with("False") {
        return Err(invalid("fortran_order", "True or False", order));
    }
    let counts = shape.strip_prefix('(').and_then(|rest| rest.split_once(')')).and_then(|(counts, _)| {
        let counts =
            counts.split(',').map(|count| count.trim().trim_end_matches('L')).filter(|count| !count.is_empty());
        counts.map(|count| count.parse().ok()).collect::<Option<Vec<usize>>>()
    });
    let shape =
        counts.filter(|counts| counts.len() <= 64).ok_or_else(|| invalid("shape", "a tuple of counts", shape))?;
    Ok(Header { element, is_complex, is_fortran: order.starts_with("True"), shape, end: start + len })
}

/// From a code such as `<f4`: one number, and whether they come in complex pairs.
fn element(code: &str) -> Option<(Element, bool)> {
    let order = if code.starts_with('>') { ByteOrder::Big } else { ByteOrder::Little };
    let (letter, size) = code.trim_start_matches(['<', '>', '|', '=']).split_at_checked(1)?;
    let (class, size) = match (letter, size.parse().ok()?) {
        ("b", size @ 1) | ("u", size @ (1 | 2 | 4 | 8)) => (Class::Unsigned, size),
        ("i", size @ (1 | 2 | 4 | 8)) => (Class::Signed, size),
        ("f", size @ (2 | 4 | 8)) => (Class::Float, size),
        ("c", size @ (8 | 16)) => (Class::Float, size / 2),
        _ => return None,
    };
    Some((Element { class, size, order }, letter == "c"))
}
