//! From traces of any origin to a file.

use super::Builder;
use crate::error::{Error, Result};
use crate::model::narrow;
use crate::siglent::Signal;
use crate::siglent::bin::records::blocks::Slot;
use crate::siglent::bin::{File, Layout};
use crate::siglent::import::{common_axis, note_losses, number_in, numbered, plain};
use crate::trace::{ImportOptions, Kind, Trace};

const FORMAT: &str = "a Siglent waveform";

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<String>) -> Result<File> {
    let layout = options.variant.as_deref().map_or(Ok(Layout::V4), str::parse)?;
    let placed = place(plain(traces, FORMAT)?, layout, notes)?;
    let axis_of = |slot: Slot| {
        common_axis(placed.iter().filter(|(other, _)| other.shares_count(slot)).map(|(_, trace)| trace), FORMAT)
    };
    let mut builder = Builder::new(layout).clip(options.clip);
    if let Some((start, step)) = axis_of(placed[0].0)? {
        builder = builder.axis(start, step);
    }
    if let Some((_, step)) = axis_of(Slot::Line(0))? {
        builder = builder.digital_step(step);
    }
    for (slot, trace) in &placed {
        let mut signal = Signal::from_trace(trace.clone());
        if let Slot::Math(index) = slot {
            builder.math_axes[*index] = axis_of(*slot)?;
        }
        if !matches!(slot, Slot::Line(_)) && !layout.has_unit(&trace.unit) {
            let (unit, stored_as) = if layout.has_unit("") { ("", "left out") } else { ("V", "stored as V") };
            notes.push(format!("{}: the layout has no unit {:?}, so it is {stored_as}", trace.id, trace.unit));
            signal = signal.unit(unit);
        }
        builder = builder.with(*slot, signal);
    }
    let file = builder.assemble(&options.spool, notes)?;
    placed.iter().zip(file.traces()).for_each(|((_, trace), stored)| note_losses(trace, &stored, notes));
    Ok(file)
}

/// A slot for each trace, in file order. What is not math or logic, or has no room there, is analog.
fn place(traces: Vec<Trace>, layout: Layout, notes: &mut Vec<String>) -> Result<Vec<(Slot, Trace)>> {
    let (most, count) = (Slot::all(layout).count(), traces.len());
    if count > most {
        return Err(Error::unsupported(format!(
            "the layout {layout} holds at most {most} traces, not {count}: choose some"
        )));
    }
    traces.iter().try_for_each(|trace| narrow::<u32>(&format!("the points of {}", trace.id), trace.len()).map(drop))?;
    let (mut analog, mut math, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    for trace in traces {
        let claims_logic = trace.kind == Kind::Digital || number_in(&trace.id, &["D"]).is_some();
        if claims_logic && layout.lines() > 0 && is_binary(&trace)? {
            lines.push(trace);
        } else if number_in(&trace.id, &["F"]).is_some_and(|number| (1..=layout.math_traces()).contains(&number)) {
            math.push(trace);
        } else {
            analog.push(trace);
        }
    }
    let analog = numbered(analog, &["C", "CH"], 1..=layout.channels(), "analog channels", notes)?;
    let math = numbered(math, &["F"], 1..=4, "math traces", notes)?;
    let lines = numbered(lines, &["D"], 0..=15, "digital lines", notes)?;
    let mut placed: Vec<_> = analog.into_iter().map(|(number, trace)| (Slot::Channel(number - 1), trace)).collect();
    placed.extend(math.into_iter().map(|(number, trace)| (Slot::Math(number - 1), trace)));
    placed.extend(lines.into_iter().map(|(number, trace)| (Slot::Line(number), trace)));
    placed.sort_by_key(|(slot, _)| *slot);
    Ok(placed)
}

fn is_binary(trace: &Trace) -> Result<bool> {
    let mut is_binary = true;
    trace.each_chunk(|_, values: &[f64]| {
        is_binary &= values.iter().all(|&value| value == 0.0 || value == 1.0);
        Ok(())
    })?;
    Ok(is_binary)
}
