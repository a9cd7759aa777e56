//! Finding damage.

use super::records::blocks::{Block, OLD_GRID, Slot};
use super::{File, Header, Layout, OldHeader, trace};
use crate::finding::FindingCode::{BadCount, BadOffset, BadSize, BadValue, StaleDerived, Truncated};
use crate::model::{Report, size};
use crate::siglent::{Switch, is_positive};
use crate::trace::TraceOptions;
use crate::wire::tree::Node;

pub(super) const UNEVEN: &str =
    "the samples do not divide evenly among the channels, and this layout does not store their length";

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

pub(super) fn has_memory_traces(file: &File) -> bool {
    file.v4.as_ref().is_some_and(|v4| v4.memory.enabled.contains(&Switch::ON))
}

/// Whether an old file has lost or gained bytes, and with them the boundaries of its channels.
pub(super) fn is_uneven(file: &File) -> bool {
    matches!(&file.header, Header::Old(old) if old.points == 0) && !file.trailing.is_empty()
}
