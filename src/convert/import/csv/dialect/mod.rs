//! What the headers of particular programs and instruments say: names, units and x.

pub(super) mod lecroy;
mod ltspice;
pub(super) mod rigol;
mod rohde_schwarz;
pub(super) mod settings;
mod tektronix;

use super::number::readings;
use super::table::Table;
use crate::error::Result;
use crate::note::Note;
use crate::wire::Payload;

/// The tables of a text whose dialect lays them out in its own way, if it is one of those.
pub(super) fn tables<'a>(text: &'a Payload, notes: &mut Vec<Note>) -> Result<Option<Vec<Table<'a>>>> {
    let head = text.peek(0, 1 << 16);
    let head = String::from_utf8_lossy(&head);
    let head = head.trim_start();
    if rohde_schwarz::recognise(head) {
        rohde_schwarz::tables(text).map(Some)
    } else if ltspice::recognise(head) {
        ltspice::tables(text, notes).map(Some)
    } else {
        Ok(tektronix::table_beside_settings(text, head)?.map(|table| vec![table]))
    }
}

/// A setting's number. Instruments do not group thousands, so a comma is the decimal mark.
fn number(cell: &str) -> Option<f64> {
    readings(cell)[usize::from(cell.contains(','))].filter(|number| number.is_finite())
}
