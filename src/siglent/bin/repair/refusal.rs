//! What to tell the user when the counts are in doubt.

use super::counts::{Count, Verdict, judge};
use crate::error::{Error, Explanation};
use crate::siglent::bin::edit::delay;
use crate::siglent::bin::records::blocks::{Block, Slot};
use crate::siglent::bin::records::horizontal::Sweep;
use crate::siglent::bin::{File, Header, Magnitude};
use crate::wire::tree;

/// The refusal to choose among `counts` and those that the file has.
pub(super) fn refusal(file: &File, counts: &[Count]) -> Error {
    let mut explanations = Vec::new();
    for &Count { slot, points } in counts {
        explanations.push(Explanation {
            meaning: format!("{slot} has {points} points"),
            edits: vec![(file.points_path(slot), points.to_string())],
        });
    }
    let states_no_count = matches!(&file.header, Header::Old(old) if old.points == 0);
    if !states_no_count {
        let fault = if file.body_size() > file.data_size() { "has junk at its end" } else { "is cut off" };
        explanations.push(Explanation {
            meaning: format!("the counts are right and the file {fault}"),
            edits: edits_to_fill_the_screen(file, counts[0].slot).unwrap_or_default(),
        });
    }
    Error::ambiguous("where one trace ends", explanations)
}

/// The edits of the time base that bear the count of `slot` out, if they can without moving any x.
fn edits_to_fill_the_screen(file: &File, slot: Slot) -> Option<Vec<(String, String)>> {
    let record = if file.zoom().is_some() { "v4.zoom" } else { "header.timebase" };
    let grid = file.grid();
    let sweep = Sweep::showing(file.screen_start(slot, grid), file.duration(slot), grid);
    let mut settings = vec![("per_division", sweep.per_division)];
    if file.indexed_start(Slot::Channel(0)).is_none() {
        settings.push(("delay", sweep.delay));
    }

    let mut edited = file.clone();
    let mut edits = Vec::new();
    for (name, seconds) in settings {
        for (part, text) in [("magnitude", Magnitude::ONE.to_string()), ("value", format!("{seconds:?}"))] {
            let path = format!("{record}.{name}.{part}");
            let before = edited.clone();
            let (_, [old, new]) = tree::assign(&mut edited, &path, &text).ok()?;
            delay::follow(&mut edited, &before);
            if old != new {
                edits.push((path, text));
            }
        }
    }

    let keeps_its_x = |block: &Block| {
        let shift = edited.start(block.slot, edited.grid()) - file.start(block.slot, grid);
        shift.abs() <= file.step(block.slot, grid) * 1e-6
    };
    let is_settled = judge(&edited) == Verdict::Stands;
    (is_settled && file.promised().iter().all(keeps_its_x)).then_some(edits)
}
