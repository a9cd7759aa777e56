//! Several inputs on their way to one file, or to one project.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Job, Output, Product, Subject, Written, about_file, deliver, stem, target_of, unused};
use crate::convert::{self, Target};
use crate::error::{Error, Result};
use crate::file::{File, Format};
use crate::note::{Note, NoteCode, Noted};
use crate::operations::{Input, Loader};
use crate::trace::Trace;
use crate::wire::parallel;

/// The inputs that are still in the running, and why the others are not.
pub(super) struct Pool<'a> {
    job: Job<'a>,
    members: Vec<Member<'a>>,
    failed: Vec<(PathBuf, Error)>,
    /// The notes about the output as a whole.
    notes: Vec<Note>,
}

struct Member<'a> {
    input: &'a Input,
    subject: Subject,
    /// What has been taken from it: traces, or a file with its headers.
    traces: Vec<Trace>,
    kept: Option<File>,
}

impl<'a> Pool<'a> {
    pub(super) fn open(job: Job<'a>) -> Result<Self> {
        let loader = Loader::keeping_all(job.host);
        let open = |input: &Input| {
            input.ensure_reachable()?;
            Subject::open(&loader, input.path(), &job.options.open)
        };
        let mut pool = Self { job, members: Vec::new(), failed: Vec::new(), notes: Vec::new() };
        for (input, opened) in job.inputs.files().iter().zip(parallel::map(job.inputs.files(), open)) {
            match opened {
                Ok(subject) => pool.members.push(Member { input, subject, traces: Vec::new(), kept: None }),
                Err(error) => pool.fail(input, error)?,
            }
        }
        Ok(pool)
    }

    pub(super) fn into_file(mut self) -> Result<Noted<Written>> {
        let Job { inputs, output, options, .. } = self.job;
        let source = self.members.first().and_then(|member| member.subject.format());
        let target = target_of(output.path(), source, options)?;
        let mut subjects: Vec<&mut Subject> = self.members.iter_mut().map(|member| &mut member.subject).collect();
        if let Some(file) = Subject::kept(&mut subjects, target, options, &mut self.notes)? {
            let product = Product::kept(file, output.path(), &mut self.notes);
            return self.finish(vec![Output { product, destination: output.clone() }]);
        }
        self.take_traces(Some(target))?;
        let traces = self.pooled(target);
        if traces.is_empty() {
            return self.finish(Vec::new());
        }
        let product = Product::of_traces(target, traces, output.path(), inputs.is_single, options, &mut self.notes)?;
        self.finish(vec![Output { product, destination: output.clone() }])
    }

    pub(super) fn into_file_like(mut self, model: Noted<File>) -> Result<Noted<Written>> {
        let model = model.noted_in(&mut self.notes);
        self.take_traces(None)?;
        let traces: Vec<Trace> = self.members.iter_mut().flat_map(|member| member.traces.drain(..)).collect();
        if traces.is_empty() {
            return self.finish(Vec::new());
        }
        let product = Product::like(&model, &traces, self.job.options, &mut self.notes)?;
        let destination = self.job.output.clone();
        self.finish(vec![Output { product, destination }])
    }

    pub(super) fn into_project(mut self, format: Format) -> Result<Noted<Written>> {
        let options = self.job.options;
        let target = Target::Instrument(format);
        let is_alone = self.members.len() == 1;
        self.take(|member| {
            let mut notes = Vec::new();
            member.kept = Subject::kept(&mut [&mut member.subject], target, options, &mut notes)?;
            member.subject.notes.extend(notes);
            if member.kept.is_none() {
                member.traces = member.subject.traces(options, Some(target))?;
            }
            if !is_alone {
                // Tried on each input alone, so that one which the format cannot hold does not stop the rest.
                convert::build_files(format, &member.traces, &options.export.instrument)?;
            }
            Ok(())
        })?;
        let built = convert::build_files(format, &self.pooled(target), &options.export.instrument)?;
        let mut files = built.noted_in(&mut self.notes);
        self.name_kept_files(format, &mut files);

        let mut outputs = Vec::new();
        for (name, file) in files {
            outputs.push(Output { product: Product::File(Box::new(file)), destination: self.job.output.child(name)? });
        }
        self.finish(outputs)
    }

    /// Adds the files that kept their headers to `files`, under their proper names where those are free.
    fn name_kept_files(&mut self, format: Format, files: &mut Vec<(String, File)>) {
        let kept: Vec<(&Input, File)> =
            self.members.iter_mut().filter_map(|member| Some((member.input, member.kept.take()?))).collect();
        let proper_names = convert::proper_names(format, &Vec::from_iter(kept.iter().map(|(_, file)| file)));
        let mut taken: HashSet<String> = files.iter().map(|(name, _)| name.to_lowercase()).collect();
        for ((input, file), proper) in kept.into_iter().zip(proper_names) {
            let own = input.name.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let numbered = (2..).map(|number| format!("{number}_{own}"));
            let mut candidates = proper.iter().cloned().chain([own.clone()]).chain(numbered);
            let name = candidates.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
            if proper.as_ref() != Some(&name) {
                let message = format!("it has no proper name that is free, and is written as {name}");
                self.notes.push(Note::new(NoteCode::Renamed, message).in_file(input.path()));
            }
            files.push((name, file));
        }
    }

    /// A failure ends a run of one file, and is only one line in a batch.
    fn fail(&mut self, input: &Input, error: Error) -> Result<()> {
        if self.job.inputs.is_single || self.job.options.strict {
            return Err(error.in_file(input.path()));
        }
        self.failed.push((input.path().to_owned(), error));
        Ok(())
    }

    fn take_traces(&mut self, target: Option<Target>) -> Result<()> {
        let options = self.job.options;
        self.take(|member| {
            member.traces = member.subject.traces(options, target)?;
            Ok(())
        })
    }

    /// Does `take` on each member, and drops those that it fails on.
    fn take(&mut self, take: impl Fn(&mut Member<'a>) -> Result<()> + Sync) -> Result<()> {
        let members: Vec<Mutex<Member<'a>>> = self.members.drain(..).map(Mutex::new).collect();
        let outcomes =
            parallel::map(&members, |member| take(&mut member.lock().unwrap_or_else(PoisonError::into_inner)));
        for (member, outcome) in members.into_iter().zip(outcomes) {
            let member = member.into_inner().unwrap_or_else(PoisonError::into_inner);
            match outcome {
                Ok(()) => self.members.push(member),
                Err(error) => self.fail(member.input, error)?,
            }
        }
        Ok(())
    }

    /// All the traces in one list, in which those of a batch are named after their files.
    fn pooled(&mut self, target: Target) -> Vec<Trace> {
        if let (true, [only]) = (self.job.inputs.is_single, &mut self.members[..]) {
            return std::mem::take(&mut only.traces);
        }
        // An instrument's own id says where in its format a trace goes, so it stays while it is free.
        let mut uses = HashMap::<String, usize>::new();
        if matches!(target, Target::Instrument(_))
            && self.members.iter().all(|member| member.subject.format().is_some())
        {
            for trace in self.members.iter().flat_map(|member| &member.traces) {
                *uses.entry(trace.id.clone()).or_default() += 1;
            }
        }
        let mut all = Vec::new();
        for member in &mut self.members {
            let is_alone = member.traces.len() == 1;
            let stem = stem(&member.input.name);
            for mut trace in std::mem::take(&mut member.traces) {
                if uses.get(&trace.id) != Some(&1) {
                    trace.id = if is_alone { stem.clone() } else { format!("{stem}_{}", trace.id) };
                }
                all.push(trace);
            }
        }
        all
    }

    fn finish(mut self, outputs: Vec<Output>) -> Result<Noted<Written>> {
        let Job { inputs, output, options, host } = self.job;
        let source: &Path = if inputs.is_single { inputs.files()[0].path() } else { output.path() };
        let mut written = Written { failed: self.failed, ..Written::default() };
        let mut notes = Vec::new();
        for Member { input, subject, .. } in self.members {
            written.add_input(input.path(), subject.is_complete());
            notes.extend(about_file(subject.notes, input.path()));
        }
        if let Some(first) = outputs.first() {
            self.notes.extend(unused::of_target(first.product.target(), &options.export));
        }
        notes.extend(about_file(self.notes, source));
        written.outputs = deliver(&outputs, source, &options.export, options.strict, host, &mut notes)?;
        Ok(Noted::new(written, notes))
    }
}

impl Written {
    pub(super) fn add_input(&mut self, path: &Path, is_complete: bool) {
        self.converted.push(path.to_owned());
        if !is_complete {
            self.incomplete.push(path.to_owned());
        }
    }
}
