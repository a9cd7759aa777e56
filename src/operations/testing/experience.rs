//! What the files of a test say about which values are harmless.

use std::collections::{HashMap, HashSet};

use super::condition::{Condition, ITEMS, Profile};
use crate::file::{File, each_file};
use crate::generate::leaves::{self, Contents, Entry, Reach};
use crate::generate::variation;
use crate::model::random::Generated;
use crate::trace::Trace;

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

    /// Whether it is more than chance that no passing file starts with `trace`: none starts with one
    /// of its kind, or they all start with a few ids.
    pub(super) fn is_strange_start(&self, trace: &Trace) -> bool {
        const FILES_FOR_EACH_ID: usize = 5;

        let starts = || self.passing.iter().filter_map(|profile| profile.first_trace.as_ref());
        let ids: HashSet<&String> = starts().map(|(id, _)| id).collect();
        starts().all(|(_, kind)| *kind != trace.kind) || self.passing.len() >= FILES_FOR_EACH_ID * ids.len()
    }

    /// The fields of `file` that do not have their usual value.
    pub(super) fn unusual(&self, file: &File) -> Vec<Entry> {
        let mut entries = Contents::of(file, Reach::first(ITEMS)).entries;
        entries.retain(|entry| self.usual.get(&entry.general).is_some_and(|usual| *usual != entry.value.to_string()));
        entries
    }

    /// The edits that give a field its usual value.
    pub(super) fn edits(&self, file: &File, entry: &Entry) -> Vec<(String, String)> {
        let usual = &self.usual[&entry.general];
        let codes = file.codes_at(&entry.path);
        match codes.iter().find(|(name, _)| name == usual) {
            Some(&(_, number)) => each_file!(file, model => model.edits_for_code(&entry.path, number)),
            None => vec![(entry.path.clone(), usual.clone())],
        }
    }

    /// `file` with a field at its usual value, if that can simply be set.
    pub(super) fn set_usual(&self, file: &File, entry: &Entry) -> Option<File> {
        variation::edited(file, &self.edits(file, entry))
    }

    /// `file` with the usual value in every field at the general path.
    pub(super) fn all_usual(&self, file: &File, general: &str) -> Option<File> {
        self.usual.get(general)?;
        let edits: Vec<_> = leaves::at(file, general).iter().flat_map(|entry| self.edits(file, entry)).collect();
        variation::edited(file, &edits)
    }
}
