//! What reading and writing dataset 58 share: its code tables, and the codes that a trace carries through.

use std::fmt;
use std::sync::LazyLock;

use crate::trace::{Direction, Domain, Kind, Sensor, Trace, Unit, compound_unit};
use crate::wire::tree::Value;

/// The metadata that holds a function type for which no kind stands.
pub(super) const FUNCTION_TYPE: &str = "UFF function type";
/// The metadata that holds the codes of records 8 to 11, where the trace's axes and units do not imply them.
pub(super) const DATA_TYPES: [&str; 4] = ["UFF x type", "UFF numerator type", "UFF denominator type", "UFF z type"];

pub(super) fn function_type(kind: Kind) -> i32 {
    match kind {
        Kind::Time | Kind::Digital | Kind::ImpulseResponse => 1,
        Kind::PowerSpectrum => 2,
        Kind::CrossSpectrum | Kind::CrossDensity => 3,
        Kind::FrequencyResponse => 4,
        Kind::Coherence => 6,
        Kind::AutoCorrelation => 7,
        Kind::CrossCorrelation => 8,
        Kind::PowerDensity => 9,
        Kind::Probability => 11,
        Kind::LinearSpectrum => 12,
        Kind::CumulativeProbability => 13,
        Kind::Orbit => 17,
        Kind::PartialCoherence => 21,
        Kind::MultipleCoherence => 26,
        _ => 0,
    }
}

/// The kind of a function type, unless it is the general one.
pub(super) fn kind_of(code: i32) -> Option<Kind> {
    const TRANSMISSIBILITY: i32 = 5;

    match code {
        0 => None,
        TRANSMISSIBILITY => Some(Kind::FrequencyResponse),
        _ => Kind::NAMES.iter().map(|&(_, kind)| kind).find(|&kind| function_type(kind) == code).or(Some(Kind::Other)),
    }
}

/// The function type that a trace came with, unless its kind has been changed since.
pub(super) fn function_type_of(trace: &Trace) -> i32 {
    let still_holds = |code: &i32| kind_of(*code).unwrap_or(Kind::Time) == trace.kind;
    let carried = trace.fact(FUNCTION_TYPE).and_then(Value::as_i64).and_then(|code| i16::try_from(code).ok());
    carried.map(i32::from).filter(still_holds).unwrap_or(function_type(trace.kind))
}

/// The "specific data type" of records 8 to 11.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct DataType(pub(super) i16);

impl DataType {
    pub(super) const UNKNOWN: Self = Self(0);
    pub(super) const GENERAL: Self = Self(1);
    pub(super) const STRESS: Self = Self(2);
    pub(super) const TEMPERATURE: Self = Self(5);
    pub(super) const DISPLACEMENT: Self = Self(8);
    pub(super) const REACTION_FORCE: Self = Self(9);
    pub(super) const VELOCITY: Self = Self(11);
    pub(super) const ACCELERATION: Self = Self(12);
    pub(super) const EXCITATION_FORCE: Self = Self(13);
    pub(super) const PRESSURE: Self = Self(15);
    pub(super) const MASS: Self = Self(16);
    pub(super) const FREQUENCY: Self = Self(18);

    /// One type for all that have the same units.
    fn family(self) -> Self {
        match self {
            Self::REACTION_FORCE => Self::EXCITATION_FORCE,
            Self::STRESS => Self::PRESSURE,
            other => other,
        }
    }
}

pub(super) fn axis_type(domain: Domain) -> DataType {
    DataType(match domain {
        Domain::Time => 17,
        Domain::Frequency => 18,
        Domain::Rpm => 19,
        Domain::Order => 20,
        _ => 0,
    })
}

/// The numbers that start each of records 8 to 11.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Codes {
    pub(super) data_type: DataType,
    /// Those of length, force and temperature.
    pub(super) exponents: [i16; 3],
}

impl Codes {
    /// Those that a trace's axes and the units of its channels imply.
    pub(super) fn implied(trace: &Trace, response: &Sensor, reference: &Sensor) -> [Self; 4] {
        let of_axis = |domain: Domain| Self { data_type: axis_type(domain), exponents: [0; 3] };
        let of_sensor = |sensor: &Sensor, is_response: bool| {
            Quantity::of(&sensor.unit).map(|known| known.codes(sensor.location.direction, is_response))
        };
        let denominator = is_ratio(trace, reference).then(|| of_sensor(reference, false)).flatten();
        let z = trace.scan_axis.as_ref().filter(|_| !trace.continuous).map(|axis| of_axis(axis.domain));
        let numerator = of_sensor(response, trace.reference.is_some());
        [Some(of_axis(trace.axis.domain)), numerator, denominator, z].map(Option::unwrap_or_default)
    }

    /// Whether they say anything that the `implied` ones do not.
    pub(super) fn add_to(self, implied: Self) -> bool {
        match self.data_type {
            DataType::UNKNOWN => false,
            DataType::GENERAL => self != implied,
            own => own != implied.data_type,
        }
    }

    /// Those that a trace carries under `name`, unless they contradict the `implied` ones.
    pub(super) fn carried(trace: &Trace, name: &str, implied: Self) -> Option<Self> {
        let text = trace.fact(name)?.to_string();
        let numbers: Vec<i8> = text.split(' ').map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let [data_type, exponents @ ..] = <[i8; 4]>::try_from(numbers).ok()?.map(i16::from);
        let data_type = DataType(data_type);
        let is_open = |side: DataType| side == DataType::UNKNOWN || side == DataType::GENERAL;
        let agree =
            is_open(data_type) || is_open(implied.data_type) || data_type.family() == implied.data_type.family();
        agree.then_some(Self { data_type, exponents })
    }
}

/// As a trace carries them.
impl fmt::Display for Codes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [length, force, temperature] = self.exponents;
        write!(f, "{} {length} {force} {temperature}", self.data_type.0)
    }
}

/// Whether the trace is written as a numerator over a denominator, whatever codes it carries.
pub(super) fn is_ratio(trace: &Trace, reference: &Sensor) -> bool {
    let is_transfer = matches!(trace.kind, Kind::FrequencyResponse | Kind::ImpulseResponse) && !trace.level.decibels;
    is_transfer && !reference.unit.is_empty() && !trace.unit.is_empty()
}

/// The unit of a function whose records 9 and 10 are those of its two channels.
pub(super) fn unit_of_channels(kind: Kind, response: &str, reference: &str) -> String {
    match kind {
        Kind::Coherence | Kind::PartialCoherence | Kind::MultipleCoherence => String::new(),
        _ if response.is_empty() || reference.is_empty() => response.to_owned(),
        _ if is_product(kind) => compound_unit(kind, response, reference),
        _ => compound_unit(Kind::FrequencyResponse, response, reference),
    }
}

/// Whether such a function multiplies two channels, or one by itself.
pub(super) fn is_product(kind: Kind) -> bool {
    let is_spectrum =
        matches!(kind, Kind::PowerSpectrum | Kind::PowerDensity | Kind::CrossSpectrum | Kind::CrossDensity);
    is_spectrum || matches!(kind, Kind::AutoCorrelation | Kind::CrossCorrelation)
}

/// The code of a direction, and whether it stands in for a radial or tangential one. UFF has
/// rotations where our formats have those.
pub(super) fn direction(Direction(code): Direction) -> (i16, bool) {
    match code.unsigned_abs() {
        0..=3 => (code, false),
        4..=6 => (code - 3 * code.signum(), true),
        7..=9 => (code - 3 * code.signum(), false),
        _ => (0, false),
    }
}

pub(super) fn is_rotation(Direction(code): Direction) -> bool {
    code.unsigned_abs() >= Direction::TX.0.unsigned_abs()
}

/// What a unit measures.
pub(super) struct Quantity {
    pub(super) name: &'static str,
    codes: Codes,
    /// How many of its SI unit the unit is.
    pub(super) size: f64,
}

/// Each quantity's SI unit, name, data type, and exponents of length, force and temperature.
const QUANTITIES: [(&str, &str, DataType, [i16; 3]); 8] = [
    ("m/s^2", "acceleration", DataType::ACCELERATION, [1, 0, 0]),
    ("m/s", "velocity", DataType::VELOCITY, [1, 0, 0]),
    ("m", "displacement", DataType::DISPLACEMENT, [1, 0, 0]),
    ("N", "force", DataType::EXCITATION_FORCE, [0, 1, 0]),
    ("N*m", "moment", DataType::GENERAL, [1, 1, 0]),
    ("Pa", "pressure", DataType::PRESSURE, [-2, 1, 0]),
    ("kg", "mass", DataType::MASS, [-1, 1, 0]),
    ("K", "temperature", DataType::TEMPERATURE, [0, 0, 1]),
];

impl Quantity {
    pub(super) fn of(unit: &str) -> Option<Self> {
        static UNITS: LazyLock<[Unit; 8]> = LazyLock::new(|| QUANTITIES.map(|(unit, ..)| Unit::parse(unit)));

        // Energy has the dimensions of a moment.
        if unit.is_empty() || unit.ends_with('J') {
            return None;
        }
        let unit = Unit::parse(unit);
        UNITS.iter().zip(QUANTITIES).find_map(|(si, (_, name, data_type, exponents))| {
            Some(Self { name, codes: Codes { data_type, exponents }, size: unit.factor_to(si)? })
        })
    }

    fn codes(&self, direction: Direction, is_response: bool) -> Codes {
        let data_type = match self.codes.data_type {
            // UFF takes a force about an axis for a moment.
            DataType::GENERAL if is_rotation(direction) => DataType::EXCITATION_FORCE,
            DataType::EXCITATION_FORCE if is_response => DataType::REACTION_FORCE,
            own => own,
        };
        Codes { data_type, ..self.codes }
    }
}

/// In the fourth ID line, what stands between the locations and the title of the measurement.
pub(super) const TITLE_MARK: &str = "title:";
