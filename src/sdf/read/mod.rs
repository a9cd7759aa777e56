//! From bytes to a [`File`].
//!
//! Stored sizes cannot be trusted, but the header's offsets can. So each group is found by its
//! offset and bounded by the next, and whatever its records do not take is its gap.

pub(super) mod groups;
pub(super) mod layout;

use self::groups::Group;
use crate::error::{Error, Result};
use crate::model::size;
use crate::sdf::records::{FRAME, Revised, SCAN_VARIABLE};
use crate::sdf::{Comment, File, FileHeader, Measurement, ORDER, ScanRecord, ScanStruct, ScanVariable, Unique, Values};
use crate::wire::tree::{Node, Typed};
use crate::wire::{Payload, Record};

const SIGNATURE: [u8; 2] = *b"B\0";

pub(super) fn record_type(bytes: &Payload, offset: usize) -> Option<i16> {
    i16::read_if_present(bytes, offset, ORDER)
}

pub(super) fn stored_size(bytes: &Payload) -> Option<usize> {
    i32::read_if_present(bytes, size_of::<i16>(), ORDER).map(size)
}

pub(super) fn has_signature(bytes: &Payload) -> bool {
    *bytes.peek(0, SIGNATURE.len()) == SIGNATURE && record_type(bytes, SIGNATURE.len()) == Some(FileHeader::TYPE)
}

pub(super) fn decode(bytes: &Payload) -> Result<File> {
    let alone = logical_file(bytes).ok().filter(|file| file.header.next_file_offset.is_none_or(|next| next <= 0));
    if let Some(file) = alone {
        return Ok(file);
    }
    // Each file ends where the next starts, so the links are followed before any is decoded.
    let mut starts = vec![0];
    let mut rest = bytes.clone();
    while let Some(next) = next_file(&rest) {
        rest = rest.slice(next..);
        starts.push(bytes.len() - rest.len());
    }
    starts.push(bytes.len());
    let mut files =
        starts.windows(2).map(|ends| logical_file(&bytes.slice(ends[0]..ends[1]))).collect::<Result<Vec<_>>>()?;
    let chained = files.split_off(1);
    Ok(File { chained, ..files.pop().unwrap_or_default() })
}

/// Where the next logical file starts, if the link leaves both with their first two records.
fn next_file(bytes: &Payload) -> Option<usize> {
    let next = size(file_header(bytes).ok()?.next_file_offset?);
    let has_head = |bytes: &Payload| head(bytes).is_ok();
    let after = bytes.slice(next..);
    // The next file's own link may cut it shorter, but only where this test passes again.
    (has_head(&bytes.slice(..next)) && has_head(&after)).then_some(next)
}

fn file_header(bytes: &Payload) -> Result<FileHeader> {
    let start = SIGNATURE.len();
    let smallest = FileHeader::read(bytes, start, ORDER, "header")?;
    if !has_signature(bytes) {
        let found = format!("\"{}\" and record type {}", bytes.peek(0, start).escape_ascii(), smallest.record_type);
        return Err(Error::invalid("signature", 0, "\"B\\0\" and record type 10", found));
    }
    let stored = size(smallest.record_size);
    let fits = |&len: &usize| len >= FileHeader::SIZE && record_type(bytes, start + len) == Some(Measurement::TYPE);
    match [stored].into_iter().chain(FileHeader::SIZES).find(fits) {
        Some(len) => {
            revised(&bytes.take(start, len)).ok_or_else(|| Error::truncated("header", start, len, bytes.len()))
        }
        None if start + stored + size_of::<i16>() > bytes.len() => {
            Err(Error::truncated("header", start, stored + FRAME, bytes.len()))
        }
        None => {
            let found = record_type(bytes, start + stored).unwrap_or_default();
            Err(Error::invalid("measurement.record_type", start + stored, Measurement::TYPE, found))
        }
    }
}

/// The two records that a file cannot do without, and where each group starts, in order.
fn head(bytes: &Payload) -> Result<(File, Vec<(usize, Group)>)> {
    let header = file_header(bytes)?;
    let start = SIGNATURE.len() + header.size();
    let located = |group: Group| {
        let (count, offset) = group.stated(&header);
        let is_there = record_type(bytes, size(offset)).is_some_and(|found| group.has_type(found));
        (count > 0 && size(offset) >= start + Measurement::SIZE && is_there).then_some((size(offset), group))
    };
    let mut groups: Vec<(usize, Group)> = Group::ALL.into_iter().filter_map(located).collect();
    groups.sort_unstable();
    let room = bytes.slice(start..groups.first().map_or(bytes.len(), |&(offset, _)| offset));
    let measurement: Measurement = sized(&room, true, groups.is_empty()).ok_or_else(|| {
        Error::truncated("measurement", start, stored_size(&room).unwrap_or(0).max(Measurement::SIZE), bytes.len())
    })?;
    let measurement_gap = room.slice(measurement.size()..);
    Ok((File { signature: SIGNATURE.into(), header, measurement, measurement_gap, ..File::default() }, groups))
}

fn logical_file(bytes: &Payload) -> Result<File> {
    let (mut file, groups) = head(bytes)?;
    for (index, &(offset, group)) in groups.iter().enumerate() {
        let end = groups.get(index + 1).map_or(bytes.len(), |&(offset, _)| offset);
        let count = size(group.stated(&file.header).0);
        let mut run = Run { group, rest: bytes.slice(offset..end), count, ends_the_file: end == bytes.len() };
        match group {
            Group::Data => file.data = run.all(Run::sized),
            Group::Vectors => file.vectors = run.all(Run::sized),
            Group::Channels => file.channels = run.all(Run::sized),
            Group::Unique => file.unique = run.all(|run| run.framed().map(|(record, body)| Unique { body, ..record })),
            Group::Scan => {
                file.scan = run.next(|run| run.framed().map(|(record, values)| ScanStruct { values, ..record }))
            }
            Group::ScanRecords => file.scan_records = run.all(scan_record),
            Group::Comments => file.comments = run.all(comment),
            Group::X => file.x = run.next(values),
            Group::Y => file.y = run.next(values),
        }
        *group.gap_mut(&mut file) = run.rest;
    }
    Ok(file)
}

/// What is left of a group's bytes and of its count.
struct Run {
    group: Group,
    rest: Payload,
    count: usize,
    ends_the_file: bool,
}

impl Run {
    fn next<T: Node>(&mut self, read: impl Fn(&Self) -> Option<T>) -> Option<T> {
        record_type(&self.rest, 0).filter(|&found| self.count > 0 && self.group.has_type(found))?;
        let record = read(self)?;
        self.rest = self.rest.slice(record.size()..);
        self.count -= 1;
        Some(record)
    }

    fn all<T: Node>(&mut self, read: impl Fn(&Self) -> Option<T>) -> Vec<T> {
        std::iter::from_fn(|| self.next(&read)).collect()
    }

    fn sized<T: Revised>(&self) -> Option<T> {
        sized(&self.rest, self.count == 1, self.ends_the_file)
    }

    /// A record's fixed part, and the rest of it as far as its size and the group both reach.
    fn framed<T: Record>(&self) -> Option<(T, Payload)> {
        let stored = stored_size(&self.rest)?;
        let end = if stored >= T::SIZE { stored } else { (self.count == 1).then_some(usize::MAX)? };
        Some((T::read_if_present(&self.rest, 0, ORDER)?, self.rest.slice(T::SIZE..end)))
    }
}

/// The record at the start of `room`, at its stored size or else at the size that the bytes bear out.
fn sized<T: Revised>(room: &Payload, is_last: bool, ends_the_file: bool) -> Option<T> {
    let stored = stored_size(room)?;
    let fits = |len: &usize| (T::SIZE..=room.len()).contains(len);
    let is_borne_out = |len: &usize| fits(len) && (*len == room.len() || record_type(room, *len) == Some(T::TYPE));
    let len = if fits(&stored) && (is_last || is_borne_out(&stored)) {
        stored
    } else if ends_the_file && stored > room.len() {
        // Cut off. Reading it as an earlier revision would misplace its fields.
        return None;
    } else {
        let newest_first = || T::SIZES.into_iter().rev();
        newest_first().find(is_borne_out).or(Some(stored).filter(fits)).or(newest_first().find(fits))?
    };
    revised(&room.take(0, len))
}

/// The record that takes all of `bytes`, with the fields of the newest revision that fits.
fn revised<T: Revised>(bytes: &Payload) -> Option<T> {
    let known = T::SIZES.into_iter().rfind(|&known| known <= bytes.len())?;
    let mut record = T::read_sized(bytes, 0, known, ORDER, "").ok()?;
    *record.extra_mut() = bytes.slice(known..);
    Some(record)
}

fn values(run: &Run) -> Option<Values> {
    run.framed().map(|(record, values)| Values { values, ..record })
}

/// Splits off the part of a body that still belongs to a header longer than `T`.
fn split_header<T: Typed>(header_size: i32, body: &Payload) -> (Payload, Payload) {
    let extra = size(header_size).saturating_sub(T::SIZE);
    (body.slice(..extra), body.slice(extra..))
}

fn scan_record(run: &Run) -> Option<ScanRecord> {
    if record_type(&run.rest, 0) != Some(SCAN_VARIABLE) {
        return run.sized().map(ScanRecord::Big);
    }
    let (record, body): (ScanVariable, _) = run.framed()?;
    let (extra, values) = split_header::<ScanVariable>(record.header_size, &body);
    Some(ScanRecord::Variable(ScanVariable { extra, values, ..record }))
}

fn comment(run: &Run) -> Option<Comment> {
    /// A NUL, ETX, or the end-of-file mark of DOS.
    const END_MARKS: [u8; 3] = [0, 0x03, 0x1a];

    let (record, body): (Comment, _) = run.framed()?;
    let (extra, area) = split_header::<Comment>(record.header_size, &body);
    let marked = || area.peek(0, area.len()).iter().take_while(|byte| !END_MARKS.contains(byte)).count();
    let len = usize::try_from(record.text_size).unwrap_or_else(|_| marked());
    Some(Comment { extra, text: area.slice(..len).into(), spare: area.slice(len..), ..record })
}
