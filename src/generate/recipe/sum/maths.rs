//! Sines and logarithms without branches, so that they vectorise.
//!
//! They equal `libm`'s to the bit, because a stored recipe must keep its bytes: they use its coefficients,
//! which are those of Sun's fdlibm, and round in the same order. Crates of vector maths do neither, and
//! fuse their multiplications on some processors only.

use std::f64::consts::FRAC_2_PI;

/// The series of `sin x / x - 1` and of `cos x - 1 + x^2 / 2` in `x^2`, to an eighth of a turn.
const SINE: [f64; 6] = [
    -0.16666666666666632,
    0.00833333333332249,
    -0.0001984126982985795,
    2.7557313707070068e-6,
    -2.5050760253406863e-8,
    1.58969099521155e-10,
];
const COSINE: [f64; 6] = [
    0.0416666666666666,
    -0.001388888888887411,
    2.480158728947673e-5,
    -2.7557314351390663e-7,
    2.087572321298175e-9,
    -1.1359647557788195e-11,
];
/// The series of `ln((1 + s) / (1 - s)) / s - 2` in `s^2`.
const LOGARITHM: [f64; 7] = [
    0.6666666666666735,
    0.3999999999940942,
    0.2857142874366239,
    0.22222198432149784,
    0.1818357216161805,
    0.15313837699209373,
    0.14798198605116586,
];

/// A head that small integers multiply exactly, and the rest.
const QUARTER_TURN: [f64; 2] = [1.5707963267341256, 6.077100506506192e-11];
const LN_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];

/// Adding it leaves a small number's nearest integer in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

#[inline(always)]
pub(super) fn map(results: &mut [f64], inputs: &[f64], function: impl Fn(f64) -> f64) {
    for (result, &input) in results.iter_mut().zip(inputs) {
        *result = function(input);
    }
}

/// The sines of `angles`, which are from 0 to a whole turn, or NaN.
#[inline(always)]
pub(super) fn sines(results: &mut [f64], angles: &[f64]) {
    map(results, angles, shifted_sine::<0>);
    fill_gaps(results, angles, libm::sin);
}

/// Like [`sines`].
#[inline(always)]
pub(super) fn cosines(results: &mut [f64], angles: &[f64]) {
    map(results, angles, shifted_sine::<1>);
    fill_gaps(results, angles, libm::cos);
}

#[inline(always)]
fn fill_gaps(results: &mut [f64], angles: &[f64], plain: fn(f64) -> f64) {
    if results.iter().fold(false, |any, result| any | result.is_nan()) {
        for (result, &angle) in results.iter_mut().zip(angles).filter(|(result, _)| result.is_nan()) {
            *result = plain(angle);
        }
    }
}

/// The sine of `angle` plus `QUARTERS` quarter turns, or NaN for the few angles that `libm` treats otherwise.
#[inline(always)]
fn shifted_sine<const QUARTERS: u64>(angle: f64) -> f64 {
    /// This near to a quarter turn, `libm` takes more digits of pi.
    const NEAR: f64 = 4e-6;
    /// Just past seven eighths of a turn, where it has not yet moved on to the next quarter.
    const LATE: f64 = f64::from_bits(0x4015_fdbc << 32);

    // The quarter is chosen by the top half of the bits.
    let coarse = f64::from_bits(angle.to_bits() >> 32 << 32);
    let rounded = coarse * FRAC_2_PI + ROUNDER;
    let quarters = rounded - ROUNDER;
    let quadrant = rounded.to_bits().wrapping_add(QUARTERS);
    // What remains of the angle is `x + tail`.
    let head = angle - quarters * QUARTER_TURN[0];
    let rest = quarters * QUARTER_TURN[1];
    let x = head - rest;
    let tail = (head - x) - rest;
    let square = x * x;
    let fourth = (x * x) * (x * x);

    let [s1, s2, s3, s4, s5, s6] = SINE;
    let cube = square * x;
    let series = s2 + square * (s3 + square * s4) + square * fourth * (s5 + square * s6);
    let sine = if QUARTERS == 0 && quarters == 0.0 {
        x + cube * (s1 + square * series)
    } else {
        x - ((square * (0.5 * tail - cube * series) - tail) - cube * s1)
    };

    let [c1, c2, c3, c4, c5, c6] = COSINE;
    let half = 0.5 * square;
    let series = square * (c1 + square * (c2 + square * c3)) + fourth * fourth * (c4 + square * (c5 + square * c6));
    let cosine = (1.0 - half) + (((1.0 - (1.0 - half)) - half) + (square * series - x * tail));

    let size = if quadrant & 1 == 0 { sine } else { cosine };
    let value = f64::from_bits(size.to_bits() ^ (quadrant >> 1 << 63));
    if (x.abs() < NEAR) | (coarse == LATE) { f64::NAN } else { value }
}

/// The natural logarithm of a positive, normal number.
#[inline(always)]
pub(super) fn log(number: f64) -> f64 {
    /// About the square root of a half.
    const LOWEST: u64 = 0x3fe6_a09e << 32;
    const MANTISSA: u64 = (1 << 52) - 1;

    // The number is `2^power * (1 + excess)`, with the second factor as near to 1 as can be.
    let bits = number.to_bits() + (1_f64.to_bits() - LOWEST);
    let power = f64::from_bits(ROUNDER.to_bits() + (bits >> 52)) - (ROUNDER + 1023.0);
    let excess = f64::from_bits((bits & MANTISSA) + LOWEST) - 1.0;

    let half_square = 0.5 * excess * excess;
    let ratio = excess / (2.0 + excess);
    let [l1, l2, l3, l4, l5, l6, l7] = LOGARITHM;
    let square = ratio * ratio;
    let fourth = square * square;
    let odd = square * (l1 + fourth * (l3 + fourth * (l5 + fourth * l7)));
    let even = fourth * (l2 + fourth * (l4 + fourth * l6));
    ratio * (half_square + (odd + even)) + power * LN_2[1] - half_square + excess + power * LN_2[0]
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::model::random::dice::{fraction, mix};

    fn fractions() -> impl Iterator<Item = f64> {
        (0..200_000).map(|index| fraction(mix(1, index)))
    }

    /// Numbers on both sides of `centre`, from the next ones out to a thousandth away.
    fn around(centre: f64) -> impl Iterator<Item = f64> {
        let distances = (0..44 * 200).map(|index| mix(2, index) >> (20 + index % 44));
        distances.flat_map(move |by| [centre.to_bits() + by, centre.to_bits() - by].map(f64::from_bits))
    }

    #[test]
    fn sines_and_cosines_equal_libm() {
        let eighths = (1..=8).flat_map(|eighth| around(TAU * f64::from(eighth) / 8.0));
        let small = (0..1100).map(|power| libm::ldexp(1.3, -power));
        let all = fractions().map(|turns| TAU * turns).chain(eighths).chain(small);
        let angles: Vec<f64> = all.filter(|angle| *angle <= TAU).collect();
        let mut sine = angles.clone();
        let mut cosine = angles.clone();
        sines(&mut sine, &angles);
        cosines(&mut cosine, &angles);
        for (index, &angle) in angles.iter().enumerate() {
            let expected = [libm::sin(angle), libm::cos(angle)];
            assert_eq!([sine[index], cosine[index]].map(f64::to_bits), expected.map(f64::to_bits), "{angle:?}");
        }
    }

    #[test]
    fn logarithms_equal_libm() {
        let edges = [1.0, 0.5, 0.5_f64.sqrt(), f64::EPSILON / 2.0].into_iter().flat_map(around);
        for number in fractions().flat_map(|part| [1.0 - part, part.powi(3)]).chain(edges) {
            assert_eq!(log(number).to_bits(), libm::log(number).to_bits(), "{number:?}");
        }
    }
}
