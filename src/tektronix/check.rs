//! What is wrong or unusual in a file. The checksum is checked as every format's is.

use super::File;
use super::layout::Layout;
use crate::finding::FindingCode::{BadCount, BadOffset, BadSize, BadValue, Truncated, UnknownCode};
use crate::model::{Depth, Report, size};

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    let layout = file.layout();
    places(file, layout, report);
    samples(file, report);
    if report.depth == Depth::Everything {
        let is_alike = |offsets: [u32; 5]| offsets == file.curve.offsets() || offsets == [0; 5];
        for (index, _) in file.curves.iter().enumerate().filter(|(_, curve)| !is_alike(curve.offsets())) {
            report.error(BadOffset, &format!("curves[{index}]"), "its offsets are not those of the first frame");
        }
    }
    trailer(file, report);
}

fn places(file: &File, layout: Layout, report: &mut Report<'_>) {
    let header = &file.header;
    if file.data.len() < layout.data_size() {
        report.error(Truncated, "data", format_args!("it has {} of its {} bytes", file.data.len(), layout.data_size()));
    } else if file.checksum.is_none() {
        report.error(Truncated, "trailing", "the file ends before its checksum does");
    }
    if size(header.extra_frames) != layout.frames - 1 {
        let message = format!("it is {}, and the file has room for {}", header.extra_frames, layout.frames - 1);
        report.warning(BadCount, "header.extra_frames", message);
    }
    if size(header.data_offset) != layout.start {
        let message = format!("it is {}, and the samples start at {}", header.data_offset, layout.start);
        report.warning(BadOffset, "header.data_offset", message);
    }
    if file.counted_end() != layout.end() {
        let message =
            format!("it puts the end of the checksum at {}, and the frames at {}", file.counted_end(), layout.end());
        report.warning(BadSize, "header.byte_count", message);
    }
}

fn samples(file: &File, report: &mut Report<'_>) {
    let curve = &file.curve;
    let width = usize::from(file.header.bytes_per_sample);
    let (content, codec) = match file.content() {
        Ok(content) => content,
        Err((path, why)) => return report.warning(BadValue, path, why),
    };
    if codec.sample_type.size() != width {
        let message =
            format!("it is {width}, and a number of the type {} has {}", codec.sample_type, codec.sample_type.size());
        return report.error(BadSize, "header.bytes_per_sample", message);
    }
    let is_in_order = [curve.data_start, curve.postcharge_start, curve.block_end].is_sorted();
    if !is_in_order || !file.record_size().is_multiple_of(width) || !size(curve.data_start).is_multiple_of(width) {
        let message = format!("{} to {} are no whole samples of the block", curve.data_start, curve.postcharge_start);
        report.error(BadOffset, "curve.postcharge_start", message);
    } else if !file.has_sound_size() {
        let message =
            format!("it is {}, and the record has {} numbers", file.horizontal.size, file.record_size() / width);
        report.warning(BadCount, "horizontal.size", message);
    } else if !file.record_size().is_multiple_of(width * content.numbers_per_point()) {
        report.warning(
            BadValue,
            "vertical.arrangement",
            "the last number of each frame has no other to make a pair with",
        );
    }

    let lines = [
        ("vertical", codec.calibration.gain, codec.calibration.offset),
        ("horizontal", file.horizontal.scale, file.horizontal.offset),
    ];
    for (dimension, scale, offset) in lines {
        if !scale.is_normal() || !offset.is_finite() {
            let message = format!("a scale of {scale:?} and an offset of {offset:?} give no numbers to go by");
            report.warning(BadValue, &format!("{dimension}.scale"), message);
        }
    }
}

impl File {
    /// Whether `horizontal.size` counts the record, with or without the samples around it.
    pub(super) fn has_sound_size(&self) -> bool {
        let counted = size(self.horizontal.size).saturating_mul(self.header.bytes_per_sample.into());
        let charged = size(self.curve.postcharge_stop).saturating_sub(size(self.curve.precharge_start));
        [self.record_size(), charged, size(self.curve.block_end)].contains(&counted)
    }
}

fn trailer(file: &File, report: &mut Report<'_>) {
    let short = file.meta.as_ref().filter(|meta| meta.entries.len() < size(meta.count));
    match (short, file.unknown_entry_type()) {
        (_, Some(unknown)) => {
            let message = format!("an entry has the type {unknown}, so it and those after it are not read");
            report.warning(UnknownCode, "trailing", message);
        }
        (Some(meta), None) => {
            report.error(
                Truncated,
                "meta.count",
                format_args!("the file has {} of its {} entries", meta.entries.len(), meta.count),
            );
        }
        (None, None) if file.has_known_end() || file.checksum.is_none() => {}
        (None, None) => report.trailing("trailing", &file.trailing),
    }
}
