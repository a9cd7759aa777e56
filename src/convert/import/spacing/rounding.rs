//! The even axis behind a column of x that was rounded, by printing or by single precision.

use super::Digits;
use super::xs::{Xs, simplest, simplest_step};
use crate::convert::import::grid::Grid;

/// With fewer rows than this, almost any axis fits coarse digits.
const MANY_ROWS: usize = 16;
const SINGLE_EPSILON: f64 = f32::EPSILON as f64;

pub(super) struct Fit {
    pub(super) start: f64,
    pub(super) step: f64,
    /// How far it is from the column, if that is more than the column's rounding.
    pub(super) drift: Option<f64>,
}

pub(super) struct Rounded<'a> {
    column: &'a Grid,
    xs: Xs,
    digits: Digits,
    /// The size of the mean step.
    step: f64,
}

impl<'a> Rounded<'a> {
    pub(super) fn new(column: &'a Grid, digits: Digits) -> Self {
        let xs = Xs::new(column.clone());
        Self { column, step: xs.mean_step().abs(), xs, digits }
    }

    /// The simplest axis that prints as these numbers, or the first of them that is out of step.
    pub(super) fn fit(&self) -> Result<Fit, usize> {
        let in_double = self.as_printed(false);
        if in_double.is_ok() || self.xs.first_misfit(|_, x| self.may_be_single(x)).is_some() {
            return in_double;
        }
        self.as_printed(true).or_else(|index| self.as_summed().ok_or(index))
    }

    /// Whether a 32-bit float prints as `x`.
    fn may_be_single(&self, x: f64) -> bool {
        let error = (f64::from(x as f32) - x).abs();
        error == 0.0 || error <= self.digits.quantum(x) * 0.51 + x.abs() * f64::EPSILON
    }

    fn as_printed(&self, is_single: bool) -> Result<Fit, usize> {
        let Self { xs, digits, step, .. } = self;
        // Digits as coarse as the step would hide a dropped row, so they are believed only where x repeats.
        let is_fine = match xs.len() {
            ..MANY_ROWS => digits.quantum(xs.largest()) <= step / 8.0,
            _ => digits.quantum(0.0) <= step / 2.0,
        };
        let repeats = !is_fine && self.repeats_by_rounding();
        let is_believed = (is_fine && !self.has_one_odd_end()) || repeats;
        // What arithmetic leaves behind: a product in single precision, or a running sum in double.
        let precision = if is_single { SINGLE_EPSILON } else { 4.0 * f64::EPSILON };
        let noise = (precision * xs.largest()).min(step / 8.0).max(step * 1e-6);
        let slack = |x: f64| noise + if is_believed { digits.quantum(x) / 2.0 } else { 0.0 };
        let index = match xs.steps_from(xs.first, slack) {
            Ok(steps) if !repeats => return Ok(Fit { start: xs.first, step: simplest_step(steps), drift: None }),
            Ok(_) => 1,
            Err(index) => index,
        };
        // The first x may be rounded too.
        let doubt = slack(xs.first);
        if doubt > step / 7.0 && !repeats {
            return Err(index);
        }
        let steps = xs.steps_from(xs.first, |x| slack(x) + doubt)?;
        self.line_within(steps, &slack).ok_or(index)
    }

    /// Whether x stands still between steps of its last digit, as a clock does that is read faster than it ticks.
    fn repeats_by_rounding(&self) -> bool {
        /// Fewer ticks than this say too little about the rate.
        const TICKS: f64 = 3.0;

        let Self { xs, digits, step, .. } = self;
        let quantum = digits.quantum(xs.largest());
        // Small whole numbers that repeat are more likely a count or a code.
        let is_measured = digits.last_place < 0 || digits.significant >= 4;
        is_measured && xs.len() >= MANY_ROWS && *step < quantum * 0.9 && step * xs.len() as f64 >= TICKS * quantum
    }

    /// Whether only the first step or the last differs from the others, as where a sweep stops at its limit.
    fn has_one_odd_end(&self) -> bool {
        let len = self.xs.len();
        let is_even = |rows| Xs::new(self.column.rows(rows)).exactly_even().is_some();
        len >= MANY_ROWS && (is_even(0..len - 1) || is_even(1..len))
    }

    /// The simplest line, of those with these `steps`, that passes within `slack` of every x.
    fn line_within(&self, (mut least, mut most): (f64, f64), slack: &dyn Fn(f64) -> f64) -> Option<Fit> {
        const SIMPLE_TRIES: usize = 8;
        const TRIES: usize = 32;

        for attempt in 0..TRIES {
            let step = if attempt < SIMPLE_TRIES { simplest_step((least, most)) } else { least.midpoint(most) };
            let Starts { low, high, rows_apart } = self.starts(step, slack);
            if low <= high {
                let on_step = (low.midpoint(high) / step).round() * step;
                let starts = [self.xs.first, on_step].into_iter();
                let start = starts.rev().find(|start| (low..=high).contains(start)).unwrap_or(simplest(low, high).1);
                return Some(Fit { start, step, drift: None });
            }
            // The two rows that leave no start rule out this step, and all on one side of it.
            let limit = step - (low - high) / rows_apart;
            if rows_apart > 0.0 {
                most = limit
            } else {
                least = limit
            }
            if least > most {
                break;
            }
        }
        None
    }

    fn starts(&self, step: f64, slack: &dyn Fn(f64) -> f64) -> Starts {
        let mut low = f64::NEG_INFINITY;
        let mut high = f64::INFINITY;
        let mut low_row = 0.0;
        let mut high_row = 0.0;
        self.xs.first_misfit(|index, x| {
            let start = x - index * step;
            let slack = slack(x);
            if start - slack > low {
                (low, low_row) = (start - slack, index);
            }
            if start + slack < high {
                (high, high_row) = (start + slack, index);
            }
            true
        });
        Starts { low, high, rows_apart: high_row - low_row }
    }

    /// The axis of an instrument that adds its step to a 32-bit float for each row, and so drifts from it.
    fn as_summed(&self) -> Option<Fit> {
        /// Fewer digits would not show such a drift.
        const DIGITS: i32 = 7;

        let Self { xs, digits, .. } = self;
        if digits.significant < DIGITS || xs.len() < MANY_ROWS {
            return None;
        }
        let printing = |x: f64| digits.quantum(x) / 2.0;
        let mut least = f64::NEG_INFINITY;
        let mut most = f64::INFINITY;
        let mut previous = xs.first;
        let mut all_sums = 0.0;
        let misfit = xs.first_misfit(|index, x| {
            if index == 0.0 {
                return true;
            }
            let this_sum = half_ulp(x) + half_ulp(self.step);
            all_sums += this_sum;
            let one = this_sum + printing(x) + printing(previous);
            let all = all_sums + printing(x) + printing(xs.first);
            least = least.max(x - previous - one).max((x - xs.first - all) / index);
            most = most.min(x - previous + one).min((x - xs.first + all) / index);
            previous = x;
            least <= most && one <= self.step / 8.0
        });
        if misfit.is_some() {
            return None;
        }
        let step = simplest_step((least, most));
        let doubt = printing(xs.first) + 2.0 * half_ulp(xs.first);
        let (_, start) = simplest(xs.first - doubt, xs.first + doubt);
        let Starts { low, high, .. } = self.starts(step, &|_| 0.0);
        Some(Fit { start, step, drift: Some((low - start).max(start - high)) })
    }
}

/// The starts that suit one step. There are none if `low` is above `high`.
struct Starts {
    low: f64,
    high: f64,
    /// From the row that sets `low` to the one that sets `high`.
    rows_apart: f64,
}

/// The most by which a sum near `x` is rounded in single precision.
fn half_ulp(x: f64) -> f64 {
    let size = x.abs() as f32;
    f64::from(size.next_up() - size) / 2.0
}
