//! The caller's settings, between making the headers and storing the values.

use super::Builder;
use crate::error::{Error, Result};
use crate::model::{Given, size};
use crate::sdf::{File, NumberType, ScanRecord};
use crate::wire::{Payload, SampleType};

pub(crate) const SETTINGS: &[&str] = &[
    "data[*].y_type",
    "data[*].x_type",
    "data[*].domain",
    "data[*].window_applied",
    "vectors[*].powers",
    "channels[*].sensitivity",
    "channels[*].scale",
    "channels[*].offset",
    "channels[*].window.correction",
    "channels[*].window.narrow_band_factor",
    "channels[*].window.wide_band_factor",
    "scan.order",
    "scan.value_type",
    "scan_records[*].order",
    "scan_records[*].value_type",
];

impl Builder {
    pub(super) fn apply_settings(&mut self, file: &mut File) -> Result<()> {
        // A file without scans gets a scan structure only if a setting is for that.
        let has_scans = file.scan.is_some();
        if !has_scans {
            file.label_scan(0, &[0.0])?;
            file.set_scan_counts(1, 1)?;
        }
        let usual = file.clone();
        let given = self.settings.apply(file)?;
        if !has_scans && !given.has("scan") {
            file.scan = None;
        }
        share_scan_order(file, &given);
        restate_scan_values(file, &usual)?;
        for (index, channel) in self.channels.iter_mut().enumerate() {
            if given.has(&format!("channels[{index}].scale")) {
                channel.scale = file.channels[index].scale;
            }
        }
        self.give_up_codes(file, &given);
        Ok(())
    }

    /// A converter's codes are stored by their values where a setting leaves no room for them.
    fn give_up_codes(&mut self, file: &File, given: &Given) {
        for (dataset, header) in self.datasets.iter_mut().zip(&file.data) {
            let vector_headers = file.vectors.iter().skip(size(header.first_vector));
            for (vector, vector_header) in dataset.vectors.iter_mut().zip(vector_headers) {
                let is_given = |field| given.has(&format!("channels[{}].{field}", vector_header.channels[0]));
                let has_short_codes =
                    matches!(vector.values.codec().sample_type, SampleType::I8 | SampleType::U8 | SampleType::I16);
                let is_too_narrow = header.y_type == NumberType::SHORT && !has_short_codes;
                if is_given("scale") || is_given("offset") || is_too_narrow {
                    vector.is_coded = false;
                }
            }
        }
    }
}

/// The scan structure and the big scan record each state the order.
fn share_scan_order(file: &mut File, given: &Given) {
    let Some(scan) = &mut file.scan else { return };
    for (index, record) in file.scan_records.iter_mut().enumerate() {
        let ScanRecord::Big(big) = record else { continue };
        if !given.has(&format!("scan_records[{index}].order")) {
            big.order = scan.order;
        } else if !given.has("scan.order") {
            scan.order = big.order;
        }
    }
}

/// Stores each list of scan values in the type that it now states. `usual` is the file without settings.
fn restate_scan_values(file: &mut File, usual: &File) -> Result<()> {
    if let (Some(scan), Some(old)) = (&mut file.scan, &usual.scan) {
        scan.values = retyped(&old.values, old.value_type, scan.value_type)?;
    }
    for (record, old) in file.scan_records.iter_mut().zip(&usual.scan_records) {
        if let (ScanRecord::Variable(variable), ScanRecord::Variable(old)) = (record, old) {
            variable.values = retyped(&old.values, old.value_type, variable.value_type)?;
        }
    }
    Ok(())
}

fn retyped(values: &Payload, from: NumberType, to: NumberType) -> Result<Payload> {
    if from == to {
        return Ok(values.clone());
    }
    let (Some(from), Some(to)) = (from.codec(), to.codec()) else {
        return Err(Error::refused("value_type", format!("{to} is not a number type")));
    };
    let mut numbers = vec![0.0_f64; values.len() / from.sample_type.size()];
    from.decode(&values.to_bytes(), &mut numbers)?;
    Ok(to.to_bytes(&numbers).map_err(|error| error.in_field("scan values"))?.into())
}
