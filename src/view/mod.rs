//! The view that suits some traces, and what each pixel of it shows, for drawing with any toolkit.
//!
//! | Traces | Panels |
//! |---|---|
//! | Spectra | Decibels |
//! | Complex functions of frequency | Decibels and phase |
//! | Scans that do not join in time | A heat map |
//! | Anything else | One for each unit, with logic lines beneath |
//!
//! [`View::picture`] lays one out, with its ticks and the numbers under a cursor. Or take the points alone:
//!
//! ```
//! use labfmt::view::{Span, View};
//! use labfmt::{Axis, Domain, Trace};
//!
//! let mut volts = vec![0.0_f32; 100_000];
//! volts[54_321] = 5.0;
//! let view = View::of(&[Trace::new("C1", Axis::linear(Domain::Time, 0.0, 1.0), &volts)])?;
//! let zoomed = Span { low: 50_000.0, ..view.x };
//! let points = view.panels[0].curves[0].outline(zoomed, 800)?;
//! assert!(points.len() < 1700 && points.contains(&(54_321.0, 5.0)));
//! # Ok::<(), labfmt::Error>(())
//! ```

mod choose;
mod picture;
mod readout;
mod reduce;
mod scale;

pub use picture::{Cells, Drawing, Line, Picture};
pub use readout::{Point, Readout};
pub use reduce::HeatMap;
pub use scale::{Scale, Tick};
use serde::Serialize;

use crate::trace::Trace;

/// Panels, one above another, that share an x axis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View {
    /// The traces that it shows, as indexes into those that it was made of.
    pub shown: Vec<usize>,
    /// The others, each with the reason, such as `has x in another unit`.
    pub left_out: Vec<(usize, &'static str)>,
    /// What x measures, such as `time`.
    pub x_name: String,
    /// The unit of x.
    pub x_unit: String,
    /// All of x.
    pub x: Span,
    /// The panels, from the top down.
    pub panels: Vec<Panel>,
}

/// A stretch of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Span {
    /// Its lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// Whether equal ratios take equal room, rather than equal steps.
    pub is_logarithmic: bool,
}

/// Curves that share a scale.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panel {
    /// How to draw them.
    pub style: Style,
    /// The unit of their values.
    pub unit: String,
    /// At least one curve, and for a heat map no more.
    pub curves: Vec<Curve>,
    /// Whether their values are decibels.
    pub is_in_decibels: bool,
}

/// How a [`Panel`] is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Style {
    /// A line through each curve's [`outline`](Curve::outline).
    Lines,
    /// Likewise, from -180 to 180 degrees.
    Phase,
    /// A lane for each curve, in which a level holds until the next.
    Logic,
    /// The curve's [`heat_map`](Curve::heat_map).
    HeatMap,
}

/// One number for each point of a trace.
#[derive(Clone, Debug)]
pub struct Curve {
    /// The trace's id and label, and which part of it this is. A logic line has only its id.
    pub name: String,
    /// Numbers the curves of a view from 0. A phase has the number of its magnitude.
    pub colour: usize,
    trace: Trace,
    measure: Measure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Measure {
    Column(usize),
    Phase,
}

impl Span {
    /// From the least to the greatest of the values that an axis can show, or else from 0 to 1.
    fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = values
            .into_iter()
            .filter(|value| value.abs() < 1e300)
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        Self { low, high, is_logarithmic: false }
    }
}

impl Panel {
    /// The stretch of its scale that suits these values of its curves.
    pub fn span_for(&self, values: impl IntoIterator<Item = f64>) -> Span {
        /// A null in a spectrum would otherwise squash all the rest.
        const DECIBEL_RANGE: f64 = 160.0;

        let span = Span::around(values);
        match self.style {
            Style::Phase => Span { low: -180.0, high: 180.0, ..span },
            _ if self.is_in_decibels => Span { low: span.low.max(span.high - DECIBEL_RANGE), ..span },
            _ => span,
        }
    }
}
