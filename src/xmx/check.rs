//! Finding damage.

use std::collections::HashSet;
use std::ops::Range;

use super::read::lanes::{Lane, Lanes, lanes};
use super::read::{self, Marker};
use super::records::SAMPLE_SIZE;
use super::{Address, Block, Event, File, Header, ORDER, trace};
use crate::finding::FindingCode::{
    BadCount, BadOffset, BadSequence, BadSize, BadValue, Overlap, StaleDerived, Truncated,
};
use crate::model::{Depth, Report, size};
use crate::wire::tree::{self, Node, Typed};
use crate::wire::{Payload, Record};

type Addresses = HashSet<[i32; 3]>;

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    let addresses = inspect_channels(file, report);
    inspect_chain(file, report);
    for (index, event) in file.events.iter().enumerate() {
        if report.depth == Depth::Everything {
            let is_cut = file.terminator.is_none() && index + 1 == file.events.len();
            inspect_blocks(event, &format!("events[{index}]"), &addresses, is_cut, report);
        } else if index == 0 {
            inspect_first_blocks(event, &addresses, report);
        }
    }
}

fn inspect_channels(file: &File, report: &mut Report<'_>) -> Addresses {
    let stated = file.header.channel_count;
    let found = file.channels.len();
    if stated < 0 || size(stated) != found {
        let code = if file.events.is_empty() && file.terminator.is_none() { Truncated } else { BadCount };
        report.error(code, "header.channel_count", format_args!("it is {stated}, and there is room for {found}"));
    }
    if (file.header.version, file.header.sub_version) != (3, 1) {
        let message = format_args!(
            "version {}.{} is read as 3.1, the only one documented",
            file.header.version, file.header.sub_version
        );
        report.warning(BadValue, "header.version", message);
    }
    let Header { year, month, day, hour, minute, second, millisecond, .. } = file.header;
    // All zeros is a clock that was never set.
    if file.header.date().is_none() && [year, month, day, hour, minute, second, millisecond] != [0; 7] {
        let time = format_args!("{hour:02}:{minute:02}:{second:02}.{millisecond:03}");
        report.warning(BadValue, "header.year", format_args!("there is no {year:04}-{month:02}-{day:02} {time}"));
    }
    let mut addresses = Addresses::new();
    for (index, channel) in file.channels.iter().enumerate() {
        let address = channel.address;
        let rate = channel.sample_rate;
        if !addresses.insert(address.key()) {
            report.error(
                Overlap,
                &format!("channels[{index}].address"),
                format_args!("an earlier channel is {address} too"),
            );
        } else if !address.exists() {
            report.warning(
                BadValue,
                &format!("channels[{index}].address"),
                format_args!("{address} is beyond 8 groups of 6 modules of 4 channels"),
            );
        }
        if !trace::has_rate(channel) {
            report.error(
                BadValue,
                &format!("channels[{index}].sample_rate"),
                format_args!("{rate:?} is no rate, so x counts samples"),
            );
        }
    }
    addresses
}

/// Where the first event header is, or would be.
pub(super) fn events_start(file: &File) -> usize {
    tree::locate(file, "events").map_or(0, |place| place.offset)
}

fn inspect_chain(file: &File, report: &mut Report<'_>) {
    let mut at = events_start(file);
    let has_chain = !file.events.is_empty() || file.terminator.is_some();
    if !has_chain {
        return report.error(Truncated, "header.event_offset", "the file has no event header, not even a terminator");
    }
    if size(file.header.event_offset) != at {
        report.error(
            BadOffset,
            "header.event_offset",
            format_args!("it is {}, and the first event is at {at}", file.header.event_offset),
        );
    }
    for (index, event) in file.events.iter().enumerate() {
        let path = format!("events[{index}].header.next_offset");
        let link = event.header.next_offset;
        let start = at;
        at += event.size();
        if file.terminator.is_none() && index + 1 == file.events.len() {
            // A link to the end of the file, or into a cut terminator, shows that no block is missing.
            if (start + Block::SIZE..=at).contains(&size(link)) && at - size(link) < Block::SIZE {
                report.warning(Truncated, &path, "the terminator is missing");
            } else {
                report.error(
                    Truncated,
                    &path,
                    format_args!("it is {link}, and the file ends at {at} without a terminator"),
                );
            }
        } else if size(link) != at {
            let how = if size(link) <= start { "loops back" } else { "is broken" };
            report.error(
                BadOffset,
                &path,
                format_args!("the chain {how}: it is {link}, and the next event is at {at}"),
            );
        }
        if !(start + Block::SIZE..=at).contains(&size(event.header.data_offset))
            && event.header.data_offset != 0
            && size(link) == at
        {
            let message = format_args!("it is {}, outside the event", event.header.data_offset);
            report.warning(BadOffset, &format!("events[{index}].header.data_offset"), message);
        }
    }
    let stated = file.header.event_count;
    let found = file.events.len();
    if i64::from(stated) != found as i64 {
        let message = format_args!("it is {stated}, and the file has {found}");
        if size(stated) > found {
            report.error(BadCount, "header.event_count", message)
        } else {
            report.warning(BadCount, "header.event_count", message)
        }
    }
    report.trailing("trailing", &file.trailing);
}

fn unknown_channel(address: Address) -> String {
    format!("no channel header is {address}")
}

/// Enough blocks to meet every channel, which catches an edit that orphans one.
fn inspect_first_blocks(event: &Event, addresses: &Addresses, report: &mut Report<'_>) {
    let bytes = event.blocks.bytes(ORDER).unwrap_or_default();
    let mut blocks = read::block_starts(&bytes)
        .take(4 * addresses.len())
        .filter_map(|start| Block::read_if_present(&bytes, start, ORDER));
    if let Some(block) = blocks.find(|block| !block.is_voice() && !addresses.contains(&block.address.key())) {
        report.error(BadCount, "events[0].blocks", unknown_channel(block.address));
    }
}

fn inspect_gap(gap: &Payload, path: impl Fn() -> String, report: &mut Report<'_>) {
    if read::search(gap, 0).is_some_and(|(_, kind)| kind == Marker::Event) {
        report.error(BadOffset, &path(), "an event lies here, which the chain passes over");
    } else if let Some(Block { sequence, address, .. }) = read::unmarked_block(gap) {
        report.error(
            BadValue,
            &path(),
            format_args!("buffer {sequence} of {address} lies here, with a damaged identifier"),
        );
    }
}

fn inspect_blocks(event: &Event, path: &str, addresses: &Addresses, is_cut: bool, report: &mut Report<'_>) {
    inspect_gap(&event.gap, || format!("{path}.gap"), report);
    let last = event.blocks.len().saturating_sub(1);
    let lanes = lanes(event, |index, block| {
        let field = |name: &str| format!("{path}.blocks[{index}].{name}");
        let stated = block.size;
        let found = block.samples.len();
        if stated < 0 || size(stated) != found {
            let code = if is_cut && index == last { Truncated } else { BadSize };
            report.error(code, &field("size"), format_args!("it is {stated}, and {found} bytes follow"));
        } else if !block.is_voice() && !found.is_multiple_of(SAMPLE_SIZE) {
            report.error(BadSize, &field("size"), format_args!("{stated} bytes are not whole samples"));
        } else if !block.gap.is_empty() && index < last {
            report.warning(
                BadSize,
                &field("gap"),
                format_args!("{} bytes lie between this block and the next", block.gap.len()),
            );
        }
        if !block.is_voice() && !addresses.contains(&block.address.key()) {
            report.error(BadCount, &field("address"), unknown_channel(block.address));
        }
        inspect_gap(&block.gap, || field("gap"), report);
    });
    for (&[group, module, channel], lane) in &lanes {
        let address = Address::new(group, module, channel);
        for short in &lane.undersized {
            let message = format_args!("it is {}, and the buffer has {} bytes like others", short.stated, short.right);
            report.error(BadSize, &format!("{path}.blocks[{}].size", short.block), message);
        }
        let flaws =
            lane.missing.iter().map(|flaw| (flaw, "lacks")).chain(lane.repeated.iter().map(|flaw| (flaw, "repeats")));
        for (flaw, verb) in flaws {
            let message = format_args!("{address} {verb} {}", buffers(&flaw.sequences));
            report.error(BadSequence, &format!("{path}.blocks[{}].sequence", flaw.block), message);
        }
    }
    if !is_cut {
        inspect_totals(event, path, addresses, &lanes, report);
    }
}

fn buffers(sequences: &Range<i64>) -> String {
    match sequences.end - 1 {
        last if last == sequences.start => format!("buffer {last}"),
        last => format!("buffers {} to {last}", sequences.start),
    }
}

/// The most buffers that a channel has, if the header's total is neither that nor the last one's number.
pub(super) fn right_total(event: &Event, lanes: &Lanes) -> Option<usize> {
    let most = lanes.values().map(Lane::buffers).max().unwrap_or(0);
    let last = lanes.values().map(|lane| lane.end() - 1).max();
    let stated = i64::from(event.header.total_buffers);
    (stated != most as i64 && Some(stated) != last).then_some(most)
}

fn inspect_totals(event: &Event, path: &str, addresses: &Addresses, lanes: &Lanes, report: &mut Report<'_>) {
    let total = format!("{path}.header.total_buffers");
    if let Some(most) = right_total(event, lanes) {
        report.warning(
            StaleDerived,
            &total,
            format_args!("it is {}, and the longest channel has {most}", event.header.total_buffers),
        );
    }
    let most = lanes.values().map(Lane::buffers).max().unwrap_or(0);
    // A channel without any buffer takes no part in the event.
    let is_short = |lane: &Lane| lane.buffers() < most && lane.missing.is_empty();
    if let short @ 1.. = lanes.iter().filter(|(key, lane)| addresses.contains(*key) && is_short(lane)).count() {
        let message = format_args!("{short} of the {} channels have fewer than {most} buffers", addresses.len());
        report.warning(BadSequence, &total, message);
    }
}
