//! One trace's numbers within an array, read in place whatever the array's order and type.

use std::borrow::Cow;
use std::ops::Range;

use half::f16;

use crate::trace::{Samples, Source};
use crate::wire::{ByteOrder, Calibration, Codec, Payload, SampleType};

/// How an array stores one number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Element {
    pub(super) class: Class,
    /// 1 to 8 bytes.
    pub(super) size: usize,
    pub(super) order: ByteOrder,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Class {
    Signed,
    Unsigned,
    Float,
}

impl Element {
    pub(super) const DOUBLE: Self = Self { class: Class::Float, size: 8, order: ByteOrder::Little };

    /// The sample type that a codec reads it as. The others are widened to `f64` first.
    fn sample_type(self) -> Option<SampleType> {
        Some(match (self.class, self.size) {
            (Class::Unsigned, 1) => SampleType::U8,
            (Class::Unsigned, 2) => SampleType::U16,
            (Class::Unsigned, 4) => SampleType::U32,
            (Class::Signed, 2) => SampleType::I16,
            (Class::Signed, 4) => SampleType::I32,
            (Class::Float, 4) => SampleType::F32,
            (Class::Float, 8) => SampleType::F64,
            _ => return None,
        })
    }

    /// The value of an integer, or the bits of a float.
    pub(super) fn integer(self, bytes: &[u8]) -> i128 {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits =
            if self.order == ByteOrder::Big { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
        let spare = 64 - 8 * self.size;
        if self.class == Class::Signed { ((bits << spare) as i64 >> spare).into() } else { bits.into() }
    }

    fn widen(self, bytes: &[u8]) -> f64 {
        let integer = self.integer(bytes);
        if self.class == Class::Float { f16::from_bits(integer as u16).into() } else { integer as f64 }
    }
}

/// One dimension of an array.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) count: usize,
    /// In elements.
    pub(super) stride: usize,
}

impl Run {
    pub(super) const ONE: Self = Self { count: 1, stride: 0 };
}

/// Scans of points of parts. If there is one scan, the bytes may end before its last point.
#[derive(Clone)]
pub(super) struct Grid {
    pub(super) bytes: Payload,
    pub(super) element: Element,
    pub(super) calibration: Calibration,
    /// In elements.
    pub(super) first: usize,
    pub(super) scans: Run,
    pub(super) points: Run,
    /// One, or two for a complex number.
    pub(super) parts: Run,
}

impl Grid {
    /// The first column of a table that has `width` elements in each row.
    pub(super) fn table(bytes: Payload, element: Element, rows: usize, width: usize) -> Self {
        let points = Run { count: rows, stride: width };
        Self { bytes, element, calibration: Calibration::NONE, first: 0, scans: Run::ONE, points, parts: Run::ONE }
    }

    /// The `parts` neighbouring columns of such a table from `first` on.
    pub(super) fn columns(&self, first: usize, parts: usize) -> Self {
        Self { first, parts: Run { count: parts, stride: 1 }, ..self.clone() }
    }

    pub(super) fn samples(self) -> Samples {
        let Self { element, scans, points, parts, .. } = self;
        let native = element.sample_type();
        let codec =
            native.map_or(Codec::new(SampleType::F64, ByteOrder::Little), |native| Codec::new(native, element.order));
        let codec = codec.calibrated(self.calibration);
        let follows = |run: Run, size: usize| run.count == 1 || run.stride == size;
        let is_dense = follows(parts, 1) && follows(points, parts.count) && follows(scans, points.count * parts.count);
        let samples = match native {
            Some(_) if is_dense => Samples::new(self.bytes.take(self.first * element.size, self.len()), codec),
            _ => Samples::new(self, codec),
        };
        samples.with_columns(parts.count, true)
    }

    /// The bytes in one number as it is passed on.
    fn number_size(&self) -> usize {
        self.element.sample_type().map_or(8, SampleType::size)
    }
}

impl Source for Grid {
    fn len(&self) -> usize {
        let points = self.points.count.min((self.bytes.len() / self.element.size).div_ceil(self.points.stride.max(1)));
        self.scans.count * points * self.parts.count * self.number_size()
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        const BULK: usize = 4096;

        let (size, is_native) = (self.element.size, self.element.sample_type().is_some());
        // Samples are only ever read in whole numbers.
        let numbers = range.start / self.number_size()..range.end / self.number_size();
        let (point, mut part) = (numbers.start / self.parts.count, numbers.start % self.parts.count);
        let (mut scan, mut point) = (point / self.points.count.max(1), point % self.points.count.max(1));
        let (mut window, mut base, mut gathered) =
            (Cow::Borrowed(&[][..]), 0, Vec::with_capacity(range.len().min(BULK)));
        for _ in numbers {
            let at =
                (self.first + scan * self.scans.stride + point * self.points.stride + part * self.parts.stride) * size;
            if at < base || at + size > base + window.len() {
                (window, base) = (self.bytes.peek(at, BULK), at);
            }
            let stored = &window[at - base..][..size];
            if is_native {
                gathered.extend_from_slice(stored);
            } else {
                gathered.extend(self.element.widen(stored).to_le_bytes());
            }
            if gathered.len() >= BULK {
                sink(&gathered);
                gathered.clear();
            }
            part += 1;
            if part == self.parts.count {
                (scan, point, part) =
                    if point + 1 == self.points.count { (scan + 1, 0, 0) } else { (scan, point + 1, 0) };
            }
        }
        sink(&gathered);
    }
}
