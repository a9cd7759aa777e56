//! Finding why a reader fails on one file.
//!
//! The file is shrunk, and each of its fields is given the value that passing files usually have.
//! Whatever could not be changed is then changed alone. If that ends the failure, it is a cause.
//! The key of each such file is what this library reads from it.

use std::collections::HashMap;
use std::time::Duration;

use super::answer::rounded;
use super::bench::Bench;
use super::condition::{Condition, ITEMS, Profile};
use super::shrink::{Extent, Level, Shrinker, text_of};
use super::suite::Exercise;
use super::{Failure, Symptom};
use crate::error::Result;
use crate::file::{File, each_file};
use crate::generate::leaves::{self, Contents, Entry, Reach};
use crate::generate::variation::{self, Fate};
use crate::generate::{Case, key};
use crate::model::random::{Dice, Generated};
use crate::wire::tree::Value;

/// A file is shrunk for no longer than this if each failure takes a timeout.
const TIME_FOR_HANGS: Duration = Duration::from_secs(20);
const MOST_CAUSES: usize = 3;

/// What is known of the files that were tested.
pub(super) struct Experience {
    /// The valid files on which the reader gave the right values.
    pub(super) passing: Vec<Profile>,
    /// The value that each field most often has: in those files, or else in any.
    usual: HashMap<String, String>,
}

impl Experience {
    pub(super) fn new(passing: Vec<Profile>, failing: &[&Profile]) -> Self {
        let mut counts = HashMap::<&str, HashMap<&str, (usize, usize)>>::new();
        let profiles = passing.iter().map(|it| (it, true)).chain(failing.iter().map(|&it| (it, false)));
        for (profile, passes) in profiles {
            for (general, values) in &profile.fields {
                for value in values {
                    let (in_passing, in_all) = counts.entry(general).or_default().entry(value).or_default();
                    *in_passing += usize::from(passes);
                    *in_all += 1;
                }
            }
        }
        let commonest = |(general, values): (&str, HashMap<&str, (usize, usize)>)| {
            let (value, _) = values.into_iter().max_by_key(|&(value, count)| (count, std::cmp::Reverse(value)))?;
            Some((general.to_owned(), value.to_owned()))
        };
        let usual = counts.into_iter().filter_map(commonest).collect();
        Self { passing, usual }
    }

    pub(super) fn passing_with(&self, conditions: &[Condition]) -> usize {
        self.passing.iter().filter(|profile| conditions.iter().all(|condition| condition.holds(profile))).count()
    }

    /// The fields of `file` that do not have their usual value.
    fn unusual(&self, file: &File) -> Vec<Entry> {
        let mut entries = Contents::of(file, Reach::first(ITEMS)).entries;
        entries.retain(|entry| self.usual.get(&entry.general).is_some_and(|usual| *usual != entry.value.to_string()));
        entries
    }

    /// The edits that give a field its usual value.
    fn edits(&self, file: &File, entry: &Entry) -> Vec<(String, String)> {
        let usual = &self.usual[&entry.general];
        let codes = file.codes_at(&entry.path);
        match codes.iter().find(|(name, _)| name == usual) {
            Some(&(_, number)) => each_file!(file, model => model.edits_for_code(&entry.path, number)),
            None => vec![(entry.path.clone(), usual.clone())],
        }
    }

    /// `file` with a field at its usual value, if that can simply be set.
    fn set_usual(&self, file: &File, entry: &Entry) -> Option<File> {
        variation::edited(file, &self.edits(file, entry))
    }

    /// `file` with the usual value in every field at the general path.
    pub(super) fn all_usual(&self, file: &File, general: &str) -> Option<File> {
        self.usual.get(general)?;
        let edits: Vec<_> = leaves::at(file, general).iter().flat_map(|entry| self.edits(file, entry)).collect();
        variation::edited(file, &edits)
    }
}

/// Why a reader fails, and the smallest file on which it does.
pub(super) struct Diagnosis {
    pub(super) conditions: Vec<Condition>,
    pub(super) is_confirmed: bool,
    pub(super) smallest: Exercise,
    pub(super) failure: Failure,
}

/// One failing file, and the means to try others like it.
pub(super) struct Inquiry<'a> {
    pub(super) bench: &'a Bench<'a>,
    pub(super) experience: &'a Experience,
    pub(super) exercise: &'a Exercise,
    pub(super) failure: &'a Failure,
}

/// What the reader does on a changed file.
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
            let (smallest, failure) = (self.exercise.clone(), self.failure.clone());
            return Ok(Diagnosis { conditions, is_confirmed: false, smallest, failure });
        }
        let is_damaged = self.exercise.case.fault.is_some();
        if is_damaged && self.effect(Some(self.exercise.case.file.clone()))? != Effect::None {
            return self.diagnose_damage();
        }
        let (smallest, failure) = self.shrunk(&|file| self.valid(file).map(Some), true)?;
        let mut conditions = self.fields_that_matter(&smallest.case.file)?;
        conditions.extend(self.data_that_matter(&smallest, conditions.is_empty())?);
        if conditions.is_empty() {
            conditions.extend(self.variant_if_it_matters(&smallest.case.file)?);
        }
        let is_confirmed = !conditions.is_empty();
        if !is_confirmed {
            conditions = self.suspects(&smallest);
        }
        conditions.sort_by_cached_key(|condition| self.experience.passing_with(std::slice::from_ref(condition)));
        conditions.truncate(MOST_CAUSES);
        Ok(Diagnosis { conditions, is_confirmed, smallest, failure })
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
            Some(failure) if failure.is_like(self.failure) => Effect::None,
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
            let Some(exercise) = exercise_of(file)? else { return Ok(false) };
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
            let unusual = experience.unusual(&shrinker.file);
            shrinker.as_many_as_possible(&unusual, &|file, entry| experience.set_usual(file, entry))?;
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
        let mut found = Vec::new();
        for entry in self.experience.unusual(file) {
            let effect = match self.experience.set_usual(file, &entry) {
                Some(changed) => self.effect(Some(changed))?,
                None if matches!(entry.value, Value::Code { .. }) => self.effect_of_storing_anew(file, &entry)?,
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

    /// The samples and the counts. Many flaws need two points to show, so a small count is named only if `is_all`.
    fn data_that_matter(&self, smallest: &Exercise, is_all: bool) -> Result<Vec<Condition>> {
        let file = &smallest.case.file;
        let mut found = Vec::new();
        let flat = Level::Plain.applied(file).filter(|flat| flat != file);
        if self.effect(flat)? == Effect::Passes {
            found.extend(Profile::of(smallest).edges.into_iter().map(Condition::Edge));
            if found.is_empty() && is_all {
                let values = smallest.case.traces.iter().flat_map(|trace| &trace.values);
                found.push(Condition::Samples(crate::note::listed(values.map(|&it| format!("{:?}", rounded(it))))));
            }
        }
        let least = if is_all && found.is_empty() { 2 } else { 3 };
        for extent in [Extent::Scans, Extent::Points] {
            let count = extent.of(file);
            if count >= least && self.effect(extent.cropped(file, count - 1, true))? != Effect::None {
                found.push(Condition::Many(extent, count - 1));
            }
        }
        let traces = file.traces().count();
        let without_last = |position: usize, _: &_| if position + 1 == traces { Fate::Dropped } else { Fate::Kept };
        if traces >= least && self.effect(variation::reshaped(file, &without_last))? != Effect::None {
            found.push(Condition::ManyTraces(traces - 1));
        }
        Ok(found)
    }

    fn variant_if_it_matters(&self, file: &File) -> Result<Option<Condition>> {
        let own = Condition::Variant(vec![file.variant()]);
        let passes = |variant: &str| self.experience.passing_with(&[Condition::Variant(vec![variant.to_owned()])]) > 0;
        if passes(&file.variant()) {
            return Ok(None);
        }
        for variant in file.format().variants().iter().filter(|variant| passes(variant)) {
            if self.effect(variation::rebuilt(file, variant, Vec::new()))? == Effect::Passes {
                return Ok(Some(own));
            }
        }
        Ok(None)
    }

    /// What the file has, could not be rid of, and no passing file has.
    fn suspects(&self, smallest: &Exercise) -> Vec<Condition> {
        let file = &smallest.case.file;
        let codes = self.experience.unusual(file).into_iter().filter(|entry| matches!(entry.value, Value::Code { .. }));
        let kinds = [
            vec![Condition::Variant(vec![file.variant()])],
            Vec::from_iter((Extent::Points.of(file) == 0).then_some(Condition::NoPoints)),
            codes.map(|entry| Condition::of_entry(&entry)).collect(),
            self.exercise.case.features.iter().copied().map(Condition::Feature).collect(),
        ];
        let is_suspect = |condition: &Condition| self.experience.passing_with(std::slice::from_ref(condition)) == 0;
        let mut kinds = kinds.into_iter().map(|kind| Vec::from_iter(kind.into_iter().filter(is_suspect)));
        kinds.find(|kind| !kind.is_empty() && !self.experience.passing.is_empty()).unwrap_or_default()
    }
}
