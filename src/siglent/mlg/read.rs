//! From bytes to a [`File`].

use super::{FILE_TYPE, File, Header, ORDER, Product};
use crate::error::Result;
use crate::wire::tree::Typed;
use crate::wire::{Payload, Record};

pub(super) const DATA: usize = Product::SIZE + Header::SIZE;

pub(super) fn decode(bytes: &Payload) -> Result<File> {
    let product = Product::read_of_type(bytes, FILE_TYPE)?;
    let header = Header::read(bytes, Product::SIZE, ORDER, "header")?;
    let data = bytes.take(DATA, header.data_size());
    Ok(File { product, header, trailing: bytes.slice(DATA + data.len()..), data })
}
