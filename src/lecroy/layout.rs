//! The blocks of a file: their sizes, and how the samples divide into segments.

use std::ops::Range;

use super::records::is_oldest;
use super::{Descriptor, File, RecordType, Segment};
use crate::error::{Error, Result};
use crate::model::{narrow, size};
use crate::wire::tree::{Node, Typed};
use crate::wire::{LongText, Payload};

/// The most bytes that the usual prefix, `#9` and nine digits, can count.
pub(super) const NINE_DIGITS: usize = 999_999_999;

/// One block: where the model has it, and its size in the descriptor and in the file.
pub(super) struct Block {
    pub(super) path: &'static str,
    pub(super) stated: usize,
    pub(super) held: usize,
}

/// How the first array divides into scans.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scans {
    /// The scans that it has room for.
    pub(super) stored: usize,
    /// Those of them that were acquired.
    pub(super) acquired: usize,
    /// The points of each.
    pub(super) points: usize,
}

impl Descriptor {
    /// The bytes of a sample.
    pub(super) fn width(&self) -> usize {
        self.sample_width.sample_type().size()
    }

    /// Whether only some of the record's points or segments were sent.
    pub(super) fn is_partial(&self) -> bool {
        self.transfer.as_ref().is_some_and(|part| part.first_point > 0 || part.sparsing > 1 || part.segment > 0)
    }

    /// Whether `points` and `data_size` agree, as they need not in a partial transfer.
    pub(super) fn counts_agree(&self) -> bool {
        let data_size = size(self.data_size);
        let is_counted = self.is_partial() || size(self.points).saturating_mul(self.width()) == data_size;
        is_counted && data_size.is_multiple_of(self.width())
    }

    /// Whether the second array has pairs of a minimum and a maximum.
    pub(super) fn has_peaks(&self) -> bool {
        self.record_type == RecordType::PEAK_DETECT && !is_oldest(&self.template)
    }

    /// Whether the second array must be as long as the first.
    pub(super) fn has_twin_arrays(&self) -> bool {
        self.second_data_size > 0 && [RecordType::COMPLEX, RecordType::EXTREMA].contains(&self.record_type)
    }

    /// The one segment that was sent, from 0, if not all were.
    pub(super) fn sent_segment(&self) -> Option<usize> {
        size(self.transfer.as_ref()?.segment).checked_sub(1)
    }

    pub(super) fn scans(&self) -> Scans {
        let all = size(self.data_size) / self.width();
        let timed = if self.sent_segment().is_some() { 1 } else { (size(self.segments_size) / Segment::SIZE).max(1) };
        let requested = size(self.segments_requested.map(i32::from).or(self.old_segments_requested).unwrap_or(0));
        let valid = size(self.last_valid) + 1;
        if size(self.segments_acquired) >= requested || self.is_partial() || self.segments_size == 0 {
            return Scans { stored: timed, acquired: timed, points: all / timed };
        }
        // The sequence was stopped early. The array may have room for more segments than have times.
        let has_room_for_all = all.is_multiple_of(requested) && valid <= all / requested * timed;
        let stored = if has_room_for_all { requested.max(timed) } else { timed };
        let points = all / stored;
        Scans { stored, acquired: valid.div_ceil(points.max(1)).min(timed), points }
    }

    /// The points that are not padding, unless the indexes are impossible.
    pub(super) fn valid(&self) -> Option<Range<usize>> {
        let is_possible = (0..=self.last_valid).contains(&self.first_valid) && self.last_valid < self.points;
        is_possible.then(|| size(self.first_valid)..size(self.last_valid) + 1)
    }

    /// Marks only these points valid, if they are any of those that it has.
    pub(super) fn set_valid(&mut self, valid: &Range<usize>) -> Result<()> {
        let end = valid.end.min(size(self.points));
        if valid.start < end {
            self.first_valid = narrow("descriptor.first_valid", valid.start)?;
            self.last_valid = narrow("descriptor.last_valid", end - 1)?;
        }
        Ok(())
    }

    /// Makes the counts those of `scans` of `points` each, which are all valid.
    pub(super) fn set_counts(&mut self, points: usize, scans: usize) -> Result<()> {
        let all: i32 = narrow("descriptor.points", points.saturating_mul(scans))?;
        if all != self.points {
            self.points_on_screen = all;
        }
        self.points = all;
        self.points_copy = self.points_copy.and(Some(all));
        self.first_valid = if all == 0 { -1 } else { 0 };
        self.last_valid = all - 1;
        self.segments_acquired = narrow("descriptor.segments_acquired", scans)?;
        self.old_segments_requested = self.old_segments_requested.and(Some(self.segments_acquired));
        self.segments_requested = self.segments_requested.and(Some(scans.try_into().unwrap_or(i16::MAX)));
        Ok(())
    }
}

impl File {
    /// Every block, in order.
    pub(super) fn blocks(&self) -> [Block; 10] {
        let descriptor = &self.descriptor;
        let block = |path, stated: Option<u32>, held| Block { path, stated: size(stated.unwrap_or(0)), held };
        let end_size = |index: usize| descriptor.reserved_end_sizes.map(|sizes| sizes[index]);
        [
            block("descriptor_rest", Some(descriptor.size), descriptor.size() + self.descriptor_rest.len()),
            block("user_text", Some(descriptor.user_text_size), self.user_text_name.size() + self.user_text.size()),
            block("reserved_descriptor", descriptor.reserved_descriptor_size, self.reserved_descriptor.len()),
            block("segments", Some(descriptor.segments_size), self.segments.size() + self.segments_rest.len()),
            block("sweep_offsets", descriptor.sweep_offsets_size, self.sweep_offsets.len()),
            block("reserved_array", descriptor.reserved_array_size, self.reserved_array.len()),
            block("data", Some(descriptor.data_size), self.data.len()),
            block("second_data", Some(descriptor.second_data_size), self.second_data.len()),
            block("reserved_array_2", end_size(0), self.reserved_array_2.len()),
            block("reserved_array_3", end_size(1), self.reserved_array_3.len()),
        ]
    }

    /// The size of all blocks, by the descriptor.
    pub(super) fn stated_size(&self) -> usize {
        self.blocks().iter().fold(0, |all, block| all.saturating_add(block.stated))
    }

    /// Makes the descriptor and the prefix give the sizes that the blocks have.
    pub(super) fn update_sizes(&mut self) -> Result<()> {
        let mut sizes = [0; 10];
        for (stored, block) in sizes.iter_mut().zip(self.blocks()) {
            *stored = narrow::<i32>(block.path, block.held)?.unsigned_abs();
        }
        let [own, text, reserved, segments, sweeps, array, data, second, end, last] = sizes;
        let descriptor = &mut self.descriptor;
        descriptor.size = own;
        descriptor.user_text_size = text;
        descriptor.segments_size = segments;
        descriptor.data_size = data;
        descriptor.second_data_size = second;
        if !is_oldest(&descriptor.template) {
            descriptor.reserved_descriptor_size = Some(reserved);
            descriptor.sweep_offsets_size = Some(sweeps);
            descriptor.reserved_array_size = Some(array);
            descriptor.reserved_end_sizes = Some([end, last]);
        }
        self.update_prefix()
    }

    /// The size that the prefix gives, if it ends in one.
    pub(super) fn prefix_count(&self) -> Option<usize> {
        let prefix = self.prefix.to_string();
        let (_, count) = prefix.rsplit_once('#')?;
        let mut characters = count.chars();
        let digits = characters.next()?.to_digit(16)?;
        characters.as_str().parse().ok().filter(|_| characters.as_str().len() == digits as usize)
    }

    pub(super) fn update_prefix(&mut self) -> Result<()> {
        let count = self.stated_size();
        if self.prefix_count().is_some_and(|own| own != count) {
            let prefix = self.prefix.to_string();
            let before = prefix.rsplit_once('#').map_or("", |(before, _)| before);
            let digits = count.to_string().len().max(9);
            self.prefix = text(&format!("{before}#{digits:X}{count:0digits$}"))?;
        }
        Ok(())
    }

    /// Whether the replies for other traces follow, as they do after a chained query.
    pub(super) fn has_more_records(&self) -> bool {
        self.trailing.peek(0, 1).starts_with(b";") && super::read::descriptor_start(&self.trailing).is_some()
    }

    /// The blocks that no template gives a meaning.
    pub(super) fn reserved_blocks(&mut self) -> [(&'static str, &mut Payload); 5] {
        [
            ("descriptor_rest", &mut self.descriptor_rest),
            ("reserved_descriptor", &mut self.reserved_descriptor),
            ("reserved_array", &mut self.reserved_array),
            ("reserved_array_2", &mut self.reserved_array_2),
            ("reserved_array_3", &mut self.reserved_array_3),
        ]
    }
}

fn text(prefix: &str) -> Result<LongText> {
    prefix.parse().map_err(|error: Error| error.in_field("prefix"))
}
