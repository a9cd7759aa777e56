//! STAR's code tables.

use crate::trace::{Domain, Kind, factor_between};
use crate::wire::codes;

codes! {
    /// What a file holds.
    pub struct DataType(i16) {
        FREQUENCY_RESPONSE = 0, TIME = 1, COHERENCE = 2, LINEAR_SPECTRUM = 3, IMPULSE_RESPONSE = 4,
        AUTO_CORRELATION = 5, CROSS_CORRELATION = 6, SYNTHESIZED_FRF = 7, CURVE_FIT_FRF = 8, SYNTHESIZED_IRF = 9,
        /// Described by [`MiscType`](crate::star::MiscType).
        UNSPECIFIED = 10,
        AUTO_DENSITY = 11, AUTO_SPECTRUM = 12, CROSS_SPECTRUM = 13, CROSS_DENSITY = 14,
        /// The phase error of a microphone pair, as lines of magnitude 1.
        CALIBRATION = 15,
        PRESSURE_INTENSITY_INDEX = 16, SOUND_PRESSURE = 17, SOUND_POWER = 18,
        F1 = 19, F2 = 20, F3 = 21, F4 = 22, INTENSITY = 23,
    }

    /// The window that was applied.
    pub struct Window(i16) {
        /// Named in `window_name`.
        USER = 0,
        RECTANGULAR = 1, HANNING = 2, FLAT_TOP = 3, FORCE = 4, EXPONENTIAL = 5,
        /// Force on channel 1, exponential on channel 2.
        FORCE_EXPONENTIAL = 6,
        /// Exponential on channel 1, force on channel 2.
        EXPONENTIAL_FORCE = 7,
        KAISER_BESSEL = 8, BLACKMAN_HARRIS = 9,
    }

    /// The kind of x axis.
    pub struct Zoom(i16) {
        BASEBAND = 0, ZOOM = 1, OCTAVE = 2, THIRD_OCTAVE = 3,
        SIXTH_OCTAVE = 4, TWELFTH_OCTAVE = 5, TWENTY_FOURTH_OCTAVE = 6, USER = 7,
    }

    /// A transducer's unit.
    pub struct Unit(i16) {
        /// Named in `unit_label`.
        USER = 0,
        METRES_PER_SECOND_SQUARED = 1, METRES_PER_SECOND = 2, METRES = 3, NEWTONS = 4, PASCALS = 5, NEWTON_METRES = 6,
        G = 7, INCHES_PER_SECOND = 8, INCHES = 9, MILS = 10, POUNDS_FORCE = 11, PSI = 12, POUND_INCHES = 13, VOLTS = 14,
    } or Unit::spelt;

    /// An input's coupling.
    pub struct Coupling(i16) { DC = 0, AC = 1 }

    /// Yes or no.
    pub struct Flag(i16) { NO = 0, YES = 1 }

    /// The analyzer channel that an auto spectrum came from.
    pub struct Side(u8) { NONE = 0, A = 1, B = 2 }

    /// The x axis of unspecified data.
    pub struct MiscDomain(u8) { TIME = 0, FREQUENCY = 1, VOLTS = 2 }

    /// The scaling of unspecified data.
    pub struct MiscScaling(u8) { LINEAR = 0, RMS = 1, POWER = 2, PSD = 3, ESD = 4 }
}

/// The names of the data types.
#[rustfmt::skip]
pub(crate) const VARIANTS: &[&str] = &[
    "frequency-response", "time", "coherence", "linear-spectrum", "impulse-response", "auto-correlation",
    "cross-correlation", "synthesized-frf", "curve-fit-frf", "synthesized-irf", "unspecified", "auto-density",
    "auto-spectrum", "cross-spectrum", "cross-density", "calibration", "pressure-intensity-index", "sound-pressure",
    "sound-power", "f1", "f2", "f3", "f4", "intensity",
];

/// What follows from a data type.
#[derive(Clone, Copy)]
pub(crate) struct Nature {
    pub(crate) extension: Option<&'static str>,
    pub(crate) kind: Kind,
    pub(crate) domain: Domain,
    pub(crate) complex: bool,
    pub(crate) two_channels: bool,
}

impl DataType {
    pub(crate) fn nature(self) -> Nature {
        use Domain::{Frequency, Time};

        let (extension, kind, domain, complex, two_channels) = match self {
            Self::FREQUENCY_RESPONSE => ("FRF", Kind::FrequencyResponse, Frequency, true, true),
            Self::TIME => ("TIM", Kind::Time, Time, false, false),
            Self::COHERENCE => ("COH", Kind::Coherence, Frequency, false, true),
            Self::LINEAR_SPECTRUM => ("FRQ", Kind::LinearSpectrum, Frequency, true, false),
            Self::IMPULSE_RESPONSE => ("IRF", Kind::ImpulseResponse, Time, false, true),
            Self::AUTO_CORRELATION => ("ACR", Kind::AutoCorrelation, Time, false, false),
            Self::CROSS_CORRELATION => ("CCR", Kind::CrossCorrelation, Time, false, true),
            Self::SYNTHESIZED_FRF => ("", Kind::FrequencyResponse, Frequency, true, true),
            Self::CURVE_FIT_FRF => ("CFT", Kind::FrequencyResponse, Frequency, true, true),
            Self::SYNTHESIZED_IRF => ("", Kind::ImpulseResponse, Time, false, true),
            Self::AUTO_DENSITY => ("ASD", Kind::PowerDensity, Frequency, false, false),
            Self::AUTO_SPECTRUM => ("APS", Kind::PowerSpectrum, Frequency, false, false),
            Self::CROSS_SPECTRUM => ("CPS", Kind::CrossSpectrum, Frequency, true, true),
            Self::CROSS_DENSITY => ("CSD", Kind::CrossDensity, Frequency, true, true),
            Self::CALIBRATION => ("CAL", Kind::Other, Frequency, true, false),
            Self::PRESSURE_INTENSITY_INDEX => ("", Kind::Other, Frequency, true, false),
            Self::SOUND_PRESSURE => ("SPL", Kind::Other, Frequency, false, false),
            Self::SOUND_POWER => ("CSP", Kind::Other, Frequency, false, false),
            Self::F1 => ("F1", Kind::Other, Frequency, false, false),
            Self::F2 => ("F2", Kind::Other, Frequency, false, false),
            Self::F3 => ("F3", Kind::Other, Frequency, false, false),
            Self::F4 => ("F4", Kind::Other, Frequency, false, false),
            Self::INTENSITY => ("INT", Kind::Other, Frequency, false, false),
            _ => ("", Kind::Other, Domain::Other, true, false),
        };
        Nature { extension: (!extension.is_empty()).then_some(extension), kind, domain, complex, two_channels }
    }

    /// The data type whose files have this extension, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let matches = |code: &Self| code.nature().extension.is_some_and(|own| own.eq_ignore_ascii_case(extension));
        Self::KNOWN.iter().map(|&(_, code)| code).find(matches)
    }
}

impl Unit {
    /// Each unit's label, then other spellings of it.
    const LABELS: [&[&str]; 14] = [
        &["m/s^2", "m/s2", "m/s²", "m/s/s"],
        &["m/s"],
        &["m"],
        &["N"],
        &["Pa"],
        &["N-m", "Nm", "N*m"],
        &["g", "G"],
        &["in/s", "ips", "in/sec"],
        &["in", "inch"],
        &["mil", "mils"],
        &["lbf", "lb"],
        &["psi"],
        &["lbf-in"],
        &["V", "volt", "volts"],
    ];

    pub(crate) fn label(self) -> Option<&'static str> {
        Some(Self::LABELS.get(usize::try_from(self.0).ok()?.checked_sub(1)?)?[0])
    }

    pub(crate) fn from_label(label: &str) -> Self {
        Self::spelt(label).unwrap_or(Self::USER)
    }

    fn spelt(label: &str) -> Option<Self> {
        let is_it =
            |spellings: &&[&str]| spellings.contains(&label) || factor_between(label, spellings[0]) == Some(1.0);
        Self::LABELS.iter().position(is_it).map(|index| Self(index as i16 + 1))
    }
}

impl Window {
    /// The names that formats share.
    const COMMON: [(Self, &str); 9] = [
        (Self::RECTANGULAR, "uniform"),
        (Self::HANNING, "hann"),
        (Self::FLAT_TOP, "flat-top"),
        (Self::FORCE, "force"),
        (Self::EXPONENTIAL, "exponential"),
        (Self::FORCE_EXPONENTIAL, "force-exponential"),
        (Self::EXPONENTIAL_FORCE, "exponential-force"),
        (Self::KAISER_BESSEL, "kaiser-bessel"),
        (Self::BLACKMAN_HARRIS, "blackman-harris"),
    ];

    pub(crate) fn common(self) -> Option<&'static str> {
        Self::COMMON.iter().find(|(code, _)| *code == self).map(|&(_, name)| name)
    }

    pub(crate) fn of_common(name: &str) -> Self {
        Self::COMMON.iter().find(|(_, own)| *own == name).map_or(Self::USER, |&(code, _)| code)
    }

    /// Whether `window_value` is a noise bandwidth, and not a decay time.
    pub(crate) fn has_bandwidth(self) -> bool {
        !matches!(self, Self::EXPONENTIAL | Self::FORCE_EXPONENTIAL | Self::EXPONENTIAL_FORCE)
    }
}

impl Zoom {
    /// The bands in an octave, if this is an octave axis.
    pub(crate) fn bands_per_octave(self) -> Option<u32> {
        match self {
            Self::OCTAVE => Some(1),
            Self::THIRD_OCTAVE => Some(3),
            Self::SIXTH_OCTAVE => Some(6),
            Self::TWELFTH_OCTAVE => Some(12),
            Self::TWENTY_FOURTH_OCTAVE => Some(24),
            _ => None,
        }
    }

    /// The most bands that STAR reads, where its document says.
    pub(crate) fn most_bands(self) -> Option<usize> {
        match self {
            Self::OCTAVE => Some(14),
            Self::THIRD_OCTAVE => Some(43),
            _ => None,
        }
    }
}
