//! Running a reader over a set of files.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::bench::Bench;
use super::report::counted;
use super::{Failure, Reader, Symptom, TestReport, Tested, groups};
use crate::error::{Error, Result};
use crate::file::Format;
use crate::finding::Severity;
use crate::generate::{Case, Damage, Generator, Specimen, key};
use crate::operations::{Host, OpenOptions, Task, find, open};

/// After this many hangs on valid files, or on one kind of damage, the others like them are skipped.
const MOST_HANGS: usize = 4;
/// How many damaged files of each kind go with the covering set.
const PROBES: u64 = 4;

/// What [`test()`] runs a reader on, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestOptions {
    /// This many random files, in place of the covering set.
    pub count: Option<usize>,
    /// Whether the covering set is followed by a few damaged files of each kind, on which only a
    /// crash or a hang counts. It is by default, unless the generator damages every file.
    pub probes_damage: bool,
    /// Files and folders of the caller's own, to test as well. Their key is what this library reads.
    pub files: Vec<PathBuf>,
    /// Only a crash or a hang is a failure.
    pub crashes_only: bool,
    /// The reader may leave out some traces of a file.
    pub partial: bool,
    /// How long the reader may take over a file: 10 s by default.
    pub timeout: Duration,
    /// How many files are read at a time. By default, one for each core. With 1, no thread is started.
    pub jobs: Option<NonZeroUsize>,
    /// The folder in which to save the smallest file of each group, replacing any of that name.
    pub keep: Option<PathBuf>,
}

impl Default for TestOptions {
    fn default() -> Self {
        Self {
            count: None,
            probes_damage: true,
            files: Vec::new(),
            crashes_only: false,
            partial: false,
            timeout: Duration::from_secs(10),
            jobs: None,
            keep: None,
        }
    }
}

/// A file, and what is asked of a reader on it.
#[derive(Clone)]
pub(super) struct Exercise {
    pub(super) case: Case,
    pub(super) crashes_only: bool,
    /// For one of the caller's own files that is damaged, the kind of its first error.
    pub(super) own_damage: Option<String>,
}

impl Exercise {
    /// Whether a reader may refuse it.
    pub(super) fn is_damaged(&self) -> bool {
        self.own_damage.is_some() || self.case.fault.as_ref().is_some_and(|fault| !fault.legal)
    }

    pub(super) fn run(&self, bench: &Bench<'_>) -> Result<Option<Failure>> {
        Ok(self.attempt(bench)?.filter(|failure| self.is_failed_by(failure)))
    }

    /// What goes wrong, whether or not that counts.
    fn attempt(&self, bench: &Bench<'_>) -> Result<Option<Failure>> {
        let key = (!self.crashes_only).then_some(&self.case.traces[..]);
        bench.run(&self.case.name, &self.case.bytes, key)
    }

    fn is_failed_by(&self, failure: &Failure) -> bool {
        match failure.symptom {
            symptom if self.crashes_only => symptom.is_fatal(),
            Symptom::Refused => !self.is_damaged(),
            _ => true,
        }
    }
}

/// The files of a test. Each is made when it is needed, so that any number of them takes little memory.
pub(super) type Suite<'a> = Vec<Box<dyn Fn() -> Result<Exercise> + Sync + 'a>>;

/// Runs `reader` on the generator's covering set, and finds the cause of each group of failures.
///
/// A wrong value or a refusal of a valid file is a failure. On a damaged file, a refusal or the
/// right values pass. A crash or a timeout always fails.
///
/// # Errors
/// The reader cannot be run, no file meets the generator's conditions, one of the caller's own
/// cannot be read, or the host cancels.
pub fn test(generator: &Generator, reader: &dyn Reader, options: &TestOptions, host: &dyn Host) -> Result<TestReport> {
    let mut remarks = Vec::new();
    let own = own_files(generator.format(), options, host, &mut remarks)?;
    let cover = options.count.is_none().then(|| generator.cover()).transpose()?;
    let probes = if cover.is_some() && options.probes_damage { generator.probes(PROBES) } else { Vec::new() };

    let mut suite = Suite::new();
    if let Some(cover) = &cover {
        for index in 0..cover.count() {
            suite.push(Box::new(move || Ok(generated(cover.case(index)?, options.crashes_only))));
        }
    }
    for index in 0..options.count.unwrap_or(0) {
        suite.push(Box::new(move || {
            let mut case = generator.case(index as u64, &[])?;
            key::allow_single_precision(&mut case.traces);
            Ok(generated(case, options.crashes_only))
        }));
    }
    for probe in &probes {
        suite.push(Box::new(move || Ok(generated(probe.clone(), true))));
    }
    for path in &own {
        suite.push(Box::new(move || own_file(path, options, host)));
    }
    run(&suite, reader, options, host, remarks)
}

/// Like [`test()`], on files that the caller has chosen. They may be of several formats.
///
/// # Errors
/// One of `specimens` is an error, the reader cannot be run, or the host cancels.
pub fn test_specimens(
    specimens: impl IntoIterator<Item = Result<Specimen>>,
    reader: &dyn Reader,
    options: &TestOptions,
    host: &dyn Host,
) -> Result<TestReport> {
    let mut suite = Suite::new();
    for specimen in specimens {
        let exercise = generated(specimen?.into(), options.crashes_only);
        suite.push(Box::new(move || Ok(exercise.clone())));
    }
    run(&suite, reader, options, host, Vec::new())
}

fn generated(mut case: Case, crashes_only: bool) -> Exercise {
    key::put_in_order(&mut case.traces, &case.file);
    Exercise { case, crashes_only, own_damage: None }
}

/// The caller's files that are of `format`.
fn own_files(
    format: Format,
    options: &TestOptions,
    host: &dyn Host,
    remarks: &mut Vec<String>,
) -> Result<Vec<PathBuf>> {
    if options.files.is_empty() {
        return Ok(Vec::new());
    }
    let mut paths = Vec::new();
    let mut others = Vec::new();
    for input in find(&options.files, host)?.files() {
        input.ensure_reachable()?;
        match open(input.path(), &OpenOptions::default(), host) {
            Ok(opened) if opened.value.format() == format => paths.push(input.path().to_owned()),
            Err(error @ Error::Io { .. }) => return Err(error),
            _ => others.push(input.path().display().to_string()),
        }
    }
    let names = crate::note::listed(&others);
    if paths.is_empty() {
        return Err(Error::refused("files", format!("none can be read as {format}: {names}")));
    }
    remarks.extend((!others.is_empty()).then(|| format!("left out, as they cannot be read as {format}: {names}")));
    Ok(paths)
}

fn own_file(path: &Path, options: &TestOptions, host: &dyn Host) -> Result<Exercise> {
    let file = open(path, &OpenOptions::default(), host)?.value;
    let error = file.check().into_iter().find(|finding| finding.severity == Severity::Error);
    // Nobody knows the right values of a damaged file.
    let crashes_only = options.crashes_only || error.is_some();
    let traces = if crashes_only { Vec::new() } else { key::as_read(&file)? };
    let name = path.display().to_string();
    let case = Case { name, bytes: file.assemble()?, file, features: Vec::new(), traces, fault: None };
    Ok(Exercise { case, crashes_only, own_damage: error.map(|finding| finding.code.to_string()) })
}

fn run(
    suite: &Suite<'_>,
    reader: &dyn Reader,
    options: &TestOptions,
    host: &dyn Host,
    remarks: Vec<String>,
) -> Result<TestReport> {
    host.before_writing();
    let bench = Bench { reader, host, timeout: options.timeout, is_partial: options.partial };
    let tally = Mutex::new(Tally::default());
    let tally = || tally.lock().unwrap_or_else(PoisonError::into_inner);
    let progress = host.progress(Task::Files(suite.len()));
    let files = in_parallel(suite.len(), options.jobs, &|index| {
        let exercise = suite[index]()?;
        let damage = exercise.case.fault.as_ref().map(|fault| fault.kind);
        let skipped = tally().hangs.get(&damage).is_some_and(|&hangs| hangs >= MOST_HANGS);
        let mut failure = None;
        if !skipped {
            let started = Instant::now();
            failure = exercise.attempt(&bench)?;
            tally().add(failure.as_ref(), damage, started.elapsed());
        }
        progress.advance(1);
        let failure = failure.filter(|failure| exercise.is_failed_by(failure));
        Ok(Tested { name: exercise.case.name, crashes_only: exercise.crashes_only, skipped, failure, group: None })
    })?;
    drop(progress);

    let Tally { slowest, refusals, last_refusal, .. } = std::mem::take(&mut *tally());
    let mut report = TestReport { files, groups: Vec::new(), remarks };
    groups::explain(&mut report, suite, &bench, slowest, options)?;
    if let skipped @ 1.. = report.files.iter().filter(|file| file.skipped).count() {
        let files = counted(skipped, "file");
        report.remarks.push(format!("{files} skipped, after {MOST_HANGS} hangs on others like them"));
    }
    // A reader that cannot find its own script passes every test in which it may refuse.
    if let Some(refusal) = last_refusal.filter(|_| refusals == suite.len() && report.passed()) {
        report.remarks.push(format!("the reader took no file at all; the last was {refusal}"));
    }
    Ok(report)
}

#[derive(Default)]
struct Tally {
    hangs: HashMap<Option<Damage>, usize>,
    /// The longest run that came to an end.
    slowest: Option<Duration>,
    refusals: usize,
    last_refusal: Option<Failure>,
}

impl Tally {
    fn add(&mut self, failure: Option<&Failure>, damage: Option<Damage>, time: Duration) {
        let symptom = failure.map(|failure| failure.symptom);
        if symptom == Some(Symptom::TimedOut) {
            *self.hangs.entry(damage).or_default() += 1;
        } else {
            self.slowest = self.slowest.max(Some(time));
        }
        if symptom == Some(Symptom::Refused) {
            self.refusals += 1;
            self.last_refusal = failure.cloned();
        }
    }
}

/// What `work` gives for each index below `count`, in order. After an error, no more is started.
fn in_parallel(
    count: usize,
    jobs: Option<NonZeroUsize>,
    work: &(dyn Fn(usize) -> Result<Tested> + Sync),
) -> Result<Vec<Tested>> {
    let jobs = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    let next = AtomicUsize::new(0);
    let work_through = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= count {
                return done;
            }
            let outcome = work(index);
            if outcome.is_err() {
                next.store(count, Ordering::Relaxed);
            }
            done.push((index, outcome));
        }
    };
    let mut done = thread::scope(|scope| {
        let start = |_| thread::Builder::new().spawn_scoped(scope, work_through).ok();
        let workers: Vec<_> = (1..jobs.min(count)).filter_map(start).collect();
        let mut done = work_through();
        for worker in workers {
            done.extend(worker.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause)));
        }
        done
    });
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, outcome)| outcome).collect()
}
