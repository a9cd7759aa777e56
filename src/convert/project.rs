//! Traces as files with names, for formats such as STAR in which a file's name says what it holds.

use std::collections::HashMap;
use std::path::Path;
use std::slice;

use super::Names;
use crate::error::{Error, Result};
use crate::file::{File, Format, each_format};
use crate::finding::{Finding, FindingCode, Severity};
use crate::model::{Model, Project};
use crate::note::{Note, NoteCode, Noted};
use crate::trace::{ImportOptions, Trace};
use crate::wire::{Joiner, Spool};

/// The files that hold `traces`, each with a name that suits it. Most formats need one file.
///
/// A STAR project has a file for each trace, named for where it was measured. The auto spectra of two
/// channels at one location become its sides A and B. A trace that cannot have its proper name, because it
/// has no location or an earlier trace took the name (as +X does from -X), gets another, and a note.
///
/// ```
/// use labfmt::{Format, convert::build_files, star::Builder};
///
/// let near = Builder::frequency_response("55X".parse()?, "3Z".parse()?).lines(&[1.0]).build()?;
/// let far = Builder::frequency_response("55X".parse()?, "1200-Y".parse()?).lines(&[2.0]).build()?;
/// let files = build_files(Format::Star, &[near.trace("data")?, far.trace("data")?], &Default::default())?.value;
/// assert_eq!([&files[0].0, &files[1].0], ["0055X0003Z.FRF", "0055X1200Y.FRF"]);
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// As for [`File::build`].
pub fn build_files(format: Format, traces: &[Trace], options: &ImportOptions) -> Result<Noted<Vec<(String, File)>>> {
    let mut notes = Vec::new();
    let files = each_format!(format, M => match M::project() {
        Some(project) => build_project(project, format, traces, options, &mut notes)?,
        None => {
            let file = File::build(format, traces, options)?.noted_in(&mut notes);
            vec![(format!("{format}.{}", format.extension()), file)]
        }
    });
    Ok(Noted::new(files, notes))
}

/// One file that is to be saved as `name`. Where the format names files for what they hold, as in
/// `055X003Z.COH`, the name gives the trace the locations and the kind that it lacks.
pub(crate) fn build_named(
    format: Format,
    traces: &[Trace],
    name: &str,
    options: &ImportOptions,
) -> Result<Noted<File>> {
    each_format!(format, M => match (M::project(), traces) {
        (Some(project), [trace]) => build_one(project, format, trace.clone(), name, options.clone()),
        _ => File::build(format, traces, options),
    })
}

impl Format {
    /// Whether each of its files holds one trace, and is named for it.
    pub(crate) fn makes_projects(self) -> bool {
        each_format!(self, M => M::project().is_some())
    }
}

/// The names that `files` have in one project, where they are of `format` and have any.
pub(crate) fn proper_names(format: Format, files: &[&File]) -> Vec<Option<String>> {
    each_format!(format, M => {
        let models: Vec<&M> = files.iter().filter_map(|file| file.model()).collect();
        let mut names = M::project().map(|project| project.names(&models)).unwrap_or_default().into_iter();
        files.iter().map(|file| file.model::<M>().and_then(|_| names.next()?.ok())).collect()
    })
}

impl File {
    /// Like [`check`](Self::check), for a file that is saved at `path`. Where a format names files for
    /// what they hold, as STAR does, a name that says otherwise is a finding too.
    pub fn check_as(&self, path: impl AsRef<Path>) -> Vec<Finding> {
        self.finding_of_name(path.as_ref()).into_iter().chain(self.check()).collect()
    }

    pub(crate) fn finding_of_name(&self, path: &Path) -> Option<Finding> {
        let message = misnaming(self, path.file_name()?.to_str()?)?;
        Some(Finding {
            code: FindingCode::Misnamed,
            severity: Severity::Warning,
            offset: 0,
            path: "file name".to_owned(),
            message,
            count: 1,
            remedy: None,
        })
    }
}

/// The note for a file that is to be saved under the proper name of another measurement.
pub(crate) fn note_misnamed(file: &File, name: &str) -> Option<Note> {
    misnaming(file, name).map(|message| Note::new(NoteCode::Renamed, message))
}

fn misnaming(file: &File, name: &str) -> Option<String> {
    let program = each_format!(file.format(), M => {
        let project = M::project()?;
        project.is_misnamed(name, file.model::<M>()?).then(|| project.program())?
    });
    let proper = proper_names(file.format(), &[file]).pop().flatten().unwrap_or_else(|| "otherwise".to_owned());
    Some(format!("the name does not say what is in it: {program} would name this file {proper}"))
}

fn build_one<M: Model + Into<File>>(
    project: &dyn Project<M>,
    format: Format,
    mut trace: Trace,
    name: &str,
    mut options: ImportOptions,
) -> Result<Noted<File>> {
    project.read_name(name, &mut trace, &mut options);
    let Noted { value: file, mut notes } = File::build(format, &[trace], &options)?;
    let mut model: M = file.model().cloned().ok_or_else(|| Error::refused("format", "another was built"))?;
    project.suit_name(name, &mut model);
    let file = model.into();
    notes.extend(note_misnamed(&file, name));
    Ok(Noted::new(file, notes))
}

fn build_project<M: Model + Into<File>>(
    project: &dyn Project<M>,
    format: Format,
    traces: &[Trace],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<(String, File)>> {
    let mut files = spooled_files::<M>(format, traces, options, notes)?;
    project.arrange(traces, &mut files, notes);
    let extensions: Vec<&str> = files.iter().map(|file| project.extension(file)).collect();
    let proper = project.names(&Vec::from_iter(&files));
    let names = free_names(project.program(), traces, proper, &extensions, notes);
    Ok(names.into_iter().zip(files.into_iter().map(Into::into)).collect())
}

/// A file for each trace. Each is too small for the spool to take, so they go there together.
fn spooled_files<M: Model>(
    format: Format,
    traces: &[Trace],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<M>> {
    let mut all = Joiner::spooled(&options.spool);
    let mut places = Vec::new();
    let mut in_memory = options.clone();
    in_memory.spool = Spool::default();
    for trace in traces {
        let bytes = File::build(format, slice::from_ref(trace), &in_memory)?.noted_in(notes).to_bytes()?;
        places.push(all.len()..all.len() + bytes.len());
        all.copy(&bytes)?;
    }
    let all = all.finish()?;
    places.into_iter().map(|place| M::decode(all.slice(place))).collect()
}

/// A different name for each trace: its `proper` one where it has one that is free.
fn free_names(
    program: &str,
    traces: &[Trace],
    mut proper: Vec<Result<String>>,
    extensions: &[&str],
    notes: &mut Vec<Note>,
) -> Vec<String> {
    let mut stems = HashMap::<&str, Names>::new();
    let mut claim = |index: usize, stem: &str| {
        let extension = extensions[index];
        format!("{}.{extension}", stems.entry(extension).or_default().claim(stem))
    };
    // Proper names are given out first, so that no id can take one.
    let mut owners = HashMap::new();
    for (index, (trace, name)) in traces.iter().zip(&mut proper).enumerate() {
        let Ok(name) = name else { continue };
        let given = claim(index, name.split('.').next().unwrap_or(name));
        let owner: &Trace = owners.entry(name.clone()).or_insert(trace);
        if given != *name {
            let message = format!(
                "{} and {} would both be {name}, since a name has no sign or run number; \
                 the second is written as {given}, which {program} will not list",
                with_locations(owner),
                with_locations(trace),
            );
            notes.push(Note::new(NoteCode::Renamed, message));
        }
        *name = given;
    }
    let mut names = Vec::new();
    for (index, (trace, name)) in traces.iter().zip(proper).enumerate() {
        names.push(name.unwrap_or_else(|why| {
            let message = format!("named by its id, which {program} will not list, for want of a proper {why}");
            notes.push(Note::new(NoteCode::Renamed, message).about(&trace.id));
            claim(index, &trace.id)
        }));
    }
    names
}

/// `d0.v1 (3Z/1X)`
fn with_locations(trace: &Trace) -> String {
    let sensors = trace.response.iter().chain(&trace.reference);
    let locations: Vec<String> = sensors.map(|sensor| sensor.location.to_string()).collect();
    format!("{} ({})", trace.id, locations.join("/"))
}
