//! Record 12 of dataset 58, as text or as bytes.

use super::function::Function;
use super::lines::{Binary, Lines, Opening, is_delimiter, number, text};
use crate::convert::import::grid::Element;
use crate::convert::import::signal::note_once;
use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::wire::{ByteOrder, Joiner};

/// Points that each have their x, if that is uneven, and then their parts.
pub(super) struct Values {
    pub(super) stored: Stored,
    /// The whole points that there are.
    pub(super) points: usize,
    pub(super) x: Option<Element>,
    pub(super) element: Element,
}

/// The offset of the first byte.
pub(super) enum Stored {
    InFile(usize),
    Parsed(usize),
}

/// Reads up to and including the delimiter. Text is parsed into `parsed`.
pub(super) fn read(
    lines: &mut Lines<'_>,
    opening: &Opening,
    function: &Function,
    parsed: &mut Joiner,
    notes: &mut Vec<Note>,
) -> Result<Values> {
    let values = match &opening.binary {
        Some(binary) => of_bytes(lines, binary, function, notes)?,
        None => of_text(lines, function, parsed, notes)?,
    };
    if values.points == 0 && function.points > 0 {
        return Err(lines.error(format!("a dataset 58 has none of its {} points", function.points)));
    }
    Ok(values)
}

fn of_text(lines: &mut Lines<'_>, function: &Function, parsed: &mut Joiner, notes: &mut Vec<Note>) -> Result<Values> {
    let width = 1 + usize::from(function.is_complex) + usize::from(function.even.is_none());
    let widths: &[usize] = match (function.is_double, function.even, function.is_complex) {
        (false, ..) => &[13],
        (true, Some(_), _) => &[20],
        (true, None, false) => &[13, 20],
        (true, None, true) => &[13, 20, 20],
    };
    let start = parsed.len();
    let wanted = function.points.saturating_mul(width);
    let mut count = 0;
    let mut numbers = Vec::new();
    let mut spare = 0;
    while let Some(line) = lines.next().filter(|line| !is_delimiter(line)) {
        // A line that the file ends in may have lost digits.
        if lines.at > lines.bytes.len() {
            break;
        }
        line_numbers(line, widths, &mut numbers).ok_or_else(|| {
            lines.error(format!(
                "expected the numbers of a dataset 58, found {:?}",
                format!("{:.40}", text(line).trim())
            ))
        })?;
        let (own, beyond) = numbers.split_at(numbers.len().min(wanted - count));
        // Some writers fill the last line with zeros.
        spare += if own.is_empty() { beyond.len() } else { beyond.iter().filter(|number| **number != 0.0).count() };
        parsed.copy(bytemuck::cast_slice(own))?;
        count += own.len();
    }
    if spare > 0 {
        let message =
            format!("{spare} numbers after the {} points that a dataset 58 declares are passed over", function.points);
        note_once(notes, Note::new(NoteCode::InputPassedOver, message));
    }
    let x = function.even.is_none().then_some(Element::DOUBLE);
    Ok(Values { stored: Stored::Parsed(start), points: count / width, x, element: Element::DOUBLE })
}

/// Writers stray from the columns, so these count only where blanks do not separate the numbers.
fn line_numbers(line: &[u8], widths: &[usize], numbers: &mut Vec<f64>) -> Option<()> {
    let read = |word: &[u8]| fast_float2::parse(word).ok().or_else(|| number(str::from_utf8(word).ok()?));
    numbers.clear();
    let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    if words.all(|word| read(word).map(|number| numbers.push(number)).is_some()) {
        return Some(());
    }
    numbers.clear();
    let mut rest = line.trim_ascii_end();
    for &width in widths.iter().cycle() {
        let Some(word) = rest.split_off(..width.min(rest.len())).filter(|word| !word.is_empty()) else { break };
        numbers.push(read(word)?);
    }
    Some(())
}

fn of_bytes(lines: &mut Lines<'_>, binary: &Binary, function: &Function, notes: &mut Vec<Note>) -> Result<Values> {
    const IEEE: usize = 2;

    let order = match (binary.order, binary.float_format) {
        (1, IEEE) => ByteOrder::Little,
        (2, IEEE) => ByteOrder::Big,
        (order, format) => {
            return Err(lines.error(format!(
                "this dataset 58b has byte order {order} and float format {format}, and only IEEE floats are read"
            )));
        }
    };
    let start = lines.at.min(lines.bytes.len());
    let size = if function.is_double { 8 } else { 4 };
    let value_size = size * (1 + usize::from(function.is_complex));
    let after = |len: usize| {
        let mut rest = lines.clone();
        rest.at = start.saturating_add(len);
        rest.filled().is_some_and(is_delimiter).then_some(rest.at)
    };
    // The document has x in single precision, but some writers make it as wide as the values. And
    // the stated size is often wrong, so the count of points and the delimiter decide.
    let leads = if function.even.is_some() { [0, 0] } else { [size, 4] };
    let by_count = leads
        .into_iter()
        .find_map(|lead| Some((lead, function.points, after(function.points.saturating_mul(lead + value_size))?)));
    let lead = if binary.size / function.points.max(1) == leads[0] + value_size { leads[0] } else { leads[1] };
    let fitting = |len: usize| len / (lead + value_size);
    let rest = lines.bytes.len() - start;
    let (lead, points, end) = match (by_count, after(binary.size)) {
        (Some(found), _) => found,
        (None, Some(end)) => (lead, fitting(binary.size), end),
        (None, None) if fitting(rest.saturating_sub(8)) <= function.points => {
            (lead, fitting(rest).min(function.points), lines.bytes.len())
        }
        (None, None) => return Err(lines.error("no -1 follows the points of this dataset 58b, or its stated bytes")),
    };
    if points > function.points {
        let message = format!("a dataset 58b declares {} points, but its bytes make {points}", function.points);
        notes.push(Note::new(NoteCode::Doubtful, message));
    }
    lines.at = end;
    let x = (lead > 0).then(|| Element::float(lead, order));
    Ok(Values { stored: Stored::InFile(start), points, x, element: Element::float(size, order) })
}
