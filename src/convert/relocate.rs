//! Giving a file's traces other points and directions, under the headers that they have.

use super::Selection;
use crate::error::{Error, Result};
use crate::file::File;
use crate::model::Side;
use crate::note::{Note, NoteCode};
use crate::trace::{Location, Trace};

impl Selection {
    /// `file` with the selection's responses and references. It fails with [`Error::Unsupported`] where
    /// its headers cannot say them, so that it is built from its traces instead.
    pub(super) fn relocated(&self, file: &File, notes: &mut Vec<Note>) -> Result<File> {
        let mut relocated = file.clone();
        if self.responses.is_empty() && self.references.is_empty() {
            return Ok(relocated);
        }
        let traces: Vec<Trace> = match &self.ids[..] {
            [] => file.traces().collect(),
            ids => ids.iter().map(|id| file.trace(id)).collect::<Result<_>>()?,
        };
        self.ensure_location_counts(traces.len())?;

        let unfit = |error: Error| Error::unsupported(error.into_reason());
        let mut edits = Vec::new();
        let mut expected = Vec::new();
        for (index, trace) in traces.iter().enumerate() {
            for (side, locations) in [(Side::Response, &self.responses), (Side::Reference, &self.references)] {
                let given = locations.get(index % locations.len().max(1)).copied();
                match (given, file.site(trace, side)) {
                    (Some(location), Some(site)) => {
                        edits.extend((site.edits)(location).map_err(unfit)?);
                        expected.push((&trace.id, side, given));
                    }
                    (Some(location), None) => notes.push(note_of_no_place(side, location).about(&trace.id)),
                    (None, _) => expected.push((&trace.id, side, side.location_in(trace))),
                }
            }
        }
        relocated.set(edits).map_err(unfit)?;
        for (id, side, location) in expected {
            if side.location_in(&relocated.trace(id)?) != location {
                return Err(Error::unsupported(format!(
                    "{id} shares a channel with a trace that gets another location"
                )));
            }
        }
        Ok(relocated)
    }

    pub(super) fn ensure_location_counts(&self, traces: usize) -> Result<()> {
        for (what, given) in [("responses", self.responses.len()), ("references", self.references.len())] {
            if given > 1 && given != traces {
                return Err(Error::refused(
                    what,
                    format!("expected one, or one for each trace ({traces}), found {given}"),
                ));
            }
        }
        Ok(())
    }
}

fn note_of_no_place(side: Side, location: Location) -> Note {
    match side {
        Side::Response => Note::new(NoteCode::LocationLost, format!("it has no place for the location {location}")),
        Side::Reference => Note::new(NoteCode::ReferenceLost, format!("it has no place for the reference {location}")),
    }
}
