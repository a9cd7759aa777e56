//! CSV: one header row, then x and the values, in the fewest digits that read back exactly.

use std::io;
use std::ops::Range;

use super::output::{Blocks, Output};
use super::total_points;
use crate::convert::heading::Heading;
use crate::error::Result;
use crate::trace::{Axis, Trace};
use crate::wire::Codec;

/// The most bytes in a number and the comma after it.
const CELL: usize = 25;

pub(super) fn write(traces: &[Trace], out: &mut Output<'_>) -> Result<()> {
    let Some(longest) = traces.iter().max_by_key(|trace| trace.run_length()) else { return Ok(()) };
    let (axis, rows) = (&longest.axis, longest.run_length());
    let mut header = csv::Writer::from_writer(&mut *out.sink);
    let mut put = |heading: Heading| header.write_field(heading.cell()).map_err(io_error);
    put(Heading::of_axis(axis))?;
    for trace in traces {
        for (run, column) in (0..trace.runs()).flat_map(|run| (0..trace.columns()).map(move |column| (run, column))) {
            put(Heading::of_column(trace, run, column))?;
        }
        trace.note_padding(rows, out.notes);
    }
    header.write_record(None::<&[u8]>).map_err(io_error)?;
    header.flush()?;
    drop(header);

    let tables = Table::for_traces(traces);
    let width = traces.iter().map(|trace| trace.runs() * trace.columns()).sum::<usize>();
    out.stream(Blocks::new(rows, (1 + width) * CELL, total_points(traces)), |rows, text| {
        text.resize(rows.len() * (1 + width) * CELL, 0);
        write_rows(axis, traces, &tables, rows, text)
    })
}

/// Keeps the kind of a failure, by which a closed pipe is known.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// Some rows of one run of a trace.
struct Strip<'a> {
    numbers: Vec<f64>,
    columns: usize,
    is_single: bool,
    table: Option<&'a Table>,
}

fn write_rows(axis: &Axis, traces: &[Trace], tables: &[Table], rows: Range<usize>, text: &mut [u8]) -> Result<usize> {
    let mut strips = Vec::new();
    for trace in traces {
        let (length, columns, is_single) = (trace.run_length(), trace.columns(), trace.is_single_precision());
        let table = tables.iter().find(|table| table.suits(trace));
        for run in 0..trace.runs() {
            let mut numbers = vec![0.0; rows.len() * columns];
            trace.read_padded(run * length + rows.start, (run + 1) * length, &mut numbers)?;
            strips.push(Strip { numbers, columns, is_single, table });
        }
    }
    let mut at = 0;
    for (index, row) in rows.enumerate() {
        at += write_cell(axis.value(row), false, &mut text[at..]);
        for strip in &strips {
            for &number in &strip.numbers[index * strip.columns..][..strip.columns] {
                let ready = strip.table.and_then(|table| table.copy(number, &mut text[at..]));
                at += ready.unwrap_or_else(|| write_cell(number, strip.is_single, &mut text[at..]));
            }
        }
        text[at - 1] = b'\n';
    }
    Ok(at)
}

/// Writes a number and a comma, and returns their length.
#[inline]
fn write_cell(number: f64, is_single: bool, text: &mut [u8]) -> usize {
    let mut buffer = zmij::Buffer::new();
    let digits = if is_single { buffer.format(number as f32) } else { buffer.format(number) }.as_bytes();
    let digits = digits.strip_suffix(b".0").unwrap_or(digits);
    text[..digits.len()].copy_from_slice(digits);
    text[digits.len()] = b',';
    digits.len() + 1
}

/// The cell for each code of an 8- or 16-bit converter.
struct Table {
    codec: Codec,
    /// The line from a value back to its place in `cells`.
    scale: f64,
    shift: f64,
    cells: Vec<Cell>,
}

struct Cell {
    value: f64,
    text: [u8; CELL],
    len: u8,
}

impl Table {
    /// Tables for the traces that are long enough to repay one.
    fn for_traces(traces: &[Trace]) -> Vec<Self> {
        const MOST: usize = 16;

        let mut tables: Vec<Self> = Vec::new();
        for trace in traces {
            if tables.len() < MOST && !tables.iter().any(|table| table.suits(trace)) {
                tables.extend(Self::new(trace));
            }
        }
        tables
    }

    fn new(trace: &Trace) -> Option<Self> {
        let codec = trace.codec();
        let (lowest, highest) = codec.sample_type.limits().filter(|_| codec.sample_type.size() <= 2)?;
        if !trace.samples.is_linear() || (trace.len() as f64) < 2.0 * (highest - lowest) {
            return None;
        }
        let cell = |code: i32| {
            let (value, mut text) = (codec.calibration.apply(code.into()), [0; CELL]);
            let len = write_cell(value, trace.is_single_precision(), &mut text) as u8;
            Cell { value, text, len }
        };
        let scale = 1.0 / codec.calibration.gain;
        let shift = 0.5 - codec.calibration.apply(lowest) * scale;
        Some(Self { codec, scale, shift, cells: (lowest as i32..=highest as i32).map(cell).collect() })
    }

    fn suits(&self, trace: &Trace) -> bool {
        trace.codec() == self.codec && trace.samples.is_linear()
    }

    /// Like [`write_cell`], if the number is exactly that of a code.
    #[inline]
    fn copy(&self, number: f64, text: &mut [u8]) -> Option<usize> {
        let cell = self.cells.get((number * self.scale + self.shift) as u32 as usize)?;
        (cell.value.to_bits() == number.to_bits()).then(|| {
            text[..CELL].copy_from_slice(&cell.text);
            cell.len.into()
        })
    }
}
