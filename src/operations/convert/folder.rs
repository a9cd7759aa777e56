//! Converting each input by itself, into a file for each part that the target makes of it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::product::{ensure_lossless, rehearse};
use super::{Job, Output, Product, Subject, Written, about_file, deliver, stem, unused};
use crate::convert::{Names, Target};
use crate::error::Result;
use crate::note::{Note, NoteCode, Noted};
use crate::operations::{Input, Loader, for_each};

pub(super) fn convert_each(job: Job<'_>, target: Target) -> Result<Noted<Written>> {
    let Job { inputs, options, host, .. } = job;
    // One input is checked as it is delivered, since it may be a pipe that can be read only once.
    if options.strict && !inputs.is_single {
        ensure_all_lossless(job, target)?;
    }
    let folder = Folder::new(job, target);
    let convert = |input: &Input| {
        let mut plan = folder.plan(input)?;
        let is_strict = options.strict && inputs.is_single;
        let paths = deliver(&plan.outputs, input.path(), &options.export, is_strict, host, &mut plan.notes)?;
        Ok(Noted::new(paths, plan.notes))
    };
    let mut written = Written::default();
    let mut notes = Vec::new();
    for_each(inputs, host, convert, |input, outcome| {
        match outcome {
            Ok(done) => {
                written.add_input(input.path(), done.is_complete());
                written.outputs.extend(done.noted_in(&mut notes));
            }
            Err(error) if inputs.is_single => return Err(error),
            Err(error) => written.failed.push((input.path().to_owned(), error)),
        }
        Ok(())
    })?;
    notes.extend(about_file(unused::of_target(target, &options.export), job.output.path()));
    Ok(Noted::new(written, notes))
}

fn ensure_all_lossless(job: Job<'_>, target: Target) -> Result<()> {
    let folder = Folder::new(job, target);
    let notes_of = |input: &Input| {
        let mut plan = folder.plan(input)?;
        plan.notes.extend(rehearse(&plan.outputs, input.path(), &job.options.export)?);
        Ok(plan.notes)
    };
    let mut notes = Vec::new();
    for_each(job.inputs, job.host, notes_of, |input, outcome| {
        notes.extend(outcome.map_err(|error| error.in_file(input.path()))?);
        Ok(())
    })?;
    ensure_lossless(notes)
}

/// The output folder, and the names that have been given out in it and below it.
struct Folder<'a> {
    job: Job<'a>,
    target: Target,
    names: Mutex<HashMap<String, Names>>,
    /// The name for each input's output, without an extension. These are given out first, and in order.
    stems: Vec<String>,
}

/// What one input becomes.
struct Plan {
    outputs: Vec<Output>,
    notes: Vec<Note>,
}

impl<'a> Folder<'a> {
    fn new(job: Job<'a>, target: Target) -> Self {
        let mut folder = Self { job, target, names: Mutex::default(), stems: Vec::new() };
        folder.stems = job.inputs.files().iter().map(|input| folder.claim(input, &stem(&input.name))).collect();
        folder
    }

    fn claim(&self, input: &Input, wanted: &str) -> String {
        let mut names = self.names.lock().unwrap_or_else(PoisonError::into_inner);
        names.entry(subfolder(input).to_string_lossy().to_lowercase()).or_default().claim(wanted)
    }

    fn plan(&self, input: &Input) -> Result<Plan> {
        let Job { output, options, host, .. } = self.job;
        let mut subject = Subject::open(&Loader::new(host), input.path(), &options.open)?;
        let mut notes = Vec::new();
        let products = match Subject::kept(&mut [&mut subject], self.target, options, &mut notes)? {
            Some(file) => vec![Product::File(Box::new(file))],
            None => {
                let parts = self.target.files_of(subject.traces(options, Some(self.target))?, &mut notes);
                parts.into_iter().map(|part| Product::Traces(self.target, part)).collect()
            }
        };
        let own = &self.stems[input.index];
        let has_several = products.len() > 1;
        let mut outputs = Vec::new();
        for product in products {
            let name = match &product {
                Product::Traces(_, traces) if has_several => self.claim(input, &format!("{own}_{}", traces[0].id)),
                _ => own.clone(),
            };
            let destination = output.child(subfolder(input).join(format!("{name}.{}", self.target.extension())))?;
            if *own != stem(&input.name) {
                notes.push(Note::new(NoteCode::Renamed, format!("written as {}", destination.path().display())));
            }
            outputs.push(Output { product, destination });
        }
        subject.notes.extend(notes);
        Ok(Plan { outputs, notes: about_file(subject.notes, input.path()) })
    }
}

fn subfolder(input: &Input) -> PathBuf {
    input.name.parent().unwrap_or(Path::new("")).to_owned()
}
