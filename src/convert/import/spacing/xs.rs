//! A column of x values, and the axes that give it exactly.

use crate::convert::import::grid::Grid;
use crate::trace::{Axis, Domain, Trace};

pub(super) struct Xs {
    trace: Trace,
    pub(super) first: f64,
    last: f64,
}

impl Xs {
    pub(super) fn new(column: Grid) -> Self {
        let count = column.points.count;
        let samples = column.samples();
        let [first, last] = [0, count.saturating_sub(1)].map(|index| samples.first_number(index).unwrap_or(0.0));
        Self { trace: Trace::stored("x", Axis::linear(Domain::Index, 0.0, 1.0), samples, count, 1), first, last }
    }

    pub(super) fn first_misfit(&self, mut fits: impl FnMut(f64, f64) -> bool) -> Option<usize> {
        let mut misfit = None;
        // The error only ends the walk.
        let _ = self.trace.each_chunk(|start, xs: &[f64]| {
            misfit = (start..).zip(xs).find(|&(index, &x)| !fits(index as f64, x)).map(|(index, _)| index);
            misfit.map_or(Ok(()), |_| Err(self.trace.unsuited("does not fit")))
        });
        misfit
    }

    pub(super) fn len(&self) -> usize {
        self.trace.len()
    }

    pub(super) fn mean_step(&self) -> f64 {
        (self.last - self.first) / self.trace.len().saturating_sub(1).max(1) as f64
    }

    pub(super) fn largest(&self) -> f64 {
        self.first.abs().max(self.last.abs())
    }

    /// The steps from `start` that come within `slack` of every x, or the first x that leaves none.
    pub(super) fn steps_from(&self, start: f64, slack: impl Fn(f64) -> f64) -> Result<(f64, f64), usize> {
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
    pub(super) fn exactly_even(&self) -> Option<(f64, f64)> {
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

    pub(super) fn exact_ratio(&self) -> Option<f64> {
        let steps = self.trace.len().checked_sub(1).filter(|&steps| steps > 2)?;
        let ratio = libm::pow(self.last / self.first, 1.0 / steps as f64);
        let is_exact = |ratio: &f64| self.first_misfit(|index, x| self.first * libm::pow(*ratio, index) == x).is_none();
        [ratio, ratio.next_up(), ratio.next_down()].into_iter().filter(|ratio| *ratio != 1.0).find(is_exact)
    }
}

fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// The number between two others that has the fewest digits, and how many those are.
pub(super) fn simplest(low: f64, high: f64) -> (usize, f64) {
    let middle = low.midpoint(high);
    let mut candidates = (1..17).map(|digits| (digits, rounded(middle, digits)));
    candidates.find(|(_, number)| (low..=high).contains(number)).unwrap_or((17, middle))
}

/// The step that is simplest as a number or as a rate, such as 0.25, 1/48000 or 1/65536.
pub(super) fn simplest_step((low, high): (f64, f64)) -> f64 {
    let (rate_digits, rate) = simplest(high.recip(), low.recip());
    let middle = low.midpoint(high);
    let power_of_two = libm::exp2(libm::log2(middle.abs()).round()).copysign(middle);
    let candidates = [simplest(low, high), (2, power_of_two), (rate_digits, rate.recip())];
    let fitting = candidates.into_iter().filter(|(_, step)| (low..=high).contains(step));
    fitting.min_by_key(|(digits, _)| *digits).map_or(middle, |(_, step)| step)
}
