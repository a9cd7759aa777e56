//! Counting, labelling and encoding scans, for the builder, the edits and the streaming writer.

use super::records::{Revised, SCAN_STRUCT, SCAN_VARIABLE, saturated};
use super::{
    DataHeader, File, NumberType, ScanBase, ScanBig, ScanOrder, ScanRecord, ScanStruct, ScanVariable, Unit, correction,
};
use crate::error::{Error, Result};
use crate::model::{narrow, size};
use crate::wire::tree::Typed;
use crate::wire::{Codec, Payload, Sample, Text, numbers_of};

/// The most scans that a scan structure counts.
pub(super) const MOST_SMALL_SCANS: usize = i16::MAX as usize;

impl File {
    /// The type and the bytes of each list that has a value for every scan.
    fn scan_lists(&mut self) -> impl Iterator<Item = (NumberType, &mut Payload)> {
        let variables = self.scan_records.iter_mut().filter_map(|record| match record {
            ScanRecord::Variable(variable) => Some((variable.value_type, &mut variable.values)),
            ScanRecord::Big(_) => None,
        });
        self.scan.iter_mut().map(|scan| (scan.value_type, &mut scan.values)).chain(variables)
    }

    pub(super) fn label_scan(&mut self, index: usize, labels: &[f64]) -> Result<()> {
        if self.scan.is_none() && self.scan_big().is_none() {
            self.scan = Some(scan_struct(ScanOrder::SCAN, Unit::new("count")?, &[0.0])?);
        }
        let lists = self.scan_lists().count();
        if labels.len() != lists {
            return Err(Error::refused("labels", format!("each scan has {lists}, not {}", labels.len())));
        }
        for ((value_type, values), label) in self.scan_lists().zip(labels) {
            let codec =
                value_type.codec().ok_or_else(|| Error::refused("labels", "a scan variable has an unknown type"))?;
            let (label, mut bytes) = (codec.to_bytes(&[*label])?, Vec::from(values.to_bytes()));
            bytes.resize(bytes.len().max((index + 1) * label.len()), 0);
            bytes[index * label.len()..][..label.len()].copy_from_slice(&label);
            *values = bytes.into();
        }
        Ok(())
    }

    /// Makes the file have exactly `count` scans, as far as its scan records go.
    pub(super) fn set_scan_count(&mut self, count: usize) -> Result<()> {
        for (value_type, values) in self.scan_lists() {
            *values = values.slice(..count.saturating_mul(value_type.size().unwrap_or(usize::MAX)));
        }
        self.set_scan_counts(count, count)
    }

    pub(super) fn set_scan_counts(&mut self, stored: usize, valid: usize) -> Result<()> {
        let (scans, last): (i32, i32) = (narrow("scans", stored)?, narrow::<i32>("scans", valid)? - 1);
        if stored > MOST_SMALL_SCANS {
            self.widen_scans()?;
        }
        if let Some(scan) = &mut self.scan {
            (scan.scans, scan.last_valid_index) = (saturated(scans), saturated(last));
        }
        for record in &mut self.scan_records {
            if let ScanRecord::Big(big) = record {
                (big.scans, big.last_valid_index) = (scans, last);
            }
        }
        Ok(())
    }

    /// Replaces the scan structure with a big scan record and a first scan variable.
    fn widen_scans(&mut self) -> Result<()> {
        if self.header.scan_record_count.is_none() {
            return Err(Error::refused("scans", format!("only revision 3 holds more than {MOST_SMALL_SCANS}")));
        }
        let order = self.scans().order;
        if self.scan_big().is_none() {
            self.scan_records.insert(0, scan_big(order));
        }
        if let Some(ScanStruct { value_type, unit, values, .. }) = self.scan.take() {
            let variable = ScanVariable { value_type, unit, values, ..scan_variable("scan", "", &[])? };
            self.scan_records.insert(1, ScanRecord::Variable(variable));
        }
        Ok(())
    }
}

/// Turns the values of one whole scan into its bytes.
#[derive(Debug)]
pub(super) struct ScanEncoder(Vec<(DataHeader, Vec<Codec>)>);

impl ScanEncoder {
    pub(super) fn new(file: &File) -> Result<Self> {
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
    pub(super) fn size(&self) -> usize {
        self.vectors().map(|(header, codec)| vector_size(header, codec)).fold(0, usize::saturating_add)
    }

    /// Fills `bytes`, which has the size of one scan.
    pub(super) fn encode_into<T: Sample>(&self, values: &[T], mut bytes: &mut [u8]) -> Result<()> {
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

pub(super) fn wrong_length(needed: usize, found: usize) -> Error {
    Error::refused("values", format!("expected {needed} numbers, counting two for a complex one, and found {found}"))
}

/// Floats, as every instrument writes them, unless that would lose digits.
fn scan_list(labels: &[f64]) -> Result<(NumberType, Payload)> {
    let value_type = if labels.iter().all(|&label| f64::from(label as f32) == label) {
        NumberType::FLOAT
    } else {
        NumberType::DOUBLE
    };
    Ok((value_type, value_type.codec().map_or(Ok(Vec::new()), |codec| codec.to_bytes(labels))?.into()))
}

pub(super) fn scan_struct(order: ScanOrder, unit: Unit, labels: &[f64]) -> Result<ScanStruct> {
    let (value_type, values) = scan_list(labels)?;
    Ok(ScanStruct { record_type: SCAN_STRUCT, order, value_type, unit, values, ..ScanStruct::default() })
}

pub(super) fn scan_big(order: ScanOrder) -> ScanRecord {
    ScanRecord::Big(ScanBig { record_type: ScanBig::TYPE, unique_record: -1, order, ..ScanBig::default() })
}

pub(super) fn scan_variable(name: &str, unit: &str, labels: &[f64]) -> Result<ScanVariable> {
    let (value_type, values) = scan_list(labels)?;
    let base = match unit {
        "s" => ScanBase::TIME,
        "rpm" => ScanBase::RPM,
        _ => ScanBase::UNKNOWN,
    };
    Ok(ScanVariable {
        record_type: SCAN_VARIABLE,
        unique_record: -1,
        header_size: ScanVariable::SIZE as i32,
        base,
        data_index: -1,
        name: Text::named("scan variable", name)?,
        value_type,
        unit: Unit::new(unit)?,
        values,
        ..ScanVariable::default()
    })
}
