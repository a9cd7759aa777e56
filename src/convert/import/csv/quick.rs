//! Rows of plain numbers, read straight from their bytes.

use std::borrow::Cow;

use super::field::{Block, Field};
use super::number::Mark;
use crate::convert::import::spacing::Digits;

/// Gives up at anything else, such as a quote, an empty cell or a mistake, for the plain reader to take.
pub(super) fn parse(text: &[u8], delimiter: u8, mark: Mark, fields: &[Field], block: &mut Block) -> Option<()> {
    let text = match mark {
        Mark::Point => Cow::Borrowed(text),
        Mark::Comma if delimiter == b',' || text.contains(&b'.') => return None,
        Mark::Comma => text.iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect(),
    };
    let mut rest = after(&text, |byte| matches!(byte, b'\r' | b'\n'));
    while !rest.is_empty() {
        for (column, &field) in fields.iter().enumerate() {
            if column > 0 {
                rest = if delimiter == b' ' { rest } else { after(rest, |byte| byte == b' ') };
                rest = rest.strip_prefix(&[delimiter])?;
            }
            match field {
                Field::Value | Field::X => rest = after(rest, |byte| byte == b' '),
                Field::Blank | Field::Skipped if delimiter != b' ' => continue,
                _ => return None,
            }
            if let Some((number, digits, len)) = decimal(rest) {
                if field == Field::X {
                    block.push_x(column, number, digits)
                } else {
                    block.numbers.push(number)
                }
                rest = &rest[len..];
                continue;
            }
            let (number, len) =
                fast_float2::parse_partial::<f64, _>(rest).ok().filter(|(number, _)| number.is_finite())?;
            match field {
                Field::X => block.push_x(column, number, Digits::of(&rest[..len])),
                _ => block.numbers.push(number),
            }
            rest = &rest[len..];
        }
        rest = after(rest, |byte| byte == b' ' || byte == delimiter);
        matches!(rest.first(), None | Some(b'\r' | b'\n')).then_some(())?;
        rest = after(rest, |byte| matches!(byte, b'\r' | b'\n'));
    }
    Some(())
}

/// A number such as `-0.125` at the start of `text`, its digits and its length, if it has no exponent.
/// Up to 15 digits make an exact integer, so one division rounds it as parsing would.
#[inline(always)]
fn decimal(text: &[u8]) -> Option<(f64, Digits, usize)> {
    const TENS: [f64; 16] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    let start = usize::from(text.first() == Some(&b'-'));
    let mut ticks = 0_u64;
    let mut take_digits = |mut at: usize| {
        while let Some(digit @ 0..=9) = text.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            ticks = ticks.wrapping_mul(10).wrapping_add(digit.into());
            at += 1;
        }
        at
    };
    let point = take_digits(start);
    let end = if text.get(point) == Some(&b'.') { take_digits(point + 1) } else { point };
    let places = end.saturating_sub(point + 1);
    if point == start || point - start + places >= TENS.len() || text.get(end).is_some_and(|byte| byte | 0x20 == b'e') {
        return None;
    }
    let size = ticks as i64 as f64 / TENS[places];
    let significant = ticks.checked_ilog10().map_or(0, |power| power as i32 + 1);
    let number = f64::from_bits(size.to_bits() | (start as u64) << 63);
    Some((number, Digits { significant, last_place: -(places as i32) }, end))
}

#[inline]
fn after(text: &[u8], is_skipped: impl Fn(u8) -> bool) -> &[u8] {
    &text[text.iter().position(|&byte| !is_skipped(byte)).unwrap_or(text.len())..]
}
