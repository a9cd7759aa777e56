//! The records that count and label scans.

use super::Unit;
use crate::error::Result;
use crate::sdf::ORDER;
use crate::sdf::records::codes::{NumberType, Progression, ScanBase, ScanOrder};
use crate::wire::prelude::*;
use crate::wire::tree::Choice;
use crate::wire::{decode, encode};

/// `SDF_SCAN_STRUCT`: up to 32767 scans, and a value for each.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct ScanStruct {
    /// The type of the record, 15.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// The stored scans.
    #[doc(alias = "num_of_scan")]
    pub scans: i16,
    /// The last scan that holds data.
    #[doc(alias = "last_scan_index")]
    pub last_valid_index: i16,
    /// How scans and results are interleaved.
    #[doc(alias = "scan_type")]
    pub order: ScanOrder,
    /// How the values are stored.
    #[doc(alias = "scanVar_type")]
    pub value_type: NumberType,
    /// The unit of the values.
    #[doc(alias = "scanUnit")]
    pub unit: Unit,
    /// A value for each scan, such as its time or speed.
    pub values: Payload,
}

/// One of the scan records that came with revision 3.
#[derive(Clone, Debug, Choice!)]
#[non_exhaustive]
pub enum ScanRecord {
    /// A wider count of scans.
    Big(ScanBig),
    /// A further value for each scan.
    Variable(ScanVariable),
}

/// `SDF_SCAN_BIG`: any number of scans. It wins over a [`ScanStruct`].
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct ScanBig {
    /// The type of the record, 18.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// An address in the memory of the writer, usually -1. It has no use.
    pub unique_record: i32,
    /// The stored scans.
    #[doc(alias = "num_of_scan")]
    pub scans: i32,
    /// The last scan that holds data.
    #[doc(alias = "last_scan_index")]
    pub last_valid_index: i32,
    /// How scans and results are interleaved.
    #[doc(alias = "scan_type")]
    pub order: ScanOrder,
    /// The bytes of a longer record that follow the known fields.
    pub extra: Payload,
}

/// `SDF_SCAN_VAR`: a further value for each scan.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct ScanVariable {
    /// The type of the record, 19.
    #[doc(alias = "recordType")]
    pub record_type: i16,
    /// The size of the record, in bytes. Real files sometimes get it wrong.
    #[doc = unit!("byte")]
    #[doc(alias = "recordSize")]
    pub record_size: i32,
    /// An address in the memory of the writer, usually -1. It has no use.
    pub unique_record: i32,
    /// The size of the record before its values, 54.
    #[doc(alias = "headersize")]
    pub header_size: i32,
    /// What the values measure.
    #[doc(alias = "scanBase_type")]
    pub base: ScanBase,
    /// Whether they rise or fall.
    #[doc(alias = "scanOrder_type")]
    pub progression: Progression,
    /// The result that they belong to, or -1 for all.
    #[doc(alias = "DATA_recordNum")]
    pub data_index: i16,
    /// The variable's name.
    #[doc(alias = "scan_ID")]
    pub name: Text<10>,
    /// How the values are stored.
    #[doc(alias = "scanVar_type")]
    pub value_type: NumberType,
    /// The unit of the values.
    #[doc(alias = "scanUnit")]
    pub unit: Unit,
    /// The bytes of a longer header that follow the known fields.
    pub extra: Payload,
    /// A value for each scan.
    pub values: Payload,
}

fn numbers(value_type: NumberType, values: &Payload) -> Vec<f64> {
    let Some(codec) = value_type.codec() else { return Vec::new() };
    let mut numbers = vec![0.0; values.len() / codec.sample_type.size()];
    codec.decode_some(&values.to_bytes(), &mut numbers);
    numbers
}

impl ScanStruct {
    /// Whether the values only number the scans from 1, as the streaming writer's do.
    pub(crate) fn is_numbering(&self) -> bool {
        self.unit.name().is_empty()
            && self.value_type == NumberType::FLOAT
            && self.numbers().into_iter().zip(1..).all(|(value, number)| value == f64::from(number))
    }

    /// The values, decoded. There are none if their type is unknown.
    pub fn numbers(&self) -> Vec<f64> {
        numbers(self.value_type, &self.values)
    }
}

impl ScanVariable {
    /// The values, decoded. There are none if their type is unknown.
    pub fn numbers(&self) -> Vec<f64> {
        numbers(self.value_type, &self.values)
    }

    /// The values as information flags, which an 89410A or 89440A keeps in its third variable.
    pub fn flags(&self) -> Vec<ScanFlags> {
        self.numbers().into_iter().map(|number| ScanFlags::from_bits(number as i64 as u32)).collect()
    }
}

/// The information flags of one scan of an 89410A or 89440A: a 32-bit word.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Bits!)]
#[deku(endian = "big", ctx = "_: MsbFirst")]
#[non_exhaustive]
pub struct ScanFlags {
    /// Bits 26 to 31.
    #[deku(bits = 6)]
    pub reserved_26: u8,
    /// Bit 25: the pulse search succeeded.
    #[deku(bits = 1)]
    pub pulse_found: bool,
    /// Bit 24: the sync search succeeded.
    #[deku(bits = 1)]
    pub sync_found: bool,
    /// Bits 18 to 23.
    #[deku(bits = 6)]
    pub reserved_18: u8,
    /// Bit 17: the pulse search is on.
    #[deku(bits = 1)]
    pub pulse_search: bool,
    /// Bit 16: the sync search is on.
    #[deku(bits = 1)]
    pub sync_search: bool,
    /// Bit 15: the data has no gaps.
    #[deku(bits = 1)]
    pub real_time: bool,
    /// Bits 10 to 14.
    #[deku(bits = 5)]
    pub reserved_10: u8,
    /// Bit 9: the data is not calibrated.
    #[deku(bits = 1)]
    pub uncalibrated: bool,
    /// Bit 8: the data is questionable.
    #[deku(bits = 1)]
    pub questionable: bool,
    /// Bits 2 to 7.
    #[deku(bits = 6)]
    pub reserved_2: u8,
    /// Bit 1: the column's channel overloaded.
    #[deku(bits = 1)]
    pub column_overload: bool,
    /// Bit 0: the row's channel overloaded.
    #[deku(bits = 1)]
    pub row_overload: bool,
}

impl ScanFlags {
    /// The flags in a word.
    pub fn from_bits(word: u32) -> Self {
        decode(&word.to_be_bytes(), MsbFirst).unwrap_or_default()
    }

    /// The word.
    ///
    /// # Errors
    /// A reserved field has been given more bits than it has.
    pub fn to_bits(self) -> Result<u32> {
        Ok(encode(&self, ORDER)?.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)))
    }
}
