//! Reducing a trace to what its pixels can show, in constant memory.

use crate::error::Result;
use crate::trace::Trace;

/// A value for each point, from its numbers.
pub(super) type Measure = fn(&[f64]) -> f64;

#[derive(Clone, Copy)]
struct Extremes {
    /// Each with the index of its point.
    low: (usize, f64),
    high: (usize, f64),
}

/// The least and greatest finite value of each of about `stretches`, in order, as x and y.
/// A stretch with none gives NaN, which breaks the line.
pub(super) fn line(trace: &Trace, measure: Measure, stretches: usize) -> Result<Vec<(f64, f64)>> {
    let (len, columns) = (trace.len().div_ceil(stretches).max(1), trace.columns());
    let mut found = vec![Extremes { low: (0, f64::INFINITY), high: (0, f64::NEG_INFINITY) }; trace.len().div_ceil(len)];
    trace.each_chunk(|mut index, mut numbers: &[f64]| {
        while !numbers.is_empty() {
            let (own, rest) = numbers.split_at(((len - index % len) * columns).min(numbers.len()));
            let Extremes { low, high } = &mut found[index / len];
            for value in own.chunks_exact(columns).map(measure) {
                if value < low.1 && value.is_finite() {
                    *low = (index, value);
                }
                if value > high.1 && value.is_finite() {
                    *high = (index, value);
                }
                index += 1;
            }
            numbers = rest;
        }
        Ok(())
    })?;
    let mut points = Vec::new();
    for (stretch, Extremes { low, high }) in found.into_iter().enumerate() {
        let in_order = if low.0 <= high.0 { [low, high] } else { [high, low] };
        match low.1 <= high.1 {
            true => {
                points.extend(in_order[..=usize::from(low.0 != high.0)].iter().map(|&(index, y)| (trace.x(index), y)))
            }
            false => points.push((trace.x(stretch * len), f64::NAN)),
        }
    }
    Ok(points)
}

/// The greatest value in each cell of a grid of at most `most` columns and rows, a row for each scan.
pub(super) fn grid(trace: &Trace, measure: Measure, most: (usize, usize)) -> Result<Vec<Vec<f64>>> {
    let (points, scans) = (trace.points(), trace.scans());
    let (columns, rows) = (points.min(most.0), scans.min(most.1));
    let mut cells = vec![vec![f64::NAN; columns]; rows];
    trace.each_chunk(|start, numbers: &[f64]| {
        for (index, value) in
            (start..).zip(numbers.chunks_exact(trace.columns()).map(measure)).filter(|(_, value)| value.is_finite())
        {
            let cell = &mut cells[index / points * rows / scans][index % points * columns / points];
            *cell = cell.max(value);
        }
        Ok(())
    })?;
    Ok(cells)
}
