//! The spectral axes of the FITS standard, which need not be linear in what they measure.

use crate::trace::Domain;

/// The speed of light, in metres per second.
pub(super) const LIGHT: f64 = 299_792_458.0;

/// What may follow the type in SDFITS and AIPS: the frame of rest, which leaves the axis linear.
const FRAMES: [&str; 19] = [
    "", "OBS", "TOP", "TOPO", "GEO", "HEL", "HELO", "BAR", "BARY", "LSR", "LSRK", "LSRD", "LSD", "GAL", "LGR", "CMB",
    "COB", "SOU", "RES",
];

/// The three variables of which each spectral type is a linear function.
#[derive(Clone, Copy, PartialEq)]
enum Basic {
    /// As a multiple of the rest frequency.
    Frequency,
    /// As a multiple of the rest wavelength.
    Wavelength,
    /// As a multiple of the speed of light.
    Velocity,
}

impl Basic {
    fn of_letter(letter: u8) -> Option<Self> {
        match letter {
            b'F' => Some(Self::Frequency),
            b'W' => Some(Self::Wavelength),
            b'V' => Some(Self::Velocity),
            _ => None,
        }
    }

    fn frequency(self, value: f64) -> f64 {
        match self {
            Self::Frequency => value,
            Self::Wavelength => value.recip(),
            Self::Velocity => ((1.0 - value) / (1.0 + value)).sqrt(),
        }
    }

    fn at(self, frequency: f64) -> f64 {
        match self {
            Self::Frequency => frequency,
            Self::Wavelength => frequency.recip(),
            Self::Velocity => (1.0 - frequency) * (1.0 + frequency) / (1.0 + frequency * frequency),
        }
    }

    /// The derivative of [`Self::at`].
    fn slope(self, frequency: f64) -> f64 {
        let square = frequency * frequency;
        match self {
            Self::Frequency => 1.0,
            Self::Wavelength => -square.recip(),
            Self::Velocity => -4.0 * frequency / ((1.0 + square) * (1.0 + square)),
        }
    }
}

/// The first four letters of a spectral `CTYPE`.
#[derive(Clone, Copy)]
pub(super) struct SpectralType {
    name: &'static str,
    pub(super) domain: Domain,
    /// The unit that its numbers have if none is stated.
    pub(super) unit: &'static str,
}

const TYPES: [SpectralType; 11] = {
    const fn of(name: &'static str, domain: Domain, unit: &'static str) -> SpectralType {
        SpectralType { name, domain, unit }
    }
    [
        of("FREQ", Domain::Frequency, "Hz"),
        of("VRAD", Domain::Velocity, "m/s"),
        of("VOPT", Domain::Velocity, "m/s"),
        of("VELO", Domain::Velocity, "m/s"),
        of("FELO", Domain::Velocity, "m/s"),
        of("WAVE", Domain::Other, "m"),
        of("AWAV", Domain::Other, "m"),
        of("WAVN", Domain::Other, "1/m"),
        of("ENER", Domain::Other, "J"),
        of("ZOPT", Domain::Other, ""),
        of("BETA", Domain::Other, ""),
    ]
};

/// A spectral type as `offset + gain * value` of a basic variable.
struct Relation {
    basic: Basic,
    offset: f64,
    gain: f64,
    /// Whether it holds only as a proportion unless the rest frequency is known.
    needs_rest: bool,
}

impl SpectralType {
    pub(super) fn of(ctype: &str) -> Option<Self> {
        TYPES.into_iter().find(|known| ctype.starts_with(known.name))
    }

    fn relation(self, rest: f64) -> Option<Relation> {
        const PLANCK: f64 = 6.626_070_15e-34;

        let (basic, offset, gain) = match self.name {
            "FREQ" => (Basic::Frequency, 0.0, 1.0 / rest),
            "ENER" => (Basic::Frequency, 0.0, 1.0 / (PLANCK * rest)),
            "WAVN" => (Basic::Frequency, 0.0, LIGHT / rest),
            "VRAD" => (Basic::Frequency, 1.0, -1.0 / LIGHT),
            "WAVE" => (Basic::Wavelength, 0.0, rest / LIGHT),
            "VOPT" | "FELO" => (Basic::Wavelength, 1.0, 1.0 / LIGHT),
            "ZOPT" => (Basic::Wavelength, 1.0, 1.0),
            "VELO" => (Basic::Velocity, 0.0, 1.0 / LIGHT),
            "BETA" => (Basic::Velocity, 0.0, 1.0),
            _ => return None,
        };
        Some(Relation { basic, offset, gain, needs_rest: offset == 0.0 && basic != Basic::Velocity })
    }
}

/// How the points of an axis are spaced.
#[derive(Clone, Copy)]
pub(super) enum Law {
    Linear,
    Logarithmic,
    /// Evenly in another variable, as `VOPT-F2W` is in frequency.
    Curved(Curve),
}

#[derive(Clone, Copy)]
pub(super) struct Curve {
    kind: SpectralType,
    even_in: Basic,
}

impl Law {
    /// `None` for an algorithm that is not understood.
    pub(super) fn of(ctype: &str) -> Option<Self> {
        let code = ctype.split_once('-').map_or("", |(_, code)| code.trim_start_matches('-'));
        let kind = SpectralType::of(ctype);
        match (code.as_bytes(), kind) {
            (b"LOG", _) => Some(Self::Logarithmic),
            (&[even_in, b'2', own], Some(kind)) => {
                let even_in = Basic::of_letter(even_in)?;
                (Basic::of_letter(own)? == kind.relation(1.0)?.basic).then_some(Self::Curved(Curve { kind, even_in }))
            }
            _ if !FRAMES.contains(&code) => None,
            // AIPS's name for an optical velocity that is even in frequency.
            (_, Some(kind)) if kind.name == "FELO" => Some(Self::Curved(Curve { kind, even_in: Basic::Frequency })),
            _ => Some(Self::Linear),
        }
    }
}

impl Curve {
    /// The value at a distance from the reference point, where it is `reference`. Both are in the type's own unit.
    /// `None` if that takes a rest frequency and there is none.
    pub(super) fn values(self, reference: f64, rest: Option<f64>) -> Option<impl Fn(f64) -> f64 + use<>> {
        let Relation { basic, offset, gain, needs_rest } = self.kind.relation(rest.unwrap_or(1.0))?;
        let even_in = self.even_in;
        if needs_rest && even_in == Basic::Velocity && rest.is_none() {
            return None;
        }
        let frequency = basic.frequency(offset + gain * reference);
        let start = even_in.at(frequency);
        let slope = gain * even_in.slope(frequency) / basic.slope(frequency);
        Some(move |distance: f64| (basic.at(even_in.frequency(start + slope * distance)) - offset) / gain)
    }
}
