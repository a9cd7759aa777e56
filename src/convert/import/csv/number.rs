//! The cells of a table that hold numbers.

pub(super) use crate::convert::mark::Mark;

/// A cell's value if its decimal mark is a point, and if it is a comma.
pub(super) fn readings(cell: &str) -> [Option<f64>; 2] {
    [Mark::Point, Mark::Comma].map(|mark| mark.read(cell).map(|(number, _)| number))
}

pub(super) fn is_number(cell: &str) -> bool {
    Mark::Point.read(cell).is_some() || Mark::Comma.read(cell).is_some() || hexadecimal(cell).is_some()
}

/// A word of logic lines, such as `0x1F`.
pub(super) fn hexadecimal(cell: &str) -> Option<f64> {
    let digits =
        cell.strip_prefix("0x").or_else(|| cell.strip_prefix("0X")).filter(|digits| !digits.starts_with('+'))?;
    u64::from_str_radix(digits, 16).ok().filter(|word| *word <= 1 << f64::MANTISSA_DIGITS).map(|word| word as f64)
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
