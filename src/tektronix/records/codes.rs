//! The headers' tables of codes.

use crate::wire::{ByteOrder, SampleType, codes};

codes! {
    /// The two bytes that a file starts with.
    pub struct OrderMark(u16) { LITTLE = 0x0f0f, BIG = 0xf0f0 }

    /// How a waveform was acquired.
    pub struct SetType(i32) { SINGLE = 0, FAST_FRAME = 1 }

    /// What the samples are. Only vectors and digital words are read.
    pub struct DataType(i32) {
        SCALAR_MEASUREMENT = 0, SCALAR_CONSTANT = 1, VECTOR = 2, PIXEL_MAP = 3, INVALID = 4, DATABASE = 5, DIGITAL = 6,
    }

    /// What the last frame is of the others.
    pub struct Summary(u16) { NONE = 0, AVERAGE = 1, ENVELOPE = 2 }

    /// The type of a stored number.
    pub struct NumberType(i32) {
        I16 = 0, I32 = 1, U32 = 2, U64 = 3, F32 = 4, F64 = 5,
        /// Only in version 3. Before that, this code means that there is none.
        U8 = 6,
        /// Only in version 3.
        I8 = 7,
        INVALID = 8, NO_DIMENSION = 9,
    }

    /// How the stored numbers make up points.
    pub struct Arrangement(i32) {
        SAMPLES = 0,
        /// A minimum and a maximum, or I and Q.
        PAIRS = 1,
        VERTICAL_HISTOGRAM = 2, HORIZONTAL_HISTOGRAM = 3, ROWS = 4, COLUMNS = 5, INVALID = 6,
    }

    /// How a time base took its samples.
    pub struct Sweep(i32) { ROLL = 0, SAMPLE = 1, EQUIVALENT_TIME = 2, INVALID = 3 }

    /// What a time base measures.
    pub struct Base(i32) { TIME = 0, MAGNITUDE = 1, PHASE = 2, INVALID = 3 }

    /// The type of an entry's value.
    pub struct EntryType(u8) { TEXT = 1, I32 = 2, F64 = 3, U32 = 4 }
}

impl OrderMark {
    pub(crate) fn of(order: ByteOrder) -> Self {
        if order == ByteOrder::Big { Self::BIG } else { Self::LITTLE }
    }

    pub(crate) fn byte_order(self) -> ByteOrder {
        if self == Self::BIG { ByteOrder::Big } else { ByteOrder::Little }
    }
}

impl NumberType {
    const READ: [(Self, SampleType); 7] = [
        (Self::I16, SampleType::I16),
        (Self::I32, SampleType::I32),
        (Self::U32, SampleType::U32),
        (Self::F32, SampleType::F32),
        (Self::F64, SampleType::F64),
        (Self::U8, SampleType::U8),
        (Self::I8, SampleType::I8),
    ];

    /// The types that a `version` has and that can be read.
    fn in_version(version: u8) -> impl Iterator<Item = (Self, SampleType)> {
        Self::READ.into_iter().filter(move |(_, sample_type)| version >= 3 || sample_type.size() > 1)
    }

    pub(crate) fn sample_type(self, version: u8) -> Option<SampleType> {
        Self::in_version(version).find(|(code, _)| *code == self).map(|(_, sample_type)| sample_type)
    }

    pub(crate) fn of(sample_type: SampleType, version: u8) -> Option<Self> {
        Self::in_version(version).find(|(_, known)| *known == sample_type).map(|(code, _)| code)
    }
}
