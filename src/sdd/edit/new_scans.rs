//! What a scan that was just built needs after its fields are set, or before it joins a file.

use std::mem::discriminant;

use crate::note::{Note, NoteCode};
use crate::sdd::{File, Region, ScanNumber};
use crate::trace::Trace;
use crate::wire::tree::Node;

/// Blanks class 9 and class 11 where `TELESCOP` or `CL11TYPE` has given them another form since `built`.
pub(in crate::sdd) fn blank_reinterpreted(file: &mut File, built: &File) -> bool {
    let mut has_blanked = false;
    for place in 0..file.scans.len() {
        let (Some(old), Some(new)) = (built.scan_in(place), file.scan_in(place)) else { continue };
        let has_other_telescope = discriminant(&old.telescope) != discriminant(&new.telescope);
        let has_other_phases = discriminant(&old.phases) != discriminant(&new.phases);
        if (has_other_telescope || has_other_phases)
            && let Some(Region::Scan(scan)) = file.scans.get_mut(place)
        {
            if has_other_telescope {
                scan.telescope = scan.telescope.blanked();
            }
            if has_other_phases {
                scan.phases = scan.phases.blanked_in(scan.phases.size(), scan.byte_order);
            }
            has_blanked = true;
        }
    }
    has_blanked
}

/// The edits that number the scans of `addition` on from the highest of `file`. A number that `trace`
/// brought stays if it is free, or if the file holds individual records, which share their scan's.
pub(in crate::sdd) fn new_numbers(
    file: &File,
    addition: &File,
    trace: &Trace,
    notes: &mut Vec<Note>,
) -> Vec<(String, String)> {
    let taken: Vec<ScanNumber> = file.index.entries().filter_map(|(_, entry)| entry.number()).collect();
    let mut highest = taken.iter().map(|number| number.scan).max().unwrap_or(0);
    let mut edits = Vec::new();
    for (slot, entry) in addition.index.entries() {
        let own = entry.number().filter(|_| trace.fact("SCAN").is_some());
        if own.is_some_and(|own| !taken.contains(&own) || file.geometry().has_records) {
            continue;
        }
        highest = highest.saturating_add(1);
        let new = ScanNumber { scan: highest, feed: own.map_or(1, |own| own.feed) };
        if let Some(own) = own {
            let message = format!("the file has a scan {own} already, so this one is {new}");
            notes.push(Note::new(NoteCode::Renamed, message).about(&trace.id));
        }
        edits.push((format!("slot{slot}.SCAN"), new.stored().to_string()));
    }
    edits
}
