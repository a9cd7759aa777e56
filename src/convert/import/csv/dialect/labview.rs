//! LabVIEW's measurement file, `.lvm`: a header, then segments that each may have one of their own.

use super::number;
use crate::convert::heading::Heading;
use crate::convert::import::csv::body::Body;
use crate::convert::import::csv::field::Field;
use crate::convert::import::csv::number::Mark;
use crate::convert::import::csv::sheet::{Line, Section, Sheet};
use crate::convert::import::csv::table::{Channel, Place, Table};
use crate::convert::import::measure::{Measure, axis_named, is_unit, unit_symbol};
use crate::convert::import::moment::{Moment, SECOND};
use crate::convert::import::signal::{check_count, note_once};
use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::trace::Domain;
use crate::wire::Payload;

const X: &str = "X_Value";

/// What separates the cells, if this is the start of such a file.
pub(super) fn delimiter(head: &str) -> Option<u8> {
    let (_, rest) = head.strip_prefix("LabVIEW Measurement")?.split_once("Writer_Version")?;
    rest.bytes().next().filter(|byte| b"\t,;".contains(byte))
}

pub(super) fn tables<'a>(text: &'a Payload, delimiter: u8, notes: &mut Vec<Note>) -> Result<Vec<Table<'a>>> {
    let sheet = Sheet { text, delimiter };
    let mut tables = Vec::<Table<'a>>::new();
    let mut mark = None;
    let mut has_x = true;
    let mut is_special = false;
    let mut origin = None;
    sheet.each_section(|section| {
        let value = |key: &str| section.setting(key).map(|line| line.cell(1));
        mark = value("Decimal_Separator").map(|mark| if mark == "," { Mark::Comma } else { Mark::Point }).or(mark);
        has_x = value("X_Columns").map_or(has_x, |columns| columns != "No");
        // A special block holds whatever its writer liked.
        let marker = section.settings.iter().rfind(|line| line.cell(0).ends_with("_Special***"));
        is_special = marker.map_or(is_special, |line| line.cell(0).contains("Start"));
        let Some(names) = section.setting(X).filter(|_| !is_special) else {
            return match tables.last() {
                Some(_) if !is_special => {
                    let line = &section.settings[0];
                    Err(sheet.error(
                        line.offset,
                        format!("{:?} is no number, and starts no segment", format!("{:.40}", line.cell(0))),
                    ))
                }
                _ => Ok(()),
            };
        };
        let (fields, channels) = columns(section, names, has_x)
            .ok_or_else(|| sheet.error(names.offset, "there is no column of x, and no X0 and Delta_X to give it"))?;
        if fields.last() == Some(&Field::Skipped) && has_comments(sheet, section, fields.len() - 1) {
            note_once(notes, Note::new(NoteCode::InputPassedOver, "the comments are passed over"));
        }
        let time = started(section, 1).and_then(|moment| moment.instant(false));
        match tables.last_mut().filter(|table| table.body.fields == fields && is_same(&table.channels, &channels)) {
            Some(table) => extend(table, section, channels),
            None => {
                let body = Body { sheet, fields, stretches: vec![section.rows.clone()], mark, has_remarks: true };
                let positions = Some((Domain::Time, Vec::new()));
                tables.push(Table { is_ragged: true, positions, ..Table::new(body, channels) });
                origin = time;
            }
        }
        if let Some(table) = tables.last_mut() {
            table.positions =
                table.positions.take().zip(time.zip(origin)).map(|((domain, mut times), (time, origin))| {
                    times.push((time - origin) as f64 / SECOND as f64);
                    (domain, times)
                });
        }
        check_count(tables.len())
    })?;
    Ok(tables)
}

fn columns(section: &Section, names: &Line, has_x: bool) -> Option<(Vec<Field>, Vec<Channel>)> {
    let mut fields = Vec::new();
    let mut channels = Vec::new();
    let mut x = 0;
    let width = names.span().end;
    for (column, name) in names.cells[..width].iter().enumerate() {
        let setting = |key: &str| section.setting(key).map_or("", |line| line.cell(column));
        if name == X || name == "Comment" && column + 1 == width {
            fields.push(if name == X && has_x { Field::X } else { Field::Skipped });
            x = column;
            continue;
        }
        let step = number(setting("Delta_X")).filter(|step| *step != 0.0);
        let place = match step {
            _ if has_x => Place::Column(x),
            None if setting("Samples") == "0" => Place::Unknown,
            step => Place::Stated { starts: vec![number(setting("X0"))?], step: step? },
        };
        // Brackets in a channel's name more often hold a remark than its unit.
        let unit = Some(setting("Y_Unit_Label").to_owned()).filter(|unit| !unit.is_empty());
        let unit = unit.or(Some(Heading::parse(name).unit).filter(|unit| is_unit(unit))).unwrap_or_default();
        let heading = Heading { name: name.clone(), unit: unit_symbol(&unit), ..Heading::default() };
        let measure =
            Measure::of_unit(setting("X_Unit_Label")).filter(|_| has_x).or_else(|| axis_named(setting("X_Dimension")));
        // LabVIEW counts time from 1904, which is what a channel with no date shows.
        let date = started(section, column).and_then(|moment| moment.timestamp(false)).filter(|date| date.year > 1904);
        fields.push(Field::Value);
        channels.push(Channel { interval: step, date, ..Channel::new(heading, column, place, measure) });
    }
    Some((fields, channels))
}

fn started(section: &Section, column: usize) -> Option<Moment> {
    Moment::parse(&format!("{} {}", section.setting("Date")?.cell(column), section.setting("Time")?.cell(column)))
}

fn has_comments(sheet: Sheet<'_>, section: &Section, column: usize) -> bool {
    let is_comment = |line: &[u8]| {
        line.split(|&byte| byte == sheet.delimiter).nth(column).is_some_and(|cell| !cell.trim_ascii().is_empty())
    };
    sheet
        .blocks(section.rows.clone())
        .any(|block| sheet.text.peek(block.start, block.len()).split(|&byte| byte == b'\n').any(is_comment))
}

fn is_same(earlier: &[Channel], later: &[Channel]) -> bool {
    earlier.iter().zip(later).all(|(a, b)| {
        (&a.heading, &a.measure, a.interval) == (&b.heading, &b.measure, b.interval)
            && std::mem::discriminant(&a.place) == std::mem::discriminant(&b.place)
    })
}

/// Adds a segment that has the same channels.
fn extend(table: &mut Table<'_>, section: &Section, channels: Vec<Channel>) {
    table.body.stretches.push(section.rows.clone());
    for (channel, later) in table.channels.iter_mut().zip(channels) {
        if let (Place::Stated { starts, .. }, Place::Stated { starts: more, .. }) = (&mut channel.place, later.place) {
            starts.extend(more);
        }
    }
}
