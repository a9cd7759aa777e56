//! The x values of a trace.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::{Samples, factor_between};
use crate::error::{Error, Result};
use crate::wire::reading;

/// What an axis measures. It displays as, and parses from, its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Domain {
    /// Time, in seconds.
    Time,
    /// Frequency, in hertz.
    Frequency,
    /// Multiples of a shaft's speed.
    Order,
    /// Rotational speed, in revolutions per minute.
    Rpm,
    /// Radial velocity, in kilometres per second.
    Velocity,
    /// Signal level, as in a histogram.
    Amplitude,
    /// A count of points, channels or scans.
    Index,
    /// Anything else.
    Other,
}

impl Domain {
    pub(crate) const ALL: [Self; 8] = [
        Self::Time,
        Self::Frequency,
        Self::Order,
        Self::Rpm,
        Self::Velocity,
        Self::Amplitude,
        Self::Index,
        Self::Other,
    ];

    /// What an axis in this unit measures, if the unit tells.
    ///
    /// ```
    /// use labfmt::Domain;
    ///
    /// assert_eq!([Domain::of_unit("MHz"), Domain::of_unit("V")], [Some(Domain::Frequency), None]);
    /// ```
    pub fn of_unit(unit: &str) -> Option<Self> {
        let is_its_own = |domain: &Self| factor_between(unit, domain.unit()) == Some(1.0);
        let measures_it = |domain: &Self| factor_between(unit, domain.unit()).is_some();
        let domains = [Self::Time, Self::Frequency, Self::Rpm, Self::Velocity];
        domains.into_iter().find(is_its_own).or_else(|| domains.into_iter().find(measures_it))
    }

    pub(super) fn unit(self) -> &'static str {
        match self {
            Self::Time => "s",
            Self::Frequency => "Hz",
            Self::Rpm => "rpm",
            Self::Velocity => "km/s",
            Self::Order | Self::Amplitude | Self::Index | Self::Other => "",
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Domain {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = Self::ALL.into_iter().find(|domain| domain.to_string().eq_ignore_ascii_case(text));
        known.ok_or_else(|| Error::not_among("domain", text, Self::ALL.map(|domain| domain.to_string())))
    }
}

/// The x values of a trace: evenly spaced, logarithmic, or listed one by one.
///
/// ```
/// use labfmt::{Axis, Domain};
///
/// let octaves = Axis::logarithmic(Domain::Frequency, 125.0, 2.0);
/// assert_eq!((octaves.value(3), octaves.unit.as_str()), (1000.0, "Hz"));
/// ```
#[derive(Clone, Debug)]
pub struct Axis {
    /// What it measures.
    pub domain: Domain,
    /// Its unit. The constructors give the domain's usual one.
    pub unit: String,
    spacing: Spacing,
    /// Points cropped from the front. Counting from the original start keeps each x the same.
    skipped: usize,
    /// On an axis of scans: further values of each scan, by name.
    variables: Option<Arc<[(String, Self)]>>,
}

#[derive(Clone, Debug)]
enum Spacing {
    Linear {
        start: f64,
        step: f64,
    },
    Logarithmic {
        start: f64,
        ratio: f64,
    },
    /// Shared, which also keeps every other axis small.
    Listed(Arc<Samples>),
}

impl Axis {
    /// `start`, `start + step`, and so on.
    pub fn linear(domain: Domain, start: f64, step: f64) -> Self {
        Self::with(domain, Spacing::Linear { start, step })
    }

    /// `start`, `start * ratio`, and so on.
    pub fn logarithmic(domain: Domain, start: f64, ratio: f64) -> Self {
        Self::with(domain, Spacing::Logarithmic { start, ratio })
    }

    /// One value for each point.
    pub fn listed(domain: Domain, values: &[f64]) -> Self {
        Self::stored(domain, Samples::of_values(values))
    }

    /// The first number of each stored point.
    pub(crate) fn stored(domain: Domain, values: Samples) -> Self {
        Self::with(domain, Spacing::Listed(Arc::new(values)))
    }

    fn with(domain: Domain, spacing: Spacing) -> Self {
        Self { domain, unit: domain.unit().to_owned(), spacing, skipped: 0, variables: None }
    }

    /// The x of point `index`. Past the end of a listed axis it is NaN.
    pub fn value(&self, index: usize) -> f64 {
        let index = index.saturating_add(self.skipped);
        match &self.spacing {
            Spacing::Linear { start, step } => start + index as f64 * step,
            // `libm` gives the same bits on every platform, which `powf` does not promise.
            Spacing::Logarithmic { start, ratio } => start * libm::pow(*ratio, index as f64),
            Spacing::Listed(values) => values.first_number(index).unwrap_or(f64::NAN),
        }
    }

    /// Fills `values` with the x of the points from `start` on.
    ///
    /// # Errors
    /// The axis is listed in a file that can no longer be read, which [`value`](Self::value) cannot tell you.
    pub fn read_into(&self, start: usize, values: &mut [f64]) -> Result<()> {
        reading(|| {
            values.iter_mut().enumerate().for_each(|(index, x)| *x = self.value(start.saturating_add(index)));
            Ok(())
        })
    }

    /// The distance between points, if the axis is linear.
    pub fn step(&self) -> Option<f64> {
        if let Spacing::Linear { step, .. } = self.spacing { Some(step) } else { None }
    }

    /// The x from which its points are counted, and how many have been cropped since.
    pub(crate) fn origin(&self) -> (f64, usize) {
        (Self { skipped: 0, ..self.clone() }.value(0), self.skipped)
    }

    /// The same x, with its first point as its origin.
    pub(super) fn counted_anew(self) -> Self {
        let start = self.value(0);
        let spacing = match self.spacing {
            Spacing::Linear { step, .. } => Spacing::Linear { start, step },
            Spacing::Logarithmic { ratio, .. } => Spacing::Logarithmic { start, ratio },
            Spacing::Listed(_) => return self,
        };
        Self { spacing, skipped: 0, ..self }
    }

    /// How many values it lists.
    pub(super) fn listed_len(&self) -> usize {
        if let Spacing::Listed(values) = &self.spacing { values.points().saturating_sub(self.skipped) } else { 0 }
    }

    /// The ratio between points, if the axis is logarithmic.
    pub fn ratio(&self) -> Option<f64> {
        if let Spacing::Logarithmic { ratio, .. } = self.spacing { Some(ratio) } else { None }
    }

    /// Whether the first `points` values of both are the same, in the same unit.
    pub fn matches(&self, other: &Self, points: usize) -> bool {
        let by_formula = self.step().or(self.ratio()).is_some()
            && (self.step(), self.ratio(), self.skipped) == (other.step(), other.ratio(), other.skipped);
        let compared = if by_formula { points.min(1) } else { points };
        (self.domain, &self.unit) == (other.domain, &other.unit)
            && (0..compared).all(|index| self.value(index).to_bits() == other.value(index).to_bits())
    }

    pub(crate) fn with_variables(self, variables: Vec<(String, Self)>) -> Self {
        Self { variables: (!variables.is_empty()).then(|| variables.into()), ..self }
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = (&str, Self)> {
        let all = self.variables.as_deref().unwrap_or_default();
        all.iter().map(|(name, values)| (name.as_str(), values.skip(self.skipped)))
    }

    /// With one more variable, which has a value for each scan that is left.
    pub(super) fn and_variable(self, name: &str, values: Self, scans: usize) -> Self {
        let mut variables: Vec<(String, Self)> = self.variables().map(|(name, own)| (name.to_owned(), own)).collect();
        variables.push((name.to_owned(), values));
        // Variables are counted from the start of their axis, so that must not have been cropped.
        let spacing = match self.spacing {
            Spacing::Linear { step, .. } => Spacing::Linear { start: self.value(0), step },
            _ => Self::listed(self.domain, &Vec::from_iter((0..scans).map(|scan| self.value(scan)))).spacing,
        };
        Self { spacing, skipped: 0, ..self }.with_variables(variables)
    }

    /// Replaces or removes the variable of that name, if there is one.
    pub(super) fn change_variable(&mut self, name: &str, change: impl Fn(&Self) -> Option<Self>) {
        let changed = |(own, values): &(String, Self)| {
            Some((own.clone(), if own == name { change(values)? } else { values.clone() }))
        };
        let variables = self.variables.as_deref().unwrap_or_default().iter().filter_map(changed).collect();
        *self = self.clone().with_variables(variables);
    }

    /// With `by` added to every x. A logarithmic axis stays as it is.
    pub(super) fn shifted(&self, by: f64) -> Self {
        let mut axis = self.clone();
        match &mut axis.spacing {
            _ if by == 0.0 => {}
            Spacing::Linear { start, .. } => *start += by,
            Spacing::Listed(values) => Arc::make_mut(values).codec.calibration.offset += by,
            Spacing::Logarithmic { .. } => {}
        }
        axis
    }

    pub(crate) fn in_unit(self, unit: &str) -> Self {
        Self { unit: unit.to_owned(), ..self }
    }

    /// Multiplies every x by `factor`.
    pub(super) fn scale(&mut self, factor: f64) {
        match &mut self.spacing {
            Spacing::Linear { start, step } => {
                *start *= factor;
                *step *= factor;
            }
            Spacing::Logarithmic { start, .. } => *start *= factor,
            Spacing::Listed(values) => Arc::make_mut(values).scale(factor),
        }
    }

    pub(crate) fn skip(&self, points: usize) -> Self {
        Self { skipped: self.skipped.saturating_add(points), ..self.clone() }
    }

    /// The start and step of the first `points` values, or the index of one that is out of step.
    pub(crate) fn fit_linear(&self, points: usize) -> Result<(f64, f64), usize> {
        let start = self.value(0);
        let last = points.saturating_sub(1);
        let step = match self.step() {
            Some(step) => return Ok((start, step)),
            None if last == 0 => 1.0,
            None => (self.value(last) - start) / last as f64,
        };
        let is_in_step = |index: usize| (self.value(index) - (start + index as f64 * step)).abs() <= step.abs() * 1e-4;
        (0..points).find(|&index| !is_in_step(index)).map_or(Ok((start, step)), Err)
    }
}
