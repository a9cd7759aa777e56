//! The numbers under a cursor.

use std::ops::Range;

use serde::Serialize;

use super::picture::{Cells, Drawing};
use super::scale::{Scale, leading_place};
use super::{Curve, Picture, Style};
use crate::error::Result;
use crate::trace::{Axis, Trace, first_where};

/// What is under a cursor, written as a person reads it.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Readout {
    /// The x of the point that is nearest of all, or nothing where no curve reaches.
    pub x: String,
    /// For each drawing, an entry for each of its lines. A curve that does not reach the cursor has none.
    pub points: Vec<Vec<Option<Point>>>,
}

/// One curve's point in a [`Readout`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// Its own x.
    pub x: String,
    /// Its value. Where a pixel has several points it is their range, and in a heat map's cell their greatest.
    pub value: String,
    /// In a heat map, its scan: `scan 3, 750 rpm`.
    pub scan: Option<String>,
    /// How far it is from the cursor, in widths of the picture.
    #[serde(skip)]
    distance: f64,
}

impl Picture {
    /// What is at a place `across` the picture. In a heat map the place `up` it chooses the scan.
    ///
    /// # Errors
    /// The file can no longer be read.
    pub fn readout(&self, across: f64, up: f64) -> Result<Readout> {
        let mut points = Vec::new();
        for drawing in &self.drawings {
            let read = |curve: &Curve| match &drawing.cells {
                Some(cells) => Ok(self.read_cell(drawing, cells, across, up)),
                None => self.read_curve(drawing, curve, across),
            };
            points.push(drawing.panel.curves.iter().map(read).collect::<Result<Vec<_>>>()?);
        }
        let nearest = points.iter().flatten().flatten().min_by(|a, b| a.distance.total_cmp(&b.distance));
        Ok(Readout { x: nearest.map(|point| point.x.clone()).unwrap_or_default(), points })
    }

    fn read_curve(&self, drawing: &Drawing, curve: &Curve, across: f64) -> Result<Option<Point>> {
        let trace = &curve.trace;
        let pixel = 1.0 / self.pixels as f64;
        let Some(around) = self.points_around(trace, across, pixel) else { return Ok(None) };
        let offset = |index: usize| self.x.place(trace.x(index)) - across;
        let is_held = drawing.style == Style::Logic && offset(around.nearest) > pixel && trace.x(0) < trace.x(1);
        let index = if is_held { around.nearest.saturating_sub(1) } else { around.nearest };
        let within = if around.within.is_empty() { index..index + 1 } else { around.within };
        let value = match curve.range_in(within)? {
            None => "no value".to_owned(),
            Some((low, high)) if drawing.style == Style::Logic => drawing.y.reading(low, high, 1.0),
            Some((low, high)) => drawing.y.reading_of_values(low, high),
        };
        let x = reading_of_points(&self.x, &trace.axis, index..index + 1);
        Ok(Some(Point { x, value, scan: None, distance: offset(index).abs() }))
    }

    /// Nothing if the trace has ended, or has not begun, by more than a pixel.
    fn points_around(&self, trace: &Trace, across: f64, pixel: f64) -> Option<Around> {
        let len = trace.len();
        let last = len.checked_sub(1)?;
        // On a logarithmic axis an x of 0 or less is infinitely far to the left.
        let offset =
            |index: usize| Some(self.x.place(trace.x(index)) - across).filter(|it| !it.is_nan()).unwrap_or(f64::MIN);
        let closer = |a: &usize, b: &usize| offset(*a).abs().total_cmp(&offset(*b).abs());
        if trace.axis.step().or(trace.axis.ratio()).is_none() {
            let reaches = (0..len).any(|index| offset(index) <= pixel) && (0..len).any(|index| offset(index) >= -pixel);
            let nearest = (0..len).min_by(closer).filter(|_| reaches)?;
            let is_within = |index: &usize| offset(*index).abs() <= pixel;
            let before = (0..nearest).rev().take_while(is_within).count();
            return Some(Around {
                nearest,
                within: nearest - before..nearest + (nearest..len).take_while(is_within).count(),
            });
        }
        let sign = if trace.x(0) <= trace.x(last) { 1.0 } else { -1.0 };
        let from = |distance: f64| first_where(len, |index| sign * offset(index) >= distance);
        if sign * offset(0) > pixel || sign * offset(last) < -pixel {
            return None;
        }
        let after = from(0.0).min(last);
        let nearest = [after.saturating_sub(1), after].into_iter().min_by(closer)?;
        Some(Around { nearest, within: from(-pixel)..from(pixel) })
    }

    fn read_cell(&self, drawing: &Drawing, cells: &Cells, across: f64, up: f64) -> Option<Point> {
        let trace = &drawing.panel.curves[0].trace;
        let column = part_at(&cells.column_edges, across)?;
        let row = part_at(&cells.row_edges, up)?;
        let greatest = cells.map.rows[row][column];
        let value =
            if greatest.is_nan() { "no value".to_owned() } else { cells.colours.reading_of_values(greatest, greatest) };
        let scans = cells.map.first_scans[row]..cells.map.first_scans[row + 1];
        let mut scan = match scans.len() {
            1 => format!("scan {}", scans.start),
            _ => format!("scans {} … {}", scans.start, scans.end - 1),
        };
        if let Some(axis) = trace.scan_axis.as_ref().filter(|axis| !axis.unit.is_empty()) {
            let span = super::Span::around([axis.value(0), axis.value(trace.scans() - 1), axis.value(scans.start)]);
            scan +=
                &format!(", {}", reading_of_points(&Scale::new("", &axis.unit, span.widened(0.0), 1.0), axis, scans));
        }
        let points = cells.map.first_points[column]..cells.map.first_points[column + 1];
        Some(Point { x: reading_of_points(&self.x, &trace.axis, points), value, scan: Some(scan), distance: 0.0 })
    }
}

/// The points of a trace near a cursor.
struct Around {
    nearest: usize,
    /// Those that are within a pixel.
    within: Range<usize>,
}

/// The part that has `place`, between edges that rise or fall.
fn part_at(edges: &[f64], place: f64) -> Option<usize> {
    edges.windows(2).position(|pair| (pair[0].min(pair[1])..=pair[0].max(pair[1])).contains(&place))
}

/// The x of these points, down to the third digit of the step there.
fn reading_of_points(scale: &Scale, axis: &Axis, points: Range<usize>) -> String {
    let first = axis.value(points.start);
    let gaps = [points.start + 1, points.start.saturating_sub(1)].map(|other| (axis.value(other) - first).abs());
    let step = gaps.into_iter().filter(|gap| gap.is_normal()).reduce(f64::min);
    let step = step.unwrap_or(first.abs().max(f64::MIN_POSITIVE) * 1e-4);
    // A listed x has no step to go by, so it gets six digits at the least.
    let step = if axis.step().is_none() && first.is_normal() { step.min(first.abs() * 1e-3) } else { step };
    scale.reading(first, axis.value(points.end - 1), leading_place(step) / 100.0)
}
