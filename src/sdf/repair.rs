//! Repairing damage.

use crate::error::{Error, Explanation, Result};
use crate::model::{discard, narrow, size};
use crate::sdf::check::counts::{self, Recount};
use crate::sdf::edit::copies;
use crate::sdf::edit::scans::scan_struct;
use crate::sdf::read::groups::{Group, uncounted, within_limit};
use crate::sdf::read::layout::{Place, Scans};
use crate::sdf::{DataHeader, File, ORDER, Resolution, Unit, read};
use crate::wire::Payload;
use crate::wire::tree::{self, Node};

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    for (prefix, logical) in file.logical().filter(|(_, logical)| counts::uncounted_scans(logical).is_none()) {
        if let recounts @ [_, _, ..] = &counts::recounts(logical, &logical.layout())[..] {
            return Err(ambiguous(&prefix, recounts));
        }
    }
    let mut files = std::mem::take(&mut file.chained);
    files.insert(0, file.clone());
    let mut steps = Vec::new();
    let mut kept = Vec::new();
    for (number, mut logical) in files.into_iter().enumerate() {
        let mut own = Vec::new();
        match repair_logical(&mut logical, &mut own) {
            Ok(()) => kept.push(logical),
            Err(_) if number > 0 => own = vec!["dropped it, since none of its data can be read".to_owned()],
            Err(error) => return Err(error),
        }
        steps.extend(
            own.into_iter().map(|step| if number == 0 { step } else { format!("chained file {number}: {step}") }),
        );
    }
    let chained = kept.split_off(1);
    let before = File { chained, ..kept.pop().unwrap_or_default() };
    *file = before.clone();
    file.restate_layout()?;
    tree::compare(&before, file, &mut String::new(), &mut |change| {
        steps.push(format!("set {} to {} (it was {})", change.path, change.right, change.left));
        Ok::<(), Error>(())
    })?;
    Ok(steps)
}

fn ambiguous(prefix: &str, recounts: &[Recount]) -> Error {
    /// More would bury the message.
    const MOST_SHOWN: usize = 8;

    let explain = |recount: &Recount| Explanation {
        meaning: format!("{prefix}{} is the count that is wrong", recount.edits[0].0),
        edits: recount.edits.iter().map(|(path, value)| (format!("{prefix}{path}"), value.to_string())).collect(),
    };
    let question = format!("which of {} readings of its counts gives the size of Y", recounts.len());
    Error::ambiguous(question, recounts.iter().take(MOST_SHOWN).map(explain).collect())
}

fn repair_logical(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    reclaim_records(file, steps)?;
    let lost = |what: &str| Error::unrepairable(what);
    if file.y.is_none() || file.data.is_empty() {
        return Err(lost("its data headers or its Y record are missing"));
    }
    if file.layout().places.iter().any(Option::is_none) {
        return Err(lost("a result has an unknown sample type"));
    }
    keep_streamed_scans(file, steps)?;
    let recounts = counts::recounts(file, &file.layout());
    if recounts.len() > 1 {
        return Err(lost("records are uncounted, and several counts could be the one that does not fit Y"));
    }
    for (path, value) in recounts.iter().flat_map(|recount| &recount.edits) {
        let (_, [old, new]) = tree::assign(file, path, &value.to_string())?;
        steps.extend((old != new).then(|| format!("set {path} to {new} (it was {old})")));
    }
    restate_scans(file, steps)?;
    clamp_indexes(file, steps);
    drop_cut_scans(file, steps)?;
    drop_cut_results(file, steps)?;
    if file.data.is_empty() {
        return Err(lost("no result has any data left"));
    }
    trim_y(file, steps);
    if let Some(last) = file.groups_in_order().into_iter().rfind(|group| group.held(file) > 0) {
        discard(steps, "after the last record", last.gap_mut(file));
    }
    for stale in copies::stale(file) {
        tree::assign(file, &stale.path, &stale.wanted)?;
        steps.push(format!("set {} to {} (it was {})", stale.path, stale.wanted, stale.stored));
    }
    Ok(())
}

/// A wrong count or offset leaves whole records in a gap. This points the header at them again.
fn reclaim_records(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    // One pass finds a group's start, so a few are enough for any number of lost groups.
    for _ in 0..2 * Group::ALL.len() {
        let reclaimable = |(name, gap): (&'static str, &Payload)| {
            let group = uncounted(gap)?;
            let held = group.held(file);
            let is_single = matches!(group, Group::Scan | Group::X | Group::Y);
            let offset =
                if held == 0 { tree::locate(file, name).ok()?.offset } else { size(group.stated(&file.header).1) };
            (held == 0 || name == group.names().gap && !is_single).then_some((group, offset))
        };
        let Some((group, offset)) = file.gaps().find_map(reclaimable) else { break };
        // Counting too many is harmless: recount stops at the first record of another type.
        let mut bytes = tree::assemble(file, ORDER)?;
        let mut header = file.header.clone();
        if group.state(&mut header, i16::MAX, within_limit(offset)?).is_err() {
            break;
        }
        header.next_file_offset = header.next_file_offset.and(Some(-1));
        let start = file.signature.size();
        bytes = Payload::concat([
            &bytes.slice(..start),
            &tree::assemble(&header, ORDER)?,
            &bytes.slice(start + header.size()..),
        ]);
        let mut again = read::decode(&bytes)?;
        let found = group.held(&again);
        if found <= group.held(file) {
            break;
        }
        group.state(&mut again.header, narrow("count", found)?, within_limit(offset)?)?;
        steps.push(format!("found {found} records of `{}` at byte {offset}", group.names().records));
        *file = again;
    }
    Ok(())
}

fn clamp_indexes(file: &mut File, steps: &mut Vec<String>) {
    for (index, header) in file.data.iter_mut().enumerate() {
        if header.stored_points() > 0 && !(-1..header.stored_points()).contains(&header.last_valid()) {
            steps.push(format!(
                "marked all points of result {index} valid (the last valid one was {})",
                header.last_valid()
            ));
            header.set_points(header.stored_points());
        }
    }
}

/// The place of the scanned result that comes first in Y.
fn first_scanned(file: &File) -> Option<Place> {
    file.data
        .iter()
        .zip(file.layout().places)
        .find(|(header, _)| header.is_scanned())?
        .1
        .filter(|place| place.scan_stride > 0)
}

/// A streaming writer that was killed leaves whole scans that it had not yet counted.
fn keep_streamed_scans(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    if let Some(found) = counts::uncounted_scans(file) {
        steps.push(format!("counted {found} scans (there were {})", file.counted_scans().stored));
        file.set_scan_count(found)?;
        trim_y(file, steps);
    }
    Ok(())
}

/// Makes both scan records count the scans that are read, and numbers those if they have no values.
fn restate_scans(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    let Scans { stored, valid, order } = file.scans();
    let before = file.clone();
    if stored == 0 || !file.data.iter().any(DataHeader::is_scanned) {
        return Ok(());
    }
    if file.scan.as_ref().is_some_and(|scan| scan.values.is_empty()) && !file.is_streamed() {
        let numbers: Vec<f64> = (1..=i16::MAX).take(stored).map(f64::from).collect();
        file.scan = Some(scan_struct(order, Unit::new("")?, &numbers)?);
        steps.push("numbered the scans from 1, since they have no values".to_owned());
    }
    if file.scan.is_some() || file.scan_big().is_some() {
        // An index below -1 is no index, and reads as if no scan were valid.
        let last = before
            .scan_big()
            .map(|big| big.last_valid_index)
            .or(before.scan.as_ref().map(|scan| scan.last_valid_index.into()));
        file.set_scan_counts(stored, if last < Some(-1) { stored } else { valid })?;
    }
    if (&file.scan, &file.scan_records) != (&before.scan, &before.scan_records) {
        steps.push(format!("counted {stored} scans in every scan record"));
    }
    Ok(())
}

/// Keeps the whole scans of a run that the end of the file falls in.
fn drop_cut_scans(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    let (Some(place), valid) = (first_scanned(file), file.scans().valid) else { return Ok(()) };
    let whole = (file.y_bytes().len().saturating_sub(place.start) / place.scan_stride).max(1);
    let is_cut = |(header, place): (&DataHeader, Option<Place>)| {
        header.is_scanned() && place.is_some_and(|place| place.valid_end(header) > file.y_bytes().len())
    };
    if whole < valid && file.data.iter().zip(file.layout().places).any(is_cut) {
        steps.push(format!("kept {whole} of {valid} scans"));
        file.set_scan_count(whole)?;
        file.set_y(file.y_bytes().slice(..place.offset(0, whole)));
    }
    Ok(())
}

/// Shortens the result that the end of the file falls in, and drops those after it.
fn drop_cut_results(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    let found = file.y_bytes().len();
    let places = file.layout().places;
    let old_x = file.x.as_ref().map(|x| x.values.clone()).unwrap_or_default();
    let mut kept = Vec::new();
    let mut x = Vec::new();
    let mut has_shared_x = false;
    let mut is_changed = false;
    for (index, (mut header, place)) in file.data.clone().into_iter().zip(places.into_iter().flatten()).enumerate() {
        let mut x_size = place.x.len();
        if place.valid_end(&header) > found {
            is_changed = true;
            let present = if place.scans == 1 && place.point_size > 0 { found.saturating_sub(place.start) } else { 0 };
            if present < place.point_size.max(1) {
                steps.push(format!("dropped result {index}, whose data is cut off"));
                continue;
            }
            let vectors = (present / place.vector_size).clamp(1, size(i16::MAX));
            let points = (present / place.point_size).min(size(header.stored_points()));
            steps.push(format!(
                "kept {vectors} of the {} vectors of result {index}, with {points} points",
                header.vector_count()
            ));
            header.rows = narrow("rows", vectors)?;
            header.columns = 1;
            x_size = place.x_vector_size / size(header.stored_points()) * points;
            x_size *= if header.x_resolution == Resolution::ARBITRARY_PER_VECTOR { vectors } else { 1 };
            if points < size(header.stored_points()) {
                header.set_points(narrow("points", points)?);
            }
        }
        let is_shared = header.x_resolution == Resolution::ARBITRARY_PER_FILE;
        x.extend((!(is_shared && has_shared_x)).then(|| old_x.take(place.x.start, x_size)));
        has_shared_x |= is_shared;
        if kept.len() != index {
            steps.push(format!("result {index} is now result {}", kept.len()));
        }
        kept.push(header);
    }
    if is_changed {
        file.data = kept;
        file.x = file
            .x
            .take()
            .map(|old| crate::sdf::Values { values: Payload::concat(&x), ..old })
            .filter(|x| !x.values.is_empty());
    }
    Ok(())
}

/// Makes Y end where the headers say, if it has that much.
fn trim_y(file: &mut File, steps: &mut Vec<String>) {
    let bytes = file.y_bytes();
    let stated = file.y.as_ref().map_or(0, |y| y.values.len());
    let wanted = file.layout().y_size;
    if stated > wanted || stated < wanted.min(bytes.len()) {
        discard(steps, "of Y that no result uses", &mut bytes.slice(wanted..));
        file.set_y(bytes.slice(..wanted));
    }
}
