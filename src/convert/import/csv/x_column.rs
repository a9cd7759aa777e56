//! Which column of a table of no particular dialect is x.

use super::body::Body;
use super::dialect::settings::is_marker;
use super::field::Field;
use super::header::{is_rule, names_x};
use super::layout::Layout;
use super::number;
use crate::convert::heading::Heading;
use crate::convert::import::measure::{is_plainly_x, measure};
use crate::convert::import::moment::Moment;
use crate::convert::import::options::DataOptions;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::Domain;

/// Whether a table whose settings state its `step` has a column of x all the same.
pub(super) fn is_there(layout: &Layout<'_>, headings: &[Heading], fields: &[Field], step: f64) -> bool {
    let first = &headings[layout.columns.start];
    let first_is_named_as_x = names_x(&first.name) || measure(first).is_some_and(|x| x.domain != Domain::Other);
    if first_is_named_as_x || headings.iter().any(is_plainly_x) || fields.contains(&Field::Moment) {
        return true;
    }

    let xs = numbers(layout, layout.columns.start);
    let steps = xs.first().zip(xs.last()).map_or(0.0, |(first, last)| (last - first) / step);
    let always_rises = xs.is_sorted_by(|a, b| a < b);
    // An x that is printed with too few digits repeats itself.
    let rises_by_about_the_step = xs.is_sorted() && (0.5..2.0).contains(&(steps / xs.len() as f64));
    let starts_with_the_step = xs.iter().take(3).is_sorted_by(|a, b| ((*b - *a) / step - 1.0).abs() < 0.1);
    always_rises || rises_by_about_the_step || starts_with_the_step
}

/// The column of x, if there is one. It marks in `fields` a row counter to pass over, and a date beside the time.
pub(super) fn choose(
    layout: &Layout<'_>,
    headings: &[Heading],
    fields: &mut [Field],
    options: &DataOptions,
    notes: &mut Vec<Note>,
) -> Result<Option<usize>> {
    if let Some(wanted) = &options.x_column {
        let x = named(wanted, headings, fields)?;
        return Ok(Some(join_day_and_time(layout, fields, x)));
    }
    if options.values_only || layout.columns.len() == 1 {
        return Ok(None);
    }

    let first = layout.columns.start;
    let x = likeliest(layout, headings, fields);
    if x != first {
        let mut message = format!("x is column {}, the one named {:?}", x + 1, headings[x].name);
        if fields[first] == Field::Value && counts_rows(layout, &headings[first], first) {
            message += ", and the first, which counts the rows, is passed over";
            fields[first] = Field::Skipped;
        }
        notes.push(Note::new(NoteCode::XAssumed, message));
    }
    Ok(Some(join_day_and_time(layout, fields, x)))
}

/// The column with this heading, or else with this number from 1.
fn named(wanted: &str, headings: &[Heading], fields: &[Field]) -> Result<usize> {
    let is_named = |heading: &Heading| heading.name.eq_ignore_ascii_case(wanted) || *heading == Heading::parse(wanted);
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1);
    if let Some(column) = headings.iter().position(is_named).or_else(numbered)
        && fields.get(column).is_some_and(|field| field.numbers() > 0)
    {
        return Ok(column);
    }
    let names = headings.iter().map(|heading| &heading.name).filter(|name| !name.is_empty());
    Err(Error::not_found("column", wanted, names))
}

/// The first column, unless it shows no sign of being x and a later one does.
fn likeliest(layout: &Layout<'_>, headings: &[Heading], fields: &[Field]) -> usize {
    let first = layout.columns.start;
    let first_name = headings[first].name.as_str();
    let first_measures_x = measure(&headings[first])
        .is_some_and(|stated| !matches!(stated.domain, Domain::Amplitude | Domain::Index | Domain::Other));
    if first_name == "x" || fields[first] == Field::Moment || first_measures_x {
        return first;
    }
    // Only a mere count of the rows gives way to a time that falls.
    let may_fall = counts_rows(layout, &headings[first], first);
    let is_ordered = |column: usize| {
        let xs = numbers(layout, column);
        xs.first() != xs.last() && (xs.is_sorted() || (may_fall && xs.iter().rev().is_sorted()))
    };
    for column in layout.columns.clone() {
        let heading = &headings[column];
        let looks_like_x = fields[column] == Field::Moment || (is_plainly_x(heading) && is_ordered(column));
        // A trace of times in our own CSV has an id such as `slot1.time`.
        let is_our_trace = first_name == "index" && heading.name.contains('.');
        if looks_like_x && !is_our_trace {
            return column;
        }
    }
    first
}

fn counts_rows(layout: &Layout<'_>, heading: &Heading, column: usize) -> bool {
    let may_count = heading.name.is_empty() || measure(heading).is_some_and(|stated| stated.domain == Domain::Index);
    may_count && numbers(layout, column).windows(2).all(|pair| pair[1] - pair[0] == 1.0)
}

/// A date and a clock time may have a column each. If `x` is either, the time's column is x.
fn join_day_and_time(layout: &Layout<'_>, fields: &mut [Field], x: usize) -> usize {
    let moment = |column: usize| {
        Moment::parse(layout.rows[0].cell(column)).filter(|_| fields.get(column) == Some(&Field::Moment))
    };
    for day in [x, x.saturating_sub(1)] {
        let is_date_alone = moment(day).is_some_and(|moment| moment.clock.is_none());
        let next_is_time_alone = moment(day + 1).is_some_and(|moment| moment.date.is_none());
        if is_date_alone && next_is_time_alone {
            fields[day] = Field::Day;
            return day + 1;
        }
    }
    x
}

/// The numbers in a column's first rows.
fn numbers(layout: &Layout<'_>, column: usize) -> Vec<f64> {
    layout.rows.iter().filter_map(|line| number::readings(line.cell(column)).into_iter().flatten().next()).collect()
}

/// Refuses rows such as `12,5` that are more like one number each than like x and a value.
pub(super) fn refuse_decimal_commas(layout: &Layout<'_>, body: &Body<'_>, needs_x: bool) -> Result<()> {
    /// So many whole numbers in even steps are an x, even under a single heading.
    const ENOUGH_ROWS: usize = 8;

    let has_two_names = layout.above.last().is_some_and(|line| line.span().len() > 1);
    if layout.sheet.delimiter != b',' || layout.columns != (0..2) || has_two_names {
        return Ok(());
    }

    let has_one_name =
        layout.above.last().is_some_and(|line| line.cells.len() == 1 && !is_marker(line) && !is_rule(line));
    if !has_one_name && !needs_x {
        return Ok(());
    }

    let mut all_are_integers = true;
    let mut is_even = true;
    let mut previous_x = None::<i64>;
    let mut first_step = None;
    let mut first_row_not_rising = None;
    body.each_row(|row| {
        let mut cells = row.cells();
        let x = cells.next().and_then(|cell| cell.parse::<i64>().ok());
        let rest_is_digits = cells
            .all(|cell| cell.is_empty() || (cell.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains('.')));
        if x.is_none() || !rest_is_digits {
            all_are_integers = false;
        }
        if let (Some(x), Some(previous_x)) = (x, previous_x) {
            let step = x.saturating_sub(previous_x);
            if step == 0 || step != *first_step.get_or_insert(step) {
                is_even = false;
            }
            if step <= 0 && first_row_not_rising.is_none() {
                first_row_not_rising = Some(row.offset);
            }
        }
        previous_x = x;
        Ok(all_are_integers)
    })?;

    match first_row_not_rising {
        Some(offset) if all_are_integers && !is_even && needs_x => {
            let reason = "x does not rise, so this may be one column with decimal commas";
            Err(layout.sheet.error(offset, reason).with_remedy(Remedy::DecimalMark))
        }
        _ if all_are_integers && has_one_name && !(is_even && layout.rows.len() >= ENOUGH_ROWS) => {
            let reason = "there is one heading, so this may be one column with decimal commas";
            Err(layout.sheet.error(layout.rows[0].offset, reason).with_remedy(Remedy::DecimalMark))
        }
        _ => Ok(()),
    }
}
