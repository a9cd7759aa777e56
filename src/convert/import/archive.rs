//! Zip archives and compressed streams, with a bound on what they may grow to.

use std::io::Read;

use bytes::Bytes;
use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder};

use crate::error::{Error, Result};
use crate::wire::{Joiner, Payload, Spool};

/// Decompresses the streams of one file.
pub(super) struct Inflater {
    spool: Spool,
    limit: usize,
    used: usize,
}

impl Inflater {
    pub(super) fn new(file_len: usize, spool: &Spool) -> Self {
        const ANY_FILE: usize = 256 << 20;
        const RATIO: usize = 100;

        Self { spool: spool.clone(), limit: file_len.saturating_mul(RATIO).saturating_add(ANY_FILE), used: 0 }
    }

    /// All that `stream` gives. `what` names it in an error.
    pub(super) fn inflate(&mut self, what: &str, mut stream: impl Read) -> Result<Payload> {
        let mut out = Joiner::spooled(&self.spool);
        let mut buffer = vec![0; 1 << 15];
        loop {
            let len =
                stream.read(&mut buffer).map_err(|error| Error::damaged(format!("{what} is damaged: {error}")))?;
            if len == 0 {
                return Ok(out.finish()?);
            }
            self.used += len;
            if self.used > self.limit {
                let most = self.limit >> 20;
                let reason = format!(
                    "with {what} the file grows beyond {most} MiB, the most for its size; save it uncompressed"
                );
                return Err(Error::unsupported(reason));
            }
            out.copy(&buffer[..len])?;
        }
    }
}

pub(super) struct Member {
    pub(super) name: String,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
}

pub(super) struct Archive<'a> {
    bytes: &'a Bytes,
    zip: rawzip::ZipSliceArchive<&'a [u8]>,
    inflater: Inflater,
}

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// Whether it is a zip archive in which some member's name `suits`. Of a cut one, only the first is known.
pub(super) fn has_member(bytes: &[u8], suits: impl Fn(&str) -> bool) -> bool {
    let first = || {
        let len = u16::from_le_bytes(*bytes.get(26..)?.first_chunk()?);
        str::from_utf8(bytes.get(30..30 + usize::from(len))?).ok()
    };
    is_zip(bytes)
        && (first().is_some_and(&suits) || members(bytes).is_ok_and(|all| all.iter().any(|one| suits(&one.name))))
}

pub(super) fn members(bytes: &[u8]) -> Result<Vec<Member>> {
    let zip = ZipArchive::from_slice(bytes).map_err(damaged)?;
    let mut members = Vec::new();
    let mut entries = zip.entries();
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
        members.extend((!entry.is_dir()).then(|| Member {
            name,
            place: entry.wayfinder(),
            method: entry.compression_method(),
        }));
    }
    Ok(members)
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a Bytes, spool: &Spool) -> Result<Self> {
        let zip = ZipArchive::from_slice(&bytes[..]).map_err(damaged)?;
        Ok(Self { bytes, zip, inflater: Inflater::new(bytes.len(), spool) })
    }

    /// A member's bytes, which have their checksum. A stored one is read in place.
    pub(super) fn read(&mut self, member: &Member) -> Result<Payload> {
        let entry = self.zip.get_entry(member.place).map_err(damaged)?;
        let what = format!("the member {:.60}", member.name);
        match member.method {
            CompressionMethod::STORE => {
                let mut sum = flate2::Crc::new();
                sum.update(entry.data());
                if sum.sum() != entry.claim_verifier().crc {
                    return Err(Error::damaged(format!("{what} is damaged: its checksum is wrong")));
                }
                Ok(self.bytes.slice_ref(entry.data()).into())
            }
            CompressionMethod::DEFLATE => {
                self.inflater.inflate(&what, entry.verifying_reader(DeflateDecoder::new(entry.data())))
            }
            other => {
                Err(Error::unknown_version(format!("{what} is compressed as {other:?}, and only deflate is read")))
            }
        }
    }
}

fn damaged(error: rawzip::Error) -> Error {
    Error::damaged(format!("the zip archive is cut off or damaged: {error}"))
}
