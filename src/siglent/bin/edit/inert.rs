//! Settings that look as if a trace depends on them, where none does.

use super::delay;
use crate::siglent::bin::records::blocks::Slot;
use crate::siglent::bin::{File, trace};
use crate::trace::{Trace, TraceOptions};
use crate::wire::tree::{self, Value};

/// What to set instead of `path`, if it is such a setting.
pub(crate) fn advice(file: &File, path: &str) -> Option<String> {
    let file = &file.finished().unwrap_or_else(|| file.clone());
    instead(file, path).filter(|_| !matters(file, path))
}

/// Whether another value at `path` would give other traces. Trying it spares a second set of rules.
fn matters(file: &File, path: &str) -> bool {
    let path = path.strip_suffix(".magnitude").map_or_else(|| path.to_owned(), |quantity| format!("{quantity}.value"));
    let others = match tree::value_at(file, &path) {
        Some(Value::F64(_) | Value::F32(_)) => ["0.375", "3e-7"],
        Some(Value::Integer(_) | Value::Code { .. }) => ["1", "2"],
        _ => return true,
    };
    others.into_iter().any(|other| {
        let mut changed = file.clone();
        let is_set = tree::assign(&mut changed, &path, other).is_ok();
        delay::follow(&mut changed, file);
        !is_set || meaning(&changed) != meaning(file)
    })
}

/// All that settings decide about the traces, as text so that NaN equals itself.
fn meaning(file: &File) -> Vec<String> {
    let describe = |trace: Trace| format!("{:?}", (trace.codec(), trace.axis, trace.unit));
    trace::all(file, &TraceOptions::default()).into_iter().map(describe).collect()
}

/// The advice for a field that looks like calibration, unit or axis, in case it has no effect.
fn instead(file: &File, path: &str) -> Option<String> {
    let has = |words: &[&str]| words.iter().any(|word| path.contains(word));
    let saved: Vec<Slot> = file.promised().iter().map(|block| block.slot).collect();
    let is_about = |slot: &Slot| file.setting_paths(*slot).iter().flatten().any(|own| path.starts_with(own));
    let owner = Slot::all(file.layout()).chain((0..4).map(Slot::Memory)).find(is_about);
    let subject = owner.filter(|slot| saved.contains(slot)).or(saved.first().copied())?;
    let scale = file.vertical(subject).map(|(_, path)| path);
    let record = if file.zoom().is_some() { "v4.zoom" } else { "header.timebase" };
    let x = match subject {
        Slot::Memory(at) => format!("set v4.memory.delays[{at}].value to move x, or v4.memory.intervals[{at}]"),
        Slot::Math(at) => format!("set {record}.delay.value to move x, or extension.math.intervals[{at}]"),
        Slot::Line(_) => format!("set {record}.delay.value to move x, or header.digital_sample_rate.value"),
        Slot::Channel(_) => format!("set {record}.delay.value to move x, or header.timebase.sample_rate.value"),
    } + " to stretch it";
    let is_vertical = has(&["scale", "offsets", ".offset", "offset_pixels", "probes", "codes_per_division"]);
    let is_horizontal = has(&["per_division", "delay", "sample_rate", "intervals", "trigger_index", "grid"]);
    Some(match (owner, scale) {
        _ if !(is_vertical || is_horizontal || has(&["interpolation", "first_positions", "segment_"])) => return None,
        (Some(slot), _) if !saved.contains(&slot) => {
            format!("{slot} is not read from this file: set that of {subject}")
        }
        (_, Some(scale)) if is_vertical && path.starts_with(&format!("{scale}.unit")) => {
            format!("a power counts where {scale}.unit.kind is composed and its denominator is not 0: set those too")
        }
        (_, Some(scale)) if is_vertical && has(&[".unit"]) => {
            format!("the unit is that of the scale: set {scale}.unit")
        }
        (_, Some(scale)) if is_vertical || has(&["segment_"]) => format!("set {scale} to scale the values"),
        (_, None) if is_vertical => "the file saves only digital lines, which have no scale".to_owned(),
        _ if has(&[".unit"]) => format!("x is always in seconds: {x}"),
        _ => x,
    })
}
