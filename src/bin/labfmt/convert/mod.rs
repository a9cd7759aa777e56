//! `labfmt convert`

mod args;
mod data;
mod load;
mod writing;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use labfmt::convert::{self, Names, Target};
use labfmt::{Format, Trace};
use rayon::prelude::*;

pub use args::Args;
use load::Loaded;

use crate::batch::{Batch, Job, Report};
use crate::outcome::{About, Failure, Result, fail};
use crate::output::{self, Destination, Progress};

const STAR: Target = Target::Instrument(Format::Star);
const FLAWED: &str = "written only in part";

pub fn run(args: &Args) -> Result {
    let (destination, batch) = (&args.destination, Batch::gather(&args.inputs)?);
    let extension = destination.output.extension().filter(|_| !destination.is_directory());
    let implied = extension.and_then(|extension| Target::from_extension(extension.to_str()?));
    let Some(target) = args.to.or(implied) else {
        let names: Vec<&str> = Target::all().map(Target::name).collect();
        let (output, names) = (destination.output.display(), names.join(", "));
        return fail(format!("{output}: the name does not say what to write; add --to with one of {names}"));
    };
    let is_named_as_file = implied.is_some() || destination.is_standard_output() || destination.output.is_file();
    if !destination.is_directory() && (batch.is_single || is_named_as_file) {
        destination.ensure_free()?;
        return pooled(args, &batch, |_| Ok(()), |source, traces| to_file(args, target, source, traces));
    }
    if target == STAR {
        // Tried on each input alone, so that one which STAR cannot hold does not stop the rest.
        let options = args.export_options().instrument;
        let admit = |traces: &[Trace]| convert::to_star_project(traces, &options).map(drop);
        return pooled(args, &batch, admit, |source, traces| to_project(args, source, &traces));
    }
    to_directory(args, target, &batch)
}

/// Hands the traces of all readable inputs to `write` at once.
fn pooled(
    args: &Args,
    batch: &Batch,
    admit: impl Fn(&[Trace]) -> labfmt::Result<()> + Sync,
    write: impl FnOnce(&Path, Vec<Trace>) -> Result<Vec<String>>,
) -> Result {
    let load = |job: &Job| {
        let loaded = Loaded::from(args, &job.path)?;
        admit(&loaded.traces).about(&job.path).map(|()| loaded)
    };
    let mut inputs: Vec<Result<Loaded>> =
        if batch.is_single { vec![Ok(load(&batch.jobs[0])?)] } else { batch.jobs.par_iter().map(load).collect() };
    let mut traces = Vec::new();
    for (job, loaded) in batch.jobs.iter().zip(&mut inputs).filter_map(|(job, input)| Some((job, input.as_mut().ok()?)))
    {
        let is_alone = loaded.traces.len() == 1;
        for mut trace in loaded.traces.drain(..) {
            if !batch.is_single {
                trace.id = if is_alone { stem(&job.name) } else { format!("{}_{}", stem(&job.name), trace.id) };
            }
            traces.push(trace);
        }
    }
    let source = if batch.is_single { &batch.jobs[0].path } else { &args.destination.output };
    let mut notes = if traces.is_empty() { Vec::new() } else { write(source, traces)? };
    if let (true, [Ok(only)]) = (batch.is_single, &mut inputs[..]) {
        only.notes.append(&mut notes);
    }
    notes.iter().for_each(|note| output::tell(format_args!("{}: {note}", source.display())));
    let inputs: HashMap<&Path, Result<Loaded>> = batch.jobs.iter().map(|job| job.name.as_path()).zip(inputs).collect();
    batch.run(false, FLAWED, |job| match &inputs[job.name.as_path()] {
        Ok(loaded) => Ok(loaded.report(&job.path)),
        Err(Failure::Message(message)) => fail(message),
        Err(Failure::ClosedPipe(status)) => Err(Failure::ClosedPipe(*status)),
    })
}

fn to_file(args: &Args, target: Target, source: &Path, traces: Vec<Trace>) -> Result<Vec<String>> {
    if target == STAR {
        let name = args.destination.output.file_name().unwrap_or_default().to_string_lossy();
        let (file, notes) = convert::to_star_file(&traces, &name, &args.export_options().instrument).about(source)?;
        return args.destination.write(source, |sink| file.write_to(sink)).map(|()| notes);
    }
    // Only what was not asked for by name may be left out.
    let may_leave_out = args.trace.is_empty() && source != args.destination.output;
    let (traces, mut notes) = if may_leave_out { target.gather(traces) } else { (traces, Vec::new()) };
    notes.extend(write(args, target, source, &traces, &args.destination)?);
    Ok(notes)
}

fn to_project(args: &Args, source: &Path, traces: &[Trace]) -> Result<Vec<String>> {
    let (files, notes) = convert::to_star_project(traces, &args.export_options().instrument).about(source)?;
    let destinations = free_children(args, files.iter().map(|(name, _)| name.into()))?;
    for ((_, file), destination) in files.iter().zip(destinations) {
        destination.write(source, |sink| file.write_to(sink))?;
    }
    Ok(notes)
}

/// Converts each input by itself, into a file for each part that the target makes of it.
fn to_directory(args: &Args, target: Target, batch: &Batch) -> Result {
    let folder = |job: &Job| job.name.parent().unwrap_or(Path::new("")).to_owned();
    let names = Mutex::new(HashMap::<String, Names>::new());
    let claim = |job: &Job, wanted: &str| {
        let mut names = names.lock().unwrap_or_else(PoisonError::into_inner);
        names.entry(folder(job).to_string_lossy().to_lowercase()).or_default().claim(wanted)
    };
    let stems: HashMap<&Path, String> =
        batch.jobs.iter().map(|job| (job.name.as_path(), claim(job, &stem(&job.name)))).collect();
    batch.run(false, FLAWED, |job| -> Result<Report> {
        let (mut loaded, own) = (Loaded::from(args, &job.path)?, &stems[job.name.as_path()]);
        let (parts, left_out) = target.divide(std::mem::take(&mut loaded.traces));
        loaded.notes.extend(left_out);
        let names = parts.iter().map(|part| {
            let name = if parts.len() == 1 { own.clone() } else { claim(job, &format!("{own}_{}", part[0].id)) };
            folder(job).join(format!("{name}.{}", target.extension()))
        });
        for (part, destination) in parts.iter().zip(free_children(args, names)?) {
            loaded.notes.extend(write(args, target, &job.path, part, &destination)?);
            if *own != stem(&job.name) {
                loaded.notes.push(format!("written as {}", destination.output.display()));
            }
        }
        Ok(loaded.report(&job.path))
    })
}

/// Outputs in the output directory, all known to be free before any is written.
fn free_children(args: &Args, names: impl Iterator<Item = PathBuf>) -> Result<Vec<Destination>> {
    names.map(|name| args.destination.child(name).and_then(|child| child.ensure_free().map(|()| child))).collect()
}

fn write(
    args: &Args,
    target: Target,
    source: &Path,
    traces: &[Trace],
    destination: &Destination,
) -> Result<Vec<String>> {
    let options = args.export_options();
    let mut progress = Progress::steps(source.display(), traces.iter().map(Trace::len).sum());
    destination.write(source, |sink| convert::export(target, traces, &options, sink, |points| progress.advance(points)))
}

fn stem(name: &Path) -> String {
    name.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
