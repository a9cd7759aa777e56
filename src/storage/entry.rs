//! What a journal or a rollback file records of one edit, and how to take that edit back.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use super::{Patch, disk};
use crate::hex;

/// A file up to twice this size is summed whole, and a larger one at both ends.
const SUMMED_END: u64 = 1 << 20;
/// No file is this long, and below it no sum of an offset and a length overflows.
const OFFSET_LIMIT: u64 = 1 << 62;

/// A file as it was before an edit, and what that edit changes.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) size: u64,
    pub(crate) modified: Option<SystemTime>,
    checksum: u32,
    pub(crate) patches: Vec<Patch>,
}

/// One byte that a series of edits was to change.
struct ByteHistory {
    /// Its value before the first edit.
    original: u8,
    /// Its value in the file now.
    present: u8,
    /// Whether one of the edits found or left the present value. If not, someone else wrote it.
    is_explained: bool,
}

impl Entry {
    /// The edit that `patches` are about to make to `file`.
    pub(super) fn before(file: &fs::File, patches: Vec<Patch>) -> io::Result<Self> {
        let metadata = file.metadata()?;
        let size = metadata.len();
        Ok(Self { size, modified: metadata.modified().ok(), checksum: checksum(file, size, &[])?, patches })
    }

    /// Whether the checksum covers every byte.
    pub(crate) fn is_summed_whole(&self) -> bool {
        self.size <= 2 * SUMMED_END
    }

    /// The patches that take `file` back to before all of `entries`, which are in the order that they
    /// were made. They leave out any bytes that the edits added at its end.
    ///
    /// It is `None` if the file is not as those edits, or any part of them, would have left it.
    pub(super) fn undoing(entries: &[Self], file: &fs::File) -> io::Result<Option<Vec<Patch>>> {
        let Some(first) = entries.first() else { return Ok(Some(Vec::new())) };
        let patches: Vec<&Patch> = entries.iter().flat_map(|entry| &entry.patches).collect();

        let longest = patches.iter().map(|patch| patch.end()).fold(first.size, u64::max);
        let size = file.metadata()?.len();
        if size < first.size || size > longest {
            return Ok(None);
        }

        let bytes = byte_histories(&patches, file, first.size)?;
        if bytes.values().any(|byte| !byte.is_explained) {
            return Ok(None);
        }

        // The checksum vouches for the bytes that no edit touched.
        let undoing = restoring(&bytes);
        if checksum(file, first.size, &undoing)? != first.checksum {
            return Ok(None);
        }
        Ok(Some(undoing))
    }

    pub(crate) fn to_json(&self) -> Value {
        json!({
            "size": self.size,
            "modified": time_to_json(self.modified),
            "crc32": self.checksum,
            "changes": self.patches.iter().map(patch_to_json).collect::<Value>(),
        })
    }

    pub(crate) fn from_json(line: &Value) -> Option<Self> {
        Some(Self {
            size: line["size"].as_u64()?,
            modified: time_from_json(&line["modified"]),
            checksum: line["crc32"].as_u64()?.try_into().ok()?,
            patches: line["changes"].as_array()?.iter().map(patch_from_json).collect::<Option<_>>()?,
        })
    }
}

/// Each byte within the first `size` of `file` that `patches` touch, by its offset.
fn byte_histories(patches: &[&Patch], file: &fs::File, size: u64) -> io::Result<BTreeMap<u64, ByteHistory>> {
    let mut bytes = BTreeMap::new();
    for patch in patches {
        let len = patch.old.len().min(patch.new.len()) as u64;
        let len = len.min(size.saturating_sub(patch.offset));
        if len == 0 {
            continue;
        }
        for (index, present) in disk::read_up_to(file, patch.offset, len)?.into_iter().enumerate() {
            let at = patch.offset + index as u64;
            let old = patch.old[index];
            let new = patch.new[index];
            let byte = bytes.entry(at).or_insert(ByteHistory { original: old, present, is_explained: false });
            if present == old || present == new {
                byte.is_explained = true;
            }
        }
    }
    Ok(bytes)
}

/// A patch for each run of neighbouring bytes that is not as it was at first.
fn restoring(bytes: &BTreeMap<u64, ByteHistory>) -> Vec<Patch> {
    let mut patches: Vec<Patch> = Vec::new();
    for (&offset, byte) in bytes {
        match patches.last_mut() {
            Some(run) if run.end() == offset => {
                run.old.push(byte.present);
                run.new.push(byte.original);
            }
            _ => patches.push(Patch { offset, old: vec![byte.present], new: vec![byte.original] }),
        }
    }
    patches.retain(|patch| patch.old != patch.new);
    patches
}

/// Of the first `size` bytes of `file`, as they would be with `patches` applied.
fn checksum(file: &fs::File, size: u64, patches: &[Patch]) -> io::Result<u32> {
    let head = 0..size.min(SUMMED_END);
    let tail = size.saturating_sub(SUMMED_END).max(head.end)..size;
    let mut sum = crc32fast::Hasher::new();
    for range in [head, tail] {
        let mut bytes = disk::read_up_to(file, range.start, range.end - range.start)?;
        for patch in patches {
            patch.lay_over(&mut bytes, range.start);
        }
        sum.update(&bytes);
    }
    Ok(sum.finalize())
}

fn patch_to_json(patch: &Patch) -> Value {
    json!({ "offset": patch.offset, "old": hex::encode(&patch.old), "new": hex::encode(&patch.new) })
}

fn patch_from_json(json: &Value) -> Option<Patch> {
    Some(Patch {
        offset: json["offset"].as_u64().filter(|&offset| offset < OFFSET_LIMIT)?,
        old: hex::decode(json["old"].as_str()?)?,
        new: hex::decode(json["new"].as_str()?)?,
    })
}

/// Seconds and nanoseconds since 1970.
pub(crate) fn time_to_json(time: Option<SystemTime>) -> Value {
    match time.and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok()) {
        Some(since) => json!([since.as_secs(), since.subsec_nanos()]),
        None => Value::Null,
    }
}

pub(crate) fn time_from_json(json: &Value) -> Option<SystemTime> {
    let seconds = Duration::from_secs(json[0].as_u64()?);
    let nanoseconds = Duration::from_nanos(json[1].as_u64()?);
    SystemTime::UNIX_EPOCH.checked_add(seconds.checked_add(nanoseconds)?)
}
