//! Choosing traces, and the scan, points and units to take from them.

use super::notes::folded;
use crate::error::{Error, Result};
use crate::file::File;
use crate::model::find_among;
use crate::trace::{Location, Sensor, Trace, TraceOptions, Units};

/// Which traces to convert, and how. By default: all of them, cropped to their valid points.
///
/// ```
/// use labfmt::{Axis, Domain, Trace, Units, convert::Selection};
///
/// let waterfall = Trace::new("w", Axis::linear(Domain::Frequency, 0.0, 1.0), &[1.0, 2.0, 10.0, 100.0]).split(2)?;
/// let mut selection = Selection::default();
/// (selection.scan, selection.units) = (Some(1), vec![Units::Db]);
/// let (traces, _notes) = selection.of_traces(vec![waterfall])?;
/// assert_eq!(traces[0].values::<f64>()?, [20.0, 40.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The traces to take, in this order. With none, every trace that suits the rest is taken.
    pub ids: Vec<String>,
    /// The one scan to take, from 0.
    pub scan: Option<usize>,
    /// Keeps the points that the file does not mark valid.
    pub all_points: bool,
    /// Changes of units, applied in order.
    pub units: Vec<Units>,
    /// Replaces where the responses were measured: one location for all traces, or one for each.
    pub responses: Vec<Location>,
    /// Replaces where the excitations were, in the same way.
    pub references: Vec<Location>,
}

impl Selection {
    /// The chosen traces of a file, with their notes and a note of whatever is left out.
    ///
    /// # Errors
    /// A trace that was asked for does not exist or lacks the scan or units; or none is left.
    pub fn of_file(&self, file: &File, options: &TraceOptions) -> Result<(Vec<Trace>, Vec<String>)> {
        if self.ids.is_empty() {
            return self.prepare_all(file.traces_with(options)?.collect());
        }
        self.prepare_all(self.ids.iter().map(|id| file.trace_with(id, options)).collect::<Result<_>>()?)
    }

    /// Like [`of_file`](Self::of_file), for traces of any origin.
    ///
    /// # Errors
    /// As for [`of_file`](Self::of_file).
    pub fn of_traces(&self, traces: Vec<Trace>) -> Result<(Vec<Trace>, Vec<String>)> {
        if self.ids.is_empty() {
            return self.prepare_all(traces);
        }
        let find = |id: &String| find_among(Box::new(traces.iter().cloned()), id);
        self.prepare_all(self.ids.iter().map(find).collect::<Result<_>>()?)
    }

    fn prepare_all(&self, traces: Vec<Trace>) -> Result<(Vec<Trace>, Vec<String>)> {
        let (mut chosen, mut notes, mut first_error) = (Vec::new(), Vec::new(), None);
        for trace in traces {
            match self.prepare(&trace, &mut notes) {
                Ok(trace) => chosen.push(trace),
                Err(error) if self.ids.is_empty() => {
                    let why = error.to_string().replacen(&format!("trace {}", trace.id), "it", 1);
                    notes.push(format!("{}: left out, as {why}", trace.id));
                    first_error.get_or_insert(error);
                }
                Err(error) => return Err(error),
            }
        }
        if chosen.is_empty() {
            return Err(first_error.unwrap_or_else(|| Error::unsupported("there is no trace to convert")));
        }
        place("responses", &self.responses, &mut chosen, |trace| &mut trace.response)?;
        place("references", &self.references, &mut chosen, |trace| &mut trace.reference)?;
        Ok((chosen, folded(notes)))
    }

    fn prepare(&self, trace: &Trace, notes: &mut Vec<String>) -> Result<Trace> {
        let mut trace = self.scan.map_or_else(|| Ok(trace.clone()), |scan| trace.scan(scan))?;
        let stored = trace.points();
        // Cropping each scan of a capture would cut holes in it.
        if !self.all_points && trace.runs() == trace.scans() {
            trace = trace.cropped();
        }
        if trace.is_empty() {
            return Err(trace.unsuited(if stored == 0 {
                "has no points"
            } else {
                "has no points that are marked valid"
            }));
        }
        for &units in &self.units {
            trace = trace.in_units(units)?;
        }
        let (id, points) = (&trace.id, trace.points());
        if points < stored {
            notes.push(format!("{id}: cropped to the {points} of {stored} points that the file marks valid"));
        }
        if trace.missing() > 0 {
            notes.push(format!("{id}: only in part, as the file lacks {} of its points", trace.missing()));
        }
        notes.extend(trace.notes.iter().map(|note| format!("{id}: {note}")));
        Ok(trace)
    }
}

fn place(
    what: &str,
    locations: &[Location],
    traces: &mut [Trace],
    sensor: fn(&mut Trace) -> &mut Option<Sensor>,
) -> Result<()> {
    if locations.len() > 1 && locations.len() != traces.len() {
        let (given, needed) = (locations.len(), traces.len());
        return Err(Error::refused(what, format!("expected one, or one for each trace ({needed}), found {given}")));
    }
    for (trace, &location) in traces.iter_mut().zip(locations.iter().cycle()) {
        sensor(trace).get_or_insert_default().location = location;
    }
    Ok(())
}
