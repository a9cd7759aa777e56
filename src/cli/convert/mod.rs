//! `labfmt convert`

mod args;
mod data;
mod load;
mod pool;
pub mod processing;
mod writing;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::convert::{self, Names, Target};
use crate::{File, Format, Trace};

pub use args::Args;
use load::Input;
use pool::Pool;

use crate::cli::batch::{Batch, Job, Report};
use crate::cli::outcome::{About, Result, fail};
use crate::cli::output::{Destination, Progress};
use crate::cli::{identity, input};

const STAR: Target = Target::Instrument(Format::Star);
const FLAWED: &str = "written only in part";

pub fn run(args: &Args) -> Result {
    let destination = &args.destination;
    let batch = Batch::gather(&args.inputs)?;
    identity::protect(batch.files.iter().map(|job| &job.path).chain(&args.like));
    if let Some(template) = &args.like {
        return like(args, template, &batch);
    }
    let extension = destination.output.extension().filter(|_| !destination.is_directory());
    let implied = extension.and_then(|extension| Target::from_extension(extension.to_str()?));
    let Some(target) = args.to.or(implied) else {
        let names: Vec<&str> = Target::all().map(Target::name).collect();
        let output = destination.output.display();
        let names = names.join(", ");
        return fail(format!("{output}: the name does not say what to write; add --to with one of {names}"));
    };
    let is_named_as_file = implied.is_some() || destination.is_standard_output() || destination.output.is_file();
    if !destination.is_directory() && (batch.is_single || is_named_as_file) {
        destination.ensure_free()?;
        let mut pool = Pool::open(args, &batch)?;
        let notes = to_file(args, target, &mut pool)?;
        return pool.report(notes);
    }
    if target == STAR {
        let mut pool = Pool::open(args, &batch)?;
        let notes = to_project(args, &mut pool)?;
        return pool.report(notes);
    }
    to_directory(args, target, &batch)
}

/// Puts the inputs' samples under the headers of the file at `path`.
fn like(args: &Args, path: &Path, batch: &Batch) -> Result {
    args.destination.ensure_free()?;
    let template = File::parse(input::bytes(path)?).about(path)?;
    let target = Target::Instrument(template.format());
    if args.to.is_some_and(|to| to != target) {
        return fail(format!("{}: its format is {target}, and --like writes no other", path.display()));
    }
    if let Some(shortfall) = template.shortfalls(&[]).first() {
        return fail(format!("{}: a damaged file is no model for another: {shortfall}", path.display()));
    }
    let mut pool = Pool::open(args, batch)?;
    let mut notes = Vec::new();
    let traces: Vec<Trace> =
        pool.take(|input| input.traces(None))?.into_iter().flat_map(|(_, traces)| traces).collect();
    if !traces.is_empty() {
        let file;
        (file, notes) = template.with_values(&traces, &args.export_options().instrument).about(pool.source)?;
        args.destination.write(pool.source, |sink| file.write_to(sink))?;
    }
    pool.report(notes)
}

fn to_file(args: &Args, target: Target, pool: &mut Pool<'_>) -> Result<Vec<String>> {
    let source = pool.source;
    let destination = &args.destination;
    let name = destination.output.file_name().unwrap_or_default().to_string_lossy();
    if let Some((file, mut notes)) = Input::merged(&mut pool.inputs, target)? {
        notes.extend(convert::note_on_name(&file, &name));
        return destination.write(source, |sink| file.write_to(sink)).map(|()| notes);
    }
    let lists = pool.take(|input| input.traces(Some(target)))?;
    let traces = pool.pooled(lists, target);
    if traces.is_empty() {
        return Ok(Vec::new());
    }
    if target == STAR {
        let (file, notes) = convert::to_star_file(&traces, &name, &args.export_options().instrument).about(source)?;
        return destination.write(source, |sink| file.write_to(sink)).map(|()| notes);
    }
    // Only what was not asked for by name may be left out.
    let may_leave_out = args.choosing.trace.is_empty() && source != destination.output;
    let (traces, left_out) = if may_leave_out { target.gather(traces) } else { (traces, Vec::new()) };
    Ok([write(args, target, source, &traces, destination)?, left_out].concat())
}

fn to_project(args: &Args, pool: &mut Pool<'_>) -> Result<Vec<String>> {
    let options = args.export_options().instrument;
    let is_alone = pool.inputs.len() == 1;
    let taken = pool.take(|input| {
        let Some(kept) = input.kept(STAR)? else {
            // Tried on each input alone, so that one which STAR cannot hold does not stop the rest.
            let traces = input.traces(Some(STAR))?;
            let tried = if is_alone {
                Ok(())
            } else {
                convert::to_star_project(&traces, &args.export_options().instrument).map(drop)
            };
            return tried.about(input.path).map(|()| (None, traces));
        };
        Ok((Some(kept), Vec::new()))
    })?;
    let (kept, lists): (Vec<_>, Vec<_>) =
        taken.into_iter().map(|(job, (kept, traces))| (kept.map(|file| (job, file)), (job, traces))).unzip();
    let (built, mut notes) = convert::to_star_project(&pool.pooled(lists, STAR), &options).about(pool.source)?;
    let mut files: Vec<(String, File)> = built.into_iter().map(|(name, file)| (name, file.into())).collect();

    let kept: Vec<(&Job, File)> = kept.into_iter().flatten().collect();
    let mut taken: HashSet<String> = files.iter().map(|(name, _)| name.to_lowercase()).collect();
    for (proper, (job, file)) in convert::names_in_project(kept.iter().map(|(_, file)| file)).into_iter().zip(kept) {
        let own = job.name.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let others = std::iter::once(own.clone()).chain((2..).map(|number| format!("{number}_{own}")));
        let name = proper.iter().cloned().chain(others).find(|name| taken.insert(name.to_lowercase())).unwrap_or(own);
        if proper.as_ref() != Some(&name) {
            notes.push(format!("{} has no STAR name that is free, and is written as {name}", job.path.display()));
        }
        files.push((name, file));
    }
    for ((_, file), destination) in files.iter().zip(free_children(args, files.iter().map(|(name, _)| name.into()))?) {
        destination.write(pool.source, |sink| file.write_to(sink))?;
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
        batch.files.iter().map(|job| (job.name.as_path(), claim(job, &stem(&job.name)))).collect();
    batch.run(false, FLAWED, |job| -> Result<Report> {
        let mut input = Input::of(args, &job.path, input::bytes(&job.path)?)?;
        let own = &stems[job.name.as_path()];
        let place = |name: &str| folder(job).join(format!("{name}.{}", target.extension()));
        let destinations = &mut Vec::new();
        let mut left_out = Vec::new();
        if let Some(file) = input.kept(target)? {
            destinations.push(args.destination.child(place(own))?);
            destinations[0].write(&job.path, |sink| file.write_to(sink))?;
        } else {
            let parts;
            (parts, left_out) = target.divide(input.traces(Some(target))?);
            let name = |part: &Vec<Trace>| {
                if parts.len() == 1 { own.clone() } else { claim(job, &format!("{own}_{}", part[0].id)) }
            };
            *destinations = free_children(args, parts.iter().map(|part| place(&name(part))))?;
            for (part, destination) in parts.iter().zip(&*destinations) {
                input.notes.extend(write(args, target, &job.path, part, destination)?);
            }
            input.notes = convert::folded(std::mem::take(&mut input.notes));
        }
        let renamed = destinations.iter().filter(|_| *own != stem(&job.name));
        input
            .notes
            .extend(renamed.map(|destination| format!("written as {}", destination.output.display())).chain(left_out));
        Ok(input.report())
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
