//! The signals in one SDFITS table.

use std::collections::HashMap;

use super::axes::{Axes, Coordinates};
use super::row::{Field, Row};
use super::table::{Cell, Column, Scaling, Table};
use super::words;
use crate::convert::computed::Form;
use crate::convert::import::grid::{Class, Grid, Run};
use crate::convert::import::moment::Moment;
use crate::convert::import::signal::{Abscissa, Signal, check_count, sensor_at};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, listed};
use crate::trace::{Axis, Domain, Kind, Timestamp, Trace};
use crate::wire::{Calibration, Payload};

/// Gathers the signals of a file's tables.
pub(super) struct Spectra<'n> {
    file: Payload,
    pub(super) signals: Vec<Signal>,
    /// The rows so far that were not further scans of a trace.
    rows: usize,
    /// How many rows each scan number has had.
    feeds: HashMap<i64, usize>,
    notes: &'n mut Vec<Note>,
}

/// The column of spectra, and what is said of it.
pub(super) struct Data<'a> {
    column: &'a Column,
    pub(super) axes: Axes<'a>,
    unit: Field<'a>,
    /// Its `TSCAL` and `TZERO`, which like any keyword may be columns.
    scale: Field<'a>,
    zero: Field<'a>,
}

impl<'a> Data<'a> {
    pub(super) fn new(table: &'a Table<'a>, column: &'a Column) -> Self {
        let [unit, scale, zero] = ["TUNIT", "TSCAL", "TZERO"].map(|stem| format!("{stem}{}", column.number));
        Self {
            column,
            axes: Axes::new(table, column),
            unit: Field::among(table, &[&unit, "BUNIT"]),
            scale: Field::named(table, &scale),
            zero: Field::named(table, &zero),
        }
    }
}

impl<'n> Spectra<'n> {
    pub(super) fn new(file: Payload, notes: &'n mut Vec<Note>) -> Self {
        Self { file, signals: Vec::new(), rows: 0, feeds: HashMap::new(), notes }
    }

    pub(super) fn add<'a>(&mut self, table: &'a Table<'a>, data: &Data<'a>) -> Result<()> {
        let rows = table.whole_rows();
        if rows < table.rows && table.width > 0 {
            let size = table.rows.saturating_mul(table.width);
            if rows == 0 && self.signals.is_empty() {
                return Err(Error::truncated("the SDFITS table", table.header.data, size, table.file.len()));
            }
            let message = format!("the file is cut off after {rows} of a table's {} rows", table.rows);
            self.notes.push(Note::new(NoteCode::FileDamaged, message));
        }
        let mut empty = Vec::new();
        let mut index = 0;
        while index < rows {
            let row = Row { table, index };
            let id = row.text("TRACE");
            // Our own export numbers the scans of a trace.
            let is_scan = |later: &usize| {
                let later = Row { table, index: *later };
                later.number("INT") == Some((later.index - index) as f64) && later.text("TRACE") == id
            };
            let is_ours = !id.is_empty() && !data.column.is_in_heap();
            let count = if is_ours { (index..rows).take_while(is_scan).count().max(1) } else { 1 };
            self.rows += 1;
            let id = if id.is_empty() { format!("row{}", self.rows) } else { id };
            if !self.add_row(row, count, data, &id)? {
                empty.push(id);
            }
            check_count(self.rows.max(self.signals.len()))?;
            index += count;
        }
        if !empty.is_empty() {
            self.notes.push(Note::new(NoteCode::TraceLeftOut, format!("these rows have no values: {}", listed(empty))));
        }
        Ok(())
    }

    /// Adds `count` rows that are the scans of one trace. Returns whether they have any values.
    fn add_row<'a>(&mut self, row: Row<'a>, count: usize, data: &Data<'a>, id: &str) -> Result<bool> {
        let cell = row.table.cell(row.index, data.column);
        if cell.items == 0 {
            return Ok(false);
        }
        if row.table.bytes(&cell).is_none() {
            return Err(Error::truncated("a spectrum in the heap", cell.start, cell.size, self.file.len()));
        }
        let at = data.axes.coordinates(row, cell.items)?;
        if at.shape.contains(&0) {
            return Ok(false);
        }
        let x = data.axes.abscissa(row, &at, self.notes)?;
        let scaling = Scaling {
            scale: data.scale.number(row).unwrap_or(1.0),
            zero: data.zero.number(row).unwrap_or(0.0),
            ..data.column.scaling
        };
        let grids = self.grids(row, count, data.column, &cell, &at)?;
        let is_alone = grids.len() == 1;
        for (number, grid) in (1..).zip(grids) {
            let mut trace = self.values(grid, scaling)?;
            trace.id = if is_alone { id.to_owned() } else { format!("{id}.{number}") };
            trace.scan_axis = scan_axis(row, count, data, &at);
            let signal = self.signal(trace, row, data, &at, x.clone());
            self.signals.push(signal);
        }
        Ok(true)
    }

    /// The other axes become scans. If some come before x and some after it, the latter make a trace each.
    fn grids(&self, row: Row<'_>, count: usize, column: &Column, cell: &Cell, at: &Coordinates) -> Result<Vec<Grid>> {
        let no_numbers = || Error::invalid("the spectrum", cell.start, "numbers", format!("type {}", column.letter));
        let (element, parts) = column.element().ok_or_else(no_numbers)?;
        let item_size = parts * element.size;
        let inner = Run { count: at.shape[..at.x].iter().product(), stride: item_size };
        let points = Run { count: at.shape[at.x], stride: inner.count * item_size };
        let outer = Run { count: at.shape[at.x + 1..].iter().product(), stride: points.count * points.stride };
        let (scans, traces) = match (count, inner.count, outer.count) {
            (1, 1, _) => (outer, Run::ONE),
            (1, ..) => (inner, outer),
            (_, 1, 1) => (Run { count, stride: row.table.width }, Run::ONE),
            _ => return Err(Error::unsupported("rows that are scans of one trace must each hold one spectrum")),
        };
        check_count(self.signals.len() + traces.count)?;
        let grid = Grid { scans, points, ..Grid::table(self.file.clone(), element, 0, 0) }.columns(0, parts);
        Ok((0..traces.count).map(|index| Grid { first: cell.start + index * traces.stride, ..grid.clone() }).collect())
    }

    fn values(&mut self, grid: Grid, scaling: Scaling) -> Result<Trace> {
        let element = grid.element;
        if grid.parts.count == 2 && scaling.zero != 0.0 {
            return Err(Error::unsupported("TZERO is not understood for a column of complex numbers"));
        }
        let is_long_integer = element.class != Class::Float && element.size > 2;
        let needs_integers = is_long_integer && (scaling.null.is_some() || (element.size == 8 && scaling.zero != 0.0));
        let trace = if needs_integers {
            by_integers(grid, scaling)
        } else {
            let calibration = Calibration { gain: scaling.scale, offset: scaling.zero, ..Calibration::NONE };
            let mut trace = Grid { calibration, ..grid }.trace();
            if let Some(null) = scaling.null {
                trace.samples = trace.samples.with_undefined(vec![null as f32]);
            }
            trace
        };
        element.note_rounding(&trace, self.notes);
        Ok(trace)
    }

    fn signal<'a>(&mut self, mut trace: Trace, row: Row<'a>, data: &Data<'a>, at: &Coordinates, x: Abscissa) -> Signal {
        trace.label = row.text("OBJECT");
        trace.unit = data.unit.text(row);
        trace.date = date(row);
        [trace.response, trace.reference] = ["RESPONSE", "REFERENC"].map(|name| sensor_at(row.text(name).parse().ok()));
        trace.pre_trigger = row.number("TRIGGER").map(|point| point as usize);
        let is_line = matches!(x.domain, Some(Domain::Frequency | Domain::Velocity));
        let kind = row.text("KIND").parse().ok().unwrap_or(if is_line { Kind::SpectralLine } else { Kind::Other });
        if matches!(kind, Kind::SpectralLine | Kind::Continuum) {
            let feed = self.feeds.entry(row.number("SCAN").unwrap_or(0.0) as i64).or_default();
            *feed += 1;
            trace.metadata = words::of(row, at, &data.axes.position(row, at), *feed);
        }
        Signal { trace, kind: Some(kind), x }
    }
}

/// For integers that must be compared or added before they are rounded to floats.
fn by_integers(grid: Grid, scaling: Scaling) -> Trace {
    let Grid { element, first, scans, points, .. } = grid;
    let samples = Form::real(scans.count * points.count).computed(move |start, values| {
        for (index, value) in (start..).zip(values) {
            let at = first + index / points.count * scans.stride + index % points.count * points.stride;
            *value = scaling.value(element, &grid.bytes.peek(at, element.size));
        }
    });
    Trace::stored("", Axis::linear(Domain::Other, 0.0, 1.0), samples, points.count, scans.count)
}

/// As our own export lists it, or else the one other axis of the array that the scans run along.
fn scan_axis<'a>(row: Row<'a>, count: usize, data: &Data<'a>, at: &Coordinates) -> Option<Axis> {
    if let Ok(domain) = row.text("SCANTYPE").parse() {
        let position = |index: usize| Row { index, ..row }.number("SCANPOS");
        let positions: Vec<f64> = (row.index..row.index + count).map(position).collect::<Option<_>>()?;
        return Some(Axis::listed(domain, &positions).in_unit(&row.text("SCANUNIT")));
    }
    let long = |axes: std::ops::Range<usize>| axes.filter(|axis| at.shape[*axis] > 1).collect::<Vec<_>>();
    let inner = long(0..at.x);
    let scanned = if inner.is_empty() { long(at.x + 1..at.shape.len()) } else { inner };
    if let [axis] = scanned[..] { data.axes.scan_axis(row, axis) } else { None }
}

/// Older files have the day in DATE-OBS, and the seconds since midnight in TIME or UT.
fn date(row: Row<'_>) -> Option<Timestamp> {
    let mut text = row.text("DATE-OBS");
    // The standard's first form of a date is always of the twentieth century.
    if let [day, month, year] = text.split('/').collect::<Vec<_>>()[..]
        && year.len() == 2
    {
        text = format!("19{year}-{month}-{day}");
    }
    let moment = Moment::parse(&text)?;
    let day = moment.timestamp(true)?;
    if moment.clock.is_some() {
        return Some(day);
    }
    let seconds = row.quantity("TIME", "s").filter(|seconds| (0.0..1e7).contains(seconds)).unwrap_or(0.0);
    Timestamp::from_milliseconds(day.milliseconds() + (seconds * 1e3).round() as i64)
}
