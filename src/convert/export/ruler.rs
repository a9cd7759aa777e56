//! x as it was meant: three steps of 0.1 are 0.3, where doubles make 0.30000000000000004.

use crate::trace::Axis;

/// Decimals of up to 15 digits are the shortest form of their nearest double.
const MOST_TICKS: f64 = 1e15;

/// An axis's values. Where its start and step are short decimals they are worked out in decimal,
/// which differs from [`Axis::value`] only by the rounding of that sum.
pub(super) struct Ruler<'a> {
    axis: &'a Axis,
    pub(super) decimal: Option<Decimal>,
}

/// An even axis in whole ticks of the last decimal place.
#[derive(Clone, Copy)]
pub(super) struct Decimal {
    start: i64,
    step: i64,
    pub(super) places: i32,
    ticks_in_unit: f64,
}

impl<'a> Ruler<'a> {
    pub(super) fn new(axis: &'a Axis, points: usize) -> Self {
        let of_step = |step| {
            // The first x of a cropped axis is a sum, whose rounding hides that it is a short decimal.
            let (origin, cropped) = axis.origin();
            let whole = Decimal::new(origin, step, cropped.saturating_add(points));
            whole
                .map(|whole| Decimal { start: whole.ticks(cropped), ..whole })
                .or_else(|| Decimal::new(axis.value(0), step, points))
        };
        Self { axis, decimal: axis.step().and_then(of_step) }
    }

    #[inline]
    pub(super) fn value(&self, index: usize) -> f64 {
        match self.decimal {
            // Both numbers are exact, so the quotient is the double nearest to the decimal.
            Some(decimal) => decimal.ticks(index) as f64 / decimal.ticks_in_unit,
            None => self.axis.value(index),
        }
    }
}

impl Decimal {
    fn new(start: f64, step: f64, points: usize) -> Option<Self> {
        // Powers of ten are exact up to 1e22.
        let scales = (0..=22).zip(std::iter::successors(Some(1.0), |scale| Some(scale * 10.0)));
        let mut scales =
            scales.take_while(|(_, scale)| (start.abs() + step.abs() * points as f64) * scale < MOST_TICKS);
        // A start is often a sum itself. Beyond 12 digits, being this near to a whole number is chance.
        let whole = |ticks: f64| {
            let is_whole = ticks.abs() < 1e12 && (ticks - ticks.round()).abs() <= ticks.abs() * 4.0 * f64::EPSILON;
            is_whole.then_some(ticks.round() as i64)
        };
        scales.find_map(|(places, ticks_in_unit)| {
            Some(Self {
                start: whole(start * ticks_in_unit)?,
                step: whole(step * ticks_in_unit)?,
                places,
                ticks_in_unit,
            })
        })
    }

    #[inline]
    pub(super) fn ticks(self, index: usize) -> i64 {
        self.start + index as i64 * self.step
    }
}
