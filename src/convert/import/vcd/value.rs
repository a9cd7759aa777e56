//! The number that a vector of bits stands for.

/// A change's value.
pub(super) struct Value {
    /// NaN if any bit is unknown or not driven.
    pub(super) number: f64,
    pub(super) is_rounded: bool,
}

/// `Some(None)` for a level that is neither high nor low. VHDL adds the weak ones and `U`, `W` and `-`.
fn level(letter: u8) -> Option<Option<bool>> {
    match letter.to_ascii_lowercase() {
        b'0' | b'l' => Some(Some(false)),
        b'1' | b'h' => Some(Some(true)),
        b'x' | b'z' | b'u' | b'w' | b'-' => Some(None),
        _ => None,
    }
}

impl Value {
    pub(super) fn exactly(number: f64) -> Self {
        Self { number, is_rounded: false }
    }

    /// Leading zeros may be left out, so a signed number is negative only if it has all its `signed_width` bits.
    pub(super) fn of_bits(bits: &[u8], signed_width: Option<usize>) -> Option<Self> {
        /// The leading bits that are kept exactly. The rest only decide the rounding.
        const KEPT: u32 = 120;

        let is_negative = signed_width == Some(bits.len()) && level(*bits.first()?)? == Some(true);
        let mut size = 0_u128;
        let mut dropped = 0;
        let mut is_known = true;
        for &letter in bits {
            let level = level(letter)?;
            is_known &= level.is_some();
            let bit = u128::from(level == Some(!is_negative));
            if size >> KEPT == 0 {
                size = size << 1 | bit;
            } else {
                size |= bit;
                dropped += 1;
            }
        }
        if !is_known {
            return Some(Self::exactly(f64::NAN));
        }
        // The size of a negative number is one more than its inverted bits.
        size += u128::from(is_negative);
        let number = libm::scalbn(size as f64, dropped);
        let is_rounded = size as f64 as u128 != size || number.is_infinite();
        Some(Self { number: if is_negative { -number } else { number }, is_rounded })
    }
}
