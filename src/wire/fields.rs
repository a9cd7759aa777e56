//! Reading records that follow each other.

use super::{ByteOrder, Payload, Record};
use crate::error::Result;

/// A place in a file, which moves past each thing that is read.
pub(crate) struct Fields<'a> {
    pub(crate) bytes: &'a Payload,
    pub(crate) at: usize,
    pub(crate) order: ByteOrder,
}

impl Fields<'_> {
    /// The next record. Errors call it `path`.
    pub(crate) fn next<T: Record>(&mut self, path: &str) -> Result<T> {
        let record = T::read(self.bytes, self.at, self.order, path)?;
        self.at += T::SIZE;
        Ok(record)
    }

    /// The next record, if all of it is there.
    pub(crate) fn next_if_present<T: Record>(&mut self) -> Option<T> {
        let record = T::read_if_present(self.bytes, self.at, self.order)?;
        self.at += T::SIZE;
        Some(record)
    }

    /// The next `len` bytes, or as many as there are.
    pub(crate) fn take(&mut self, len: usize) -> Payload {
        let bytes = self.bytes.take(self.at, len);
        self.at += bytes.len();
        bytes
    }

    /// The next `len` bytes, if all of them are there.
    pub(crate) fn take_if_present(&mut self, len: usize) -> Option<Payload> {
        Some(self.take(len)).filter(|bytes| bytes.len() == len)
    }

    pub(crate) fn rest(&mut self) -> Payload {
        self.take(usize::MAX)
    }
}
