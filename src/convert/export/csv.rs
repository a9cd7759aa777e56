//! CSV: one header row, then x and the values, in the fewest digits that read back exactly.

use std::io;
use std::ops::Range;

use super::cell::{self, CELL, Cell};
use super::output::{Blocks, Output};
use super::ruler::Ruler;
use super::total_points;
use crate::convert::heading::Heading;
use crate::error::Result;
use crate::trace::Trace;
use crate::wire::Codec;

/// The rows that are formatted at a time, a column after another: few enough to stay in the cache.
const TILE: usize = 256;

pub(super) fn write(traces: &[Trace], out: &mut Output<'_>) -> Result<()> {
    let Some(longest) = traces.iter().max_by_key(|trace| trace.run_length()) else { return Ok(()) };
    let axis = &longest.axis;
    let rows = longest.run_length();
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

    let ruler = Ruler::new(axis, rows);
    let tables = Table::for_traces(traces);
    let width = 1 + traces.iter().map(|trace| trace.runs() * trace.columns()).sum::<usize>();
    out.stream(Blocks::new(rows, width * CELL, total_points(traces)), |rows, text| {
        text.resize(rows.len() * width * CELL, 0);
        let mut cells = vec![Cell::default(); rows.len().min(TILE) * width];
        let mut len = 0;
        for start in rows.clone().step_by(TILE) {
            let tile = start..rows.end.min(start + TILE);
            let cells = &mut cells[..tile.len() * width];
            format_tile(&ruler, traces, &tables, tile, cells)?;
            len += join(cells, width, &mut text[len..]);
        }
        Ok(len)
    })
}

/// Keeps the kind of a failure, by which a closed pipe is known.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// Fills the cells of some rows, which lie one row after another.
fn format_tile(
    ruler: &Ruler<'_>,
    traces: &[Trace],
    tables: &[Table],
    rows: Range<usize>,
    cells: &mut [Cell],
) -> Result<()> {
    let width = cells.len() / rows.len();
    format_x(ruler, rows.clone(), cells, width);
    let mut column = 1;
    let mut numbers = Vec::new();
    let mut part_numbers = Vec::new();
    for trace in traces {
        let length = trace.run_length();
        let parts = trace.columns();
        let is_single = trace.is_single_precision();
        let table = tables.iter().find(|table| table.suits(trace));
        numbers.resize(rows.len() * parts, 0.0);
        for run in 0..trace.runs() {
            trace.read_padded(run * length + rows.start, (run + 1) * length, &mut numbers)?;
            for part in 0..parts {
                let numbers = if parts == 1 {
                    &numbers
                } else {
                    part_numbers.clear();
                    part_numbers.extend(numbers[part..].iter().step_by(parts));
                    &part_numbers
                };
                match table {
                    Some(table) => table.fill(&mut cells[column..], width, numbers, is_single),
                    None => cell::fill(&mut cells[column..], width, numbers, is_single),
                }
                column += 1;
            }
        }
    }
    Ok(())
}

/// Fills the first cell of each row. On a decimal axis most differ from an earlier one only in their
/// last three places, and changing those is many times quicker than formatting.
fn format_x(ruler: &Ruler<'_>, rows: Range<usize>, cells: &mut [Cell], width: usize) {
    let Some(decimal) = ruler.decimal.filter(|decimal| decimal.places >= 3) else {
        return cell::fill(cells, width, &rows.map(|row| ruler.value(row)).collect::<Vec<_>>(), false);
    };
    // A cell that shows every place, and its whole thousands of ticks.
    let mut model = Cell::default();
    let mut model_thousands = None;
    for (row, cell) in rows.zip(cells.iter_mut().step_by(width)) {
        let ticks = decimal.ticks(row);
        let thousands = Some((ticks < 0, ticks.unsigned_abs() / 1000));
        let rest = ticks.unsigned_abs() % 1000;
        if thousands == model_thousands && rest > 0 {
            *cell = model;
            let start = model.len() - 4;
            let digits = [rest / 100, rest / 10 % 10, rest % 10];
            let end = start + 3 - usize::from(rest % 10 == 0) - usize::from(rest % 100 == 0);
            cell.0[start..start + 3].copy_from_slice(&digits.map(|digit| b'0' + digit as u8));
            cell.end_at(end);
            continue;
        }
        let x = ruler.value(row);
        cell.set(x, false);
        // Numbers below 1e-5 have an exponent, and none may share the model's thousands.
        if rest % 10 != 0 && x.abs() >= 1e-5 && ticks.unsigned_abs() >= 1000 {
            model = *cell;
            model_thousands = thousands;
        }
    }
}

/// Writes the cells as lines, and returns their length.
fn join(cells: &[Cell], width: usize, text: &mut [u8]) -> usize {
    let mut len = 0;
    for row in cells.chunks_exact(width) {
        for cell in row {
            text[len..][..CELL].copy_from_slice(&cell.0);
            len += cell.len();
        }
        text[len - 1] = b'\n';
    }
    len
}

/// The cell for each code of an 8- or 16-bit converter.
struct Table {
    codec: Codec,
    lowest: f64,
    /// The line from a value back to its place in `cells`.
    scale: f64,
    shift: f64,
    cells: Vec<Cell>,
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
            let mut cell = Cell::default();
            cell.set(codec.calibration.apply(code.into()), trace.is_single_precision());
            cell
        };
        let scale = 1.0 / codec.calibration.gain;
        let shift = 0.5 - codec.calibration.apply(lowest) * scale;
        Some(Self { codec, lowest, scale, shift, cells: (lowest as i32..=highest as i32).map(cell).collect() })
    }

    fn suits(&self, trace: &Trace) -> bool {
        trace.codec() == self.codec && trace.samples.is_linear()
    }

    fn fill(&self, cells: &mut [Cell], stride: usize, numbers: &[f64], is_single: bool) {
        for (cell, &number) in cells.iter_mut().step_by(stride).zip(numbers) {
            match self.find(number) {
                Some(ready) => *cell = *ready,
                None => cell.set(number, is_single),
            }
        }
    }

    /// The number's cell, if it is exactly the value of a code.
    #[inline]
    fn find(&self, number: f64) -> Option<&Cell> {
        let place = (number * self.scale + self.shift) as u32;
        let value = self.codec.calibration.apply(self.lowest + f64::from(place));
        self.cells.get(place as usize).filter(|_| value.to_bits() == number.to_bits())
    }
}
