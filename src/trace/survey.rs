//! The range of a trace's numbers, from which a format chooses its scale.

use std::ops::Range;

use multiversion::multiversion;

use super::Trace;
use crate::error::Result;
use crate::wire::Real;

/// The lowest and highest finite number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Survey {
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// Whether every number was seen, and was finite.
    pub(super) is_all_finite: bool,
}

impl Trace {
    /// The lowest and highest finite number, if there is one.
    pub(crate) fn extent(&self) -> Result<Option<(f64, f64)>> {
        Ok(self.survey()?.map(|survey| (survey.low, survey.high)))
    }

    /// The largest finite magnitude of any value, or 0.
    pub(crate) fn peak(&self) -> Result<f64> {
        if self.columns() == 1 {
            return Ok(self.extent()?.map_or(0.0, |(low, high)| high.max(-low).abs()));
        }
        let mut peak = 0.0_f64;
        self.each_chunk(|_, numbers: &[f64]| {
            for point in numbers.chunks(self.columns()) {
                let size = match point {
                    [real, imaginary] if self.is_complex() => libm::hypot(*real, *imaginary),
                    // Compressed time ends in a flag.
                    [extremes @ .., _] if extremes.len() == 4 => largest(extremes),
                    _ => largest(point),
                };
                if size.is_finite() {
                    peak = peak.max(size);
                }
            }
            Ok(())
        })?;
        Ok(peak)
    }

    /// Whether every number is 0 or 1.
    pub(crate) fn is_binary(&self) -> Result<bool> {
        let mut is_binary = true;
        self.each_chunk(|_, values: &[f64]| {
            is_binary &= values.iter().all(|&value| value == 0.0 || value == 1.0);
            Ok(())
        })?;
        Ok(is_binary)
    }

    /// Like [`Self::extent`], with all that the pass learns.
    pub(crate) fn survey(&self) -> Result<Option<Survey>> {
        if self.len() == self.samples.points()
            && let Some((low, high)) = self.samples.known_extent()
        {
            return Ok(Some(Survey { low, high, is_all_finite: false }));
        }
        let mut whole = Survey::EMPTY;
        let of_share = |points, (): &mut ()| {
            if self.is_single_precision() { self.survey_of::<f32>(points) } else { self.survey_of::<f64>(points) }
        };
        self.in_shares(of_share, |(), survey| {
            whole = whole.and(survey);
            Ok(())
        })?;
        Ok((whole.low <= whole.high).then_some(whole))
    }

    fn survey_of<T: Real + PartialOrd>(&self, points: Range<usize>) -> Result<Survey> {
        let mut survey = Survey::EMPTY;
        self.each_chunk_in(points, |_, numbers: &[T]| {
            survey = survey.and(surveyed(numbers));
            Ok(())
        })?;
        Ok(survey)
    }
}

fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |most, number| number.abs().max(most))
}

impl Survey {
    const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, is_all_finite: true };

    fn and(self, other: Self) -> Self {
        let is_all_finite = self.is_all_finite && other.is_all_finite;
        Self { low: self.low.min(other.low), high: self.high.max(other.high), is_all_finite }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn surveyed<T: Real + PartialOrd>(numbers: &[T]) -> Survey {
    /// So many running results are kept side by side, which lets the loop vectorise.
    const LANES: usize = 16;

    let [least, most] = [f64::NEG_INFINITY, f64::INFINITY].map(T::of_f64);
    let mut lows = [most; LANES];
    let mut highs = [least; LANES];
    let mut others = [0_u32; LANES];
    let mut take = |numbers: &[T]| {
        for (((low, high), other), &number) in lows.iter_mut().zip(&mut highs).zip(&mut others).zip(numbers) {
            let is_finite = (number > least) & (number < most);
            *low = if (number < *low) & is_finite { number } else { *low };
            *high = if (number > *high) & is_finite { number } else { *high };
            *other |= u32::from(!is_finite);
        }
    };
    let (whole, rest) = numbers.as_chunks::<LANES>();
    whole.iter().for_each(|numbers| take(numbers));
    take(rest);
    let lane = |at: usize| Survey { low: lows[at].double(), high: highs[at].double(), is_all_finite: others[at] == 0 };
    (0..LANES).map(lane).fold(Survey::EMPTY, Survey::and)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_finite_is_passed_over_and_noticed() {
        let numbers: Vec<f64> = (0..70).map(|index| f64::from(index * 37 % 70) - 20.0).collect();
        assert_eq!(surveyed(&numbers), Survey { low: -20.0, high: 49.0, is_all_finite: true });
        for (at, odd) in [(3, f64::NAN), (40, f64::NEG_INFINITY), (69, f64::INFINITY)] {
            let mut numbers = numbers.clone();
            numbers[at] = odd;
            let expected = Survey { low: -20.0, high: 49.0, is_all_finite: false };
            assert_eq!(surveyed(&numbers), expected);
            assert_eq!(surveyed(&Vec::from_iter(numbers.iter().map(|&number| number as f32))), expected);
        }
    }
}
