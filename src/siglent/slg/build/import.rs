//! From traces of any origin to a log.

use super::Builder;
use crate::error::Result;
use crate::siglent::Signal;
use crate::siglent::decimal::rate_of;
use crate::siglent::import::{common_axis, date, note_losses, numbered, plain};
use crate::siglent::slg::{BITS, File, SLOTS, bits_of};
use crate::trace::{ImportOptions, Trace};
use crate::wire::Text;

const FORMAT: &str = "a Siglent sample log";

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<String>) -> Result<File> {
    let placed = numbered(plain(traces, FORMAT)?, &["C", "CH"], 1..=SLOTS, "channels", notes)?;
    let (_, step) = common_axis(placed.iter().map(|(_, trace)| trace), FORMAT)?.unwrap_or_default();
    let bits = options.variant.as_deref().and_then(bits_of).unwrap_or(*BITS.end());
    let mut builder = Builder::new(rate_of(step)).bits(bits).date(date(traces)).clip(options.clip);
    for (number, trace) in &placed {
        let unit = Text::<8>::fitted("unit", &trace.unit, notes).to_string();
        if unit.is_empty() {
            notes.push(format!("{}: it has no unit, so it is stored as V", trace.id));
        }
        builder =
            builder.channel(*number, Signal::from_trace(trace.clone()).unit(if unit.is_empty() { "V" } else { &unit }));
    }
    let file = builder.assemble(&options.spool, notes)?;
    for (number, trace) in &placed {
        note_losses(trace, &file.trace(&format!("C{number}"))?, notes);
    }
    Ok(file)
}
