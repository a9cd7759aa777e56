//! One analog channel on its way into a file.

use super::decimal::{one_two_five, tidy};
use super::{ORDER, positive};
use crate::error::{Error, Result};
use crate::trace::{Axis, Domain, Samples, Trace};
use crate::wire::{ByteOrder, Calibration, Codec, Payload, Real, SampleType, Spool};

/// The samples and vertical settings of one channel, for the waveform and sample log builders.
///
/// Scale and offset are as the screen shows them, with the probe factor in them:
/// `value = (code - centre) * scale / codes_per_division - offset`. The default has no samples,
/// which suits a streaming writer.
///
/// ```
/// use labfmt::siglent::{Signal, bin};
///
/// let current = Signal::from_codes(&[128, 153]).scale(0.5).offset(-1.0).unit("A");
/// let file = bin::Builder::new(bin::Layout::Year2018).channel(2, current).build()?;
/// assert_eq!(file.trace("C2")?.values::<f64>()?, [1.0, 1.5]);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Signal {
    pub(super) trace: Trace,
    is_codes: bool,
    scale: Option<f64>,
    offset: Option<f64>,
    pub(super) probe: f64,
}

impl Default for Signal {
    fn default() -> Self {
        Self::from_values::<f32>(&[])
    }
}

impl Signal {
    /// Calibrated values, each stored as the nearest code.
    ///
    /// Without a [`scale`](Self::scale), the builder takes the finest of the 1-2-5 series that holds
    /// them all, with an offset if that allows a finer one.
    pub fn from_values<T: Real>(values: &[T]) -> Self {
        Self::from_trace(Trace::new("", Axis::linear(Domain::Time, 0.0, 1.0), values)).unit("V")
    }

    /// Raw codes, stored as they are. The scale is 1 unless it is given.
    pub fn from_codes(codes: &[u16]) -> Self {
        let bytes: Vec<u8> = codes.iter().flat_map(|code| code.to_le_bytes()).collect();
        let samples = Samples::new(Payload::from(bytes), Codec::new(SampleType::U16, ORDER));
        let trace = Trace::stored("", Axis::linear(Domain::Time, 0.0, 1.0), samples, codes.len(), 1);
        Self { is_codes: true, scale: Some(1.0), ..Self::from_trace(trace).unit("V") }
    }

    pub(super) fn from_trace(trace: Trace) -> Self {
        Self { trace, is_codes: false, scale: None, offset: None, probe: 1.0 }
    }

    /// The value of one vertical division. The offset is then 0 unless it is given.
    pub fn scale(self, per_division: f64) -> Self {
        Self { scale: Some(per_division), ..self }
    }

    /// The vertical offset: minus the value at the centre of the screen.
    pub fn offset(self, offset: f64) -> Self {
        Self { offset: Some(offset), ..self }
    }

    /// The probe's factor, such as 10. It changes what the header holds, and not the values.
    pub fn probe(self, probe: f64) -> Self {
        Self { probe, ..self }
    }

    /// The unit of the values. The default is `V`.
    pub fn unit(mut self, unit: &str) -> Self {
        unit.clone_into(&mut self.trace.unit);
        self
    }

    /// The scale and the offset: the caller's, or those that suit the samples.
    pub(super) fn settings(&self, bits: u32, codes_per_division: f64) -> Result<(f64, f64)> {
        /// The least swing relative to the level: a finer scale would outrun the offset's precision.
        const FINEST: f64 = 2e-7;

        let (id, offset) = (&self.trace.id, self.offset.unwrap_or(0.0));
        positive(&format!("{id} probe"), self.probe)?;
        if !offset.is_finite() {
            return Err(Error::refused(format!("{id} offset"), format!("expected a number, found {offset:?}")));
        }
        if let Some(scale) = self.scale {
            return Ok((positive(&format!("{id} scale"), scale)?, offset));
        }
        let Some((low, high)) = self.trace.extent()? else {
            return Err(Error::refused(id, "it has no finite value to choose a scale by, and no scale is given"));
        };
        // One code is kept spare, for the rounding of the offset.
        let divisions = (centre(bits) - 2.0) / codes_per_division;
        let middle = self.offset.map_or(low.midpoint(high), |offset| -offset);
        let swing = match (high - middle).max(middle - low) {
            0.0 if middle == 0.0 => return Ok((1.0, 0.0)),
            0.0 => return Ok((one_two_five(middle.abs() / divisions), -middle)),
            swing => swing.max(middle.abs() * FINEST),
        };
        let scale = positive(&format!("{id} scale"), one_two_five(swing / divisions))?;
        if self.offset.is_some() || high.max(-low) <= scale * divisions {
            return Ok((scale, offset));
        }
        let step = scale / codes_per_division;
        Ok((scale, tidy(-(middle / step).round() * step)))
    }

    pub(super) fn encode(&self, codec: Codec, spool: &Spool, notes: &mut Vec<String>) -> Result<Payload> {
        self.trace.encode(if self.is_codes { for_codes(codec) } else { codec }, spool, notes)
    }
}

/// The code at the centre of the screen.
pub(super) fn centre(bits: u32) -> f64 {
    f64::from(1_u32 << (bits - 1))
}

/// The codec of unsigned codes of 8 to 16 bits.
pub(super) fn codec(bits: u32, order: ByteOrder, calibration: Calibration) -> Codec {
    let codec = Codec::new(if bits > 8 { SampleType::U16 } else { SampleType::U8 }, order).calibrated(calibration);
    codec.limited(0.0, 2.0 * centre(bits) - 1.0)
}

/// The codec that stores raw codes, and refuses those that `codec` has no bits for.
pub(super) fn for_codes(codec: Codec) -> Codec {
    codec.calibrated(Calibration::NONE).clipping(false)
}
