//! One trace's numbers within an array, read in place whatever the array's order and type.

use std::ops::Range;

use half::f16;

use super::signal::note_once;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Samples, Source, Trace};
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
    /// The two companding laws of G.711, whose bytes stand for 16-bit integers.
    MuLaw,
    ALaw,
}

impl Element {
    pub(super) const DOUBLE: Self = Self::float(8, ByteOrder::NATIVE);

    pub(super) const fn float(size: usize, order: ByteOrder) -> Self {
        Self { class: Class::Float, size, order }
    }

    pub(super) const fn unsigned(size: usize, order: ByteOrder) -> Self {
        Self { class: Class::Unsigned, size, order }
    }

    /// The sample type that a codec reads it as. The others are widened to `f64` first.
    fn sample_type(self) -> Option<SampleType> {
        Some(match (self.class, self.size) {
            (Class::Unsigned, 1) => SampleType::U8,
            (Class::Unsigned, 2) => SampleType::U16,
            (Class::Unsigned, 4) => SampleType::U32,
            (Class::Signed, 1) => SampleType::I8,
            (Class::Signed, 2) => SampleType::I16,
            (Class::Signed, 4) => SampleType::I32,
            (Class::Float, 4) => SampleType::F32,
            (Class::Float, 8) => SampleType::F64,
            _ => return None,
        })
    }

    /// Says so if a trace of such numbers has integers that a double does not hold.
    pub(super) fn note_rounding(self, trace: &Trace, notes: &mut Vec<Note>) {
        if self.size == 8 && self.class != Class::Float {
            let extent = trace.extent().ok().flatten();
            if extent.is_some_and(|(low, high)| high.max(-low) >= libm::exp2(53.0)) {
                note_once(notes, Note::new(NoteCode::ValuesRounded, "integers beyond 2^53 are rounded").up_to(1024.0));
            }
        }
    }

    /// The value of an integer, or the bits of a float.
    pub(super) fn integer(self, bytes: &[u8]) -> i128 {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits =
            if self.order == ByteOrder::Big { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
        let spare = 64 - 8 * self.size;
        if self.class == Class::Signed { ((bits << spare) as i64 >> spare).into() } else { bits.into() }
    }

    pub(super) fn value(self, bytes: &[u8]) -> f64 {
        let integer = self.integer(bytes);
        let companded = |code: i128| (code & 0x80 != 0, code >> 4 & 7, code & 15);
        match (self.class, self.size) {
            (Class::Float, 2) => f16::from_bits(integer as u16).into(),
            (Class::Float, 4) => f32::from_bits(integer as u32).into(),
            (Class::Float, _) => f64::from_bits(integer as u64),
            (Class::MuLaw, _) => {
                let (is_negative, segment, step) = companded(!integer);
                let size = ((8 * step + 132) << segment) - 132;
                (if is_negative { -size } else { size }) as f64
            }
            (Class::ALaw, _) => {
                let (is_positive, segment, step) = companded(integer ^ 0x55);
                let size = if segment == 0 { 16 * step + 8 } else { (16 * step + 264) << (segment - 1) };
                (if is_positive { size } else { -size }) as f64
            }
            _ => integer as f64,
        }
    }
}

/// One dimension of an array.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) count: usize,
    /// In bytes.
    pub(super) stride: usize,
}

impl Run {
    pub(super) const ONE: Self = Self { count: 1, stride: 0 };

    /// The bytes from its first item to its last.
    fn extent(self) -> usize {
        self.count.saturating_sub(1).saturating_mul(self.stride)
    }
}

/// Scans of points of parts. If they are stored in that order, the bytes may end before the last point.
#[derive(Clone)]
pub(super) struct Grid {
    pub(super) bytes: Payload,
    pub(super) element: Element,
    pub(super) calibration: Calibration,
    /// The offset of the first number.
    pub(super) first: usize,
    pub(super) scans: Run,
    pub(super) points: Run,
    /// One, or two for a complex number.
    pub(super) parts: Run,
}

impl Grid {
    /// The first column of a table that has `width` elements in each row.
    pub(super) fn table(bytes: Payload, element: Element, rows: usize, width: usize) -> Self {
        let points = Run { count: rows, stride: width * element.size };
        Self { bytes, element, calibration: Calibration::NONE, first: 0, scans: Run::ONE, points, parts: Run::ONE }
    }

    /// The first column of a table of numbers that are in memory.
    pub(super) fn of_doubles(numbers: &[f64], width: usize) -> Self {
        let bytes = bytemuck::cast_slice::<_, u8>(numbers).to_vec();
        Self::table(bytes.into(), Element::DOUBLE, numbers.len() / width, width)
    }

    /// The `parts` neighbouring columns of such a table from `first` on.
    pub(super) fn columns(&self, first: usize, parts: usize) -> Self {
        let size = self.element.size;
        Self { first: self.first + first * size, parts: Run { count: parts, stride: size }, ..self.clone() }
    }

    pub(super) fn rows(&self, rows: Range<usize>) -> Self {
        let points = Run { count: rows.len(), ..self.points };
        Self { first: self.first + rows.start * points.stride, points, ..self.clone() }
    }

    /// The offset after its last number.
    pub(super) fn end(&self) -> usize {
        self.first + [self.scans, self.points, self.parts].map(Run::extent).iter().sum::<usize>() + self.element.size
    }

    pub(super) fn samples(self) -> Samples {
        let Self { element, scans, points, parts, .. } = self;
        let native = element.sample_type();
        let codec =
            native.map_or(Codec::new(SampleType::F64, ByteOrder::NATIVE), |native| Codec::new(native, element.order));
        let codec = codec.calibrated(self.calibration);
        let follows = |run: Run, count: usize| run.count == 1 || run.stride == count.saturating_mul(element.size);
        let is_dense = follows(parts, 1)
            && follows(points, parts.count)
            && follows(scans, points.count.saturating_mul(parts.count));
        let samples = match native {
            Some(_) if is_dense => Samples::new(self.bytes.take(self.first, self.len()), codec),
            _ => Samples::new(self, codec),
        };
        samples.with_columns(parts.count, true)
    }

    /// Its numbers as a trace that says nothing about them.
    pub(super) fn trace(self) -> Trace {
        let points = self.points.count;
        let scans = self.scans.count;
        Trace::stored("", Axis::linear(Domain::Other, 0.0, 1.0), self.samples(), points, scans)
    }

    /// The bytes in one point as it is passed on.
    fn point_size(&self) -> usize {
        self.parts.count * self.element.sample_type().map_or(8, SampleType::size)
    }

    /// The points whose bytes are all there.
    fn present(&self) -> usize {
        let Self { scans, points, parts, .. } = *self;
        let Some(room) = self.bytes.len().checked_sub(self.first + parts.extent() + self.element.size) else {
            return 0;
        };
        if scans.extent().saturating_add(points.extent()) <= room {
            return scans.count * points.count;
        }
        let whole = if scans.count > 1 { (room / scans.stride.max(1)).min(scans.count - 1) } else { 0 };
        whole * points.count + points.count.min((room - whole * scans.stride) / points.stride.max(1) + 1)
    }
}

impl Source for Grid {
    fn len(&self) -> usize {
        self.present() * self.point_size()
    }

    fn read(&self, range: Range<usize>, sink: &mut dyn FnMut(&[u8])) {
        /// The most of the array that is gathered from at a time.
        const WINDOW: usize = 1 << 16;

        let &Self { element, scans, points, parts, .. } = self;
        let point_size = self.point_size();
        let mut point = range.start / point_size;
        let end = range.end.div_ceil(point_size);
        let size = element.size;
        let mut gathered = Vec::new();
        let mut widened = Vec::new();
        while point < end {
            let scan = point / points.count;
            let within = point % points.count;
            let count = (points.count - within).min(end - point).min(WINDOW / points.stride.max(1) + 1);
            gathered.resize(count * parts.count * size, 0);
            for part in 0..parts.count {
                let at = self.first + scan * scans.stride + within * points.stride + part * parts.stride;
                let stored = self.bytes.peek(at, (count - 1) * points.stride + size);
                let slots = gathered[part * size..].chunks_mut(parts.count * size);
                gather(slots.zip(stored.chunks(points.stride.max(size))), size);
            }
            let bytes = if element.sample_type().is_some() {
                &gathered[..]
            } else {
                widened.clear();
                widened.extend(gathered.chunks(size).map(|stored| element.value(stored)));
                bytemuck::cast_slice(&widened)
            };
            let offset = point * point_size;
            sink(&bytes[range.start.saturating_sub(offset)..(range.end - offset).min(bytes.len())]);
            point += count;
        }
    }
}

/// Copies the first `size` bytes of each pair's second to its first. A constant size needs no call.
fn gather<'a>(pairs: impl Iterator<Item = (&'a mut [u8], &'a [u8])>, size: usize) {
    match size {
        2 => pairs.for_each(|(slot, stored)| slot[..2].copy_from_slice(&stored[..2])),
        4 => pairs.for_each(|(slot, stored)| slot[..4].copy_from_slice(&stored[..4])),
        8 => pairs.for_each(|(slot, stored)| slot[..8].copy_from_slice(&stored[..8])),
        _ => pairs.for_each(|(slot, stored)| slot[..size].copy_from_slice(&stored[..size])),
    }
}
