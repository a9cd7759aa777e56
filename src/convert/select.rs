//! Choosing traces, and the scan, points and units to take from them.

use std::ops::RangeInclusive;
use std::slice;

use super::Processing;
use crate::error::{Error, Result};
use crate::file::{Excerpt, File, Shortfall};
use crate::model::find_among;
use crate::note::{Note, NoteCode, Noted, Remedy};
use crate::trace::{ImportOptions, Location, Sensor, Trace, TraceOptions, Units};

/// Which traces to convert, and how. By default: all of them, cropped to their valid points.
///
/// ```
/// use labfmt::{Axis, Domain, Trace, Units, convert::Selection};
///
/// let waterfall = Trace::new("w", Axis::linear(Domain::Frequency, 0.0, 1.0), &[1.0, 2.0, 10.0, 100.0]).split(2)?;
/// let mut selection = Selection::default();
/// selection.scan = Some(1);
/// selection.units = vec![Units::Db];
/// let traces = selection.choose_among(vec![waterfall])?.value;
/// assert_eq!(traces[0].values::<f64>()?, [20.0, 40.0]);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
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
    /// The scans to take, from 0. Unlike with `scan`, the points of a capture keep their x.
    pub scans: Option<RangeInclusive<usize>>,
    /// The points to take, by their x.
    pub x_range: Option<RangeInclusive<f64>>,
    /// What to work out from the traces, last of all.
    pub processing: Processing,
}

/// It holds for every selection that can be used, since none of those has a NaN.
impl Eq for Selection {}

impl Selection {
    /// The chosen traces of a file, with their notes and a note of whatever is left out or missing.
    ///
    /// # Errors
    /// A trace that was asked for does not exist or lacks the scan or units; or none is left.
    pub fn choose(&self, file: &File, options: &TraceOptions) -> Result<Noted<Vec<Trace>>> {
        let mut shortfalls = file.shortfalls(&self.id_list());
        // Those of a trace that simply ends early are told below, if the chosen points reach that far.
        shortfalls.retain(|shortfall| shortfall.repairable || shortfall.trace.is_none());
        let prepared = match &self.ids[..] {
            [] => self.prepare_all(file.traces_with(options)?.map(Ok)),
            ids => self.prepare_all(ids.iter().map(|id| file.trace_with(id, options))),
        };
        let (traces, mut notes) = prepared.map_err(|error| match (&error, shortfalls.first()) {
            (Error::Unsupported { .. }, Some(shortfall)) => Error::unsupported(format!("{error}; {shortfall}")),
            _ => error,
        })?;
        notes.extend(shortfalls.iter().map(Shortfall::note));
        notes.extend(file.note_on_checksum());
        Ok(Noted::new(traces, notes))
    }

    /// Like [`choose`](Self::choose), for traces of any origin.
    ///
    /// # Errors
    /// As for [`choose`](Self::choose).
    pub fn choose_among(&self, traces: Vec<Trace>) -> Result<Noted<Vec<Trace>>> {
        let (traces, notes) = match &self.ids[..] {
            [] => self.prepare_all(traces.into_iter().map(Ok)),
            ids => self.prepare_all(ids.iter().map(|id| find_among(Box::new(traces.iter().cloned()), id))),
        }?;
        Ok(Noted::new(traces, notes))
    }

    /// The chosen part of `files` as one file of their format, with their headers and stored codes.
    /// With nothing chosen, one file comes back as it is.
    ///
    /// # Errors
    /// [`Error::Unsupported`] where the file has to be built from traces instead, because the
    /// selection or the options change values; or as for [`File::merge`].
    pub fn keep(&self, files: &[File], reading: &TraceOptions, options: &ImportOptions) -> Result<Noted<File>> {
        let rescales = reading.codes_per_division.is_some() || reading.grid.is_some() || reading.offset_sign.is_some();
        let has_other_x = self.x_range.is_some() && reading.spectral_axis != Default::default();
        let is_other_variant = |name: &String| files.iter().any(|file| !file.variant().eq_ignore_ascii_case(name));
        let changes = [
            (!self.units.is_empty() || self.processing != Processing::default() || rescales, "values"),
            (has_other_x, "axis"),
            (options.variant.as_ref().is_some_and(is_other_variant), "variant"),
        ];
        if let Some((_, what)) = changes.iter().find(|(changes, _)| *changes) {
            return Err(Error::unsupported(format!("the options change its {what}")));
        }
        let scans = self.scan.map(|scan| scan..=scan).or_else(|| self.scans.clone());
        let excerpt = Excerpt { ids: self.ids.clone(), scans, x_range: self.x_range.clone() };
        let mut notes = Vec::new();
        let files: Vec<File> = files.iter().map(|file| self.relocated(file, &mut notes)).collect::<Result<_>>()?;
        let kept = File::merge(&files, &excerpt, options)?.noted_in(&mut notes);
        Ok(Noted::new(kept, notes))
    }

    fn id_list(&self) -> Vec<&str> {
        self.ids.iter().map(String::as_str).collect()
    }

    /// One trace is in hand at a time, since a file can have a great many.
    fn prepare_all(&self, traces: impl Iterator<Item = Result<Trace>>) -> Result<(Vec<Trace>, Vec<Note>)> {
        let mut chosen = Vec::new();
        let mut notes = Vec::new();
        let mut first_error = None;
        let mut count = 0;
        for trace in traces {
            let mut trace = trace?;
            for (locations, sensor) in
                [(&self.responses, &mut trace.response), (&self.references, &mut trace.reference)]
            {
                if let Some(&location) = locations.get(count % locations.len().max(1)) {
                    sensor.get_or_insert_with(Sensor::default).location = location;
                }
            }
            match self.prepare(&trace, &mut notes) {
                Ok(traces) => {
                    chosen.extend(traces);
                    count += 1;
                }
                Err(error @ Error::Unsupported { .. }) if self.ids.is_empty() => {
                    notes.push(Note::left_out(&trace.id, &error));
                    first_error.get_or_insert(error);
                }
                Err(error) => return Err(error),
            }
        }
        if chosen.is_empty() {
            return Err(first_error.unwrap_or_else(|| Error::no_data("there is no trace to convert")));
        }
        self.ensure_location_counts(count)?;
        chosen.shrink_to_fit();
        Ok((chosen, notes))
    }

    fn prepare(&self, trace: &Trace, notes: &mut Vec<Note>) -> Result<Vec<Trace>> {
        let mut trace = match (self.scan, &self.scans) {
            (Some(scan), _) => trace.scan(scan)?,
            (None, Some(scans)) => trace.scans_in(scans.clone())?,
            (None, None) => trace.clone(),
        };
        if let Some(range) = self.x_range.as_ref().filter(|_| !trace.is_empty()) {
            trace = trace.points_in(range.clone())?;
        }
        let stored = trace.points();
        if !self.all_points {
            trace = trace.usable();
        }
        if trace.is_empty() {
            return Err(trace.unsuited(if stored == 0 {
                "has no points"
            } else {
                "has no points that are marked valid"
            }));
        }
        let Noted { value: results, notes: own } = self.processing.run(slice::from_ref(&trace), &self.units)?;
        let id = &trace.id;
        let points = trace.points();
        if points < stored {
            let message = format!("cropped to the {points} of {stored} points that the file marks valid");
            notes.push(Note::new(NoteCode::Cropped, message).about(id).with_remedy(Remedy::AllPoints));
        }
        if trace.missing() > 0 {
            let message = format!("only in part, as the file lacks {} of its points", trace.missing());
            notes.push(Note::new(NoteCode::PointsMissing, message).about(id));
        }
        notes.extend(results.iter().take(1).flat_map(Trace::coded_notes));
        notes.extend(own);
        Ok(results)
    }
}

/// For an instrument's file that is built from the traces of `file`, and so without the rest of its
/// headers. `refusal` is why one of the same format could not keep them.
pub(crate) fn note_rebuilt(file: &File, refusal: Option<&Error>) -> Note {
    let why = refusal.map(|refusal| format!(", as {refusal}")).unwrap_or_default();
    let has = |name: &&str| file.find(&format!("common.{name}")).is_some_and(|field| field.value != "".into());
    let names: Vec<&str> = ["instrument", "serial"].into_iter().filter(has).collect();
    let such = if names.is_empty() { String::new() } else { format!(" ({} and so on)", names.join(", ")) };
    let message = format!("built from the traces alone{why}; the other header fields{such} are not carried over");
    Note::new(NoteCode::MetadataLost, message)
}
