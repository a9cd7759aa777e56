//! Choosing the view, and the traces that go into it.

use super::{Curve, Measure, Panel, Span, Style, View};
use crate::error::{Error, Result};
use crate::trace::{Domain, Kind, Trace, Units};

const MOST_ANALOG: usize = 8;
const MOST_DIGITAL: usize = 16;
const MOST_PANELS: usize = 4;

const FIRST: Measure = Measure::Column(0);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    HeatMap,
    MagnitudeAndPhase,
    Decibels,
    Linear,
}

impl View {
    /// The view of the first trace that has points, with as many of the others as can share it.
    ///
    /// # Errors
    /// No trace has points.
    pub fn of(all: &[Trace]) -> Result<Self> {
        let first = all.iter().position(|trace| !trace.is_empty());
        let first = first.ok_or_else(|| Error::no_data("there is no trace to plot"))?;
        let Companions { shown, left_out } = Companions::of(first, all);
        let first = &all[first];
        let traces: Vec<Trace> = shown.iter().map(|&index| all[index].joined()).collect();
        let levels = || traces.iter().map(as_level).collect::<Result<Vec<_>>>();
        let panels = match need(first) {
            Need::HeatMap => {
                let trace = as_level(first)?;
                vec![panel(Style::HeatMap, &trace, vec![curve(name(first), 0, &trace, FIRST)])]
            }
            Need::MagnitudeAndPhase => by_unit(&levels()?).into_iter().chain([phases(&traces)]).collect(),
            Need::Decibels => by_unit(&levels()?),
            Need::Linear => {
                let (digital, analog): (Vec<Trace>, _) =
                    traces.iter().cloned().partition(|trace| trace.kind == Kind::Digital);
                let mut panels = by_unit(&analog);
                panels.extend(logic_lines(&digital, panels.iter().map(|panel| panel.curves.len()).sum()));
                panels
            }
        };
        let domain = first.axis.domain;
        let x_name = if domain == Domain::Other { "x".to_owned() } else { domain.to_string() };
        Ok(Self { shown, left_out, x_name, x_unit: first.axis.unit.clone(), x: x_span(first, &traces), panels })
    }
}

fn is_spectrum(trace: &Trace) -> bool {
    let is_level =
        matches!(trace.kind, Kind::PowerSpectrum | Kind::PowerDensity | Kind::LinearSpectrum | Kind::FrequencyResponse);
    matches!(trace.axis.domain, Domain::Frequency | Domain::Order)
        && (is_level || trace.is_complex() || trace.level.decibels)
}

fn need(trace: &Trace) -> Need {
    match () {
        () if trace.scans() > 1 && !trace.continuous => Need::HeatMap,
        () if is_spectrum(trace) && trace.is_complex() && trace.kind != Kind::LinearSpectrum => Need::MagnitudeAndPhase,
        () if is_spectrum(trace) => Need::Decibels,
        () => Need::Linear,
    }
}

/// A spectrum in decibels, and anything else as it is.
fn as_level(trace: &Trace) -> Result<Trace> {
    if is_spectrum(trace) && !trace.level.decibels { trace.in_units(Units::Db) } else { Ok(trace.clone()) }
}

fn name(trace: &Trace) -> String {
    if trace.label.is_empty() || trace.label == trace.id {
        trace.id.clone()
    } else {
        format!("{} {:.32}", trace.id, trace.label)
    }
}

/// A trace and those that can share its view, as indexes.
#[derive(Default)]
struct Companions {
    /// The logic lines come last.
    shown: Vec<usize>,
    left_out: Vec<(usize, &'static str)>,
}

impl Companions {
    fn of(first: usize, all: &[Trace]) -> Self {
        let mut found = Self::default();
        let mut digital = Vec::new();
        let mut units = Vec::new();
        for (index, trace) in all.iter().enumerate() {
            let is_digital = trace.kind == Kind::Digital;
            let has_panel = units.contains(&&trace.unit) || units.len() < MOST_PANELS;
            let refusal = match difference(&all[first], trace).filter(|_| index != first) {
                Some(why) => Some(why),
                None if is_digital => (digital.len() == MOST_DIGITAL).then_some("would be more than 16 logic lines"),
                None if !has_panel => Some("would be a fifth unit"),
                None => (found.shown.len() == MOST_ANALOG).then_some("would be more than 8 curves"),
            };
            if let Some(why) = refusal {
                found.left_out.push((index, why));
            } else if is_digital {
                digital.push(index);
            } else {
                found.shown.push(index);
                if !units.contains(&&trace.unit) {
                    units.push(&trace.unit);
                }
            }
        }
        found.shown.extend(digital);
        found
    }
}

/// Why `other` cannot share the view of `first`.
fn difference(first: &Trace, other: &Trace) -> Option<&'static str> {
    // Flags and envelopes come with a capture, and would only hide it.
    let is_same_kind = (other.kind, other.columns()) == (first.kind, first.columns())
        || [other.kind, first.kind].contains(&Kind::Digital);
    if other.is_empty() {
        Some("has no points")
    } else if need(first) == Need::HeatMap {
        Some("cannot be drawn over a heat map")
    } else if need(other) == Need::HeatMap {
        Some("is a heat map, which takes the whole plot")
    } else if other.axis.domain != first.axis.domain {
        Some("has another kind of x")
    } else if other.axis.unit != first.axis.unit {
        Some("has x in another unit")
    } else if !is_same_kind || need(other) != need(first) {
        Some("is another kind of data")
    } else {
        None
    }
}

fn x_span(first: &Trace, traces: &[Trace]) -> Span {
    let span = Span::around(traces.iter().flat_map(|trace| {
        let last = if trace.continuous { trace.len() } else { trace.points() }.saturating_sub(1);
        // Only a listed axis can turn back between its ends.
        let stride = if trace.axis.step().or(trace.axis.ratio()).is_some() { last.max(1) } else { 1 };
        (0..=last).step_by(stride).map(|index| trace.x(index))
    }));
    // Octave bands are listed, and are as logarithmic as a sweep is.
    let steps = [0, 1].map(|index| first.axis.value(index + 1) / first.axis.value(index));
    let has_ratio =
        first.axis.ratio().is_some() || first.axis.step().is_none() && (steps[0] / steps[1] - 1.0).abs() < 1e-6;
    Span { is_logarithmic: has_ratio && span.has_decades(), ..span }
}

fn curve(name: String, colour: usize, trace: &Trace, measure: Measure) -> Curve {
    Curve { name, colour, trace: trace.clone(), measure }
}

fn panel(style: Style, like: &Trace, curves: Vec<Curve>) -> Panel {
    Panel { style, unit: like.unit.clone(), curves, is_in_decibels: like.level.decibels }
}

fn by_unit(traces: &[Trace]) -> Vec<Panel> {
    let mut panels = Vec::<Panel>::new();
    let mut colours = 0..;
    for trace in traces {
        let parts: &[(&str, Measure)] = match trace.columns() {
            2 if trace.is_complex() => &[(" real", FIRST), (" imaginary", Measure::Column(1))],
            5 => &[(" least", FIRST), (" greatest", Measure::Column(2))],
            _ => &[("", FIRST)],
        };
        let parts = parts.iter().zip(&mut colours);
        let curves = parts.map(|(&(part, measure), colour)| curve(name(trace) + part, colour, trace, measure));
        match panels.iter_mut().find(|panel| panel.unit == trace.unit) {
            Some(panel) => panel.curves.extend(curves),
            None => panels.push(panel(Style::Lines, trace, curves.collect())),
        }
    }
    panels
}

fn phases(traces: &[Trace]) -> Panel {
    let curves = traces.iter().enumerate().map(|(colour, trace)| curve(name(trace), colour, trace, Measure::Phase));
    Panel { style: Style::Phase, unit: "°".to_owned(), curves: curves.collect(), is_in_decibels: false }
}

fn logic_lines(traces: &[Trace], first_colour: usize) -> Option<Panel> {
    let curves = traces.iter().zip(first_colour..).map(|(trace, colour)| curve(trace.id.clone(), colour, trace, FIRST));
    Some(panel(Style::Logic, traces.first()?, curves.collect()))
}
