//! Several inputs on their way to one output.

use std::collections::HashMap;
use std::path::Path;

use crate::Trace;
use crate::convert::Target;
use crate::wire::parallel;

use super::load::Input;
use super::{Args, FLAWED, stem};
use crate::cli::batch::{Batch, Job};
use crate::cli::input;
use crate::cli::outcome::{Failure, Result, fail};
use crate::cli::output;

/// The inputs that are still in the running, each with its job, and why the others are not.
pub struct Pool<'a> {
    batch: &'a Batch,
    pub inputs: Vec<Input<'a>>,
    pub jobs: Vec<&'a Job>,
    failures: HashMap<usize, String>,
    /// What messages about the output as a whole are said of.
    pub source: &'a Path,
}

impl<'a> Pool<'a> {
    pub fn open(args: &'a Args, batch: &'a Batch) -> Result<Self> {
        let source = if batch.is_single { &batch.files[0].path } else { &args.destination.output };
        let mut pool = Self { batch, inputs: Vec::new(), jobs: Vec::new(), failures: HashMap::new(), source };
        let open = |job: &'a Job| {
            job.ensure_reachable()
                .map_err(Failure::from)
                .and_then(|()| Input::of(args, &job.path, input::kept_bytes(&job.path)?))
        };
        for (job, input) in batch.files.iter().zip(parallel::map(&batch.files, open)) {
            if let Some(input) = pool.admit(job, input)? {
                pool.inputs.push(input);
                pool.jobs.push(job);
            }
        }
        Ok(pool)
    }

    /// A failure ends a run of one file, and is only one line in a batch.
    fn admit<T>(&mut self, job: &Job, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(Failure::Message(message)) if !self.batch.is_single => {
                self.failures.insert(job.index, message);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// What `take` gives for each input that it does not fail on, with that input's job.
    pub fn take<T: Send>(&mut self, take: impl Fn(&mut Input<'a>) -> Result<T> + Sync) -> Result<Vec<(&'a Job, T)>> {
        let outcomes = parallel::map(&mut self.inputs, take);
        let mut taken = Vec::new();
        for (job, outcome) in self.jobs.clone().into_iter().zip(outcomes) {
            taken.extend(self.admit(job, outcome)?.map(|value| (job, value)));
        }
        Ok(taken)
    }

    /// All the traces in one list, in which those of a batch are named after their files.
    pub fn pooled(&self, lists: Vec<(&Job, Vec<Trace>)>, target: Target) -> Vec<Trace> {
        // An instrument's own id says where in its format a trace goes, so it stays while it is free.
        let mut uses = HashMap::<String, usize>::new();
        if !self.batch.is_single
            && matches!(target, Target::Instrument(_))
            && self.inputs.iter().all(Input::is_instrument)
        {
            lists
                .iter()
                .flat_map(|(_, traces)| traces)
                .for_each(|trace| *uses.entry(trace.id.clone()).or_default() += 1);
        }
        let mut all = Vec::new();
        for (job, mut traces) in lists {
            let is_alone = traces.len() == 1;
            let stem = stem(&job.name);
            for trace in traces.iter_mut().filter(|trace| !self.batch.is_single && uses.get(&trace.id) != Some(&1)) {
                trace.id = if is_alone { stem.clone() } else { format!("{stem}_{}", trace.id) };
            }
            if all.is_empty() { all = traces } else { all.append(&mut traces) }
        }
        all
    }

    /// Tells of each input, and of the output, which has these `notes`.
    pub fn report(mut self, mut notes: Vec<String>) -> Result {
        if let (true, [only]) = (self.batch.is_single, &mut self.inputs[..]) {
            only.notes.append(&mut notes);
        }
        output::tell_notes(self.source, &notes);
        let inputs: HashMap<usize, &Input<'_>> = self.jobs.iter().map(|job| job.index).zip(&self.inputs).collect();
        self.batch.run(false, FLAWED, |job| match self.failures.get(&job.index) {
            Some(message) => fail(message),
            None => Ok(inputs[&job.index].report()),
        })
    }
}
