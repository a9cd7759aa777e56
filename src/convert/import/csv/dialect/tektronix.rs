//! Tektronix's settings, which other makers use too: above the numbers, or to the left of each channel.

use super::number;
use crate::convert::heading::Heading;
use crate::convert::import::csv::body::Body;
use crate::convert::import::csv::field::Field;
use crate::convert::import::csv::number::is_number;
use crate::convert::import::csv::sheet::{Line, Sheet};
use crate::convert::import::csv::table::{Channel, Place, Table};
use crate::convert::import::measure::{Measure, unit_symbol};
use crate::error::Result;
use crate::trace::Domain;
use crate::wire::Payload;

const FIRST_KEY: &str = "Record Length";
/// The settings beside the numbers take no more rows than this.
const SETTINGS: usize = 32;

/// The table of a file in which each channel has three columns of settings, then x, then its values.
pub(super) fn table_beside_settings<'a>(text: &'a Payload, head: &str) -> Result<Option<Table<'a>>> {
    let after_key = head.trim_start_matches('"').strip_prefix(FIRST_KEY).map(|rest| rest.trim_start_matches('"'));
    let Some(delimiter) = after_key.and_then(|rest| rest.bytes().next()).filter(|byte| b",;\t".contains(byte)) else {
        return Ok(None);
    };
    let sheet = Sheet { text, delimiter };
    let lines = sheet.lines(0..text.len(), SETTINGS)?;
    let (first, mut fields, mut channels) = (&lines[0], Vec::new(), Vec::new());
    for key in (0..first.cells.len()).filter(|&column| first.cell(column) == FIRST_KEY) {
        let count = (key + 3..).take_while(|&column| is_number(first.cell(column))).count();
        if count < 2 || key < fields.len() {
            return Ok(None);
        }
        fields.resize(key + 3, Field::Skipped);
        fields.push(Field::X);
        for column in key + 4..key + 3 + count {
            let mut channel = Channel::new(Heading::default(), column, Place::Column(key + 3), None);
            let setting = |name: &str| lines.iter().find(|line| line.cell(key) == name).map(|line| line.cell(key + 1));
            apply(&mut channel, setting);
            fields.push(Field::Value);
            channels.push(channel);
        }
    }
    let body =
        Body { sheet, fields, stretches: std::iter::once(0..text.len()).collect(), mark: None, has_remarks: false };
    Ok(Some(Table { is_ragged: channels.len() > 1, ..Table::new(body, channels) })
        .filter(|table| !table.channels.is_empty()))
}

/// Adds what the settings `above` a table say. A value is over its channel's column, or else follows its key.
pub(in super::super) fn describe(table: &mut Table<'_>, above: &[Line]) {
    let above = &above[above.len().saturating_sub(2 * SETTINGS)..];
    if !above.iter().any(|line| ["Vertical Units", "Sample Interval"].contains(&line.cell(0))) {
        return;
    }
    let is_alone = table.channels.len() == 1;
    for channel in &mut table.channels {
        let (column, tag) = (channel.column, format!("{}:", channel.heading.name));
        apply(channel, |name| {
            let line = above.iter().find(|line| line.cell(0) == name)?;
            // Siglent's scopes write `CH1:V CH2:A`.
            let tagged = line
                .cells
                .iter()
                .take(SETTINGS)
                .flat_map(|cell| cell.split(' '))
                .find_map(|word| word.strip_prefix(&tag));
            let is_shared = is_alone || name != "Label" && line.span().end == 2;
            let own = Some(line.cell(column)).filter(|cell| !cell.is_empty() && *cell != name);
            tagged.or(own.or(is_shared.then(|| line.cell(1))).filter(|cell| !cell.contains(':')))
        });
    }
    // Channels with a column of x each may differ in length.
    table.is_ragged |= table.body.fields.iter().filter(|field| **field == Field::X).count() > 1;
}

fn apply<'a>(channel: &mut Channel, setting: impl Fn(&str) -> Option<&'a str>) {
    let text = |name: &str| setting(name).filter(|value| !value.is_empty());
    let heading = &mut channel.heading;
    if heading.name.is_empty() {
        heading.name = text("Source").or(text("Channel")).unwrap_or_default().to_owned();
    }
    heading.unit = text("Vertical Units").map_or(heading.unit.clone(), unit_symbol);
    channel.label = text("Label").map(str::to_owned);
    channel.interval = text("Sample Interval").and_then(number).filter(|step| *step > 0.0);
    // A spectrum's column of x is headed TIME too.
    let stated = text("Horizontal Units").and_then(Measure::of_unit).filter(|measure| measure.domain != Domain::Other);
    let own = channel.measure.take().filter(|own| own.exponent != 0 || stated.is_none());
    channel.measure = own.or(stated).or(channel.interval.map(|_| Measure::SECONDS));
    match (&channel.place, channel.interval) {
        (Place::Unknown, Some(step)) => {
            let before = text("Zero Index").or(text("Trigger Point")).and_then(number).unwrap_or(0.0);
            channel.place = Place::Stated { starts: vec![0.0 - before * step], step };
        }
        (&Place::Presumed { column, has_heading: true }, Some(_)) => channel.place = Place::Column(column),
        _ => {}
    }
}
