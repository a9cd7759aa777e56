//! A block as a trace: the calibration and the time axis.

use super::records::blocks::{Block, Slot};
use super::records::horizontal::Screen;
use super::{File, Layout, ORDER, SampleOrder};
use crate::note::{Note, NoteCode};
use crate::siglent::signal::{self, centre};
use crate::trace::{Axis, Domain, Kind, OffsetSign, Packed, Samples, Trace, TraceOptions};
use crate::wire::tree::Value;
use crate::wire::{ByteOrder, Calibration, Codec, Payload, SampleType};

pub(super) fn all(file: &File, options: &TraceOptions) -> Vec<Trace> {
    let finished = file.finished();
    let file = finished.as_ref().unwrap_or(file);
    file.contents().iter().map(|(block, bytes)| of(file, *block, bytes, options)).collect()
}

fn of(file: &File, Block { slot, points, .. }: Block, bytes: &Payload, options: &TraceOptions) -> Trace {
    let mut notes = place_notes(file, slot);
    let axis = axis(file, slot, options, &mut notes);
    let codec = codec(file, slot, options, &mut notes);
    let Some((vertical, _)) = file.vertical(slot) else {
        let mut line = Trace::stored(&slot.to_string(), axis, Samples::new(Packed(bytes.clone()), codec), points, 1);
        line.kind = Kind::Digital;
        line.note_all(notes);
        return line;
    };
    let mut trace = Trace::stored(&slot.to_string(), axis, Samples::new(bytes.clone(), codec), points, 1);
    let probe = vertical.known_probe().unwrap_or(1.0);
    let facts = [("scale", vertical.scale * probe), ("offset", -codec.calibration.offset), ("probe", probe)];
    trace.metadata = facts.map(|(name, value)| (name.to_owned(), Value::F64(value))).into();
    trace.unit = vertical.unit;
    trace.note_all(notes);
    trace
}

/// Why the usual screen is not the one assumed, if it is not.
fn reason(file: &File) -> String {
    let screen = file.screen();
    if screen == file.usual_screen() {
        String::new()
    } else {
        format!(", since the record spans {} divisions", screen.grid)
    }
}

/// What is inferred about where the samples of `slot` are.
fn place_notes(file: &File, slot: Slot) -> Vec<Note> {
    let inferred = match slot {
        Slot::Memory(_) => Some("its place is inferred: a memory trace saved alone is taken to start the samples"),
        Slot::Line(_) if file.layout() == Layout::Old => Some("the lines' flags are taken in the order D0, D8, D1, D9"),
        _ => file.has_unread_memory().then_some("the file's memory traces are not read, as their place is unknown"),
    };
    inferred.into_iter().map(|message| Note::new(NoteCode::LayoutAssumed, message)).collect()
}

pub(super) fn axis(file: &File, slot: Slot, options: &TraceOptions, notes: &mut Vec<Note>) -> Axis {
    let known = options.grid.or(file.stored_grid());
    let indexed = file.indexed_start(slot);
    let grid = known.unwrap_or(file.screen().grid);
    if known.is_none() && indexed.is_none() {
        let message = format!("the grid is not stored: assumed {grid} divisions{}", reason(file));
        notes.push(Note::new(NoteCode::XAssumed, message));
    }
    if file.v4.is_some() && indexed.is_none() && file.zoom().is_none() && file.screen_start(slot, grid) != 0.0 {
        let message = "the trigger's position is not stored: assumed a reference at the centre of the screen";
        notes.push(Note::new(NoteCode::XAssumed, message));
    }
    Axis::linear(Domain::Time, file.start(slot, grid), file.step(slot, grid))
}

pub(super) fn codec(file: &File, slot: Slot, options: &TraceOptions, notes: &mut Vec<Note>) -> Codec {
    let Some((vertical, _)) = file.vertical(slot) else { return Codec::new(SampleType::U8, ORDER) };
    let stored = Some(vertical.codes_per_division).filter(|&codes| codes > 0).map(f64::from);
    let codes = options.codes_per_division.or(stored).unwrap_or_else(|| {
        // A grid that the caller knows tells the family of the model.
        let (screen, reason) =
            match [Screen::DECIMAL, Screen::WIDE].into_iter().find(|screen| Some(screen.grid) == options.grid) {
                Some(screen) if file.layout() < Layout::V3 => {
                    (screen, format!(", as on models with {} divisions", screen.grid))
                }
                _ => (file.screen(), reason(file)),
            };
        let codes = screen.codes_per_division(file.bits());
        let message = format!("codes per division are not stored: assumed {codes}{reason}");
        notes.push(Note::new(NoteCode::ScaleAssumed, message));
        codes.into()
    });
    // The old platform's offset is a screen row, and rows count downwards.
    let usual_sign = if file.layout() == Layout::Old { OffsetSign::Plus } else { OffsetSign::Minus };
    let offset = match options.offset_sign.unwrap_or(usual_sign) {
        OffsetSign::Plus => vertical.offset,
        OffsetSign::Minus => -vertical.offset,
    };
    let probe = vertical.known_probe().unwrap_or(1.0);
    let line =
        Calibration { centre: centre(file.bits()), gain: vertical.scale * probe / codes, offset: offset * probe };
    let is_big = file.extension.as_ref().is_some_and(|extension| extension.sample_order == SampleOrder::BIG);
    signal::codec(file.bits(), if is_big { ByteOrder::Big } else { ORDER }, line)
}
