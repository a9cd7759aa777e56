//! Sorting failures into groups, each with one cause and one small file.

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use super::bench::Bench;
use super::cause::{Diagnosis, Effect, Inquiry};
use super::condition::{Condition, Profile};
use super::experience::Experience;
use super::suite::{Exercise, Suite};
use super::{Cause, Failure, Group, Smallest, TestOptions, TestReport};
use crate::error::Result;
use crate::operations::{Destination, Task};
use crate::storage::{replace, write_sparsely};

/// A diagnosis takes some dozens of runs. Beyond this many, failures are only counted.
const MOST_DIAGNOSES: usize = 40;
/// Enough passing files to learn what is usual.
const MOST_PASSING: usize = 400;

struct Failing {
    /// Its place in the suite.
    index: usize,
    failure: Failure,
    profile: Profile,
}

/// A group as it is being gathered.
struct Cluster {
    diagnosis: Diagnosis,
    was_examined: bool,
    members: Vec<usize>,
}

/// Fills in the groups of `report`. `slowest` is the longest that the reader took to come to an end.
pub(super) fn explain(
    report: &mut TestReport,
    suite: &Suite<'_>,
    bench: &Bench<'_>,
    slowest: Option<Duration>,
    options: &TestOptions,
) -> Result<()> {
    if report.files.iter().all(|file| file.failure.is_none()) {
        return Ok(());
    }
    let mut failing = Vec::new();
    let mut passing = Vec::new();
    for (index, file) in report.files.iter().enumerate() {
        if let Some(failure) = file.failure.clone() {
            failing.push(Failing { index, failure, profile: Profile::of(&suite[index]()?) });
        } else if !file.skipped && file.crashes_only == options.crashes_only && passing.len() < MOST_PASSING {
            passing.push(Profile::of(&suite[index]()?));
        }
    }
    // A file without a point is passed by a reader that prints nothing, which says little.
    passing.retain(|profile| profile.damage.is_none() && !Condition::NoPoints.holds(profile));
    let experience = Experience::new(passing, &Vec::from_iter(failing.iter().map(|file| &file.profile)));
    failing.sort_by_key(|file| {
        (file.profile.damage.is_some(), Condition::NoPoints.holds(&file.profile), file.profile.size)
    });

    // Shrinking a hang waits out a timeout at each step, so that is made as short as is safe.
    let enough = slowest.map(|slowest| (slowest * 4).max(Duration::from_millis(300)));
    let patient = Bench { timeout: bench.timeout.min(enough.unwrap_or(bench.timeout)), ..*bench };
    let mut sorter = Sorter { experience: &experience, clusters: Vec::new(), diagnoses: 0 };
    let progress = bench.host.progress(Task::Failures(failing.len()));
    for file in &failing {
        let hangs = file.failure.symptom == super::Symptom::TimedOut;
        sorter.place(file, &suite[file.index]()?, if hangs { &patient } else { bench })?;
        progress.advance(1);
    }
    drop(progress);

    let mut clusters = sorter.clusters;
    clusters.sort_by_key(|cluster| std::cmp::Reverse(cluster.members.len()));
    let mut names = HashSet::new();
    for mut cluster in clusters {
        cluster.members.sort_unstable();
        let mut group = cluster.group(report, experience.passing.is_empty());
        if let Some(folder) = &options.keep {
            let path = folder.join(file_name(&group, &cluster.diagnosis.smallest, &mut names));
            match keep(&path, &cluster.diagnosis.smallest, report) {
                Ok(()) => group.smallest.path = Some(path),
                Err(error) => report.remarks.push(format!("not kept: {error}")),
            }
        }
        for &index in &cluster.members {
            report.files[index].group = Some(report.groups.len());
        }
        report.groups.push(group);
    }
    Ok(())
}

struct Sorter<'a> {
    experience: &'a Experience,
    clusters: Vec<Cluster>,
    diagnoses: usize,
}

impl Sorter<'_> {
    fn place(&mut self, file: &Failing, exercise: &Exercise, bench: &Bench<'_>) -> Result<()> {
        if let Some(cluster) = self.clusters.iter_mut().find(|cluster| cluster.explains(file, self.experience)) {
            cluster.members.push(file.index);
            return Ok(());
        }
        let inquiry = Inquiry { bench, experience: self.experience, exercise, failure: &file.failure };
        for cluster in &mut self.clusters {
            if cluster.widen(file, &inquiry)? {
                cluster.members.push(file.index);
                return Ok(());
            }
        }
        let was_examined = self.diagnoses < MOST_DIAGNOSES;
        let diagnosis = if was_examined {
            self.diagnoses += 1;
            inquiry.diagnose()?
        } else {
            Diagnosis::without_cause(exercise, &file.failure)
        };
        let new = Cluster { diagnosis, was_examined, members: vec![file.index] };
        if !self.clusters.iter_mut().any(|cluster| cluster.absorb(&new)) {
            self.clusters.push(new);
        }
        Ok(())
    }
}

impl Cluster {
    /// Whether `file` fails in this way and has the causes, so that it needs no trial.
    fn explains(&self, file: &Failing, experience: &Experience) -> bool {
        let Diagnosis { conditions, failure, .. } = &self.diagnosis;
        // With no cause known, only a reader that passes nothing is taken to have one flaw.
        let is_known = !conditions.is_empty() || experience.passing.is_empty() && self.members.len() >= 3;
        let is_alike = match conditions.as_slice() {
            // A reader that does not know a variant may say anything of it.
            [Condition::Variant(_)] => failure.ends_like(&file.failure),
            _ => failure.is_like(&file.failure),
        };
        is_known && is_alike && conditions.iter().all(|condition| condition.holds(&file.profile))
    }

    /// Takes in another value of the one field that is the cause, if `file` fails by that.
    fn widen(&mut self, file: &Failing, inquiry: &Inquiry<'_>) -> Result<bool> {
        let Diagnosis { conditions, failure, is_confirmed: true, .. } = &mut self.diagnosis else { return Ok(false) };
        let [Condition::Field { path, general, values }] = conditions.as_mut_slice() else { return Ok(false) };
        let never_passes = |value: &&String| {
            let alone =
                Condition::Field { path: path.clone(), general: general.clone(), values: vec![(*value).clone()] };
            inquiry.experience.passing_with(&[alone]) == 0
        };
        let suspects = std::collections::BTreeSet::from_iter(file.profile.values(general).iter().filter(never_passes));
        let (1, Some(&value)) = (suspects.len(), suspects.first()) else { return Ok(false) };
        if !failure.ends_like(&file.failure) || file.profile.damage.is_some() {
            return Ok(false);
        }
        let is_cause =
            inquiry.effect(inquiry.experience.all_usual(&inquiry.exercise.case.file, general))? != Effect::None;
        if is_cause && !values.contains(value) {
            values.push(value.clone());
        }
        Ok(is_cause)
    }

    /// Takes in `other` if it fails in the same way for causes that differ only in their values.
    fn absorb(&mut self, other: &Self) -> bool {
        let (own, theirs) = (&mut self.diagnosis, &other.diagnosis);
        let is_alike = own.failure.ends_like(&theirs.failure)
            && (own.failure.is_like(&theirs.failure) || own.is_confirmed || !self.was_examined)
            && own.is_confirmed == theirs.is_confirmed
            && own.conditions.len() == theirs.conditions.len()
            && self.was_examined == other.was_examined;
        let partner = |condition: &Condition| theirs.conditions.iter().find_map(|other| condition.joined(other));
        let joined: Option<Vec<Condition>> = own.conditions.iter().map(partner).collect();
        let Some(joined) = joined.filter(|_| is_alike) else { return false };
        own.conditions = joined;
        self.members.extend(&other.members);
        true
    }

    fn group(&self, report: &TestReport, none_passes: bool) -> Group {
        let Diagnosis { conditions, is_confirmed, smallest, failure } = &self.diagnosis;
        let causes: Vec<Cause> = conditions.iter().map(Condition::cause).collect();
        let clauses = Vec::from_iter(causes.iter().map(|cause| cause.text.as_str())).join(" and ");
        let way = failure.way();
        let summary = if !self.was_examined {
            format!("{way}; too many failures to look for every cause")
        } else if *is_confirmed {
            format!("{way} when {clauses}")
        } else if !causes.is_empty() {
            format!("{way}, probably when {clauses}")
        } else if none_passes {
            format!("{way}, even on the plainest file")
        } else {
            format!("{way}; no one field is the cause")
        };
        Group {
            summary,
            symptom: failure.symptom,
            causes,
            confirmed: *is_confirmed,
            files: self.members.iter().map(|&index| report.files[index].name.clone()).collect(),
            smallest: Smallest { path: None, size: smallest.case.bytes.len() as u64, failure: failure.clone() },
        }
    }
}

/// `y_type-double.dat`, or with a number if that is taken.
fn file_name(group: &Group, smallest: &Exercise, taken: &mut HashSet<String>) -> String {
    let words = match group.causes.first() {
        Some(Cause { subject, values, .. }) => {
            let names = Vec::from_iter(subject.split(['.', '[', ']']).filter(|it| it.starts_with(char::is_alphabetic)));
            let within_record = &names[usize::from(names.len() > 1)..];
            let value = values.first().map_or("", String::as_str).replace('>', "over");
            format!("{} {value}", within_record.join(" "))
        }
        None => group.symptom.to_string(),
    };
    let words = words.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let stem: String = Vec::from_iter(words).join("-").to_lowercase().chars().take(60).collect();
    let extension = Path::new(&smallest.case.name).extension().map(|it| it.to_string_lossy());
    let extension = extension.unwrap_or(smallest.case.file.format().extension().into());
    let mut name = format!("{stem}.{extension}");
    let mut number = 1;
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{stem}-{number}.{extension}");
    }
    name
}

fn keep(path: &Path, smallest: &Exercise, report: &TestReport) -> Result<()> {
    let folder = Destination::new(path.parent().unwrap_or(path)).replacing(true);
    // The folder may be among the caller's own files, from an earlier run.
    let folder = folder.protecting(report.files.iter().map(|file| &file.name));
    folder.child(path.file_name().unwrap_or_default())?.prepare()?;
    replace(path, |file| Ok(write_sparsely(file, smallest.case.bytes.chunks(..))?))
}
