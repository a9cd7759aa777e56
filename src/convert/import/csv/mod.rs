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

use super::ledger::{Ledger, Reading};
use super::options::DataOptions;
use super::signal::check_count;
use crate::error::{Error, Result};
use crate::note::Note;
use crate::wire::decode_export;

/// Whether it starts as text does.
pub(super) fn recognise(bytes: &[u8]) -> bool {
    let head = decode_export(&bytes[..bytes.len().min(4096)], &mut Vec::new());
    // Unmarked UTF-16 is told by its NULs, which binary files have too.
    let plain = head.chars().filter(char::is_ascii).count();
    plain * 4 > head.chars().count() && !head.contains(|c: char| c < ' ' && !"\t\n\r\u{c}\u{1a}".contains(c))
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let text = sheet::decoded(bytes, &options.spool, notes)?;
    let tables = match dialect::tables(&text, notes)? {
        Some(_) if options.x_column.is_some() => {
            return Err(Error::refused("x column", "this file's header says where x is, so it cannot be chosen"));
        }
        Some(mut tables) if options.values_only => {
            tables.iter_mut().for_each(table::Table::take_x_as_values);
            tables
        }
        Some(tables) => tables,
        None => vec![plain::table(&text, options, notes)?],
    };
    let mut signals = Vec::new();
    for table in &tables {
        signals.extend(assembly::signals(table, options, notes)?);
        check_count(signals.len())?;
    }
    if signals.is_empty() {
        return Err(Error::no_data("the file has an instrument's header, but no rows of values"));
    }
    Ok(Reading { signals, ledger: Ledger::default() })
}
