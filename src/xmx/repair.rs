//! Repairing damage.

use std::collections::HashSet;

use super::build::ring;
use super::check::{events_start, right_total};
use super::read::lanes::lanes;
use super::read::{self, Links};
use super::records::{DATA, SAMPLE_SIZE};
use super::{Address, Block, Channel, Event, File, ORDER};
use crate::error::{Error, Result};
use crate::finding::FindingCode::BadOffset;
use crate::model::{correct, discard, narrow, size};
use crate::wire::tree::{self, Node, Typed};
use crate::wire::{Payload, Record};

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    if file.check().iter().any(|finding| finding.code == BadOffset) {
        *file = read::decode(&tree::assemble(file, ORDER)?, Links::Ignored)?;
    }
    if file.events.is_empty() && file.terminator.is_none() {
        if file.channels.len() < size(file.header.channel_count) {
            return Err(Error::unsupported("this cannot be repaired: the file ends within its channel headers"));
        }
        discard(&mut steps, "after the channel headers", &mut file.channels_gap);
    }
    reclaim_channels(file, &mut steps)?;
    let count = file.events.len();
    for (index, event) in file.events.iter_mut().enumerate() {
        if file.terminator.is_none() && index + 1 == count {
            drop_cut_end(event, &mut steps);
        }
        repair_blocks(event, index, &mut steps)?;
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

fn repair_blocks(event: &mut Event, index: usize, steps: &mut Vec<String>) -> Result<()> {
    let mut misfits = Vec::new();
    let found = lanes(event, |number, block| {
        let is_whole = block.is_voice() || block.samples.len().is_multiple_of(SAMPLE_SIZE);
        misfits.extend((i64::from(block.size) != block.samples.len() as i64 || !is_whole).then_some(number));
    });
    for number in misfits {
        let Some(block) = event.blocks.get_mut(number) else { continue };
        let all = Payload::concat([&block.samples, &std::mem::take(&mut block.gap)]);
        block.samples = all.take(0, all.len() / SAMPLE_SIZE * SAMPLE_SIZE);
        correct(
            steps,
            &format!("events[{index}].blocks[{number}].size"),
            &mut block.size,
            narrow("size", block.samples.len())?,
        );
    }
    if found.values().any(|lane| !lane.repeated.is_empty()) {
        let (mut seen, before) = (HashSet::new(), event.blocks.len());
        let firsts =
            event.blocks.iter().filter(|block| block.is_voice() || seen.insert((block.address.key(), block.sequence)));
        event.blocks = firsts.map(std::borrow::Cow::into_owned).collect();
        steps.push(format!(
            "dropped {} repeated buffers of event {}",
            before - event.blocks.len(),
            event.header.number
        ));
    }
    // The filling is bounded by what is there, so that a wild sequence number cannot make a vast file.
    let mut allowance = 4 * event.blocks.size();
    for (&[group, module, channel], flaw) in
        found.iter().flat_map(|(key, lane)| lane.missing.iter().map(move |flaw| (key, flaw)))
    {
        let (address, count) = (Address::new(group, module, channel), size(flaw.sequences.end - flaw.sequences.start));
        allowance = allowance.checked_sub(count.saturating_mul(Block::SIZE + flaw.size)).ok_or_else(|| {
            Error::unsupported(format!(
                "this cannot be repaired: {address} lacks {count} buffers, far more than it has"
            ))
        })?;
        let samples = Payload::from(f32::NAN.to_le_bytes().repeat(flaw.size / SAMPLE_SIZE));
        let filler =
            Block { identifier: DATA, address, size: narrow("size", samples.len())?, samples, ..Block::default() };
        flaw.sequences
            .clone()
            .for_each(|sequence| event.blocks.push(Block { sequence: sequence as i32, ..filler.clone() }));
        steps.push(format!(
            "filled {count} missing buffers of e{}.{address} with NaN, from number {}",
            event.header.number, flaw.sequences.start
        ));
    }
    if let Some(total) = right_total(event, &lanes(event, |_, _| {})) {
        correct(
            steps,
            &format!("events[{index}].header.total_buffers"),
            &mut event.header.total_buffers,
            narrow("buffers", total)?,
        );
    }
    Ok(())
}

fn relink(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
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
