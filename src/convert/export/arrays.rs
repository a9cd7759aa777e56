//! Traces as the named arrays of an `.npz` or `.mat` file.

use std::collections::BTreeMap;

use serde_json::json;

use super::floats::{Floats, Precision};
use super::output::Output;
use super::ruler::Ruler;
use crate::convert::Names;
use crate::error::Result;
use crate::trace::{Axis, Sensor, Trace};
use crate::wire::ByteOrder;
use crate::wire::tree::Value;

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
        let stem = names.family(&stem(&trace.id), &SUFFIXES);
        let arrays = [
            Some(Array::Values(trace)),
            Some(Array::Axis(&trace.axis, trace.run_length())),
            trace.scan_axis.as_ref().filter(|_| !trace.continuous).map(|axis| Array::Axis(axis, trace.runs())),
            Some(Array::Text(info(trace))),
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

/// All that is known of a trace besides its numbers, as JSON.
fn info(trace: &Trace) -> String {
    let axis = |axis: &Axis| json!({ "domain": axis.domain.to_string(), "unit": axis.unit });
    let sensor =
        |sensor: &Sensor| json!({ "location": sensor.location.to_string(), "name": sensor.name, "unit": sensor.unit });
    let value = |value: &Value| match *value {
        Value::Integer(number) => {
            i64::try_from(number).map_or_else(|_| json!(number.to_string()), |number| json!(number))
        }
        Value::F32(number) => json!(number),
        Value::F64(number) => json!(number),
        Value::Bool(bit) => json!(bit),
        _ => json!(value.to_string()),
    };
    let metadata: BTreeMap<_, _> = trace.metadata.iter().map(|(name, fact)| (name, value(fact))).collect();
    // Keys are in order, so that the text is the same whether or not `serde_json` keeps theirs.
    let info = json!({
        "date": trace.date.map(|date| date.to_string()),
        "id": trace.id,
        "kind": trace.kind.to_string(),
        "label": trace.label,
        "metadata": metadata,
        "pre_trigger": trace.pre_trigger,
        "reference": trace.reference.as_ref().map(sensor),
        "response": trace.response.as_ref().map(sensor),
        "scans": trace.scan_axis.as_ref().map(axis),
        "unit": trace.unit,
        "x": axis(&trace.axis),
    });
    let escape = |unit: u16| if unit < 0x80 { char::from(unit as u8).to_string() } else { format!("\\u{unit:04x}") };
    info.to_string().encode_utf16().map(escape).collect()
}
