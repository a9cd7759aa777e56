//! From stored numbers to engineering units, as HP's own tools do it.

use crate::error::{Error, Result};
use crate::model::size;
use crate::sdf::{Channel, DataHeader, DataType, File, Flag, WindowCorrection};
use crate::wire::{Calibration, Codec, SampleType};

/// `pwrOfChan` for an exponent of 1.
pub(crate) const UNIT_POWER: i16 = 48;

/// The column of compressed time that holds the overload flag.
pub(crate) const FLAG_COLUMN: usize = 4;

/// The response and the reference of one vector, each with its exponent.
pub(crate) type Inputs<'a> = [Option<(&'a Channel, f64)>; 2];

impl File {
    pub(crate) fn inputs(&self, header: &DataHeader, vector: usize) -> Result<Inputs<'_>> {
        if self.header.vector_count == 0 {
            return Ok([None, None]);
        }
        let index = size(header.first_vector).saturating_add(vector);
        let found = self.vectors.get(index).filter(|_| header.first_vector >= 0);
        let found = found.ok_or_else(|| Error::damaged(format!("its vector header, number {index}, is missing")))?;
        let input = |side: usize| {
            let Ok(channel) = usize::try_from(found.channels[side]) else { return Ok(None) };
            let missing = || Error::damaged(format!("its channel header, number {channel}, is missing"));
            Ok::<_, Error>(Some((
                self.channels.get(channel).ok_or_else(missing)?,
                f64::from(found.powers[side]) / f64::from(UNIT_POWER),
            )))
        };
        Ok([input(0)?, input(1)?])
    }
}

/// A factor of zero or NaN would wipe out the data, so it counts as 1. `check` warns of it.
pub(crate) fn usable(factor: f64) -> Option<f64> {
    Some(factor).filter(|factor| factor.is_normal())
}

fn or_one(factor: impl Into<f64>) -> f64 {
    usable(factor.into()).unwrap_or(1.0)
}

/// The product of each channel's window and engineering-unit corrections.
pub(crate) fn factor(header: &DataHeader, inputs: Inputs<'_>) -> f64 {
    let is_windowed = header.domain.is_spectral() && header.window_applied.is_none_or(Flag::is_set);
    let of_channel = |(channel, exponent): (&Channel, f64)| {
        let narrow = or_one(channel.window.narrow_band_factor);
        let wide = or_one(channel.window.wide_band_factor);
        let window = match channel.window.correction {
            WindowCorrection::NONE if is_windowed => narrow,
            WindowCorrection::WIDE_BAND if is_windowed => narrow / wide,
            _ => 1.0,
        };
        libm::pow(window / or_one(channel.sensitivity), exponent)
    };
    inputs.into_iter().flatten().map(of_channel).product()
}

/// How one vector is stored and calibrated, unless its sample type is unknown.
pub(crate) fn codec(header: &DataHeader, inputs: Inputs<'_>) -> Option<Codec> {
    let mut codec = header.y_type.codec()?;
    if header.data_type.is_counter() && codec.sample_type == SampleType::I32 {
        codec = Codec::new(SampleType::U32, codec.order);
    }
    if header.data_type.is_counter() || header.data_type == DataType::OVERLOAD {
        return Some(codec);
    }
    let channel = inputs.into_iter().flatten().next().filter(|_| header.y_type.is_integer());
    let (scale, offset) = channel
        .map_or((1.0, 0.0), |(channel, _)| (or_one(channel.scale.unwrap_or(1.0)), channel.offset.unwrap_or(0.0)));
    let factor = factor(header, inputs);
    Some(codec.calibrated(Calibration { centre: 0.0, gain: scale * factor, offset: offset * factor }))
}

/// Stores whole points as `header` describes them. An overload flag is never scaled.
pub(crate) fn encode(header: &DataHeader, codec: Codec, numbers: &[f64]) -> Result<Vec<u8>> {
    if !has_flag_column(header) {
        return codec.to_bytes(numbers);
    }
    let as_value = |(index, &number): (usize, &f64)| {
        if index % header.numbers_per_point() == FLAG_COLUMN { codec.calibration.apply(number) } else { number }
    };
    codec.to_bytes(&numbers.iter().enumerate().map(as_value).collect::<Vec<_>>())
}

pub(crate) fn has_flag_column(header: &DataHeader) -> bool {
    header.data_type.is_envelope() && header.numbers_per_point() == FLAG_COLUMN + 1
}
