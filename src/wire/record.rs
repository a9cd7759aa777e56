//! Bounded reading and writing of deku records.

use std::io::{Cursor, Read, Seek, Write};

use deku::ctx::{Endian, Order};
use deku::{DekuError, DekuReader, DekuWriter, reader::Reader, writer::Writer};

use super::tree::Typed;
use super::{ByteOrder, Payload};
use crate::error::{Error, Result};

/// A deku struct, or a number. `#[derive(Record!)]` supplies what this needs.
pub(crate) trait Record: Typed + for<'a> DekuReader<'a, Endian> + DekuWriter<Endian> {
    /// Reads the record at `offset`. Errors call it `path`.
    fn read(file: &Payload, offset: usize, order: ByteOrder, path: &str) -> Result<Self> {
        Self::read_sized(file, offset, Self::SIZE, order, path)
    }

    /// Reads a record whose optional fields are present as far as `size` reaches.
    fn read_sized(file: &Payload, offset: usize, size: usize, order: ByteOrder, path: &str) -> Result<Self> {
        let bytes = file.peek(offset, size);
        if bytes.len() < size {
            return Err(Error::truncated(path, offset, size, file.len()));
        }
        decode(&bytes, order.endian())
            .ok_or_else(|| Error::invalid(path, offset, "a size that ends on a field", format!("{size} bytes")))
    }

    /// Reads the record at `offset`, if all of it is there.
    fn read_if_present(file: &Payload, offset: usize, order: ByteOrder) -> Option<Self> {
        decode(&file.peek(offset, Self::SIZE), order.endian())
    }
}

impl<T: Typed + for<'a> DekuReader<'a, Endian> + DekuWriter<Endian>> Record for T {}

pub(crate) fn decode<T: for<'a> DekuReader<'a, C>, C>(bytes: &[u8], context: C) -> Option<T> {
    T::from_reader_with_ctx(&mut Reader::new(Cursor::new(bytes)), context).ok()
}

/// The bytes of a record's fields, without any payload that ends it.
pub(crate) fn encode(record: &impl DekuWriter<Endian>, order: ByteOrder) -> Result<Vec<u8>> {
    // Whole-width fields cannot fail to encode, which leaves one cause.
    encode_with(record, order.endian())
        .map_err(|_| Error::refused("bit field", "the value needs more bits than it has"))
}

fn encode_with<C>(record: &impl DekuWriter<C>, context: C) -> Result<Vec<u8>, DekuError> {
    let mut cursor = Cursor::new(Vec::with_capacity(64));
    let mut writer = Writer::new(&mut cursor);
    record.to_writer(&mut writer, context)?;
    writer.finalize()?;
    Ok(cursor.into_inner())
}

/// The context of a bit struct, whose fields run from the word's top bit down.
///
/// Deku's `bit_order = "lsb"` misplaces wide fields. So a word is first put in big-endian order,
/// and then read in the one bit order that is sound.
#[derive(Clone, Copy, Debug)]
pub struct MsbFirst;

pub(crate) fn read_word<T: Typed + for<'a> DekuReader<'a, MsbFirst>, R: Read + Seek>(
    reader: &mut Reader<R>,
    endian: Endian,
) -> Result<T, DekuError> {
    let mut buffer = [0; 8];
    let word = &mut buffer[..T::SIZE];
    reader.read_bytes(T::SIZE, word, Order::Msb0)?;
    if endian.is_le() {
        word.reverse();
    }
    T::from_reader_with_ctx(&mut Reader::new(Cursor::new(&*word)), MsbFirst)
}

pub(crate) fn write_word<W: Write + Seek>(
    bits: &impl DekuWriter<MsbFirst>,
    writer: &mut Writer<W>,
    endian: Endian,
) -> Result<(), DekuError> {
    let mut word = encode_with(bits, MsbFirst)?;
    if endian.is_le() {
        word.reverse();
    }
    writer.write_bytes(&word)
}
