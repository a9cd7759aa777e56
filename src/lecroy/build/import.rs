//! From traces of any origin to a file.

use super::Builder;
use crate::error::Result;
use crate::lecroy::{FORMAT, File};
use crate::model::scope::{Streamed, envelope_id, too_many};
use crate::model::{Homes, Recording, Settings, Tape};
use crate::note::Note;
use crate::trace::{ImportOptions, Trace};

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(File, Homes)> {
    let is_reversed = matches!(traces, [maxima, minima] if envelope_id(minima, maxima).is_some());
    let builder = match traces {
        [only] => Builder::new(only.clone()),
        [maxima, minima] if is_reversed => Builder::envelope(minima.clone(), maxima.clone()),
        [minima, maxima] if envelope_id(minima, maxima).is_some() => Builder::envelope(minima.clone(), maxima.clone()),
        _ => return Err(too_many(FORMAT, traces.len())),
    };
    let file = with_options(builder, options).assemble(&options.spool, notes)?;
    let mut ids: Vec<_> =
        file.descriptor.arrays().iter().map(|(_, end)| vec![file.descriptor.channel() + end]).collect();
    if is_reversed {
        ids.reverse();
    }
    Ok((file, Homes::ById(ids)))
}

pub(crate) fn record(sink: Tape, channels: &[Trace], options: &ImportOptions) -> Result<Box<dyn Recording>> {
    let [channel] = channels else { return Err(too_many(FORMAT, channels.len())) };
    with_options(Builder::new(channel.clone()), options).start()?.recording(sink)
}

fn with_options(builder: Builder, options: &ImportOptions) -> Builder {
    let template = options.variant.clone().unwrap_or_else(|| builder.template.clone());
    Builder { settings: Settings::of(options), ..builder }.template(&template).clip(options.clip)
}
