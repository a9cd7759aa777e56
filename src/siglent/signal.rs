//! One analog channel on its way into a file.

use super::decimal::{exact, one_two_five, tidy};
use super::encoder::{Encoder, Recoding};
use super::{PROBES, positive};
use crate::error::{Error, Result};
use crate::trace::{Axis, Domain, Survey, Trace, Units};
use crate::wire::tree::Value;
use crate::wire::{ByteOrder, Calibration, Code, Codec, Real, SampleType};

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
    source: Source,
    /// The lowest and highest sample to come, where they take the place of the samples in choosing settings.
    range: Option<Trace>,
    scale: Option<f64>,
    offset: Option<f64>,
    /// Whether it may get an offset that brings it within a scale that is given.
    may_move: bool,
    /// Whether codes that are narrower than the file's fill its top bits.
    widens: bool,
    pub(super) probe: f64,
}

/// What the samples of a signal are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Values,
    /// The file's own codes.
    Stored,
    /// A converter's codes. With `is_open`, any other of their type may follow.
    Converter {
        is_open: bool,
    },
}

/// The scale and offset that a signal gets, and how its samples are stored under them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaling {
    pub(super) scale: f64,
    pub(super) offset: f64,
    recoding: Recoding,
    bits: u32,
    /// Of the values, if those chose the scale.
    survey: Option<Survey>,
}

impl Scaling {
    /// `codec` is what the file reads these settings as.
    pub(super) fn encoder(&self, codec: Codec) -> Encoder {
        Encoder::new(codec, self.recoding, self.bits, self.survey)
    }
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
        Self { source: Source::Stored, scale: Some(1.0), ..Self::from_converter(codes, Calibration::NONE) }
    }

    /// A converter's codes and the line that turns them into values, which give the scale and the offset.
    ///
    /// The file's codes are unsigned, so signed ones are shifted by a constant, and a negative gain
    /// mirrors them. No value changes. Codes that span more bits than the file has are stored by
    /// their values, and so are those that are given a [`scale`](Self::scale) or an [`offset`](Self::offset).
    ///
    /// ```
    /// use labfmt::Calibration;
    /// use labfmt::siglent::{Signal, bin};
    ///
    /// let signal = Signal::from_converter(&[-128_i8, 0, 2], Calibration { centre: 0.0, gain: 0.25, offset: 1.0 });
    /// let trace = bin::Builder::new(bin::Layout::Year2018).channel(1, signal).build()?.trace("C1")?;
    /// assert_eq!((trace.codes()?, trace.values::<f64>()?), (vec![0, 128, 130], vec![-31.0, 1.0, 1.5]));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    pub fn from_converter<T: Code>(codes: &[T], calibration: Calibration) -> Self {
        let trace = Trace::from_codes("", Axis::linear(Domain::Time, 0.0, 1.0), codes, calibration);
        Self { source: Source::Converter { is_open: true }, ..Self::from_trace(trace).unit("V") }
    }

    pub(super) fn from_trace(trace: Trace) -> Self {
        Self {
            trace,
            source: Source::Values,
            range: None,
            scale: None,
            offset: None,
            may_move: false,
            widens: false,
            probe: 1.0,
        }
    }

    /// A trace of any origin, by its codes if its values are a line through them.
    pub(super) fn keeping_codes(trace: Trace) -> Self {
        let is_integer = trace.codec().sample_type.limits().is_some();
        let has_codes = is_integer && trace.samples.is_linear() && trace.stored_form.is_none();
        Self {
            source: if has_codes { Source::Converter { is_open: false } } else { Source::Values },
            ..Self::from_trace(trace)
        }
    }

    /// The signal with the probe that its trace says it was measured through.
    pub(super) fn keeping_probe(self) -> Self {
        let probe = self.trace.fact("probe").and_then(Value::as_f64).filter(|probe| PROBES.contains(probe));
        self.probe(probe.unwrap_or(1.0))
    }

    /// Another file's narrower codes then fill the top bits, as an instrument's do, and so as much of the screen.
    pub(super) fn widened(self) -> Self {
        Self { widens: !self.trace.given_codes, ..self }
    }

    /// The signal under the scale and the offset that the caller has set, where there are any.
    pub(super) fn with_settings(self, scale: Option<f64>, offset: Option<f64>) -> Self {
        let may_move = scale.is_some() && offset.is_none();
        Self { scale: scale.or(self.scale), offset: offset.or(self.offset), may_move, ..self }
    }

    /// Whether its samples are codes that a byte holds.
    pub(super) fn has_byte_codes(&self) -> bool {
        self.is_from_converter() && self.trace.codec().sample_type.size() == 1
    }

    /// The codes in a division with which it keeps both its codes and the scale that its trace states.
    pub(super) fn own_codes_per_division(&self, bits: u32) -> Result<Option<i32>> {
        let Some(scale) = self.trace.fact("scale").and_then(Value::as_f64) else { return Ok(None) };
        let Some((factor, _)) = self.exact_recoding(bits)? else { return Ok(None) };
        let codes = (scale / self.trace.codec().calibration.gain * f64::from(factor)).abs();
        let is_whole = (codes - codes.round()).abs() < codes * 1e-6;
        Ok((is_whole && codes <= centre(bits)).then(|| codes.round() as i32))
    }

    /// Whether the samples are a converter's codes, whose values must not change.
    pub(super) fn is_from_converter(&self) -> bool {
        matches!(self.source, Source::Converter { .. })
    }

    /// The signal for a writer, whose samples only told the range of those to come.
    pub(super) fn emptied(self) -> Self {
        Self { trace: self.trace.narrowed(0..1, 0..0), range: Some(self.trace), ..self }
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

    /// The settings that keep a converter's codes if any do, and else those for the values.
    pub(super) fn scaling(&self, bits: u32, codes_per_division: f64) -> Result<Scaling> {
        positive(&format!("{} probe", self.trace.id), self.probe)?;
        let line = self.trace.codec().calibration;
        if let Some((factor, shift)) = self.exact_recoding(bits)? {
            let gain = (line.gain / f64::from(factor)).abs();
            let scale = exact(gain * codes_per_division, |scale| scale / codes_per_division == gain);
            let offset = 0.0 - line.apply((centre(bits) - f64::from(shift)) / f64::from(factor));
            return Ok(Scaling { scale, offset, recoding: Recoding::Exact { factor, shift }, bits, survey: None });
        }
        let is_fixed = self.scale.is_some() && !self.may_move;
        let survey = if is_fixed { None } else { self.range.as_ref().unwrap_or(&self.trace).survey()? };
        let (scale, offset) = self.scale_and_offset(survey, bits, codes_per_division)?;
        let recoding = match self.source {
            Source::Values => Recoding::Values,
            Source::Stored => Recoding::Exact { factor: 1, shift: 0 },
            Source::Converter { .. } => Recoding::Through(line),
        };
        Ok(Scaling { scale, offset, recoding, bits, survey })
    }

    /// The factor and the shift that bring a converter's codes within `bits`. A scale is never negative.
    fn exact_recoding(&self, bits: u32) -> Result<Option<(i32, i32)>> {
        let codec = self.trace.codec();
        let half = centre(bits);
        let Source::Converter { is_open } = self.source else { return Ok(None) };
        let Calibration { gain, .. } = codec.calibration;
        if self.scale.or(self.offset).is_some() || !gain.is_normal() || !codec.calibration.apply(0.0).is_finite() {
            return Ok(None);
        }
        let sign = gain.signum();
        let is_signed = codec.sample_type.limits().is_some_and(|(lowest, _)| lowest < 0.0);
        let (low, high) =
            self.range.as_ref().unwrap_or(&self.trace).in_units(Units::Raw)?.extent()?.unwrap_or_default();
        let factor = sign * self.widening(half, low, high);
        let (low, high) = if sign < 0.0 { (high * factor, low * factor) } else { (low * factor, high * factor) };
        let [unsigned, signed] = if sign < 0.0 { [2.0 * half - 1.0, half - 1.0] } else { [0.0, half] };
        let shifts = match (self.trace.given_codes, is_open && is_signed) {
            // Another file's codes keep their place on the screen.
            (false, _) => [half - factor * codec.calibration.centre.round(), unsigned, -low],
            (true, true) => [signed, unsigned, -low],
            (true, false) => [unsigned, signed, -low],
        };
        let fits = |shift: &f64| low + shift >= 0.0 && high + shift < 2.0 * half && shift.abs() <= i32::MAX.into();
        Ok(shifts.into_iter().find(fits).map(|shift| (factor as i32, shift as i32)))
    }

    /// The power of two by which codes from `low` to `high` are multiplied, where `half` is the file's middle code.
    fn widening(&self, half: f64, low: f64, high: f64) -> f64 {
        /// A signal that reaches no further than this share of the screen looks like a flat line.
        const FLAT: f64 = 1.0 / 32.0;

        if !self.widens {
            return 1.0;
        }
        let codec = self.trace.codec();
        let count = codec.limits().map_or(f64::INFINITY, |(lowest, highest)| highest - lowest + 1.0);
        let by_width = (2.0 * half / count).floor().max(1.0);
        let reach = (high - codec.calibration.centre).max(codec.calibration.centre - low).max(1.0);
        // A scope's trace is shown as its user chose to, however small.
        if self.trace.fact("scale").is_some() || reach * by_width > half * FLAT {
            return by_width;
        }
        libm::exp2(libm::log2((half - 1.0) / reach).floor())
    }

    /// The caller's, or those that suit the values.
    fn scale_and_offset(&self, survey: Option<Survey>, bits: u32, codes_per_division: f64) -> Result<(f64, f64)> {
        /// The least swing relative to the level: a finer scale would outrun the offset's precision.
        const FINEST: f64 = 2e-7;

        let id = &self.trace.id;
        let offset = self.offset.unwrap_or(0.0);
        if !offset.is_finite() {
            return Err(Error::refused(format!("{id} offset"), format!("expected a number, found {offset:?}")));
        }
        // One code is kept spare, for the rounding of the offset.
        let divisions = (centre(bits) - 2.0) / codes_per_division;
        let centring = |scale: f64, middle: f64| {
            let step = scale / codes_per_division;
            tidy(-(middle / step).round() * step)
        };
        if let Some(scale) = self.scale {
            let reach = positive(&format!("{id} scale"), scale)? * divisions;
            let fits_once_moved = |it: &Survey| it.high.max(-it.low) > reach && it.high - it.low <= 2.0 * reach;
            let moved = survey.filter(fits_once_moved).map(|it| centring(scale, it.low.midpoint(it.high)));
            return Ok((scale, moved.unwrap_or(offset)));
        }
        let Some(Survey { low, high, .. }) = survey else {
            return Err(Error::refused(id, "it has no finite value to choose a scale by, and no scale is given"));
        };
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
        Ok((scale, centring(scale, middle)))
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
