//! Repairing damage.

use std::cmp::Ordering;

use super::{File, RecordType, read};
use crate::error::{Error, Explanation, Result};
use crate::model::scope::{corrected, is_line_end, shorten};
use crate::model::{correct, discard, narrow, size};
use crate::wire::{Payload, tree};

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    let before = file.clone();
    if !file.descriptor.counts_agree() {
        settle_counts(file)?;
    }
    if file.blocks().iter().any(|block| block.held < block.stated) {
        keep_what_is_whole(file, &mut steps)?;
    }
    if !is_line_end(&file.trailing) && !file.has_more_records() {
        discard(&mut steps, "after the last block", &mut file.trailing);
    }
    file.update_prefix()?;
    corrected(&mut steps, "descriptor", &before.descriptor, &file.descriptor);
    correct(&mut steps, "prefix", &mut before.prefix.clone(), file.prefix.clone());
    Ok(steps)
}

/// Corrects whichever of `points` and `data_size` the rest of the file speaks against.
fn settle_counts(file: &mut File) -> Result<()> {
    let width = file.descriptor.width();
    let stated = size(file.descriptor.data_size);
    let counted = size(file.descriptor.points).saturating_mul(width);
    let bytes = tree::assemble(file, file.byte_order)?;
    let votes = |data_size: usize| {
        let descriptor = &file.descriptor;
        let all = (file.stated_size() - stated).saturating_add(data_size);
        let end = all.saturating_add(tree::Node::size(&file.prefix));
        let signs = [
            file.prefix_count() == Some(all),
            end <= bytes.len() && is_line_end(&bytes.slice(end..)),
            descriptor.points_copy.is_some_and(|copy| size(copy) == data_size / width),
            size(descriptor.last_valid) + 1 == data_size / width,
        ];
        if data_size.is_multiple_of(width) { signs.into_iter().filter(|&sign| sign).count() } else { 0 }
    };
    match votes(stated).cmp(&votes(counted)) {
        Ordering::Greater => file.descriptor.points = narrow("descriptor.points", stated / width)?,
        Ordering::Less => {
            file.descriptor.data_size = narrow("descriptor.data_size", counted)?;
            *file = read::decode(&tree::assemble(file, file.byte_order)?)?;
        }
        Ordering::Equal => {
            let reading = |points: usize, path: &str, value: usize| Explanation {
                meaning: format!("it has {points} points"),
                edits: vec![(path.to_owned(), value.to_string())],
            };
            let by_size = reading(stated / width, "descriptor.points", stated / width);
            let by_count = reading(counted / width, "descriptor.data_size", counted);
            return Err(Error::ambiguous("how many points it has", vec![by_size, by_count]));
        }
    }
    Ok(())
}

/// Keeps the whole segments of a file that is cut off, or failing that the whole points of the first.
fn keep_what_is_whole(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    const CUT: &str = "of what was cut off";

    let descriptor = &file.descriptor;
    let width = descriptor.width();
    let scans = descriptor.scans();
    let first_size = scans.points * width;
    let second_size = size(descriptor.second_data_size) / scans.stored;
    // Maxima, and the samples beside peaks, stand without the second array.
    let needs_second = descriptor.record_type == RecordType::COMPLEX || !file.second_data.is_empty();
    let is_twin = descriptor.has_twin_arrays() && needs_second;
    let held = if is_twin { file.data.len().min(file.second_data.len()) } else { file.data.len() };

    let whole_scans = (held / first_size.max(1)).min(scans.acquired);
    let points = if whole_scans > 0 { scans.points } else { held.min(first_size) / width };
    let kept_scans = whole_scans.max(1);
    let second_len = match kept_scans {
        _ if is_twin => kept_scans * points * width,
        1 => file.second_data.len().min(second_size) / (2 * width) * (2 * width),
        _ if file.second_data.len() >= kept_scans * second_size => kept_scans * second_size,
        _ => 0,
    };
    shorten(steps, CUT, &mut file.data, kept_scans * points * width);
    shorten(steps, CUT, &mut file.second_data, second_len);
    if points == 0 {
        file.sweep_offsets = Payload::default();
    }
    discard(steps, CUT, &mut file.segments_rest);

    let valid = file.descriptor.valid().filter(|_| scans.stored == 1).unwrap_or_default();
    if file.descriptor.sent_segment().is_none() {
        file.segments.truncate(kept_scans);
    }
    file.descriptor.set_counts(points, kept_scans)?;
    file.descriptor.set_valid(&valid)?;
    file.update_sizes()
}
