//! The X and Y records of a new file.

use super::{Builder, Dataset, Revision};
use crate::error::{Error, Result};
use crate::model::size;
use crate::note::Note;
use crate::sdf::read::groups::within_limit;
use crate::sdf::records::X_VALUES;
use crate::sdf::trace::correction::{self, FLAG_COLUMN};
use crate::sdf::{DataHeader, File, Resolution, Values};
use crate::trace::{Trace, Units};
use crate::wire::tree::Node;
use crate::wire::{Calibration, Codec, Payload, Spool};

impl Builder {
    pub(super) fn store_values(&self, file: &mut File, spool: &Spool, notes: &mut Vec<Note>) -> Result<()> {
        let layout = file.layout();
        within_limit(layout.y_size.saturating_add(layout.x_size).saturating_add(file.size()))?;
        file.restate_layout()?;
        self.store_x(file)?;
        let calibrated = self.store_calibrations(file)?;
        self.choose_scales(file, &calibrated)?;
        let mut results = Vec::new();
        for (index, (dataset, header)) in self.datasets.iter().zip(&file.data).enumerate() {
            let encoded = dataset.vectors.iter().enumerate().map(|(vector, given)| {
                let mut values = given.values.clone();
                if values.id.is_empty() {
                    values.id = format!("d{index}.v{vector}");
                }
                let codec = file.codec(header, vector)?.clipping(self.clip);
                if given.is_coded && header.is_scaled() {
                    return values.in_units(Units::Raw)?.encode(codec.calibrated(Calibration::NONE), spool, notes);
                }
                self.encode(header, codec, &values, spool, notes)
            });
            results.push(encoded.collect::<Result<Vec<Payload>>>()?);
        }
        file.set_y(file.filled_y(&Payload::default(), &results, spool)?);
        Ok(())
    }

    fn store_x(&self, file: &mut File) -> Result<()> {
        let mut bytes = Vec::new();
        let mut shared = None;
        for (index, (dataset, header)) in self.datasets.iter().zip(&file.data).enumerate() {
            let refuse = |reason: String| Err(Error::refused(format!("data[{index}]"), reason));
            let axes = &dataset.x_values;
            let points = header.valid_points();
            if let Some(axis) = axes.iter().find(|axis| axis.len() != points) {
                return refuse(format!("an axis has {} values for {points} points", axis.len()));
            }
            match dataset.resolution {
                Resolution::ARBITRARY_PER_VECTOR if axes.len() != dataset.vectors.len() => {
                    return refuse(format!("there are {} axes for {} vectors", axes.len(), dataset.vectors.len()));
                }
                Resolution::ARBITRARY_PER_FILE => match shared.replace(axes) {
                    Some(earlier) if earlier != axes => {
                        return refuse("its shared axis differs from an earlier one".to_owned());
                    }
                    Some(_) => continue,
                    None => {}
                },
                _ => {}
            }
            for axis in axes {
                let Some(codec) = header.x_type.codec() else {
                    return refuse(format!("{} is not a number type for x", header.x_type));
                };
                bytes.extend(codec.to_bytes(axis).map_err(|error| error.in_field(&format!("data[{index}].x_type")))?);
            }
        }
        if !bytes.is_empty() {
            file.x = Some(Values { record_type: X_VALUES, record_size: 0, values: bytes.into() });
        }
        Ok(())
    }

    /// Gives the channel of each vector of codes their calibration, and returns which channels those are.
    fn store_calibrations(&self, file: &mut File) -> Result<Vec<bool>> {
        let mut calibrated = vec![false; file.channels.len()];
        for (result, dataset) in self.datasets.iter().enumerate() {
            let header = &file.data[result].clone();
            for (index, vector) in
                dataset.vectors.iter().enumerate().filter(|(_, it)| it.is_coded && header.is_scaled())
            {
                let refuse = |reason: &str| Err(Error::refused(format!("d{result}.v{index}"), reason));
                let line = vector.values.codec().calibration;
                let factor = correction::factor(header, file.inputs(header, index)?);
                // Adding zero turns -0 into 0.
                let wanted = [line.gain / factor, line.apply(0.0) / factor + 0.0];
                let number = size(file.vectors[size(header.first_vector) + index].channels[0]);
                let is_fixed =
                    calibrated[number] || self.channels.get(number).is_some_and(|given| given.scale.is_some());
                let channel = &mut file.channels[number];
                let present = [channel.scale.unwrap_or(1.0), channel.offset.unwrap_or(0.0)];
                let is_same = wanted.iter().zip(present).all(|(a, b)| (a - b).abs() <= a.abs() * 1e-12);
                if !wanted[0].is_normal() || !wanted[1].is_finite() {
                    return refuse("its calibration needs a finite offset, and a finite gain other than 0");
                } else if !is_same && channel.scale.is_none() {
                    return refuse("revision 1 cannot hold a scale or an offset for integer codes");
                } else if !is_same && is_fixed {
                    return refuse("its calibration differs from the scale and offset that its channel already has");
                } else if !is_same {
                    [channel.scale, channel.offset] = wanted.map(Some);
                }
                calibrated[number] = true;
            }
        }
        Ok(calibrated)
    }

    /// Gives each channel without a scale of its own the finest one that holds its integer data.
    fn choose_scales(&self, file: &mut File, calibrated: &[bool]) -> Result<()> {
        let mut scales = vec![0.0_f64; file.channels.len()];
        for (dataset, header) in self.datasets.iter().zip(&file.data).filter(|(_, header)| header.is_scaled()) {
            for (index, vector) in dataset.vectors.iter().enumerate().filter(|(_, vector)| !vector.is_coded) {
                let codec = file.codec(header, index)?;
                let channel = size(file.vectors[size(header.first_vector) + index].channels[0]);
                let highest_code = codec.sample_type.limits().map_or(1.0, |(_, highest)| highest);
                let reach = reach(dataset, header, &vector.values, codec.calibration.offset)?;
                scales[channel] = scales[channel].max(reach / codec.calibration.gain.abs() / highest_code);
            }
        }
        for (index, (channel, scale)) in file.channels.iter_mut().zip(scales).enumerate() {
            if scale.is_normal()
                && !calibrated[index]
                && self.channels.get(index).is_none_or(|given| given.scale.is_none())
            {
                channel.scale = channel.scale.and(Some(scale));
            }
        }
        Ok(())
    }

    fn encode(
        &self,
        header: &DataHeader,
        codec: Codec,
        values: &Trace,
        spool: &Spool,
        notes: &mut Vec<Note>,
    ) -> Result<Payload> {
        if self.revision == Revision::One && header.is_scaled() {
            values.each_chunk(|_, numbers: &[f64]| {
                let is_code = |number: &f64| {
                    ((number / codec.calibration.gain).round() * codec.calibration.gain - number).abs()
                        < 1e-6 * codec.calibration.gain.abs()
                };
                let why = "revision 1 cannot hold a scale for integer data, so its values must be whole numbers";
                if numbers.iter().all(is_code) { Ok(()) } else { Err(Error::refused(&values.id, why)) }
            })?;
        }
        if correction::has_flag_column(header) {
            return Ok(correction::encode(header, codec, &values.numbers()?)?.into());
        }
        values.encode(codec, spool, notes)
    }
}

/// How far the values get from `centre`.
fn reach(dataset: &Dataset, header: &DataHeader, values: &Trace, centre: f64) -> Result<f64> {
    if let Some(full_scale) = dataset.full_scale {
        return Ok(full_scale.abs());
    }
    if !correction::has_flag_column(header) {
        return Ok(values.extent()?.map_or(0.0, |(low, high)| (centre - low).max(high - centre)));
    }
    let numbers: Vec<f64> = values.numbers()?;
    Ok(numbers
        .chunks(FLAG_COLUMN + 1)
        .flat_map(|point| &point[..FLAG_COLUMN])
        .fold(0.0, |most, number| (number - centre).abs().max(most)))
}
