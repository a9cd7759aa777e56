//! Traces from users' own data: CSV, `.npy` and WAV.

mod csv;
mod grid;
mod npy;
mod spacing;
mod wav;

use bytes::Bytes;

use super::Names;
use super::heading::Heading;
use crate::error::{Error, Result};
use crate::trace::{Axis, Domain, Kind, Level, Location, Sensor, Trace};
use crate::wire::Spool;
use crate::wire::tree::Value;
use grid::Grid;
use spacing::Spacing;

/// A small file can hold a great many columns, and a trace costs far more than its bytes.
const MOST_TRACES: usize = 1 << 16;

/// What a data file does not say, or says wrongly. Each option overrides the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DataOptions {
    /// Pairs the columns or channels, as real and imaginary parts.
    pub complex: bool,
    /// Takes the first column for values, not for x.
    pub values_only: bool,
    /// The first x. Without an x in the file it is 0.
    pub x_start: Option<f64>,
    /// The distance between points. Without an x in the file it is 1.
    pub x_step: Option<f64>,
    /// What x measures. Unless the file or the kind says, it is time, or frequency for complex data.
    pub domain: Option<Domain>,
    /// What the values are.
    pub kind: Option<Kind>,
    /// The unit of the values.
    pub unit: Option<String>,
    /// CSV: whether the decimal mark is a comma. By default the numbers show it.
    pub decimal_comma: Option<bool>,
    /// `.npy`: what the rows of a matrix are. By default scans, or points if it is taller than wide.
    pub rows: Option<Rows>,
    /// CSV: where the numbers wait once they are parsed.
    pub spool: Spool,
}

/// What each row of a matrix is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rows {
    /// A scan of one trace.
    Scans,
    /// A trace.
    Traces,
    /// A point of every trace, as in a CSV. A first column that only rises is x.
    Points,
}

/// What a reader finds in a file.
struct Data {
    columns: Vec<Column>,
    x: Option<Spacing>,
    /// What x measures and its unit, where the file says.
    domain: Option<Domain>,
    x_unit: Option<String>,
}

/// The makings of one trace.
struct Column {
    heading: Heading,
    grid: Grid,
    scan_axis: Option<Axis>,
}

impl Column {
    fn plain(grid: Grid) -> Self {
        Self { heading: Heading::default(), grid, scan_axis: None }
    }
}

/// Whether [`import`] is the reader for these bytes: they are `.npy`, WAV or text.
pub fn is_data(bytes: &[u8]) -> bool {
    npy::recognise(bytes) || wav::recognise(bytes) || csv::recognise(bytes)
}

/// The traces in a CSV, `.npy` or WAV file, which is told by its content. Also returns a line for
/// each thing that was assumed or passed over.
///
/// A CSV may be in any usual encoding and dialect, with a title above it or no header. Its first
/// column is x, which becomes an even axis if its printed digits allow that.
///
/// ```
/// let csv = "Run 7\nTime (ms);Load (N)\n0;1,5\n0,25;2\n0,5;-4\n";
/// let (traces, _notes) = labfmt::convert::import(csv.into(), &Default::default())?;
/// let load = &traces[0];
/// assert_eq!((load.id.as_str(), load.unit.as_str(), load.axis.step()), ("Load", "N", Some(0.00025)));
/// assert_eq!(load.values::<f64>()?, [1.5, 2.0, -4.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// The content is none of these, or is damaged or ambiguous. For a CSV the error names the row.
pub fn import(bytes: Bytes, options: &DataOptions) -> Result<(Vec<Trace>, Vec<String>)> {
    if options.x_step.is_some_and(|step| !step.is_normal()) || options.x_start.is_some_and(|start| !start.is_finite()) {
        return Err(Error::refused("x", "the start, step and rate must be finite, and the last two not zero"));
    }
    let mut notes = Vec::new();
    let data = match &bytes {
        bytes if npy::recognise(bytes) => npy::read(bytes, options, &mut notes)?,
        bytes if wav::recognise(bytes) => wav::read(bytes, options, &mut notes)?,
        bytes if csv::recognise(bytes) => csv::read(bytes, options, &mut notes)?,
        bytes if bytes.is_empty() => return Err(Error::unsupported("the file is empty")),
        _ => return Err(Error::unsupported("the content is not CSV, .npy or WAV")),
    };
    let axis = axis(&data, options, &mut notes)?;
    let uneven_row = match data.x {
        Some(Spacing::Uneven { row, .. }) if axis.step().is_none() => row,
        _ => None,
    };
    let (mut ids, is_alone) = (Names::default(), data.columns.len() == 1);
    let traces = data.columns.into_iter().enumerate().map(|(index, column)| {
        let Column { heading, grid, scan_axis } = column;
        let id = match heading.name.as_str() {
            "" if is_alone => "data".to_owned(),
            "" => format!("data{}", index + 1),
            name => name.to_owned(),
        };
        let (points, scans) = (grid.points.count, grid.scans.count);
        let mut trace = Trace::stored(&ids.unique(&id), axis.clone(), grid.samples(), points, scans);
        let sensor = |location: Option<Location>| location.map(|location| Sensor { location, ..Sensor::default() });
        (trace.response, trace.reference) = (sensor(heading.response), sensor(heading.reference));
        (trace.label, trace.scan_axis) = (heading.name, scan_axis);
        trace.kind = options.kind.or(heading.kind).unwrap_or(trace.kind);
        trace.unit = options.unit.clone().unwrap_or(heading.unit);
        let decibels = trace.unit.starts_with("dB");
        trace.level = Level { peak: trace.is_peak().filter(|_| !decibels), decibels, ..Level::of(trace.kind) };
        trace.metadata.extend(uneven_row.map(|row| ("first uneven row".to_owned(), Value::Integer(row as i128))));
        trace
    });
    Ok((traces.collect(), notes))
}

fn axis(data: &Data, options: &DataOptions, notes: &mut Vec<String>) -> Result<Axis> {
    let first = data.columns.first();
    let kind = options.kind.or(first.and_then(|column| column.heading.kind));
    let domain = options.domain.or(data.domain).or(kind.and_then(Kind::domain)).unwrap_or_else(|| {
        let is_complex = first.is_some_and(|column| column.grid.parts.count == 2);
        let (domain, unit) = if is_complex { (Domain::Frequency, "hertz") } else { (Domain::Time, "seconds") };
        notes.push(format!("x is taken as {domain} in {unit}; the domain option changes that"));
        domain
    });
    let axis = match (&data.x, options.x_start, options.x_step) {
        (None, start, None) => {
            notes.push("the file has no x, so the step is 1; the rate or x step option changes that".to_owned());
            Axis::linear(domain, start.unwrap_or(0.0), 1.0)
        }
        (x, start, Some(step)) => Axis::linear(domain, start.or(x.as_ref().map(Spacing::start)).unwrap_or(0.0), step),
        (Some(Spacing::Even { start, step }), given, None) => Axis::linear(domain, given.unwrap_or(*start), *step),
        (Some(_), Some(_), None) => return Err(Error::refused("x", "it is uneven, so a new start needs a step too")),
        (Some(Spacing::Logarithmic { start, ratio }), ..) => Axis::logarithmic(domain, *start, *ratio),
        (Some(Spacing::Uneven { values, .. }), ..) => Axis::stored(domain, values.clone()),
    };
    let unit = data.x_unit.as_ref().filter(|_| Some(domain) == data.domain);
    Ok(unit.map_or(axis.clone(), |unit| axis.in_unit(unit)))
}

/// The columns of a file that has `count` of them, as the first of each trace and its parts.
fn paired(count: usize, complex: bool) -> Result<impl Iterator<Item = (usize, usize)>> {
    let parts = if complex { 2 } else { 1 };
    if !count.is_multiple_of(parts) {
        return Err(Error::refused("complex", format!("values come in pairs, and there are {count} in a point")));
    }
    check_count(count / parts)?;
    Ok((0..count).step_by(parts).map(move |first| (first, parts)))
}

fn check_count(traces: usize) -> Result<()> {
    match traces {
        ..=MOST_TRACES => Ok(()),
        _ => Err(Error::unsupported(format!(
            "this would be more than the {MOST_TRACES} traces that a data file may give"
        ))),
    }
}
