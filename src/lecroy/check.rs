//! What is wrong or unusual in a file.

use super::layout::Block;
use super::{File, Segment};
use crate::finding::FindingCode::{BadCount, BadSize, BadValue, StaleDerived, TrailingBytes, Truncated};
use crate::model::scope::is_line_end;
use crate::model::{Report, size};
use crate::wire::tree::Typed;

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    sizes(file, report);
    counts(file, report);
    values(file, report);
    if file.has_more_records() {
        report.warning(TrailingBytes, "trailing", "the replies for other traces follow, and only the first is read");
    } else if !is_line_end(&file.trailing) {
        report.trailing("trailing", &file.trailing);
    }
}

fn sizes(file: &File, report: &mut Report<'_>) {
    let descriptor = &file.descriptor;
    let blocks = file.blocks();
    let stated = file.stated_size();
    if let Some(Block { path, .. }) = blocks.iter().find(|block| block.held < block.stated) {
        let missing = stated - blocks.iter().map(|block| block.held).sum::<usize>();
        report.error(Truncated, path, format_args!("the file ends here, {missing} bytes short of what it declares"));
    }
    if let Some(count) = file.prefix_count().filter(|&count| count != stated) {
        report.warning(StaleDerived, "prefix", format_args!("it counts {count} bytes, and the blocks have {stated}"));
    }
    if !size(descriptor.segments_size).is_multiple_of(Segment::SIZE) {
        report.error(BadSize, "descriptor.segments_size", "it is no multiple of the 16 bytes of a segment's times");
    }
    if !descriptor.sweep_offsets_size.unwrap_or(0).is_multiple_of(8) {
        report.error(BadSize, "descriptor.sweep_offsets_size", "it is no multiple of the 8 bytes of an offset");
    }
}

fn counts(file: &File, report: &mut Report<'_>) {
    let descriptor = &file.descriptor;
    let width = descriptor.width();
    let data_size = descriptor.data_size;
    let scans = descriptor.scans().stored;
    if !descriptor.counts_agree() {
        let message = format!("{} points do not take the {data_size} bytes of `data_size`", descriptor.points);
        report.warning(BadCount, "descriptor.points", message);
    } else if !size(data_size).is_multiple_of(scans * width) {
        let message = format!("{} points do not make {scans} equal segments", size(data_size) / width);
        report.error(BadCount, "descriptor.segments_size", message);
    } else if descriptor.has_twin_arrays() && descriptor.second_data_size != data_size {
        let message = format!("the second array has {} bytes, and the first {data_size}", descriptor.second_data_size);
        report.error(BadCount, "descriptor.second_data_size", message);
    }
}

fn values(file: &File, report: &mut Report<'_>) {
    let descriptor = &file.descriptor;
    for (path, factor) in [("descriptor.gain", descriptor.gain), ("descriptor.x_step", descriptor.x_step)] {
        if descriptor.data_size > 0 && (factor == 0.0 || !factor.is_finite()) {
            report.warning(BadValue, path, format_args!("expected a number other than 0, found {factor:?}"));
        }
    }
    for (path, number) in [("descriptor.offset", descriptor.offset.into()), ("descriptor.x_start", descriptor.x_start)]
    {
        if !f64::is_finite(number) {
            report.warning(BadValue, path, format_args!("expected a number, found {number:?}"));
        }
    }
    if descriptor.points > 0 && descriptor.valid().is_none() && !descriptor.is_partial() {
        let (first, last) = (descriptor.first_valid, descriptor.last_valid);
        let message = format!("{first} to {last} is no range of the {} points, so all are read", descriptor.points);
        report.warning(BadValue, "descriptor.last_valid", message);
    }
    if descriptor.trigger_time.date().is_none() && descriptor.trigger_time.year != 0 {
        report.warning(BadValue, "descriptor.trigger_time", "there is no such date and time");
    }
}
