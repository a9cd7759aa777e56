//! Dataset 164: the units of those quantities that have no label of their own.

use super::lines::{Lines, number, text};
use crate::convert::uff::{Codes, DataType};
use crate::trace::{Unit, factor_between};

/// The names of a system's basic units.
pub(super) struct UnitSystem {
    pub(super) name: String,
    length: String,
    force: String,
    temperature: Option<&'static str>,
}

impl UnitSystem {
    /// From the lines after the dataset's number, unless they lack its factors.
    pub(super) fn read(mut lines: Lines<'_>) -> Option<Self> {
        let title = text(lines.next().unwrap_or_default());
        let name = title.chars().skip(10).take(20).collect::<String>().trim().to_owned();
        let mut factors = Vec::new();
        for line in lines.by_ref().take(2) {
            factors.extend(text(line).split_whitespace().map_while(number));
        }
        match factors[..] {
            [length, force, ref rest @ ..] if length > 0.0 && force > 0.0 => Some(Self {
                name,
                length: named(length, &["m", "mm", "cm", "um", "in", "ft"]),
                force: named(force, &["N", "mN", "cN", "kN", "lbf", "kgf"]),
                temperature: rest.first_chunk().and_then(|&[factor, offset]| temperature(factor, offset)),
            }),
            _ => None,
        }
    }

    pub(super) fn is_si(&self) -> bool {
        self.length == "m" && self.force == "N"
    }

    /// The unit of a data type. The general one has none, since its exponents leave out time.
    pub(super) fn unit(&self, codes: Codes, is_rotation: bool) -> Option<String> {
        let Self { length, force, .. } = self;
        let travel = if is_rotation { "rad" } else { length };
        Some(match codes.data_type {
            DataType::DISPLACEMENT => travel.to_owned(),
            DataType::VELOCITY => format!("{travel}/s"),
            DataType::ACCELERATION => format!("{travel}/s^2"),
            DataType::REACTION_FORCE | DataType::EXCITATION_FORCE if is_rotation => format!("{force}*{length}"),
            DataType::REACTION_FORCE | DataType::EXCITATION_FORCE => force.clone(),
            DataType::TEMPERATURE => self.temperature?.to_owned(),
            _ if is_rotation => return None,
            DataType::STRESS | DataType::PRESSURE if self.is_si() => "Pa".to_owned(),
            DataType::STRESS | DataType::PRESSURE => format!("{force}/{length}^2"),
            DataType::MASS if self.is_si() => "kg".to_owned(),
            DataType::MASS => format!("{force}*s^2/{length}"),
            _ => return None,
        })
    }

    /// The system's own unit for the same quantity, if `label` is another.
    pub(super) fn contradicts(&self, label: &str, codes: Codes, is_rotation: bool) -> Option<String> {
        let own = self.unit(codes, is_rotation)?;
        let factor = factor_between(label, &own)?;
        ((factor - 1.0).abs() > 1e-9).then_some(own)
    }
}

/// The unit of which `factor` make the first of `names`, which is the SI one.
fn named(factor: f64, names: &[&str]) -> String {
    let si = Unit::parse(names[0]);
    let fits = |name: &&&str| si.factor_to(&Unit::parse(name)).is_some_and(|own| (own / factor - 1.0).abs() < 1e-4);
    names
        .iter()
        .find(fits)
        .map_or_else(|| format!("({} {})", factor.recip() as f32, names[0]), |name| (*name).to_owned())
}

fn temperature(factor: f64, offset: f64) -> Option<&'static str> {
    let scales = [("K", 1.0, 0.0), ("°C", 1.0, 273.15), ("°R", 1.8, 0.0), ("°F", 1.8, 459.67)];
    // Writers differ on the sign of the offset.
    let fits = |(_, own_factor, own_offset): &(&str, f64, f64)| {
        (factor - own_factor).abs() < 1e-4 && (offset.abs() - own_offset).abs() < 0.02
    };
    scales.into_iter().find(fits).map(|(name, ..)| name)
}
