//! From traces of any origin to a file.

use super::Builder;
use crate::error::Result;
use crate::model::scope::{MAX, MIN, Streamed, envelope_id, is_line, line_numbers, too_many};
use crate::model::{Homes, Model, Recording, Settings, Tape};
use crate::note::Note;
use crate::tektronix::trace::ID;
use crate::tektronix::{FORMAT, File};
use crate::trace::{ImportOptions, Trace};

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<(File, Homes)> {
    let mut are_lines = true;
    for trace in traces {
        are_lines = are_lines && is_line(trace)?;
    }
    let halves = |ends: [&str; 2]| ends.map(|end| format!("{ID}{end}")).into();
    let (builder, ids): (_, Vec<String>) = match traces {
        _ if are_lines => {
            let numbers = line_numbers(traces, 16)?;
            (Builder::lines(traces.to_vec()), numbers.iter().map(|number| format!("D{number}")).collect())
        }
        [only] => (Builder::new(only.clone()), vec![ID.to_owned()]),
        [minima, maxima] if envelope_id(minima, maxima).is_some() => {
            (Builder::envelope(minima.clone(), maxima.clone()), halves([MIN, MAX]))
        }
        [maxima, minima] if envelope_id(minima, maxima).is_some() => {
            (Builder::envelope(minima.clone(), maxima.clone()), halves([MAX, MIN]))
        }
        _ => return Err(too_many(FORMAT, traces.len())),
    };
    let file = with_options(builder, options).assemble(&options.spool, notes)?;
    Ok((file, Homes::ById(ids.into_iter().map(|id| vec![id]).collect())))
}

pub(crate) fn record(sink: Tape, channels: &[Trace], options: &ImportOptions) -> Result<Box<dyn Recording>> {
    let [channel] = channels else { return Err(too_many(FORMAT, channels.len())) };
    with_options(Builder::new(channel.clone()), options).start()?.recording(sink)
}

fn with_options(builder: Builder, options: &ImportOptions) -> Builder {
    // The variants are listed from the latest down.
    let rank = File::VARIANTS.iter().position(|variant| Some(*variant) == options.variant.as_deref());
    Builder { settings: Settings::of(options), ..builder }.version(3 - rank.unwrap_or(0) as u8).clip(options.clip)
}
