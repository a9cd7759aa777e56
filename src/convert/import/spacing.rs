//! Finding the even axis behind a column of x values, however they were rounded.

use super::grid::{Element, Grid};
use super::signal::note_once;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Samples, Trace};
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
    /// `index` is the first point out of step with those before it, and `row` its row in a CSV.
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
        match xs.evenly_rounded(digits) {
            Ok((start, step)) => {
                let start = scaled(start);
                let step = scaled(step);
                let message = format!("x is even but for rounding, and is taken from {start:?} in steps of {step:?}");
                note_once(notes, Note::new(NoteCode::XAssumed, message));
                Self::Even { start, step }
            }
            Err(index) => Self::uneven(column, exponent, index),
        }
    }

    /// Like [`Self::of`], for binary numbers, which may be anything.
    pub(super) fn of_stored(column: Grid, exponent: i32, notes: &mut Vec<Note>) -> Self {
        match Xs::new(column.clone()).first_misfit(|_, x| x.is_finite()) {
            Some(index) => Self::uneven(column, exponent, index),
            None => Self::of(column, Digits::EXACT, exponent, notes),
        }
    }

    pub(super) fn of_list(xs: &[f64], notes: &mut Vec<Note>) -> Self {
        let bytes = bytemuck::cast_slice::<_, u8>(xs).to_vec();
        Self::of_stored(Grid::table(bytes.into(), Element::DOUBLE, xs.len(), 1), 0, notes)
    }

    /// The numbers as they are, even if they happen to be evenly spaced.
    pub(super) fn listed(column: Grid, exponent: i32) -> Self {
        Self::uneven(column, exponent, 0)
    }

    fn uneven(column: Grid, exponent: i32, index: usize) -> Self {
        let calibration = Calibration { gain: shifted(1.0, exponent), ..column.calibration };
        Self::Uneven { values: Grid { calibration, ..column }.samples(), index, row: None }
    }

    /// The axis with that step, if the column's digits are too coarse to show it and every x prints as on it.
    pub(super) fn stated(column: &Grid, digits: Digits, step: f64) -> Option<Self> {
        let xs = Xs::new(column.clone());
        let slack = digits.quantum(xs.largest());
        let fits = |index: f64, x: f64| (xs.first + index * step - x).abs() <= slack;
        (slack > step / 8.0 && xs.first_misfit(fits).is_none()).then_some(Self::Even { start: xs.first, step })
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

struct Xs {
    trace: Trace,
    first: f64,
    last: f64,
}

impl Xs {
    fn new(column: Grid) -> Self {
        let count = column.points.count;
        let samples = column.samples();
        let [first, last] = [0, count.saturating_sub(1)].map(|index| samples.first_number(index).unwrap_or(0.0));
        Self { trace: Trace::stored("x", Axis::linear(Domain::Index, 0.0, 1.0), samples, count, 1), first, last }
    }

    fn first_misfit(&self, mut fits: impl FnMut(f64, f64) -> bool) -> Option<usize> {
        let mut misfit = None;
        // The error only ends the walk.
        let _ = self.trace.each_chunk(|start, xs: &[f64]| {
            misfit = (start..).zip(xs).find(|&(index, &x)| !fits(index as f64, x)).map(|(index, _)| index);
            misfit.map_or(Ok(()), |_| Err(self.trace.unsuited("does not fit")))
        });
        misfit
    }

    fn mean_step(&self) -> f64 {
        (self.last - self.first) / self.trace.len().saturating_sub(1).max(1) as f64
    }

    fn largest(&self) -> f64 {
        self.first.abs().max(self.last.abs())
    }

    /// The steps from `start` that come within `slack` of every x, or the first x that leaves none.
    fn steps_from(&self, start: f64, slack: impl Fn(f64) -> f64) -> Result<(f64, f64), usize> {
        let mut low = f64::NEG_INFINITY;
        let mut high = f64::INFINITY;
        let misfit = self.first_misfit(|index, x| {
            let slack = slack(x);
            let least = (x - start - slack) / index;
            let most = (x - start + slack) / index;
            // `max` and `min` would make each point wait for the one before.
            if index > 0.0 && least > low {
                low = least;
            }
            if index > 0.0 && most < high {
                high = most;
            }
            low <= high
        });
        match misfit {
            Some(index) => Err(index),
            None if low.is_finite()
                && high.is_finite()
                && low.signum() == high.signum()
                && low * high.signum() > 0.0 =>
            {
                Ok((low, high))
            }
            None => Err(1),
        }
    }

    /// The axis of numbers that were printed in full. If one gives them bit for bit, it is that one.
    fn exactly_even(&self) -> Option<(f64, f64)> {
        if self.trace.len() < 2 {
            return Some((self.first, 1.0));
        }
        let slack = 4.0 * f64::EPSILON * self.largest();
        let steps = self.steps_from(self.first, |_| slack).ok()?;
        let simplest = simplest_step(steps);
        let mean = self.mean_step();
        let near = [mean, mean.next_up(), mean.next_down(), mean.next_up().next_up(), mean.next_down().next_down()];
        let is_exact = |step: &f64| self.first_misfit(|index, x| self.first + index * step == x).is_none();
        // A round step is what was meant, even where sums of it differ in the last bit.
        let is_round = [simplest, simplest.recip()].iter().any(|&number| rounded(number, 9) == number);
        let mut candidates = [simplest, f64::from(mean as f32)].into_iter().chain(near);
        Some((self.first, if is_round { simplest } else { candidates.find(is_exact).unwrap_or(simplest) }))
    }

    fn exact_ratio(&self) -> Option<f64> {
        let steps = self.trace.len().checked_sub(1).filter(|&steps| steps > 2)?;
        let ratio = libm::pow(self.last / self.first, 1.0 / steps as f64);
        let is_exact = |ratio: &f64| self.first_misfit(|index, x| self.first * libm::pow(*ratio, index) == x).is_none();
        [ratio, ratio.next_up(), ratio.next_down()].into_iter().filter(|ratio| *ratio != 1.0).find(is_exact)
    }

    /// The simplest axis that prints as these numbers.
    ///
    /// Digits as coarse as the step would hide a dropped row, and a few rows fit almost any axis,
    /// so rounding is believed only where it is fine enough for the number of rows.
    fn evenly_rounded(&self, digits: Digits) -> Result<(f64, f64), usize> {
        const MANY_ROWS: usize = 16;

        let step = self.mean_step().abs();
        let finest = digits.quantum(0.0);
        let coarsest = digits.quantum(self.largest());
        let is_believed = if self.trace.len() < MANY_ROWS { coarsest <= step / 8.0 } else { finest <= step / 2.0 };
        // What arithmetic in single precision, or a running sum, leaves behind.
        let noise = (f64::from(f32::EPSILON) * self.largest()).min(step / 8.0).max(step * 1e-6);
        let slack = |x: f64| noise + if is_believed { digits.quantum(x) / 2.0 } else { 0.0 };
        let from_first = self.steps_from(self.first, slack);
        let Err(index) = from_first else { return from_first.map(|steps| (self.first, simplest_step(steps))) };
        // The first x may be rounded too.
        let doubt = slack(self.first);
        if doubt > step / 7.0 {
            return Err(index);
        }
        let step = simplest_step(self.steps_from(self.first, |x| slack(x) + doubt)?);
        let mut low = f64::NEG_INFINITY;
        let mut high = f64::INFINITY;
        self.first_misfit(|index, x| {
            low = low.max(x - index * step - slack(x));
            high = high.min(x - index * step + slack(x));
            true
        });
        let on_step = (self.first / step).round() * step;
        Ok((if (low..=high).contains(&on_step) { on_step } else { simplest(low.min(high), low.max(high)).1 }, step))
    }
}

fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// The number between two others that has the fewest digits, and how many those are.
fn simplest(low: f64, high: f64) -> (usize, f64) {
    let middle = low.midpoint(high);
    let mut candidates = (1..17).map(|digits| (digits, rounded(middle, digits)));
    candidates.find(|(_, number)| (low..=high).contains(number)).unwrap_or((17, middle))
}

/// The step that is simplest as a number or as a rate, such as 0.25, 1/48000 or 1/65536.
fn simplest_step((low, high): (f64, f64)) -> f64 {
    let (rate_digits, rate) = simplest(high.recip(), low.recip());
    let middle = low.midpoint(high);
    let power_of_two = libm::exp2(libm::log2(middle.abs()).round()).copysign(middle);
    let candidates = [simplest(low, high), (2, power_of_two), (rate_digits, rate.recip())];
    let fitting = candidates.into_iter().filter(|(_, step)| (low..=high).contains(step));
    fitting.min_by_key(|(digits, _)| *digits).map_or(middle, |(_, step)| step)
}
