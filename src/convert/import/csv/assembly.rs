//! From a table and its numbers to signals.

use std::collections::HashMap;
use std::ops::Range;

use super::field::Field;
use super::groups::{self, Group};
use super::numbers::Numbers;
use super::table::{Channel, Place, Table};
use crate::convert::import::grid::{Grid, Run};
use crate::convert::import::options::DataOptions;
use crate::convert::import::signal::{Abscissa, Signal, check_count, note_once};
use crate::convert::import::spacing::{Spacing, first_turn};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::{Axis, CHUNK};

/// What a table's stretches are to one channel.
#[derive(Clone, Copy, PartialEq)]
enum Arrangement {
    /// Each takes up where the last ended.
    Joined,
    /// All have the same x.
    Scans,
    Apart,
}

struct Assembly<'a> {
    table: &'a Table<'a>,
    numbers: &'a Numbers,
    notes: &'a mut Vec<Note>,
    /// What is known of each column of x, which many channels may share.
    spacings: HashMap<(usize, Range<usize>), Spacing>,
    arrangements: HashMap<usize, Arrangement>,
}

pub(super) fn signals(table: &Table<'_>, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Vec<Signal>> {
    let mut numbers = table.body.read(options, notes)?;
    let rows = numbers.rows();
    if let Some(size) = table.segment_size.filter(|&size| size > 1 && rows.is_multiple_of(size)) {
        numbers.stretches = (0..rows).step_by(size).map(|start| start..start + size).collect();
    }
    let numbers = &numbers;
    let record = table.record(numbers, notes)?;
    let mut assembly = Assembly { table, numbers, notes, spacings: HashMap::new(), arrangements: HashMap::new() };
    let mut signals = Vec::new();
    for group in groups::of(&table.channels, numbers, options.complex && !table.is_interleaved)? {
        match assembly.arrangement(group.channel) {
            Arrangement::Joined => signals.extend(assembly.stretch(&group, record.clone(), 0)?),
            Arrangement::Scans => signals.extend(assembly.scans(&group)?),
            Arrangement::Apart => {
                check_count(signals.len() + numbers.stretches.len())?;
                signals.extend(assembly.apart(&group)?);
            }
        }
    }
    if table.is_interleaved {
        notes.push(Note::new(
            NoteCode::Arranged,
            "the rows are I and Q in turn, and each pair is a point at the x of its I",
        ));
        return signals.into_iter().map(paired_rows).collect();
    }
    Ok(signals)
}

/// A complex signal, from a real one whose points are its two parts in turn.
fn paired_rows(Signal { trace, kind, x }: Signal) -> Result<Signal> {
    let (rows, scans) = trace.promised_runs();
    if trace.is_complex() || rows < 2 || (scans > 1 && rows % 2 == 1) {
        return Err(Error::damaged(format!(
            "the settings say that I and Q alternate, which {rows} rows of values do not"
        )));
    }
    let samples = trace.samples.clone().with_columns(2, true);
    let trace = trace.with_points(trace.axis.clone(), samples, (rows.div_ceil(2), scans));
    Ok(Signal { trace, kind, x: Abscissa { spacing: x.spacing.map(Spacing::halved), ..x } })
}

impl Assembly<'_> {
    fn arrangement(&mut self, channel: &Channel) -> Arrangement {
        let stretches = &self.numbers.stretches;
        let are_equal = stretches.iter().all(|rows| rows.len() == stretches[0].len());
        let choose = |continues: bool, repeats: bool| match () {
            () if continues => Arrangement::Joined,
            () if repeats => Arrangement::Scans,
            () => Arrangement::Apart,
        };
        match (&channel.place, channel.place.column()) {
            _ if stretches.len() == 1 => Arrangement::Joined,
            (Place::Stated { .. }, _) => choose(false, are_equal),
            (_, Some(column)) => *self.arrangements.entry(column).or_insert_with(|| {
                let xs = self.numbers.column(column).trace();
                let rises_at = |row: usize| {
                    row == 0 || row == xs.len() || xs.numbers_in(row - 1..row + 1).is_sorted_by(|a, b| a < b)
                };
                let length = stretches[0].len();
                let repeats_at = |row: usize| {
                    let count = CHUNK.min(xs.len() - row);
                    xs.numbers_in(row..row + count) == xs.numbers_in(row - length..row - length + count)
                };
                let continues = stretches.iter().all(|rows| rises_at(rows.start));
                choose(continues, !continues && are_equal && (length..xs.len()).step_by(CHUNK).all(repeats_at))
            }),
            _ => Arrangement::Joined,
        }
    }

    /// The values in `rows`, which start in stretch number `index`, unless there are none.
    fn stretch(&mut self, group: &Group<'_>, rows: Range<usize>, index: usize) -> Result<Option<Signal>> {
        let channel = group.channel;
        let name = &group.heading.name;
        let filled = self.numbers.filled(channel.column, rows.clone())?;
        if filled.count == 0 {
            let message = format!("the channel {name:?} in column {} is empty", channel.column + 1);
            note_once(self.notes, Note::new(NoteCode::TraceLeftOut, message));
            return Ok(None);
        }
        let rows = match channel.place.column() {
            _ if filled.count == filled.span.len() => filled.span,
            Some(x) => self.numbers.filled(x, rows)?.span,
            None => rows,
        };
        let mut grid = group.grid.rows(rows.clone());
        if let Some(promised) = self.table.promised.filter(|&promised| promised > rows.len() && grid.scans.count == 1) {
            // The bytes end after the last row, so that the trace lacks the rest.
            grid.bytes = grid.bytes.take(0, grid.end());
            grid.points.count = promised;
        }
        self.note_gaps(group, rows.len().saturating_sub(filled.count));
        let x = self.x(channel, rows, index)?;
        Ok(Some(self.signal(group, grid, x)))
    }

    fn scans(&mut self, group: &Group<'_>) -> Result<Option<Signal>> {
        let stretches = &self.numbers.stretches;
        let all = 0..self.numbers.rows();
        let first = stretches[0].clone();
        let filled = self.numbers.filled(group.channel.column, all.clone())?.count;
        let positions = self.table.positions.as_ref().filter(|(_, positions)| positions.len() == stretches.len());
        // Runs of one row each are told apart only by their positions.
        if filled == 0 || first.len() == 1 && positions.is_some() {
            let Some(mut signal) = self.stretch(group, all.clone(), 0)? else { return Ok(None) };
            if let Some((domain, positions)) = positions.filter(|_| signal.trace.len() == all.len()) {
                let spacing = Spacing::of_list(positions, self.notes);
                signal.x = Abscissa { spacing: Some(spacing), domain: Some(*domain), unit: None };
            }
            return Ok(Some(signal));
        }
        self.note_gaps(group, all.len() - filled);
        let scans = Run { count: stretches.len(), stride: first.len() * group.grid.points.stride };
        let x = self.x(group.channel, first.clone(), 0)?;
        let mut signal = self.signal(group, Grid { scans, ..group.grid.rows(first) }, x);
        signal.trace.scan_axis = positions.map(|(domain, positions)| Axis::listed(*domain, positions));
        Ok(Some(signal))
    }

    fn apart(&mut self, group: &Group<'_>) -> Result<Vec<Signal>> {
        let stretches = &self.numbers.stretches;
        let mut signals = Vec::new();
        let message = format!("the {} runs differ in x, so each is a trace of its own", stretches.len());
        note_once(self.notes, Note::new(NoteCode::Arranged, message));
        for (index, rows) in stretches.iter().enumerate() {
            if let Some(mut signal) = self.stretch(group, rows.clone(), index)? {
                signal.trace.id = format!("{}.{}", signal.trace.id, index + 1);
                signal.trace.label.extend(self.table.titles.get(index).map(|title| format!(" {title}")));
                signals.push(signal);
            }
        }
        Ok(signals)
    }

    fn note_gaps(&mut self, group: &Group<'_>, gaps: usize) {
        if gaps > 0 {
            let message = format!("{gaps} empty cells of {:?} are read as NaN", group.heading.name);
            self.notes.push(Note::new(NoteCode::ValuesAssumed, message));
        }
    }

    fn signal(&self, group: &Group<'_>, grid: Grid, x: Abscissa) -> Signal {
        let mut signal = Signal::headed(&group.heading, grid, x);
        signal.trace.scan_axis = group.scan_axis.clone();
        signal.trace.date = self.numbers.date.or(group.channel.date);
        signal.trace.label = group.channel.label.clone().unwrap_or(signal.trace.label);
        signal
    }

    fn x(&mut self, channel: &Channel, rows: Range<usize>, index: usize) -> Result<Abscissa> {
        let spacing = match (&channel.place, channel.place.column()) {
            (Place::Stated { start, step }, _) => {
                let skipped = rows.start.saturating_sub(self.numbers.stretches[index].start);
                Spacing::Even { start: start + skipped as f64 * step, step: *step }
            }
            (_, Some(column)) => match self.spacings.get(&(column, rows.clone())) {
                Some(known) => known.clone(),
                None => {
                    let spacing = self.spacing(channel, column, &rows)?;
                    self.spacings.entry((column, rows)).or_insert(spacing).clone()
                }
            },
            _ => return Ok(Abscissa::default()),
        };
        Ok(Abscissa::new(spacing, channel.measure.as_ref()))
    }

    fn spacing(&mut self, channel: &Channel, column: usize, rows: &Range<usize>) -> Result<Spacing> {
        let body = &self.table.body;
        let xs = self.numbers.column(column).rows(rows.clone());
        let digits = self.numbers.digits[column];
        self.table.refuse_empty(self.numbers, [column], rows)?;
        let exponent = channel.measure.as_ref().map_or(0, |measure| measure.exponent);
        let interval = channel.interval.filter(|_| exponent == 0 && !matches!(channel.place, Place::Counted { .. }));
        if let Some(even) = interval.and_then(|step| Spacing::stated(&xs, digits, step, self.notes)) {
            return Ok(even);
        }
        let (values, index) = match (Spacing::of(xs.clone(), digits, exponent, self.notes), &channel.place) {
            (Spacing::Even { start: first, step: count }, Place::Counted { start, step, .. }) => {
                return Ok(Spacing::Even { start: start + first * step, step: count * step });
            }
            (_, Place::Counted { .. }) => return Err(body.error_at(rows.start, "the samples are not numbered evenly")),
            (Spacing::Uneven { values, index, .. }, _) => (values, index),
            (regular, _) => return Ok(regular),
        };
        match (first_turn(&xs), &channel.place) {
            (Some(turn), Place::Presumed { has_heading: false, .. }) => {
                let reason = "the first column has no heading, and both rises and falls, so it is no axis \
                    unless it is named as the column of x";
                return Err(body.error_at(rows.start + turn, reason).with_remedy(Remedy::NoX));
            }
            (Some(_), Place::Presumed { .. }) => {
                let message = "the first column is taken as x, though it rises and falls";
                self.notes.push(Note::new(NoteCode::XAssumed, message).with_remedy(Remedy::NoX));
            }
            (Some(turn), _) if body.fields[column] == Field::Moment => {
                let reason = "the time runs backwards, or past a whole day with no date";
                return Err(body.error_at(rows.start + turn, reason));
            }
            (Some(_), _) => {
                note_once(self.notes, Note::new(NoteCode::Doubtful, "x both rises and falls, and is kept as it is"))
            }
            (None, _) => {}
        }
        // Finding a line takes a pass over the text, which a file of many runs cannot afford for each.
        let row = self.spacings.is_empty().then(|| body.line_of(rows.start + index)).transpose()?;
        Ok(Spacing::Uneven { values, index, row })
    }
}
