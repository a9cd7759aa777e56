//! Tables of text, as people, spreadsheets and instruments save them.
//!
//! A dialect, or failing that `plain`, makes a `Table` of what the header says. `body` reads the rows
//! of any table, and `assembly` makes signals of them.

mod assembly;
mod body;
mod clock;
mod dialect;
mod field;
mod gaps;
mod groups;
mod header;
mod layout;
mod number;
mod numbers;
mod plain;
mod quick;
mod sheet;
mod table;
mod x_column;

use bytes::Bytes;

use super::ledger::{Ledger, Reading, Rules};
use super::options::DataOptions;
use super::signal::{check_count, refuse_choice_of_x};
use super::text;
use crate::error::{Error, Result};
use crate::note::Note;

/// A table's numbers are values as they stand, so no setting is vital.
const SETTINGS: Rules = Rules::naming_all("settings");

/// Whether it starts as text does.
pub(super) fn recognise(bytes: &[u8]) -> bool {
    let head = text::head(bytes, 4096);
    // Unmarked UTF-16 is told by its NULs, which binary files have too.
    let plain = head.chars().filter(char::is_ascii).count();
    plain * 4 > head.chars().count() && !head.contains(|c: char| c < ' ' && !"\t\n\r\u{c}\u{1a}".contains(c))
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let text = text::decoded(bytes, &options.spool, notes)?;
    let tables = match dialect::tables(&text, notes)? {
        Some(mut tables) => {
            refuse_choice_of_x(options)?;
            if options.values_only {
                tables.iter_mut().for_each(table::Table::take_x_as_values);
            }
            tables
        }
        None => vec![plain::table(&text, options, notes)?],
    };
    let mut signals = Vec::new();
    let mut ledger = Ledger::default();
    for table in &tables {
        ledger.enter(&SETTINGS, &table.unread);
        signals.extend(assembly::signals(table, options, notes)?);
        check_count(signals.len())?;
    }
    if signals.is_empty() {
        return Err(Error::no_data("the file has an instrument's header, but no rows of values"));
    }
    Ok(Reading { signals, ledger })
}
