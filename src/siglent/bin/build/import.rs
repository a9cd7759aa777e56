//! From traces of any origin to a file.

use super::Builder;
use super::stream::Writer;
use crate::error::{Error, Result};
use crate::model::{Homes, Recording, Settings, Tape, narrow};
use crate::note::Note;
use crate::siglent::bin::records::blocks::Slot;
use crate::siglent::bin::{File, Layout};
use crate::siglent::import::{common_axis, number_in, numbered, plain};
use crate::siglent::signal::Signal;
use crate::siglent::stream::recording;
use crate::trace::{ImportOptions, Kind, Trace};

const FORMAT: &str = "a Siglent waveform";

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(File, Homes)> {
    let builder = builder(traces, options)?;
    let homes = Homes::ById(builder.signals.iter().map(|(slot, _)| vec![slot.to_string()]).collect());
    Ok((builder.assemble(&options.spool, notes)?, homes))
}

pub(crate) fn record(
    sink: Tape,
    channels: &[Trace],
    options: &ImportOptions,
    _: &mut Vec<Note>,
) -> Result<Box<dyn Recording>> {
    let mut builder = builder(channels, options)?;
    let slots: Vec<Slot> = builder.signals.iter().map(|(slot, _)| *slot).collect();
    builder.signals = builder.signals.into_iter().map(|(slot, signal)| (slot, signal.emptied())).collect();
    Ok(recording(Writer::new(sink, builder)?, &slots))
}

/// A builder that has the traces, in the order given.
fn builder(traces: &[Trace], options: &ImportOptions) -> Result<Builder> {
    let layout = options.variant.as_deref().map_or(Ok(Layout::V4), str::parse)?;
    let traces = plain(traces, FORMAT)?;
    let placed: Vec<(Slot, Trace)> = place(&traces, layout)?.into_iter().zip(traces).collect();
    let mut in_order = Vec::from_iter(&placed);
    in_order.sort_by_key(|(slot, _)| *slot);
    let axis_of = |slot: Slot| {
        common_axis(in_order.iter().filter(|(other, _)| other.shares_count(slot)).map(|(_, trace)| trace), FORMAT)
    };
    let mut builder = Builder::new(layout).clip(options.clip);
    if let Some((start, step)) = in_order.first().map_or(Ok(None), |(first, _)| axis_of(*first))? {
        builder = builder.axis(start, step);
    }
    if let Some((_, step)) = axis_of(Slot::Line(0))? {
        builder = builder.digital_step(step);
    }
    for (slot, trace) in &placed {
        // The old layout rounds the offset, which would move the values of codes that were kept.
        let mut signal = if layout == Layout::Old {
            Signal::from_trace(trace.clone())
        } else {
            Signal::keeping_codes(trace.clone()).widened()
        };
        if let Slot::Math(index) = slot {
            builder.math_axes[*index] = axis_of(*slot)?;
        }
        if !matches!(slot, Slot::Line(_)) && !layout.has_unit(&trace.unit) {
            signal = signal.unit(if layout.has_unit("") { "" } else { "V" });
        }
        if matches!(slot, Slot::Channel(_)) && layout >= Layout::Year2018 {
            signal = signal.keeping_probe();
        }
        builder = builder.with(*slot, signal);
    }
    let mut analog = builder.signals.iter().filter(|(slot, _)| !matches!(slot, Slot::Line(_))).peekable();
    if analog.peek().is_some() && analog.all(|(_, signal)| signal.has_byte_codes()) {
        builder.bits = 8;
    }
    builder.settings = Settings::of(options);
    Ok(builder)
}

/// A slot for each trace. What is not math or logic, or has no room there, is analog.
fn place(traces: &[Trace], layout: Layout) -> Result<Vec<Slot>> {
    let most = Slot::all(layout).count();
    let count = traces.len();
    if count > most {
        return Err(Error::does_not_fit(format!(
            "the layout {layout} holds at most {most} traces, not {count}: choose some"
        )));
    }
    traces.iter().try_for_each(|trace| narrow::<u32>(&format!("the points of {}", trace.id), trace.len()).map(drop))?;
    let mut analog = Vec::new();
    let mut math = Vec::new();
    let mut lines = Vec::new();
    for (index, trace) in traces.iter().enumerate() {
        let claims_logic = trace.kind == Kind::Digital || number_in(&trace.id, &["D"]).is_some();
        if claims_logic && layout.lines() > 0 && trace.is_binary()? {
            lines.push(index);
        } else if number_in(&trace.id, &["F"]).is_some_and(|number| (1..=layout.math_traces()).contains(&number)) {
            math.push(index);
        } else {
            analog.push(index);
        }
    }
    let mut slots = vec![Slot::Channel(0); count];
    let mut assign = |indexes: Vec<usize>, prefixes: &[&str], numbers, what, slot: fn(usize) -> Slot| {
        let numbers =
            numbered(&indexes.iter().map(|&index| &traces[index]).collect::<Vec<_>>(), prefixes, numbers, what)?;
        indexes.into_iter().zip(numbers).for_each(|(index, number)| slots[index] = slot(number));
        Ok::<(), Error>(())
    };
    assign(analog, &["C", "CH"], 1..=layout.channels(), "analog channels", |number| Slot::Channel(number - 1))?;
    assign(math, &["F"], 1..=4, "math traces", |number| Slot::Math(number - 1))?;
    assign(lines, &["D"], 0..=15, "digital lines", Slot::Line)?;
    Ok(slots)
}
