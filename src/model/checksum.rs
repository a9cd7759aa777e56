//! A field that holds the sum of all the bytes before it.

use super::{Model, Report};
use crate::error::Result;
use crate::finding::FindingCode;
use crate::wire::{Payload, Record, encode, tree};

/// The stored checksum and the sum of the bytes, if they differ. It reads the whole file.
pub(crate) fn mismatch<M: Model>(file: &M) -> Option<[u64; 2]> {
    let path = file.checksum_path()?;
    let sums = || -> Result<[u64; 2]> {
        let bytes = tree::assemble(file, file.byte_order())?;
        let offset = tree::locate(file, path)?.offset;
        Ok([u64::read(&bytes, offset, file.byte_order(), path)?, bytes.take(0, offset).byte_sum()?])
    };
    // A failed read is reported by the `reading` that the caller runs in.
    sums().ok().filter(|[stored, sum]| stored != sum)
}

pub(super) fn inspect<M: Model>(file: &M, report: &mut Report<'_>) {
    if let Some((path, [stored, sum])) = file.checksum_path().zip(mismatch(file)) {
        let message =
            format!("it is {stored} and the bytes add up to {sum}, so some have changed since it was written");
        report.error(FindingCode::StaleDerived, path, message);
    }
}

/// The checksum that `changed` needs, which are the bytes of `file` with some changed in place.
///
/// It moves by as much as they did. So no other byte is read, and a checksum that was wrong stays wrong.
pub(crate) fn following<M: Model>(file: &M, changed: &Payload) -> Result<Option<u64>> {
    let Some(path) = file.checksum_path() else { return Ok(None) };
    let bytes = tree::assemble(file, file.byte_order())?;
    let offset = tree::locate(file, path)?.offset;
    let mut sum = u64::read(&bytes, offset, file.byte_order(), path)?;
    let (old, new) = (bytes.take(0, offset), changed.take(0, offset));
    let mut differences = old.differences(&new);
    if let Some(first) = differences.next() {
        let len = differences.last().unwrap_or(first) + 1 - first;
        sum = sum.wrapping_sub(old.take(first, len).byte_sum()?).wrapping_add(new.take(first, len).byte_sum()?);
    }
    Ok(Some(sum))
}

/// `changed`, with the checksum that is [`following`] it.
pub(crate) fn sealed<M: Model>(file: &M, changed: Payload) -> Result<Payload> {
    let Some((path, sum)) = file.checksum_path().zip(following(file, &changed)?) else { return Ok(changed) };
    let offset = tree::locate(file, path)?.offset;
    let sum = Payload::from(encode(&sum, file.byte_order())?);
    Ok(Payload::concat([&changed.take(0, offset), &sum, &changed.slice(offset + sum.len()..)]))
}
