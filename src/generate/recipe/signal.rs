//! The signals of a recipe.

use std::f64::consts::TAU;

use num_complex::Complex;

use super::table::{Entry, Table};
use crate::error::{Error, Result};
use crate::trace::Kind;

#[derive(Clone, Debug)]
pub(super) enum Signal {
    Constant(f64),
    Ramp { from: f64, to: f64 },
    Sine { frequency: f64, amplitude: f64, phase: f64 },
    Square { frequency: f64, amplitude: f64, duty: f64 },
    Chirp { from: f64, to: f64, amplitude: f64 },
    Impulse { index: usize, amplitude: f64 },
    Noise { rms: f64, seed: u64 },
    Modal(Vec<Mode>),
    Gaussian { center: f64, width: f64, amplitude: f64, drift: f64 },
    Clock { period: usize },
    Counter { period: usize, bits: usize, first_bit: usize },
}

#[derive(Clone, Debug)]
pub(super) struct Mode {
    frequency: f64,
    damping: f64,
    residue: Complex<f64>,
}

const KEYS: [(&str, &[&str]); 11] = [
    ("constant", &["type", "value"]),
    ("ramp", &["type", "from", "to"]),
    ("sine", &["type", "frequency", "amplitude", "phase"]),
    ("square", &["type", "frequency", "amplitude", "duty"]),
    ("chirp", &["type", "from", "to", "amplitude"]),
    ("impulse", &["type", "index", "amplitude"]),
    ("noise", &["type", "rms", "seed"]),
    ("modal", &["type", "frequencies", "damping", "residues"]),
    ("gaussian", &["type", "center", "width", "amplitude", "drift"]),
    ("clock", &["type", "period"]),
    ("counter", &["type", "period", "bits", "first_bit"]),
];

impl Signal {
    pub(super) fn parse(entry: Entry<'_>) -> Result<Self> {
        let table = entry.table()?;
        if table.get("type").is_none() {
            // It may be the key that is misspelt.
            table.only(&KEYS.iter().flat_map(|(_, keys)| keys.iter().copied()).collect::<Vec<_>>())?;
        }
        let name = table.need("type")?;
        let text = name.text()?;
        let known = KEYS.iter().find(|(known, _)| *known == text);
        let (_, keys) =
            known.ok_or_else(|| name.mistake(Error::not_among("signal", &text, KEYS.map(|(known, _)| known))))?;
        let table = table.only(keys)?;
        let need = |key: &str| table.need(key)?.number();
        let count = |key: &str, range, default: usize| {
            Ok::<_, Error>(table.maybe(key, |entry| entry.count(range))?.unwrap_or(default))
        };
        let amplitude = table.number_or("amplitude", 1.0)?;
        Ok(match text.as_str() {
            "constant" => Self::Constant(need("value")?),
            "ramp" => Self::Ramp { from: table.number_or("from", 0.0)?, to: table.number_or("to", 1.0)? },
            "sine" => {
                Self::Sine { frequency: need("frequency")?, amplitude, phase: table.number_or("phase", 0.0)? / 360.0 }
            }
            "square" => Self::Square { frequency: need("frequency")?, amplitude, duty: table.number_or("duty", 0.5)? },
            "chirp" => Self::Chirp { from: need("from")?, to: need("to")?, amplitude },
            "impulse" => Self::Impulse { index: count("index", 0..=super::MOST_POINTS, 0)?, amplitude },
            "noise" => {
                Self::Noise { rms: table.number_or("rms", 1.0)?, seed: count("seed", 0..=u32::MAX.into(), 0)? as u64 }
            }
            "modal" => Self::Modal(modes(table)?),
            "gaussian" => Self::Gaussian {
                center: need("center")?,
                width: table.need("width")?.positive()?,
                amplitude,
                drift: table.number_or("drift", 0.0)?,
            },
            "clock" => Self::Clock { period: count("period", 2..=super::MOST_POINTS, 2)? },
            _ => Self::Counter {
                period: count("period", 1..=super::MOST_POINTS, 1)?,
                bits: count("bits", 1..=32, 8)?,
                first_bit: count("first_bit", 0..=31, 0)?,
            },
        })
    }

    /// The kind of trace that this signal suggests.
    pub(super) fn kind(&self) -> Option<Kind> {
        match self {
            Self::Modal(_) => Some(Kind::FrequencyResponse),
            Self::Gaussian { .. } => Some(Kind::PowerSpectrum),
            Self::Clock { .. } | Self::Counter { .. } => Some(Kind::Digital),
            _ => None,
        }
    }
}

fn modes(table: Table<'_>) -> Result<Vec<Mode>> {
    let frequencies = table.need("frequencies")?.items();
    // One value stands for every mode.
    let column = |key: &str| {
        let entry = table.need(key)?;
        match entry.items() {
            items if items.len() == frequencies.len() => Ok(items),
            items if items.len() == 1 => Ok(items.repeat(frequencies.len())),
            items => {
                Err(entry.mistake(format_args!("there are {} for {} frequencies", items.len(), frequencies.len())))
            }
        }
    };
    let mode = |((frequency, damping), residue): ((&Entry<'_>, Entry<'_>), Entry<'_>)| {
        let ratio = Some(damping.positive()?).filter(|ratio| *ratio < 1.0);
        let ratio = ratio.ok_or_else(|| damping.mistake("expected a fraction of critical damping, such as 0.02"))?;
        let residue = match residue.items()[..] {
            [real] => Complex::from(real.number()?),
            [real, imaginary] => Complex::new(real.number()?, imaginary.number()?),
            _ => return Err(residue.mistake("expected a number, or [real, imaginary]")),
        };
        Ok(Mode { frequency: frequency.positive()?, damping: ratio, residue })
    };
    frequencies.iter().zip(column("damping")?).zip(column("residues")?).map(mode).collect()
}

impl Mode {
    /// `r / 2j(s - p) - r* / 2j(s - p*)` at `s = 2 pi j f`.
    #[inline]
    pub(super) fn response(&self, frequency: f64) -> Complex<f64> {
        let pole = Complex::new(-self.damping, (1.0 - self.damping * self.damping).sqrt()) * TAU * self.frequency;
        let s = Complex::new(0.0, TAU * frequency);
        (self.residue / (s - pole) - self.residue.conj() / (s - pole.conj())) / Complex::new(0.0, 2.0)
    }
}
