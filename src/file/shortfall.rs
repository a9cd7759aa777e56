//! What a damaged file's traces lack.

use std::collections::HashMap;
use std::fmt;

use super::{File, each_file};
use crate::finding::{Finding, Severity};
use crate::model;
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::Trace;
use crate::trace::losses::Gap;

/// Something that a damaged file does not give, or gives wrongly. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// The trace's id, unless it concerns the whole file.
    pub trace: Option<String>,
    /// What is missing or wrong.
    pub message: String,
    /// Whether [`File::repair`] would put it right.
    pub repairable: bool,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.note().fmt(f)
    }
}

impl Shortfall {
    /// As a note, such as a conversion of the file has.
    pub fn note(&self) -> Note {
        let mut note = match &self.trace {
            Some(id) => Note::new(NoteCode::PointsMissing, &self.message).about(id),
            None => Note::new(NoteCode::FileDamaged, &self.message).with_remedy(Remedy::Check),
        };
        if self.repairable {
            note.remedy = Some(Remedy::Repair);
        }
        note
    }
    fn of(trace: &Trace, message: impl ToString, repairable: bool) -> Self {
        Self { trace: Some(trace.id.clone()), message: message.to_string(), repairable }
    }

    fn of_file(message: String) -> Self {
        Self { trace: None, message, repairable: false }
    }
}

impl File {
    /// What is missing from the traces with these ids, or with no ids from the whole file.
    /// If there is nothing, they give every value that was stored.
    ///
    /// ```
    /// use labfmt::{File, star};
    ///
    /// let whole = star::Builder::time("1Z".parse()?).lines(&[1.0, 2.0, 3.0]).build()?.to_bytes()?;
    /// let cut = File::parse(whole[..whole.len() - 8].to_vec())?;
    /// assert_eq!(cut.shortfalls(&["data"])[0].to_string(), "data: only in part, as the file lacks 1 of its points");
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    pub fn shortfalls(&self, ids: &[&str]) -> Vec<Shortfall> {
        let damage = each_file!(self, file => model::check_structure(file));
        if damage.is_empty() {
            return Vec::new();
        }
        let own = self.traces_among(ids);
        let mut repaired = self.clone();
        let lacking = own.iter().filter(|trace| trace.missing() > 0).map(|trace| {
            Shortfall::of(trace, format!("only in part, as the file lacks {} of its points", trace.missing()), false)
        });
        let mut found: Vec<Shortfall> = lacking.collect();
        let error = damage.iter().find(|finding| finding.severity == Severity::Error);
        match repaired.repair() {
            Ok(_) => {
                let own: HashMap<&str, &Trace> = own.iter().map(|trace| (trace.id.as_str(), trace)).collect();
                let restored = |sound: &Trace| restored(own.get(sound.id.as_str()).copied(), sound);
                found.extend(repaired.traces_among(ids).iter().filter_map(restored));
                found.extend(error.filter(|_| ids.is_empty()).map(|error| self.lost_traces(error)));
            }
            Err(refusal) => found.push(Shortfall::of_file(format!(
                "the file is damaged, so values may be missing or wrong: {}",
                refusal.into_reason()
            ))),
        }
        found
    }

    fn traces_among(&self, ids: &[&str]) -> Vec<Trace> {
        if ids.is_empty() { self.traces().collect() } else { ids.iter().filter_map(|id| self.trace(id).ok()).collect() }
    }

    /// A trace that is gone altogether leaves only a finding behind.
    fn lost_traces(&self, Finding { path, message, count, .. }: &Finding) -> Shortfall {
        let others = if *count > 1 { format!(", and {} more like it", count - 1) } else { String::new() };
        Shortfall::of_file(format!("the file is damaged, so traces may be missing ({path}: {message}{others})"))
    }
}

/// What the `sound` trace of the repaired file has, and the file's `own` does not.
fn restored(own: Option<&Trace>, sound: &Trace) -> Option<Shortfall> {
    let Some(own) = own.filter(|own| !own.is_empty() || sound.is_empty()) else {
        return (!sound.is_empty())
            .then(|| Shortfall::of(sound, format!("all its {} points are missing", sound.len()), true));
    };
    let has_moved = || {
        let is_shifted = !own.is_empty() && !sound.is_empty() && own.x(0) != sound.x(0);
        is_shifted || Gap::between(own, sound).is_ok_and(|gap| gap.largest > 0.0)
    };
    let message = match sound.len().saturating_sub(own.len() + own.missing()) {
        0 if own.missing() > 0 && !has_moved() => return None,
        0 if own.len() > sound.len() || has_moved() => {
            "it has values that are not its own, or not at their x".to_owned()
        }
        0 => return None,
        more => format!("{more} points that the file holds are missing, since its count leaves them out"),
    };
    Some(Shortfall::of(own, message, true))
}
