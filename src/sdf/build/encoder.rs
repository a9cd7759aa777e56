//! The bytes of one scan, for the streaming writer and for appending.

use crate::error::{Error, Result};
use crate::model::size;
use crate::sdf::trace::correction;
use crate::sdf::{DataHeader, File};
use crate::wire::{Code, Codec, Sample, SampleType, numbers_of};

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
    pub(crate) fn encode_into<T: Sample>(&self, values: &[T], bytes: &mut [u8]) -> Result<()> {
        self.fill(T::flatten(values), bytes, |header, codec, numbers, bytes| {
            if correction::has_flag_column(header) {
                bytes.copy_from_slice(&correction::encode(header, codec, &numbers_of(numbers))?);
                return Ok(());
            }
            codec.encode(numbers, bytes).map(drop)
        })
    }

    /// Like [`Self::encode_into`], for codes that are stored as they are.
    pub(crate) fn copy_into<T: Code>(&self, codes: &[T], bytes: &mut [u8]) -> Result<()> {
        self.fill(codes, bytes, |header, codec, codes, bytes| {
            let (low, high) = codec.sample_type.limits().ok_or_else(|| {
                Error::refused(
                    "codes",
                    format!("`{}` is stored as floats: describe it with `Dataset::codes`", header.title),
                )
            })?;
            if let Some(code) =
                codes.iter().map(|&code| Into::<f64>::into(code)).find(|code| !(low..=high).contains(code))
            {
                return Err(Error::refused("codes", format!("{code} does not fit the stored {}", codec.sample_type)));
            }
            let codes = codes.iter().map(|&code| Into::<i64>::into(code));
            if codec.sample_type == SampleType::I16 {
                bytes.as_chunks_mut().0.iter_mut().zip(codes).for_each(|(to, code)| *to = (code as i16).to_be_bytes());
            } else {
                bytes.as_chunks_mut().0.iter_mut().zip(codes).for_each(|(to, code)| *to = (code as i32).to_be_bytes());
            }
            Ok(())
        })
    }

    /// Gives `store` each vector's share of the numbers and of the bytes.
    fn fill<T>(
        &self,
        mut numbers: &[T],
        mut bytes: &mut [u8],
        store: impl Fn(&DataHeader, Codec, &[T], &mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let valid_numbers = |header: &DataHeader| header.valid_points() * header.numbers_per_point();
        let needed = self.vectors().map(|(header, _)| valid_numbers(header)).sum();
        if numbers.len() != needed {
            return Err(wrong_length(needed, numbers.len()));
        }
        for (header, codec) in self.vectors() {
            let (own, room);
            (own, numbers) = numbers.split_at(valid_numbers(header));
            (room, bytes) = bytes.split_at_mut(vector_size(header, codec));
            let (valid, unused) = room.split_at_mut(own.len() * codec.sample_type.size());
            store(header, codec, own, valid)?;
            unused.fill(0);
        }
        Ok(())
    }

    pub(super) fn vectors(&self) -> impl Iterator<Item = (&DataHeader, Codec)> {
        self.0.iter().flat_map(|(header, codecs)| codecs.iter().map(move |codec| (header, *codec)))
    }
}

fn vector_size(header: &DataHeader, codec: Codec) -> usize {
    size(header.stored_points()).saturating_mul(header.numbers_per_point() * codec.sample_type.size())
}

pub(crate) fn wrong_length(needed: usize, found: usize) -> Error {
    Error::refused("values", format!("expected {needed} numbers, counting two for a complex one, and found {found}"))
}
