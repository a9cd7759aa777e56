//! Traces as the named arrays of an `.npz` or `.mat` file.

use super::floats::{Floats, Precision};
use super::output::Output;
use super::ruler::Ruler;
use crate::convert::Names;
use crate::convert::info::Info;
use crate::error::Result;
use crate::trace::{Axis, Trace};
use crate::wire::ByteOrder;

pub(super) enum Array<'a> {
    Values(&'a Trace),
    /// The first so many values of an axis, as doubles.
    Axis(&'a Axis, usize),
    /// ASCII text.
    Text(String),
}

/// The arrays of each trace, named by what `stem` makes of its id and by a suffix.
pub(super) fn of(traces: &[Trace], stem: fn(&str) -> String) -> impl Iterator<Item = (String, Array<'_>)> {
    const SUFFIXES: [&str; 4] = ["", "_x", "_scans", "_info"];

    let mut names = Names::default();
    traces.iter().flat_map(move |trace| {
        let stem = names.family(&stem(&trace.id), &SUFFIXES[1..]);
        let arrays = [
            Some(Array::Values(trace)),
            Some(Array::Axis(&trace.axis, trace.run_length())),
            trace.scan_axis.as_ref().filter(|_| !trace.continuous).map(|axis| Array::Axis(axis, trace.runs())),
            Some(Array::Text(Info::text(trace))),
        ];
        SUFFIXES.into_iter().zip(arrays).filter_map(move |(suffix, array)| Some((stem.clone() + suffix, array?)))
    })
}

/// The dimensions of a trace's values, slowest first.
pub(super) fn shape(trace: &Trace) -> Vec<usize> {
    let scans = Some(trace.runs()).filter(|&runs| runs > 1);
    let columns = Some(trace.columns()).filter(|&columns| columns > 1 && !trace.is_complex());
    scans.into_iter().chain([trace.run_length()]).chain(columns).collect()
}

pub(super) fn write_axis(axis: &Axis, rows: usize, out: &mut Output<'_>) -> Result<()> {
    let floats = Floats { name: "x", rows, width: 1, points: 0, precision: Precision::F64, order: ByteOrder::Little };
    let ruler = Ruler::new(axis, rows);
    out.floats(floats, |start, xs| {
        (start..).zip(xs).for_each(|(index, x)| *x = ruler.value(index));
        Ok(())
    })
}
