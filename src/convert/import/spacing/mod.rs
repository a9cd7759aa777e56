//! Finding the even axis behind a column of x values, however they were rounded.

mod rounding;
mod xs;

use rounding::Rounded;
use xs::Xs;

use super::grid::Grid;
use super::signal::note_once;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Samples};
use crate::wire::Calibration;

#[derive(Clone)]
pub(super) enum Spacing {
    Even {
        start: f64,
        step: f64,
    },
    Logarithmic {
        start: f64,
        ratio: f64,
    },
    /// `index` is the first point out of step with those before it, and `row` its row in a text.
    Uneven {
        values: Samples,
        index: usize,
        row: Option<usize>,
    },
}

/// The most digits that any number of a column was printed with. Since trailing zeros are often
/// dropped, only the whole column shows how it was rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Digits {
    pub(super) significant: i32,
    /// The power of ten of the last place.
    pub(super) last_place: i32,
}

impl Digits {
    pub(super) const NONE: Self = Self { significant: 0, last_place: i32::MAX };
    const EXACT: Self = Self { significant: 17, last_place: -400 };

    /// The digits of a number with no thousands grouped.
    #[inline]
    pub(super) fn of(plain: &[u8]) -> Self {
        let end = plain.iter().rposition(|byte| byte | 0x20 == b'e').unwrap_or(plain.len());
        let mantissa = &plain[..end];
        let point = plain.iter().position(|byte| matches!(byte, b'.' | b','));
        let first = mantissa.iter().position(|byte| matches!(byte, b'1'..=b'9')).unwrap_or(end);
        let significant = end - first - usize::from(point.is_some_and(|point| point > first));
        let places = point.map_or(0, |point| end.saturating_sub(point + 1));
        let exponent =
            plain.get(end + 1..).and_then(|text| str::from_utf8(text).ok()?.parse::<i16>().ok()).unwrap_or(0);
        Self { significant: significant.min(400) as i32, last_place: i32::from(exponent) - places.min(400) as i32 }
    }

    pub(super) fn most(self, other: Self) -> Self {
        Self { significant: self.significant.max(other.significant), last_place: self.last_place.min(other.last_place) }
    }

    /// The step to which `x` was rounded, whether to places or to significant digits.
    fn quantum(self, x: f64) -> f64 {
        let by_digits = libm::log10(x.abs()).floor() + 1.0 - f64::from(self.significant);
        libm::exp10(by_digits.max(self.last_place.into()))
    }
}

impl Spacing {
    pub(super) fn start(&self) -> f64 {
        match self {
            Self::Even { start, .. } | Self::Logarithmic { start, .. } => *start,
            Self::Uneven { values, .. } => values.first_number(0).unwrap_or(0.0),
        }
    }

    /// The spacing of a column of finite numbers, each times ten to the power `exponent`.
    pub(super) fn of(column: Grid, digits: Digits, exponent: i32, notes: &mut Vec<Note>) -> Self {
        let xs = Xs::new(column.clone());
        let scaled = |x: f64| shifted(x, exponent);
        if let Some((start, step)) = xs.exactly_even() {
            return Self::Even { start: scaled(start), step: scaled(step) };
        }
        if let Some(ratio) = xs.exact_ratio() {
            return Self::Logarithmic { start: scaled(xs.first), ratio };
        }
        let fit = match Rounded::new(&column, digits).fit() {
            Ok(fit) => fit,
            Err(index) => return Self::uneven(column, exponent, index),
        };
        let start = scaled(fit.start);
        let step = scaled(fit.step);
        let axis = format!("is taken from {start:?} in steps of {step:?}");
        let note = match fit.drift.map(scaled) {
            Some(drift) => {
                let message =
                    format!("x is even but for sums in 32-bit floats, and {axis}, which moves it by up to {drift:.1e}");
                Note::new(NoteCode::XAssumed, message).up_to(drift)
            }
            None => Note::new(NoteCode::XAssumed, format!("x is even but for rounding, and {axis}")),
        };
        note_once(notes, note);
        Self::Even { start, step }
    }

    /// Like [`Self::of`], for binary numbers, which may be anything.
    pub(super) fn of_stored(column: Grid, exponent: i32, notes: &mut Vec<Note>) -> Self {
        match Xs::new(column.clone()).first_misfit(|_, x| x.is_finite()) {
            Some(index) => Self::uneven(column, exponent, index),
            None => Self::of(column, Digits::EXACT, exponent, notes),
        }
    }

    pub(super) fn of_list(xs: &[f64], notes: &mut Vec<Note>) -> Self {
        Self::of_stored(Grid::of_doubles(xs, 1), 0, notes)
    }

    /// The numbers as they are, even if they happen to be evenly spaced.
    pub(super) fn listed(column: Grid) -> Self {
        Self::uneven(column, 0, 0)
    }

    fn uneven(column: Grid, exponent: i32, index: usize) -> Self {
        let calibration = Calibration { gain: shifted(1.0, exponent), ..column.calibration };
        Self::Uneven { values: Grid { calibration, ..column }.samples(), index, row: None }
    }

    /// The axis with that step, if the column's digits are too coarse to show it and every x prints as on it.
    pub(super) fn stated(column: &Grid, digits: Digits, step: f64, notes: &mut Vec<Note>) -> Option<Self> {
        let xs = Xs::new(column.clone());
        let slack = digits.quantum(xs.largest());
        let fits = |index: f64, x: f64| (xs.first + index * step - x).abs() <= slack;
        if slack <= step / 8.0 || xs.exactly_even().is_some() || xs.first_misfit(fits).is_some() {
            return None;
        }
        let message = "x has too few digits to show its step, which is taken from the settings";
        note_once(notes, Note::new(NoteCode::XAssumed, message));
        Some(Self::Even { start: xs.first, step })
    }

    /// For a text whose rows of values are its points, so that a refusal of an uneven x can name one.
    pub(super) fn in_rows(self) -> Self {
        match self {
            Self::Uneven { values, index, .. } => Self::Uneven { values, index, row: Some(index + 1) },
            regular => regular,
        }
    }

    /// That of every second point.
    pub(super) fn halved(self) -> Self {
        match self {
            Self::Even { start, step } => Self::Even { start, step: 2.0 * step },
            Self::Logarithmic { start, ratio } => Self::Logarithmic { start, ratio: ratio * ratio },
            Self::Uneven { values, index, row } => {
                Self::Uneven { values: values.with_columns(2, false), index: index / 2, row }
            }
        }
    }

    pub(super) fn axis(&self, domain: Domain) -> Axis {
        match self {
            Self::Even { start, step } => Axis::linear(domain, *start, *step),
            Self::Logarithmic { start, ratio } => Axis::logarithmic(domain, *start, *ratio),
            Self::Uneven { values, .. } => Axis::stored(domain, values.clone()),
        }
    }
}

/// The first number at which a column that has risen falls, or one that has fallen rises.
pub(super) fn first_turn(column: &Grid) -> Option<usize> {
    let xs = Xs::new(column.clone());
    let mut has_risen = false;
    let mut has_fallen = false;
    let mut last = xs.first;
    xs.first_misfit(|_, x| {
        has_risen = has_risen || x > last;
        has_fallen = has_fallen || x < last;
        last = x;
        !(has_risen && has_fallen)
    })
}

/// Moves the decimal point, which multiplying does not do exactly.
pub(super) fn shifted(x: f64, exponent: i32) -> f64 {
    let text = format!("{x:e}");
    let shift = |(digits, own): (&str, &str)| format!("{digits}e{}", own.parse::<i32>().ok()? + exponent).parse().ok();
    text.split_once('e').and_then(shift).unwrap_or(x)
}

/// Whether every number of a column is finite and above the one before.
pub(super) fn only_rises(column: &Grid) -> bool {
    let mut last = f64::NEG_INFINITY;
    Xs::new(column.clone()).first_misfit(|_, x| x.is_finite() && x > std::mem::replace(&mut last, x)).is_none()
}
