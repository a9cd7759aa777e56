//! CSV as people, spreadsheets and instruments save it.

mod header;
mod layout;
mod number;

use header::{Header, Measure};
use layout::{Layout, is_remark, not_a_number};
use number::Mark;

use super::grid::{Element, Grid, Run};
use super::spacing::{Digits, Spacing};
use super::{Column, Data, DataOptions, check_count, paired};
use crate::convert::heading::Heading;
use crate::error::Result;
use crate::trace::{Axis, Domain};
use crate::wire::{Joiner, decode_export};

/// Whether it starts as text does.
pub(super) fn recognise(bytes: &[u8]) -> bool {
    let head = decode_export(&bytes[..bytes.len().min(4096)], &mut Vec::new());
    // Unmarked UTF-16 is told by its NULs, which binary files have too.
    let plain = head.chars().filter(char::is_ascii).count();
    plain * 4 > head.chars().count() && !head.contains(|c: char| c < ' ' && !"\t\n\r\u{c}\u{1a}".contains(c))
}

pub(super) fn read(bytes: &[u8], options: &DataOptions, notes: &mut Vec<String>) -> Result<Data> {
    let text = decode_export(bytes, notes);
    let layout = layout::find(&text, options.decimal_comma == Some(true))?;
    if layout.above.is_empty() {
        // Only a header can make fewer traces than this of them.
        check_count(layout.columns.len() / 2)?;
    }
    let Header { headings, timebase } = header::read(&layout, notes)?;
    let mark = match options.decimal_comma {
        Some(comma) => {
            if comma {
                Mark::Comma
            } else {
                Mark::Point
            }
        }
        None => decimal_mark(&layout)?,
    };
    let has_x = layout.columns.len() > 1 && !options.values_only;
    let (table, digits) = numbers(&layout, mark, has_x, options)?;
    let mut data = Data {
        columns: columns(&table, &headings, has_x.into(), options.complex)?,
        x: None,
        domain: None,
        x_unit: None,
    };
    if table.points.count == 1 && layout.above.is_empty() && layout.columns.len() > 3 {
        notes.push("there is one row, so each trace has one point; samples go down a column".to_owned());
    }
    if layout.has_remarks {
        notes.push(format!("the text after column {} is passed over", layout.columns.end));
    }
    if !has_x {
        return Ok(data);
    }
    let is_x = |heading: &Heading| {
        header::measure(heading).is_some_and(|x| !matches!(x.domain, Domain::Amplitude | Domain::Index | Domain::Other))
    };
    if let Some(later) = headings.iter().position(is_x).filter(|&column| column > 0 && headings[0].name != "x") {
        notes.push(format!("the first column is taken as x, although there is one named {:?}", headings[later].name));
    }
    let measure = header::measure(&headings[0]).filter(|_| timebase.is_none());
    let mut x = Spacing::of(table, digits, measure.as_ref().map_or(0, |measure| measure.exponent), notes);
    if let Some(Measure { domain, unit, .. }) = measure {
        (data.domain, data.x_unit) = (Some(domain), unit);
    }
    match (&mut x, timebase) {
        (Spacing::Even { start, step }, Some((origin, interval))) => {
            (*start, *step, data.domain) = (origin + *start * interval, *step * interval, Some(Domain::Time));
        }
        (Spacing::Uneven { index, row, .. }, _) => {
            let offset = row_offset(&layout, *index)?;
            let may_be_fractions =
                layout.sheet.delimiter == b',' && layout.columns.len() == 2 && digits.last_place == 0;
            if may_be_fractions
                && options.decimal_comma.is_none()
                && options.x_step.is_none()
                && is_one_column(&layout)?
            {
                return Err(layout.sheet.error(offset, ONE_OR_TWO));
            }
            *row = Some(layout.sheet.line(offset));
        }
        _ => {}
    }
    Ok(Data { x: Some(x), ..data })
}

const ONE_OR_TWO: &str =
    "x does not rise, so this may be one column with decimal commas; set the decimal option to comma or point";

/// Whether rows of two integers are more like one number each than like x and a value.
fn is_one_column(layout: &Layout<'_>) -> Result<bool> {
    let (mut all_fit, mut rises, mut last) =
        (layout.above.last().is_none_or(|line| line.span().len() < 2), true, f64::MIN);
    each_data_row(layout, |row| {
        let mut cells = row.cells();
        let x = cells.next().and_then(|cell| cell.parse().ok()).unwrap_or(last);
        all_fit &= cells.all(|cell| cell.bytes().all(|byte| byte.is_ascii_digit()));
        rises &= x > std::mem::replace(&mut last, x);
        Ok(all_fit)
    })?;
    Ok(all_fit && !rises)
}

fn each_data_row(layout: &Layout<'_>, mut visit: impl FnMut(&layout::Row<'_>) -> Result<bool>) -> Result<()> {
    layout.sheet.each_row(layout.start, |row| if row.is_comment() { Ok(true) } else { visit(row) })
}

fn row_offset(layout: &Layout<'_>, index: usize) -> Result<usize> {
    let (mut offset, mut rows) = (layout.start, 0..index);
    each_data_row(layout, |row| {
        offset = row.offset;
        Ok(rows.next().is_some())
    })?;
    Ok(offset)
}

/// The mark of the first number that can have only one.
fn decimal_mark(layout: &Layout<'_>) -> Result<Mark> {
    let (mut mark, mut doubtful) = (None, None);
    each_data_row(layout, |row| {
        let cells = row.cells().take(layout.columns.end).skip(layout.columns.start);
        for cell in cells.filter(|cell| cell.contains(['.', ','])) {
            match number::readings(cell) {
                [Some(_), None] => mark = mark.or(Some(Mark::Point)),
                [None, Some(_)] => mark = mark.or(Some(Mark::Comma)),
                // Only those who separate with semicolons group with points.
                _ if cell.contains('.') && layout.sheet.delimiter != b';' => {}
                // And they do so because their decimal mark is a comma.
                [_, Some(_)] if !cell.contains('.') && layout.sheet.delimiter == b';' => {
                    mark = mark.or(Some(Mark::Comma))
                }
                [Some(point), Some(comma)] if doubtful.is_none() => {
                    let reason =
                        format!("{cell:.40} may be {point} or {comma}; set the decimal option to point or comma");
                    doubtful = Some((row.offset, reason));
                }
                _ => {}
            }
        }
        Ok(mark.is_none())
    })?;
    match (mark, doubtful) {
        (None, Some((offset, reason))) => Err(layout.sheet.error(offset, reason)),
        (mark, _) => Ok(mark.unwrap_or(Mark::Point)),
    }
}

/// All the numbers, and the digits of the first column.
fn numbers(layout: &Layout<'_>, mark: Mark, has_x: bool, options: &DataOptions) -> Result<(Grid, Digits)> {
    let (mut table, mut digits, mut rows) = (Joiner::spooled(&options.spool), Digits::NONE, 0);
    let columns = &layout.columns;
    each_data_row(layout, |row| {
        let refuse = |reason: String| layout.sheet.error(row.offset, reason);
        let mut cells = row.cells().skip(columns.start);
        for column in columns.clone() {
            let cell = cells.next().unwrap_or_default();
            let (number, plain) = mark.read(cell).ok_or_else(|| refuse(unreadable(column, cell, mark)))?;
            let is_x = has_x && column == columns.start;
            if !number.is_finite() && (is_x || plain.contains(|c: char| c.is_ascii_digit())) {
                return Err(refuse(format!("{cell:.40} in column {} is out of range", column + 1)));
            }
            if is_x {
                digits = digits.most(number::digits(&plain));
            }
            table.copy(&number.to_le_bytes())?;
        }
        if columns.len() == 1 && !options.values_only && row.cells().nth(columns.end) == Some("") {
            return Err(refuse(not_a_number(columns.end, "")));
        }
        if !cells.all(|cell| cell.is_empty() || layout.has_remarks && columns.len() > 1 && is_remark(cell)) {
            return Err(refuse(format!("it has more cells than the {} of the other rows", columns.len())));
        }
        rows += 1;
        Ok(true)
    })?;
    if rows == 0 {
        return Err(layout.sheet.error(layout.start, "there are only comments from here on"));
    }
    Ok((Grid::table(table.finish()?, Element::DOUBLE, rows, columns.len()), digits))
}

fn unreadable(column: usize, cell: &str, mark: Mark) -> String {
    let mark = if mark == Mark::Point { "point" } else { "comma" };
    let hint =
        if number::is_number(cell) { format!(" with a decimal {mark}, as the others are") } else { String::new() };
    not_a_number(column, cell) + &hint
}

/// Joins the columns from `first` on into complex pairs and scans, as their headings or the caller say.
fn columns(table: &Grid, headings: &[Heading], first: usize, complex: bool) -> Result<Vec<Column>> {
    if complex {
        paired(headings.len() - first, true).map(drop)?;
    }
    let (mut columns, mut at) = (Vec::new(), first);
    while let Some(heading) = headings.get(at) {
        let is_pair = |at: usize| complex || headings.get(at + 1).is_some_and(|next| headings[at].pairs_with(next));
        let parts = 1 + usize::from(is_pair(at));
        let is_next_scan = |&(scan, at): &(usize, usize)| {
            let Heading { name, part, unit, scan: number, .. } = &headings[at];
            (name, part, unit, *number) == (&heading.name, &heading.part, &heading.unit, Some(scan))
                && is_pair(at) == (parts == 2)
        };
        let scans: Vec<_> = (at..headings.len()).step_by(parts).enumerate().take_while(is_next_scan).collect();
        let positions: Option<Vec<f64>> =
            scans.iter().map(|&(_, at)| Some(headings[at].position.as_ref()?.0)).collect();
        let scan_axis =
            heading.position.as_ref().zip(positions.filter(|_| !scans.is_empty())).map(|((_, unit), positions)| {
                let domain = header::measured_in(unit).map_or(Domain::Other, |(domain, _)| domain);
                Axis::listed(domain, &positions).in_unit(unit)
            });
        let grid = Grid { scans: Run { count: scans.len().max(1), stride: parts }, ..table.columns(at, parts) };
        let name = if parts == 2 { heading.name.clone() } else { heading.full_name() };
        at += grid.scans.count * parts;
        columns.push(Column { heading: Heading { name, ..heading.clone() }, grid, scan_axis });
        check_count(columns.len())?;
    }
    Ok(columns)
}
