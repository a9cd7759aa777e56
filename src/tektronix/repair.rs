//! Repairing damage.

use super::layout::{CHECKSUM_SIZE, Content};
use super::records::meta::MAGIC;
use super::{File, read};
use crate::error::{Error, Result};
use crate::model::scope::{corrected, is_line_end, shorten};
use crate::model::{discard, narrow, size};
use crate::wire::tree;

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    let before = file.clone();
    if file.counted_end() != file.layout().end() {
        settle_end(file)?;
    }
    let layout = file.layout();
    file.header.extra_frames = narrow("header.extra_frames", layout.frames - 1)?;
    file.header.data_offset = narrow("header.data_offset", layout.start)?;
    if !file.has_sound_size() && file.content().is_ok() {
        settle_size(file)?;
    }
    if file.checksum.is_none() {
        keep_what_is_whole(file, &mut steps)?;
    }
    mend_trailer(file, &mut steps)?;
    file.update_checksum()?;

    corrected(&mut steps, "header", &before.header, &file.header);
    corrected(&mut steps, "horizontal", &before.horizontal, &file.horizontal);
    corrected(&mut steps, "curve", &before.curve, &file.curve);
    corrected(&mut steps, "checksum", &before.checksum, &file.checksum);
    Ok(steps)
}

/// Of `byte_count` and the size of a block, believes the one that puts the checksum at the end or before a trailer.
fn settle_end(file: &mut File) -> Result<()> {
    let bytes = tree::assemble(file, file.byte_order)?;
    let ends_well = |end: usize| {
        let next = bytes.peek(end, MAGIC.len());
        end <= bytes.len()
            && (is_line_end(&bytes.slice(end..)) || *next == *MAGIC.as_bytes() || next.starts_with(b"MARKS"))
    };
    let layout = file.layout();
    if ends_well(layout.end()) {
        return file.set_counted_end(layout.end());
    }
    let data_size = file.counted_end().saturating_sub(layout.start.saturating_add(CHECKSUM_SIZE));
    if !ends_well(file.counted_end()) || data_size != layout.frames.saturating_mul(size(file.curve.postcharge_stop)) {
        return Err(Error::unrepairable(
            "`header.byte_count` and `curve.block_end` disagree, and neither fits the file",
        ));
    }
    file.curve.block_end = file.curve.postcharge_stop;
    *file = read::decode(&tree::assemble(file, file.byte_order)?)?;
    Ok(())
}

/// An oscilloscope stores as many samples before a record as after it, which vouches for the offsets.
fn settle_size(file: &mut File) -> Result<()> {
    let [precharge_start, data_start, postcharge_start, postcharge_stop, _] = file.curve.offsets();
    if data_start.wrapping_sub(precharge_start) != postcharge_stop.wrapping_sub(postcharge_start) {
        return Err(Error::unrepairable(
            "`horizontal.size` and the offsets of `curve` disagree on the length of the record",
        ));
    }
    file.horizontal.size =
        narrow("horizontal.size", file.record_size() / usize::from(file.header.bytes_per_sample).max(1))?;
    Ok(())
}

/// Keeps the whole frames of a file that is cut off, or failing that the whole points of the first.
fn keep_what_is_whole(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    const CUT: &str = "of what was cut off";

    let layout = file.layout();
    let frames = (file.data.len() / layout.block.max(1)).min(layout.frames);
    if frames > 0 {
        shorten(steps, CUT, &mut file.data, frames * layout.block);
    } else {
        let content = file.content().map_or(Content::Values, |(content, _)| content);
        let point = usize::from(file.header.bytes_per_sample).max(1) * content.numbers_per_point();
        let record = file.data.take(size(file.curve.data_start), file.record_size());
        let len = record.len() / point * point;
        discard(steps, CUT, &mut file.data.slice(len..));
        file.data = record.take(0, len);
        file.set_record_size(len)?;
    }
    discard(steps, CUT, &mut file.trailing);
    let mut updates = file.all_updates();
    updates.truncate(frames.max(1));
    file.set_frames(updates)
}

fn mend_trailer(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    if file.unknown_entry_type().is_some() {
        return Ok(());
    }
    if let Some(meta) = &mut file.meta {
        crate::model::correct(steps, "meta.count", &mut meta.count, narrow("meta.count", meta.entries.len())?);
    }
    if !file.has_known_end() {
        discard(steps, "at the end of the file", &mut file.trailing);
    }
    Ok(())
}
