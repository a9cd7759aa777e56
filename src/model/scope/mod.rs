//! What the formats of oscilloscopes share: envelopes, logic lines, fitting a scale, and streaming.

mod coding;
mod lines;
#[cfg(feature = "random")]
pub(crate) mod random;
mod sources;
mod stream;

use std::convert::Infallible;

pub(crate) use coding::{Coding, Room, Wanted, step_at_least, step_value};
pub(crate) use lines::{is_line, line_number, line_numbers, line_of, packed};
pub(crate) use sources::{apart, half_of, interleaved, together};
pub use stream::Writer;
pub(crate) use stream::{Start, Streamed, Wrapping};

use super::{ChannelInfo, Part};
use crate::error::{Error, Result};
use crate::trace::{Axis, Domain, Trace};
use crate::wire::Payload;
use crate::wire::tree::{self, Node, Value};

/// What the ids of an envelope's two traces end in.
pub(crate) const MIN: &str = ".min";
pub(crate) const MAX: &str = ".max";

/// The id that two traces share, if they are the minima and the maxima of one envelope, in that order.
pub(crate) fn envelope_id<'a>(minima: &'a Trace, maxima: &Trace) -> Option<&'a str> {
    let id = minima.id.strip_suffix(MIN).filter(|id| maxima.id.strip_suffix(MAX) == Some(id))?;
    (are_alike(minima, maxima) && minima.unit == maxima.unit && minima.columns() == 1).then_some(id)
}

/// Whether two traces are the halves of one envelope, in either order.
#[cfg(feature = "convert")]
pub(crate) fn are_envelope(first: &Trace, second: &Trace) -> bool {
    envelope_id(first, second).or(envelope_id(second, first)).is_some()
}

/// Whether two traces have the same points at the same x.
pub(crate) fn are_alike(first: &Trace, second: &Trace) -> bool {
    let shape = |trace: &Trace| (trace.len(), trace.scans(), trace.columns());
    shape(first) == shape(second) && first.axis.matches(&second.axis, first.points())
}

/// The number in a channel's name, such as `C2`, `ch2` or `Channel 2`.
pub(crate) fn channel_number(name: &str) -> Option<usize> {
    number_after(name, &["c", "ch", "chan", "channel"]).filter(|number| (1..=99).contains(number))
}

/// The number that ends `name`, if one of `words` is all that stands before it.
pub(crate) fn number_after(name: &str, words: &[&str]) -> Option<usize> {
    let (word, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    digits.parse().ok().filter(|_| words.iter().any(|known| known.eq_ignore_ascii_case(word.trim())))
}

/// The one name to store for a trace: its label, or else its `id` if the file would not give that back.
pub(crate) fn name_for<'a>(trace: &'a Trace, id: &'a str, stored_id: &str) -> &'a str {
    if trace.label.is_empty() && id != stored_id && id != "data" { id } else { &trace.label }
}

/// `axis`, with the domain that a scope means by this unit. Some write seconds as `S`.
pub(crate) fn measured_in(mut axis: Axis, unit: &str) -> Axis {
    let (domain, unit) = match unit {
        "s" | "S" => (Domain::Time, "s"),
        "Hz" | "HZ" => (Domain::Frequency, "Hz"),
        "V" | "A" => (Domain::Amplitude, unit),
        _ => (Domain::Other, unit),
    };
    axis.domain = domain;
    axis.in_unit(unit)
}

/// The metadata entry `name`, such as `probe` or `scale`, if it is a number above 0.
pub(crate) fn positive_fact(trace: &Trace, name: &str) -> Option<f64> {
    trace.fact(name).and_then(Value::as_f64).filter(|number| number.is_normal() && *number > 0.0)
}

/// `trace` as whole scans of real or complex numbers, for a `format` that stores no others.
pub(crate) fn in_whole_scans(trace: &Trace, format: &str) -> Result<Trace> {
    let columns = trace.columns();
    if columns > 1 && !trace.is_complex() {
        return Err(trace.unsuited(&format!("has {columns} numbers in each point, which {format} cannot hold")));
    }
    let trace = trace.joined();
    let points = trace.points();
    let is_ragged = points > 0 && !trace.len().is_multiple_of(points);
    Ok(if is_ragged { trace.narrowed(0..trace.len() / points, 0..points) } else { trace })
}

/// The error for more traces than a `format` holds that has room for one channel.
pub(crate) fn too_many(format: &str, count: usize) -> Error {
    Error::does_not_fit(format!("{format} holds one channel, and these are {count} traces: choose one"))
}

impl<M> Part<'_, M> {
    /// The trace whose x the part is to have.
    pub(crate) fn placed(&self) -> &Trace {
        if self.is_given { &self.own } else { &self.new }
    }

    /// The scan of `own` whose headers a new scan gets. Given scans beyond the last get the last one's.
    pub(crate) fn own_scan(&self, scan: usize) -> usize {
        (self.first_scan + scan).min(self.own.scans() - 1)
    }

    /// It must have points, and as many in each scan.
    pub(crate) fn ensure_whole_scans(&self) -> Result<()> {
        if self.new.is_empty() {
            return Err(self.own.unsuited("has no points"));
        }
        if !self.new.len().is_multiple_of(self.new.points()) {
            return Err(self.own.unsuited("ends within a scan: repair the file first"));
        }
        Ok(())
    }
}

/// The one file of `parts`, for a `format` that holds one channel.
pub(crate) fn only_file<'a, M>(parts: &[Part<'a, M>], format: &str) -> Result<&'a M> {
    let file = parts[0].file;
    if parts.iter().any(|part| !std::ptr::eq(part.file, file)) {
        return Err(too_many(format, parts.len()));
    }
    parts.iter().try_for_each(Part::ensure_whole_scans)?;
    Ok(file)
}

/// Records a step of a repair for each field of the record at `path` that it has changed.
pub(crate) fn corrected(steps: &mut Vec<String>, path: &str, old: &dyn Node, new: &dyn Node) {
    let Ok(()) = tree::compare::<Infallible>(old, new, &mut path.to_owned(), &mut |change| {
        steps.push(format!("set {} to {} (it was {})", change.path, change.right, change.left));
        Ok(())
    });
}

/// Keeps the first `len` of `bytes` during a repair, and records the step if there were more.
pub(crate) fn shorten(steps: &mut Vec<String>, what: &str, bytes: &mut Payload, len: usize) {
    super::discard(steps, what, &mut bytes.slice(len..));
    *bytes = bytes.take(0, len);
}

/// Zeroes bytes that are not understood and cannot be removed, and records the step if they held anything.
pub(crate) fn zero(steps: &mut Vec<String>, path: &str, bytes: &mut Payload) {
    if !bytes.is_zero() {
        steps.push(format!("zeroed the {} bytes of {path}", bytes.len()));
        *bytes = Payload::zeros(bytes.len());
    }
}

/// Whether `bytes` are no more than the end of a line, which a reply over a network has after it.
pub(crate) fn is_line_end(bytes: &Payload) -> bool {
    matches!(&*bytes.peek(0, 3), b"" | b"\n" | b"\r\n")
}

/// The whole milliseconds in a stored number of seconds, which may fall short of the last by its rounding.
pub(crate) fn whole_milliseconds(seconds: f64) -> Option<i64> {
    (seconds.is_finite() && seconds >= 0.0).then_some((seconds * 1e3 + 1e-9) as i64)
}

/// What a stored number of seconds has beyond its [`whole_milliseconds`]. It stays when a date is moved.
pub(crate) fn below_a_millisecond(seconds: f64) -> f64 {
    let rest = whole_milliseconds(seconds).map_or(0.0, |whole| seconds - whole as f64 / 1e3);
    if rest < 1e-3 { rest } else { 0.0 }
}

/// A channel for each analog trace, but one for all whose ids differ only after a dot, as `C1.min` and `C1.max` do.
pub(crate) fn channels_of(traces: impl Iterator<Item = Trace>) -> Vec<ChannelInfo> {
    let mut channels: Vec<ChannelInfo> = Vec::new();
    for mut channel in ChannelInfo::one_for_each(traces) {
        channel.name.truncate(channel.name.find('.').unwrap_or(channel.name.len()));
        match channels.last_mut().filter(|last| last.name == channel.name) {
            Some(last) => last.powers.extend(channel.powers),
            None => channels.push(channel),
        }
    }
    channels
}
