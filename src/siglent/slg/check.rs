//! Finding damage.

use super::records::geometry::{Geometry, HEADERS_END};
use super::repair::points_held;
use super::{BITS, File};
use crate::finding::FindingCode::{BadCount, BadOffset, BadSequence, BadValue, JunkPadding, StaleDerived, Truncated};
use crate::model::{Depth, Report, size};
use crate::siglent::is_positive;

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    let (geometry, bytes) = file.geometry();
    if geometry.slots.is_empty() {
        return report.error(BadCount, "channels", "no channel is on");
    }
    inspect_settings(file, &geometry, report);
    file.recording.start_time.inspect("recording.start_time", report);
    let stated = size(file.recording.points);
    let held = points_held(&geometry, &bytes, &file.recording);
    if held > stated {
        report.error(BadCount, "recording.points", format_args!("it is {stated}, and the sectors hold {held}"));
    }
    inspect_extent(file, &geometry, report);
    // The last round alone shows whether an edit has broken the count of points.
    let last_round = file.sectors.len().saturating_sub(geometry.slots.len());
    for position in if report.depth == Depth::Headers { last_round } else { 0 }..file.sectors.len() {
        inspect_sector(file, &geometry, position, report);
    }
}

/// The position of the sector that `path` lies in.
pub(super) fn sector_at(path: &str) -> Option<usize> {
    path.strip_prefix("sectors[")?.split_once(']')?.0.parse().ok()
}

/// Inspects the sector at `path`, if a check of the headers passes over it.
pub(super) fn inspect_near(file: &File, path: &str, report: &mut Report<'_>) {
    let (geometry, _) = file.geometry();
    if geometry.slots.is_empty() {
        return;
    }
    let is_passed_over = |position: &usize| *position < file.sectors.len().saturating_sub(geometry.slots.len());
    if let Some(position) = sector_at(path).filter(is_passed_over).filter(|_| report.depth == Depth::Headers) {
        inspect_sector(file, &geometry, position, report);
    }
}

fn inspect_settings(file: &File, geometry: &Geometry, report: &mut Report<'_>) {
    let recording = &file.recording;
    let channels = geometry.slots.len();
    if size(recording.channel_count) != channels {
        let message = format_args!("it is {}, and {channels} channels are on", recording.channel_count);
        report.warning(StaleDerived, "recording.channel_count", message);
    }
    if !BITS.contains(&recording.bits) {
        report.error(BadValue, "recording.bits", format_args!("expected 8 to 16, found {}", recording.bits));
    }
    if !is_positive(recording.sample_rate) {
        report.error(BadValue, "recording.sample_rate", format_args!("{:?} is no rate", recording.sample_rate));
    } else if recording.has_stale_duration() {
        let stated = recording.duration;
        let computed = recording.true_duration();
        report.warning(
            StaleDerived,
            "recording.duration",
            format_args!("it is {stated:?}, and the points last {computed:?}"),
        );
    }
    for &slot in &geometry.slots {
        let gain = file.channels[slot].value_per_code;
        let offset = file.channels[slot].offset;
        if !(gain.is_normal() && offset.is_finite()) {
            let message = format_args!("{gain:?} for each code and offset {offset:?} give no values");
            report.error(BadValue, &format!("channels[{slot}].value_per_code"), message);
        }
    }
}

fn inspect_extent(file: &File, geometry: &Geometry, report: &mut Report<'_>) {
    let recording = &file.recording;
    let promised = geometry.promised_sectors(recording);
    let found = file.sectors.len();
    let stated = size(recording.sectors_per_channel);
    let needed = size(recording.points).div_ceil(geometry.capacity());
    if stated != needed {
        let message = format_args!("it is {stated}, and {} points take {needed}", recording.points);
        report.error(BadCount, "recording.sectors_per_channel", message);
    }
    for (stated, (path, offset)) in recording.clone().offsets_mut().into_iter().zip(geometry.offsets(promised)) {
        if *stated != offset {
            report.warning(BadOffset, path, format_args!("it is {stated}, and the sectors give {offset}"));
        }
    }
    let end = HEADERS_END + file.reserved.len();
    if end < geometry.start {
        report.error(
            Truncated,
            "reserved",
            format_args!("the file ends at {end}, before its sectors at {}", geometry.start),
        );
    } else if found < promised {
        report.error(Truncated, "trailing", format_args!("{found} of {promised} sectors are whole"));
    } else {
        report.trailing("trailing", &file.trailing);
    }
}

fn inspect_sector(file: &File, geometry: &Geometry, position: usize, report: &mut Report<'_>) {
    let Some(sector) = file.sectors.get(position) else { return };
    let path = |field| format!("sectors[{position}].{field}");
    let (index, channel) = geometry.identity(position);
    let points = geometry.points_in(position / geometry.slots.len(), size(file.recording.points));
    let stated = size(sector.points);
    let first = sector.first_point;
    let last = sector.last_point;
    if (sector.index, sector.channel) != (index, channel) {
        let found = format_args!("found sector {} of channel {}", sector.index, sector.channel);
        report.error(
            BadSequence,
            &path("index"),
            format_args!("expected sector {index} of channel {channel}, {found}"),
        );
    } else if stated < points {
        report.error(BadCount, &path("points"), format_args!("it is {stated}, and the recording needs {points}"));
    } else if stated > points {
        report.warning(BadCount, &path("points"), format_args!("it is {stated}, and the recording counts {points}"));
    } else if !sector.is_coherent() || first != index.saturating_mul(geometry.capacity() as u64) {
        let message = format_args!("sector {index} with {points} points does not run from {first} to {last}");
        report.warning(StaleDerived, &path("first_point"), message);
    }
    if stated == points && points < geometry.capacity() && !sector.data.slice(points * geometry.width..).is_zero() {
        report.warning(JunkPadding, &path("data"), "the space after its last point is not zero");
    }
}
