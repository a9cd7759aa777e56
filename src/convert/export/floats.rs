//! Values as binary floats of a chosen width.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use half::f16;

use super::output::{Blocks, Output};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::trace::Trace;
use crate::wire::ByteOrder;

/// The width of the floats in a binary output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// Half precision, which only NumPy's formats hold.
    F16,
    /// Single precision.
    F32,
    /// Double precision.
    F64,
}

impl Precision {
    /// The narrower of single and double that loses nothing.
    pub(super) fn exact_for(traces: &[Trace]) -> Self {
        if traces.iter().all(Trace::is_single_precision) { Self::F32 } else { Self::F64 }
    }

    pub(super) fn size(self) -> usize {
        match self {
            Self::F16 => 2,
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    pub(super) fn unless_half(self, format: &str) -> Result<Self> {
        match self {
            Self::F16 => Err(Error::does_not_fit(format!("{format} has no 16-bit floats; choose f32 or f64"))),
            wider => Ok(wider),
        }
    }
}

/// Rows of floats to write.
#[derive(Clone, Copy)]
pub(super) struct Floats<'a> {
    /// What notes and errors call them.
    pub(super) name: &'a str,
    pub(super) rows: usize,
    pub(super) width: usize,
    /// The progress that they stand for.
    pub(super) points: usize,
    pub(super) precision: Precision,
    pub(super) order: ByteOrder,
}

impl<'a> Floats<'a> {
    /// All of a trace, with a short last scan filled up.
    pub(super) fn of(trace: &'a Trace, precision: Precision) -> Self {
        let rows = trace.runs() * trace.run_length();
        let width = trace.columns();
        Self { name: &trace.id, rows, width, points: trace.len(), precision, order: ByteOrder::Little }
    }

    pub(super) fn size(&self) -> u64 {
        (self.rows as u64).saturating_mul((self.width * self.precision.size()) as u64)
    }

    /// Stores `numbers` in `bytes`, and returns the largest change and how many became zero.
    fn narrow<const N: usize>(
        &self,
        first_row: usize,
        numbers: &[f64],
        bytes: &mut Vec<u8>,
        store: impl Fn(f64) -> ([u8; N], f64),
    ) -> Result<(f64, usize)> {
        bytes.resize(numbers.len() * N, 0);
        let mut changed = 0.0_f64;
        let mut vanished = 0;
        let mut overflowed = false;
        for (slot, &number) in bytes.as_chunks_mut().0.iter_mut().zip(numbers) {
            let stored;
            (*slot, stored) = store(number);
            let change = (stored - number).abs();
            changed = if change > changed { change } else { changed };
            vanished += usize::from((stored == 0.0) & (number != 0.0));
            overflowed |= (stored - number).abs() == f64::INFINITY;
        }
        if self.order == ByteOrder::Big {
            bytes.as_chunks_mut::<N>().0.iter_mut().for_each(|slot| slot.reverse());
        }
        let is_beyond = |number: &f64| number.is_finite() && store(*number).1.is_infinite();
        match overflowed.then(|| numbers.iter().position(is_beyond)).flatten() {
            None => Ok((changed, vanished)),
            Some(index) => Err(Error::does_not_fit(format!(
                "trace {} has {:?} at point {}, which is beyond {}-bit floats",
                self.name,
                numbers[index],
                first_row + index / self.width,
                8 * N
            ))),
        }
    }

    pub(super) fn note_rounding(&self, bound: f64) -> Note {
        let message = format!("values are rounded to {}-bit floats", 8 * self.precision.size());
        Note::new(NoteCode::ValuesRounded, message).about(self.name).up_to(bound)
    }
}

impl Output<'_> {
    /// Writes what `read` gives for the rows from its first argument on, and notes any rounding.
    pub(super) fn floats(
        &mut self,
        floats: Floats<'_>,
        read: impl Fn(usize, &mut [f64]) -> Result<()> + Sync,
    ) -> Result<()> {
        let blocks = Blocks::new(floats.rows, floats.width * 8, floats.points);
        let is_native = (floats.order == ByteOrder::Big) == cfg!(target_endian = "big");
        if floats.precision == Precision::F64 && is_native {
            // Nothing is rounded, so there is nothing to measure.
            return self.stream(blocks, |rows, numbers: &mut Vec<f64>| {
                numbers.clear();
                numbers.resize(rows.len() * floats.width, 0.0);
                read(rows.start, numbers)?;
                Ok(numbers.len())
            });
        }
        // The bits of floats that are not negative have the same order as their values.
        let worst = AtomicU64::new(0);
        let zeros = AtomicUsize::new(0);
        self.stream(blocks, |rows, bytes| {
            let mut numbers = vec![0.0; rows.len() * floats.width];
            read(rows.start, &mut numbers)?;
            macro_rules! narrow {
                ($convert:expr) => {
                    floats.narrow(rows.start, &numbers, bytes, |number| {
                        ($convert(number).to_le_bytes(), $convert(number).into())
                    })
                };
            }
            let (changed, vanished) = match floats.precision {
                Precision::F16 => narrow!(f16::from_f64),
                Precision::F32 => narrow!(|number| number as f32),
                Precision::F64 => narrow!(f64::from),
            }?;
            worst.fetch_max(changed.to_bits(), Relaxed);
            zeros.fetch_add(vanished, Relaxed);
            Ok(bytes.len())
        })?;
        let worst = f64::from_bits(worst.into_inner());
        match zeros.into_inner() {
            0 => self.notes.extend((worst > 0.0).then(|| floats.note_rounding(worst))),
            zeros => {
                let mut note = floats.note_rounding(worst);
                note.message += &format!(", and {zeros} are so small that they become 0");
                self.notes.push(note);
            }
        }
        Ok(())
    }

    /// Writes [`Floats::of`] a trace, in either byte order.
    pub(super) fn values(&mut self, trace: &Trace, floats: Floats<'_>) -> Result<()> {
        trace.note_padding(trace.run_length(), self.notes);
        if floats.precision != Precision::F32 || !fits_single(trace) {
            return self.floats(floats, |start, numbers| trace.read_padded(start, usize::MAX, numbers));
        }
        // Nothing needs checking, so the samples are decoded straight into the bytes to write.
        self.notes.extend(single_rounding(trace).map(|bound| floats.note_rounding(bound)));
        let must_swap = (floats.order == ByteOrder::Big) != cfg!(target_endian = "big");
        self.stream(Blocks::new(floats.rows, floats.width * 4, floats.points), |rows, singles: &mut Vec<f32>| {
            singles.resize(rows.len() * floats.width, 0.0);
            trace.read_padded(rows.start, usize::MAX, singles)?;
            if must_swap {
                bytemuck::cast_slice_mut::<f32, u32>(singles).iter_mut().for_each(|bits| *bits = bits.swap_bytes());
            }
            Ok(singles.len())
        })
    }
}

/// For a trace that [`fits_single`]: the most that reading it as `f32` changes a value, if it can at all.
pub(super) fn single_rounding(trace: &Trace) -> Option<f64> {
    let codec = trace.codec();
    let (low, high) = codec.sample_type.limits().filter(|_| !trace.is_single_precision())?;
    let peak = codec.calibration.apply(low).abs().max(codec.calibration.apply(high).abs());
    Some(peak * f64::from(f32::EPSILON))
}

/// Whether its values are known, without reading them, to lie within the range of `f32`.
pub(super) fn fits_single(trace: &Trace) -> bool {
    let line = trace.codec().calibration;
    let fits = |code: f64| (line.apply(code) as f32).is_finite();
    let codes_fit = trace.codec().sample_type.limits().is_some_and(|(low, high)| fits(low) && fits(high));
    trace.is_single_precision() || codes_fit && (line.gain as f32).is_normal() && trace.samples.is_linear()
}
