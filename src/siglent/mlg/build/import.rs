//! From traces of any origin to a log.

use std::time::Duration;

use super::stream::Writer;
use super::{Builder, Measurement};
use crate::error::Result;
use crate::model::{Homes, Recording, Settings, Tape};
use crate::note::Note;
use crate::siglent::import::{common_axis, date, homes, numbered, plain};
use crate::siglent::mlg::{File, SLOTS};
use crate::siglent::stream::recording;
use crate::trace::{ImportOptions, Trace};
use crate::wire::Text;

const FORMAT: &str = "a Siglent measure log";

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(File, Homes)> {
    let (builder, numbers) = builder(traces)?;
    Ok((builder.assemble(&options.spool, notes)?, homes("T", &numbers)))
}

pub(crate) fn record(
    sink: Tape,
    channels: &[Trace],
    options: &ImportOptions,
    _: &mut Vec<Note>,
) -> Result<Box<dyn Recording>> {
    let (mut builder, numbers) = builder(channels)?;
    builder.settings = Settings::of(options);
    builder.traces.iter_mut().for_each(|(_, measurement)| measurement.trace = measurement.trace.narrowed(0..1, 0..0));
    Ok(recording(Writer::new(sink, builder)?, &numbers))
}

/// A builder that has the traces, and the number of each.
fn builder(traces: &[Trace]) -> Result<(Builder, Vec<usize>)> {
    let traces = plain(traces, FORMAT)?;
    let numbers = numbered(&traces, &["T"], 1..=SLOTS, "traces")?;
    let (_, step) = common_axis(&traces, FORMAT)?.unwrap_or_default();
    let interval_ms = (step * 1000.0).round();
    if let Some(first) = traces.first().filter(|_| !(1.0..=u32::MAX.into()).contains(&interval_ms)) {
        return Err(first.unsuited(&format!("has x in steps of {step:?}, and {FORMAT} counts whole milliseconds")));
    }
    let builder = Builder::new(Duration::from_millis(interval_ms as u64)).date(date(&traces));
    let add = |builder: Builder, (number, trace): (&usize, Trace)| builder.trace(*number, measurement(trace));
    Ok((numbers.iter().zip(traces).fold(builder, add), numbers))
}

/// A trace's label is its measurement and its two sources, so the last words of a long one can go there.
fn measurement(mut trace: Trace) -> Measurement {
    let fits = |name: &str| Text::<16>::fit(name) == name;
    let mut name = trace.label.trim();
    let mut sources = Vec::new();
    while let Some((rest, word)) = name.rsplit_once(' ').filter(|_| !fits(name) && sources.len() < 2) {
        sources.insert(0, Text::<8>::fit(word).to_string());
        name = rest;
    }
    if format!("{} {}", Text::<16>::fit(name), sources.join(" ")) != trace.label.trim() {
        name = &trace.label;
        sources = Vec::new();
    }
    trace.label = Text::<16>::fit(name).to_string();
    trace.unit = Text::<8>::fit(&trace.unit).to_string();
    sources.resize(2, String::new());
    Measurement::from_trace(trace).source(&sources[0]).second_source(&sources[1])
}
