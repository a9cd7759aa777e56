//! Finding and mending damage.

use super::blocks::{Block, OLD_GRID, Slot};
use super::horizontal::Sweep;
use super::{File, Header, Layout, OldHeader, trace};
use crate::error::{Error, Result};
use crate::finding::FindingCode::{BadCount, BadOffset, BadSize, BadValue, StaleDerived, Truncated};
use crate::model::{Report, correct, discard, narrow, size};
use crate::siglent::{Switch, is_positive};
use crate::trace::TraceOptions;
use crate::wire::Payload;
use crate::wire::tree::Node;

const UNEVEN: &str = "the samples do not divide evenly among the channels, and this layout does not store their length";

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    let blocks = file.blocks();
    if blocks.is_empty() {
        report.warning(BadValue, "header", "no trace is saved");
    }
    for (index, (block, bytes)) in blocks.iter().zip(&file.data).enumerate() {
        let (Block { slot, points, .. }, needed, found) = (block, block.size(), bytes.len());
        if found < needed {
            let message = format_args!("the {points} points of {slot} need {needed} bytes, and there are {found}");
            report.error(Truncated, &format!("data[{index}]"), message);
        } else if *points == 0 {
            report.error(BadCount, &format!("data[{index}]"), format_args!("{slot} is on, but it has no points"));
        }
        inspect_settings(file, *slot, report);
    }
    inspect_start(file, report);
    match &file.header {
        Header::Old(old) => inspect_old(file, old, report),
        Header::Versioned(header) if header.sample_width.name().is_none() => {
            report.error(BadValue, "header.sample_width", "the samples cannot be read without their width");
        }
        _ => {}
    }
    if file.bits() > 8 && file.extension.as_ref().is_some_and(|extension| extension.sample_order.name().is_none()) {
        report.error(BadValue, "extension.sample_order", "the samples cannot be read without their byte order");
    }
    if has_memory_traces(file) {
        report.warning(BadValue, "v4.memory.enabled", "memory traces are kept but not read: their place is unknown");
    } else if is_uneven(file) {
        report.error(BadSize, "trailing", UNEVEN);
    } else {
        report.trailing("trailing", &file.trailing);
    }
}

fn inspect_settings(file: &File, slot: Slot, report: &mut Report<'_>) {
    let axis = trace::axis(file, slot, &TraceOptions::default(), &mut Vec::new());
    let (start, step) = (axis.value(0), axis.step().unwrap_or_default());
    if !(start.is_finite() && is_positive(step)) {
        let path = if file.layout() == Layout::Old { "header.timebase_index" } else { "header.timebase" };
        report.error(
            BadValue,
            path,
            format_args!("{slot} has x from {start:?} in steps of {step:?}, which is no axis"),
        );
    }
    let Some((vertical, path)) = file.vertical(slot) else { return };
    let (scale, offset, probe) = (vertical.scale, vertical.offset, vertical.probe);
    if !(is_positive(scale) && offset.is_finite()) {
        report.error(BadValue, &path, format_args!("scale {scale:?} and offset {offset:?} give {slot} no values"));
    }
    if probe != 0.0 && vertical.known_probe().is_none() {
        let message = format_args!("{probe:?} is no probe factor, so 1 is used for {slot}");
        report.warning(BadValue, &path.replace("scales", "probes"), message);
    }
}

fn inspect_start(file: &File, report: &mut Report<'_>) {
    let start = file.data_start();
    let is_cut = file.data.size() + file.trailing.len() == 0;
    let stated = file.data_offset.map_or(file.layout().data_start(), size);
    if is_cut && start < stated {
        report.error(Truncated, "reserved", format_args!("the file ends at {start}, before its samples at {stated}"));
    } else if file.data_offset.is_some() && start != stated {
        report.error(BadOffset, "data_offset", format_args!("it is {stated}, and the samples are at {start}"));
    }
}

fn inspect_old(file: &File, old: &OldHeader, report: &mut Report<'_>) {
    let (stated, points) = (size(old.points), file.points(Slot::Channel(0)));
    if stated != 0 && stated != points {
        let message = format_args!("it is {stated}, and the size gives {points}: the file may be cut off");
        report.warning(BadCount, "header.points", message);
    } else if stated == 0 && !points.is_multiple_of(OLD_GRID) && !is_uneven(file) {
        let message = format_args!("{points} points do not fill {OLD_GRID} divisions evenly: the file may be cut off");
        report.warning(BadCount, "data", message);
    }
    if old.line_count > 0 && old.line_count != old.lines_on() {
        let message = format_args!("it is {}, and {} lines are on", old.line_count, old.lines_on());
        report.warning(StaleDerived, "header.line_count", message);
    }
}

fn has_memory_traces(file: &File) -> bool {
    file.v4.as_ref().is_some_and(|v4| v4.memory.enabled.contains(&Switch::ON))
}

/// Whether an old file has lost or gained bytes, and with them the boundaries of its channels.
fn is_uneven(file: &File) -> bool {
    matches!(&file.header, Header::Old(old) if old.points == 0) && !file.trailing.is_empty()
}

pub(super) fn mend(file: &mut File) -> Result<Vec<String>> {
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
