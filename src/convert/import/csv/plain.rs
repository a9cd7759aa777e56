//! A table of no particular dialect: which of its columns are x, and which are values.

use super::body::Body;
use super::dialect::settings::Settings;
use super::dialect::{lecroy, rigol, touchstone};
use super::field::Field;
use super::header::{self, is_rule, names_x};
use super::layout::{self, Layout};
use super::number::{self, is_number, not_a_number};
use super::table::{Channel, Place, Table};
use crate::convert::heading::Heading;
use crate::convert::import::measure::{Measure, is_plainly_x, measure, unstated_unit};
use crate::convert::import::moment::Moment;
use crate::convert::import::options::DataOptions;
use crate::convert::import::signal::check_count;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::trace::Domain;
use crate::wire::Payload;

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
    let mut headings = vec![Heading::default(); layout.columns.start];
    headings.extend(header::read(&layout, timebase.is_some(), notes));
    let mut fields: Vec<Field> = (0..headings.len()).map(|column| field(&layout, column, &headings[column])).collect();
    refuse_other_bases(&layout, &headings)?;
    let settings = Settings::above(&layout.above, layout.sheet.delimiter != b' ');
    let has_own_x = match (&timebase, settings.step()) {
        (Some(timebase), _) => timebase.is_counted || is_plainly_x(&headings[layout.columns.start]),
        (None, Some(step)) => options.x_column.is_some() || may_have_x(&layout, &headings, &fields, step),
        (None, None) => true,
    };
    let x = if has_own_x { choose_x(&layout, &headings, &mut fields, options, notes)? } else { None };
    let is_copy = |column: usize| {
        let is_same = |x: usize| layout.rows.iter().all(|row| row.cell(column) == row.cell(x));
        settings.has_several_lists() && headings[column].name.is_empty() && x.is_some_and(is_same)
    };
    let channels = channels(&headings, &mut fields, x, options.x_column.is_some(), is_copy, notes);
    if channels.is_empty() {
        return Err(layout.sheet.error(layout.rows[0].offset, "there is no column of values beside x"));
    }
    let stretches = std::iter::once(layout.rows[0].offset..end_of_rows(text)).collect();
    let has_remarks = layout.has_remarks && layout.columns.len() > 1;
    let mut table = Table::new(Body { sheet: layout.sheet, fields, stretches, mark: None, has_remarks }, channels);
    // Channels with a column of x each may differ in length, and on Keysight's scopes one may start late.
    let xs = table.body.fields.iter().filter(|field| **field == Field::X).count();
    table.is_ragged = xs > 1 || headings[layout.columns.start].name == "x-axis";
    if x.is_some() && options.decimal_comma.is_none() && options.x_step.is_none() && options.x_column.is_none() {
        refuse_one_column(&layout, &table.body)?;
    }
    if layout.rows.len() == 1 && layout.above.is_empty() && layout.columns.len() > 3 {
        let message = "there is one row, so each trace has one point; samples go down a column";
        notes.push(Note::new(NoteCode::LayoutAssumed, message));
    }
    if has_remarks {
        let message = format!("the text after column {} is passed over", layout.columns.end);
        notes.push(Note::new(NoteCode::InputPassedOver, message));
    }
    if let Some(x) =
        x.filter(|&x| table.body.fields[x] == Field::X && timebase.is_none() && !settings.are_an_instruments())
    {
        notes.extend(unstated_unit(&headings[x]).map(|unit| {
            Note::new(NoteCode::XAssumed, format!("the heading of x has no unit, so it is taken as {unit}"))
        }));
    }
    settings.describe(&mut table, notes);
    rigol::describe(&mut table, timebase);
    lecroy::describe(&mut table, &layout.above);
    touchstone::describe(&mut table, &layout.above)?;
    Ok(table)
}

/// A logic analyser's words in hexadecimal may all happen to read as decimal numbers.
fn refuse_other_bases(layout: &Layout<'_>, headings: &[Heading]) -> Result<()> {
    let Some(Heading { name, unit, .. }) = headings.iter().find(|heading| ["Hex", "Bin"].contains(&&*heading.unit))
    else {
        return Ok(());
    };
    let reason = format!("{name:.40} is in {unit}; export it in decimal, or with a column for each channel");
    Err(layout.sheet.error(layout.rows[0].offset, reason))
}

/// Whether a table whose settings state its `step` has a column of x all the same.
fn may_have_x(layout: &Layout<'_>, headings: &[Heading], fields: &[Field], step: f64) -> bool {
    let first = layout.columns.start;
    let xs = numbers(layout, layout.columns.start);
    let steps = xs.first().zip(xs.last()).map_or(0.0, |(first, last)| (last - first) / step);
    names_x(&headings[first].name)
        || measure(&headings[first]).is_some_and(|measure| measure.domain != Domain::Other)
        || headings.iter().any(is_plainly_x)
        || fields.contains(&Field::Moment)
        || xs.is_sorted_by(|a, b| a < b)
        || xs.is_sorted() && (0.5..2.0).contains(&(steps / xs.len() as f64))
        || xs.iter().take(3).is_sorted_by(|a, b| ((*b - *a) / step - 1.0).abs() < 0.1)
}

/// The numbers in a column's first rows.
fn numbers(layout: &Layout<'_>, column: usize) -> Vec<f64> {
    layout.rows.iter().filter_map(|line| number::readings(line.cell(column)).into_iter().flatten().next()).collect()
}

/// Takes in the columns that have a heading, but no value in the first rows.
fn widen_to_header(layout: &mut Layout<'_>, options: &DataOptions) -> Result<()> {
    let columns = layout.columns.clone();
    let first = &layout.rows[0];
    let header = layout.above.iter().rfind(|line| !is_rule(line)).filter(|line| names_x(line.cell(columns.start)));
    let width = header.map_or(0, |line| line.span().end);
    let has_numbers_beyond =
        layout.rows.iter().any(|line| line.cells.iter().skip(columns.end).any(|cell| is_number(cell)));
    if width > columns.end && layout.sheet.delimiter != b' ' && (has_numbers_beyond || !layout.has_remarks) {
        layout.columns.end = width;
        layout.has_remarks = false;
    } else if columns.len() == 1
        && !options.values_only
        && first.cells.len() > columns.end
        && first.cell(columns.end).is_empty()
    {
        return Err(layout.sheet.error(first.offset, not_a_number(columns.end, "")));
    }
    Ok(())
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

/// The column of x, if there is one.
fn choose_x(
    layout: &Layout<'_>,
    headings: &[Heading],
    fields: &mut [Field],
    options: &DataOptions,
    notes: &mut Vec<Note>,
) -> Result<Option<usize>> {
    let first = layout.columns.start;
    let columns = layout.columns.clone();
    let numbers = |column: usize| numbers(layout, column);
    let is_x = |&column: &usize| {
        let is_swept = |xs: Vec<f64>| xs.is_sorted() && xs.first() != xs.last();
        fields[column] == Field::Moment || is_plainly_x(&headings[column]) && is_swept(numbers(column))
    };
    let counts = || numbers(first).windows(2).all(|pair| pair[1] - pair[0] == 1.0);
    let name = headings[first].name.as_str();
    let stated = measure(&headings[first]).map(|measure| measure.domain);
    let is_counter = (name.is_empty() || stated == Some(Domain::Index)) && fields[first] == Field::Value && counts();
    let is_settled = name == "x"
        || fields[first] == Field::Moment
        || stated.is_some_and(|domain| !matches!(domain, Domain::Amplitude | Domain::Index | Domain::Other));
    let x = match &options.x_column {
        Some(wanted) => named_column(wanted, headings, fields)?,
        None if options.values_only || columns.len() == 1 => return Ok(None),
        None if is_settled => first,
        // A trace of times in our own CSV has an id such as `slot1.time`.
        None => columns
            .filter(is_x)
            .find(|&column| !headings[column].name.contains('.') || name != "index")
            .unwrap_or(first),
    };
    if x != first && options.x_column.is_none() {
        let counter = if is_counter { ", and the first, which counts the rows, is passed over" } else { "" };
        let message = format!("x is column {}, the one named {:?}{counter}", x + 1, headings[x].name);
        notes.push(Note::new(NoteCode::XAssumed, message));
        fields[first] = if is_counter { Field::Skipped } else { fields[first] };
    }
    // A date and a clock time may have a column each.
    let moment = |column: usize| {
        Moment::parse(layout.rows[0].cell(column)).filter(|_| fields.get(column) == Some(&Field::Moment))
    };
    let is_split = |&day: &usize| {
        moment(day).is_some_and(|day| day.clock.is_none()) && moment(day + 1).is_some_and(|time| time.date.is_none())
    };
    let Some(day) = [x, x.saturating_sub(1)].into_iter().find(is_split) else { return Ok(Some(x)) };
    fields[day] = Field::Day;
    Ok(Some(day + 1))
}

fn named_column(wanted: &str, headings: &[Heading], fields: &[Field]) -> Result<usize> {
    let is_named = |heading: &Heading| heading.name.eq_ignore_ascii_case(wanted) || *heading == Heading::parse(wanted);
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1);
    let column = headings.iter().position(is_named).or_else(numbered);
    column.filter(|&column| fields.get(column).is_some_and(|field| field.numbers() > 0)).ok_or_else(|| {
        Error::not_found("column", wanted, headings.iter().map(|heading| &heading.name).filter(|name| !name.is_empty()))
    })
}

/// The columns of values. One that repeats the heading of x, or `is_copy` of it, is the x of those after it.
fn channels(
    headings: &[Heading],
    fields: &mut [Field],
    x: Option<usize>,
    is_chosen: bool,
    is_copy: impl Fn(usize) -> bool,
    notes: &mut Vec<Note>,
) -> Vec<Channel> {
    let is_timed = x.is_some_and(|x| fields[x] == Field::Moment);
    let stated = if is_timed { Some(Measure::SECONDS) } else { x.and_then(|x| measure(&headings[x])) };
    let is_swept = stated.as_ref().is_some_and(|x| !matches!(x.domain, Domain::Amplitude | Domain::Other));
    let mut place = x.map_or(Place::Unknown, |column| match &headings[column].name {
        name if is_chosen || is_swept || header::is_ours(name) => Place::Column(column),
        _ => Place::Presumed { column, has_heading: headings[column] != Heading::default() },
    });
    let mut channels = Vec::new();
    for (column, (heading, field)) in headings.iter().zip(fields).enumerate() {
        let is_x_again = is_swept && !is_timed && x.is_some_and(|x| column > x && *heading == headings[x]);
        match *field {
            Field::Value if Some(column) == x => *field = Field::X,
            Field::Value if (is_x_again || is_copy(column)) && column + 1 < headings.len() => {
                (*field, place) = (Field::X, Place::Column(column))
            }
            Field::Value => channels.push(Channel::new(heading.clone(), column, place.clone(), stated.clone())),
            Field::Moment if Some(column) != x => {
                let message = format!("the dates or times in column {} are passed over", column + 1);
                notes.push(Note::new(NoteCode::InputPassedOver, message));
                *field = Field::Skipped;
            }
            _ => {}
        }
    }
    channels
}

/// Network analysers close a table with a line that says `END`.
fn end_of_rows(text: &Payload) -> usize {
    let start = text.len().saturating_sub(64);
    let tail = text.peek(start, 64);
    tail.trim_ascii_end().strip_suffix(b"\nEND").map_or(text.len(), |rows| start + rows.len())
}

/// Refuses rows of two integers that are more like one number each than like x and a value.
fn refuse_one_column(layout: &Layout<'_>, body: &Body<'_>) -> Result<()> {
    const ONE_OR_TWO: &str =
        "x does not rise, so this may be one column with decimal commas; set the decimal option to comma or point";

    let has_two_names = layout.above.last().is_some_and(|line| line.span().len() > 1);
    if layout.sheet.delimiter != b',' || layout.columns != (0..2) || has_two_names {
        return Ok(());
    }
    let mut all_fit = true;
    let mut is_even = true;
    let mut fall = None;
    let mut last = None::<i64>;
    let mut step = None;
    body.each_row(|row| {
        let mut cells = row.cells();
        let x = cells.next().and_then(|cell| cell.parse::<i64>().ok());
        all_fit &= x.is_some() && cells.all(|cell| cell.bytes().all(|byte| byte.is_ascii_digit()));
        if let Some(rise) = x.zip(std::mem::replace(&mut last, x)).map(|(x, last)| x.saturating_sub(last)) {
            is_even &= rise != 0 && *step.get_or_insert(rise) == rise;
            fall = fall.or((rise <= 0).then_some(row.offset));
        }
        Ok(all_fit)
    })?;
    fall.filter(|_| all_fit && !is_even).map_or(Ok(()), |offset| Err(layout.sheet.error(offset, ONE_OR_TWO)))
}
