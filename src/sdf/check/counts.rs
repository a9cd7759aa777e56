//! Which count is wrong, when the headers do not describe a whole Y record.

use std::fmt;

use crate::model::size;
use crate::sdf::read::layout::Layout;
use crate::sdf::{DataHeader, File, ScanOrder, ScanRecord};
use crate::wire::tree::Node;

/// A value for one count that would make the headers describe Y exactly.
pub(crate) struct Recount {
    /// The paths and values to set, the count's own first.
    pub(crate) edits: Vec<(String, usize)>,
    /// Whether another field says the same.
    is_borne_out: bool,
}

impl fmt::Display for Recount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let edits: Vec<String> = self.edits.iter().map(|(path, value)| format!("{path}={value}")).collect();
        // Without brackets, which a shell would take for a pattern.
        f.write_str(&edits.join(" ").replace('[', ".").replace(']', ""))
    }
}

/// The whole scans of a streamed file whose writer was stopped before it had counted them all.
pub(crate) fn uncounted_scans(file: &File) -> Option<usize> {
    let counted = file.scans();
    let [once, each] = file.y_sizes();
    let found = file.y_bytes().len().saturating_sub(once).checked_div(each)?;
    let ends_in_scans = file.data.iter().skip_while(|header| !header.is_scanned()).all(DataHeader::is_scanned);
    let is_growing = ends_in_scans && counted.order != ScanOrder::DEPTH && counted.valid == counted.stored;
    (found > counted.stored && is_growing && file.is_streamed()).then_some(found)
}

/// The likeliest recounts. There are none if Y fits, is cut off, or is only longer than it need be.
pub(crate) fn recounts(file: &File, layout: &Layout) -> Vec<Recount> {
    let Some(y) = file.y.as_ref().filter(|y| size(y.record_size) == y.size()) else { return Vec::new() };
    let found = y.values.len();
    let needed = layout.valid_end(&file.data);
    let is_sound = |header: &DataHeader| header.last_valid() < header.stored_points();
    let fits = found == layout.y_size || (needed..layout.y_size).contains(&found) && file.data.iter().all(is_sound);
    // A size that is too small leaves the values in Y's gap, and uncounted headers are a fault of their own.
    let is_otherwise_explained = (needed..=layout.y_size).contains(&file.y_bytes().len()) && !file.y_gap.is_empty()
        || layout.places.iter().any(Option::is_none)
        || file.has_uncounted_records();
    if fits || is_otherwise_explained {
        return Vec::new();
    }
    let mut recounts: Vec<Recount> = scan_recount(file, found).into_iter().collect();
    let scans = file.scans().stored;
    let [once, each] = file.y_sizes();
    let total = once as u128 + each as u128 * scans as u128;
    for (index, header) in file.data.iter().enumerate() {
        let scans = if header.is_scanned() { scans } else { 1 };
        let others = total.saturating_sub(header.scan_size().unwrap_or(0) as u128 * scans as u128);
        let room = found.saturating_sub(others.try_into().unwrap_or(usize::MAX));
        recounts.extend(quotient(room, scans).into_iter().flat_map(|room| result_recounts(file, index, room)));
    }
    // HP's own tools write a Y that is longer than its values, so size alone proves nothing there.
    if found > layout.y_size || recounts.iter().any(|recount| recount.is_borne_out) {
        recounts.retain(|recount| recount.is_borne_out);
    }
    recounts
}

fn quotient(whole: usize, part: usize) -> Option<usize> {
    (whole > 0 && part > 0 && whole.is_multiple_of(part)).then(|| whole / part)
}

fn scan_recount(file: &File, found: usize) -> Option<Recount> {
    let [once, each] = file.y_sizes();
    let scans = quotient(found.saturating_sub(once), each)?;
    let mut edits = Vec::new();
    let mut witnesses = Vec::new();
    let mut restate = |path: &str, count: usize, stored: i32, last: i32| {
        witnesses.extend([size(stored), size(i64::from(last) + 1)]);
        edits.push((format!("{path}.scans"), count));
        if i64::from(last) + 1 >= stored.into() || size(last) >= count {
            edits.push((format!("{path}.last_valid_index"), count - 1));
        }
    };
    for (index, record) in file.scan_records.iter().enumerate() {
        if let ScanRecord::Big(big) = record {
            restate(&format!("scan_records[{index}]"), scans, big.scans, big.last_valid_index);
        }
    }
    if let Some(scan) = &file.scan {
        let listed = scan.values.len() / scan.value_type.size()?;
        let count = if file.scan_big().is_some() { scans.min(size(i16::MAX)) } else { scans };
        if count > size(i16::MAX) || (1..count).contains(&listed) && scan.scans != 0 {
            return None;
        }
        restate("scan", count, scan.scans.into(), scan.last_valid_index.into());
        witnesses.push(listed);
    }
    let is_borne_out = witnesses.contains(&scans) || file.counted_scans().stored == 0;
    (!edits.is_empty()).then_some(Recount { edits, is_borne_out })
}

/// The counts of one result that would make a scan of it take `room` bytes.
fn result_recounts(file: &File, index: usize, room: usize) -> Vec<Recount> {
    let header = &file.data[index];
    let mut recounts = Vec::new();
    let at = |field: &str| format!("data[{index}].{field}");
    let point_size = header.y_type.size().unwrap_or(0) * header.numbers_per_point();
    let (suffix, most) = if header.points.is_some() { ("", size(i32::MAX)) } else { ("_old", size(i16::MAX)) };
    if let Some(points) = quotient(room, point_size.saturating_mul(header.vector_count())).filter(|&it| it <= most) {
        let valid = size(i64::from(header.last_valid()) + 1);
        let mut edits = vec![(at(&format!("points{suffix}")), points)];
        if valid > points || valid == size(header.stored_points()) {
            edits.push((at(&format!("last_valid_index{suffix}")), points - 1));
        }
        recounts.push(Recount { edits, is_borne_out: [valid, size(header.points_old)].contains(&points) });
    }
    let Some(vectors) = quotient(room, point_size.saturating_mul(size(header.stored_points()))) else {
        return recounts;
    };
    // A result's vector headers run up to those of the next, unless the two share them.
    let next =
        file.data.get(index + 1).map(|next| size(next.first_vector)).filter(|&next| next > size(header.first_vector));
    let headers = next.unwrap_or(file.vectors.len()).saturating_sub(size(header.first_vector));
    let responses = || {
        let own = file.vectors.iter().skip(size(header.first_vector)).take(vectors);
        own.map(|vector| vector.channels[0]).collect::<std::collections::BTreeSet<_>>().len()
    };
    let shapes = [("rows", header.columns), ("columns", header.rows)].map(|(field, other)| {
        let count = quotient(vectors, size(other)).filter(|&count| count <= size(i16::MAX) && vectors <= headers)?;
        Some((field, count, if field == "rows" { count } else { size(other) }))
    });
    // Either gives the same traces, so take the one that has a row for each response.
    if let Some((field, count, _)) = shapes.into_iter().flatten().min_by_key(|&(.., rows)| rows != responses()) {
        recounts.push(Recount { edits: vec![(at(field), count)], is_borne_out: vectors == headers });
    }
    recounts
}
