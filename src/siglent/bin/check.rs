//! Finding damage.

use super::records::blocks::{Block, Slot};
use super::repair::counts::{Count, Verdict, judge};
use super::{File, Header, Layout, OldHeader, trace};
use crate::finding::FindingCode::{BadCount, BadOffset, BadSequence, BadValue, StaleDerived, Truncated};
use crate::model::{Report, size};
use crate::siglent::is_positive;
use crate::trace::TraceOptions;

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    let blocks = file.promised();
    let verdict = judge(file);
    if blocks.is_empty() {
        report.warning(BadValue, "header", "no trace is saved");
    }
    blocks.iter().for_each(|block| inspect_settings(file, block.slot, report));
    if let Some(progress) = file.progress() {
        let held = file.finished().and_then(|file| Some(file.blocks().first()?.points)).unwrap_or_default();
        let message = format_args!(
            "the recording was not finished: other programs cannot read its {held} points until it is repaired"
        );
        report.error(BadSequence, "trailing", message);
        if held < size(progress.points) {
            report.error(
                Truncated,
                "trailing",
                format_args!("{} points were recorded, and {held} are left", progress.points),
            );
        }
    } else {
        inspect_extent(file, report);
        inspect_counts(file, &verdict, report);
    }
    inspect_start(file, report);
    match &file.header {
        Header::Old(old) => inspect_old(file, old, &verdict, report),
        Header::Versioned(header) if header.sample_width.name().is_none() => {
            report.error(BadValue, "header.sample_width", "the samples cannot be read without their width");
        }
        _ => {}
    }
    if file.bits() > 8 && file.extension.as_ref().is_some_and(|extension| extension.sample_order.name().is_none()) {
        report.error(BadValue, "extension.sample_order", "the samples cannot be read without their byte order");
    }
    if file.has_unread_memory() {
        report.warning(BadValue, "v4.memory.enabled", "memory traces are kept but not read: their place is unknown");
    }
}

fn inspect_extent(file: &File, report: &mut Report<'_>) {
    for (index, (block @ Block { slot, points, .. }, bytes)) in file.contents().into_iter().enumerate() {
        let path = if let Slot::Memory(_) = slot { "trailing".to_owned() } else { format!("data[{index}]") };
        let needed = block.size();
        let found = bytes.len();
        if found < needed {
            let message = format_args!("the {points} points of {slot} need {needed} bytes, and there are {found}");
            report.error(Truncated, &path, message);
        } else if points == 0 {
            report.error(BadCount, &path, format_args!("{slot} is on, but it has no points"));
        }
    }
    if !file.has_unread_memory() {
        report.trailing("trailing", &file.surplus());
    }
}

fn inspect_counts(file: &File, verdict: &Verdict, report: &mut Report<'_>) {
    match *verdict {
        Verdict::Miscounted(Count { slot, points }) if file.points(slot) > 0 => {
            let message = format_args!("it is {}, and the size and the time base give {points}", file.points(slot));
            report.error(BadCount, &file.points_path(slot), message);
        }
        Verdict::InDoubt(ref counts) => {
            for &Count { slot, points } in counts {
                let message = format_args!("{slot} may have {points} points, so where its samples end is in doubt");
                report.error(BadCount, &file.points_path(slot), message);
                // What that reading would leave wrong is wrong already, so that `set` can choose it.
                let recounted = file.recounted(slot, points);
                if recounted.body_size().cmp(&recounted.data_size()) != file.body_size().cmp(&file.data_size()) {
                    inspect_extent(&recounted, report);
                }
            }
        }
        Verdict::Miscounted(_) | Verdict::Stands => {}
    }
}

fn inspect_settings(file: &File, slot: Slot, report: &mut Report<'_>) {
    let axis = trace::axis(file, slot, &TraceOptions::default(), &mut Vec::new());
    let start = axis.value(0);
    let step = axis.step().unwrap_or_default();
    if !(start.is_finite() && is_positive(step)) {
        let path = if file.layout() == Layout::Old { "header.timebase_index" } else { "header.timebase" };
        report.error(
            BadValue,
            path,
            format_args!("{slot} has x from {start:?} in steps of {step:?}, which is no axis"),
        );
    }
    let Some((vertical, path)) = file.vertical(slot) else { return };
    let scale = vertical.scale;
    let offset = vertical.offset;
    let probe = vertical.probe;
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
    let is_cut = file.body_size() == 0;
    let stated = file.data_offset.map_or(file.layout().data_start(), size);
    if is_cut && start < stated {
        report.error(Truncated, "reserved", format_args!("the file ends at {start}, before its samples at {stated}"));
    } else if file.data_offset.is_some() && start != stated {
        report.error(BadOffset, "data_offset", format_args!("it is {stated}, and the samples are at {start}"));
    }
}

fn inspect_old(file: &File, old: &OldHeader, verdict: &Verdict, report: &mut Report<'_>) {
    let stated = size(old.points);
    let points = file.points(Slot::Channel(0));
    if stated != 0 && stated != points && *verdict == Verdict::Stands {
        report.warning(BadCount, "header.points", format_args!("it is {stated}, and the size gives {points}"));
    }
    if old.line_count > 0 && old.line_count != old.lines_on() {
        let message = format_args!("it is {}, and {} lines are on", old.line_count, old.lines_on());
        report.warning(StaleDerived, "header.line_count", message);
    }
}
