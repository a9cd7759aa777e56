//! Where a trace's bytes lie, and how they become numbers.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::wire::{ByteOrder, Calibration, Codec, Payload, Real, Sample, SampleType, catch_failed_reads};

/// A trace's stored bytes in time order, however they are scattered in the file.
pub(crate) trait Source: Send + Sync + 'static {
    fn len(&self) -> usize;

    /// Passes on the bytes of `range`, which exists, in pieces of any size.
    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8]));

    /// The lowest and highest finite number that is stored, if that can be told without reading them all.
    fn extent(&self) -> Option<(f64, f64)> {
        None
    }
}

impl Source for Payload {
    fn len(&self) -> usize {
        self.len()
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        self.chunks(range).for_each(|chunk| sink(&chunk));
    }
}

/// The first `run` bytes of every `stride`: one of several interleaved signals.
pub(crate) struct Strided {
    bytes: Payload,
    run: usize,
    stride: usize,
}

impl Strided {
    pub(crate) fn new(bytes: Payload, run: usize, stride: usize) -> Self {
        Self { bytes, run, stride: stride.max(run).max(1) }
    }
}

impl Source for Strided {
    fn len(&self) -> usize {
        self.bytes.len() / self.stride * self.run + (self.bytes.len() % self.stride).min(self.run)
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        /// Runs shorter than this are gathered, so that reading and decoding still work in bulk.
        const SHORT: usize = 64;
        /// The most bytes that they are gathered from at a time.
        const WINDOW: usize = 1 << 16;

        let mut at = range.start;
        let mut gathered = Vec::new();
        while at < range.end {
            let start = at / self.run * self.stride;
            let within = at % self.run;
            let runs = if self.run < SHORT { WINDOW / self.stride + 1 } else { 1 };
            let len = (runs * self.run - within).min(range.end - at);
            if runs == 1 {
                self.bytes.chunks(start + within..start + within + len).for_each(|chunk| sink(&chunk));
            } else {
                gathered.clear();
                let window = self.bytes.peek(start, (within + len).div_ceil(self.run) * self.stride);
                window.chunks(self.stride).for_each(|row| gathered.extend_from_slice(&row[..self.run.min(row.len())]));
                sink(&gathered[within..within + len]);
            }
            at += len;
        }
    }
}

/// A logic line, eight samples to a byte with the earliest in bit 0, read as one byte each.
pub(crate) struct Packed(pub(crate) Payload);

impl Source for Packed {
    fn len(&self) -> usize {
        self.0.len().saturating_mul(8)
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        let mut at = range.start / 8 * 8;
        let mut levels = [[0_u8; 8]; 512];
        for start in (range.start / 8..range.end.div_ceil(8)).step_by(512) {
            let bytes = &*self.0.peek(start, (range.end.div_ceil(8) - start).min(512));
            for (eight, byte) in levels.iter_mut().zip(bytes) {
                *eight = std::array::from_fn(|bit| byte >> bit & 1);
            }
            sink(&levels.as_flattened()[range.start.saturating_sub(at)..(range.end - at).min(bytes.len() * 8)]);
            at += bytes.len() * 8;
        }
    }
}

/// One step from calibrated values to other units.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Scale(f64),
    Square,
    SquareRoot,
    /// This factor times the logarithm of the size.
    Decibel(f64),
}

/// Stored numbers, and all that is needed to give their values.
#[derive(Clone)]
pub(crate) struct Samples {
    source: Arc<dyn Source>,
    pub(crate) codec: Codec,
    stored_columns: usize,
    complex: bool,
    /// A column of flags, which calibration must leave alone.
    flag_column: Option<usize>,
    /// Where set, values that are not finite or are in this list become NaN.
    undefined: Option<Vec<f32>>,
    /// Whether each complex pair is reduced to its magnitude.
    pub(super) magnitude: bool,
    pub(super) operations: Vec<Operation>,
}

impl Samples {
    /// One real number for each point.
    pub(crate) fn new(source: impl Source, codec: Codec) -> Self {
        Self {
            source: Arc::new(source),
            codec,
            stored_columns: 1,
            complex: false,
            flag_column: None,
            undefined: None,
            magnitude: false,
            operations: Vec::new(),
        }
    }

    pub(crate) fn of_values<T: Sample>(values: &[T]) -> Self {
        let sample_type = if size_of::<T::Part>() == 8 { SampleType::F64 } else { SampleType::F32 };
        let codec = Codec::new(sample_type, ByteOrder::Little);
        // A float always fits a float that is at least as wide.
        let bytes = codec.to_bytes(T::flatten(values)).unwrap_or_default();
        Self::new(Payload::from(bytes), codec).with_columns(T::PARTS, T::PARTS == 2)
    }

    /// `columns` numbers for each point. Only a pair can be `complex`.
    pub(crate) fn with_columns(self, columns: usize, complex: bool) -> Self {
        Self { stored_columns: columns.max(1), complex: complex && columns == 2, ..self }
    }

    pub(crate) fn with_flag_column(self, column: usize) -> Self {
        Self { flag_column: Some(column), ..self }
    }

    /// Reads infinities and each of `markers` as NaN.
    pub(crate) fn with_undefined(self, markers: Vec<f32>) -> Self {
        Self { undefined: Some(markers), ..self }
    }

    /// Multiplies every value by `factor`. Stored codes stay codes.
    pub(crate) fn scale(&mut self, factor: f64) {
        if self.is_linear() {
            self.codec.calibration.gain *= factor;
            self.codec.calibration.offset *= factor;
        } else {
            self.operations.push(Operation::Scale(factor));
        }
    }

    pub(super) fn raw(&self) -> Self {
        let codec = self.codec.calibrated(Calibration::NONE);
        Self { codec, undefined: None, magnitude: false, operations: Vec::new(), ..self.clone() }
    }

    pub(crate) fn points(&self) -> usize {
        self.source.len() / self.point_size()
    }

    pub(super) fn columns(&self) -> usize {
        if self.magnitude { 1 } else { self.stored_columns }
    }

    pub(super) fn is_complex(&self) -> bool {
        self.complex && !self.magnitude
    }

    /// Whether values are the calibrated numbers, with no change of units on top.
    pub(crate) fn is_linear(&self) -> bool {
        !self.magnitude && self.operations.is_empty()
    }

    /// Whether the codec alone turns the stored numbers into the values.
    pub(super) fn is_calibrated_only(&self) -> bool {
        self.is_linear() && self.flag_column.is_none() && self.undefined.is_none()
    }

    pub(super) fn is_single_precision(&self) -> bool {
        let narrow = self.codec.sample_type == SampleType::F32 || self.codec.sample_type.size() <= 2;
        narrow && self.codec.calibration == Calibration::NONE && self.is_linear()
    }

    /// The lowest and highest finite value, if the source can tell.
    pub(super) fn known_extent(&self) -> Option<(f64, f64)> {
        let is_as_stored = self.is_linear() && self.codec.calibration == Calibration::NONE && self.undefined.is_none();
        is_as_stored.then(|| self.source.extent())?
    }

    fn point_size(&self) -> usize {
        self.stored_columns * self.codec.sample_type.size()
    }

    /// Passes on the stored bytes of `points`, which must exist.
    pub(crate) fn read_stored(&self, points: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        self.source.read(points.start * self.point_size()..points.end * self.point_size(), sink);
    }

    pub(crate) fn first_number(&self, point: usize) -> Option<f64> {
        let mut number = [0.0];
        (point < self.points()).then(|| self.decode(self.codec, point, &mut number))?;
        Some(number[0])
    }

    /// Fills `numbers` with whole points from `first` on. They must exist.
    pub(super) fn read<T: Real>(&self, first: usize, numbers: &mut [T]) {
        if self.is_calibrated_only() {
            return self.decode(self.codec, first, numbers);
        }
        let step = 1024_usize.div_ceil(self.stored_columns);
        let mut stored = Vec::new();
        for (index, numbers) in numbers.chunks_mut(step * self.columns()).enumerate() {
            stored.resize(numbers.len() / self.columns() * self.stored_columns, 0.0_f64);
            self.decode(self.codec.calibrated(Calibration::NONE), first + index * step, &mut stored);
            for (point, stored) in numbers.chunks_mut(self.columns()).zip(stored.chunks(self.stored_columns)) {
                for (column, number) in point.iter_mut().enumerate() {
                    *number = T::of_f64(self.value(stored, column));
                }
            }
        }
    }

    fn value(&self, stored: &[f64], column: usize) -> f64 {
        let calibrated = |stored: f64| match &self.undefined {
            Some(markers) if !stored.is_finite() || markers.contains(&(stored as f32)) => f64::NAN,
            _ if self.codec.calibration == Calibration::NONE => stored,
            _ => self.codec.calibration.apply(stored),
        };
        let value = match stored {
            _ if self.flag_column == Some(column) => return stored[column],
            [real, imaginary] if self.magnitude => libm::hypot(calibrated(*real), calibrated(*imaginary)),
            _ => calibrated(stored[column]),
        };
        self.operations.iter().fold(value, |value, operation| match operation {
            Operation::Scale(factor) => value * factor,
            Operation::Square => value * value,
            Operation::SquareRoot => value.sqrt(),
            Operation::Decibel(factor) => factor * libm::log10(value.abs()),
        })
    }

    /// If a read fails, all the numbers are NaN.
    fn decode<T: Real>(&self, codec: Codec, first: usize, numbers: &mut [T]) {
        if catch_failed_reads(|| self.decode_unchecked(codec, first, numbers)).is_err() {
            numbers.fill(T::of_f64(f64::NAN));
        }
    }

    fn decode_unchecked<T: Real>(&self, codec: Codec, first: usize, numbers: &mut [T]) {
        let size = codec.sample_type.size();
        let start = first * self.point_size();
        // A number may straddle two pieces of the source.
        let mut straddler = [0; 8];
        let mut held = 0;
        let mut done = 0;
        self.source.read(start..start + numbers.len() * size, &mut |mut bytes| {
            if held > 0 {
                let taken = (size - held).min(bytes.len());
                straddler[held..held + taken].copy_from_slice(&bytes[..taken]);
                held += taken;
                bytes = &bytes[taken..];
                if held < size {
                    return;
                }
                codec.decode_some(&straddler[..size], &mut numbers[done..]);
                done += 1;
            }
            codec.decode_some(bytes, &mut numbers[done..]);
            done += bytes.len() / size;
            held = bytes.len() % size;
            straddler[..held].copy_from_slice(&bytes[bytes.len() - held..]);
        });
    }
}

impl fmt::Debug for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{} points of {} x {}>", self.points(), self.stored_columns, self.codec.sample_type)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all(samples: &Samples, range: Range<usize>) -> Vec<f64> {
        let mut numbers = vec![0.0; range.len()];
        samples.read(range.start, &mut numbers);
        numbers
    }

    #[test]
    fn numbers_may_straddle_the_pieces_of_a_payload() {
        let bytes: Vec<u8> = [1.5_f64, -2.25, 1e300].iter().flat_map(|n| n.to_be_bytes()).collect();
        for size in 1..10 {
            let pieces: Vec<Payload> = bytes.chunks(size).map(|piece| piece.to_vec().into()).collect();
            let samples = Samples::new(Payload::concat(&pieces), Codec::new(SampleType::F64, ByteOrder::Big));
            assert_eq!(all(&samples, 0..3), [1.5, -2.25, 1e300]);
            assert_eq!(all(&samples, 1..2), [-2.25]);
        }
    }

    #[test]
    fn a_strided_source_skips_the_other_signals_and_counts_a_cut_run() {
        let source = Strided::new((0..11).collect::<Vec<u8>>().into(), 2, 5);
        let samples = Samples::new(source, Codec::new(SampleType::U8, ByteOrder::Big));
        assert_eq!(samples.points(), 5);
        assert_eq!(all(&samples, 1..5), [1.0, 5.0, 6.0, 10.0]);
    }

    #[test]
    fn packed_bits_start_at_bit_zero() {
        let samples = Samples::new(Packed(vec![0b1000_0101, 0b10].into()), Codec::new(SampleType::U8, ByteOrder::Big));
        assert_eq!(all(&samples, 0..3), [1.0, 0.0, 1.0]);
        assert_eq!(all(&samples, 6..10), [0.0, 1.0, 0.0, 1.0]);
    }
}
