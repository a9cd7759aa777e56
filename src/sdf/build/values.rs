//! The X and Y records of a new file.

use super::{Builder, Dataset, Revision};
use crate::error::{Error, Result};
use crate::model::size;
use crate::sdf::read::groups::within_limit;
use crate::sdf::records::X_VALUES;
use crate::sdf::trace::correction::{self, FLAG_COLUMN};
use crate::sdf::{DataHeader, DataType, File, ORDER, Resolution, Values};
use crate::trace::Trace;
use crate::wire::tree::Node;
use crate::wire::{Codec, Joiner, Payload, SampleType, Spool};

impl Builder {
    pub(super) fn store_values(&self, file: &mut File, spool: &Spool, notes: &mut Vec<String>) -> Result<()> {
        let layout = file.layout();
        within_limit(layout.y_size.saturating_add(layout.x_size).saturating_add(file.size()))?;
        file.update_layout()?;
        self.store_x(file)?;
        self.choose_scales(file)?;
        let mut results = Vec::new();
        for (index, (dataset, header)) in self.datasets.iter().zip(&file.data).enumerate() {
            let encoded = dataset.vectors.iter().enumerate().map(|(vector, given)| {
                let mut values = given.values.clone();
                if values.id.is_empty() {
                    values.id = format!("d{index}.v{vector}");
                }
                self.encode(header, file.codec(header, vector)?, &values, spool, notes)
            });
            results.push(encoded.collect::<Result<Vec<Payload>>>()?);
        }
        file.set_y(interleave(file, &results, spool)?);
        Ok(())
    }

    fn store_x(&self, file: &mut File) -> Result<()> {
        let (mut values, mut shared): (Vec<f64>, _) = (Vec::new(), None);
        for (index, (dataset, header)) in self.datasets.iter().zip(&file.data).enumerate() {
            let refuse = |reason: String| Err(Error::refused(format!("data[{index}]"), reason));
            let (axes, points) = (&dataset.x_values, header.valid_points());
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
            values.extend(axes.iter().flatten());
        }
        if !values.is_empty() {
            let values = Codec::new(SampleType::F64, ORDER).to_bytes(&values)?.into();
            file.x = Some(Values { record_type: X_VALUES, record_size: 0, values });
        }
        Ok(())
    }

    /// Gives each channel without a scale of its own the finest one that holds its integer data.
    fn choose_scales(&self, file: &mut File) -> Result<()> {
        let mut scales = vec![0.0_f64; file.channels.len()];
        for (dataset, header) in self.datasets.iter().zip(&file.data).filter(|(_, header)| is_scaled(header)) {
            for (index, vector) in dataset.vectors.iter().enumerate() {
                let codec = file.codec(header, index)?;
                let channel = size(file.vectors[size(header.first_vector) + index].channels[0]);
                let highest_code = codec.sample_type.limits().map_or(1.0, |(_, highest)| highest);
                let reach = reach(dataset, header, &vector.values, codec.calibration.offset)?;
                scales[channel] = scales[channel].max(reach / codec.calibration.gain.abs() / highest_code);
            }
        }
        for (index, (channel, scale)) in file.channels.iter_mut().zip(scales).enumerate() {
            if scale.is_normal() && self.channels.get(index).is_none_or(|given| given.scale.is_none()) {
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
        notes: &mut Vec<String>,
    ) -> Result<Payload> {
        if self.revision == Revision::One && is_scaled(header) {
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

fn is_scaled(header: &DataHeader) -> bool {
    header.y_type.is_integer() && !header.data_type.is_counter() && header.data_type != DataType::OVERLOAD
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

/// Puts each scan of each vector where [`File::layout`] will look for it.
fn interleave(file: &File, results: &[Vec<Payload>], spool: &Spool) -> Result<Payload> {
    let scans = file.scans();
    let is_scanned = |&index: &usize| file.data[index].is_scanned();
    let mut out = Joiner::spooled(spool);
    for run in file.runs() {
        let count = if run.iter().any(is_scanned) { scans.stored } else { 1 };
        for scan in 0..count {
            for vector in run.iter().flat_map(|&index| &results[index]) {
                let len = vector.len() / count;
                out.push(&vector.take(scan * len, len))?;
            }
        }
    }
    Ok(out.finish()?)
}
