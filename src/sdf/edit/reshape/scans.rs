//! The scan records of a reshaped file.

use super::gather::Moves;
use super::piece::Piece;
use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::sdf::edit::scans::{MOST_SMALL_SCANS, scan_struct};
use crate::sdf::{DataHeader, File, Flag, NumberType, ScanRecord, ScanStruct, Scope, Unit};
use crate::wire::Payload;

/// Gives `file` the scans of its leading result. Any other that has a single scan becomes unscanned.
pub(super) fn gather(file: &mut File, pieces: &[Piece<'_>], moves: &Moves, notes: &mut Vec<Note>) -> Result<()> {
    let scanned = pieces.iter().filter(|piece| piece.old_header().is_scanned());
    let Some(leader) = scanned.min_by_key(|piece| piece.scans == 1) else {
        // A scan record that no result ever used is a note of the instrument's, and stays.
        if pieces[0].source.file.data.iter().any(DataHeader::is_scanned) {
            file.scan = None;
            file.scan_records = Vec::new();
        }
        return Ok(());
    };
    for (header, _) in file.data.iter_mut().zip(pieces).filter(|(_, piece)| !leader.shares_scans(piece)) {
        header.scanned = header.scanned.and(Some(Flag::NO));
    }
    let source = leader.source.file;
    let first = leader.first_scan;
    let count = leader.scans;
    file.scan = source.scan.clone();
    file.scan_gap = source.scan_gap.clone();
    file.scan_records = source.scan_records.clone();
    file.scan_records.retain_mut(|record| {
        let ScanRecord::Variable(variable) = record else { return true };
        let index = moves.follow(source, Scope::DATA, variable.data_index);
        variable.data_index = index.unwrap_or(-1);
        index.is_some()
    });
    let old = source.scans();
    if (first, count, count) == (0, old.valid, old.stored) || file.scan.is_none() && file.scan_big().is_none() {
        return Ok(());
    }
    if file.is_streamed() {
        file.scan_gap = Payload::default();
    }
    let window = |value_type: NumberType, values: &Payload| {
        let len = value_type.size().unwrap_or(0);
        let kept = values.slice(..old.valid * len).take(first * len, count * len);
        (kept.len() == count * len, Payload::concat([&kept, &Payload::zeros(count * len - kept.len())]))
    };
    for record in &mut file.scan_records {
        if let ScanRecord::Variable(variable) = record {
            (_, variable.values) = window(variable.value_type, &variable.values);
        }
    }
    match file.scan.as_mut().map(|scan| (window(scan.value_type, &scan.values), scan)) {
        Some(((true, values), scan)) => scan.values = values,
        _ => file.scan = Some(relabelled(file, leader, old.valid)?),
    }
    if first + count > old.valid {
        let message =
            "the values of scans that the file did not have go on in its last step, and further variables are 0";
        notes.push(Note::new(NoteCode::ValuesAssumed, message));
    }
    file.set_scan_counts(count, count)
}

/// A scan structure for scans that the old one has no values for. The source has `known` scans.
fn relabelled(file: &File, leader: &Piece<'_>, known: usize) -> Result<ScanStruct> {
    let axis = &leader.source.scan_axis;
    let last = known.saturating_sub(1);
    let step = if last == 0 { 1.0 } else { axis.value(last) - axis.value(last - 1) };
    let label = |scan: usize| axis.value(scan.min(last)) + step * scan.saturating_sub(last) as f64;
    // Where a scan variable has all the values, the structure repeats only those that it can count.
    let is_repeated = known > MOST_SMALL_SCANS && file.scan_variables().next().is_some();
    let count = if is_repeated { leader.scans.min(MOST_SMALL_SCANS) } else { leader.scans };
    let labels: Vec<f64> = (leader.first_scan..).take(count).map(label).collect();
    let unit = file.scan.as_ref().map(|scan| scan.unit.clone()).filter(|unit| unit.name() == axis.unit);
    scan_struct(file.scans().order, unit.map_or_else(|| Unit::new(&axis.unit), Ok)?, &labels)
}
