//! The library's test of a reader, for a Python function or a command.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use labfmt::operations::testing::{self, Failure, Program, Reader, ReduceOptions, Symptom, TestOptions, Trial};
use labfmt::operations::{Destination, Host};
use pyo3::prelude::*;

use crate::error::{raise, refused};
use crate::options::Options;
use crate::specimen::{Generator, key};

/// A command line, or a function that takes a path and a key and says how reading failed.
#[derive(FromPyObject)]
pub enum Given {
    Command(Vec<OsString>),
    Function(Py<PyAny>),
}

/// The interpreter, on whose thread a function runs. An exception such as Ctrl-C's cancels the operation.
struct Session {
    function: Option<Py<PyAny>>,
    stopped_by: Mutex<Option<PyErr>>,
}

impl Session {
    fn stop(&self, error: PyErr) {
        self.stopped_by.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
    }
}

impl Host for Session {
    fn is_cancelled(&self) -> bool {
        if let Err(error) = Python::attach(|py| py.check_signals()) {
            self.stop(error);
        }
        self.stopped_by.lock().unwrap_or_else(PoisonError::into_inner).is_some()
    }
}

impl Reader for Session {
    fn read(&self, trial: &Trial<'_>) -> labfmt::Result<Option<Failure>> {
        let Some(function) = &self.function else { return Ok(None) };
        let outcome = Python::attach(|py| {
            let traces = trial.key.map(|traces| Vec::from_iter(traces.iter().map(|it| key(py, it.clone()))));
            function.call1(py, (trial.path.as_os_str(), traces))?.extract::<Option<(String, String, String)>>(py)
        });
        match outcome {
            Ok(failure) => Ok(failure.map(|(name, ending, detail)| Failure::new(symptom(&name), ending, detail))),
            Err(error) => {
                self.stop(error);
                Err(std::io::Error::other("it was cancelled").into())
            }
        }
    }
}

fn symptom(name: &str) -> Symptom {
    match name {
        "wrong-values" => Symptom::WrongValues,
        "wrong-x" => Symptom::WrongX,
        "wrong-count" => Symptom::WrongCount,
        "refused" => Symptom::Refused,
        "crashed" => Symptom::Crashed,
        "timed-out" => Symptom::TimedOut,
        _ => Symptom::BadOutput,
    }
}

fn run<T: Send>(
    py: Python<'_>,
    reader: Given,
    operation: impl FnOnce(&dyn Reader, &dyn Host) -> labfmt::Result<T> + Send,
) -> PyResult<T> {
    let (program, function) = match reader {
        Given::Command(words) => (Some(Program::new(words).map_err(raise)?), None),
        Given::Function(function) => (None, Some(function)),
    };
    let session = Session { function, stopped_by: Mutex::new(None) };
    let outcome = crate::job::here(py, || match &program {
        Some(program) => operation(program, &session),
        None => operation(&session, &session),
    });
    session.stopped_by.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(outcome, Err)
}

fn timeout(options: &Options<'_>) -> PyResult<Duration> {
    let seconds: f64 = options.or_default("timeout")?;
    let time = Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
    time.ok_or_else(|| refused("timeout", format!("expected a number of seconds above 0, found {seconds}")))
}

#[derive(IntoPyObject)]
pub struct Tested {
    failure: Option<String>,
    skipped: bool,
    group: Option<usize>,
}

#[derive(IntoPyObject)]
pub struct Group {
    summary: String,
    causes: Vec<(String, Vec<String>)>,
    confirmed: bool,
    smallest: Option<PathBuf>,
    text: String,
}

/// Each case is a generator, an index and the first choices.
#[pyfunction]
pub fn compare(
    py: Python<'_>,
    reader: Given,
    cases: Vec<(Py<Generator>, u64, Vec<u8>)>,
    options: Options<'_>,
) -> PyResult<(Vec<Tested>, Vec<Group>, Vec<String>)> {
    let mut chosen = TestOptions::default();
    chosen.crashes_only = options.or_default("crashes_only")?;
    chosen.partial = options.or_default("partial")?;
    chosen.keep = options.get("keep")?;
    chosen.timeout = timeout(&options)?;
    // A function need not be safe to call from other threads, and only this one sees Ctrl-C.
    chosen.jobs = Some(NonZeroUsize::MIN);
    let report = run(py, reader, |reader, host| {
        let specimens = cases.iter().map(|(generator, index, choices)| generator.get().specimen(*index, choices));
        testing::test_specimens(specimens, reader, &chosen, host)
    })?;

    let words = |failure: Failure| match failure.symptom {
        Symptom::WrongValues | Symptom::WrongX | Symptom::WrongCount | Symptom::BadOutput => failure.detail,
        _ => format!("{}: {}", failure.ending, failure.detail).trim_matches([':', ' ']).to_owned(),
    };
    let tested =
        |file: testing::Tested| Tested { failure: file.failure.map(words), skipped: file.skipped, group: file.group };
    let group = |group: testing::Group| Group {
        text: group.to_string(),
        summary: group.summary,
        causes: group.causes.into_iter().map(|cause| (cause.subject, cause.values)).collect(),
        confirmed: group.confirmed,
        smallest: group.smallest.path,
    };
    Ok((report.files.into_iter().map(tested).collect(), report.groups.into_iter().map(group).collect(), report.remarks))
}

/// Returns how the reader fails, the new size, and what remains of the original.
#[pyfunction]
pub fn reduce(
    py: Python<'_>,
    reader: Given,
    source: PathBuf,
    destination: PathBuf,
    options: Options<'_>,
) -> PyResult<(String, u64, Vec<String>)> {
    let mut chosen = ReduceOptions::default();
    chosen.timeout = timeout(&options)?;
    let destination = Destination::new(destination).replacing(true);
    let reduced = run(py, reader, |reader, host| testing::reduce(&source, &destination, reader, &chosen, host))?.value;
    Ok((reduced.failure.to_string(), reduced.size, reduced.remains))
}
