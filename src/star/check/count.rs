//! How many lines a file has, where bytes follow those that it counts.

use num_complex::Complex;

use super::stale_extremes;
use crate::model::size;
use crate::star::edit::lines;
use crate::star::{File, Flag, LINE_SIZE, trace};
use crate::wire::Payload;

/// What the bytes after the counted lines are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rest {
    /// No lines.
    Junk,
    /// Lines, which make this many in all.
    Lines(usize),
    /// Either junk, or lines that make this many.
    Unclear(usize),
}

/// Weighs the size of the file, the last x and the min/max fields against the count.
pub(crate) fn rest(file: &File) -> Rest {
    let bytes = Payload::concat([&file.data, &file.trailing]);
    let counted = size(file.measurement.line_count);
    let held = (bytes.len() / LINE_SIZE).min(size(i16::MAX));
    if held <= counted {
        return Rest::Junk;
    }
    let on_axis = lines_on_axis(file);
    let is_whole = bytes.len() == held * LINE_SIZE;
    if counted == 0 {
        return Rest::Lines(on_axis.filter(|&count| count < held).unwrap_or(held));
    }
    let all: Vec<Complex<f32>> = lines::decode(&bytes.take(0, held * LINE_SIZE));
    let has_extremes = file.measurement.extremes_defined == Flag::YES;
    let fits = |count: usize| has_extremes && stale_extremes(&file.measurement, &all[..count]).is_empty();
    let by_axis = on_axis.filter(|count| (counted + 1..=held).contains(count));
    let mut longer = by_axis.into_iter().chain(is_whole.then_some(held));
    // The document does not say whether the last x is that of the last line, or one step on.
    let ends_at = |count: usize| on_axis.is_some_and(|last| last == count || last == count + 1);
    let fills_the_axis = is_whole && ends_at(held);
    match (fits(counted), longer.find(|&count| fits(count))) {
        (false, Some(count)) => Rest::Lines(count),
        (true, None) if fills_the_axis => Rest::Unclear(held),
        (true, None) => Rest::Junk,
        _ if fills_the_axis => Rest::Lines(held),
        _ if ends_at(counted) => Rest::Junk,
        _ if on_axis.is_some_and(|count| count > held) && !fits(counted) => Rest::Unclear(held),
        _ => by_axis.map_or(if is_whole { Rest::Unclear(held) } else { Rest::Junk }, Rest::Lines),
    }
}

impl File {
    /// Whether bytes follow the lines, which are surely not lines themselves.
    pub(crate) fn has_junk(&self) -> bool {
        !self.trailing.is_empty() && rest(self) == Rest::Junk
    }
}

/// The lines up to and including the one at `axis.end`.
pub(crate) fn lines_on_axis(file: &File) -> Option<usize> {
    let axis = trace::axis(file);
    let end = f64::from(file.axis.end);
    let count = match file.axis.zoom.bands_per_octave() {
        Some(bands) => libm::log2(end) * f64::from(bands),
        None => (end - axis.value(0)) / axis.step()? + 1.0,
    };
    Some(count.round()).filter(|count| count.is_finite() && *count >= 1.0).map(|count| count as usize)
}
