//! What the plot shows.

use labfmt::convert::Selection;
use labfmt::view::{Panel, Span, Style, View};
use labfmt::{Domain, Note, Noted, Trace, escaped};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::document::Document;
use crate::{Result, remedies};

const MOST_MAP_COLUMNS: usize = 800;
const MOST_MAP_ROWS: usize = 200;

#[derive(Deserialize)]
pub struct Request {
    /// Indexes of the traces to show, as far as they can share a view. `None` is all of them.
    traces: Option<Vec<usize>>,
    /// The one that is shown, whichever others must go.
    chief: Option<usize>,
    scan: Option<usize>,
    all_points: bool,
    log_x: bool,
    zoom: Option<(f64, f64)>,
    pixels: usize,
}

struct Prepared {
    index: usize,
    trace: Trace,
    notes: Vec<Note>,
}

pub fn draw(document: &Document, request: &Request) -> Result {
    let mut prepared = prepare(document, request)?;
    let view_of = |prepared: &[Prepared]| View::of(&Vec::from_iter(prepared.iter().map(|one| one.trace.clone())));
    let mut view = view_of(&prepared)?;
    let chief = prepared.iter().position(|one| Some(one.index) == request.chief);
    if let Some(chief) = chief.filter(|chief| !view.shown.contains(chief)) {
        prepared[..=chief].rotate_right(1);
        view = view_of(&prepared)?;
    }
    let shown = || view.shown.iter().map(|&at| &prepared[at]);
    let other_x = logarithmic(view.x, shown().map(|one| &one.trace));
    let x = other_x.filter(|_| request.log_x).unwrap_or(view.x);
    let span = request.zoom.map_or(x, |(low, high)| Span { low, high, ..x });
    Ok(json!({
        "shown": shown().map(|one| one.index).collect::<Value>(),
        "notes": remedies::lines(&Note::folded(shown().flat_map(|one| one.notes.clone()).collect())),
        "x_name": view.x_name,
        "x_unit": escaped(&view.x_unit),
        "x": x,
        "offers_log_x": other_x.is_some(),
        "panels": view.panels.iter().map(|panel| reduced(panel, span, request.pixels)).collect::<Result>()?,
    }))
}

/// An even span of frequencies as a logarithmic one, from the first that is above 0.
fn logarithmic<'a>(span: Span, traces: impl Iterator<Item = &'a Trace>) -> Option<Span> {
    let spectra = traces.filter(|trace| trace.axis.domain == Domain::Frequency && !span.is_logarithmic);
    let firsts = spectra.filter_map(|trace| (0..trace.points()).map(|index| trace.x(index)).find(|x| *x > 0.0));
    let low = firsts.reduce(f64::min).filter(|low| span.high / low >= 5.0)?;
    Some(Span { low, is_logarithmic: true, ..span })
}

/// The traces that have the scan and points asked for. If none has, it says why the first does not.
fn prepare(document: &Document, request: &Request) -> Result<Vec<Prepared>> {
    let mut selection = Selection::default();
    selection.scan = request.scan;
    selection.all_points = request.all_points;
    let mut prepared = Vec::new();
    let mut refusal = None;
    for (index, trace) in document.traces.iter().enumerate() {
        if request.traces.as_ref().is_none_or(|wanted| wanted.contains(&index)) {
            match selection.choose_among(vec![trace.clone()]) {
                Ok(Noted { value: mut traces, notes }) => {
                    prepared.extend(traces.pop().map(|trace| Prepared { index, trace, notes }))
                }
                Err(error) if request.chief == Some(index) => return Err(error.into()),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
    }
    refusal.filter(|_| prepared.is_empty()).map_or(Ok(prepared), |error| Err(error.into()))
}

fn reduced(panel: &Panel, span: Span, pixels: usize) -> Result {
    let mut values = Vec::new();
    let mut curves = Vec::new();
    let mut map = None;
    for curve in &panel.curves {
        let mut points = Vec::new();
        if panel.style == Style::HeatMap {
            let map = map.insert(curve.heat_map(span, pixels.min(MOST_MAP_COLUMNS), MOST_MAP_ROWS)?);
            values.extend(map.rows.iter().flatten());
        } else {
            points = curve.outline(span, pixels)?;
        }
        let (x, y): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
        values.extend(&y);
        curves.push(json!({ "name": escaped(&curve.name), "colour": curve.colour, "x": x, "y": y }));
    }
    Ok(json!({
        "style": panel.style,
        "unit": escaped(&panel.unit),
        "values": panel.span_for(values),
        "curves": curves,
        "map": map,
    }))
}
