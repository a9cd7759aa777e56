//! Finding damage.

use super::File;
use crate::finding::FindingCode::{BadCount, BadValue, StaleDerived, Truncated};
use crate::model::{Report, size};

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
pub(super) fn is_width_in_doubt(file: &File) -> bool {
    let header = &file.header;
    size(header.trace_count) != header.slots().len() && file.data.len() + file.trailing.len() != header.data_size()
}
