//! What the plot shows, and what is under its cursor.

use std::collections::HashMap;

use labfmt::convert::Selection;
use labfmt::view::{Picture, Span, View};
use labfmt::{Domain, Note, Noted, Trace, escaped};
use serde::Deserialize;
use serde_json::json;

use crate::{Result, remedies};

/// The page's palette has so many.
const COLOURS: usize = 8;

#[derive(Deserialize)]
pub struct Request {
    /// Indexes of the traces to show, as far as they can share a view. `None` is all of them.
    traces: Option<Vec<usize>>,
    /// The one that is shown, whichever others must go.
    chief: Option<usize>,
    scan: Option<usize>,
    all_points: bool,
    log_x: bool,
    /// It is kept if x is still what the last plot had.
    zoom: Option<(f64, f64)>,
    pixels: usize,
    /// The width in CSS pixels.
    room: usize,
}

/// What one plot of a file hands on to the next.
#[derive(Default)]
pub struct Plotter {
    picture: Option<Picture>,
    /// The name and the unit of the last x.
    x: (String, String),
    /// By the curves' names, so that none changes as others come and go.
    colours: HashMap<String, usize>,
}

struct Prepared {
    index: usize,
    trace: Trace,
    notes: Vec<Note>,
}

impl Plotter {
    pub fn draw(&mut self, traces: &[Trace], request: &Request) -> Result {
        self.picture = None;
        let mut left_out = Vec::new();
        let mut prepared = prepare(traces, request, &mut left_out)?;
        let mut view = view_of(&prepared)?;
        let chief = prepared.iter().position(|one| Some(one.index) == request.chief);
        if let Some(chief) = chief.filter(|chief| !view.shown.contains(chief)) {
            prepared[..=chief].rotate_right(1);
            view = view_of(&prepared)?;
        }
        left_out.extend(view.left_out.iter().map(|&(at, why)| format!("{} {why}", prepared[at].trace.id)));
        self.recolour(&mut view);

        let is_spectrum = prepared[view.shown[0]].trace.axis.domain == Domain::Frequency;
        let other_x = (is_spectrum && !view.x.is_logarithmic).then(|| view.logarithmic_x()).flatten();
        let whole = other_x.filter(|_| request.log_x).unwrap_or(view.x);
        let x = (view.x_name.clone(), view.x_unit.clone());
        let zoom = request.zoom.filter(|_| x == self.x).and_then(|zoom| within(whole, zoom));
        self.x = x;
        let picture = self.picture.insert(view.picture(zoom.unwrap_or(whole), request.pixels, request.room)?);
        make_harmless(picture);

        let shown = || view.shown.iter().map(|&at| &prepared[at]);
        Ok(json!({
            "shown": Vec::from_iter(shown().map(|one| one.index)),
            "left_out": Vec::from_iter(left_out.iter().map(|why| escaped(why))),
            "notes": remedies::lines(&Note::folded(shown().flat_map(|one| one.notes.clone()).collect())),
            "whole": if zoom.is_some() { whole } else { picture.x.span },
            "offers_log_x": other_x.is_some(),
            "picture": picture,
        }))
    }

    pub fn read(&self, across: f64, up: f64) -> Result {
        let readout = self.picture.as_ref().map(|picture| picture.readout(across, up)).transpose()?;
        Ok(json!(readout.unwrap_or_default()))
    }

    /// Gives each curve the colour that it had before, unless another has that now.
    fn recolour(&mut self, view: &mut View) {
        let mut given: HashMap<String, usize> = HashMap::new();
        let curves = view.panels.iter_mut().flat_map(|panel| &mut panel.curves);
        let (known, new): (Vec<_>, Vec<_>) = curves.partition(|curve| self.colours.contains_key(&curve.name));
        for curve in known.into_iter().chain(new) {
            let is_free = |colour: &usize| !given.values().any(|taken| taken == colour);
            let is_unused = |colour: &usize| !self.colours.values().any(|used| used == colour);
            let earlier = self.colours.get(&curve.name).copied().filter(is_free);
            let another = || (0..COLOURS).find(is_unused).or_else(|| (0..).find(is_free));
            curve.colour = given.get(&curve.name).copied().or(earlier).or_else(another).unwrap_or_default();
            given.insert(curve.name.clone(), curve.colour);
            self.colours.insert(curve.name.clone(), curve.colour);
        }
    }
}

/// The part of `zoom` that lies in `whole`, if that is some of it and not all.
fn within(whole: Span, (low, high): (f64, f64)) -> Option<Span> {
    let part = Span { low: low.max(whole.low), high: high.min(whole.high), ..whole };
    (part.low < part.high && part != whole).then_some(part)
}

/// Names and units come from the file, and may hold anything.
fn make_harmless(picture: &mut Picture) {
    let mut texts = vec![&mut picture.x.caption];
    for drawing in &mut picture.drawings {
        texts.push(&mut drawing.y.caption);
        texts.extend(drawing.lines.iter_mut().map(|line| &mut line.name));
    }
    for text in texts {
        *text = escaped(text).into_owned();
    }
}

fn view_of(prepared: &[Prepared]) -> labfmt::Result<View> {
    View::of(&Vec::from_iter(prepared.iter().map(|one| one.trace.clone())))
}

/// The traces that have the scan and points asked for. If none has, it says why the first does not.
fn prepare(traces: &[Trace], request: &Request, left_out: &mut Vec<String>) -> Result<Vec<Prepared>> {
    let mut selection = Selection::default();
    selection.scan = request.scan;
    selection.all_points = request.all_points;
    let mut prepared = Vec::new();
    let mut refusal = None;
    for (index, trace) in traces.iter().enumerate() {
        if request.traces.as_ref().is_none_or(|wanted| wanted.contains(&index)) {
            match selection.choose_among(vec![trace.clone()]) {
                Ok(Noted { value: mut traces, notes }) => {
                    prepared.extend(traces.pop().map(|trace| Prepared { index, trace, notes }));
                }
                Err(error) if request.chief == Some(index) => return Err(error.into()),
                Err(error) => {
                    left_out.push(remedies::message(&error));
                    refusal = refusal.or(Some(error));
                }
            }
        }
    }
    refusal.filter(|_| prepared.is_empty()).map_or(Ok(prepared), |error| Err(error.into()))
}
