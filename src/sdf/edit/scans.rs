//! Counting and labelling scans, for the builder, the edits and the streaming writer.

use crate::error::{Error, Result};
use crate::model::narrow;
use crate::sdf::records::{Revised, SCAN_STRUCT, SCAN_VARIABLE, saturated};
use crate::sdf::{File, NumberType, ScanBase, ScanBig, ScanOrder, ScanRecord, ScanStruct, ScanVariable, Unit};
use crate::wire::tree::Typed;
use crate::wire::{Payload, Text};

/// The most scans that a scan structure counts.
pub(crate) const MOST_SMALL_SCANS: usize = i16::MAX as usize;

/// The bytes that a streamed file keeps for the values of its scan structure.
const ROOM: usize = MOST_SMALL_SCANS * size_of::<f32>();

impl File {
    /// Whether the scans are numbered as the streaming writer does it: by a scan structure that has
    /// room to grow into its gap, or, in files of earlier releases, by a big scan record alone.
    pub(crate) fn is_streamed(&self) -> bool {
        let has_room = |scan: &ScanStruct| scan.values.len() + self.scan_gap.len() == ROOM && scan.is_numbering();
        self.scan_variables().next().is_none() && self.scan.as_ref().map_or(self.scan_big().is_some(), has_room)
    }

    /// Gives the file the scan records of a stream that has no scan yet.
    pub(crate) fn start_stream(&mut self) -> Result<()> {
        let order = self.scans().order;
        self.scan = Some(scan_struct(order, Unit::new("")?, &[])?);
        self.scan_gap = Payload::zeros(ROOM);
        self.scan_records = self.header.scan_record_count.iter().map(|_| scan_big(order)).collect();
        self.set_scan_counts(0, 0)
    }

    /// The type and the bytes of each list that is given a value for every scan.
    fn scan_lists(&mut self) -> impl Iterator<Item = (NumberType, &mut Payload)> {
        let is_given = !self.is_streamed() && self.scans().stored <= MOST_SMALL_SCANS;
        let variables = self.scan_records.iter_mut().filter_map(|record| match record {
            ScanRecord::Variable(variable) => Some((variable.value_type, &mut variable.values)),
            ScanRecord::Big(_) => None,
        });
        self.scan.iter_mut().filter(move |_| is_given).map(|scan| (scan.value_type, &mut scan.values)).chain(variables)
    }

    pub(crate) fn label_scan(&mut self, index: usize, labels: &[f64]) -> Result<()> {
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
            let label = codec.to_bytes(&[*label])?;
            let mut bytes = Vec::from(values.to_bytes());
            bytes.resize(bytes.len().max((index + 1) * label.len()), 0);
            bytes[index * label.len()..][..label.len()].copy_from_slice(&label);
            *values = bytes.into();
        }
        Ok(())
    }

    /// Makes the file have exactly `count` scans, as far as its scan records go.
    pub(crate) fn set_scan_count(&mut self, count: usize) -> Result<()> {
        self.set_scan_counts(count, count)?;
        for (value_type, values) in self.scan_lists() {
            *values = values.slice(..count.saturating_mul(value_type.size().unwrap_or(usize::MAX)));
        }
        Ok(())
    }

    pub(crate) fn set_scan_counts(&mut self, stored: usize, valid: usize) -> Result<()> {
        let (scans, last): (i32, i32) = (narrow("scans", stored)?, narrow::<i32>("scans", valid)? - 1);
        if stored > MOST_SMALL_SCANS {
            self.widen_scans()?;
        }
        let is_streamed = self.is_streamed();
        if let Some(scan) = &mut self.scan {
            if is_streamed {
                let (_, numbers) = scan_list(&(1..=i16::MAX).map(f64::from).collect::<Vec<_>>())?;
                let used = stored.saturating_mul(size_of::<f32>());
                scan.values = numbers.slice(..used);
                self.scan_gap = numbers.slice(used..);
            }
            scan.scans = saturated(scans);
            scan.last_valid_index = saturated(last + 1) - 1;
        }
        for record in &mut self.scan_records {
            if let ScanRecord::Big(big) = record {
                big.scans = scans;
                big.last_valid_index = last;
            }
        }
        Ok(())
    }

    /// Adds a big scan record, and a first scan variable for the values that the scan structure cannot
    /// count. The structure stays, since HP's own tools go by it alone.
    fn widen_scans(&mut self) -> Result<()> {
        if self.header.scan_record_count.is_none() {
            return Err(Error::refused("scans", format!("only revision 3 holds more than {MOST_SMALL_SCANS}")));
        }
        let order = self.scans().order;
        if self.scan_big().is_none() {
            self.scan_records.insert(0, scan_big(order));
        }
        let Some(ScanStruct { value_type, unit, values, .. }) = &mut self.scan else { return Ok(()) };
        let most = MOST_SMALL_SCANS.saturating_mul(value_type.size().unwrap_or(usize::MAX));
        if values.len() > most {
            let value_type = *value_type;
            let unit = unit.clone();
            let all = values.clone();
            *values = all.slice(..most);
            let variable = ScanVariable { value_type, unit, values: all, ..scan_variable("scan", "", &[])? };
            self.scan_records.insert(1, ScanRecord::Variable(variable));
        }
        Ok(())
    }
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

pub(crate) fn scan_struct(order: ScanOrder, unit: Unit, labels: &[f64]) -> Result<ScanStruct> {
    let (value_type, values) = scan_list(labels)?;
    Ok(ScanStruct { record_type: SCAN_STRUCT, order, value_type, unit, values, ..ScanStruct::default() })
}

pub(crate) fn scan_big(order: ScanOrder) -> ScanRecord {
    ScanRecord::Big(ScanBig { record_type: ScanBig::TYPE, unique_record: -1, order, ..ScanBig::default() })
}

pub(crate) fn scan_variable(name: &str, unit: &str, labels: &[f64]) -> Result<ScanVariable> {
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
