//! Finding why a reader fails on one file.
//!
//! The file is shrunk, and each of its fields is given the value that passing files usually have.
//! Whatever could not be changed is then changed alone. If that ends the failure, it is a cause.
//! The key of each such file is what this library reads from it.

use std::collections::HashSet;
use std::time::Duration;

use super::answer::rounded;
use super::bench::Bench;
use super::condition::{Condition, Profile};
use super::experience::Experience;
use super::shrink::{Extent, Level, Shrinker, text_of};
use super::suite::Exercise;
use super::{Failure, Symptom};
use crate::error::Result;
use crate::file::{File, Format};
use crate::generate::leaves::Entry;
use crate::generate::variation::{self, Fate};
use crate::generate::{Case, Generator, key};
use crate::model::random::Dice;
use crate::note::NoteCode;
use crate::wire::tree::Value;

/// A file is shrunk for no longer than this if each failure takes a timeout.
const TIME_FOR_HANGS: Duration = Duration::from_secs(20);
const MOST_CAUSES: usize = 3;

/// Why a reader fails, and the smallest file on which it does.
pub(super) struct Diagnosis {
    pub(super) conditions: Vec<Condition>,
    pub(super) is_confirmed: bool,
    pub(super) smallest: Exercise,
    pub(super) failure: Failure,
}

impl Diagnosis {
    pub(super) fn without_cause(exercise: &Exercise, failure: &Failure) -> Self {
        Self { conditions: Vec::new(), is_confirmed: false, smallest: exercise.clone(), failure: failure.clone() }
    }
}

/// One failing file, and the means to try others like it.
pub(super) struct Inquiry<'a> {
    pub(super) bench: &'a Bench<'a>,
    pub(super) experience: &'a Experience,
    pub(super) exercise: &'a Exercise,
    pub(super) failure: &'a Failure,
}

/// What the reader does on a changed file, from the most telling to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    Passes,
    FailsOtherwise,
    /// It fails as before, or there is no such file.
    None,
}

impl Inquiry<'_> {
    pub(super) fn diagnose(&self) -> Result<Diagnosis> {
        if self.exercise.own_damage.is_some() {
            let conditions = vec![Condition::Damage(Vec::from_iter(self.exercise.own_damage.clone()))];
            return Ok(Diagnosis { conditions, ..Diagnosis::without_cause(self.exercise, self.failure) });
        }
        let fails_when_sound = self.effect(Some(self.exercise.case.file.clone()))? == Effect::None;
        if !fails_when_sound && self.exercise.case.fault.is_some() {
            return self.diagnose_damage();
        } else if !fails_when_sound {
            // It fails by chance, or by so little that the two keys differ on it.
            return Ok(Diagnosis::without_cause(self.exercise, self.failure));
        } else if let Some(diagnosis) = self.diagnose_variant()? {
            return Ok(diagnosis);
        }
        let (smallest, failure) = self.shrunk(&|file| self.valid(file).map(Some), true)?;
        let mut conditions = self.fields_that_matter(&smallest.case.file)?;
        conditions.extend(self.data_that_matter(&smallest, conditions.is_empty())?);
        let is_confirmed = !conditions.is_empty();
        if !is_confirmed {
            conditions = self.suspects(&smallest.case.file);
        }
        conditions.sort_by_cached_key(|condition| self.experience.passing_with(std::slice::from_ref(condition)));
        conditions.truncate(MOST_CAUSES);
        Ok(Diagnosis { conditions, is_confirmed, smallest, failure })
    }

    /// The variant is the cause if the reader fails so on its plainest file, and not on that of another.
    fn diagnose_variant(&self) -> Result<Option<Diagnosis>> {
        /// Enough other variants to meet one that the reader takes.
        const OTHERS: usize = 8;

        let format = self.exercise.case.file.format();
        let own = self.exercise.case.file.variant();
        let conditions = vec![Condition::Variant(vec![own.clone()])];
        if self.experience.passing_with(&conditions) > 0 {
            return Ok(None);
        }
        let Some(file) = plainest(format, &own) else { return Ok(None) };
        let exercise = self.valid(&file)?;
        let Some(failure) = exercise.run(self.bench)?.filter(|failure| failure.ends_like(self.failure)) else {
            return Ok(None);
        };
        let mut others = Vec::from_iter(format.variants().iter().filter(|&&other| other != own));
        others.sort_by_key(|&&other| self.experience.passing_with(&[Condition::Variant(vec![other.to_owned()])]) == 0);
        for other in others.into_iter().take(OTHERS).filter_map(|other| plainest(format, other)) {
            if self.valid(&other)?.run(self.bench)?.is_none_or(|found| !found.ends_like(&failure)) {
                let plain = Inquiry { exercise: &exercise, failure: &failure, ..*self };
                let (smallest, failure) = plain.shrunk(&|file| self.valid(file).map(Some), false)?;
                return Ok(Some(Diagnosis { conditions, is_confirmed: true, smallest, failure }));
            }
        }
        Ok(None)
    }

    /// The reader does not fail so on the sound file, so the fault is the cause. Each smaller file gets one like it.
    fn diagnose_damage(&self) -> Result<Diagnosis> {
        /// Enough for the dice to choose each way of doing one kind of harm.
        const ROLLS: u64 = 12;

        let damaged = |file: &File| {
            let Some(fault) = &self.exercise.case.fault else { return Ok(None) };
            let valid = self.valid(file)?;
            for seed in 0..ROLLS {
                let case = valid.case.clone().damaged(fault.kind, &mut Dice::new(seed, &[]))?;
                if let Some(case) = case.filter(|case| case.fault.as_ref().is_some_and(|own| own.path == fault.path)) {
                    return Ok(Some(Exercise { case, ..valid }));
                }
            }
            Ok(None)
        };
        let (smallest, failure) = self.shrunk(&damaged, false)?;
        let conditions = vec![Condition::Damage(Vec::from_iter(Profile::of(self.exercise).damage))];
        Ok(Diagnosis { conditions, is_confirmed: true, smallest, failure })
    }

    /// `file` as it is, under the name and on the terms of the failing one.
    fn valid(&self, file: &File) -> Result<Exercise> {
        let name = self.exercise.case.name.clone();
        let traces = key::as_read(file)?;
        let case =
            Case { name, file: file.clone(), bytes: file.assemble()?, features: Vec::new(), traces, fault: None };
        Ok(Exercise { case, crashes_only: self.exercise.crashes_only, own_damage: None })
    }

    pub(super) fn effect(&self, changed: Option<File>) -> Result<Effect> {
        let allowed: Vec<_> = self.exercise.case.file.check().iter().map(|finding| finding.code).collect();
        let Some(file) = changed.and_then(|file| variation::reread(&file, &allowed)) else { return Ok(Effect::None) };
        Ok(match self.valid(&file)?.run(self.bench)? {
            None => Effect::Passes,
            Some(failure) if failure.is_like(self.failure) || !self.assumes_no_more(&file) => Effect::None,
            Some(_) => Effect::FailsOtherwise,
        })
    }

    /// The smallest exercise that `exercise_of` makes of any file, and how the reader fails on it.
    fn shrunk(
        &self,
        exercise_of: &dyn Fn(&File) -> Result<Option<Exercise>>,
        changes_fields: bool,
    ) -> Result<(Exercise, Failure)> {
        let mut smallest = (self.exercise.clone(), self.failure.clone());
        let mut still_fails = |file: &File| {
            let Some(exercise) = exercise_of(file)?.filter(|_| self.assumes_no_more(file)) else { return Ok(false) };
            let failure = exercise.run(self.bench)?.filter(|failure| failure.is_like(self.failure));
            let Some(failure) = failure else { return Ok(false) };
            smallest = (exercise, failure);
            Ok(true)
        };
        let time = (self.failure.symptom == Symptom::TimedOut).then_some(TIME_FOR_HANGS);
        let mut shrinker = Shrinker::new(self.exercise.case.file.clone(), &mut still_fails).within(time);
        shrinker.drop_data(&[Level::Plain])?;
        if changes_fields {
            let experience = self.experience;
            // Codes come first, since they decide what the numbers mean.
            for are_codes in [true, false] {
                let mut unusual = experience.unusual(&shrinker.file);
                unusual.retain(|entry| is_code(entry) == are_codes);
                shrinker.as_many_as_possible(&unusual, &|file, entry| experience.set_usual(file, entry))?;
            }
            // A second flaw may have kept data that the first does not need.
            shrinker.drop_data(&[Level::Plain])?;
            for entry in experience.unusual(&shrinker.file).iter().filter(|entry| text_of(entry).is_some()) {
                if experience.set_usual(&shrinker.file, entry).is_some() {
                    shrinker.neutralise(&entry.path)?;
                }
            }
        }
        Ok(smallest)
    }

    fn fields_that_matter(&self, file: &File) -> Result<Vec<Condition>> {
        let counts = |file: &File| [Extent::Scans, Extent::Points].map(|extent| extent.of(file));
        let mut found = Vec::new();
        for entry in self.experience.unusual(file) {
            let effect = match self.experience.set_usual(file, &entry) {
                // A count is named as such, whichever field holds it.
                Some(changed) if counts(&changed) != counts(file) => Effect::None,
                Some(changed) => self.effect(Some(changed))?,
                None if is_code(&entry) => self.effect_of_storing_anew(file, &entry)?,
                None => Effect::None,
            };
            found.push((effect, Condition::of_entry(&entry)));
        }
        // Another failure may hide behind this one, but a change that passes says more.
        let best = found.iter().map(|(effect, _)| *effect).min().filter(|&best| best != Effect::None);
        Ok(found.into_iter().filter(|(effect, _)| Some(*effect) == best).map(|(_, condition)| condition).collect())
    }

    /// That loses other headers too, so the reader must first fail on a new file with the value as it is.
    fn effect_of_storing_anew(&self, file: &File, entry: &Entry) -> Result<Effect> {
        let Some(control) = variation::restored(file, &[(entry.path.clone(), entry.value.to_string())]) else {
            return Ok(Effect::None);
        };
        if self.effect(Some(control))? != Effect::None {
            return Ok(Effect::None);
        }
        self.effect(variation::restored(file, &self.experience.edits(file, entry)))
    }

    /// The samples and the counts. Many flaws need two points or traces to show, which is
    /// said only if there is no other cause.
    fn data_that_matter(&self, smallest: &Exercise, has_no_cause: bool) -> Result<Vec<Condition>> {
        let file = &smallest.case.file;
        let mut found = Vec::new();
        let flat = Level::Plain.applied(file).filter(|flat| flat != file);
        if self.effect(flat)? == Effect::Passes {
            found.extend(Profile::of(smallest).edges.into_iter().map(Condition::Edge));
            if found.is_empty() && has_no_cause {
                let values = smallest.case.traces.iter().flat_map(|trace| &trace.values);
                found.push(Condition::Samples(crate::note::listed(values.map(|&it| format!("{:?}", rounded(it))))));
            }
        }
        let is_last_resort = has_no_cause && found.is_empty();
        let least = if is_last_resort { 2 } else { 3 };
        let weakest = if is_last_resort { Effect::FailsOtherwise } else { Effect::Passes };
        for (extent, least) in [(Extent::Scans, 2), (Extent::Points, least)] {
            let count = extent.of(file);
            if count >= least && self.effect(extent.cropped(file, count - 1, true))? <= weakest {
                found.push(Condition::Many(extent, count - 1));
            }
        }
        let traces = file.traces().count();
        let without_last = |position: usize, _: &_| if position + 1 == traces { Fate::Dropped } else { Fate::Kept };
        if traces >= least && self.effect(variation::reshaped(file, &without_last))? <= weakest {
            found.push(Condition::ManyTraces(traces - 1));
        }
        Ok(found)
    }

    /// What `file` has, could not be rid of, and no passing file has.
    fn suspects(&self, file: &File) -> Vec<Condition> {
        let codes = self.experience.unusual(file).into_iter().filter(is_code);
        let first_trace = file.traces().next().filter(|trace| !trace.is_empty());
        let strange_start = first_trace.as_ref().filter(|trace| self.experience.is_strange_start(trace));
        let kinds = [
            Vec::from_iter(first_trace.is_none().then_some(Condition::NoPoints)),
            Vec::from_iter(strange_start.map(|trace| Condition::FirstTrace(vec![trace.id.clone()]))),
            codes.map(|entry| Condition::of_entry(&entry)).collect(),
        ];
        let is_suspect = |condition: &Condition| self.experience.passing_with(std::slice::from_ref(condition)) == 0;
        let mut kinds = kinds.into_iter().map(|kind| Vec::from_iter(kind.into_iter().filter(is_suspect)));
        kinds.find(|kind| !kind.is_empty() && !self.experience.passing.is_empty()).unwrap_or_default()
    }

    /// Whether this library reads `file` on no assumption that the failing one does not need.
    /// Otherwise a reader that guesses differently would fail for a reason that shrinking has made.
    fn assumes_no_more(&self, file: &File) -> bool {
        let notes_of = |file: &File| Vec::from_iter(file.traces().flat_map(|trace| trace.coded_notes()));
        let known: HashSet<String> = notes_of(&self.exercise.case.file).into_iter().map(|note| note.message).collect();
        let notes = notes_of(file).into_iter();
        let mut guesses = notes.filter(|note| matches!(note.code, NoteCode::ScaleAssumed | NoteCode::XAssumed));
        guesses.all(|guess| known.contains(&guess.message))
    }
}

fn is_code(entry: &Entry) -> bool {
    matches!(entry.value, Value::Code { .. })
}

/// The file that the generator makes when every choice is the first.
fn plainest(format: Format, variant: &str) -> Option<File> {
    Some(Generator::new(format, 0).variant(variant).ok()?.case(0, &[0; 256]).ok()?.file)
}
