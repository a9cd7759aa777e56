//! Finding damage.

pub(super) mod counts;

use std::fmt::Display;

use crate::finding::FindingCode::{
    self, BadCount, BadOffset, BadSize, BadValue, StaleDerived, TrailingBytes, Truncated,
};
use crate::model::{Report, size};
use crate::sdf::edit::copies;
use crate::sdf::read::groups::{Group, uncounted};
use crate::sdf::read::layout::Layout;
use crate::sdf::records::FRAME;
use crate::sdf::trace::correction::usable;
use crate::sdf::{DataHeader, File, NumberType, Resolution, ScanOrder, ScanRecord};
use crate::wire::Payload;
use crate::wire::tree::Node;

/// The check of one logical file.
struct Checker<'a, 'b> {
    file: &'a File,
    prefix: String,
    report: &'a mut Report<'b>,
}

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    for (index, (prefix, logical)) in file.logical().enumerate() {
        let mut checker = Checker { file: logical, prefix, report };
        let layout = logical.layout();
        checker.groups();
        checker.link(index < file.chained.len());
        checker.date();
        checker.sizes();
        checker.scans();
        checker.channels();
        for (index, header) in logical.data.iter().enumerate() {
            checker.result(index, header);
        }
        checker.values(&layout);
        for stale in copies::stale(logical) {
            checker.warning(
                StaleDerived,
                stale.path,
                format_args!("it is {}, and the newer field gives {}", stale.stored, stale.wanted),
            );
        }
    }
}

impl Checker<'_, '_> {
    fn error(&mut self, code: FindingCode, path: impl Display, message: impl Display) {
        self.report.error(code, &format!("{}{path}", self.prefix), message);
    }

    fn warning(&mut self, code: FindingCode, path: impl Display, message: impl Display) {
        self.report.warning(code, &format!("{}{path}", self.prefix), message);
    }

    fn groups(&mut self) {
        let file = self.file;
        let last =
            file.groups_in_order().into_iter().rfind(|group| group.held(file) > 0 || !group.gap(file).is_empty());
        // If Y lies past the end too, the file was cut; otherwise one offset is wrong.
        let is_cut = file.y.is_none() && size(file.header.y_offset) + FRAME > file.own_size();
        for group in Group::ALL {
            let (count, offset) = group.stated(&file.header);
            let held = group.held(file);
            let names = group.names();
            let gap = group.gap(file);
            let count_path = format_args!("header.{}_count", names.stem);
            let offset_path = format_args!("header.{}_offset", names.stem);
            if held < size(count) && is_cut {
                self.error(
                    Truncated,
                    offset_path,
                    format_args!("the file ends at byte {}, before the end of `{}`", file.own_size(), names.records),
                );
                return;
            } else if held == 0 && count > 0 {
                self.error(
                    BadOffset,
                    offset_path,
                    format_args!("no record of `{}` is at byte {offset}", names.records),
                );
            } else if count < 0 || held < size(count) {
                self.error(BadCount, count_path, format_args!("it is {count}, and the file has {held}"));
            } else if count == 0 && group == Group::Data {
                self.error(BadCount, count_path, "the file has no results");
            } else if Some(group) == last
                && !gap.is_empty()
                && file.header.next_file_offset.is_none_or(|next| next <= 0)
            {
                self.warning(TrailingBytes, names.gap, format_args!("{} bytes belong to no record", gap.len()));
            }
        }
        for (name, gap) in file.gaps() {
            let Some(group) = uncounted(gap) else { continue };
            let message =
                format_args!("a record of `{}` lies here, which the header does not count", group.names().records);
            let is_needed = match group {
                Group::Data => true,
                Group::Vectors => file.vectors.is_empty(),
                Group::Scan | Group::ScanRecords => {
                    file.scan.is_none() && file.scan_big().is_none() && file.data.iter().any(DataHeader::is_scanned)
                }
                _ => false,
            };
            if is_needed { self.error(BadCount, name, message) } else { self.warning(BadCount, name, message) }
        }
    }

    fn link(&mut self, has_next: bool) {
        if let Some(next) = self.file.header.next_file_offset.filter(|&next| next > 0 && !has_next) {
            self.error(
                BadOffset,
                "header.next_file_offset",
                format_args!("no whole logical file starts at byte {next}"),
            );
        }
    }

    fn date(&mut self) {
        if let Some((field, stamp)) = self.file.header.impossible_stamp() {
            self.warning(
                BadValue,
                format_args!("header.{field}"),
                format_args!("{stamp} makes an impossible date or time"),
            );
        }
    }

    fn size(&mut self, path: impl Display, stored: i32, record: &dyn Node) {
        if i64::from(stored) != record.size() as i64 {
            self.warning(
                BadSize,
                format_args!("{path}.record_size"),
                format_args!("it is {stored}, and the record takes {}", record.size()),
            );
        }
    }

    fn sizes(&mut self) {
        let file = self.file;
        macro_rules! each {
            ($($group:ident),*) => {$(
                for (index, record) in file.$group.iter().enumerate() {
                    self.size(format_args!("{}[{index}]", stringify!($group)), record.record_size, record);
                }
            )*};
        }
        self.size("header", file.header.record_size, &file.header);
        self.size("measurement", file.measurement.record_size, &file.measurement);
        each!(data, vectors, channels, unique, comments);
        for (index, record) in file.scan_records.iter().enumerate() {
            let stored = match record {
                ScanRecord::Big(big) => big.record_size,
                ScanRecord::Variable(variable) => variable.record_size,
            };
            self.size(format_args!("scan_records[{index}]"), stored, record);
        }
        file.scan.iter().for_each(|scan| self.size("scan", scan.record_size, scan));
        file.x.iter().for_each(|x| self.size("x", x.record_size, x));
        for (index, comment) in file.comments.iter().enumerate() {
            if size(comment.text_size) > comment.text.size() {
                self.warning(BadSize, format_args!("comments[{index}].text_size"), "it is more than the record holds");
            }
        }
    }

    fn scans(&mut self) {
        let file = self.file;
        // A stray scan record, as the 35670A writes, cannot misplace any data.
        let matters = file.data.iter().any(DataHeader::is_scanned);
        let counts = |this: &mut Self, path: &dyn Display, scans: i32, last: i32, order: ScanOrder| {
            if matters && scans == 0 && file.scans().stored == 1 {
                this.warning(BadCount, format_args!("{path}.scans"), "it is 0, and the one scan that Y holds is read");
            } else if matters && (scans < 0 || !(-1..scans).contains(&last)) {
                this.error(
                    BadCount,
                    format_args!("{path}.last_valid_index"),
                    format_args!("scan {last} is not one of the {scans} stored"),
                );
            }
            if matters && order.name().is_none() {
                this.error(BadValue, format_args!("{path}.order"), "the order of the scans is unknown");
            }
        };
        let list = |this: &mut Self, path: &dyn Display, value_type: NumberType, values: &Payload, scans: usize| {
            if let Some(found) = value_type.size().map(|size| values.len() / size).filter(|&found| found < scans) {
                this.warning(
                    BadCount,
                    format_args!("{path}.values"),
                    format_args!("there are {found} values for {scans} scans"),
                );
            }
        };
        if let Some(scan) = &file.scan {
            counts(self, &"scan", scan.scans.into(), scan.last_valid_index.into(), scan.order);
            list(self, &"scan", scan.value_type, &scan.values, size(scan.scans));
            let big = file.scan_big().filter(|big| i16::try_from(big.scans).is_ok_and(|scans| scans != scan.scans));
            if let Some(big) = big {
                self.warning(
                    BadCount,
                    "scan.scans",
                    format_args!("it is {}, and the big scan record has {}", scan.scans, big.scans),
                );
            }
        }
        let valid = file.scans().valid;
        for (index, record) in file.scan_records.iter().enumerate() {
            let path = format_args!("scan_records[{index}]");
            match record {
                ScanRecord::Big(big) => counts(self, &path, big.scans, big.last_valid_index, big.order),
                ScanRecord::Variable(variable) => list(self, &path, variable.value_type, &variable.values, valid),
            }
        }
    }

    fn channels(&mut self) {
        let file = self.file;
        for (index, vector) in file.vectors.iter().enumerate() {
            for (side, channel) in vector.channels.into_iter().enumerate().filter(|&(_, channel)| channel >= 0) {
                if size(channel) >= file.channels.len() && file.y.is_some() {
                    let message = format_args!("there is no channel header {channel}");
                    self.error(BadCount, format_args!("vectors[{index}].channels[{side}]"), message);
                }
            }
        }
        for (index, channel) in file.channels.iter().enumerate() {
            let factors = [
                ("sensitivity", channel.sensitivity.into()),
                ("scale", channel.scale.unwrap_or(1.0)),
                ("window.narrow_band_factor", channel.window.narrow_band_factor.into()),
                ("window.wide_band_factor", channel.window.wide_band_factor.into()),
            ];
            for (name, factor) in factors.into_iter().filter(|&(_, factor)| usable(factor).is_none()) {
                self.warning(
                    BadValue,
                    format_args!("channels[{index}].{name}"),
                    format_args!("{factor:?} is no factor, and is taken as 1"),
                );
            }
        }
    }

    fn result(&mut self, index: usize, header: &DataHeader) {
        let at = |field: &str| format!("data[{index}].{field}");
        let newest = |field: &str, is_new: bool| at(&format!("{field}{}", if is_new { "" } else { "_old" }));
        let points = header.stored_points();
        let last = header.last_valid();
        if points < 0 || !(-1..points).contains(&last) {
            let path = newest("last_valid_index", header.points.is_some());
            self.error(BadCount, path, format_args!("point {last} is not one of the {points} stored"));
        }
        for (name, count) in [("rows", header.rows), ("columns", header.columns), ("y_per_point", header.y_per_point)] {
            if count < 1 {
                self.error(BadCount, at(name), format_args!("it is {count}, and must be at least 1"));
            }
        }
        let needed = if header.data_type.is_counter() { 1 } else { header.vector_count() };
        let has_vectors = header.first_vector >= 0 && size(header.first_vector) + needed <= self.file.vectors.len();
        if self.file.header.vector_count == 0 {
            self.warning(BadCount, at("first_vector"), "the file has no vector headers, so no correction is applied");
        } else if !has_vectors && self.file.y.is_some() {
            let message = format_args!(
                "{needed} vector headers from number {} on are needed, and there are {}",
                header.first_vector,
                self.file.vectors.len()
            );
            self.error(BadCount, at("first_vector"), message);
        }
        let codes = [
            ("y_type", header.y_type.size().is_some()),
            ("x_resolution", header.x_resolution.name().is_some()),
            ("x_type", header.x_type.size().is_some() || !header.x_resolution.is_arbitrary()),
        ];
        for (name, _) in codes.into_iter().filter(|(_, is_known)| !is_known) {
            self.error(BadValue, at(name), "the result cannot be read without knowing this");
        }
        let (start, step) = header.spacing();
        let is_axis = match header.x_resolution {
            Resolution::LINEAR => start.is_finite() && step.is_finite() && (step != 0.0 || points <= 1),
            Resolution::LOGARITHMIC => start.is_normal() && step.is_normal() && step > 0.0,
            _ => true,
        };
        if !is_axis {
            self.warning(
                BadValue,
                newest("x_step", header.x_step.is_some()),
                format_args!("x from {start:?} by {step:?} is no axis"),
            );
        }
    }

    fn values(&mut self, layout: &Layout) {
        let Some(y) = &self.file.y else { return };
        let x_found = self.file.x.as_ref().map_or(0, |x| x.values.len());
        if x_found < layout.x_size {
            self.error(
                BadCount,
                "header.x_count",
                format_args!("arbitrary axes need {} bytes of X, and there are {x_found}", layout.x_size),
            );
        }
        let needed = layout.valid_end(&self.file.data);
        let found = self.file.y_bytes().len();
        if found < needed {
            let code = if size(y.record_size) > y.size() { Truncated } else { BadCount };
            return self.error(
                code,
                "y.values",
                format_args!("the results need {needed} bytes, and there are {found}"),
            );
        }
        if let Some(scans) = counts::uncounted_scans(self.file) {
            let message = format_args!("{scans} scans were written, and {} counted", self.file.counted_scans().stored);
            return self.error(BadCount, "y.values", message);
        }
        if let Some(recount) = counts::recounts(self.file, layout).first() {
            return self.error(
                BadCount,
                "y.values",
                format_args!("its size does not fit the headers, and fits {recount}"),
            );
        }
        self.size("y", y.record_size, y);
        if y.values.len() != layout.y_size && layout.places.iter().all(Option::is_some) {
            self.warning(
                BadSize,
                "y.values",
                format_args!("the headers describe {} bytes, and there are {}", layout.y_size, y.values.len()),
            );
        }
    }
}
