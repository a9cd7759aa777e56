//! What a journal records of one edit, as a line of JSON.

use std::fs;
use std::io::{self, Read, Seek, SeekFrom};
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use super::Patch;
use super::tree::{hex, parse_hex};

/// A file up to twice this size is summed whole, and a larger one at both ends.
const SUMMED_END: u64 = 1 << 20;

/// A file as it was before an edit, and what that edit changes.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) size: u64,
    pub(crate) modified: Option<SystemTime>,
    checksum: u32,
    pub(crate) patches: Vec<Patch>,
}

impl Entry {
    /// The edit that `patches` are about to make to `file`.
    pub(crate) fn before(file: &fs::File, patches: Vec<Patch>) -> io::Result<Self> {
        let metadata = file.metadata()?;
        let checksum = checksum(file, metadata.len(), &[])?;
        Ok(Self { size: metadata.len(), modified: metadata.modified().ok(), checksum, patches })
    }

    /// Whether the checksum covers every byte.
    pub(crate) fn is_summed_whole(&self) -> bool {
        self.size <= 2 * SUMMED_END
    }

    /// What would take `file` back to before all of `entries`, which are in the order that they were
    /// made. Nothing if the file is not as those edits, or any part of them, would have left it.
    pub(crate) fn undoing(entries: &[&Self], file: &fs::File) -> io::Result<Option<Vec<Patch>>> {
        let Some(first) = entries.first() else { return Ok(Some(Vec::new())) };
        let patches = || entries.iter().flat_map(|entry| &entry.patches);
        let longest = patches().map(|patch| patch.offset + patch.new.len() as u64).fold(first.size, u64::max);
        if !(first.size..=longest).contains(&file.metadata()?.len()) {
            return Ok(None);
        }
        // For each byte: its first value, and whether the file has one that it has had since.
        let mut bytes = std::collections::BTreeMap::<u64, (u8, u8, bool)>::new();
        for patch in patches() {
            let Some(len) = first.size.checked_sub(patch.offset) else { continue };
            let present = read_at(file, patch.offset, (patch.old.len() as u64).min(len))?;
            for (at, (present, (&old, &new))) in
                (patch.offset..).zip(present.into_iter().zip(patch.old.iter().zip(&patch.new)))
            {
                bytes.entry(at).or_insert((old, present, false)).2 |= present == old || present == new;
            }
        }
        let mut undoing: Vec<Patch> = Vec::new();
        for (&offset, &(original, present, _)) in &bytes {
            match undoing.last_mut() {
                Some(last) if last.offset + last.old.len() as u64 == offset => {
                    last.old.push(present);
                    last.new.push(original);
                }
                _ => undoing.push(Patch { offset, old: vec![present], new: vec![original] }),
            }
        }
        undoing.retain(|patch| patch.old != patch.new);
        let is_ours = bytes.values().all(|(.., is_known)| *is_known);
        Ok((is_ours && checksum(file, first.size, &undoing)? == first.checksum).then_some(undoing))
    }

    pub(crate) fn to_json(&self) -> Value {
        let change = |patch: &Patch| json!({ "offset": patch.offset, "old": hex(&patch.old), "new": hex(&patch.new) });
        json!({
            "size": self.size,
            "modified": time_to_json(self.modified),
            "crc32": self.checksum,
            "changes": self.patches.iter().map(change).collect::<Value>(),
        })
    }

    pub(crate) fn from_json(line: &Value) -> Option<Self> {
        let change = |change: &Value| {
            let [old, new] = ["old", "new"].map(|key| parse_hex(change[key].as_str()?).ok());
            Some(Patch { offset: change["offset"].as_u64().filter(|&at| at < 1 << 62)?, old: old?, new: new? })
        };
        Some(Self {
            size: line["size"].as_u64()?,
            modified: time_from_json(&line["modified"]),
            checksum: line["crc32"].as_u64()?.try_into().ok()?,
            patches: line["changes"].as_array()?.iter().map(change).collect::<Option<_>>()?,
        })
    }
}

/// Seconds and nanoseconds since 1970.
pub(crate) fn time_to_json(time: Option<SystemTime>) -> Value {
    let since = time.and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
    since.map_or(Value::Null, |since| json!([since.as_secs(), since.subsec_nanos()]))
}

pub(crate) fn time_from_json(json: &Value) -> Option<SystemTime> {
    let since = Duration::from_secs(json[0].as_u64()?).checked_add(Duration::from_nanos(json[1].as_u64()?))?;
    SystemTime::UNIX_EPOCH.checked_add(since)
}

/// Up to `len` bytes.
pub(super) fn read_at(mut file: &fs::File, offset: u64, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len.min(SUMMED_END) as usize);
    file.seek(SeekFrom::Start(offset))?;
    file.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Of the first `size` bytes of `file`, as they would be with `patches` applied.
fn checksum(file: &fs::File, size: u64, patches: &[Patch]) -> io::Result<u32> {
    let head = size.min(SUMMED_END);
    let mut sum = crc32fast::Hasher::new();
    for range in [0..head, size.saturating_sub(SUMMED_END).max(head)..size] {
        let mut bytes = read_at(file, range.start, range.end - range.start)?;
        for (at, &new) in patches.iter().flat_map(|patch| (patch.offset..).zip(&patch.new)) {
            if let Some(byte) = at.checked_sub(range.start).and_then(|at| bytes.get_mut(usize::try_from(at).ok()?)) {
                *byte = new;
            }
        }
        sum.update(&bytes);
    }
    Ok(sum.finalize())
}
