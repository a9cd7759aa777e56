//! The descriptor's tables of codes.

use crate::wire::{ByteOrder, SampleType, codes};

codes! {
    /// The size of a sample, which is a signed code.
    pub struct SampleWidth(u16) {
        /// 8 bits.
        BYTE = 0,
        /// 16 bits.
        WORD = 1,
    }

    /// The byte order of a file.
    pub struct Order(u16) { BIG = 0, LITTLE = 1 }

    /// What the arrays of a file hold.
    pub struct RecordType(u16) {
        /// Also a sequence, and an average.
        SINGLE_SWEEP = 0,
        /// Random interleaved sampling, or RIS.
        INTERLEAVED = 1,
        HISTOGRAM = 2,
        /// A trend in 1_0.
        GRAPH = 3,
        FILTER_COEFFICIENTS = 4,
        /// The first array has the real parts, and the second the imaginary ones.
        COMPLEX = 5,
        /// The first array has the maxima, and the second the minima.
        EXTREMA = 6,
        /// Only in old templates.
        SEQUENCE = 7,
        CENTRED_INTERLEAVED = 8,
        /// The second array has pairs of a minimum and a maximum. In 1_0 this code means a rolling record.
        PEAK_DETECT = 9,
        /// Only in 1_0.
        ALTERNATE_AVERAGE = 10,
        /// Only in 1_0.
        STREAMED_SEQUENCE = 11,
        /// Only in 1_0.
        OTHER_STREAMED_SEQUENCE = 12,
    }

    /// What an oscilloscope did to the samples.
    pub struct Processing(u16) {
        NONE = 0, FIR_FILTER = 1, INTERPOLATED = 2, SPARSED = 3, AUTOSCALED = 4, NO_RESULT = 5, ROLLING = 6,
        /// In 1_0 this code means preprocessed.
        CUMULATIVE = 7,
        /// Only in 1_0.
        OLD_CUMULATIVE = 8,
    }

    /// The coupling and the impedance of an input.
    pub struct Coupling(u16) { DC_50_OHM = 0, GROUND_50_OHM = 1, DC = 2, GROUND = 3, AC = 4 }

    /// The state of an input's bandwidth limit.
    pub struct Bandwidth(u16) { OFF = 0, ON = 1 }

    /// The input that a trace comes from.
    pub struct Source(u16) {
        C1 = 0, C2 = 1, C3 = 2, C4 = 3,
        /// A math trace has this code, and so may the fifth of eight channels.
        OTHER = 4,
        UNKNOWN = 9,
    }
}

impl SampleWidth {
    pub(super) fn sample_type(self) -> SampleType {
        if self == Self::BYTE { SampleType::I8 } else { SampleType::I16 }
    }
}

impl Order {
    pub(super) fn of(order: ByteOrder) -> Self {
        if order == ByteOrder::Big { Self::BIG } else { Self::LITTLE }
    }

    pub(super) fn byte_order(self) -> ByteOrder {
        if self == Self::BIG { ByteOrder::Big } else { ByteOrder::Little }
    }
}
