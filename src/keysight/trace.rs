//! Channels as traces.

use super::channels::{Channel, Output};
use super::{File, ORDER, Unit};
use crate::model::scope::{line_of, measured_in};
use crate::model::size;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Kind, Samples, Trace};
use crate::wire::tree::Node;
use crate::wire::{Codec, Payload, SampleType};

/// The analog traces, and then the logic lines.
pub(super) fn all(file: &File) -> Vec<Trace> {
    let channels = file.channels();
    let is_raw = file.is_raw();
    let mut traces = Vec::new();
    for (index, channel) in channels.iter().enumerate() {
        let is_last = index + 1 == channels.len();
        let scans = if is_last { promised_scans(file, &channels) } else { channel.triggers.len() };
        for output in &channel.outputs {
            let bytes = Payload::concat(&channel.samples[output.buffer]);
            let samples = Samples::new(bytes, Codec::new(output.sample_type, ORDER));
            traces.push(if is_raw {
                raw(&channels[0], channel, output, samples)
            } else {
                of(file, channel, output, samples, scans)
            });
        }
    }
    traces.sort_by_key(|trace| trace.kind == Kind::Digital);
    traces
}

/// The segments of the last channel, with those that a cut has taken from it as far as that can be told.
fn promised_scans(file: &File, channels: &[Channel]) -> usize {
    let [earlier @ .., last] = channels else { return 0 };
    let found = last.triggers.len();
    let count = size(file.header.waveform_count);
    let lost = count.saturating_sub(file.waveforms.len());
    let is_cut = lost > 0 && file.header.file_size.get() > file.size();
    let is_numbered = last.first.segment.as_ref().is_some_and(|segment| segment.index > 0);
    match earlier.last() {
        _ if !is_cut || !is_numbered => found,
        Some(before) => before.triggers.len().clamp(found, found + lost),
        // A Rigol numbers every waveform, and its channels are not segments.
        None if file.header.is_rigol() && found == 1 => found,
        None => found + 1,
    }
}

fn of(file: &File, channel: &Channel, output: &Output, words: Samples, scans: usize) -> Trace {
    let header = &channel.first.header;
    let samples = output.bit.map_or_else(|| words.clone(), |bit| line_of(words.clone(), bit));
    let x_unit = if header.x_unit == Unit::UNKNOWN { Unit::SECOND } else { header.x_unit };
    let axis = measured_in(Axis::linear(Domain::Time, channel.triggers[0].start, header.x_increment), x_unit.symbol());
    let mut trace = Trace::stored(&output.id, axis, samples, size(header.points), scans);
    trace.set_triggers(&channel.triggers);
    trace.date = header.moment();
    if output.bit.is_some() {
        trace.kind = Kind::Digital;
    } else {
        let label = header.label.to_string();
        // The id has all of a label such as `1` or `MATH`.
        let name = output.id.split('.').next().unwrap_or_default();
        trace.label = if name == label || name == format!("C{label}") { String::new() } else { label };
        header.y_unit.symbol().clone_into(&mut trace.unit);
        trace.averages = Some(header.averages).filter(|&averages| averages > 1);
    }

    if header.x_unit == Unit::UNKNOWN {
        trace.note(Note::new(NoteCode::XAssumed, "the unit of x is not stored: assumed seconds"));
    }
    if header.is_origin_negated(&file.header) && header.x_origin != 0.0 {
        let message = "taken for a save of a Rigol's memory, whose `x_origin` is the time before the trigger";
        trace.note(Note::new(NoteCode::XAssumed, message));
    }
    if output.sample_type == SampleType::F32 && output.bit.is_some_and(|bit| bit >= 8) {
        trace.note(Note::new(
            NoteCode::LayoutAssumed,
            "the lines from D8 on are taken to be the upper bits of each sample",
        ));
    }
    trace
}

/// All channels of the raw form are as long as the `first`.
fn raw(first: &Channel, channel: &Channel, output: &Output, samples: Samples) -> Trace {
    let points = first.first.buffers.first().map_or(0, |buffer| buffer.data.len()).max(samples.points());
    let mut trace = Trace::stored(&output.id, Axis::linear(Domain::Index, 0.0, 1.0), samples, points, 1);
    trace.date = channel.first.header.moment();
    let message = "the file has no scale and no time base, so the values are raw codes and x counts the samples";
    trace.note(Note::new(NoteCode::ScaleAssumed, message));
    trace
}
