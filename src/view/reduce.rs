//! Reducing a curve to what its pixels can show, in constant memory.

use std::ops::Range;

use serde::Serialize;

use super::{Curve, Measure, Span};
use crate::error::Result;
use crate::trace::{Axis, CHUNK, Domain, Trace, first_where};

/// The greatest value in each cell of a grid over a trace's points and scans.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HeatMap {
    /// The x of the middle of each column.
    pub x: Vec<f64>,
    /// Rows of cells, from the first scan on. One with no finite value is NaN.
    pub rows: Vec<Vec<f64>>,
    /// All that the rows cover: in the scans' own values if those only rise or only fall, and
    /// otherwise in their numbers.
    pub scans: Span,
    /// The unit of `scans`.
    pub scan_unit: String,
    /// The x where each column starts, and where the last one ends: halfway between their points.
    pub column_edges: Vec<f64>,
    /// Likewise for the rows, in the terms of `scans`. They need not be evenly spaced.
    pub row_edges: Vec<f64>,
    /// The first point of each column, and the one after the last.
    #[serde(skip)]
    pub(super) first_points: Vec<usize>,
    #[serde(skip)]
    pub(super) first_scans: Vec<usize>,
}

impl Curve {
    /// The least and the greatest finite point of each of `pixels` across `span`, as x and y in the
    /// trace's order, so that no glitch is lost. The point beyond each end comes too.
    ///
    /// A y of NaN breaks the line: where a pixel has no finite value, and where a phase wraps.
    ///
    /// # Errors
    /// The file can no longer be read.
    pub fn outline(&self, span: Span, pixels: usize) -> Result<Vec<(f64, f64)>> {
        let bounds = pixel_bounds(&self.trace, span, pixels.max(1));
        let mut points = Vec::new();
        let mut last = None::<(usize, f64)>;
        for (start, found) in bounds.iter().zip(self.extremes(&bounds, &mut Vec::new())?) {
            if found.is_empty() {
                points.push((self.trace.x(*start), f64::NAN));
            }
            for (index, y) in found.in_order() {
                let x = self.trace.x(index);
                let leaps = last.is_some_and(|(before, was)| before + 1 == index && (y - was).abs() > 180.0);
                points.extend((leaps && self.measure == Measure::Phase).then_some((x, f64::NAN)));
                points.push((x, y));
                last = Some((index, y));
            }
        }
        Ok(points)
    }

    /// The points of every scan across `span`, in a grid of at most `columns` and `rows`.
    ///
    /// # Errors
    /// The file can no longer be read.
    pub fn heat_map(&self, span: Span, columns: usize, rows: usize) -> Result<HeatMap> {
        let trace = &self.trace;
        let points = trace.points();
        let scans = trace.scans();
        let bounds = equal_parts(reach(trace, points, span), columns.max(1));
        let x: Vec<f64> = bounds.windows(2).map(|pair| trace.x(pair[0]).midpoint(trace.x(pair[1] - 1))).collect();
        let mut cells = Vec::new();
        let mut buffer = Vec::new();
        let first_scans = equal_parts(0..scans, rows.max(1));
        for row in first_scans.windows(2) {
            let mut greatest = vec![f64::NAN; x.len()];
            for scan in row[0]..row[1] {
                let own: Vec<usize> = bounds.iter().map(|point| (scan * points + point).min(trace.len())).collect();
                for (cell, found) in greatest.iter_mut().zip(self.extremes(&own, &mut buffer)?) {
                    *cell = if found.is_empty() { *cell } else { cell.max(found.high.1) };
                }
            }
            cells.push(greatest);
        }
        let numbers = Axis::linear(Domain::Index, 0.0, 1.0);
        let positions = trace.scan_axis.as_ref().filter(|axis| is_ordered(axis, scans)).unwrap_or(&numbers);
        let row_edges: Vec<f64> = first_scans.iter().map(|&scan| edge(positions, scans, scan)).collect();
        Ok(HeatMap {
            x,
            rows: cells,
            scans: Span::around(row_edges.iter().copied()),
            scan_unit: positions.unit.clone(),
            column_edges: bounds.iter().map(|&point| edge(&trace.axis, points, point)).collect(),
            row_edges,
            first_points: bounds,
            first_scans,
        })
    }

    /// The least and the greatest finite value of these points.
    pub(super) fn range_in(&self, points: Range<usize>) -> Result<Option<(f64, f64)>> {
        let found = self.extremes(&[points.start, points.end], &mut Vec::new())?;
        Ok(found.first().filter(|found| !found.is_empty()).map(|found| (found.low.1, found.high.1)))
    }

    /// The extremes of the points between each bound and the next.
    fn extremes(&self, bounds: &[usize], buffer: &mut Vec<f64>) -> Result<Vec<Extremes>> {
        let (Some(&first), Some(&end)) = (bounds.first(), bounds.last()) else { return Ok(Vec::new()) };
        let mut found = vec![Extremes::NONE; bounds.len() - 1];
        let mut part = 0;
        let step = CHUNK.div_ceil(self.trace.columns());
        for start in (first..end).step_by(step) {
            let mut at = start;
            let mut values = self.read(start, step.min(end - start), buffer)?;
            while !values.is_empty() {
                let (own, rest) = values.split_at((bounds[part + 1] - at).min(values.len()));
                found[part].widen(at, own);
                at += own.len();
                values = rest;
                part += usize::from(at == bounds[part + 1]);
            }
        }
        Ok(found)
    }

    fn read<'a>(&self, start: usize, len: usize, buffer: &'a mut Vec<f64>) -> Result<&'a [f64]> {
        let columns = self.trace.columns();
        buffer.resize(len * columns, 0.0);
        self.trace.read_columns_into(start, buffer)?;
        if columns > 1 {
            for point in 0..len {
                let numbers = &buffer[point * columns..];
                buffer[point] = match self.measure {
                    Measure::Column(column) => numbers[column],
                    Measure::Phase => numbers[1].atan2(numbers[0]).to_degrees(),
                };
            }
        }
        Ok(&buffer[..len])
    }
}

/// The least and the greatest finite value, each with the index of its point.
#[derive(Clone, Copy)]
struct Extremes {
    low: (usize, f64),
    high: (usize, f64),
}

impl Extremes {
    const NONE: Self = Self { low: (0, f64::INFINITY), high: (0, f64::NEG_INFINITY) };

    fn is_empty(self) -> bool {
        self.low.1 > self.high.1
    }

    fn widen(&mut self, start: usize, values: &[f64]) {
        let Self { mut low, mut high } = *self;
        for (index, &value) in (start..).zip(values) {
            if value < low.1 && value.is_finite() {
                low = (index, value);
            }
            if value > high.1 && value.is_finite() {
                high = (index, value);
            }
        }
        *self = Self { low, high };
    }

    fn in_order(self) -> impl Iterator<Item = (usize, f64)> {
        let Self { low, high } = self;
        let count = if self.is_empty() { 0 } else { 1 + usize::from(low.0 != high.0) };
        if low.0 <= high.0 { [low, high] } else { [high, low] }.into_iter().take(count)
    }
}

/// Where each pixel's points start, and where the last one's end. Pixels with none are left out.
fn pixel_bounds(trace: &Trace, span: Span, pixels: usize) -> Vec<usize> {
    let len = trace.len();
    let first = trace.x(0);
    let last = trace.x(len.saturating_sub(1));
    let is_rising = first < last;
    let is_in_step = |index: usize| (trace.x(index - 1) <= trace.x(index)) == is_rising;
    let has_formula = trace.axis.step().or(trace.axis.ratio()).is_some();
    let is_ordered = (is_rising || first > last) && (has_formula || (1..len).all(is_in_step));
    let Range { start, end } = reach(trace, len, span);
    if !is_ordered || span.low >= span.high {
        return equal_parts(start..end, pixels);
    }
    let edge = |pixel: usize| match pixel as f64 / pixels as f64 {
        place if span.is_logarithmic && span.low > 0.0 => span.low * (span.high / span.low).powf(place),
        place => span.low + (span.high - span.low) * place,
    };
    let crossing = |edge: f64| first_where(len, |index| (trace.x(index) >= edge) == is_rising).clamp(start, end);
    // The points beyond the ends stand alone, so that they hide nothing within.
    let ends = [start, (start + 1).min(end), end.saturating_sub(1).max(start), end];
    let mut bounds: Vec<usize> = (1..pixels).map(edge).map(crossing).chain(ends).collect();
    bounds.sort_unstable();
    bounds.dedup();
    bounds
}

/// From the first of `len` points that lies in `span` to the last, with one more at each end.
fn reach(trace: &Trace, len: usize, span: Span) -> Range<usize> {
    let first = trace.x(0);
    let last = trace.x(len.saturating_sub(1));
    let (start, end) = if trace.axis.step().or(trace.axis.ratio()).is_none() {
        // A line from one point to the next may cross the span, with neither of them in it.
        let side = |index: usize| (trace.x(index) < span.low, trace.x(index) > span.high);
        let is_inside = |index: usize| side(index) == (false, false);
        let meets = |&index: &usize| is_inside(index) || side(index) != side(index.saturating_sub(1));
        let end = (0..len).rfind(meets).map_or(len, |index| index + usize::from(is_inside(index)));
        ((0..len).find(meets).unwrap_or(len), end)
    } else if first < last {
        (first_where(len, |index| trace.x(index) >= span.low), first_where(len, |index| trace.x(index) > span.high))
    } else if first > last {
        (first_where(len, |index| trace.x(index) <= span.high), first_where(len, |index| trace.x(index) < span.low))
    } else {
        (0, len)
    };
    start.saturating_sub(1)..end.max(start).saturating_add(1).min(len)
}

/// Whether the first `len` values only rise or only fall.
fn is_ordered(axis: &Axis, len: usize) -> bool {
    let steps = || (1..len).map(|index| axis.value(index) - axis.value(index - 1));
    steps().all(|step| step > 0.0 && step.is_finite()) || steps().all(|step| step < 0.0 && step.is_finite())
}

/// Halfway from the value before `index` to its own. The first and the last of `len` reach as far outwards as inwards.
fn edge(axis: &Axis, len: usize, index: usize) -> f64 {
    match index {
        _ if len < 2 => axis.value(0) + index as f64 - 0.5,
        0 => axis.value(0) - (axis.value(1) - axis.value(0)) / 2.0,
        _ if index >= len => axis.value(len - 1) + (axis.value(len - 1) - axis.value(len - 2)) / 2.0,
        _ => axis.value(index - 1).midpoint(axis.value(index)),
    }
}

/// The bounds of at most `most` parts of `range`, none of them empty.
fn equal_parts(range: Range<usize>, most: usize) -> Vec<usize> {
    let len = range.len() as u128;
    let parts = range.len().min(most) as u128;
    (0..=parts).map(|part| range.start + (len * part / parts.max(1)) as usize).collect()
}
