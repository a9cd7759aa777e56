//! Finding what a target does not carry, by writing a few points of each sort of trace and reading them back.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{ExportOptions, write};
use crate::convert::{DataOptions, Target, import};
use crate::error::Result;
use crate::trace::{Kind, Sensor, Timestamp, Trace, losses};

/// Keeps the cost fixed, however many traces there are.
const MOST_SORTS: usize = 512;
/// How [`losses::of_description`] starts its list of what has gone altogether.
const DROPPED: &str = "the output has no place for its ";

pub(super) fn note_losses(target: Target, traces: &[Trace], options: &ExportOptions, notes: &mut Vec<String>) {
    let mut sorts = Vec::<(&Trace, usize)>::new();
    let mut places = HashMap::new();
    let mut unchecked = 0;
    for trace in traces {
        match places.get(&sort(trace)) {
            Some(&place) => sorts[place as usize].1 += 1,
            None if sorts.len() == MOST_SORTS => unchecked += 1,
            None => {
                places.insert(sort(trace), sorts.len() as u32);
                sorts.push((trace, 0));
            }
        }
    }
    let mut dropped = Vec::<String>::new();
    for (trace, others) in sorts {
        let id = &trace.id;
        let likewise = if others > 0 { format!(", as in {others} more like it") } else { String::new() };
        let (lost, changes) = compare(target, trace, options)
            .unwrap_or_else(|_| (Vec::new(), vec!["what it loses could not be found".to_owned()]));
        notes.extend(changes.iter().map(|change| format!("{id}: {change}{likewise}")));
        for fact in lost {
            dropped.extend((!dropped.contains(&fact)).then_some(fact));
        }
        if let Some(point) =
            trace.pre_trigger.filter(|&point| trace.axis.value(point).abs() > trace.axis.step().unwrap_or(0.0))
        {
            let x = format!("{} {}", trace.axis.value(point) as f32, trace.axis.unit);
            notes.push(format!("{id}: the trigger is not at x = 0 but at {}, point {point}", x.trim_end()));
        }
    }
    match (target, dropped.join(", ")) {
        (Target::Npy, facts) => {
            notes.push(format!(".npy holds values only, and leaves out x, {facts}; .npz has them too"))
        }
        (_, facts) if facts.is_empty() => {}
        (_, facts) => notes.push(format!("{target} has no place for: {facts}")),
    }
    if unchecked > 0 {
        notes.push(format!("the traces are of so many sorts that {unchecked} were not checked for such losses"));
    }
}

/// The facts that have gone, and what has changed.
fn compare(target: Target, trace: &Trace, options: &ExportOptions) -> Result<(Vec<String>, Vec<String>)> {
    let whole = trace.joined();
    let source = whole.narrowed(0..whole.scans().min(2), 0..whole.points().min(3));
    let mut bytes = Vec::new();
    write(target, std::slice::from_ref(&source), options, &mut bytes, &mut |_| {}, &mut Vec::new())?;
    // Where a file says nothing, the reader's guess must not pass for what was stored.
    let is_bare = matches!(target, Target::Npy | Target::Wav);
    let reading = DataOptions {
        domain: is_bare.then_some(trace.axis.domain),
        kind: (is_bare && trace.kind != Kind::Time).then_some(Kind::Other),
        ..DataOptions::default()
    };
    let mut stored = import(bytes.into(), &reading)?.0.swap_remove(0);
    if stored.label == stored.id {
        stored.label.clear();
    }
    // An id with an ending is one of several that the trace was divided into, of which its writer tells.
    if is_bare || stored.id.starts_with(&source.id) {
        stored.id.clone_from(&source.id);
    }
    let mut found = Vec::new();
    losses::of_description(&source, &stored, &mut found);
    let mut lost = Vec::from_iter(is_bare.then_some("id"));
    let mut changes = Vec::new();
    for text in found.iter().filter_map(|note| note.get(source.id.len() + 2..)) {
        match text.strip_prefix(DROPPED) {
            Some(facts) => lost.extend(facts.split(", ").flat_map(|facts| last_two(facts))),
            None => changes.push(text.to_owned()),
        }
    }
    lost.extend((trace.cropped().len() < trace.len()).then_some("valid range"));
    let is_lost = |name: &str| stored.fact(name).is_none() && name != "first uneven row";
    lost.extend((target != Target::Fits && trace.metadata.iter().any(|(name, _)| is_lost(name))).then_some("metadata"));
    Ok((lost.into_iter().map(str::to_owned).collect(), changes))
}

/// Divides the end of a list, `a or b`, but not the one fact with that word in its name.
fn last_two(facts: &str) -> Vec<&str> {
    let is_joint = |&(at, _): &(usize, &str)| !facts[..at].ends_with("peak");
    facts
        .match_indices(" or ")
        .find(is_joint)
        .map_or(vec![facts], |(at, word)| vec![&facts[..at], &facts[at + word.len()..]])
}

/// The same for traces that any target treats alike.
fn sort(trace: &Trace) -> u64 {
    let mut hasher = DefaultHasher::new();
    let outline = |text: &str| text.replace(|c: char| c.is_ascii_alphanumeric(), "a");
    let sensor = |sensor: &Sensor| (outline(&sensor.name), sensor.location.direction, sensor.location.point > 0);
    let date = |date: Timestamp| (date == Timestamp::DEFAULT, date.millisecond > 0, date.year);
    let scans = trace.scan_axis.as_ref().map(|axis| (axis.domain, &axis.unit));
    let level = (trace.level.peak, trace.level.impedance.is_some(), trace.level.noise_bandwidth.is_some());
    (outline(&trace.id), outline(&trace.label), trace.kind, &trace.unit, trace.axis.domain, &trace.axis.unit)
        .hash(&mut hasher);
    (trace.response.as_ref().map(sensor), trace.reference.as_ref().map(sensor), trace.date.map(date)).hash(&mut hasher);
    (scans, trace.runs() > 1, trace.columns(), trace.pre_trigger.map(|point| point > 0), trace.metadata.len())
        .hash(&mut hasher);
    (level, trace.window_name.is_some(), trace.averages > Some(1), trace.valid.len() < trace.points())
        .hash(&mut hasher);
    hasher.finish()
}
