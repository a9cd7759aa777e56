//! Repairing damage.

mod buffers;

use buffers::Buffers;

use super::build::ring;
use super::check::events_start;
use super::read::{self, Links};
use super::{Channel, Event, File, ORDER};
use crate::error::{Error, Result};
use crate::finding::FindingCode::BadOffset;
use crate::model::{correct, discard, narrow, size};
use crate::wire::Record;
use crate::wire::tree::{self, Node, Typed};

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    if file.check().iter().any(|finding| finding.code == BadOffset) {
        *file = read::decode(&tree::assemble(file, ORDER)?, Links::Ignored)?;
    }
    if file.events.is_empty() && file.terminator.is_none() {
        if file.channels.len() < size(file.header.channel_count) {
            return Err(Error::unrepairable("the file ends within its channel headers"));
        }
        discard(&mut steps, "after the channel headers", &mut file.channels_gap);
    }
    reclaim_channels(file, &mut steps)?;
    let count = file.events.len();
    for (index, event) in file.events.iter_mut().enumerate() {
        if file.terminator.is_none() && index + 1 == count {
            drop_cut_end(event, &mut steps);
        }
        Buffers { event, path: format!("events[{index}]"), steps: &mut steps }.repair()?;
    }
    if file.terminator.is_none() {
        file.terminator = Some(ring::terminator());
        steps.push("added the terminator".to_owned());
    }
    discard(&mut steps, "after the terminator", &mut file.trailing);
    relink(file, &mut steps)?;
    Ok(steps)
}

/// A count that is too small leaves channel headers in the gap after them.
fn reclaim_channels(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    while let Some(channel) =
        Channel::read_if_present(&file.channels_gap, 0, ORDER).filter(|channel| channel.address.exists())
    {
        file.channels_gap = file.channels_gap.slice(Channel::SIZE..);
        file.channels.push(channel);
    }
    correct(steps, "header.channel_count", &mut file.header.channel_count, narrow("channels", file.channels.len())?);
    Ok(())
}

fn drop_cut_end(event: &mut Event, steps: &mut Vec<String>) {
    let last = event.blocks.len().saturating_sub(1);
    match event.blocks.get_mut(last) {
        None => discard(steps, "of a header that was cut off", &mut event.gap),
        Some(block) if block.samples.len() == size(block.size) => {
            discard(steps, "of a header that was cut off", &mut block.gap)
        }
        Some(block) => {
            steps.push(format!("dropped buffer {} of {}, which was cut off", block.sequence, block.address));
            event.blocks.truncate(last);
        }
    }
}

/// Sets every count and offset that says where the channels and the events are.
pub(super) fn relink(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    let mut at = events_start(file);
    correct(steps, "header.event_offset", &mut file.header.event_offset, narrow("header.event_offset", at)?);
    correct(steps, "header.event_count", &mut file.header.event_count, narrow("events", file.events.len())?);
    for (index, event) in file.events.iter_mut().enumerate() {
        let inside = at + event.header.size()..=at + event.size();
        at = *inside.end();
        correct(
            steps,
            &format!("events[{index}].header.next_offset"),
            &mut event.header.next_offset,
            narrow("offset", at)?,
        );
        if event.header.data_offset != 0 && !inside.contains(&size(event.header.data_offset)) {
            let nearest = size(event.header.data_offset).clamp(*inside.start(), at);
            correct(
                steps,
                &format!("events[{index}].header.data_offset"),
                &mut event.header.data_offset,
                narrow("offset", nearest)?,
            );
        }
    }
    let channels = narrow("header.channel_offset", tree::locate(file, "channels")?.offset)?;
    correct(steps, "header.channel_offset", &mut file.header.channel_offset, channels);
    Ok(())
}
