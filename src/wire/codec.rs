//! Samples between their stored bytes and calibrated values.
//!
//! Each loop is a plain pass over fixed-size arrays, which the compiler vectorises. It is
//! compiled for the wider x86 vectors too, and the widest that the processor has is chosen at run time.

use std::fmt;

use multiversion::multiversion;

use super::{ByteOrder, Real};
use crate::error::{Error, Result};

/// How one number is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SampleType {
    /// An unsigned 8-bit code.
    U8,
    /// An unsigned 16-bit code.
    U16,
    /// An unsigned 32-bit code.
    U32,
    /// A signed 16-bit code.
    I16,
    /// A signed 32-bit code.
    I32,
    /// A single-precision float.
    F32,
    /// A double-precision float.
    F64,
    /// A signed 8-bit code.
    I8,
}

impl SampleType {
    /// The bytes in one number.
    pub fn size(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// The lowest and highest code of an integer type.
    pub(crate) fn limits(self) -> Option<(f64, f64)> {
        match self {
            Self::U8 => Some((0.0, u8::MAX.into())),
            Self::U16 => Some((0.0, u16::MAX.into())),
            Self::U32 => Some((0.0, u32::MAX.into())),
            Self::I8 => Some((i8::MIN.into(), i8::MAX.into())),
            Self::I16 => Some((i16::MIN.into(), i16::MAX.into())),
            Self::I32 => Some((i32::MIN.into(), i32::MAX.into())),
            Self::F32 | Self::F64 => None,
        }
    }
}

impl fmt::Display for SampleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The line from stored numbers to values: `(stored - centre) * gain + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calibration {
    /// The stored number that stands for `offset`.
    pub centre: f64,
    /// The value of one step of the stored number.
    pub gain: f64,
    /// The value at the centre.
    pub offset: f64,
}

impl Calibration {
    /// Values are the stored numbers, bit for bit.
    pub const NONE: Self = Self { centre: 0.0, gain: 1.0, offset: 0.0 };

    /// The value of one stored number.
    #[inline]
    pub fn apply(self, stored: f64) -> f64 {
        (stored - self.centre) * self.gain + self.offset
    }
}

/// Turns stored samples into values and back, in buffers that the caller owns.
///
/// ```
/// use labfmt::{ByteOrder, Calibration, Codec, SampleType};
///
/// let volts = Calibration { centre: 128.0, gain: 0.25, offset: 0.0 };
/// let codec = Codec::new(SampleType::U8, ByteOrder::Little).calibrated(volts);
/// let (mut codes, mut values) = ([0; 2], [0.0_f32; 2]);
/// codec.encode(&[-1.0, 0.3], &mut codes)?;
/// codec.decode(&codes, &mut values)?;
/// assert_eq!((codes, values), ([124, 129], [-1.0, 0.25]));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Codec {
    /// How each number is stored.
    pub sample_type: SampleType,
    /// The order of its bytes.
    pub order: ByteOrder,
    /// The line from stored numbers to values.
    pub calibration: Calibration,
    clip: bool,
    limits: Option<(f64, f64)>,
}

/// Runs `$body` with `$read` and `$write` bound to the conversions of one stored type, so that
/// each byte order gets a loop of its own.
macro_rules! with_order {
    ($order:expr, $type:ty, |$read:pat_param, $write:pat_param| $body:expr) => {
        match $order {
            ByteOrder::Little => {
                let $read = <$type>::from_le_bytes;
                let $write = <$type>::to_le_bytes;
                $body
            }
            ByteOrder::Big => {
                let $read = <$type>::from_be_bytes;
                let $write = <$type>::to_be_bytes;
                $body
            }
        }
    };
}

impl Codec {
    /// A codec without calibration.
    pub fn new(sample_type: SampleType, order: ByteOrder) -> Self {
        Self { sample_type, order, calibration: Calibration::NONE, clip: false, limits: sample_type.limits() }
    }

    /// The same codec with a calibration.
    #[must_use]
    pub fn calibrated(self, calibration: Calibration) -> Self {
        Self { calibration, ..self }
    }

    /// Whether [`Self::encode`] stores the nearest code for a value out of range, or refuses it.
    #[must_use]
    pub fn clipping(self, clip: bool) -> Self {
        Self { clip, ..self }
    }

    /// Allows fewer codes than the stored type has, as a 10-bit converter does.
    pub(crate) fn limited(self, lowest: f64, highest: f64) -> Self {
        Self { limits: Some((lowest, highest)), ..self }
    }

    /// The lowest and highest code that it allows, unless it stores floats.
    pub(crate) fn limits(self) -> Option<(f64, f64)> {
        self.limits
    }

    /// Decodes and calibrates `bytes` into `values`.
    ///
    /// # Errors
    /// The buffers must hold the same number of samples.
    pub fn decode<T: Real>(&self, bytes: &[u8], values: &mut [T]) -> Result<()> {
        self.check_lengths(bytes.len(), values.len())?;
        self.decode_some(bytes, values);
        Ok(())
    }

    /// Decodes as many samples as both buffers have.
    pub(crate) fn decode_some<T: Real>(&self, bytes: &[u8], values: &mut [T]) {
        let line = self.calibration;
        let centre = line.centre as f32;
        let gain = line.gain as f32;
        let offset = line.offset as f32;
        let in_f32 = T::NARROW && gain.is_normal() && offset.is_finite();
        let exact = line == Calibration::NONE;
        macro_rules! decode {
            ($type:ty, |$stored:ident| $value:expr) => {
                with_order!(self.order, $type, |read, _| decode_each(bytes, values, |bytes| {
                    let $stored = read(bytes);
                    $value
                }))
            };
            (narrow $type:ty) => {
                decode!($type, |stored| T::of_f32((f32::from(stored) - centre) * gain + offset))
            };
            (wide $type:ty) => {
                decode!($type, |stored| T::of_f64(line.apply(f64::from(stored))))
            };
        }
        match self.sample_type {
            SampleType::U8 if in_f32 => decode!(narrow u8),
            SampleType::I8 if in_f32 => decode!(narrow i8),
            SampleType::U16 if in_f32 => decode!(narrow u16),
            SampleType::I16 if in_f32 => decode!(narrow i16),
            SampleType::F32 if exact => decode!(f32, |stored| T::of_f32(stored)),
            SampleType::F64 if exact => decode!(f64, |stored| T::of_f64(stored)),
            SampleType::F32 if in_f32 => decode!(narrow f32),
            SampleType::U8 => decode!(wide u8),
            SampleType::I8 => decode!(wide i8),
            SampleType::U16 => decode!(wide u16),
            SampleType::I16 => decode!(wide i16),
            SampleType::U32 => decode!(wide u32),
            SampleType::I32 => decode!(wide i32),
            SampleType::F32 => decode!(wide f32),
            SampleType::F64 => decode!(wide f64),
        }
    }

    /// Stores `values` in `bytes`, each as the nearest code. Returns how many were clipped.
    ///
    /// # Errors
    /// The buffers must hold the same number of samples. An integer type refuses NaN, and a value
    /// out of range unless [`Self::clipping`] is on. `f32` refuses a finite value that is too large.
    pub fn encode<T: Real>(&self, values: &[T], bytes: &mut [u8]) -> Result<usize> {
        self.check_lengths(bytes.len(), values.len())?;
        self.encode_from(0, values, bytes)
    }

    /// The stored form of `values`.
    pub(crate) fn to_bytes<T: Real>(self, values: &[T]) -> Result<Vec<u8>> {
        let mut bytes = vec![0; values.len() * self.sample_type.size()];
        self.encode(values, &mut bytes)?;
        Ok(bytes)
    }

    /// Encodes part of a longer run. Errors count samples from `first`.
    pub(crate) fn encode_from<T: Real>(&self, first: usize, values: &[T], bytes: &mut [u8]) -> Result<usize> {
        if self.encode_all(values, bytes) {
            return Ok(0);
        }
        let mut clipped = 0;
        for (index, value) in values.iter().enumerate() {
            if self.encode_all(&[*value], &mut [0; 8]) {
                continue;
            }
            let value = value.double();
            let reason =
                match self.limits.map(|(low, high)| (self.calibration.apply(low), self.calibration.apply(high))) {
                    Some(_) if value.is_nan() => "NaN cannot be stored as an integer code".to_owned(),
                    Some(_) if self.clip => {
                        clipped += 1;
                        continue;
                    }
                    Some((low, high)) => format!("{value:?} would be clipped: the scale holds {low:?} to {high:?}"),
                    None => format!("{value:?} is too large for a 32-bit float"),
                };
            return Err(Error::refused(format!("sample {}", first + index), reason));
        }
        Ok(clipped)
    }

    /// Returns whether every value was in range.
    fn encode_all<T: Real>(&self, values: &[T], bytes: &mut [u8]) -> bool {
        let Calibration { centre, gain, offset } = self.calibration;
        let (low, high) = self.limits.unwrap_or_default();
        let exact = self.calibration == Calibration::NONE;
        let in_f32 = T::NARROW && ((1.0 / gain) as f32).is_normal() && (offset as f32).is_finite();
        let stored = |value: T| if exact { value.double() } else { (value.double() - offset) / gain + centre };
        macro_rules! encode {
            ($type:ty, |$value:ident| $outcome:expr) => {
                with_order!(self.order, $type, |_, write| encode_each(values, bytes, |$value: T| {
                    let (number, fits) = $outcome;
                    (write(number), fits)
                }))
            };
            // Adding 1.5 * 2^mantissa leaves the rounded integer in the low bits. Unlike `round`
            // and `as`, that vectorises on every target.
            (narrow $type:ty) => {{
                const MAGIC: f32 = 12_582_912.0;
                let [shift, scale, offset] = [centre + f64::from(MAGIC), 1.0 / gain, offset].map(|n| n as f32);
                let lowest = (MAGIC + low as f32).to_bits();
                let span = (high - low) as u32;
                encode!($type, |value| {
                    let bits = ((value.single() - offset) * scale + shift).to_bits();
                    (bits as $type, bits.wrapping_sub(lowest) <= span)
                })
            }};
            (wide $type:ty) => {{
                const MAGIC: f64 = 6_755_399_441_055_744.0;
                let scale = 1.0 / gain;
                encode!($type, |value| {
                    let code = (value.double() - offset) * scale + centre;
                    let held = if code > low { code } else { low };
                    let held = if held < high { held } else { high };
                    ((held + MAGIC).to_bits() as $type, (code - held).abs() <= 0.5)
                })
            }};
        }
        // The narrow loops do not clip, so a value out of range sends the run through the wide one.
        let is_quick = in_f32 && centre.fract() == 0.0 && centre.abs() <= 65_536.0;
        match self.sample_type {
            SampleType::U8 => is_quick && encode!(narrow u8) || encode!(wide u8),
            SampleType::I8 => encode!(wide i8),
            SampleType::U16 => is_quick && encode!(narrow u16) || encode!(wide u16),
            SampleType::I16 => is_quick && encode!(narrow i16) || encode!(wide i16),
            SampleType::U32 => encode!(wide u32),
            SampleType::I32 => encode!(wide i32),
            SampleType::F32 if exact && T::NARROW => encode!(f32, |value| (value.single(), true)),
            SampleType::F32 if in_f32 => {
                let [centre, scale, offset] = [centre, 1.0 / gain, offset].map(|n| n as f32);
                encode!(f32, |value| {
                    let number = (value.single() - offset) * scale + centre;
                    (number, number.is_finite() | !value.single().is_finite())
                })
            }
            SampleType::F32 => encode!(f32, |value| {
                let number = stored(value) as f32;
                (number, number.is_finite() || !value.double().is_finite())
            }),
            SampleType::F64 => encode!(f64, |value| (stored(value), true)),
        }
    }

    fn check_lengths(&self, bytes: usize, values: usize) -> Result<()> {
        if values.checked_mul(self.sample_type.size()) == Some(bytes) {
            return Ok(());
        }
        Err(Error::refused("buffer", format!("{bytes} bytes are not {values} samples of type {}", self.sample_type)))
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn decode_each<T, const N: usize>(bytes: &[u8], values: &mut [T], decode: impl Fn([u8; N]) -> T) {
    for (value, stored) in values.iter_mut().zip(bytes.as_chunks().0) {
        *value = decode(*stored);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn encode_each<T: Copy, const N: usize>(values: &[T], bytes: &mut [u8], encode: impl Fn(T) -> ([u8; N], bool)) -> bool {
    // As wide as the arithmetic, so that no vector has to be repacked.
    let mut misfits = 0_u32;
    for (stored, value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
        let (encoded, fits) = encode(*value);
        *stored = encoded;
        misfits |= u32::from(!fits);
    }
    misfits == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_has_one_code_whether_or_not_its_run_is_clipped() {
        use SampleType::{I8, I16, I32, U8, U16, U32};

        for sample_type in [I8, U8, I16, U16, I32, U32] {
            let codec = Codec::new(sample_type, ByteOrder::Big);
            let (low, high) = sample_type.limits().unwrap();
            for value in [low, 2.0, high].into_iter().flat_map(|code| [-0.5, -0.4, 0.0, 0.4, 0.5].map(|by| code + by)) {
                let beside_a_misfit = codec.clipping(true).to_bytes(&[value, 1e12]).unwrap();
                assert_eq!(codec.to_bytes(&[value]).unwrap(), beside_a_misfit[..sample_type.size()]);
            }
            for misfit in [low - 0.6, high + 0.6, high + 2e10, -1e16, -1e300, f64::INFINITY, f64::NAN, -f64::NAN] {
                assert!(codec.to_bytes(&[0.0, misfit]).is_err(), "{misfit} as {sample_type}");
            }
        }
    }
}
