//! The ASCII export of Rohde & Schwarz's analysers and receivers: `name;value;unit` lines above each trace.

use crate::convert::heading::Heading;
use crate::convert::import::csv::body::Body;
use crate::convert::import::csv::field::Field;
use crate::convert::import::csv::number::{Mark, not_a_number};
use crate::convert::import::csv::sheet::{Section, Sheet};
use crate::convert::import::csv::table::{Channel, Place, Table};
use crate::convert::import::measure::Measure;
use crate::convert::import::moment::Moment;
use crate::convert::import::signal::check_count;
use crate::error::Result;
use crate::wire::Payload;

pub(super) fn recognise(head: &str) -> bool {
    let has =
        |key: &str| head.lines().any(|line| line.get(..key.len()).is_some_and(|start| start.eq_ignore_ascii_case(key)));
    has("Values;") && (has("y-Unit;") || has("Type;"))
}

pub(super) fn tables(text: &Payload) -> Result<Vec<Table<'_>>> {
    let sheet = Sheet { text, delimiter: b';' };
    let mut tables = Vec::<Table<'_>>::new();
    // A setting holds for the later traces too.
    let mut x_unit = String::new();
    let mut y_unit = String::new();
    let mut date = None;
    sheet.each_section(|section| {
        let value = |key: &str| section.setting(key).map(|line| line.cell(1));
        x_unit = value("x-Unit").unwrap_or(&x_unit).to_owned();
        y_unit = value("y-Unit").unwrap_or(&y_unit).to_owned();
        date = value("Date").and_then(|date| Moment::parse(&date.replace('.', " "))?.timestamp(true)).or(date);
        match (value("Values"), tables.last_mut()) {
            (Some(count), _) => {
                let first = sheet.lines(section.rows.clone(), 1)?;
                let width = first.first().map_or(0, |row| row.span().end).max(2);
                let channels = (1..width).map(|column| {
                    // The auto peak detector gives the greatest level and then the least.
                    let part =
                        if width == 3 && value("Detector").is_some_and(|name| name.to_lowercase().contains("auto")) {
                            [".max", ".min"][column - 1]
                        } else {
                            ""
                        };
                    let heading = Heading { name: name(section) + part, unit: y_unit.clone(), ..Heading::default() };
                    Channel { date, ..Channel::new(heading, column, Place::Column(0), Measure::of_unit(&x_unit)) }
                });
                let fields = (0..width).map(|column| if column == 0 { Field::X } else { Field::Value }).collect();
                let has_commas = first.iter().flat_map(|row| &row.cells).any(|cell| cell.contains(','));
                let has_points = first.iter().flat_map(|row| &row.cells).any(|cell| cell.contains('.'));
                let mark = (has_commas != has_points).then_some(if has_commas { Mark::Comma } else { Mark::Point });
                let body = Body { sheet, fields, stretches: vec![section.rows.clone()], mark, has_remarks: false };
                tables.push(Table {
                    unread: unread(section),
                    promised: count.parse::<u32>().ok().map(|count| count as usize),
                    ..Table::new(body, channels.collect())
                });
            }
            // A spectrogram has a frame for each sweep.
            (None, Some(table)) if value("Frame").is_some() => table.body.stretches.push(section.rows.clone()),
            (None, Some(_)) => {
                let line = &section.settings[0];
                return Err(sheet.error(line.offset, not_a_number(0, line.cell(0))));
            }
            (None, None) => {}
        }
        check_count(tables.len())
    })?;
    Ok(tables)
}

fn unread(section: &Section) -> Vec<String> {
    const USED: [&str; 6] = ["x-Unit", "y-Unit", "Date", "Values", "Trace", "Frame"];

    let is_unread = |name: &&str| !USED.iter().any(|used| used.eq_ignore_ascii_case(name));
    let with_values = section.settings.iter().filter(|line| !line.cell(1).is_empty());
    with_values.map(|line| line.cell(0)).filter(is_unread).map(str::to_owned).collect()
}

/// `Trace1`, from `Trace;1` or `TRACE 1:`.
fn name(section: &Section) -> String {
    let numbers = section.settings.iter().filter_map(|line| {
        let both = format!("{}{}", line.cell(0), line.cell(1)).to_lowercase();
        both.strip_prefix("trace")?.trim_matches([' ', ':']).parse::<u32>().ok()
    });
    numbers.map(|number| format!("Trace{number}")).next_back().unwrap_or_default()
}
