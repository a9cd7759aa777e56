//! The cells of a table that hold numbers.

use crate::convert::import::spacing::Digits;
pub(super) use crate::convert::mark::Mark;

/// A cell's value if its decimal mark is a point, and if it is a comma.
pub(super) fn readings(cell: &str) -> [Option<f64>; 2] {
    [Mark::Point, Mark::Comma].map(|mark| mark.read(cell).map(|(number, _)| number))
}

pub(super) fn is_number(cell: &str) -> bool {
    Mark::Point.read(cell).is_some() || Mark::Comma.read(cell).is_some()
}

/// Whether a cell is words, rather than a number with a mistake or a unit in it.
pub(super) fn is_remark(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_alphabetic() || c == '#') && !is_number(cell)
}

pub(super) fn not_a_number(column: usize, cell: &str) -> String {
    match cell {
        "" => format!("the cell in column {} is empty", column + 1),
        _ => format!("{:?} in column {} is not a number", format!("{cell:.40}"), column + 1),
    }
}

/// The real and imaginary parts of `1.5,-2`, `(2.5,30°)` or `(-6dB,30°)`.
pub(super) fn complex(cell: &str) -> Option<[f64; 2]> {
    let inner = cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')')).unwrap_or(cell);
    let (first, second) = inner.split_once(',').map(|(first, second)| (first.trim(), second.trim()))?;
    // The degree sign comes through code pages as almost anything.
    let angle = second.trim_end_matches(|c: char| !c.is_ascii() || c == '?');
    let size = match first.strip_suffix("dB") {
        Some(level) => libm::exp10(level.parse::<f64>().ok()? / 20.0),
        None if angle == second => return Some([first.parse().ok()?, second.parse().ok()?]),
        None => first.parse().ok()?,
    };
    let (sine, cosine) = libm::sincos(angle.parse::<f64>().ok()?.to_radians());
    Some([size * cosine, size * sine])
}

/// The digits of a number in plain form.
#[inline]
pub(super) fn digits(plain: &[u8]) -> Digits {
    let end = plain.iter().rposition(|byte| byte | 0x20 == b'e').unwrap_or(plain.len());
    let mantissa = &plain[..end];
    let point = plain.iter().position(|&byte| byte == b'.');
    let first = mantissa.iter().position(|byte| matches!(byte, b'1'..=b'9')).unwrap_or(end);
    let significant = end - first - usize::from(point.is_some_and(|point| point > first));
    let places = point.map_or(0, |point| end.saturating_sub(point + 1));
    let exponent = plain.get(end + 1..).and_then(|text| str::from_utf8(text).ok()?.parse::<i16>().ok()).unwrap_or(0);
    Digits { significant: significant.min(400) as i32, last_place: i32::from(exponent) - places.min(400) as i32 }
}
