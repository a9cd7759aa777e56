//! The code tables of dataset 58.

use crate::trace::{Direction, Domain, Kind};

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

pub(super) fn axis_type(domain: Domain) -> i32 {
    match domain {
        Domain::Time => 17,
        Domain::Frequency => 18,
        Domain::Rpm => 19,
        Domain::Order => 20,
        _ => 0,
    }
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

/// What a unit measures.
#[derive(Clone, Copy)]
pub(super) struct Quantity {
    pub(super) name: &'static str,
    data_type: i32,
    length: i32,
    force: i32,
    /// Its SI unit, and how many of those it is.
    pub(super) si: (&'static str, f64),
}

const GENERAL: i32 = 1;
const REACTION_FORCE: i32 = 9;
const EXCITATION_FORCE: i32 = 13;

impl Quantity {
    pub(super) fn of(unit: &str) -> Option<Self> {
        const INCH: f64 = 0.0254;
        const GRAVITY: f64 = 9.80665;
        const POUND_FORCE: f64 = 0.453_592_37 * GRAVITY;

        let si = match unit.replace('²', "^2").as_str() {
            "m/s^2" | "m/s2" | "m/s/s" => ("m/s^2", 1.0),
            "g" | "G" => ("m/s^2", GRAVITY),
            "in/s^2" | "inch/s^2" => ("m/s^2", INCH),
            "m/s" => ("m/s", 1.0),
            "mm/s" => ("m/s", 1e-3),
            "in/s" | "inch/s" | "ips" => ("m/s", INCH),
            "m" => ("m", 1.0),
            "mm" => ("m", 1e-3),
            "in" | "inch" => ("m", INCH),
            "mil" | "mils" => ("m", INCH / 1000.0),
            "N" => ("N", 1.0),
            "kN" => ("N", 1e3),
            "lbf" | "lb" => ("N", POUND_FORCE),
            "N-m" | "Nm" | "N*m" => ("N-m", 1.0),
            "lbf-in" => ("N-m", POUND_FORCE * INCH),
            "Pa" => ("Pa", 1.0),
            "psi" => ("Pa", POUND_FORCE / (INCH * INCH)),
            _ => return None,
        };
        let (name, data_type, length, force) = match si.0 {
            "m/s^2" => ("acceleration", 12, 1, 0),
            "m/s" => ("velocity", 11, 1, 0),
            "m" => ("displacement", 8, 1, 0),
            "N" => ("force", EXCITATION_FORCE, 0, 1),
            "N-m" => ("moment", GENERAL, 1, 1),
            _ => ("pressure", 15, -2, 1),
        };
        Some(Self { name, data_type, length, force, si })
    }

    /// Its data type, and its exponents of length and force.
    pub(super) fn codes(self, direction: Direction, is_response: bool) -> [i32; 3] {
        let data_type = match self.data_type {
            // UFF takes a force about an axis for a moment.
            GENERAL if direction.0.unsigned_abs() >= Direction::TX.0.unsigned_abs() => EXCITATION_FORCE,
            EXCITATION_FORCE if is_response => REACTION_FORCE,
            own => own,
        };
        [data_type, self.length, self.force]
    }
}

/// In the fourth ID line, what stands between the locations and the title of the measurement.
pub(super) const TITLE_MARK: &str = "title:";
