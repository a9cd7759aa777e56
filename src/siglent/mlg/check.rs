//! Finding and mending damage.

use super::File;
use crate::error::{Error, Result};
use crate::finding::FindingCode::{BadCount, BadValue, StaleDerived, Truncated};
use crate::model::{Report, correct, discard, size};
use crate::wire::Payload;

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    let header = &file.header;
    let (points, traces, needed, found) = (header.points, header.slots().len(), header.data_size(), file.data.len());
    if traces == 0 {
        report.error(BadCount, "header.enabled", "no trace is on");
    } else if size(header.trace_count) != traces {
        let message = format_args!("it is {}, and {traces} traces are on", header.trace_count);
        if is_width_in_doubt(file) {
            report.error(BadCount, "header.trace_count", message);
        } else {
            report.warning(StaleDerived, "header.trace_count", message);
        }
    }
    if header.interval_ms == 0 {
        report.warning(BadValue, "header.interval_ms", "with no interval, every row is at time 0");
    }
    if found < needed {
        report.error(Truncated, "data", format_args!("{points} rows need {needed} bytes, and there are {found}"));
    }
    report.trailing("trailing", &file.trailing);
}

/// Whether the switches give a width of row that neither the count nor the size bears out.
fn is_width_in_doubt(file: &File) -> bool {
    let header = &file.header;
    size(header.trace_count) != header.slots().len() && file.data.len() + file.trailing.len() != header.data_size()
}

pub(super) fn mend(file: &mut File) -> Result<Vec<String>> {
    /// Fewer bytes than this after the last row are junk, unless they make whole rows.
    const LEAST_UNCOUNTED: usize = 512;

    let row_size = file.header.row_size();
    if row_size == 0 || is_width_in_doubt(file) {
        return Err(Error::unsupported("this cannot be repaired: the header does not say which traces a row holds"));
    }
    let (mut steps, header) = (Vec::new(), &mut file.header);
    // A writer that is interrupted leaves rows that it has not counted yet.
    let extra = file.trailing.len();
    if (extra >= LEAST_UNCOUNTED || extra.is_multiple_of(row_size)) && !file.trailing.is_zero() {
        file.data = Payload::concat([&file.data, &std::mem::take(&mut file.trailing)]);
    }
    let (rows, traces) = (file.data.len() / row_size, header.slots().len() as u32);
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
