//! Numbers in Fortran's columns.

use std::sync::LazyLock;

/// The columns of a value in double precision.
const WIDE: usize = 20;
/// Its largest exponent with two digits.
const MOST_EXPONENT: i32 = 99;

/// The doubles nearest to 1e-128, 1e-127 and so on.
static POWERS: LazyLock<[f64; 256]> =
    LazyLock::new(|| std::array::from_fn(|index| format!("1e{}", index as i32 - 128).parse().unwrap_or(f64::NAN)));

/// Appends a number as E20.12.
#[inline]
pub(super) fn push_wide(number: f64, text: &mut Vec<u8>) {
    match quickly(number) {
        Some(field) => text.extend_from_slice(&field),
        None => text.extend_from_slice(format!("{:>WIDE$}", scientific(number, 12)).as_bytes()),
    }
}

/// By one multiplication, unless its rounding could change the last digit.
#[inline]
fn quickly(number: f64) -> Option<[u8; WIDE]> {
    let size = number.abs();
    let power = |exponent: i32| POWERS.get(usize::try_from(exponent + 128).ok()?).copied();
    // 1233 / 4096 is just under the logarithm of 2.
    let below = if size == 0.0 { 0 } else { (((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12 };
    let exponent = below + i32::from(size >= power(below + 1)?);
    let scaled = size * power(12 - exponent)?;
    let mut digits = (scaled + 0.5) as u64;
    let is_sure = (scaled - digits as f64).abs() < 0.49 && (size == 0.0 || scaled >= 1e12) && digits < 10_u64.pow(13);
    (is_sure && exponent.abs() <= MOST_EXPONENT).then_some(())?;
    let mut field = *b"  0.000000000000E+00";
    for pair in field[4..16].rchunks_exact_mut(2) {
        pair.copy_from_slice(&two_digits((digits % 100) as u8));
        digits /= 100;
    }
    field[1] = if number.is_sign_negative() { b'-' } else { b' ' };
    field[2] = b'0' + digits as u8;
    field[17] = if exponent < 0 { b'-' } else { b'+' };
    field[18..].copy_from_slice(&two_digits(exponent.unsigned_abs() as u8));
    Some(field)
}

#[inline]
fn two_digits(number: u8) -> [u8; 2] {
    [b'0' + number / 10, b'0' + number % 10]
}

/// Fortran's form, whose exponent has a sign and at least two digits.
fn scientific(number: f64, places: usize) -> String {
    let text = format!("{number:.places$E}");
    let Some((mantissa, exponent)) = text.split_once('E') else { return text };
    format!("{mantissa}E{:+03}", exponent.parse::<i32>().unwrap_or(0))
}

/// A number in 13 columns, the first of them blank. Fortran reads any form with a decimal point,
/// so this gives the usual E13.5 if that is exact, and otherwise the form that keeps the most.
pub(super) fn short(number: f64) -> String {
    let error = |text: &String| text.parse().map_or(f64::INFINITY, |stored: f64| (stored - number).abs());
    let whole = format!("{number:.1}").len() - 1;
    let plain = format!("{number:.*}", 12_usize.saturating_sub(whole).max(1));
    let forms = [scientific(number, 5), scientific(number, 6), scientific(number, 4), plain].into_iter();
    let best = forms.filter(|text| text.len() <= 12).min_by(|a, b| error(a).total_cmp(&error(b)));
    format!("{:>13}", best.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_digits_are_those_of_the_standard_library() {
        let arbitrary = (1..40_000_u64).map(|index| f64::from_bits(index.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        let powers = POWERS
            .iter()
            .flat_map(|&power| [power, power.next_down(), power * 9.999_999_999_999_7, power * 1.000_000_000_000_5]);
        let mut quick = 0;
        for number in arbitrary.chain(powers).chain([0.0, -0.0, f64::NAN, f64::INFINITY, 5e-324]) {
            let mut text = Vec::new();
            push_wide(number, &mut text);
            assert_eq!(String::from_utf8(text).unwrap(), format!("{:>20}", scientific(number, 12)));
            quick += usize::from(quickly(number).is_some());
        }
        assert!(quick > 10_000, "{quick}");
    }
}
