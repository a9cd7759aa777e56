//! What the three formats share in taking traces of any origin.

use std::borrow::Borrow;
use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::model::Homes;
use crate::trace::{Timestamp, Trace};

/// Each trace as one scan of real values.
pub(super) fn plain(traces: &[Trace], format: &str) -> Result<Vec<Trace>> {
    /// Far more than any of the formats holds. Copying a great many first could exhaust the memory.
    const TOO_MANY: usize = 1000;

    if traces.len() > TOO_MANY {
        return Err(Error::does_not_fit(format!("{} traces are more than {format} holds; choose some", traces.len())));
    }
    traces.iter().map(|trace| trace.single_real(format)).collect()
}

/// The number in an id such as `C2` or `ch2`, if it has one of the `prefixes`. The id of a trace
/// from one of several files has that file's name before it, as in `run7_C2`.
pub(super) fn number_in(id: &str, prefixes: &[&str]) -> Option<usize> {
    let id = id.rsplit('_').next()?;
    let (prefix, digits) = id.split_at(id.find(|c: char| c.is_ascii_digit())?);
    digits.parse().ok().filter(|_| prefixes.iter().any(|known| known.eq_ignore_ascii_case(prefix)))
}

/// A number for each trace: the one in its id where that is free, else the lowest that is.
pub(super) fn numbered(
    traces: &[impl Borrow<Trace>],
    prefixes: &[&str],
    numbers: RangeInclusive<usize>,
    what: &str,
) -> Result<Vec<usize>> {
    let mut free: Vec<usize> = numbers.collect();
    if traces.len() > free.len() {
        let most = free.len();
        let count = traces.len();
        return Err(Error::does_not_fit(format!("the file holds at most {most} {what}, not {count}: choose some")));
    }
    let mut claim = |trace: &Trace| {
        let own = number_in(&trace.id, prefixes)?;
        free.iter().position(|&number| number == own).map(|at| free.remove(at))
    };
    let claimed: Vec<Option<usize>> = traces.iter().map(|trace| claim(trace.borrow())).collect();
    let mut free = free.into_iter();
    Ok(claimed.into_iter().filter_map(|claimed| claimed.or_else(|| free.next())).collect())
}

/// The homes of traces that got these numbers.
pub(super) fn homes(prefix: &str, numbers: &[usize]) -> Homes {
    Homes::ById(numbers.iter().map(|number| vec![format!("{prefix}{number}")]).collect())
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
