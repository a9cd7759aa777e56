//! What each field is for, and changing a recording under its own headers.

pub(super) mod channels;
mod rebuffer;
pub(super) mod reshape;

use super::{Block, File};
use crate::finding::Severity;
use crate::model::{Clock, Inert, Role};
use crate::note::Remedy;
use crate::trace::Timestamp;
use crate::wire::Payload;

pub(super) fn inert(path: &str) -> Option<Inert> {
    let advice = match path.rsplit('.').next()? {
        "slope" | "offset" | "range_index" => {
            return Some(Inert::with_remedy("the samples are stored in engineering units already", Remedy::Like));
        }
        "module_type" | "module_subtype" => {
            return Some(Inert::with_remedy("it does not make a channel digital", Remedy::Digital));
        }
        "microphone_rate" => "it describes only the voice blocks; a trace's x comes from its channel's `sample_rate`",
        "triggered" | "history_percent" | "start_from_trigger" | "end_from_trigger" | "data_offset" => {
            "to move a trace's trigger, set `trigger_position` in the block that holds it"
        }
        _ => return None,
    };
    Some(Inert::new(advice))
}

pub(super) fn fields_for(file: &File, role: Role) -> Vec<String> {
    const UNUSED: [&str; 9] = [
        "header.date_spare",
        "header.reserved",
        "channels[*].title_spare",
        "channels[*].unit_spare",
        "channels[*].padding",
        "channels[*].reserved_1",
        "channels[*].reserved_2",
        "events[*].header.reserved",
        "terminator.reserved",
    ];

    match role {
        Role::Title => vec!["channels[*].title".to_owned()],
        Role::Filler => {
            let mut paths = UNUSED.map(String::from).to_vec();
            paths.extend(block_fields(file, "reserved", |block| block.reserved != [0; 4]));
            paths.extend(Some(gaps(file)).filter(|gaps| !gaps.is_empty() && !is_damaged(file)).unwrap_or_default());
            paths
        }
        Role::Opaque => {
            let mut paths = block_fields(file, "samples", |block| block.is_voice() && !block.samples.is_zero());
            paths.extend(Some(gaps(file)).filter(|gaps| !gaps.is_empty() && is_damaged(file)).unwrap_or_default());
            paths
        }
        _ => Vec::new(),
    }
}

/// In a damaged file, a gap may hold samples or headers that a repair would bring back.
fn is_damaged(file: &File) -> bool {
    file.check().iter().any(|finding| finding.severity == Severity::Error)
}

/// Zeroes them, so that no offset changes.
pub(super) fn drop_opaque(file: &mut File) -> Vec<String> {
    let zero = |bytes: &mut Payload| *bytes = Payload::zeros(bytes.len());
    let mut steps = Vec::new();
    let gaps = gaps(file).len();
    let with_gaps = gaps > 0 && is_damaged(file);
    if with_gaps {
        [&mut file.header_gap, &mut file.channels_gap, &mut file.trailing].into_iter().for_each(zero);
        file.events.iter_mut().for_each(|event| zero(&mut event.gap));
        steps.push(format!("zeroed {gaps} gaps, which may have held damaged records"));
    }
    let mut voice = 0;
    for event in &mut file.events {
        for index in 0..event.blocks.len() {
            let Some(block) = event.blocks.get(index) else { continue };
            let has_voice = block.is_voice() && !block.samples.is_zero();
            let has_gap = with_gaps && !block.gap.is_zero();
            if has_voice || has_gap {
                let Some(block) = event.blocks.get_mut(index) else { continue };
                [has_voice.then_some(&mut block.samples), has_gap.then_some(&mut block.gap)]
                    .into_iter()
                    .flatten()
                    .for_each(zero);
                voice += usize::from(has_voice);
            }
        }
    }
    steps.extend((voice > 0).then(|| format!("zeroed {voice} blocks of the voice track")));
    steps
}

fn block_fields(file: &File, name: &str, is_wanted: impl Fn(&Block) -> bool) -> Vec<String> {
    let mut paths = Vec::new();
    for (index, event) in file.events.iter().enumerate() {
        let wanted = event.blocks.iter().enumerate().filter(|(_, block)| is_wanted(block));
        paths.extend(wanted.map(|(block, _)| format!("events[{index}].blocks[{block}].{name}")));
    }
    paths
}

/// The gaps that are not zero.
fn gaps(file: &File) -> Vec<String> {
    let outer = [("header_gap", &file.header_gap), ("channels_gap", &file.channels_gap), ("trailing", &file.trailing)];
    let outer = outer.into_iter().filter(|(_, gap)| !gap.is_zero()).map(|(path, _)| path.to_owned());
    let events = file.events.iter().enumerate().filter(|(_, event)| !event.gap.is_zero());
    let events = events.map(|(index, _)| format!("events[{index}].gap"));
    outer.chain(events).chain(block_fields(file, "gap", |block| !block.gap.is_zero())).collect()
}

pub(super) fn clock(file: &File) -> Clock {
    let has_two_digits = (0..100).contains(&file.header.year);
    let edits = move |time: Timestamp| {
        let mut parts = time.parts()?;
        if has_two_digits && (2000..2100).contains(&parts[0]) {
            parts[0] -= 2000;
        }
        let names = ["year", "month", "day", "hour", "minute", "second", "millisecond"];
        Ok(names.iter().zip(parts).map(|(name, part)| (format!("header.{name}"), part.to_string())).collect())
    };
    Clock { path: "header.year".to_owned(), reading: file.header.date(), edits: Box::new(edits) }
}
