//! From traces of any origin to a log.

use std::time::Duration;

use super::{Builder, Measurement};
use crate::error::Result;
use crate::siglent::import::{common_axis, date, note_losses, numbered, plain};
use crate::siglent::mlg::{File, SLOTS};
use crate::trace::{ImportOptions, Trace};
use crate::wire::Text;

const FORMAT: &str = "a Siglent measure log";

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<String>) -> Result<File> {
    let placed = numbered(plain(traces, FORMAT)?, &["T"], 1..=SLOTS, "traces", notes)?;
    let (_, step) = common_axis(placed.iter().map(|(_, trace)| trace), FORMAT)?.unwrap_or_default();
    let interval_ms = (step * 1000.0).round();
    if !(1.0..=u32::MAX.into()).contains(&interval_ms) {
        return Err(traces[0].unsuited(&format!("has x in steps of {step:?}, and {FORMAT} counts whole milliseconds")));
    }
    let mut builder = Builder::new(Duration::from_millis(interval_ms as u64)).date(date(traces));
    for (number, trace) in &placed {
        let mut fitted = trace.clone();
        fitted.label = Text::<16>::fitted("label", &trace.label, notes).to_string();
        fitted.unit = Text::<8>::fitted("unit", &trace.unit, notes).to_string();
        builder = builder.trace(*number, Measurement::from_trace(fitted));
    }
    let file = builder.assemble(&options.spool, notes)?;
    for (number, trace) in &placed {
        note_losses(trace, &file.trace(&format!("T{number}"))?, notes);
    }
    Ok(file)
}
