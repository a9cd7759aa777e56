//! Numbers with a magnitude and a unit, in the 16-byte and the 40-byte encoding.

use crate::wire::codes;
use crate::wire::prelude::*;

codes! {
    /// A power of 1000.
    pub struct Magnitude(u32) {
        YOCTO = 0, ZEPTO = 1, ATTO = 2, FEMTO = 3, PICO = 4, NANO = 5, MICRO = 6, MILLI = 7,
        /// No prefix: the vendor's `IU`.
        ONE = 8,
        KILO = 9, MEGA = 10, GIGA = 11, TERA = 12, PETA = 13, EXA = 14, ZETTA = 15, YOTTA = 16,
    }

    /// The unit of a [`Quantity`].
    pub struct Unit(u32) {
        V = 0, A = 1, VV = 2, AA = 3, OU = 4, W = 5, SQRT_V = 6, SQRT_A = 7, INTEGRAL_V = 8, INTEGRAL_A = 9,
        DT_V = 10, DT_A = 11, DT_DIV = 12, HZ = 13, S = 14, SA = 15, PTS = 16, NONE = 17, DB = 18, DBV = 19,
        DBA = 20, VPP = 21, VDC = 22, DBM = 23,
    } or Unit::from_symbol;

    /// The first word of a [`WideUnit`].
    pub struct UnitKind(u32) {
        /// Made of powers of volts, amperes and seconds.
        COMPOSED = 0,
        DBV = 1, DBA = 2, DB = 3, VPP = 4, VDC = 5, DBM = 6, SA = 7, DT_DIV = 8, PTS = 9, NONE = 10,
        DEGREE = 11, PERCENT = 12,
    }
}

impl Magnitude {
    /// `value` without its prefix, or NaN if the prefix is unknown.
    fn apply(self, value: f64) -> f64 {
        const THOUSANDS: [f64; 9] = [1.0, 1e3, 1e6, 1e9, 1e12, 1e15, 1e18, 1e21, 1e24];

        match THOUSANDS.get(self.0.abs_diff(Self::ONE.0) as usize) {
            // Dividing is exact where multiplying by 0.001 is not.
            Some(factor) if self.0 < Self::ONE.0 => value / factor,
            Some(factor) => value * factor,
            None => f64::NAN,
        }
    }
}

impl Unit {
    /// By code. Code 4 is a unit of the user's, which the file does not name.
    const SYMBOLS: [&str; 24] = [
        "V", "A", "V^2", "A^2", "", "W", "V^(1/2)", "A^(1/2)", "V*s", "A*s", "V/s", "A/s", "div/s", "Hz", "s", "Sa",
        "pts", "", "dB", "dBV", "dBA", "Vpp", "Vdc", "dBm",
    ];

    pub(crate) fn symbol(self) -> String {
        Self::SYMBOLS.get(self.0 as usize).copied().unwrap_or_default().to_owned()
    }

    pub(crate) fn from_symbol(symbol: &str) -> Option<Self> {
        Self::SYMBOLS.iter().rposition(|known| *known == symbol).map(|code| Self(code as u32))
    }
}

/// An exponent, as a fraction.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Power {
    /// Above the line.
    pub numerator: i32,
    /// Below the line. It is 0 in a quantity that is not in use.
    pub denominator: i32,
}

/// The unit of a [`WideQuantity`].
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct WideUnit {
    /// A unit in itself, or the sign that the powers make it up.
    pub kind: UnitKind,
    /// The power of volts.
    pub volts: Power,
    /// The power of amperes.
    pub amperes: Power,
    /// The power of seconds.
    pub seconds: Power,
}

impl WideUnit {
    /// By kind, from 1.
    const SYMBOLS: [&str; 12] = ["dBV", "dBA", "dB", "Vpp", "Vdc", "dBm", "Sa", "div/s", "pts", "", "deg", "%"];

    pub(crate) const VOLTS: Self = Self::new(UnitKind::COMPOSED, [2, 0, 0]);
    pub(crate) const SECONDS: Self = Self::new(UnitKind::COMPOSED, [0, 0, 2]);

    /// From the powers of volts, amperes and seconds, in halves.
    const fn new(kind: UnitKind, [volts, amperes, seconds]: [i32; 3]) -> Self {
        const fn power(halves: i32) -> Power {
            if halves % 2 == 0 {
                return Power { numerator: halves / 2, denominator: 1 };
            }
            Power { numerator: halves, denominator: 2 }
        }
        Self { kind, volts: power(volts), amperes: power(amperes), seconds: power(seconds) }
    }

    pub(crate) fn symbol(self) -> String {
        if let Some(index) = self.kind.0.checked_sub(1) {
            return Self::SYMBOLS.get(index as usize).copied().unwrap_or_default().to_owned();
        }
        let mut above = Vec::new();
        let mut below = String::new();
        for (base, Power { numerator, denominator }) in [("V", self.volts), ("A", self.amperes), ("s", self.seconds)] {
            let factor = match (numerator.unsigned_abs(), denominator.unsigned_abs()) {
                (0, _) | (_, 0) => continue,
                (1, 1) => base.to_owned(),
                (whole, 1) => format!("{base}^{whole}"),
                (numerator, denominator) => format!("{base}^({numerator}/{denominator})"),
            };
            if (numerator < 0) == (denominator < 0) { above.push(factor) } else { below += &format!("/{factor}") }
        }
        match (above.join("*").as_str(), below.as_str()) {
            ("V*A", "") => "W".to_owned(),
            ("", "/s") => "Hz".to_owned(),
            ("", "") => String::new(),
            ("", below) => format!("1{below}"),
            (above, below) => format!("{above}{below}"),
        }
    }

    pub(crate) fn from_symbol(symbol: &str) -> Option<Self> {
        const HALVES: [i32; 6] = [0, 2, -2, 4, -4, 1];

        let named = (1..=Self::SYMBOLS.len() as u32).map(|kind| Self::new(UnitKind(kind), [0; 3]));
        let powers = HALVES.into_iter().flat_map(|s| HALVES.into_iter().flat_map(move |a| HALVES.map(|v| [v, a, s])));
        named.chain(powers.map(|powers| Self::new(UnitKind::COMPOSED, powers))).find(|unit| unit.symbol() == symbol)
    }
}

/// A setting, in the layouts without a version word.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Quantity {
    /// The number, before its magnitude.
    pub value: f64,
    /// The prefix of the unit. Instruments nearly always store none.
    pub magnitude: Magnitude,
    /// What it measures.
    pub unit: Unit,
}

impl Quantity {
    /// The number with its magnitude applied, or NaN if that is unknown.
    pub fn scaled(&self) -> f64 {
        self.magnitude.apply(self.value)
    }

    pub(crate) fn new(value: f64, unit: Unit) -> Self {
        Self { value, magnitude: Magnitude::ONE, unit }
    }
}

/// A sample rate, in the layouts without a version word.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Rate {
    /// The number, before its magnitude.
    pub value: f64,
    /// The prefix of the unit. Instruments nearly always store none.
    pub magnitude: Magnitude,
    /// A [`Unit`] by the document, but uninitialised memory in real files.
    pub unit: u32,
}

impl Rate {
    /// The number with its magnitude applied, or NaN if that is unknown.
    pub fn scaled(&self) -> f64 {
        self.magnitude.apply(self.value)
    }

    pub(crate) fn of(rate: f64) -> Self {
        Self { value: rate, magnitude: Magnitude::ONE, unit: Unit::SA.0 }
    }
}

/// A setting, in the layouts with a version word.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct WideQuantity {
    /// The number, before its magnitude.
    pub value: f64,
    /// The prefix of the unit. Instruments nearly always store none.
    pub magnitude: Magnitude,
    /// What it measures.
    pub unit: WideUnit,
}

impl WideQuantity {
    /// The number with its magnitude applied, or NaN if that is unknown.
    pub fn scaled(&self) -> f64 {
        self.magnitude.apply(self.value)
    }

    pub(crate) fn new(value: f64, unit: WideUnit) -> Self {
        Self { value, magnitude: Magnitude::ONE, unit }
    }
}

/// A sample rate, in the layouts with a version word.
#[derive(Clone, Copy, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct WideRate {
    /// The number, before its magnitude.
    pub value: f64,
    /// The prefix of the unit. Instruments nearly always store none.
    pub magnitude: Magnitude,
    /// A [`WideUnit`] by the document, but uninitialised memory in real files.
    pub unit: [u32; 7],
}

impl WideRate {
    /// The number with its magnitude applied, or NaN if that is unknown.
    pub fn scaled(&self) -> f64 {
        self.magnitude.apply(self.value)
    }

    pub(crate) fn of(rate: f64) -> Self {
        Self { value: rate, magnitude: Magnitude::ONE, unit: [UnitKind::SA.0, 0, 1, 0, 1, 0, 1] }
    }
}
