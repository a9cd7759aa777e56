//! Choosing the view, and the traces that go into it.

use super::PlotOptions;
use super::reduce::{self, Measure};
use super::scale::{Scale, extent};
use crate::error::{Error, Result};
use crate::trace::{Domain, Kind, Trace, Units};

const MOST_ANALOG: usize = 8;
const MOST_DIGITAL: usize = 16;
const MOST_PANELS: usize = 4;

/// A null in a spectrum would otherwise squash all the rest.
const DECIBEL_RANGE: f64 = 160.0;

const FIRST: Measure = |numbers| numbers[0];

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

#[derive(Clone, Copy, PartialEq, Eq)]
enum View {
    HeatMap,
    MagnitudeAndPhase,
    Decibels,
    Linear,
}

fn is_spectrum(trace: &Trace) -> bool {
    let is_level =
        matches!(trace.kind, Kind::PowerSpectrum | Kind::PowerDensity | Kind::LinearSpectrum | Kind::FrequencyResponse);
    matches!(trace.axis.domain, Domain::Frequency | Domain::Order)
        && (is_level || trace.is_complex() || trace.level.decibels)
}

fn view(trace: &Trace) -> View {
    match () {
        () if trace.scans() > 1 && !trace.continuous => View::HeatMap,
        () if is_spectrum(trace) && trace.is_complex() && trace.kind != Kind::LinearSpectrum => View::MagnitudeAndPhase,
        () if is_spectrum(trace) => View::Decibels,
        () => View::Linear,
    }
}

fn in_decibels(trace: &Trace) -> Result<Trace> {
    if trace.level.decibels { Ok(trace.clone()) } else { trace.in_units(Units::Db) }
}

fn name(trace: &Trace) -> String {
    if trace.label.is_empty() || trace.label == trace.id {
        trace.id.clone()
    } else {
        format!("{} {:.32}", trace.id, trace.label)
    }
}

pub(super) fn figure(all: &[Trace], options: &PlotOptions, notes: &mut Vec<String>) -> Result<Figure> {
    let first =
        all.iter().find(|trace| !trace.is_empty()).ok_or_else(|| Error::unsupported("there is no trace to plot"))?;
    let traces = companions(first, all);
    if traces.len() < all.len() {
        notes.push(format!("{} of the {} traces are drawn; choose others by id", traces.len(), all.len()));
    }
    let stretches = options.width as usize;
    let mut title = options.title.clone();
    let panels = match view(first) {
        View::HeatMap => {
            title = format!("{title}  {}", name(first));
            vec![heat_map(first)?]
        }
        View::MagnitudeAndPhase => {
            let phase = |(colour, trace): (usize, &Trace)| {
                let points = reduce::line(trace, |parts| parts[1].atan2(parts[0]).to_degrees(), stretches)?;
                Ok(Line { name: String::new(), colour, points })
            };
            let lines = traces.iter().enumerate().map(phase).collect::<Result<_>>()?;
            let mut panels = by_unit(&traces.iter().map(in_decibels).collect::<Result<Vec<_>>>()?, stretches)?;
            panels.push(Panel { y: Scale::phase(), weight: 0.55, lines, map: None });
            panels
        }
        View::Decibels => by_unit(&traces.iter().map(in_decibels).collect::<Result<Vec<_>>>()?, stretches)?,
        View::Linear => {
            let (digital, analog): (Vec<Trace>, _) =
                traces.iter().cloned().partition(|trace| trace.kind == Kind::Digital);
            by_unit(&analog, stretches)?.into_iter().chain(logic_lines(&digital, stretches)?).collect()
        }
    };
    let ends = traces.iter().flat_map(|trace| [trace.x(0), trace.x(trace.points() - 1)]);
    let range = extent(
        ends.chain(panels.iter().flat_map(|panel| &panel.lines).flat_map(|line| &line.points).map(|point| point.0)),
    );
    let (domain, unit) = (
        if first.axis.domain == Domain::Other { "x".to_owned() } else { first.axis.domain.to_string() },
        &first.axis.unit,
    );
    // Octave bands are listed, and are as logarithmic as a sweep is.
    let steps = [0, 1].map(|index| first.axis.value(index + 1) / first.axis.value(index));
    let is_log =
        first.axis.ratio().is_some() || first.axis.step().is_none() && (steps[0] / steps[1] - 1.0).abs() < 1e-6;
    let x = is_log.then(|| Scale::logarithmic(&domain, unit, range)).flatten();
    let x = x.unwrap_or_else(|| Scale::linear(&domain, unit, range, 0.0, f64::from(options.width) / 90.0));
    let date = first.date.map(|date| format!("  ({date})")).unwrap_or_default();
    Ok(Figure { title: format!("{title}{date}").trim().to_owned(), x, panels })
}

/// `first`, and the traces that can share its figure.
fn companions(first: &Trace, all: &[Trace]) -> Vec<Trace> {
    if view(first) == View::HeatMap {
        return vec![first.clone()];
    }
    // Flags and envelopes come with a capture, and would only hide it.
    let is_alike = |trace: &&Trace| {
        let is_same_kind = (trace.kind, trace.columns()) == (first.kind, first.columns())
            || [trace.kind, first.kind].contains(&Kind::Digital);
        !trace.is_empty()
            && is_same_kind
            && (view(trace), trace.axis.domain, &trace.axis.unit) == (view(first), first.axis.domain, &first.axis.unit)
    };
    let (digital, analog): (Vec<&Trace>, Vec<&Trace>) =
        all.iter().filter(is_alike).partition(|trace| trace.kind == Kind::Digital);
    let mut units = Vec::new();
    let has_panel = |trace: &&Trace| {
        if !units.contains(&trace.unit) && units.len() < MOST_PANELS {
            units.push(trace.unit.clone());
        }
        units.contains(&trace.unit)
    };
    analog
        .into_iter()
        .filter(has_panel)
        .take(MOST_ANALOG)
        .chain(digital.into_iter().take(MOST_DIGITAL))
        .map(Trace::joined)
        .collect()
}

/// A panel for each unit.
fn by_unit(traces: &[Trace], stretches: usize) -> Result<Vec<Panel>> {
    let (mut groups, mut colour): (Vec<(&Trace, Vec<Line>)>, _) = (Vec::new(), 0);
    for trace in traces {
        let parts: &[(&str, Measure)] = match trace.columns() {
            2 if trace.is_complex() => &[(" real", FIRST), (" imaginary", |parts| parts[1])],
            5 => &[(" least", FIRST), (" greatest", |parts| parts[2])],
            _ => &[("", FIRST)],
        };
        let group = groups.iter().position(|(other, _)| other.unit == trace.unit).unwrap_or(groups.len());
        groups.extend((group == groups.len()).then(|| (trace, Vec::new())));
        for &(part, measure) in parts {
            groups[group].1.push(Line {
                name: name(trace) + part,
                colour,
                points: reduce::line(trace, measure, stretches)?,
            });
            colour += 1;
        }
    }
    let ticks = 9.0 / (groups.len() as f64).sqrt();
    let panel = |(trace, lines): (&Trace, Vec<Line>)| {
        let range = value_range(trace, lines.iter().flat_map(|line| &line.points).map(|point| point.1));
        let quantity = if trace.level.decibels {
            "magnitude"
        } else if trace.unit.is_empty() {
            "value"
        } else {
            ""
        };
        Panel { y: Scale::linear(quantity, &trace.unit, range, 0.06, ticks), weight: 1.0, lines, map: None }
    };
    Ok(groups.into_iter().map(panel).collect())
}

fn value_range(trace: &Trace, values: impl Iterator<Item = f64>) -> (f64, f64) {
    let (low, high) = extent(values);
    (if trace.level.decibels { low.max(high - DECIBEL_RANGE) } else { low }, high)
}

fn logic_lines(traces: &[Trace], stretches: usize) -> Result<Option<Panel>> {
    let line = |(lane, trace): (usize, &Trace)| {
        let levels = reduce::line(trace, FIRST, stretches)?;
        let (top, base) = (extent(levels.iter().map(|point| point.1)).1.max(1.0), (traces.len() - 1 - lane) as f64);
        let height = |level: f64| base + 0.2 + 0.6 * level / top;
        // A level holds until the next sample, so edges are upright.
        let held = levels.iter().zip(levels.iter().skip(1).map(|next| next.0).chain([trace.x(trace.len() - 1)]));
        let points = held.flat_map(|(&(x, level), until)| [(x, height(level)), (until, height(level))]).collect();
        Ok(Line { name: String::new(), colour: 2, points })
    };
    let lines: Vec<Line> = traces.iter().enumerate().map(line).collect::<Result<_>>()?;
    let y = Scale::lanes(traces.iter().map(|trace| trace.id.clone()).collect());
    Ok((!lines.is_empty()).then_some(Panel { y, weight: 0.04 + 0.08 * lines.len() as f64, lines, map: None }))
}

fn heat_map(trace: &Trace) -> Result<Panel> {
    let shown = if is_spectrum(trace) { in_decibels(trace)? } else { trace.clone() };
    let cells = reduce::grid(&shown, FIRST, (420, 160))?;
    let colours = Scale::linear("", &shown.unit, value_range(&shown, cells.iter().flatten().copied()), 0.0, 8.0);
    let last = trace.scans() - 1;
    // Rows are evenly spaced, so the scans' own values can label them only if they rise evenly.
    let even = trace
        .scan_axis
        .as_ref()
        .and_then(|axis| Some((axis, axis.fit_linear(last + 1).ok().filter(|(_, step)| *step > 0.0)?)));
    let (unit, (start, step)) = even.map_or(("", (0.0, 1.0)), |(axis, fit)| (axis.unit.as_str(), fit));
    let range = extent([start - step / 2.0, start + step * (last as f64 + 0.5)].into_iter());
    let y = Scale::linear("scan", unit, range, 0.0, (last as f64 + 1.0).min(9.0));
    Ok(Panel { y, weight: 1.0, lines: Vec::new(), map: Some((cells, colours)) })
}
