//! Repairing a log that is cut off, miscounted, or was still being written.

use super::{File, Header, SLOTS};
use crate::error::{Error, Explanation, Result};
use crate::model::{correct, discard, size};
use crate::siglent::records::Switch;
use crate::wire::Payload;

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let row_size = file.header.row_size();
    if row_size == 0 || is_width_in_doubt(file) {
        return Err(refusal(file));
    }
    if uncounted_rows(file) > 0 {
        file.data = Payload::concat([&file.data, &std::mem::take(&mut file.trailing)]);
    }
    let mut steps = Vec::new();
    let header = &mut file.header;
    let rows = file.data.len() / row_size;
    let traces = header.slots().len() as u32;
    discard(&mut steps, "of a row that was cut off", &mut file.data.slice(rows * row_size..));
    discard(&mut steps, "after the last row", &mut file.trailing);
    file.data = file.data.take(0, rows * row_size);
    if rows != size(header.points) {
        steps.push(format!("set header.points to {rows} (it was {}), and the stop time to match", header.points));
        header.set_points(rows)?;
    }
    correct(&mut steps, "header.trace_count", &mut header.trace_count, traces);
    Ok(steps)
}

/// Whether the switches give a width of row that neither the count nor the size bears out.
pub(super) fn is_width_in_doubt(file: &File) -> bool {
    let header = &file.header;
    size(header.trace_count) != header.slots().len() && file.data.len() + file.trailing.len() != header.data_size()
}

/// The rows after the last that is counted, as a writer leaves them that is interrupted.
pub(super) fn uncounted_rows(file: &File) -> usize {
    /// Fewer bytes than this are junk, unless they make whole rows or the header expects them.
    const LEAST_UNCOUNTED: usize = 512;

    let header = &file.header;
    let extra = file.trailing.len();
    let Some(rows) = extra.checked_div(header.row_size()) else { return 0 };
    // Zeros may be padding, so they need the stop time, or a count that was never written, to speak for them.
    let end =
        header.start_time.after((u64::from(header.points) + rows as u64).saturating_mul(header.interval_ms.into()));
    let is_in_time = header.interval_ms > 0
        && end.and_then(|end| end.timestamp()).zip(header.stop_time.timestamp()).is_some_and(|(end, stop)| end <= stop);
    let look_like_rows =
        (extra >= LEAST_UNCOUNTED || extra.is_multiple_of(header.row_size())) && !file.trailing.is_zero();
    if header.points == 0 || is_in_time || look_like_rows { rows } else { 0 }
}

/// The switches may be right, or the count of traces with one switch wrong.
fn refusal(file: &File) -> Error {
    let header = &file.header;
    let mut explanations = Vec::new();
    let traces = header.slots().len();
    let len = file.data.len() + file.trailing.len();
    if traces > 0 {
        let edits = vec![("header.trace_count".to_owned(), traces.to_string())];
        explanations.push(Explanation { meaning: "the switches are right".to_owned(), edits });
    }
    for slot in 0..SLOTS {
        let mut other: Header = header.clone();
        let switch = Switch((header.enabled[slot] != Switch::ON).into());
        other.enabled[slot] = switch;
        if other.slots().len() == size(header.trace_count) && other.data_size() == len && len > 0 {
            let edits = vec![(format!("header.enabled[{slot}]"), switch.to_string())];
            explanations.push(Explanation { meaning: format!("T{} should be {switch}", slot + 1), edits });
        }
    }
    Error::ambiguous("which traces a row holds", explanations)
}
