//! From a signal's values or codes to stored bytes.

use multiversion::multiversion;

use super::signal::Signal;
use crate::error::{Error, Result};
use crate::note::Note;
use crate::trace::{Survey, Units};
use crate::wire::{ByteOrder, Calibration, Code, Codec, Payload, Real, SampleType, Spool, numbers_of};

/// How a signal's codes become the file's.
#[derive(Clone, Copy, Debug)]
pub(super) enum Recoding {
    /// The signal has values. Codes that are pushed are stored as they are.
    Values,
    /// The stored code is `factor * code + shift`, which loses nothing.
    Exact { factor: i32, shift: i32 },
    /// The codes do not fit, so their values are stored.
    Through(Calibration),
}

/// Stores the samples of one trace.
#[derive(Clone, Copy, Debug)]
pub(super) struct Encoder {
    codec: Codec,
    recoding: Recoding,
    /// The bits in a stored code: 1 for a digital line, which takes a byte until it is packed.
    bits: u32,
    survey: Option<Survey>,
}

impl Encoder {
    pub(super) fn new(codec: Codec, recoding: Recoding, bits: u32, survey: Option<Survey>) -> Self {
        Self { codec, recoding, bits, survey }
    }

    pub(super) fn line() -> Self {
        Self::new(Codec::new(SampleType::U8, ByteOrder::Little).limited(0.0, 1.0), Recoding::Values, 1, None)
    }

    /// All the samples that `signal` has.
    pub(super) fn encode(&self, signal: &Signal, spool: &Spool, notes: &mut Vec<Note>) -> Result<Payload> {
        match (self.recoding, self.survey) {
            (Recoding::Exact { factor, shift }, _) => {
                signal.trace.in_units(Units::Raw)?.encode(self.for_codes(factor, shift), spool, notes)
            }
            (_, Some(survey)) => signal.trace.encode_surveyed(survey, self.codec, spool, notes),
            (_, None) => signal.trace.encode(self.codec, spool, notes),
        }
    }

    /// Errors count samples from `first`.
    pub(super) fn put_values<T: Real>(&self, first: usize, values: &[T], place: &mut [u8]) -> Result<()> {
        if self.bits == 1 {
            let is_level = |value: &f64| *value == 0.0 || *value == 1.0;
            if let Some(index) = numbers_of(values).iter().position(|value| !is_level(value)) {
                return Err(Error::refused(format!("sample {}", first + index), "a digital line holds only 0 and 1"));
            }
        }
        self.codec.encode_from(first, values, place).map(drop)
    }

    /// Errors count samples from `first`.
    pub(super) fn put_codes<T: Code>(&self, first: usize, codes: &[T], place: &mut [u8]) -> Result<()> {
        let numbers = |line: Calibration| codes.iter().map(|&code| line.apply(code.into())).collect::<Vec<f64>>();
        let (factor, shift) = match self.recoding {
            Recoding::Values => (1, 0),
            Recoding::Exact { factor, shift } => (factor, shift),
            Recoding::Through(line) => return self.put_values(first, &numbers(line), place),
        };
        if !store_codes(codes, (factor, shift), self.bits, self.codec.order, place) {
            // The slow way, which names the sample.
            self.for_codes(factor, shift).encode_from(first, &numbers(Calibration::NONE), place)?;
        }
        Ok(())
    }

    /// The codec that stores codes, and refuses those that the file has no bits for.
    fn for_codes(&self, factor: i32, shift: i32) -> Codec {
        self.codec
            .calibrated(Calibration { centre: shift.into(), gain: f64::from(factor).recip(), offset: 0.0 })
            .clipping(false)
    }
}

/// Stores each `factor * code + shift`, and returns whether all fit `bits`.
#[multiversion(targets("x86_64+avx2"))]
fn store_codes<T: Code>(
    codes: &[T],
    (factor, shift): (i32, i32),
    bits: u32,
    order: ByteOrder,
    place: &mut [u8],
) -> bool {
    let mut all = 0;
    let stored = codes.iter().map(|&code| {
        let product = (Into::<i64>::into(code) as i32).wrapping_mul(factor);
        // A sum that wraps is negative, unless both terms were.
        let code = product.wrapping_add(shift);
        all |= code | (product & shift & i32::MIN);
        code
    });
    let words = place.as_chunks_mut().0.iter_mut();
    match (bits, order) {
        (..=8, _) => place.iter_mut().zip(stored).for_each(|(byte, code)| *byte = code as u8),
        (_, ByteOrder::Little) => words.zip(stored).for_each(|(bytes, code)| *bytes = (code as u16).to_le_bytes()),
        (_, ByteOrder::Big) => words.zip(stored).for_each(|(bytes, code)| *bytes = (code as u16).to_be_bytes()),
    }
    all >> bits == 0
}
