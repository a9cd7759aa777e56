//! A converter's integer codes, into and out of a trace.

use super::{Axis, Samples, Trace, Units};
use crate::error::Result;
use crate::wire::{ByteOrder, Calibration, Code, Codec, Payload};

impl Trace {
    /// A trace of one scan, from a converter's codes and the line that turns them into values.
    /// A format that stores codes keeps these exactly, if it has room for them.
    ///
    /// ```
    /// use labfmt::{Axis, Calibration, Domain, Trace};
    ///
    /// let volts = Calibration { centre: 0.0, gain: 0.25, offset: 1.0 };
    /// let trace = Trace::from_codes("C1", Axis::linear(Domain::Time, 0.0, 1e-6), &[-4_i16, 0, 6], volts);
    /// assert_eq!((trace.values::<f32>()?, trace.codes()?), (vec![0.0, 1.0, 2.5], vec![-4, 0, 6]));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    pub fn from_codes<T: Code>(id: &str, axis: Axis, codes: &[T], calibration: Calibration) -> Self {
        let bytes = Payload::from(bytemuck::cast_slice::<T, u8>(codes).to_vec());
        let codec = Codec::new(T::SAMPLE_TYPE, ByteOrder::NATIVE).calibrated(calibration);
        Self { given_codes: true, ..Self::stored(id, axis, Samples::new(bytes, codec), codes.len(), 1) }
    }

    /// The stored integer codes, [`Self::columns`] for each point.
    ///
    /// # Errors
    /// The file must store integers. [`Units::Raw`] gives stored floats.
    pub fn codes(&self) -> Result<Vec<i64>> {
        Ok(self.as_codes()?.numbers::<f64>()?.into_iter().map(|code| code as i64).collect())
    }

    /// Fills `codes` with the stored codes of the points from `start` on, [`Self::columns`] for each.
    /// The [`codec`](Self::codec) has their type and calibration.
    ///
    /// # Errors
    /// The file stores floats, the points do not exist, or a code does not fit `T`.
    pub fn read_codes_into<T: Code>(&self, start: usize, codes: &mut [T]) -> Result<()> {
        let raw = self.as_codes()?;
        let mut numbers = Vec::new();
        let step = super::CHUNK.div_ceil(raw.columns());
        for (index, codes) in codes.chunks_mut(step * raw.columns()).enumerate() {
            numbers.resize(codes.len(), 0.0_f64);
            raw.read_columns_into(start.saturating_add(index * step), &mut numbers)?;
            for (code, &number) in codes.iter_mut().zip(&numbers) {
                *code = T::try_from(number as i64)
                    .map_err(|_| self.unsuited(&format!("has the code {number}, which is no {}", T::SAMPLE_TYPE)))?;
            }
        }
        Ok(())
    }

    fn as_codes(&self) -> Result<Self> {
        let raw = self.in_units(Units::Raw)?;
        match raw.codec().sample_type.limits() {
            Some(_) => Ok(raw),
            None => Err(self.unsuited("is stored as floats, not as integer codes")),
        }
    }
}
