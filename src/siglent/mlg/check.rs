//! Finding damage.

use super::File;
use super::repair::{is_width_in_doubt, uncounted_rows};
use crate::finding::FindingCode::{BadCount, BadValue, StaleDerived, Truncated};
use crate::model::{Report, size};

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    let header = &file.header;
    let points = header.points;
    let traces = header.slots().len();
    let needed = header.data_size();
    let found = file.data.len();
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
    match uncounted_rows(file) {
        0 => report.trailing("trailing", &file.trailing),
        more => report.error(BadCount, "header.points", format_args!("it is {points}, and {more} more rows follow")),
    }
    header.start_time.inspect("header.start_time", report);
    header.stop_time.inspect("header.stop_time", report);
    if let (Some(start), Some(stop)) = (header.start_time.timestamp(), header.stop_time.timestamp())
        && stop < start
    {
        report.warning(
            BadValue,
            "header.stop_time",
            format_args!("the log stops at {stop}, before it starts at {start}"),
        );
    }
}
