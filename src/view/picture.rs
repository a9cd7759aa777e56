//! A view laid out as scales, lines and cells.

use serde::Serialize;

use super::scale::{Scale, leading_place};
use super::{Curve, HeatMap, Panel, Span, Style, View};
use crate::error::Result;

const MOST_COLUMNS: usize = 800;
const MOST_ROWS: usize = 200;

/// All that there is to draw of a stretch of a [`View`]. Places run from 0 at the left or the bottom to 1,
/// and what lies beyond that is to be clipped.
#[derive(Clone, Debug, Serialize)]
pub struct Picture {
    /// The axis that the drawings share.
    pub x: Scale,
    /// One for each of the view's panels.
    pub drawings: Vec<Drawing>,
    #[serde(skip)]
    pub(super) pixels: usize,
}

/// One panel of a [`Picture`].
#[derive(Clone, Debug, Serialize)]
pub struct Drawing {
    /// The style of its panel.
    pub style: Style,
    /// Its upright axis.
    pub y: Scale,
    /// Its share of the height, where a panel of lines has 1.
    pub weight: f64,
    /// One for each curve. That of a heat map has no points.
    pub lines: Vec<Line>,
    /// A heat map's cells.
    pub cells: Option<Cells>,
    #[serde(skip)]
    pub(super) panel: Panel,
}

/// A curve, as it is drawn.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// The curve's name.
    pub name: String,
    /// The curve's colour.
    pub colour: usize,
    /// Places across and up, to be joined. NaN breaks the line.
    pub points: Vec<(f64, f64)>,
}

/// A heat map, as it is drawn.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Cells {
    /// The places where each column starts, and where the last one ends.
    pub column_edges: Vec<f64>,
    /// Likewise for the rows. They fall if the scans' values do.
    pub row_edges: Vec<f64>,
    /// Each cell's place on the scale of colours, row by row. One with no value is NaN.
    pub shades: Vec<Vec<f32>>,
    /// The scale of colours.
    pub colours: Scale,
    /// The values at its ends, with their unit.
    pub ends: [String; 2],
    #[serde(skip)]
    pub(super) map: HeatMap,
}

impl View {
    /// The `span` of x, laid out for a width of so many `pixels`. Its ticks suit a width of `room`,
    /// which is less on a dense screen.
    ///
    /// ```
    /// use labfmt::{Axis, Domain, Trace, view::View};
    ///
    /// let view = View::of(&[Trace::new("C1", Axis::linear(Domain::Time, 0.0, 1e-6), &[0.0, 2.0, 1.0])])?;
    /// let picture = view.picture(view.x, 600, 600)?;
    /// assert_eq!(picture.x.caption, "time (µs)");
    /// assert_eq!(picture.readout(0.5, 0.0)?.x, "1 µs");
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The file can no longer be read.
    pub fn picture(&self, span: Span, pixels: usize, room: usize) -> Result<Picture> {
        let x = self.x_scale(span.widened(0.0), room as f64);
        let ticks = 9.0 / (self.panels.iter().filter(|panel| panel.style == Style::Lines).count() as f64).sqrt();
        let draw = |panel: &Panel| match panel.style {
            Style::Lines | Style::Phase => curves(panel, &x, pixels, ticks),
            Style::Logic => logic_lines(panel, &x, pixels),
            Style::HeatMap => heat_map(panel, &x, pixels),
        };
        let drawings = self.panels.iter().map(draw).collect::<Result<_>>()?;
        Ok(Picture { x, drawings, pixels: pixels.max(1) })
    }

    /// All of x that is above 0 as a logarithmic span, if it has the decades for one.
    pub fn logarithmic_x(&self) -> Option<Span> {
        let traces = self.panels.iter().flat_map(|panel| &panel.curves).map(|curve| &curve.trace);
        let firsts = traces.filter_map(|trace| {
            let positive = (0..trace.points()).map(|index| trace.x(index)).filter(|x| *x > 0.0);
            let is_rising = trace.axis.step().is_some_and(|step| step > 0.0);
            positive.take(if is_rising { 1 } else { usize::MAX }).reduce(f64::min)
        });
        let low = if self.x.low > 0.0 { self.x.low } else { firsts.reduce(f64::min)? };
        Some(Span { low, is_logarithmic: true, ..self.x }).filter(|span| span.has_decades())
    }

    /// Close in, the labels are long, and fewer fit.
    fn x_scale(&self, span: Span, room: f64) -> Scale {
        let scale = Scale::new(&self.x_name, &self.x_unit, span, (room / 90.0).max(3.0));
        let longest = scale.ticks.iter().map(|tick| tick.label.len()).max().unwrap_or(0);
        let needed = 9.0 * longest as f64 + 20.0;
        if needed > 90.0 { Scale::new(&self.x_name, &self.x_unit, span, room / needed) } else { scale }
    }
}

/// The outline of each curve, with x as places.
fn outlines(panel: &Panel, x: &Scale, pixels: usize) -> Result<Vec<Line>> {
    let line = |curve: &Curve| {
        let mut points = curve.outline(x.span, pixels)?;
        points.retain(|point| !x.span.is_logarithmic || point.0 > 0.0);
        for point in &mut points {
            point.0 = x.place(point.0);
        }
        Ok(Line { name: curve.name.clone(), colour: curve.colour, points })
    };
    panel.curves.iter().map(line).collect()
}

fn curves(panel: &Panel, x: &Scale, pixels: usize, ticks: f64) -> Result<Drawing> {
    let mut lines = outlines(panel, x, pixels)?;
    let span = panel.span_for(lines.iter().flat_map(|line| &line.points).map(|point| point.1));
    let quantity = match () {
        () if panel.is_in_decibels => "magnitude",
        () if panel.unit.is_empty() => "value",
        () => "",
    };
    let is_phase = panel.style == Style::Phase;
    let y = if is_phase { Scale::phase() } else { Scale::new(quantity, &panel.unit, span.widened(0.06), ticks) };
    for point in lines.iter_mut().flat_map(|line| &mut line.points) {
        point.1 = y.place(point.1).clamp(0.0, 1.0);
    }
    let weight = if is_phase { 0.55 } else { 1.0 };
    Ok(Drawing { style: panel.style, y, weight, lines, cells: None, panel: panel.clone() })
}

fn logic_lines(panel: &Panel, x: &Scale, pixels: usize) -> Result<Drawing> {
    let mut lines = outlines(panel, x, pixels)?;
    let y = Scale::lanes(panel.curves.iter().map(|curve| curve.name.clone()).collect());
    for (lane, line) in lines.iter_mut().rev().enumerate() {
        let levels = &line.points;
        let top = panel.span_for(levels.iter().map(|point| point.1)).high.max(1.0);
        let height = |level: f64| y.place(lane as f64 + 0.2 + 0.6 * level / top);
        // A level holds until the next sample, so edges are upright.
        let held = levels.iter().zip(levels.iter().skip(1).chain(levels.last()));
        line.points = held.flat_map(|(&(x, level), next)| [(x, height(level)), (next.0, height(level))]).collect();
    }
    let weight = 0.04 + 0.08 * lines.len() as f64;
    Ok(Drawing { style: panel.style, y, weight, lines, cells: None, panel: panel.clone() })
}

fn heat_map(panel: &Panel, x: &Scale, pixels: usize) -> Result<Drawing> {
    let curve = &panel.curves[0];
    let map = curve.heat_map(x.span, (pixels / 2).min(MOST_COLUMNS), MOST_ROWS)?;
    let values = panel.span_for(map.rows.iter().flatten().copied()).widened(0.0);
    let colours = Scale::new("", &panel.unit, values, 8.0);
    let y = Scale::new("scan", &map.scan_unit, map.scans, (curve.trace.scans() as f64).min(9.0));
    let shade = |value: &f64| colours.place(*value).clamp(0.0, 1.0) as f32;
    // On a logarithmic axis the column at 0 has no left edge.
    let column_edge = |edge: &f64| if x.span.is_logarithmic && *edge <= 0.0 { -1.0 } else { x.place(*edge) };
    let cells = Cells {
        column_edges: map.column_edges.iter().map(column_edge).collect(),
        row_edges: map.row_edges.iter().map(|edge| y.place(*edge)).collect(),
        shades: map.rows.iter().map(|row| row.iter().map(shade).collect()).collect(),
        ends: [values.low, values.high]
            .map(|end| colours.reading(end, end, leading_place(values.high - values.low) / 100.0)),
        colours,
        map,
    };
    let lines = vec![Line { name: curve.name.clone(), colour: curve.colour, points: Vec::new() }];
    Ok(Drawing { style: panel.style, y, weight: 1.0, lines, cells: Some(cells), panel: panel.clone() })
}
