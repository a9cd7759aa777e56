//! From traces of any origin to a log.

use super::Builder;
use super::stream::Writer;
use crate::error::Result;
use crate::model::{Homes, Recording, Settings, Tape};
use crate::note::Note;
use crate::siglent::decimal::rate_of;
use crate::siglent::import::{common_axis, date, homes, numbered, plain};
use crate::siglent::signal::Signal;
use crate::siglent::slg::{BITS, File, SLOTS, bits_of};
use crate::siglent::stream::recording;
use crate::trace::{ImportOptions, Trace};
use crate::wire::Text;

const FORMAT: &str = "a Siglent sample log";

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(File, Homes)> {
    let (builder, numbers) = builder(traces, options)?;
    Ok((builder.assemble(&options.spool, notes)?.0, homes("C", &numbers)))
}

pub(crate) fn record(
    sink: Tape,
    channels: &[Trace],
    options: &ImportOptions,
    _: &mut Vec<Note>,
) -> Result<Box<dyn Recording>> {
    let (mut builder, numbers) = builder(channels, options)?;
    builder.signals = builder.signals.into_iter().map(|(number, signal)| (number, signal.emptied())).collect();
    Ok(recording(Writer::new(sink, builder)?, &numbers))
}

/// A builder that has the traces, and the number of each.
fn builder(traces: &[Trace], options: &ImportOptions) -> Result<(Builder, Vec<usize>)> {
    let traces = plain(traces, FORMAT)?;
    let numbers = numbered(&traces, &["C", "CH"], 1..=SLOTS, "channels")?;
    let (_, step) = common_axis(&traces, FORMAT)?.unwrap_or_default();
    let mut builder = Builder::new(rate_of(step)).date(date(&traces)).clip(options.clip);
    for (number, trace) in numbers.iter().zip(traces) {
        let unit = Text::<8>::fit(&trace.unit).to_string();
        let signal = Signal::keeping_codes(trace).keeping_probe();
        builder = builder.channel(*number, signal.unit(if unit.is_empty() { "V" } else { &unit }));
    }
    builder.bits = options.variant.as_deref().and_then(bits_of).unwrap_or(*BITS.end());
    builder.settings = Settings::of(options);
    Ok((builder, numbers))
}
