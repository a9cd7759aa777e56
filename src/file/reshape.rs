//! Taking traces out of a file and putting others in, with its headers kept.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::slice;

use super::settings::ensure_no_findings;
use super::{File, each_file, each_format};
use crate::error::{Error, Result};
use crate::model::{Homes, Model, Part};
use crate::note::{Note, NoteCode, Noted, listed};
use crate::trace::{ImportOptions, Samples, Trace, losses};

/// The part of a file that [`File::excerpt`] keeps. By default that is all of it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The traces. With none, every trace that has the scans and points is kept.
    pub ids: Vec<String>,
    /// The scans of each trace, from 0.
    pub scans: Option<RangeInclusive<usize>>,
    /// The points of each scan, by their x.
    pub x_range: Option<RangeInclusive<f64>>,
}

impl Excerpt {
    fn part<'a>(&self, file: &'a File, own: Trace) -> Result<Part<'a, File>> {
        let mut part = Part::whole(file, own);
        if let Some(scans) = &self.scans {
            part.first_scan = part.own.scan_span(scans.clone())?.start;
            part.new = part.own.scans_in(scans.clone())?;
        }
        if let Some(range) = &self.x_range {
            part.first_point = part.new.joined().point_span(range.clone())?.start;
            part.new = part.new.points_in(range.clone())?;
        }
        Ok(part)
    }

    fn parts<'a>(&self, file: &'a File, notes: &mut Vec<Note>) -> Result<Vec<Part<'a, File>>> {
        if !self.ids.is_empty() {
            let mut seen = HashSet::new();
            let ids = self.ids.iter().filter(|id| seen.insert(id.to_lowercase()));
            return ids.map(|id| self.part(file, file.trace(id)?)).collect();
        }
        let mut parts = Vec::new();
        let mut refusal = None;
        for trace in file.traces() {
            let id = trace.id.clone();
            match self.part(file, trace) {
                Ok(part) => parts.push(part),
                Err(error) => {
                    notes.push(Note::left_out(&id, &error));
                    refusal.get_or_insert(error);
                }
            }
        }
        refusal.filter(|_| parts.is_empty()).map_or(Ok(parts), Err)
    }
}

impl File {
    /// A file with some of the traces, scans and points, and every field, unknown record and stored
    /// code that still applies. It notes each thing that had to change.
    ///
    /// ```
    /// use labfmt::{Excerpt, File, star};
    ///
    /// let built = star::Builder::time("1Z".parse()?).title("Run 7").axis(0.0, 0.5).lines(&[1.0, 2.0, 3.0]).build()?;
    /// let mut excerpt = Excerpt::default();
    /// excerpt.x_range = Some(0.5..=f64::INFINITY);
    /// let later = File::from(built).excerpt(&excerpt, &Default::default())?.value;
    /// let trace = later.trace("data")?;
    /// assert_eq!((trace.x(0), trace.values::<f32>()?, trace.label.as_str()), (0.5, vec![2.0, 3.0], "Run 7"));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// A trace, scan or point does not exist, or the format cannot hold what is left.
    pub fn excerpt(&self, excerpt: &Excerpt, options: &ImportOptions) -> Result<Noted<Self>> {
        Self::merge(slice::from_ref(self), excerpt, options)
    }

    /// One file with the `excerpt` of each of `files`, every trace under the headers that it has.
    /// What belongs to no trace comes from the first. Ids stay where they are free.
    ///
    /// # Errors
    /// As for [`excerpt`](Self::excerpt); or the formats differ, or one file cannot hold them all.
    pub fn merge(files: &[Self], excerpt: &Excerpt, options: &ImportOptions) -> Result<Noted<Self>> {
        let Noted { value: merged, mut notes } = Self::merge_as_they_are(files, excerpt, options)?;
        let file = merged.with_settings(options, &mut notes)?;
        Ok(Noted::new(file, notes))
    }

    fn merge_as_they_are(files: &[Self], excerpt: &Excerpt, options: &ImportOptions) -> Result<Noted<Self>> {
        if let ([only], true) = (files, *excerpt == Excerpt::default()) {
            return Ok(Noted::new(only.clone(), Vec::new()));
        }
        let mut parts = Vec::new();
        let mut notes = Vec::new();
        for file in files {
            parts.extend(excerpt.parts(file, &mut notes)?);
        }
        if let [only] = files
            && parts.iter().all(Part::is_whole)
            && only.traces().map(|trace| trace.id).eq(parts.iter().map(|part| part.own.id.clone()))
        {
            return Ok(Noted::new(only.clone(), notes));
        }
        Self::of_parts(parts, options, notes)
    }

    /// This file with other samples, which read back as given. Only they, and what derives from
    /// them, change: x, units and names stay the file's.
    ///
    /// A trace with one of this file's ids goes there. The others take the remaining traces in order.
    /// A trace with as many points as the file marks valid fills just those. Any settings are set first.
    ///
    /// # Errors
    /// There are too many traces, a value is beyond the file's scale, or the format cannot hold them.
    pub fn build_like(&self, traces: &[Trace], options: &ImportOptions) -> Result<Noted<Self>> {
        let mut model = self.clone();
        if !options.settings.is_empty() {
            ensure_no_findings(&model.set(options.settings.iter().cloned())?.warnings)?;
        }
        let own: Vec<Trace> = model.traces().collect();
        if traces.is_empty() || traces.len() > own.len() {
            let ids = listed(own.iter().map(|trace| &trace.id));
            return Err(Error::refused("traces", format!("expected values for some of {ids}, found {}", traces.len())));
        }
        let mut notes = Vec::new();
        let given = paired(&own, traces, &mut notes);
        let kept = own.iter().zip(&given).filter(|(_, given)| given.is_none());
        let keeps_its_own = Note::new(NoteCode::ValuesAssumed, "no values were given, so it keeps its own");
        notes.extend(kept.map(|(own, _)| keeps_its_own.clone().about(&own.id)));
        let mut parts = Vec::new();
        for ((own, given), old) in own.into_iter().zip(given).zip(self.traces()) {
            let has_other_scale =
                !options.settings.is_empty() && (old.codec() != own.codec() || !old.is_stated_as(&own));
            parts.push(model.part_with(own, given.or(has_other_scale.then_some(&old)), &mut notes)?);
        }
        Self::of_parts(parts, options, notes)
    }

    /// This file with the values of `traces`, each of which has the id and the shape of one of its own.
    pub(super) fn refilled(&self, traces: Vec<Trace>, options: &ImportOptions) -> Result<Noted<Self>> {
        if traces.is_empty() {
            return Ok(Noted::new(self.clone(), Vec::new()));
        }
        let mut given: HashMap<String, Trace> = traces.into_iter().map(|trace| (trace.id.clone(), trace)).collect();
        let parts = self.traces().map(|own| match given.remove(&own.id) {
            Some(new) => Part { new, is_given: true, ..Part::whole(self, own) },
            None => Part::whole(self, own),
        });
        Self::of_parts(parts.collect(), options, Vec::new())
    }

    /// This file with one more trace, under headers that are made for it. A note gives its id if that changes.
    ///
    /// # Errors
    /// The file cannot hold it beside those that it has.
    pub fn with_trace(&self, trace: &Trace) -> Result<Noted<Self>> {
        let variant = self.format().variant(&self.variant()).ok().map(str::to_owned);
        let options = ImportOptions { variant, ..ImportOptions::default() };
        let mut notes = Vec::new();
        let mut alone = Self::build(self.format(), slice::from_ref(trace), &options)?.noted_in(&mut notes);
        let edits = each_file!(self, file => alone.model().map(|alone| file.edits_to_join(alone, trace, &mut notes)));
        if let Some(edits) = edits.filter(|edits| !edits.is_empty()) {
            alone.set(edits)?;
        }
        let both = Self::merge(&[self.clone(), alone], &Excerpt::default(), &options)?.noted_in(&mut notes);
        Ok(Noted::new(both, notes))
    }

    /// This file without a trace, or the headers that only it used. A note gives any id that changes.
    ///
    /// # Errors
    /// There is no such trace, or no other.
    pub fn without_trace(&self, id: &str) -> Result<Noted<Self>> {
        let id = self.trace(id)?.id;
        let parts = self.traces().filter(|trace| trace.id != id).map(|trace| Part::whole(self, trace));
        Self::of_parts(parts.collect(), &ImportOptions::default(), Vec::new())
    }

    /// This file with other samples in one trace, as [`build_like`](Self::build_like) stores them.
    ///
    /// # Errors
    /// There is no such trace, or as for `build_like`.
    pub fn with_trace_replaced(&self, id: &str, trace: &Trace) -> Result<Noted<Self>> {
        let id = self.trace(id)?.id;
        let mut notes = Vec::new();
        let parts = self.traces().map(|own| {
            let given = (own.id == id).then_some(trace);
            self.part_with(own, given, &mut notes)
        });
        Self::of_parts(parts.collect::<Result<_>>()?, &ImportOptions::default(), notes)
    }

    fn part_with(&self, own: Trace, given: Option<&Trace>, notes: &mut Vec<Note>) -> Result<Part<'_, Self>> {
        let Some(given) = given else { return Ok(Part::whole(self, own)) };
        let new = fitted(given, &own, notes)?;
        Ok(Part { new, is_given: true, ..Part::whole(self, own) })
    }

    fn of_parts(parts: Vec<Part<'_, Self>>, options: &ImportOptions, mut notes: Vec<Note>) -> Result<Noted<Self>> {
        let format = parts.first().ok_or_else(|| Error::no_data("a file needs at least one trace"))?.file.format();
        let sources: Vec<(Trace, bool)> = parts.iter().map(|part| (part.new.clone(), part.is_given)).collect();
        let (file, homes) = each_format!(format, M => reshape::<M>(parts, options, &mut notes)?);
        let allowances = losses::Allowances::of(&notes);
        file.each_home(sources.len(), homes, |index, _, stored| {
            let (source, is_given) = &sources[index];
            if source.id != stored.id {
                notes.push(Note::new(NoteCode::Renamed, format!("it is stored as {}", stored.id)).about(&source.id));
            }
            if !is_given {
                losses::of_description(source, stored, format.name(), &mut notes);
                losses::of_axis(source, stored, &mut notes);
            }
            let allowance = losses::Allowance { noted: allowances.noted(&source.id), is_proved: false };
            losses::of_values(source, stored, allowance, &mut notes)
        })?;
        file.assemble()?;
        Ok(Noted::new(file, notes))
    }
}

fn reshape<M: Model + Into<File>>(
    parts: Vec<Part<'_, File>>,
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let typed = parts.into_iter().map(|Part { file, own, new, first_scan, first_point, is_given }| {
        let file = file.model::<M>().ok_or_else(|| Error::unknown_format("the files are of different formats"))?;
        Ok(Part { file, own, new, first_scan, first_point, is_given })
    });
    M::reshape(&typed.collect::<Result<Vec<_>>>()?, options, notes).map(|(file, homes)| (file.into(), homes))
}

/// For each of `own`, the one of `traces` that goes there. There are no more of those than of `own`.
fn paired<'a>(own: &[Trace], traces: &'a [Trace], notes: &mut Vec<Note>) -> Vec<Option<&'a Trace>> {
    let mut places: HashMap<String, usize> = own.iter().map(|trace| trace.id.to_lowercase()).zip(0..).collect();
    let mut given = vec![None; own.len()];
    let mut unplaced = Vec::new();
    for trace in traces {
        match places.remove(&trace.id.to_lowercase()) {
            Some(place) => given[place] = Some(trace),
            None => unplaced.push(trace),
        }
    }
    let is_mixed = unplaced.len() < traces.len();
    let free = given.iter_mut().zip(own).filter(|(given, _)| given.is_none());
    for ((place, own), trace) in free.zip(unplaced) {
        *place = Some(trace);
        if is_mixed {
            let message = format!("the file has no trace of that name, so it is stored as {}", own.id);
            notes.push(Note::new(NoteCode::PairingAssumed, message).about(&trace.id));
        }
    }
    given
}

/// The `given` values in the shape of `own` where they have its size, and under its id.
fn fitted(given: &Trace, own: &Trace, notes: &mut Vec<Note>) -> Result<Trace> {
    let id = &own.id;
    let valid = own.cropped();
    if given.is_empty() {
        return Err(given.unsuited("has no points"));
    }
    if (given.columns(), given.is_complex()) != (own.columns(), own.is_complex()) {
        let found = given.columns();
        let wanted = own.columns();
        return Err(given.unsuited(&format!("has {found} numbers in each point, and {id} has {wanted}")));
    }
    let mut new = given.joined();
    new.convert_x(&own.axis.unit, notes);
    new.convert_values(&own.unit, notes);
    let has_whole_scans = new.len() == valid.len() || own.continuous && new.len().is_multiple_of(own.points().max(1));
    if own.scans() > 1 && new.scans() == 1 && (has_whole_scans || new.len() == own.len()) {
        new = new.split(if own.continuous { new.len() / own.points() } else { own.scans() })?;
    }
    let is_only_valid = valid.points() < own.points() && (new.points(), new.scans()) == (valid.points(), own.scans());
    let axis = if is_only_valid { &valid.axis } else { &own.axis };
    let ends = |axis: &crate::trace::Axis| [0, new.points() - 1].map(|index| axis.value(index));
    let [first, last] = ends(axis);
    let theirs = ends(&new.axis);
    if (first - theirs[0]).abs().max((last - theirs[1]).abs()) > (last - first).abs() / new.points() as f64 * 1e-3 {
        let message = format!("x is the file's, {first:?} to {last:?}, and not {:?} to {:?}", theirs[0], theirs[1]);
        notes.push(Note::new(NoteCode::XReplaced, message).about(id));
    }
    if !new.unit.is_empty() && new.unit != own.unit {
        let message = format!("values in {:?} are stored unchanged under the file's unit, {:?}", new.unit, own.unit);
        notes.push(Note::new(NoteCode::UnitLost, message).about(id));
    }
    if is_only_valid {
        let message = "the points that the file does not mark valid keep their values";
        notes.push(Note::new(NoteCode::ValuesAssumed, message).about(id));
        let columns = own.columns();
        let mut numbers = own.numbers::<f64>()?;
        numbers.resize(own.points() * own.scans() * columns, 0.0);
        for (scan, numbers) in numbers.chunks_mut(own.points() * columns).enumerate() {
            new.read_columns_into(
                scan * new.points(),
                &mut numbers[own.valid.start * columns..][..new.points() * columns],
            )?;
        }
        let samples = Samples::of_values(&numbers).with_columns(columns, own.is_complex());
        new = Trace::stored(id, own.axis.clone(), samples, own.points(), own.scans());
    }
    new.id = id.clone();
    new.unit = own.unit.clone();
    new.continuous = own.continuous;
    new.level = own.level;
    Ok(new)
}
