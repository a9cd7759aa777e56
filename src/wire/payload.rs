//! Bytes that are kept as the file has them.

use std::borrow::Cow;
use std::io::{self, Read, Seek, Write};
use std::ops::{Bound, Range, RangeBounds};
use std::sync::{Arc, LazyLock};
use std::{fmt, iter, slice};

use bytes::Bytes;
use deku::ctx::{Endian, Order};
use deku::{DekuError, DekuReader, DekuWriter, reader::Reader, writer::Writer};

use super::piece::{Chunk, Piece};
use super::source::{Source, reading};
use crate::error::Result;

/// Every run of zeros shares this page, so reserved areas cost no memory.
static ZEROS: LazyLock<Bytes> = LazyLock::new(|| vec![0; 1 << 20].into());

/// Samples, gaps and other bytes that are not fields.
///
/// A payload shares the memory or the file that it was parsed from, so cloning and slicing copy nothing.
///
/// ```
/// let payload = labfmt::Payload::from(vec![1, 2, 3, 4]);
/// assert_eq!(payload.slice(2..).to_bytes(), [3, 4].as_slice());
/// ```
#[derive(Clone)]
pub struct Payload(Parts);

#[derive(Clone)]
enum Parts {
    One(Piece),
    Many(Arc<Rope>),
}

struct Rope {
    parts: Vec<Piece>,
    ends: Vec<usize>,
}

impl Payload {
    /// From this many bytes on, it pays to have them [`computed`](Self::computed) and not kept.
    pub(crate) const LONG: usize = 1 << 20;

    /// The number of bytes.
    pub fn len(&self) -> usize {
        match &self.0 {
            Parts::One(bytes) => bytes.len(),
            Parts::Many(rope) => rope.ends.last().copied().unwrap_or(0),
        }
    }

    /// Whether there are no bytes.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes of `range` that exist: a range past the end gives fewer, or none.
    pub fn slice(&self, range: impl RangeBounds<usize>) -> Self {
        let range = self.clamp(range);
        match &self.0 {
            Parts::One(piece) => Self(Parts::One(piece.slice(range))),
            Parts::Many(_) => Self::from_parts(self.overlapping(range).map(|(part, within)| part.slice(within))),
        }
    }

    /// The bytes in one piece. It copies only a payload that was joined from several, or is still in
    /// its file. Bytes that can no longer be read are zero, and every later read of that file fails.
    /// Use [`write_to`](Self::write_to) or [`catch_failed_reads`](crate::catch_failed_reads) to learn of it at once.
    pub fn to_bytes(&self) -> Bytes {
        match &self.0 {
            Parts::One(Piece::Memory(bytes)) => bytes.clone(),
            _ => self.peek(0, self.len()).into_owned().into(),
        }
    }

    /// Like [`Self::to_bytes`], but it fails if they cannot be read, or are more than memory holds.
    pub(crate) fn try_to_bytes(&self) -> Result<Bytes> {
        if let Parts::One(Piece::Memory(bytes)) = &self.0 {
            return Ok(bytes.clone());
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(self.len()).map_err(io::Error::from)?;
        self.write_to(&mut bytes)?;
        Ok(bytes.into())
    }

    /// All that `reader` has from its position on, read when it is needed.
    pub(crate) fn on_demand(reader: impl Read + Seek + Send + 'static) -> Result<Self> {
        Ok(Self::stored(Source::of(reader)?))
    }

    pub(super) fn stored(source: Arc<Source>) -> Self {
        let whole = 0..source.len();
        Self::from_parts([Piece::Stored(source, whole)])
    }

    /// `len` bytes that `fill` works out each time that they are needed, in whole `units`, given the first one's number.
    pub(crate) fn computed(
        len: usize,
        unit: usize,
        fill: impl Fn(usize, &mut [u8]) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        let read_at = move |offset: u64, bytes: &mut [u8]| {
            let start = offset as usize;
            let (head, rest) = bytes.split_at_mut((start.next_multiple_of(unit) - start).min(bytes.len()));
            let (whole, tail) = rest.split_at_mut(rest.len() / unit * unit);
            let first = start.div_ceil(unit);
            let fill_part = |number: usize, skipped: usize, part: &mut [u8]| {
                let mut bytes = vec![0; unit];
                fill(number, &mut bytes).map(|()| part.copy_from_slice(&bytes[skipped..][..part.len()]))
            };
            if !head.is_empty() {
                fill_part(start / unit, start % unit, head)?;
            }
            if !whole.is_empty() {
                fill(first, whole)?;
            }
            if !tail.is_empty() {
                fill_part(first + whole.len() / unit, 0, tail)?;
            }
            Ok(())
        };
        Self::from_parts([Piece::Stored(Source::uncached(read_at, len), 0..len)])
    }

    pub(crate) fn zeros(len: usize) -> Self {
        let page = ZEROS.len();
        Self::from_parts(
            iter::repeat_n(ZEROS.clone(), len / page).chain([ZEROS.slice(..len % page)]).map(Piece::Memory),
        )
    }

    /// Joins payloads without copying them.
    pub(crate) fn concat<'a>(payloads: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::from_parts(payloads.into_iter().flat_map(Self::parts).cloned())
    }

    pub(super) fn from_parts(parts: impl IntoIterator<Item = Piece>) -> Self {
        let mut parts: Vec<Piece> = parts.into_iter().filter(|part| part.len() > 0).collect();
        if parts.len() <= 1 {
            return parts.pop().map_or_else(Self::default, |piece| Self(Parts::One(piece)));
        }
        let ends = parts
            .iter()
            .scan(0, |end, part| {
                *end += part.len();
                Some(*end)
            })
            .collect();
        Self(Parts::Many(Arc::new(Rope { parts, ends })))
    }

    pub(super) fn parts(&self) -> &[Piece] {
        match &self.0 {
            Parts::One(bytes) => slice::from_ref(bytes),
            Parts::Many(rope) => &rope.parts,
        }
    }

    /// Up to `len` bytes from `start`. Neither number need be trusted.
    pub(crate) fn take(&self, start: usize, len: usize) -> Self {
        self.slice(start..start.saturating_add(len))
    }

    /// Like [`Self::take`], in one piece of memory: for headers, not for samples.
    pub(crate) fn peek(&self, start: usize, len: usize) -> Cow<'_, [u8]> {
        let range = self.clamp(start..start.saturating_add(len));
        if let Parts::One(Piece::Memory(bytes)) = &self.0 {
            return Cow::Borrowed(&bytes[range]);
        }
        let mut bytes = Vec::new();
        for chunk in self.chunks(range.clone()) {
            match chunk {
                Chunk::Borrowed(whole) if whole.len() == range.len() => return Cow::Borrowed(whole),
                _ => bytes.reserve_exact(range.len() - bytes.len()),
            }
            bytes.extend_from_slice(&chunk);
        }
        Cow::Owned(bytes)
    }

    /// Fills `bytes` with those from `start` on, which exist.
    pub(crate) fn read_into(&self, start: usize, mut bytes: &mut [u8]) -> Result<()> {
        for (part, within) in self.overlapping(start..start + bytes.len()) {
            let place = bytes.split_off_mut(..within.len()).unwrap_or_default();
            match part {
                Piece::Memory(bytes) => place.copy_from_slice(&bytes[within]),
                Piece::Stored(source, range) => source.read_into(range.start + within.start, place)?,
            }
        }
        Ok(())
    }

    /// The bytes of `range` that exist, as they lie in memory or come from their file.
    #[inline]
    pub(crate) fn chunks(&self, range: impl RangeBounds<usize>) -> impl Iterator<Item = Chunk<'_>> {
        self.overlapping(self.clamp(range)).flat_map(|(part, within)| part.chunks(within))
    }

    pub(crate) fn is_zero(&self) -> bool {
        let is_zero = |bytes: &[u8]| std::ptr::eq(bytes.as_ptr(), ZEROS.as_ptr()) || *bytes == ZEROS[..bytes.len()];
        self.chunks(..).all(|chunk| chunk.chunks(ZEROS.len()).all(is_zero))
    }

    /// Writes the bytes to `sink`, without gathering them in memory.
    ///
    /// # Errors
    /// The sink fails, or the file that holds them does.
    pub fn write_to(&self, sink: &mut (impl Write + ?Sized)) -> io::Result<()> {
        const PAGE: usize = 4096;

        let mut chunks = self.chunks(..);
        while let Some(chunk) = reading(|| Ok(chunks.next()))? {
            for bytes in chunk.chunks(2 << 20) {
                // The kernel copies from a map at half speed if it has to fault the pages in itself.
                std::hint::black_box(bytes.iter().step_by(PAGE).fold(0, |all, byte| all | byte));
                sink.write_all(bytes)?;
            }
        }
        Ok(())
    }

    /// The offset of each byte that differs, within the shorter length.
    ///
    /// What both share is never read, which keeps a header edit of a huge file quick.
    pub(crate) fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = usize> {
        let len = self.len().min(other.len());
        let mut offset = 0;
        let unequal = iter::from_fn(move || {
            loop {
                let ((left, own), (right, its)) =
                    self.overlapping(offset..len).zip(other.overlapping(offset..len)).next()?;
                let start = offset;
                let shared = own.len().min(its.len());
                if left.coincides(own.start, right, its.start) {
                    offset += shared;
                    continue;
                }
                let a = left.chunk(own.start..own.start + shared.min(1 << 16));
                let b = right.chunk(its.start..its.start + a.len());
                offset += b.len();
                if a[..b.len()] != *b {
                    return Some((0..b.len()).filter(move |&at| a[at] != b[at]).map(move |at| start + at));
                }
            }
        });
        unequal.flatten()
    }

    fn clamp(&self, range: impl RangeBounds<usize>) -> Range<usize> {
        let end = match range.end_bound() {
            Bound::Included(end) => end.saturating_add(1),
            Bound::Excluded(end) => *end,
            Bound::Unbounded => usize::MAX,
        }
        .min(self.len());
        let start = match range.start_bound() {
            Bound::Included(start) => *start,
            Bound::Excluded(start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        start.min(end)..end
    }

    fn overlapping(&self, mut range: Range<usize>) -> impl Iterator<Item = (&Piece, Range<usize>)> {
        let (first, mut base) = match &self.0 {
            Parts::One(_) => (0, 0),
            Parts::Many(rope) => {
                let first = rope.ends.partition_point(|&end| end <= range.start);
                (first, first.checked_sub(1).map_or(0, |before| rope.ends[before]))
            }
        };
        self.parts()[first..].iter().map_while(move |part| {
            if range.is_empty() {
                return None;
            }
            let within = range.start - base..(range.end - base).min(part.len());
            base += part.len();
            range.start = base;
            Some((part, within))
        })
    }
}

/// Whether `piece` is of the shared page of zeros.
pub(super) fn is_shared_zeros(piece: &Piece) -> bool {
    matches!(piece, Piece::Memory(bytes) if ZEROS.as_ptr_range().contains(&bytes.as_ptr()))
}

impl Default for Payload {
    fn default() -> Self {
        Bytes::new().into()
    }
}

impl From<Bytes> for Payload {
    fn from(bytes: Bytes) -> Self {
        Self(Parts::One(Piece::Memory(bytes)))
    }
}

impl From<Vec<u8>> for Payload {
    fn from(bytes: Vec<u8>) -> Self {
        Bytes::from(bytes).into()
    }
}

impl PartialEq for Payload {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.differences(other).next().is_none()
    }
}

impl Eq for Payload {}

impl fmt::Debug for Payload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{} bytes>", self.len())
    }
}

/// Lets a type end a record. Deku passes over it, so that it is sliced and never copied.
macro_rules! outside_deku {
    ($type:ty) => {
        impl DekuReader<'_, Endian> for $type {
            fn from_reader_with_ctx<R: Read + Seek>(_: &mut Reader<R>, _: Endian) -> Result<Self, DekuError> {
                Ok(Self::default())
            }
        }

        impl DekuWriter<Endian> for $type {
            fn to_writer<W: Write + Seek>(&self, _: &mut Writer<W>, _: Endian) -> Result<(), DekuError> {
                Ok(())
            }
        }
    };
}
pub(super) use outside_deku;

outside_deku!(Payload);

/// Exactly `N` bytes inside a record that have no known meaning. They are zero by default.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reserved<const N: usize>(Payload);

impl<const N: usize> Reserved<N> {
    /// The bytes.
    pub fn payload(&self) -> &Payload {
        &self.0
    }

    pub(crate) fn from_payload(payload: Payload) -> Option<Self> {
        (payload.len() == N).then_some(Self(payload))
    }
}

impl<const N: usize> Default for Reserved<N> {
    fn default() -> Self {
        Self(Payload::zeros(N))
    }
}

impl<const N: usize> From<[u8; N]> for Reserved<N> {
    fn from(bytes: [u8; N]) -> Self {
        Self(bytes.to_vec().into())
    }
}

impl<const N: usize> DekuReader<'_, Endian> for Reserved<N> {
    fn from_reader_with_ctx<R: Read + Seek>(reader: &mut Reader<R>, _: Endian) -> Result<Self, DekuError> {
        let mut bytes = vec![0; N];
        reader.read_bytes(N, &mut bytes, Order::Msb0)?;
        Ok(Self(bytes.into()))
    }
}

impl<const N: usize> DekuWriter<Endian> for Reserved<N> {
    fn to_writer<W: Write + Seek>(&self, writer: &mut Writer<W>, _: Endian) -> Result<(), DekuError> {
        self.0.chunks(..).try_for_each(|chunk| writer.write_bytes(&chunk))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joined() -> Payload {
        Payload::from_parts([vec![0, 1, 2], vec![], vec![3], vec![4, 5, 6, 7]].map(|bytes| Piece::Memory(bytes.into())))
    }

    #[test]
    fn every_slice_of_a_joined_payload_matches_the_flat_bytes() {
        let flat: Vec<u8> = (0..8).collect();
        for start in 0..10 {
            for end in 0..10 {
                let expected = flat.get(start..end.min(8)).unwrap_or_default();
                assert_eq!(joined().slice(start..end).to_bytes(), expected);
                assert_eq!(joined().peek(start, end.saturating_sub(start)), expected);
            }
        }
    }

    #[test]
    fn equality_ignores_where_the_seams_are() {
        assert_eq!(joined(), Payload::from((0..8).collect::<Vec<u8>>()));
        assert_ne!(joined(), Payload::from(vec![0, 1, 2, 3, 4, 5, 6, 9]));
        assert_ne!(joined(), joined().slice(..7));
    }

    #[test]
    fn a_computed_payload_can_be_read_from_within_a_unit() {
        let payload = Payload::computed(9, 3, |first, bytes| {
            (3 * first as u8..).zip(bytes).for_each(|(number, byte)| *byte = number);
            Ok(())
        });
        for (start, end) in (0..9).flat_map(|start| (start..=9).map(move |end| (start, end))) {
            assert_eq!(*payload.peek(start, end - start), Vec::from_iter(start as u8..end as u8));
        }
    }

    #[test]
    fn zeros_have_their_length() {
        let zeros = Payload::zeros((3 << 20) + 5);
        assert_eq!(zeros.len(), (3 << 20) + 5);
        assert!(zeros.is_zero());
        assert!(!Payload::concat([&zeros, &joined()]).is_zero());
    }
}
