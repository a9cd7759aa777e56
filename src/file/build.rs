//! Building a file from traces, and finding what that loses.

use std::collections::HashMap;

use super::facts::Facts;
use super::{File, Format, each_format};
use crate::error::{Error, Result};
use crate::model::{Homes, Model};
use crate::note::{Note, Noted};
use crate::trace::losses::{self, Allowance, Allowances};
use crate::trace::{ImportOptions, Trace};

impl File {
    /// [`build`](Self::build), with notes as sentences.
    #[doc(hidden)]
    pub fn from_traces(format: Format, traces: &[Trace], options: &ImportOptions) -> Result<(Self, Vec<String>)> {
        Self::build(format, traces, options).map(Noted::into_sentences)
    }

    /// Builds a file from traces of any origin, with a note for each thing that was lost,
    /// quantised or assumed. The losses are found by reading each trace back.
    ///
    /// ```
    /// use labfmt::{Axis, Domain, File, Format, NoteCode, Trace};
    ///
    /// let mut trace = Trace::new("T1", Axis::linear(Domain::Time, 0.0, 0.5), &[0.0_f32, 1.0, 2.0]);
    /// trace.pre_trigger = Some(1);
    /// let built = File::build(Format::Star, &[trace], &Default::default())?;
    /// assert_eq!(built.value.trace("data")?.values::<f32>()?, [0.0, 1.0, 2.0]);
    /// assert!(built.notes.iter().any(|note| note.code == NoteCode::TriggerLost));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The format cannot hold the traces: too many, too long, complex, or unevenly spaced.
    pub fn build(format: Format, traces: &[Trace], options: &ImportOptions) -> Result<Noted<Self>> {
        if traces.is_empty() {
            return Err(Error::refused("traces", "there are none"));
        }
        if let Some(empty) = traces.iter().find(|trace| trace.is_empty()) {
            return Err(empty.unsuited("has no points"));
        }
        let variant = options.variant.as_deref().map(|name| format.variant(name)).transpose()?;
        let options = ImportOptions { variant: variant.map(str::to_owned), ..options.clone() };
        let mut notes = Vec::new();
        let traces = &*format.in_its_units(traces, variant, &mut notes);
        let file = Self::import(format, traces, &options, true, &mut notes)?;
        Ok(Noted::new(file, notes))
    }

    /// Where a setting changes the unit or the level that a trace is read in, its values are converted
    /// and the file is built again, if it `may_convert`.
    fn import(
        format: Format,
        traces: &[Trace],
        options: &ImportOptions,
        may_convert: bool,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let mut own_notes = Vec::new();
        let (mut file, mut homes) = each_format!(format, M => {
            M::import(traces, options, &mut own_notes).map(|(file, homes)| (Self::from(file), homes))?
        });
        Facts::default().store(&mut file, traces)?;
        let restated = file.finish_settings(&options.settings, &mut homes)?;
        let Some(first) = restated.first() else {
            file.note_losses(traces, homes, &mut own_notes)?;
            notes.extend(own_notes);
            return Ok(file);
        };
        if !may_convert {
            return Err(first.unsuited(&format!("cannot be converted to {}, as the settings have it", first.unit)));
        }
        let mut converted = traces.to_vec();
        file.each_home(traces.len(), homes, |index, _, stored| {
            if restated.iter().any(|trace| trace.id == stored.id) {
                converted[index] = traces[index].restated_as(stored, notes)?;
            }
            Ok(())
        })?;
        Self::import(format, &converted, options, false, notes)
    }

    /// Compares each of `sources` with the traces that now hold it.
    fn note_losses(&self, sources: &[Trace], homes: Homes, notes: &mut Vec<Note>) -> Result<()> {
        let allowances = Allowances::of(notes);
        let mut facts = Facts::default();
        self.each_home(sources.len(), homes, |index, scan, stored| {
            let source = scan.map_or_else(|| Ok(sources[index].clone()), |scan| sources[index].scan(scan))?;
            if scan.is_none_or(|scan| scan == 0) {
                let completed = facts.completed(self, &sources[index], stored);
                losses::of_description(
                    &sources[index],
                    completed.as_ref().unwrap_or(stored),
                    self.format().name(),
                    notes,
                );
            }
            losses::of_axis(&source, stored, notes);
            let allowance = Allowance { noted: allowances.noted(&source.id), is_proved: true };
            losses::of_values(&source, stored, allowance, notes)
        })
    }

    /// Visits each trace that holds one of `count` sources, with that source's index and, if it is
    /// spread over several, its scan. One trace is in memory at a time.
    pub(super) fn each_home(
        &self,
        count: usize,
        homes: Homes,
        mut visit: impl FnMut(usize, Option<usize>, &Trace) -> Result<()>,
    ) -> Result<()> {
        let Homes::ById(ids) = homes else {
            return self.traces().take(count).enumerate().try_for_each(|(index, trace)| visit(index, None, &trace));
        };
        let mut sources = HashMap::new();
        for (index, own) in ids.iter().enumerate() {
            sources.extend(own.iter().enumerate().map(|(scan, id)| (id, (index, (own.len() > 1).then_some(scan)))));
        }
        for trace in self.traces() {
            sources.remove(&trace.id).map_or(Ok(()), |(index, scan)| visit(index, scan, &trace))?;
        }
        // What is left is reached only by its id.
        let mut rest = Vec::from_iter(sources);
        rest.sort_unstable();
        rest.into_iter().try_for_each(|(id, (index, scan))| visit(index, scan, &self.trace(id)?))
    }
}
