//! Finding damage.

use super::File;
use super::build::entry;
use super::records::{Entry, Geometry, Index, Region, Scan, VALUE_SIZE, whole};
use crate::finding::FindingCode::{
    BadCount, BadOffset, BadSize, BadValue, JunkPadding, Overlap, StaleDerived, Truncated, UnknownCode,
};
use crate::model::{Depth, Report, size};
use crate::wire::tree::Node;

/// An entry that points into the file: where, and its slot.
type Claim = (usize, usize);

pub(super) fn inspect(file: &File, report: &mut Report<'_>) {
    let geometry = file.geometry();
    inspect_bootstrap(file, &geometry, report);
    if report.depth == Depth::Everything {
        let claims = inspect_entries(file, &geometry, report);
        inspect_regions(file, &geometry, &claims, report);
    }
}

/// Reports on the scan in `place` and on its entry, and decodes no other.
pub(super) fn inspect_one(file: &File, place: usize, report: &mut Report<'_>) {
    let Some(scan) = file.scan_in(place) else { return };
    if let Some(slot) = file.slot_at(place, &scan) {
        inspect_scan(&scan, &format!("scans[{place}]"), report);
        compare(slot, &file.index.entry(slot).unwrap_or_default(), &scan, &file.geometry(), report);
    }
}

fn field(slot: usize, name: &str) -> String {
    format!("index[{}].{name}", slot - 1)
}

fn inspect_bootstrap(file: &File, geometry: &Geometry, report: &mut Report<'_>) {
    const DATA_RECORDS: &str = "bootstrap.data_records";

    let counts = file.bootstrap.widened();
    let len = file.size();
    let needed = geometry.file_len();
    let is_unused = counts.entries_used == 0 && counts.data_records == 0;
    if len == geometry.record_size && len < needed && is_unused {
        // The Arizona Radio Observatory starts each file like this.
        report.warning(Truncated, "bootstrap.index_records", "the file has no scans, and its index is not yet written");
    } else if len < needed {
        let path = if len < geometry.data_start() { "bootstrap.index_records" } else { DATA_RECORDS };
        report.error(Truncated, path, format_args!("the records need {needed} bytes, and the file has {len}"));
    } else if counts.data_records < 0 {
        report.error(BadCount, DATA_RECORDS, format_args!("{} is negative", counts.data_records));
    } else if file.scans.size() > geometry.data_len() {
        let found = file.scans.size().div_ceil(geometry.record_size);
        report.warning(BadCount, DATA_RECORDS, format_args!("it is {}, and scans take {found}", counts.data_records));
    }
    if len >= geometry.data_start() {
        report.trailing("trailing", &file.trailing);
        let used = counts.entries_used;
        let highest = file.index.entries().next_back().map_or(0, |(slot, _)| slot);
        if usize::try_from(used) != Ok(highest) {
            let message = format_args!("it is {used}, and the highest slot in use is {highest}");
            report.warning(BadCount, "bootstrap.entries_used", message);
        }
    }
    if file.bootstrap.kind().is_none() {
        report.warning(UnknownCode, "bootstrap.kind", format_args!("{} is not a known code", counts.kind));
    }
    if !counts.padding.is_zero() {
        report.warning(JunkPadding, "bootstrap.padding", "it is not zero");
    }
}

/// Checks each entry on its own and against the others. Returns those that point into the file, in disk order.
fn inspect_entries(file: &File, geometry: &Geometry, report: &mut Report<'_>) -> Vec<Claim> {
    let available = file.scans.size() + file.trailing.len();
    let mut extents = Vec::new();
    for (slot, entry) in file.index.entries() {
        let Entry { first_record, last_record, record_phase, .. } = entry;
        match geometry.offset_of(&entry) {
            None => {
                let message = format_args!("record {first_record} is not after the index");
                report.error(BadOffset, &field(slot, "first_record"), message);
            }
            Some(offset) if offset >= available => {
                let code = if offset < geometry.data_len() { Truncated } else { BadOffset };
                let message = format_args!("the scan is missing: record {first_record} is past the end of the file");
                report.error(code, &field(slot, "first_record"), message);
            }
            Some(offset) => extents.push((offset, slot, first_record, last_record)),
        }
        if geometry.has_records && entry.record_and_phase().is_none() {
            let message = format_args!("{record_phase} names no record and phase");
            report.warning(BadValue, &field(slot, "record_phase"), message);
        }
        let path = format!("index[{}]", slot - 1);
        match &file.index {
            Index::New(_) => report.unknown_codes(&path, &entry),
            Index::Old(entries) => entries.get(slot - 1).iter().for_each(|old| report.unknown_codes(&path, &**old)),
        }
    }
    extents.sort_unstable();
    let mut furthest = (0, 0);
    for &(_, slot, first, last) in &extents {
        if first <= furthest.0 {
            let message = format_args!("record {first} also belongs to slot {}", furthest.1);
            report.error(Overlap, &field(slot, "first_record"), message);
        }
        furthest = furthest.max((last.max(first), slot));
    }
    // Thousands of entries may share one scan, which is compared with only the first.
    extents.dedup_by_key(|extent| extent.0);
    extents.into_iter().map(|(offset, slot, ..)| (offset, slot)).collect()
}

fn inspect_regions(file: &File, geometry: &Geometry, claims: &[Claim], report: &mut Report<'_>) {
    let mut is_met = vec![false; claims.len()];
    for (place, offset, region) in file.regions() {
        let path = format!("scans[{place}]");
        let scan = match region {
            Region::Scan(scan) => scan,
            Region::Hole(bytes) if bytes.is_zero() => continue,
            Region::Hole(bytes) => {
                report.warning(JunkPadding, &path, format_args!("{} bytes are neither a scan nor zero", bytes.len()));
                continue;
            }
        };
        let Ok(claim) = claims.binary_search_by_key(&offset, |claim| claim.0) else {
            report.warning(BadCount, &path, "no index entry lists this scan; reindexing or a repair would add one");
            continue;
        };
        is_met[claim] = true;
        inspect_scan(&scan, &path, report);
        let slot = claims[claim].1;
        compare(slot, &file.index.entry(slot).unwrap_or_default(), &scan, geometry, report);
    }
    for (&(_, slot), _) in claims.iter().zip(is_met).filter(|(_, is_met)| !is_met) {
        report.error(BadOffset, &field(slot, "first_record"), "no whole scan header starts at that record");
    }
}

fn inspect_scan(scan: &Scan, path: &str, report: &mut Report<'_>) {
    let needed = scan.data_len();
    let found = scan.data.len();
    if found < needed {
        let message = format_args!("DATALEN is {needed} bytes, and there are {found}");
        report.error(Truncated, &format!("{path}.data"), message);
    }
    if let Some(points) = scan.receiver.noint {
        let counted = scan.division().values();
        let values = needed / VALUE_SIZE;
        let path = || format!("{path}.receiver.noint");
        if let Some(right) = scan.evident_points().filter(|_| counted < values) {
            report.error(
                BadCount,
                &path(),
                format_args!("it is {points}, and the data hold spectra of {right} values"),
            );
        } else if counted > values {
            report.error(BadCount, &path(), format_args!("it is {points}, and the data hold only {values} values"));
        } else if counted < values || whole(Some(points)).is_none_or(|points| points == 0 && values > 0) {
            report.warning(BadCount, &path(), format_args!("it is {points}, and the data hold {values} values"));
        }
    }
    if !needed.is_multiple_of(VALUE_SIZE) {
        report.warning(BadSize, &format!("{path}.basic.datalen"), format_args!("{needed} bytes are not whole values"));
    }
    for (word, value) in scan.impossible_times() {
        let what = if word == "ut" { "time of day in hours" } else { "date in the form YYYY.MMDD" };
        report.warning(BadValue, &format!("{path}.observing.{word}"), format_args!("{value:?} is no {what}"));
    }
    if scan.basic.scan == Some(0.0) {
        report.warning(BadValue, &format!("{path}.basic.scan"), "UniPOPS takes scan 0 for an empty slot");
    }
    if !scan.padding.is_zero() {
        report.warning(JunkPadding, &format!("{path}.padding"), "it is not zero");
    }
}

fn compare(slot: usize, stored: &Entry, scan: &Scan, geometry: &Geometry, report: &mut Report<'_>) {
    let last = stored.last_record;
    let needed = size(stored.first_record) + scan.records(geometry.record_size) - 1;
    let message = format_args!("it is {last}, and the scan ends in record {needed}");
    if size(last) < needed {
        report.error(BadSize, &field(slot, "last_record"), message);
    } else if size(last) > needed {
        report.warning(BadSize, &field(slot, "last_record"), message);
    }
    for name in entry::stale_fields(stored, scan) {
        let stored = entry::shown(stored, name);
        let right = entry::shown(&entry::of(scan), name);
        report.warning(
            StaleDerived,
            &field(slot, name),
            format_args!("it is `{stored}`, and the header gives `{right}`"),
        );
    }
}
