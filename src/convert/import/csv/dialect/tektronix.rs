//! Tektronix's older form, with settings to the left of each channel.

use super::settings::Settings;
use crate::convert::heading::Heading;
use crate::convert::import::csv::body::Body;
use crate::convert::import::csv::field::Field;
use crate::convert::import::csv::number::is_number;
use crate::convert::import::csv::sheet::Sheet;
use crate::convert::import::csv::table::{Channel, Place, Table};
use crate::error::Result;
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
    let first = &lines[0];
    let mut fields = Vec::new();
    let mut channels = Vec::new();
    let mut unread = Vec::new();
    for key in (0..first.cells.len()).filter(|&column| first.cell(column) == FIRST_KEY) {
        let count = (key + 3..).take_while(|&column| is_number(first.cell(column))).count();
        if count < 2 || key < fields.len() {
            return Ok(None);
        }
        fields.resize(key + 3, Field::Skipped);
        fields.push(Field::X);
        let settings = Settings::beside(&lines, key);
        for column in key + 4..key + 3 + count {
            let mut channel = Channel::new(Heading::default(), column, Place::Column(key + 3), None);
            settings.apply(&mut channel, 0, 1);
            fields.push(Field::Value);
            channels.push(channel);
        }
        unread.extend(settings.unread);
    }
    let body =
        Body { sheet, fields, stretches: std::iter::once(0..text.len()).collect(), mark: None, has_remarks: false };
    Ok(Some(Table { is_ragged: channels.len() > 1, unread, ..Table::new(body, channels) })
        .filter(|table| !table.channels.is_empty()))
}
