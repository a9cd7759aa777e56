//! One stretch of a payload: in memory, or still in its file.

use std::iter;
use std::ops::{Deref, Range};
use std::sync::Arc;

use bytes::Bytes;

use super::source::Source;

#[derive(Clone)]
pub(super) enum Piece {
    Memory(Bytes),
    Stored(Arc<Source>, Range<usize>),
}

/// Bytes that lie together in memory, for as long as it lives.
pub(crate) enum Chunk<'a> {
    Borrowed(&'a [u8]),
    Read(Bytes),
}

impl Deref for Chunk<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Read(bytes) => bytes,
        }
    }
}

impl Piece {
    #[inline]
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Memory(bytes) => bytes.len(),
            Self::Stored(_, range) => range.len(),
        }
    }

    pub(super) fn slice(&self, within: Range<usize>) -> Self {
        match self {
            Self::Memory(bytes) => Self::Memory(bytes.slice(within)),
            Self::Stored(source, range) => {
                Self::Stored(source.clone(), range.start + within.start..range.start + within.end)
            }
        }
    }

    /// The start of `within`, which exists and is not empty: all of it, if it is in memory.
    #[inline]
    pub(super) fn chunk(&self, within: Range<usize>) -> Chunk<'_> {
        match self {
            Self::Memory(bytes) => Chunk::Borrowed(&bytes[within]),
            Self::Stored(source, range) => Chunk::Read(source.read_some(range.start + within.start, within.len())),
        }
    }

    #[inline]
    pub(super) fn chunks(&self, mut within: Range<usize>) -> impl Iterator<Item = Chunk<'_>> {
        iter::from_fn(move || {
            let chunk = (!within.is_empty()).then(|| self.chunk(within.clone()))?;
            within.start += chunk.len();
            Some(chunk)
        })
    }

    /// Whether this from `at`, and `other` from `other_at`, are one place in memory or in a file.
    pub(super) fn coincides(&self, at: usize, other: &Self, other_at: usize) -> bool {
        match (self, other) {
            (Self::Memory(a), Self::Memory(b)) => std::ptr::eq(a[at..].as_ptr(), b[other_at..].as_ptr()),
            (Self::Stored(a, own), Self::Stored(b, its)) => Arc::ptr_eq(a, b) && own.start + at == its.start + other_at,
            _ => false,
        }
    }
}
