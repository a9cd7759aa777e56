//! What a journal or a rollback file records of one edit, and how far that edit has come in a file.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use super::{Patch, disk};
use crate::hex;

/// No file is this long, and below it no sum of an offset and a length overflows.
const OFFSET_LIMIT: u64 = 1 << 62;

/// A file as it was before an edit, and what that edit changes.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) size: u64,
    pub(crate) modified: Option<SystemTime>,
    /// How many bytes at each end of the file the checksum covers.
    summed_end: u64,
    checksum: u32,
    pub(crate) patches: Vec<Patch>,
}

/// How far an edit has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    NotBegun,
    Partway,
    Finished,
}

/// A file as it would be with some edits taken back. Nothing is written.
pub(crate) struct Overlaid<'a> {
    file: &'a fs::File,
    /// The bytes that would be written, by their offsets.
    restored: BTreeMap<u64, u8>,
}

impl<'a> Overlaid<'a> {
    pub(super) fn new(file: &'a fs::File) -> Self {
        Self { file, restored: BTreeMap::new() }
    }

    /// Puts back the old bytes of `entry`.
    pub(crate) fn take_back(&mut self, entry: &Entry) {
        for patch in &entry.patches {
            self.restored.extend((patch.offset..).zip(patch.old.iter().copied()));
        }
    }

    /// What would make the file so: a patch for each run of neighbouring bytes in which any differs.
    pub(crate) fn patches(&self) -> io::Result<Vec<Patch>> {
        let mut runs: Vec<Patch> = Vec::new();
        for (&offset, &byte) in &self.restored {
            match runs.last_mut() {
                Some(run) if run.end() == offset => run.new.push(byte),
                _ => runs.push(Patch { offset, old: Vec::new(), new: vec![byte] }),
            }
        }
        for run in &mut runs {
            run.old = disk::read_up_to(self.file, run.offset, run.new.len() as u64)?;
        }
        runs.retain(|run| run.old != run.new);
        Ok(runs)
    }

    fn read_up_to(&self, offset: u64, len: u64) -> io::Result<Vec<u8>> {
        let mut bytes = disk::read_up_to(self.file, offset, len)?;
        for (&at, &byte) in self.restored.range(offset..offset + bytes.len() as u64) {
            bytes[(at - offset) as usize] = byte;
        }
        Ok(bytes)
    }
}

impl Entry {
    /// Enough for a rollback file, which also knows its file's birthmark. All entries of version 1 have this.
    pub(super) const SHORT_END: u64 = 1 << 20;
    /// For a journal, which may be copied, and then has only the contents to go by.
    pub(super) const LONG_END: u64 = 32 << 20;

    /// The edit that `patches` are about to make to `file`.
    pub(super) fn before(file: &fs::File, patches: &[Patch], summed_end: u64) -> io::Result<Self> {
        let metadata = disk::metadata(file)?;
        let size = metadata.len();
        let mut entry = Self { size, modified: metadata.modified().ok(), summed_end, checksum: 0, patches: Vec::new() };
        entry.checksum = entry.checksum_before(&Overlaid::new(file))?;
        entry.patches = patches.to_vec();
        Ok(entry)
    }

    /// Whether the checksum covers every byte.
    pub(crate) fn is_summed_whole(&self) -> bool {
        self.size <= self.summed_end.saturating_mul(2)
    }

    /// How far the edit has come in `file`, or nothing if no part of it would have left the file as it is.
    pub(crate) fn stage_in(&self, file: &Overlaid<'_>) -> io::Result<Option<Stage>> {
        let final_size = self.patches.iter().map(Patch::end).fold(self.size, u64::max);
        let size = disk::metadata(file.file)?.len();
        if size < self.size || size > final_size {
            return Ok(None);
        }

        let mut is_all_old = size == self.size;
        let mut is_all_new = size == final_size;
        for patch in &self.patches {
            let present = file.read_up_to(patch.offset, patch.new.len() as u64)?;
            is_all_old &= present == patch.old;
            is_all_new &= present == patch.new;
            for (index, &byte) in present.iter().enumerate() {
                // Past the old end, a power cut can leave zeros.
                let old = patch.old.get(index).copied().unwrap_or(0);
                if byte != old && byte != patch.new[index] {
                    return Ok(None);
                }
            }
        }

        // The checksum vouches for the bytes that the edit did not touch.
        Ok(if self.checksum_before(file)? != self.checksum {
            None
        } else if is_all_old {
            Some(Stage::NotBegun)
        } else if is_all_new {
            Some(Stage::Finished)
        } else {
            Some(Stage::Partway)
        })
    }

    /// Of `file` as it would be with this edit taken back.
    fn checksum_before(&self, file: &Overlaid<'_>) -> io::Result<u32> {
        const PIECE: u64 = 1 << 20;

        let undoing: Vec<Patch> = self.patches.iter().map(Patch::reversed).collect();
        let head = 0..self.size.min(self.summed_end);
        let tail = self.size.saturating_sub(self.summed_end).max(head.end)..self.size;
        let mut sum = crc32fast::Hasher::new();
        for range in [head, tail] {
            for start in range.clone().step_by(PIECE as usize) {
                let mut bytes = file.read_up_to(start, PIECE.min(range.end - start))?;
                for patch in &undoing {
                    patch.lay_over(&mut bytes, start);
                }
                sum.update(&bytes);
            }
        }
        Ok(sum.finalize())
    }

    pub(crate) fn to_json(&self) -> Value {
        json!({
            "size": self.size,
            "modified": time_to_json(self.modified),
            "summed_end": self.summed_end,
            "crc32": self.checksum,
            "changes": self.patches.iter().map(patch_to_json).collect::<Value>(),
        })
    }

    pub(crate) fn from_json(line: &Value) -> Option<Self> {
        Some(Self {
            size: line["size"].as_u64()?,
            modified: time_from_json(&line["modified"]),
            summed_end: line["summed_end"].as_u64().unwrap_or(Self::SHORT_END),
            checksum: line["crc32"].as_u64()?.try_into().ok()?,
            patches: line["changes"].as_array()?.iter().map(patch_from_json).collect::<Option<_>>()?,
        })
    }
}

fn patch_to_json(patch: &Patch) -> Value {
    json!({ "offset": patch.offset, "old": hex::encode(&patch.old), "new": hex::encode(&patch.new) })
}

fn patch_from_json(json: &Value) -> Option<Patch> {
    let patch = Patch {
        offset: json["offset"].as_u64().filter(|&offset| offset < OFFSET_LIMIT)?,
        old: hex::decode(json["old"].as_str()?)?,
        new: hex::decode(json["new"].as_str()?)?,
    };
    (patch.old.len() <= patch.new.len()).then_some(patch)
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
