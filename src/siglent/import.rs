//! What the three formats share in taking traces of any origin.

use crate::error::{Error, Result};
use crate::trace::{Location, Timestamp, Trace};

/// Each trace as one scan of real values.
pub(super) fn plain(traces: &[Trace], format: &str) -> Result<Vec<Trace>> {
    traces.iter().map(|trace| trace.single_real(format)).collect()
}

/// The number in an id such as `C2` or `ch2`, if it has one of the `prefixes`.
pub(super) fn number_in(id: &str, prefixes: &[&str]) -> Option<usize> {
    let (prefix, digits) = id.split_at(id.find(|c: char| c.is_ascii_digit())?);
    digits.parse().ok().filter(|_| prefixes.iter().any(|known| known.eq_ignore_ascii_case(prefix)))
}

/// A number for each trace: the one in its id where that is free, else the lowest that is.
pub(super) fn numbered(
    traces: Vec<Trace>,
    prefixes: &[&str],
    numbers: std::ops::RangeInclusive<usize>,
    what: &str,
    notes: &mut Vec<String>,
) -> Result<Vec<(usize, Trace)>> {
    let mut free: Vec<usize> = numbers.collect();
    if traces.len() > free.len() {
        let (most, count) = (free.len(), traces.len());
        return Err(Error::unsupported(format!("the file holds at most {most} {what}, not {count}: choose some")));
    }
    let mut claim = |trace: &Trace| {
        let own = number_in(&trace.id, prefixes)?;
        free.iter().position(|&number| number == own).map(|at| free.remove(at))
    };
    let claimed: Vec<Option<usize>> = traces.iter().map(&mut claim).collect();
    let mut free = free.into_iter();
    let number = |(trace, claimed): (Trace, Option<usize>)| {
        let number = claimed.or_else(|| free.next())?;
        if claimed.is_none() {
            notes.push(format!("{}: it is stored as {}{number}", trace.id, prefixes[0]));
        }
        Some((number, trace))
    };
    Ok(traces.into_iter().zip(claimed).filter_map(number).collect())
}

/// The first trace's start and step, for traces that share one rate in the header.
pub(super) fn common_axis<'a>(traces: impl IntoIterator<Item = &'a Trace>, format: &str) -> Result<Option<(f64, f64)>> {
    let mut first: Option<(&str, f64, f64)> = None;
    for trace in traces {
        let (start, step) = trace.even_axis(format)?;
        let (id, _, first_step) = *first.get_or_insert((&trace.id, start, step));
        if step < 0.0 {
            return Err(trace.unsuited(&format!("has a falling x, and {format} needs a rising one")));
        }
        if (step / first_step - 1.0).abs() > 1e-6 {
            let steps = format!("has x in steps of {step:?} and {id} in steps of {first_step:?}");
            return Err(trace.unsuited(&format!("{steps}, but {format} stores one rate for both")));
        }
    }
    Ok(first.map(|(_, start, step)| (start, step)))
}

/// The date of a log: the first that any trace has.
pub(super) fn date(traces: &[Trace]) -> Timestamp {
    traces.iter().find_map(|trace| trace.date).unwrap_or(Timestamp::DEFAULT)
}

/// Notes what `trace` has and its `stored` form has not. Fitting a text leaves a note of its own.
pub(super) fn note_losses(trace: &Trace, stored: &Trace, notes: &mut Vec<String>) {
    trace.note_axis(&stored.axis, notes);
    let mut sensors = trace.response.iter().chain(&trace.reference);
    let losses = [
        ("label", stored.label.is_empty() && !trace.label.is_empty() && trace.label != trace.id),
        ("date", trace.date.is_some() && trace.date != stored.date),
        ("location", sensors.any(|sensor| sensor.location != Location::default())),
    ];
    for (what, _) in losses.into_iter().filter(|(_, is_lost)| *is_lost) {
        notes.push(format!("{}: the file has no place for its {what}", trace.id));
    }
}
