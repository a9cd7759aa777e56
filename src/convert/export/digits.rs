//! The shortest decimal digits of a float that needs no exponent, in arithmetic that vectorises.
//!
//! Everything is inlined, so that it is compiled for the instructions that its caller chose.

use std::ops::Range;

/// The places of the smallest plain double.
pub(super) const MOST_PLACES: usize = 21;
/// A word holds eight digits.
const WORD: f64 = 1e8;
/// Smaller numbers are shown with an exponent.
const PLAIN: Range<f64> = 1e-5..WORD;
const EXPONENT_BITS: u64 = f64::INFINITY.to_bits();
const TENS: [f64; MOST_PLACES + 1] = {
    let mut tens = [1.0; MOST_PLACES + 1];
    let mut power = 1;
    while power <= MOST_PLACES {
        tens[power] = 10.0 * tens[power - 1];
        power += 1;
    }
    tens
};

/// The distance from `size` to the next float of the type whose `EPSILON` is given.
#[inline(always)]
fn gap(size: f64, epsilon: f64) -> f64 {
    f64::from_bits(size.to_bits() & EXPONENT_BITS) * epsilon
}

/// The fewest decimal places that tell `size` from its neighbours, or 0 if [`shortest`] cannot take it.
#[inline(always)]
pub(super) fn places(size: f64, epsilon: f64) -> usize {
    // A power of two is nearer to the float below it than to the one above.
    let is_plain = PLAIN.contains(&size) & (size.to_bits() & !EXPONENT_BITS != 0) & (gap(size, epsilon) < 1.0);
    let binary_places = 1023_u64.saturating_sub(gap(size, epsilon).to_bits() >> 52) as usize;
    // 1233 / 4096 is log10(2).
    if is_plain { binary_places * 1233 / 4096 + 1 } else { 0 }
}

/// How many ticks of the last place make one.
#[inline(always)]
pub(super) fn scale(places: usize) -> f64 {
    TENS[places.min(MOST_PLACES)]
}

/// The whole part of `size`, and the ticks of its fraction as three words, highest first.
///
/// With just enough places, at most one multiple of ten ticks reads back as `size`. That is the
/// shortest if it exists, and otherwise the nearest tick is. The ticks are more than a double
/// holds, so they are kept as a sum of parts, each of which is exact.
#[inline(always)]
pub(super) fn shortest(size: f64, scale: f64, epsilon: f64) -> [u64; 4] {
    // A quotient may be one off, which the remainder makes up for. For whole numbers it is right.
    let split = |number: f64, unit: f64| {
        let quotient = ((number + 0.5) * (1.0 / unit)).floor();
        (quotient, number - quotient * unit)
    };
    let whole = size.floor();
    let fraction = size - size.floor();
    let rounded = fraction * scale;
    let (upper, lower) = split(rounded, WORD);
    let (tens, ones) = split(lower, 10.0);
    let ones = ones + fraction.mul_add(scale, -rounded);

    let nearest_ten = 10.0 * (0.1 * ones).round_ties_even();
    let reads_back = 2.0 * (ones - nearest_ten).abs() < gap(size, epsilon) * scale;
    let (carry, low) = split(10.0 * tens + if reads_back { nearest_ten } else { ones.round_ties_even() }, WORD);
    let (high, middle) = split(upper + carry, WORD);
    // Adding 2^52 leaves a whole number in the low bits, and unlike `as` it vectorises.
    let integer = |number: f64| (number + 1.0 / f64::EPSILON).to_bits() & 0x7ff_ffff;
    [integer(whole), integer(high), integer(middle), integer(low)]
}

/// The eight ASCII digits of a word, the first in the lowest byte. Each step halves every group of
/// digits at once, dividing by a multiplication and a shift.
#[inline(always)]
pub(super) fn spelled(word: u64) -> u64 {
    let myriads = (u64::from(word as u32) * 109_951_163) >> 40;
    let fours = myriads | ((word - 10_000 * myriads) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8) | u64::from_le_bytes([b'0'; 8])
}
