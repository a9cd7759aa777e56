//! Laying a view out as scales and lines.

use super::PlotOptions;
use super::scale::Scale;
use crate::error::Result;
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::Trace;
use crate::view::{self, Curve, Span, Style, View};

pub(super) struct Figure {
    pub(super) title: String,
    pub(super) x: Scale,
    pub(super) panels: Vec<Panel>,
}

pub(super) struct Panel {
    pub(super) y: Scale,
    /// Its share of the height.
    pub(super) weight: f64,
    pub(super) lines: Vec<Line>,
    /// Rows of cells from the bottom up, and the scale of their colours.
    pub(super) map: Option<(Vec<Vec<f64>>, Scale)>,
}

pub(super) struct Line {
    /// For the legend, which leaves out a line without one.
    pub(super) name: String,
    pub(super) colour: usize,
    pub(super) points: Vec<(f64, f64)>,
}

pub(super) fn figure(all: &[Trace], options: &PlotOptions, notes: &mut Vec<Note>) -> Result<Figure> {
    let View { shown, x_name, x_unit, x: span, panels } = View::of(all)?;
    if shown.len() < all.len() {
        let message = format!("{} of the {} traces are drawn", shown.len(), all.len());
        notes.push(Note::new(NoteCode::TraceLeftOut, message).with_remedy(Remedy::ChooseTraces));
    }
    let span = if options.log_x { logarithmic(span, shown.iter().map(|&index| &all[index]), notes) } else { span };
    let first = &all[shown[0]];
    let pixels = options.width as usize;
    let ticks = 9.0 / (panels.iter().filter(|panel| panel.style == Style::Lines).count() as f64).sqrt();
    let lay_out = |panel: &view::Panel| match panel.style {
        Style::Lines => Ok(values(panel, lines(panel, span, pixels)?, ticks)),
        Style::Phase => Ok(Panel { y: Scale::phase(), weight: 0.55, lines: lines(panel, span, pixels)?, map: None }),
        Style::Logic => Ok(logic_lines(panel, lines(panel, span, pixels)?)),
        Style::HeatMap => heat_map(panel, span, first.scans()),
    };
    let x = span.is_logarithmic.then(|| Scale::logarithmic(&x_name, &x_unit, ends(span))).flatten();
    let x = x.unwrap_or_else(|| Scale::linear(&x_name, &x_unit, ends(span), 0.0, f64::from(options.width) / 90.0));
    let mapped = panels.iter().find(|panel| panel.style == Style::HeatMap);
    let name = mapped.map(|panel| format!("  {}", panel.curves[0].name)).unwrap_or_default();
    let date = first.date.map(|date| format!("  ({date})")).unwrap_or_default();
    let title = format!("{}{name}{date}", options.title).trim().to_owned();
    Ok(Figure { title, x, panels: panels.iter().map(lay_out).collect::<Result<_>>()? })
}

/// The part of `span` that is above 0, if a logarithmic scale suits that.
fn logarithmic<'a>(span: Span, traces: impl Iterator<Item = &'a Trace>, notes: &mut Vec<Note>) -> Span {
    let xs = traces.map(Trace::joined).flat_map(|trace| (0..trace.points()).map(move |index| trace.x(index)));
    let low = if span.low > 0.0 { span.low } else { xs.filter(|x| *x > 0.0).fold(f64::INFINITY, f64::min) };
    if Scale::logarithmic("", "", (low, span.high)).is_none() {
        let message = "x stays linear, since a logarithmic axis needs 0.7 to 16 decades above 0";
        notes.push(Note::new(NoteCode::OptionUnused, message).in_field("log_x"));
        return span;
    }
    if span.low <= 0.0 {
        notes.push(Note::new(NoteCode::PointsChanged, format!("a logarithmic axis has no place for x below {low:?}")));
    }
    Span { low, is_logarithmic: true, ..span }
}

fn ends(span: Span) -> (f64, f64) {
    (span.low, span.high)
}

fn lines(panel: &view::Panel, span: Span, pixels: usize) -> Result<Vec<Line>> {
    let line = |curve: &Curve| {
        let name = if panel.style == Style::Lines { curve.name.clone() } else { String::new() };
        let mut points = curve.outline(span, pixels)?;
        points.retain(|&(x, _)| !span.is_logarithmic || x > 0.0);
        Ok(Line { name, colour: curve.colour, points })
    };
    panel.curves.iter().map(line).collect()
}

fn values(panel: &view::Panel, lines: Vec<Line>, ticks: f64) -> Panel {
    let span = panel.span_for(lines.iter().flat_map(|line| &line.points).map(|point| point.1));
    let quantity = match () {
        () if panel.is_in_decibels => "magnitude",
        () if panel.unit.is_empty() => "value",
        () => "",
    };
    Panel { y: Scale::linear(quantity, &panel.unit, ends(span), 0.06, ticks), weight: 1.0, lines, map: None }
}

fn logic_lines(panel: &view::Panel, mut lines: Vec<Line>) -> Panel {
    for (lane, line) in lines.iter_mut().rev().enumerate() {
        let levels = &line.points;
        let top = panel.span_for(levels.iter().map(|point| point.1)).high.max(1.0);
        let height = |level: f64| lane as f64 + 0.2 + 0.6 * level / top;
        // A level holds until the next sample, so edges are upright.
        let held = levels.iter().zip(levels.iter().skip(1).chain(levels.last()));
        line.points = held.flat_map(|(&(x, level), next)| [(x, height(level)), (next.0, height(level))]).collect();
        line.colour = 2;
    }
    let y = Scale::lanes(panel.curves.iter().map(|curve| curve.name.clone()).collect());
    Panel { y, weight: 0.04 + 0.08 * lines.len() as f64, lines, map: None }
}

fn heat_map(panel: &view::Panel, span: Span, scans: usize) -> Result<Panel> {
    let map = panel.curves[0].heat_map(span, 420, 160)?;
    let colours = Scale::linear("", &panel.unit, ends(panel.span_for(map.rows.iter().flatten().copied())), 0.0, 8.0);
    let y = Scale::linear("scan", &map.scan_unit, ends(map.scans), 0.0, (scans as f64).min(9.0));
    Ok(Panel { y, weight: 1.0, lines: Vec::new(), map: Some((map.rows, colours)) })
}
