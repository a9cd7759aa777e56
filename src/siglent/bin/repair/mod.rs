//! Repairing a waveform that is cut off, miscounted or unfinished.

use super::check::{UNEVEN, has_memory_traces, is_uneven};
use super::records::blocks::Block;
use super::records::horizontal::Sweep;
use super::{File, Header, Layout};
use crate::error::{Error, Result};
use crate::model::{correct, discard, narrow};
use crate::siglent::records::Switch;
use crate::wire::Payload;

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    if is_uneven(file) {
        return Err(Error::unsupported(format!("this cannot be repaired: {UNEVEN}")));
    }
    let (mut steps, start) = (Vec::new(), narrow("data_offset", file.data_start())?);
    if let Some(offset) = &mut file.data_offset {
        correct(&mut steps, "data_offset", offset, start);
    }
    if let Header::Old(old) = &mut file.header
        && old.line_count > 0
    {
        let count = old.lines_on();
        correct(&mut steps, "header.line_count", &mut old.line_count, count);
    }
    let screen = file.screen();
    drop_what_is_cut(file, &mut steps)?;
    if file.screen() != screen {
        // The length of the record decides what screen is assumed, so the sweep has to follow it.
        file.set_sweep(Sweep::showing(file.screen_start(screen.grid), file.span(), screen.grid));
        steps.push(format!("fitted the time base and delay to the shorter record, to keep {} divisions", screen.grid));
    }
    if !has_memory_traces(file) {
        discard(&mut steps, "after the last trace", &mut file.trailing);
    }
    Ok(steps)
}

/// Traces that share a count with one that is cut are shortened to match, unless dropping that one
/// loses less. The old platform's are never shortened, since that would change its sample rate.
fn drop_what_is_cut(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    let (blocks, can_shorten) = (file.blocks(), file.layout() != Layout::Old);
    let mut kept: Vec<(Block, Payload)> = Vec::new();
    for (block, bytes) in blocks.iter().zip(std::mem::take(&mut file.data)) {
        let Block { slot, points, bits } = *block;
        let found = (bytes.len().saturating_mul(8) / bits).min(points);
        let others = kept.iter().filter(|(other, _)| other.slot.shares_count(slot)).count();
        if found < points && !(can_shorten && (others + 1) * found > others * points) {
            file.set_switch(slot, Switch::OFF);
            steps.push(format!("dropped {slot}, which had {found} of its {points} points"));
            continue;
        }
        kept.push((*block, bytes));
        if found < points {
            file.set_points(slot, narrow("points", found)?);
            for (block, bytes) in kept.iter_mut().filter(|(other, _)| other.slot.shares_count(slot)) {
                *bytes = bytes.take(0, Block { points: found, ..*block }.size());
                steps.push(format!("shortened {} from {points} to {found} points", block.slot));
            }
        }
    }
    if kept.is_empty() && !blocks.is_empty() {
        return Err(Error::unsupported("this cannot be repaired: too little is left of every trace"));
    }
    file.data = kept.into_iter().map(|(_, bytes)| bytes).collect();
    Ok(())
}
