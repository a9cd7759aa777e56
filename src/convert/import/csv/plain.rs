//! A table of no particular dialect: what each of its columns holds.

use super::body::Body;
use super::dialect::settings::Settings;
use super::dialect::{lecroy, rigol};
use super::field::Field;
use super::header::{self, is_rule, names_x};
use super::layout::{self, Layout};
use super::number::{hexadecimal, is_number, not_a_number};
use super::table::{Channel, Place, Table};
use super::x_column;
use crate::convert::heading::Heading;
use crate::convert::import::measure::{Measure, doubtful_unit, is_plainly_x, measure, unstated_unit};
use crate::convert::import::moment::Moment;
use crate::convert::import::options::DataOptions;
use crate::convert::import::signal::check_count;
use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::trace::{Domain, Kind};
use crate::wire::Payload;

/// Finds the rows, then x, then the channels, and lets the lines above the rows describe those.
pub(super) fn table<'a>(text: &'a Payload, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Table<'a>> {
    let mut layout = layout::find(text, options.decimal_comma == Some(true))?;
    if layout.above.is_empty() {
        // Only a header can make fewer traces than this of them.
        check_count(layout.columns.len() / 2)?;
    }
    let timebase = rigol::Timebase::find(&layout);
    if timebase.is_none() {
        widen_to_header(&mut layout, options)?;
    }
    let settings = Settings::above(&layout.above, layout.sheet.delimiter != b' ');
    let mut columns = Columns::read(&layout, timebase.is_some(), notes);
    columns.refuse_other_bases()?;

    let has_column_of_x = match (&timebase, settings.step()) {
        (Some(timebase), _) => timebase.is_counted || is_plainly_x(columns.first_heading()),
        (None, Some(step)) => {
            options.x_column.is_some() || x_column::is_there(&layout, &columns.headings, &columns.fields, step)
        }
        (None, None) => true,
    };
    if has_column_of_x {
        columns.x = x_column::choose(&layout, &columns.headings, &mut columns.fields, options, notes)?;
        columns.take_epoch_as_moments();
    }

    let channels = columns.channels(options, &settings, notes);
    let first_row = layout.rows[0].offset;
    if channels.is_empty() {
        return Err(layout.sheet.error(first_row, "there is no column of values beside x"));
    }
    let body = Body {
        sheet: layout.sheet,
        fields: columns.fields.clone(),
        stretches: std::iter::once(first_row..end_of_rows(text)).collect(),
        mark: None,
        has_remarks: layout.has_remarks && layout.columns.len() > 1,
    };
    if options.decimal_comma.is_none() && options.x_column.is_none() {
        x_column::refuse_decimal_commas(&layout, &body, columns.x.is_some() && options.x_step.is_none())?;
    }
    note_shape(&layout, &body, notes);
    if timebase.is_none() && !settings.are_an_instruments() {
        columns.note_unit_of_x(notes);
    }

    let mut table = Table::new(body, channels);
    table.is_ragged = columns.may_be_ragged();
    settings.describe(&mut table, notes);
    rigol::describe(&mut table, timebase);
    lecroy::describe(&mut table, &layout.above);
    Ok(table)
}

/// Takes in the columns that have a heading, but no value in the first rows.
fn widen_to_header(layout: &mut Layout<'_>, options: &DataOptions) -> Result<()> {
    let end = layout.columns.end;
    let last_line = layout.above.iter().rfind(|line| !is_rule(line));
    let header = last_line.filter(|line| names_x(line.cell(layout.columns.start)));
    let header_end = header.map_or(0, |line| line.span().end);
    let has_numbers_beyond = layout.rows.iter().any(|line| line.cells.iter().skip(end).any(|cell| is_number(cell)));
    let has_only_remarks_beyond = layout.has_remarks && !has_numbers_beyond;
    if header_end > end && layout.sheet.delimiter != b' ' && !has_only_remarks_beyond {
        layout.columns.end = header_end;
        layout.has_remarks = false;
        return Ok(());
    }

    // A lone column with an empty cell after it may be an x whose first value is missing.
    let first = &layout.rows[0];
    let next_cell_is_empty = first.cells.len() > end && first.cell(end).is_empty();
    if layout.columns.len() == 1 && next_cell_is_empty && !options.values_only {
        return Err(layout.sheet.error(first.offset, not_a_number(end, "")));
    }
    Ok(())
}

/// The columns of a table, as more becomes known of them.
struct Columns<'l, 'a> {
    layout: &'l Layout<'a>,
    headings: Vec<Heading>,
    fields: Vec<Field>,
    /// The first column of x.
    x: Option<usize>,
}

impl<'l, 'a> Columns<'l, 'a> {
    fn read(layout: &'l Layout<'a>, has_timebase: bool, notes: &mut Vec<Note>) -> Self {
        let mut headings = vec![Heading::default(); layout.columns.start];
        headings.extend(header::read(layout, has_timebase, notes));
        let fields = headings.iter().enumerate().map(|(column, heading)| field(layout, column, heading)).collect();
        Self { layout, headings, fields, x: None }
    }

    fn first_heading(&self) -> &Heading {
        &self.headings[self.layout.columns.start]
    }

    /// Times since 1970 in nanoseconds keep their digits only if they are counted from the first row.
    fn take_epoch_as_moments(&mut self) {
        let Some(x) = self.x else { return };
        let is_time = measure(&self.headings[x]).is_none_or(|stated| stated.domain == Domain::Time);
        if is_time && self.layout.rows.iter().all(|row| Moment::of_epoch(row.cell(x)).is_some()) {
            self.fields[x] = Field::Moment;
        }
    }

    fn is_hexadecimal(&self, column: usize) -> bool {
        hexadecimal(self.layout.rows[0].cell(column)).is_some()
    }

    /// A logic analyser's words in hexadecimal may all happen to read as decimal numbers.
    fn refuse_other_bases(&self) -> Result<()> {
        for (column, Heading { name, unit, .. }) in self.headings.iter().enumerate() {
            if (unit == "Hex" && !self.is_hexadecimal(column)) || unit == "Bin" {
                let reason =
                    format!("{name:.40} is in {unit}; export it in decimal, or with a column for each channel");
                return Err(self.layout.sheet.error(self.layout.rows[0].offset, reason));
            }
        }
        Ok(())
    }

    /// The columns of values, each with the nearest x before it. It marks the columns of x in `fields`.
    fn channels(&mut self, options: &DataOptions, settings: &Settings, notes: &mut Vec<Note>) -> Vec<Channel> {
        let is_timed = self.x.is_some_and(|x| self.fields[x] == Field::Moment);
        let stated = if is_timed { Some(Measure::SECONDS) } else { self.x.and_then(|x| measure(&self.headings[x])) };
        let is_swept = stated.as_ref().is_some_and(|x| !matches!(x.domain, Domain::Amplitude | Domain::Other));
        let mut place = self.place_of_x(is_swept || options.x_column.is_some());

        let mut channels = Vec::new();
        for column in 0..self.fields.len() {
            let is_x = Some(column) == self.x;
            match self.fields[column] {
                Field::Value if is_x => self.fields[column] = Field::X,
                Field::Value => {
                    let is_another_x = (is_swept && !is_timed && self.repeats_heading_of_x(column))
                        || (settings.has_several_lists() && self.is_unnamed_copy_of_x(column));
                    let is_last = column + 1 == self.fields.len();
                    if is_another_x && !is_last {
                        self.fields[column] = Field::X;
                        place = Place::Column(column);
                    } else {
                        let mut heading = self.headings[column].clone();
                        if self.is_hexadecimal(column) {
                            heading = Heading { kind: Some(Kind::Digital), unit: String::new(), ..heading };
                        }
                        channels.push(Channel::new(heading, column, place.clone(), stated.clone()));
                    }
                }
                Field::Moment if !is_x => {
                    let message = format!("the dates or times in column {} are passed over", column + 1);
                    notes.push(Note::new(NoteCode::InputPassedOver, message));
                    self.fields[column] = Field::Skipped;
                }
                _ => {}
            }
        }
        channels
    }

    fn place_of_x(&self, is_certain: bool) -> Place {
        let Some(column) = self.x else { return Place::Unknown };
        let heading = &self.headings[column];
        if is_certain || header::is_ours(&heading.name) {
            Place::Column(column)
        } else {
            Place::Presumed { column, has_heading: *heading != Heading::default() }
        }
    }

    fn repeats_heading_of_x(&self, column: usize) -> bool {
        self.x.is_some_and(|x| column > x && self.headings[column] == self.headings[x])
    }

    fn is_unnamed_copy_of_x(&self, column: usize) -> bool {
        let Some(x) = self.x else { return false };
        self.headings[column].name.is_empty() && self.layout.rows.iter().all(|row| row.cell(column) == row.cell(x))
    }

    /// Channels with a column of x each may differ in length, and on Keysight's scopes one may start late.
    fn may_be_ragged(&self) -> bool {
        let columns_of_x = self.fields.iter().filter(|field| **field == Field::X).count();
        columns_of_x > 1 || self.first_heading().name == "x-axis"
    }

    fn note_unit_of_x(&self, notes: &mut Vec<Note>) {
        if let Some(x) = self.x
            && self.fields[x] == Field::X
            && let Some(unit) = unstated_unit(&self.headings[x])
        {
            let message = format!("the heading of x has no unit, so it is taken as {unit}");
            notes.push(Note::new(NoteCode::XAssumed, message));
        }
        if let Some((word, unit)) = self.x.and_then(|x| doubtful_unit(&self.headings[x])) {
            notes.push(Note::new(NoteCode::XAssumed, format!("{word} in the heading of x is taken as {unit}")));
        }
    }
}

/// What a column holds, going by its first cell that is not empty.
fn field(layout: &Layout<'_>, column: usize, heading: &Heading) -> Field {
    match layout.rows.iter().map(|line| line.cell(column)).find(|cell| !cell.is_empty()) {
        _ if column < layout.columns.start => Field::Skipped,
        None if *heading == Heading::default() => Field::Blank,
        Some(cell) if !is_number(cell) && Moment::parse(cell).is_some() => Field::Moment,
        _ => Field::Value,
    }
}

fn note_shape(layout: &Layout<'_>, body: &Body<'_>, notes: &mut Vec<Note>) {
    if layout.rows.len() == 1 && layout.above.is_empty() && layout.columns.len() > 3 {
        let message = "there is one row, so each trace has one point; samples go down a column";
        notes.push(Note::new(NoteCode::LayoutAssumed, message));
    }
    if body.has_remarks {
        let message = format!("the text after column {} is passed over", layout.columns.end);
        notes.push(Note::new(NoteCode::InputPassedOver, message));
    }
}

/// Network analysers close a table with a line that says `END`.
fn end_of_rows(text: &Payload) -> usize {
    let start = text.len().saturating_sub(64);
    let tail = text.peek(start, 64);
    tail.trim_ascii_end().strip_suffix(b"\nEND").map_or(text.len(), |rows| start + rows.len())
}
