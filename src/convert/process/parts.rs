//! The real traces in a complex one.

use std::fmt;
use std::str::FromStr;

use crate::convert::computed::Form;
use crate::error::{Error, Result};
use crate::trace::{Kind, Level, Trace};

/// A real view of complex values. It displays as, and parses from, `mag`, `phase`, `unwrapped`,
/// `real` or `imag`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// The magnitude.
    Magnitude,
    /// The phase, in degrees from -180 to 180.
    Phase,
    /// The phase in degrees, with whole turns added so that no step within a scan exceeds 180.
    Unwrapped,
    /// The real part.
    Real,
    /// The imaginary part.
    Imaginary,
}

impl Part {
    const ALL: [Self; 5] = [Self::Magnitude, Self::Phase, Self::Unwrapped, Self::Real, Self::Imaginary];

    fn name(self) -> &'static str {
        match self {
            Self::Magnitude => "mag",
            Self::Phase => "phase",
            Self::Unwrapped => "unwrapped",
            Self::Real => "real",
            Self::Imaginary => "imag",
        }
    }

    /// This part of a `complex` trace, which is `scaled` in the wanted units.
    pub(super) fn of(self, complex: &Trace, scaled: &Trace) -> Result<Trace> {
        let is_single = scaled.is_single_precision();
        let mut part = match self {
            Self::Phase | Self::Unwrapped => {
                let mut phase = complex.mapped(false, |point| libm::atan2(point[1], point[0]).to_degrees());
                phase.kind = Kind::Other;
                phase.unit = "deg".to_owned();
                phase.level = Level::default();
                phase.response.iter_mut().chain(&mut phase.reference).for_each(|sensor| sensor.unit.clear());
                if self == Self::Unwrapped { unwrapped(phase) } else { phase }
            }
            Self::Magnitude if scaled.is_complex() => scaled.mapped(false, |point| libm::hypot(point[0], point[1])),
            Self::Magnitude => scaled.clone(),
            _ if !scaled.is_complex() => {
                return Err(complex.unsuited(&format!("is a magnitude in these units, and so has no {self} part")));
            }
            Self::Real => scaled.mapped(is_single, |point| point[0]),
            Self::Imaginary => scaled.mapped(is_single, |point| point[1]),
        };
        part.id = format!("{}.{self}", complex.id);
        Ok(part)
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Part {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_named =
            |part: &Self| part.name().eq_ignore_ascii_case(text) || format!("{part:?}").eq_ignore_ascii_case(text);
        Self::ALL.into_iter().find(is_named).ok_or_else(|| Error::not_among("part", text, Self::ALL.map(Self::name)))
    }
}

fn unwrapped(phase: Trace) -> Trace {
    /// The phase before every so many points is kept, so that a read need not start from the first.
    const SPAN: usize = 4096;

    let source = phase.clone();
    let length = phase.run_length().max(1);
    let unwrap = move |range: std::ops::Range<usize>, last: &mut f64| {
        let mut degrees = source.numbers_in(range.clone());
        for (index, angle) in range.zip(&mut degrees) {
            if index % length == 0 {
                *last = 0.0;
            }
            *angle += 360.0 * ((*last - *angle) / 360.0).round_ties_even();
            *last = if angle.is_nan() { *last } else { *angle };
        }
        degrees
    };
    let mut before = Vec::new();
    let mut last = 0.0;
    for start in (0..phase.len()).step_by(SPAN) {
        before.push(last);
        unwrap(start..phase.len().min(start + SPAN), &mut last);
    }
    let samples = Form::real(phase.len()).computed(move |start, values| {
        let degrees = unwrap(start / SPAN * SPAN..start + values.len(), &mut before[start / SPAN].clone());
        values.copy_from_slice(&degrees[start % SPAN..]);
    });
    phase.with_points(phase.axis.clone(), samples, phase.promised_runs())
}
