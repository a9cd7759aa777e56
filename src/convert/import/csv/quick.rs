//! Rows of plain numbers, read straight from their bytes.

use std::borrow::Cow;

use super::field::{Block, Field};
use super::number::{Mark, digits};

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
            let (number, len) =
                fast_float2::parse_partial::<f64, _>(rest).ok().filter(|(number, _)| number.is_finite())?;
            match field {
                Field::X => block.push_x(column, number, digits(&rest[..len])),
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

#[inline]
fn after(text: &[u8], is_skipped: impl Fn(u8) -> bool) -> &[u8] {
    &text[text.iter().position(|&byte| !is_skipped(byte)).unwrap_or(text.len())..]
}
