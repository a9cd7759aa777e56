//! Peak, rms, density and decibels.

use std::fmt;
use std::str::FromStr;

use super::samples::Operation;
use super::{Kind, Sensor, Trace, Unit, factor_between};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};

/// The scalings that [`Trace::in_units`] gives. Each displays as, and parses from, its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Units {
    /// Peak units, squared for power data. SDF traces start out in these.
    Peak,
    /// Linear rms amplitude: power data has its square root taken. Ratios do not change.
    Rms,
    /// Rms squared for each hertz.
    Psd,
    /// 10 log of power, or 20 log of amplitude, relative to one unit.
    Db,
    /// Decibels relative to 1 mW in the input impedance, or in 50 ohms if that is 1 megohm or more.
    /// Like HP's tools it takes values as they
    /// are, so convert to [`Units::Rms`] first for the mean power of a sine.
    Dbm,
    /// The stored numbers, with no calibration, correction or masking.
    Raw,
}

impl Units {
    const ALL: [Self; 6] = [Self::Peak, Self::Rms, Self::Psd, Self::Db, Self::Dbm, Self::Raw];
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Units {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = Self::ALL.into_iter().find(|units| units.to_string().eq_ignore_ascii_case(text));
        known.ok_or_else(|| Error::not_among("units", text, Self::ALL.map(|units| units.to_string())))
    }
}

/// What a change of units has to know about a trace's values.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Level {
    /// Whether they are squared amplitudes.
    pub(crate) power: bool,
    /// Whether amplitudes are peak or rms, where the file says.
    pub(crate) peak: Option<bool>,
    /// The power of amplitude in a value: 1, 2 for power, or 0 for a ratio.
    pub(crate) exponent: f64,
    /// The noise bandwidth of one line, in units of x.
    pub(crate) noise_bandwidth: Option<f64>,
    /// The input impedance, in ohms.
    pub(crate) impedance: Option<f64>,
    /// Whether they are decibels already.
    pub(crate) decibels: bool,
}

impl Level {
    /// The level that goes with a kind of data, when nothing more is known.
    pub(crate) fn of(kind: Kind) -> Self {
        let power = matches!(kind, Kind::PowerSpectrum | Kind::PowerDensity | Kind::CrossSpectrum | Kind::CrossDensity);
        let exponent = match kind {
            Kind::FrequencyResponse | Kind::ImpulseResponse => 0.0,
            Kind::Coherence | Kind::PartialCoherence | Kind::MultipleCoherence => 0.0,
            Kind::AutoCorrelation | Kind::CrossCorrelation => 2.0,
            _ => 1.0 + f64::from(power),
        };
        Self { power, exponent, ..Self::default() }
    }
}

impl Trace {
    /// The same trace in other units. Calls can be chained, as in rms and then decibels.
    ///
    /// ```
    /// use labfmt::{Axis, Domain, Trace, Units};
    ///
    /// let volts = Trace::new("v", Axis::linear(Domain::Frequency, 0.0, 1.0), &[10.0, 0.1]);
    /// assert_eq!(volts.in_units(Units::Db)?.values::<f32>()?, [20.0, -20.0]);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The file must say what the conversion needs: peak or rms, a bandwidth, an impedance.
    pub fn in_units(&self, units: Units) -> Result<Self> {
        let mut trace = self.clone();
        if trace.level.peak.is_none() && trace.samples.is_linear() {
            // `kind` is the caller's to set, and is all that is known of such a trace.
            let Level { power, exponent, .. } = Level::of(trace.kind);
            trace.level = Level { power, exponent, peak: self.is_peak(), ..trace.level };
        }
        match units {
            Units::Raw => {
                if let Some(stored) = &self.stored_form {
                    return Ok(Self { label: trace.label, date: trace.date, ..*stored.clone() });
                }
                trace.samples = self.samples.raw();
                trace.unit = String::new();
                trace.level = Level::default();
            }
            _ if self.level.decibels => return Err(self.unsuited("is in decibels already")),
            Units::Peak => trace.rescale(true)?,
            Units::Rms => {
                trace.rescale(false)?;
                trace.take_root();
            }
            Units::Psd => trace.make_density()?,
            Units::Db => trace.make_decibels(format!("dB {}", self.unit).trim_end()),
            Units::Dbm => trace.make_dbm()?,
        }
        Ok(trace)
    }

    /// Changes between peak and rms, leaving power as power.
    pub(super) fn rescale(&mut self, to_peak: bool) -> Result<()> {
        if self.level.exponent == 0.0 {
            return Ok(());
        }
        let is_peak = self.level.peak.ok_or_else(|| self.unsuited("does not say whether it is peak or rms"))?;
        if is_peak != to_peak {
            let halves = if to_peak { 0.5 } else { -0.5 } * self.level.exponent;
            self.samples.operations.push(Operation::Scale(libm::exp2(halves)));
            self.level.peak = Some(to_peak);
            self.unit = if to_peak {
                self.unit.replacen(" rms", "", 1)
            } else {
                format!("{} rms", self.unit).trim().to_owned()
            };
        }
        Ok(())
    }

    fn take_root(&mut self) {
        if !self.level.power || self.level.exponent == 0.0 {
            return;
        }
        if self.is_complex() {
            return self.note(Note::new(
                NoteCode::Converted,
                "complex power has no linear amplitude, so it stays in rms squared",
            ));
        }
        self.samples.operations.push(Operation::SquareRoot);
        self.level.power = false;
        self.level.exponent /= 2.0;
        self.unit = root_of(&self.unit);
        if self.kind == Kind::PowerSpectrum {
            self.kind = Kind::LinearSpectrum;
        }
    }

    fn make_power(&mut self) {
        if !self.level.power {
            self.samples.magnitude |= self.is_complex();
            self.samples.operations.push(Operation::Square);
            self.level.power = true;
            self.level.exponent *= 2.0;
            self.unit = square_of(&self.unit);
        }
    }

    fn make_density(&mut self) -> Result<()> {
        let is_density = matches!(self.kind, Kind::PowerDensity | Kind::CrossDensity);
        let bandwidth = self.level.noise_bandwidth.filter(|width| *width > 0.0 && self.level.exponent > 0.0);
        let bandwidth = bandwidth.map(|width| width * factor_between(&self.axis.unit, "Hz").unwrap_or(1.0));
        let Some(bandwidth) = bandwidth.filter(|_| !is_density).or(is_density.then_some(1.0)) else {
            return Err(self.unsuited("is not a spectrum with a known noise bandwidth, which a density needs"));
        };
        self.unit = self.unit.replacen(" rms", "", 1);
        self.make_power();
        let unit = self.unit.clone();
        self.rescale(false)?;
        self.samples.operations.push(Operation::Scale(1.0 / bandwidth));
        self.unit = if is_density { format!("{unit} rms") } else { format!("{unit}/Hz rms") };
        self.kind = if self.is_complex() { Kind::CrossDensity } else { Kind::PowerDensity };
        Ok(())
    }

    fn make_dbm(&mut self) -> Result<()> {
        /// An input of this many ohms or more takes no power, and HP's tools assume the usual load.
        const HIGH_IMPEDANCE: f64 = 1e6;

        let own = self.level.impedance.filter(|ohms| *ohms > 0.0 && self.level.exponent > 0.0);
        let own = own.ok_or_else(|| self.unsuited("is not a level with an input impedance, which dBm needs"))?;
        let (ohms, why) = if own < HIGH_IMPEDANCE {
            (own, String::new())
        } else {
            (50.0, format!(", as the input's {own} ohms are no load"))
        };
        let scaling = match self.level.peak {
            Some(true) => "peak values",
            Some(false) => "rms values",
            None => "the values as they are",
        };
        let code = if own < HIGH_IMPEDANCE { NoteCode::Converted } else { NoteCode::LevelAssumed };
        self.note(Note::new(code, format!("dBm is of {scaling}, into {ohms} ohms{why}")));
        let is_density = matches!(self.kind, Kind::PowerDensity | Kind::CrossDensity) || self.unit.contains("Hz");
        self.make_power();
        let volts_squared = if is_density { "V^2/Hz" } else { "V^2" };
        let to_volts = factor_between(self.unit.trim_end_matches("rms"), volts_squared).unwrap_or(1.0);
        self.samples.operations.push(Operation::Scale(to_volts * 1000.0 / ohms));
        self.make_decibels(if is_density { "dBm/Hz" } else { "dBm" });
        Ok(())
    }

    fn make_decibels(&mut self, unit: &str) {
        self.samples.magnitude |= self.is_complex();
        self.samples.operations.push(Operation::Decibel(if self.level.power { 10.0 } else { 20.0 }));
        self.unit = unit.to_owned();
        self.level.decibels = true;
    }
}

/// `V/rtHz` for `V^2/Hz`. Where the unit is no square, it is that of the amplitude already.
fn root_of(unit: &str) -> String {
    let root = Unit::parse(unit).root().filter(|_| unit.contains(['^', '²', '*']) || unit.ends_with('2'));
    root.map_or_else(|| unit.replacen("/Hz", "/rtHz", 1), |root| root.to_string())
}

/// `(m/s)^2/Hz rms` for `m/s/rtHz rms`.
fn square_of(unit: &str) -> String {
    let (amplitude, rms) = unit.strip_suffix("rms").map_or((unit, ""), |rest| (rest.trim_end(), " rms"));
    let (amplitude, density) = amplitude.strip_suffix("/rtHz").map_or((amplitude, ""), |rest| (rest, "/Hz"));
    let square = compound_unit(Kind::PowerSpectrum, amplitude, "");
    format!("{square}{density}{rms}").trim_start().to_owned()
}

/// The unit of a function of channels that measure in `response` and `reference`.
pub(crate) fn compound_unit(kind: Kind, response: &str, reference: &str) -> String {
    let enclosed = |unit: &str| if unit.contains(['/', '^', '*', '-']) { format!("({unit})") } else { unit.to_owned() };
    let product = || match reference {
        _ if response.is_empty() => String::new(),
        _ if reference.is_empty() || reference == response => format!("{}^2", enclosed(response)),
        _ => format!("{}*{}", enclosed(response), enclosed(reference)),
    };
    match kind {
        Kind::FrequencyResponse | Kind::ImpulseResponse if !response.is_empty() && !reference.is_empty() => {
            format!("{}/{}", enclosed(response), enclosed(reference))
        }
        Kind::Coherence | Kind::PartialCoherence | Kind::MultipleCoherence => String::new(),
        Kind::PowerSpectrum | Kind::CrossSpectrum | Kind::AutoCorrelation | Kind::CrossCorrelation => product(),
        Kind::PowerDensity | Kind::CrossDensity if !response.is_empty() => format!("{}/Hz", product()),
        _ => response.to_owned(),
    }
}

/// The inverse of [`compound_unit`]: the units of the response and of the reference.
pub(crate) fn channel_units(kind: Kind, unit: &str) -> (String, String) {
    let unit = unit.strip_suffix("rms").unwrap_or(unit).trim_end();
    let unit =
        unit.strip_suffix("/Hz").filter(|_| matches!(kind, Kind::PowerDensity | Kind::CrossDensity)).unwrap_or(unit);
    let split_outside_brackets = |sign: char| {
        let is_outside = |at: &usize| unit[..*at].matches('(').count() == unit[..*at].matches(')').count();
        unit.rmatch_indices(sign).map(|(at, _)| at).find(is_outside).map(|at| (&unit[..at], &unit[at + 1..]))
    };
    let sides = match (kind, Level::of(kind).exponent) {
        (Kind::FrequencyResponse | Kind::ImpulseResponse, _) => split_outside_brackets('/'),
        (_, 2.0) => unit
            .strip_suffix("^2")
            .or(unit.strip_suffix('²'))
            .map(|root| (root, root))
            .or_else(|| split_outside_brackets('*')),
        _ => None,
    };
    let bare = |unit: &str| unit.strip_prefix('(').and_then(|unit| unit.strip_suffix(')')).unwrap_or(unit).to_owned();
    sides.map_or_else(|| (unit.to_owned(), String::new()), |(response, reference)| (bare(response), bare(reference)))
}

impl Trace {
    /// The response and reference for a format that stores units by channel. Those that the
    /// trace does not state are worked out from its own unit, read as one of `kind`.
    pub(crate) fn sensors(&self, kind: Kind) -> (Sensor, Sensor) {
        let units = channel_units(kind, &self.unit);
        let fill = |sensor: &Option<Sensor>, unit: String| {
            let sensor = sensor.clone().unwrap_or_default();
            if sensor.unit.is_empty() || self.level.decibels { Sensor { unit, ..sensor } } else { sensor }
        };
        (fill(&self.response, units.0), fill(&self.reference, units.1))
    }

    /// Whether amplitudes are peak or rms, if the file or the unit says.
    pub(crate) fn is_peak(&self) -> Option<bool> {
        self.level.peak.or(self.unit.ends_with("rms").then_some(false))
    }
}
