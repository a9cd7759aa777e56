//! SDF's code tables.

use crate::sdf::ORDER;
use crate::trace::{self as common, Kind};
use crate::wire::{Codec, SampleType, codes};

codes! {
    /// The instrument or program that saved a file.
    pub struct Application(i16) {
        UNKNOWN = -99, HP3589A = -6, HP3588A = -5, HP3562A = -4, HP35660A = -3, HP_SINE = -2, HP_VISTA = -1,
        HP3566A = 1, HP35665A = 2, HP3560A = 3, HP89410A = 4, CALIBRATION = 5, HP35635R = 7, HP35654A = 8,
        HP3569A = 9, HP35670A = 10, HP3587S = 11, HP_E3200 = 12,
    }

    /// The kind of averaging.
    pub struct Average(i16) {
        UNKNOWN = -99, NONE = 0, RMS = 1, RMS_EXPONENTIAL = 2, VECTOR = 3, VECTOR_EXPONENTIAL = 4,
        CONTINUOUS_PEAK = 5, PEAK = 6, TIME = 7, CONTINUOUS_TIME = 8, EXPONENTIAL_TIME = 9, EQUAL_CONFIDENCE = 10,
    }

    /// The kind of measurement.
    pub struct MeasurementType(i16) {
        UNKNOWN = -99, SPECTRUM = 0, NETWORK = 1, SWEPT = 2, FFT = 3, ORDERS = 4, OCTAVE = 5, CAPTURE = 6,
        CORRELATION = 7, HISTOGRAM = 8, SWEPT_NETWORK = 9, FFT_NETWORK = 10, SWEPT_FFT = 11, ANALOG_DEMODULATION = 12,
        DIGITAL_DEMODULATION = 13,
    }

    /// The detector of a swept measurement.
    pub struct Detection(i16) {
        UNKNOWN = -99, SAMPLE = 0, POSITIVE_PEAK = 1, NEGATIVE_PEAK = 2, ROSE_AND_FELL = 3,
    }

    /// What the x axis of a result measures.
    pub struct Domain(i16) {
        UNKNOWN = -99, FREQUENCY = 0, TIME = 1, AMPLITUDE = 2, RPM = 3, ORDER = 4, CHANNEL = 5, OCTAVE = 6,
    }

    /// What a result holds. Codes 1000 to 2000 are left to users, and have no names.
    pub struct DataType(i16) {
        UNKNOWN = -99, TIME = 0, LINEAR_SPECTRUM = 1, POWER_SPECTRUM = 2, CROSS_SPECTRUM = 3, FREQUENCY_RESPONSE = 4,
        AUTO_CORRELATION = 5, CROSS_CORRELATION = 6, IMPULSE_RESPONSE = 7, COHERENCE = 8, PARTIAL_COHERENCE = 9,
        MULTIPLE_COHERENCE = 10, OCTAVE = 11, THIRD_OCTAVE = 12, CONVOLUTION = 13, HISTOGRAM = 14,
        PROBABILITY_DENSITY = 15, CUMULATIVE_DENSITY = 16, POWER_ORDER_TRACK = 17, COMPOSITE_POWER_TRACK = 18,
        PHASE_ORDER_TRACK = 19, RPM_SPECTRUM = 20, ORDER_RATIO = 21, ORBIT = 22, HP35650_CALIBRATION = 23,
        SINE_RMS_POWER = 24, SINE_VARIANCE = 25, SINE_RANGE = 26, SINE_SETTLING_TIME = 27, SINE_INTEGRATION_TIME = 28,
        SINE_SOURCE = 29, SINE_OVERLOAD = 30, SINE_LINEAR = 31, SYNTHESIS = 32, CURVE_FIT_WEIGHT = 33,
        FREQUENCY_CORRECTIONS = 34, ALL_PASS_TIME = 35, NORMALIZATION_REFERENCE = 36, TACHOMETER = 37,
        LIMIT_LINE = 38, TWELFTH_OCTAVE = 39, S11 = 40, S21 = 41, S12 = 42, S22 = 43, POWER_DENSITY = 44,
        DECIMATED_TIME = 45, OVERLOAD = 46, COMPRESSED_TIME = 47, EXTERNAL_TRIGGER = 48, PRESSURE = 49,
        INTENSITY = 50, PI_INDEX = 51, VELOCITY = 52, PV_INDEX = 53, SOUND_POWER = 54, FIELD_INDICATOR = 55,
        PARTIAL_POWER = 56, LN_1 = 57, LN_10 = 58, LN_50 = 59, LN_90 = 60, LN_99 = 61, LN_USER = 62, T20 = 63,
        T30 = 64, RT60 = 65, AVERAGE_COUNT = 66, SIGMA = 67, IQ_MEASURED_TIME = 68, IQ_MEASURED_SPECTRUM = 69,
        IQ_REFERENCE_TIME = 70, IQ_REFERENCE_SPECTRUM = 71, IQ_ERROR_MAGNITUDE = 72, IQ_ERROR_PHASE = 73,
        IQ_ERROR_VECTOR_TIME = 74, IQ_ERROR_VECTOR_SPECTRUM = 75, SYMBOL_TABLE = 76, IQ_MEASURED_TIME_SUB1 = 77,
        IQ_MEASURED_SPECTRUM_SUB1 = 78, IQ_REFERENCE_TIME_SUB1 = 79, IQ_REFERENCE_SPECTRUM_SUB1 = 80,
        IQ_ERROR_MAGNITUDE_SUB1 = 81, IQ_ERROR_PHASE_SUB1 = 82, IQ_ERROR_VECTOR_TIME_SUB1 = 83,
        IQ_ERROR_VECTOR_SPECTRUM_SUB1 = 84, SYMBOL_TABLE_SUB1 = 85, IQ_MEASURED_TIME_SUB2 = 86,
        IQ_MEASURED_SPECTRUM_SUB2 = 87, IQ_REFERENCE_TIME_SUB2 = 88, IQ_REFERENCE_SPECTRUM_SUB2 = 89,
        IQ_ERROR_MAGNITUDE_SUB2 = 90, IQ_ERROR_PHASE_SUB2 = 91, IQ_ERROR_VECTOR_TIME_SUB2 = 92,
        IQ_ERROR_VECTOR_SPECTRUM_SUB2 = 93, SYMBOL_TABLE_SUB2 = 94, IQ_MEASURED_TIME_SUB3 = 95,
        IQ_MEASURED_SPECTRUM_SUB3 = 96, IQ_REFERENCE_TIME_SUB3 = 97, IQ_REFERENCE_SPECTRUM_SUB3 = 98,
        IQ_ERROR_MAGNITUDE_SUB3 = 99, IQ_ERROR_PHASE_SUB3 = 100, IQ_ERROR_VECTOR_TIME_SUB3 = 101,
        IQ_ERROR_VECTOR_SPECTRUM_SUB3 = 102, SYMBOL_TABLE_SUB3 = 103, IQ_MEASURED_TIME_SUB4 = 104,
        IQ_MEASURED_SPECTRUM_SUB4 = 105, IQ_REFERENCE_TIME_SUB4 = 106, IQ_REFERENCE_SPECTRUM_SUB4 = 107,
        IQ_ERROR_MAGNITUDE_SUB4 = 108, IQ_ERROR_PHASE_SUB4 = 109, IQ_ERROR_VECTOR_TIME_SUB4 = 110,
        IQ_ERROR_VECTOR_SPECTRUM_SUB4 = 111, SYMBOL_TABLE_SUB4 = 112, IQ_INPUT_TIME = 113, ERROR_SYMBOL_TABLE = 114,
    }

    /// How x is spaced. An arbitrary axis is listed in the X record.
    pub struct Resolution(i16) {
        LINEAR = 0, LOGARITHMIC = 1, ARBITRARY_PER_FILE = 2, ARBITRARY_PER_RESULT = 3, ARBITRARY_PER_VECTOR = 4,
    }

    /// How a number is stored: `i16`, `i32`, `f32` or `f64`.
    pub struct NumberType(i16) {
        SHORT = 1, LONG = 2, FLOAT = 3, DOUBLE = 4,
    }

    /// How several spans are interleaved, by the modes of the HP 3565 gate array.
    pub struct MultiPass(i16) {
        NONE = 0, MODE_1 = 1, MODE_2 = 2, MODE_3 = 3, MODE_4 = 4, FUTURE = 5,
    }

    /// The shape of a window.
    pub struct WindowType(i16) {
        UNKNOWN = -99, NONE = 0, HANNING = 1, FLAT_TOP = 2, UNIFORM = 3, FORCE = 4, RESPONSE = 5, USER = 6,
        HAMMING = 7, P301 = 8, P310 = 9, KAISER_BESSEL = 10, HARRIS = 11, BLACKMAN = 12, RESOLUTION_FILTER = 13,
        CORRELATION_LEAD_LAG = 14, CORRELATION_LAG = 15, GATED = 16, P400 = 17,
    }

    /// The window correction that an instrument has applied.
    pub struct WindowCorrection(i16) {
        NONE = 0, NARROW_BAND = 1, WIDE_BAND = 2, USER = 3,
    }

    /// An acoustic weighting.
    pub struct Weighting(i16) {
        NONE = 0, A = 1, B = 2, C = 3,
    }

    /// An input's coupling.
    pub struct Coupling(i16) {
        DC = 0, AC = 1,
    }

    /// Yes or no.
    pub struct Flag(i16) {
        UNKNOWN = -99, NO = 0, YES = 1,
    }

    /// Depth keeps the scans of each result together. Scan keeps the results of each scan together.
    pub struct ScanOrder(i16) {
        DEPTH = 0, SCAN = 1,
    }

    /// What a scan variable measures.
    pub struct ScanBase(i16) {
        UNKNOWN = 0, SCAN_NUMBER = 1, TIME = 2, RPM = 3, TEMPERATURE = 4, TACHOMETER_COUNT = 5,
    }

    /// Whether a scan variable rises or falls.
    pub struct Progression(i16) {
        UNKNOWN = 0, INCREASING = 1, DECREASING = 2,
    }

    /// The kind of a comment.
    pub struct CommentType(i16) {
        TEXT = 0,
    }

    /// The kind of record that a comment is about.
    pub struct Scope(i16) {
        FILE = 0, DATA = 1, VECTOR = 2, CHANNEL = 3, SCAN = 4,
    }
}

impl Flag {
    pub(crate) fn is_set(self) -> bool {
        self != Self::NO
    }

    pub(crate) fn of(is_set: bool) -> Self {
        Self(is_set.into())
    }
}

impl NumberType {
    pub(crate) fn codec(self) -> Option<Codec> {
        let sample_type = match self {
            Self::SHORT => SampleType::I16,
            Self::LONG => SampleType::I32,
            Self::FLOAT => SampleType::F32,
            Self::DOUBLE => SampleType::F64,
            _ => return None,
        };
        Some(Codec::new(sample_type, ORDER))
    }

    pub(crate) fn size(self) -> Option<usize> {
        self.codec().map(|codec| codec.sample_type.size())
    }

    pub(crate) fn is_integer(self) -> bool {
        matches!(self, Self::SHORT | Self::LONG)
    }
}

impl WindowType {
    /// The names that formats share, where SDF has another.
    const RENAMED: [(Self, &str); 3] =
        [(Self::HANNING, "hann"), (Self::RESPONSE, "exponential"), (Self::HARRIS, "blackman-harris")];

    pub(crate) fn common(self) -> Option<String> {
        match Self::RENAMED.iter().find(|(code, _)| *code == self) {
            Some(&(_, name)) => Some(name.to_owned()),
            None => self.name().filter(|_| !matches!(self, Self::UNKNOWN | Self::NONE)),
        }
    }

    /// The windows of the response and of the reference. A pair is named reference first.
    pub(crate) fn of_common(name: &str) -> [Self; 2] {
        match name {
            "force-exponential" => [Self::RESPONSE, Self::FORCE],
            "exponential-force" => [Self::FORCE, Self::RESPONSE],
            _ => {
                let mut known = Self::KNOWN.iter().map(|&(_, code)| code);
                [known.find(|code| code.common().is_some_and(|own| own == name)).unwrap_or(Self::USER); 2]
            }
        }
    }

    /// The noise bandwidth in lines, where the shape alone decides it. The flat top is HP's.
    pub(crate) fn usual_bandwidth(self) -> Option<f32> {
        match self {
            Self::UNIFORM => Some(1.0),
            Self::HANNING => Some(1.5),
            Self::FLAT_TOP => Some(3.819_359_5),
            Self::HAMMING => Some(1.362_8),
            Self::BLACKMAN => Some(1.726_8),
            Self::HARRIS => Some(2.004_4),
            _ => None,
        }
    }
}

impl Resolution {
    pub(crate) fn is_arbitrary(self) -> bool {
        matches!(self, Self::ARBITRARY_PER_FILE | Self::ARBITRARY_PER_RESULT | Self::ARBITRARY_PER_VECTOR)
    }
}

impl DataType {
    const KINDS: [(Self, Kind); 16] = [
        (Self::TIME, Kind::Time),
        (Self::LINEAR_SPECTRUM, Kind::LinearSpectrum),
        (Self::POWER_SPECTRUM, Kind::PowerSpectrum),
        (Self::CROSS_SPECTRUM, Kind::CrossSpectrum),
        (Self::FREQUENCY_RESPONSE, Kind::FrequencyResponse),
        (Self::AUTO_CORRELATION, Kind::AutoCorrelation),
        (Self::CROSS_CORRELATION, Kind::CrossCorrelation),
        (Self::IMPULSE_RESPONSE, Kind::ImpulseResponse),
        (Self::COHERENCE, Kind::Coherence),
        (Self::PARTIAL_COHERENCE, Kind::PartialCoherence),
        (Self::MULTIPLE_COHERENCE, Kind::MultipleCoherence),
        (Self::PROBABILITY_DENSITY, Kind::Probability),
        (Self::CUMULATIVE_DENSITY, Kind::CumulativeProbability),
        (Self::ORBIT, Kind::Orbit),
        (Self::POWER_DENSITY, Kind::PowerDensity),
        (Self::ALL_PASS_TIME, Kind::Time),
    ];

    pub(crate) fn kind(self) -> Kind {
        Self::KINDS.iter().find(|(code, _)| *code == self).map_or(Kind::Other, |&(_, kind)| kind)
    }

    pub(crate) fn of_kind(kind: Kind) -> Self {
        Self::KINDS.iter().find(|(_, own)| *own == kind).map_or(Self::UNKNOWN, |&(code, _)| code)
    }

    /// Whether the numbers are readings of a 32-bit clock.
    pub(crate) fn is_counter(self) -> bool {
        matches!(self, Self::TACHOMETER | Self::EXTERNAL_TRIGGER)
    }

    /// Whether a point is the two least parts, the two greatest, and an overload flag.
    pub(crate) fn is_envelope(self) -> bool {
        matches!(self, Self::COMPRESSED_TIME | Self::DECIMATED_TIME)
    }
}

impl Domain {
    const COMMON: [(Self, common::Domain); 7] = [
        (Self::FREQUENCY, common::Domain::Frequency),
        (Self::TIME, common::Domain::Time),
        (Self::AMPLITUDE, common::Domain::Amplitude),
        (Self::RPM, common::Domain::Rpm),
        (Self::ORDER, common::Domain::Order),
        (Self::CHANNEL, common::Domain::Index),
        (Self::OCTAVE, common::Domain::Frequency),
    ];

    pub(crate) fn common(self) -> common::Domain {
        Self::COMMON.iter().find(|(code, _)| *code == self).map_or(common::Domain::Other, |&(_, domain)| domain)
    }

    pub(crate) fn of_common(domain: common::Domain) -> Self {
        Self::COMMON.iter().find(|(_, own)| *own == domain).map_or(Self::UNKNOWN, |&(code, _)| code)
    }

    /// Whether windows are corrected and aliased lines are cropped.
    pub(crate) fn is_spectral(self) -> bool {
        matches!(self, Self::FREQUENCY | Self::ORDER)
    }
}
