//! The bytes of one scan, for the streaming writer and for appending.

use crate::error::{Error, Result};
use crate::model::size;
use crate::sdf::trace::correction;
use crate::sdf::{DataHeader, File};
use crate::wire::{Codec, Sample, numbers_of};

/// Turns the values of one whole scan into its bytes.
#[derive(Debug)]
pub(crate) struct ScanEncoder(Vec<(DataHeader, Vec<Codec>)>);

impl ScanEncoder {
    pub(crate) fn new(file: &File) -> Result<Self> {
        let scanned = file.data.iter().filter(|header| header.is_scanned());
        let codecs = |header: &DataHeader| {
            (0..header.vector_count()).map(|vector| file.codec(header, vector)).collect::<Result<_>>()
        };
        let results: Vec<_> = scanned.map(|header| Ok((header.clone(), codecs(header)?))).collect::<Result<_>>()?;
        if results.is_empty() {
            return Err(Error::refused("scans", "the file has no scanned result"));
        }
        Ok(Self(results))
    }

    /// The bytes of one scan.
    pub(crate) fn size(&self) -> usize {
        self.vectors().map(|(header, codec)| vector_size(header, codec)).fold(0, usize::saturating_add)
    }

    /// Fills `bytes`, which has the size of one scan.
    pub(crate) fn encode_into<T: Sample>(&self, values: &[T], mut bytes: &mut [u8]) -> Result<()> {
        let valid_numbers = |header: &DataHeader| header.valid_points() * header.numbers_per_point();
        let (mut numbers, needed) = (T::flatten(values), self.vectors().map(|(header, _)| valid_numbers(header)).sum());
        if numbers.len() != needed {
            return Err(wrong_length(needed, numbers.len()));
        }
        for (header, codec) in self.vectors() {
            let (own, room);
            (own, numbers) = numbers.split_at(valid_numbers(header));
            (room, bytes) = bytes.split_at_mut(vector_size(header, codec));
            let (valid, unused) = room.split_at_mut(own.len() * codec.sample_type.size());
            if correction::has_flag_column(header) {
                valid.copy_from_slice(&correction::encode(header, codec, &numbers_of(own))?);
            } else {
                codec.encode(own, valid)?;
            }
            unused.fill(0);
        }
        Ok(())
    }

    fn vectors(&self) -> impl Iterator<Item = (&DataHeader, Codec)> {
        self.0.iter().flat_map(|(header, codecs)| codecs.iter().map(move |codec| (header, *codec)))
    }
}

fn vector_size(header: &DataHeader, codec: Codec) -> usize {
    size(header.stored_points()).saturating_mul(header.numbers_per_point() * codec.sample_type.size())
}

pub(crate) fn wrong_length(needed: usize, found: usize) -> Error {
    Error::refused("values", format!("expected {needed} numbers, counting two for a complex one, and found {found}"))
}
