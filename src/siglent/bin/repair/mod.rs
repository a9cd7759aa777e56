//! Repairing a waveform that is cut off, miscounted or unfinished.

pub(super) mod counts;
mod refusal;

use self::counts::{Count, Verdict};
use super::records::blocks::{Block, Slot};
use super::{File, Header, Layout};
use crate::error::{Error, Result};
use crate::model::{correct, discard, narrow};
use crate::siglent::records::Switch;
use crate::wire::Payload;

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    let start = narrow("data_offset", file.data_start())?;
    if let Some(finished) = file.finished() {
        *file = finished;
        let points = file.blocks().first().map_or(0, |block| block.points);
        steps.push(format!("finished the recording, with {points} points in each trace"));
    }
    match counts::judge(file) {
        Verdict::InDoubt(counts) => return Err(refusal::refusal(file, &counts)),
        Verdict::Miscounted(Count { slot, points }) => {
            steps.push(format!("set {} to {points} (it was {})", file.points_path(slot), file.points(slot)));
            *file = file.recounted(slot, points);
        }
        Verdict::Stands => {}
    }
    if let Some(offset) = &mut file.data_offset {
        correct(&mut steps, "data_offset", offset, start);
    }
    let screen = file.screen();
    let points = file.points(Slot::Channel(0));
    if let Header::Old(old) = &mut file.header {
        if old.line_count > 0 {
            let count = old.lines_on();
            correct(&mut steps, "header.line_count", &mut old.line_count, count);
        }
        if old.points > 0 {
            correct(&mut steps, "header.points", &mut old.points, narrow("header.points", points)?);
        }
    }
    let mut surplus = file.surplus();
    let has_unread_memory = file.has_unread_memory();
    drop_what_is_cut(file, &mut steps)?;
    if file.keep_screen(screen) {
        steps.push(format!("fitted the time base and delay to the shorter record, to keep {} divisions", screen.grid));
    }
    if has_unread_memory {
        file.trailing = surplus;
    } else {
        discard(&mut steps, "after the last trace", &mut surplus);
    }
    Ok(steps)
}

/// Traces that share a count with one that is cut are shortened to match, unless dropping that one
/// loses less. The old platform's are never shortened, since that would change its sample rate.
fn drop_what_is_cut(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    let contents = file.contents();
    let can_shorten = file.layout() != Layout::Old;
    let mut kept: Vec<(Block, Payload)> = Vec::new();
    for (block, bytes) in &contents {
        let Block { slot, points, bits } = *block;
        let found = (bytes.len().saturating_mul(8) / bits).min(points);
        let others = kept.iter().filter(|(other, _)| other.slot.shares_count(slot)).count();
        if found < points && !(can_shorten && (others + 1) * found > others * points) {
            file.set_switch(slot, Switch::OFF);
            steps.push(format!("dropped {slot}, which had {found} of its {points} points"));
            continue;
        }
        kept.push((*block, bytes.clone()));
        if found < points {
            file.set_points(slot, narrow("points", found)?);
            for (block, bytes) in kept.iter_mut().filter(|(other, _)| other.slot.shares_count(slot)) {
                *bytes = bytes.take(0, Block { points: found, ..*block }.size());
                steps.push(format!("shortened {} from {points} to {found} points", block.slot));
            }
        }
    }
    if kept.is_empty() && !contents.is_empty() {
        return Err(Error::unrepairable("too little is left of every trace"));
    }
    file.set_contents(kept.into_iter().map(|(_, bytes)| bytes).collect());
    Ok(())
}
