//! A file's dates and times, read and moved together.

use super::edit::Draft;
use super::paths::CommonPath;
use super::{Edit, File, each_file};
use crate::error::{Error, Result};
use crate::model::{Clock, Model, Role};
use crate::note::{Note, NoteCode, listed};
use crate::trace::{Shift, Timestamp};

impl File {
    /// Moves every date and time, and their copies. The edit's notes name what is left or rounded.
    ///
    /// ```
    /// # use labfmt::{File, star};
    /// let built = star::Builder::time("1Z".parse()?).date("2024-01-01 00:30".parse()?).lines(&[1.0]).build()?;
    /// let mut file = File::from(built);
    /// file.shift_dates("-1h30m".parse()?)?;
    /// assert_eq!(file.get("common.date")?.value.to_string(), "2023-12-31 23:00:00");
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// A field cannot hold its new date. The file is then unchanged.
    pub fn shift_dates(&mut self, shift: Shift) -> Result<Edit> {
        let clocks = self.clocks();
        let mut draft = Draft::of(self);
        for (path, value) in moved(&clocks, shift)? {
            draft.assign(&path, &value)?;
        }
        let mut edit = draft.finish(self)?;
        let mut undated = Vec::new();
        let mut rounded = Vec::new();
        for (old, new) in clocks.iter().zip(self.clocks()) {
            match (old.reading.map(|date| date.shifted(shift)).transpose()?, new.reading) {
                (None, _) => undated.push(&old.path),
                (Some(wanted), Some(stored)) if wanted != stored => {
                    rounded.push(format!("{} holds {stored} for {wanted}", old.path));
                }
                _ => {}
            }
        }
        if !undated.is_empty() {
            edit.note(Note::new(
                NoteCode::NotApplied,
                format!("left alone, as they hold no date: {}", listed(undated)),
            ));
        }
        if !rounded.is_empty() {
            edit.note(Note::new(NoteCode::DateRounded, format!("as near as the fields can come: {}", listed(rounded))));
        }
        let others = listed(self.fields_for(Role::OtherTime));
        if clocks.is_empty() {
            edit.note(Note::new(NoteCode::NotApplied, "the file holds no date"));
        } else if !others.is_empty() {
            let message =
                format!("left as they are, since they are sidereal or other times than the clock's: {others}");
            edit.note(Note::new(NoteCode::NotApplied, message));
        }
        Ok(edit)
    }

    pub(super) fn clocks(&self) -> Vec<Clock> {
        each_file!(self, file => file.clocks())
    }

    /// Sets the first clock, and moves the others with it, so that intervals stay.
    pub(super) fn date_edits(&self, common: &CommonPath, value: &str) -> Result<Vec<(String, String)>> {
        let clocks = self.clocks_under(common);
        let first = clocks.first().ok_or_else(|| self.lacks("common.date"))?;
        match first.reading {
            None if value.is_empty() => Ok(Vec::new()),
            None => (first.edits)(value.parse()?),
            Some(old) => moved(&clocks, Shift::between(old, value.parse::<Timestamp>()?)),
        }
    }
}

fn moved(clocks: &[Clock], shift: Shift) -> Result<Vec<(String, String)>> {
    let mut edits = Vec::new();
    for clock in clocks.iter().filter(|_| shift != Shift::default()) {
        let new = clock.reading.map(|old| old.shifted(shift).and_then(&clock.edits)).transpose();
        edits.extend(new.map_err(|error: Error| error.in_field(&clock.path))?.into_iter().flatten());
    }
    Ok(edits)
}
