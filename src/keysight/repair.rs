//! Repairing damage.

use super::{File, Header, ORDER, Waveform, read};
use crate::error::{Error, Explanation, Result};
use crate::model::scope::{corrected, shorten};
use crate::model::{correct, discard, narrow, size};
use crate::wire::Payload;
use crate::wire::tree::{self, Node, Typed};

/// Each wrong size takes another walk through the file.
const MOST_WRONG_SIZES: usize = 16;

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    if file.is_raw() {
        return Ok(steps);
    }
    let before = file.header.clone();
    for _ in 0..MOST_WRONG_SIZES {
        if !settle_counts(file, &mut steps)? {
            break;
        }
        *file = read::decode(&tree::assemble(file, ORDER)?)?;
    }
    let is_short = file.waveforms.len() < size(file.header.waveform_count) || lacks_buffers(file);
    // More than a header that was cut off may be waveforms, behind a header that is damaged.
    if is_short && file.trailing.len() > Header::SIZE + 32 {
        let at = file.size() - file.trailing.len();
        return Err(Error::unrepairable(format!("what stands at byte {at} is no header, and more may follow it")));
    }
    keep_what_is_whole(file, &mut steps)?;
    discard(&mut steps, "after the last waveform", &mut file.trailing);

    file.header.waveform_count = narrow("header.waveform_count", file.waveforms.len())?;
    if !file.sound_sizes().contains(&file.header.file_size.get()) {
        file.header.file_size = file.header.file_size.with("header.file_size", file.size())?;
    }
    corrected(&mut steps, "header", &before, &file.header);
    Ok(steps)
}

fn lacks_buffers(file: &File) -> bool {
    file.waveforms.iter().next_back().is_some_and(|last| last.buffers.len() < size(last.header.buffer_count))
}

/// Where a buffer's size and its points disagree, believes the one that ends where the next header starts.
/// Returns whether it has changed a size, after which the file must be read again.
fn settle_counts(file: &mut File, steps: &mut Vec<String>) -> Result<bool> {
    let bytes = tree::assemble(file, ORDER)?;
    let ends_well =
        |at: usize| at == bytes.len() || read::starts_waveform(&bytes, at) || read::starts_buffer(&bytes, at);
    let mut next = file.header.size();
    for index in 0..file.waveforms.len() {
        let Some(original) = file.waveforms.get(index).map(|waveform| waveform.into_owned()) else { break };
        let mut waveform = original.clone();
        let mut start = next + waveform.size() - waveform.buffers.size();
        next += waveform.size();
        let mut has_moved = false;
        for (rank, buffer) in waveform.buffers.iter_mut().enumerate() {
            let data_start = start + size(buffer.header_size);
            start += Node::size(buffer);
            let stated = buffer.size.get();
            let counted = buffer.counted_size(&waveform.header);
            if stated == counted || file.form_of(&waveform.header, buffer).is_none() {
                continue;
            }
            let points_path = format!("waveforms[{index}].header.points");
            let size_path = format!("waveforms[{index}].buffers[{rank}].size");
            if stated > counted && file.header.is_unfinished() {
                shorten(steps, &format!("of unused room in waveforms[{index}]"), &mut buffer.data, counted);
                buffer.size = buffer.size.with(&size_path, counted)?;
                continue;
            }
            let points = stated / usize::from(buffer.bytes_per_point);
            match [stated, counted].map(|len| ends_well(data_start.saturating_add(len))) {
                [true, false] => {
                    correct(steps, &points_path, &mut waveform.header.points, narrow(&points_path, points)?)
                }
                [false, true] => {
                    steps.push(format!("set {size_path} to {counted} (it was {stated})"));
                    buffer.size = buffer.size.with(&size_path, counted)?;
                    has_moved = true;
                    break;
                }
                _ => {
                    let reading = |points: usize, path: String, value: usize| Explanation {
                        meaning: format!("it has {points} points"),
                        edits: vec![(path, value.to_string())],
                    };
                    let by_count = reading(size(waveform.header.points), size_path, counted);
                    let readings = vec![reading(points, points_path, points), by_count];
                    return Err(Error::ambiguous(format!("how many points waveforms[{index}] has"), readings));
                }
            }
        }
        if let Some(stored) = (waveform != original).then(|| file.waveforms.get_mut(index)).flatten() {
            *stored = waveform;
        }
        if has_moved {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Of a last waveform that is cut off, keeps the points that all its buffers have. A later segment is dropped.
fn keep_what_is_whole(file: &mut File, steps: &mut Vec<String>) -> Result<()> {
    let index = file.waveforms.len().saturating_sub(1);
    let Some(last) = file.waveforms.get(index) else { return Ok(()) };
    if !lacks_buffers(file) && last.buffers.iter().all(|buffer| buffer.data.len() == buffer.size.get()) {
        return Ok(());
    }
    if file.channels().last().is_some_and(|channel| channel.index < index) {
        steps.push(format!("dropped waveforms[{index}], a segment that was cut off"));
        file.waveforms.truncate(index);
        return Ok(());
    }

    let Some(Waveform { header, buffers, .. }) = file.waveforms.get_mut(index) else { return Ok(()) };
    let before = header.clone();
    let start = header.start(&file.header);
    let points_of = |data: &Payload, width: u16| data.len() / usize::from(width).max(1);
    if buffers.len() > 1 {
        buffers.pop_if(|buffer| points_of(&buffer.data, buffer.bytes_per_point) == 0);
    }
    let points = buffers.iter().map(|buffer| points_of(&buffer.data, buffer.bytes_per_point)).min().unwrap_or(0);
    header.set_x(&file.header, points, start, before.x_increment)?;
    header.buffer_count = narrow("buffer_count", buffers.len())?;
    for buffer in buffers {
        let len = buffer.counted_size(header);
        shorten(steps, "of points that were cut off", &mut buffer.data, len);
        buffer.size = buffer.size.with("size", len)?;
    }
    steps.push(format!("kept the {points} whole points of waveforms[{index}]"));
    corrected(steps, &format!("waveforms[{index}].header"), &before, header);
    Ok(())
}
