//! `labfmt set`

use std::ffi::OsString;
use std::fs::OpenOptions;
use std::path::{Path, PathBuf};

use clap::ArgGroup;

use crate::batch::{Batch, Job, Report};
use crate::input::{self, Reading};
use crate::outcome::{About, Result, fail};
use crate::output::Destination;

/// Change fields, all of them or none in each file
#[derive(clap::Args)]
#[command(
    override_usage = "labfmt set <FILE>... <PATH=VALUE>... <--output <OUT>|--in-place> [OPTIONS]",
    group = ArgGroup::new("where").required(true).multiple(true),
    after_help = "Examples:
  labfmt set run7.dat measurement.title='Gearbox, run 7' -o edited.dat
  labfmt set archive/ channels.0.coupling=ac --in-place --dry-run"
)]
pub struct Args {
    /// Files or directories, then the edits. `labfmt get FILE` lists the paths
    #[arg(required = true, value_name = "FILE|PATH=VALUE")]
    arguments: Vec<OsString>,
    /// The file to write, `-` for standard output, or a directory for several files
    #[arg(short, long, value_name = "OUT", group = "where", conflicts_with = "in_place")]
    output: Option<PathBuf>,
    /// Overwrite only the changed bytes of each file
    #[arg(short, long, group = "where")]
    in_place: bool,
    /// Say what would change, and write nothing
    #[arg(short = 'n', long, group = "where")]
    dry_run: bool,
    /// Replace an output that exists
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let (mut files, mut edits) = (Vec::new(), Vec::new());
    for argument in &args.arguments {
        match argument.to_str().and_then(|text| text.split_once('=')) {
            Some(edit) if !Path::new(argument).exists() => edits.push(edit),
            None if argument.as_encoded_bytes().contains(&b'=') && !Path::new(argument).exists() => {
                return fail(format!("{}: an edit must be given as UTF-8 text", argument.display()));
            }
            _ => files.push(PathBuf::from(argument)),
        }
    }
    if files.is_empty() || edits.is_empty() {
        return fail("give at least one file and one edit, as in: labfmt set FILE PATH=VALUE -o OUT");
    }
    let batch = Batch::gather(&files)?;
    let destination = args.output.clone().map(|output| Destination { output, force: args.force });
    batch.run(false, "flawed", |job| {
        let destination = match destination.as_ref().filter(|_| !args.dry_run) {
            Some(folder) if !batch.is_single || folder.is_directory() => Some(folder.child(&job.name)?),
            other => other.cloned(),
        };
        edit(args, job, &edits, destination.as_ref())
    })
}

fn edit(args: &Args, job: &Job, edits: &[(&str, &str)], destination: Option<&Destination>) -> Result<Report> {
    let path = &job.path;
    let original = input::bytes(path)?;
    let mut file = args.reading.parse(path, original.clone())?;
    let edit = file.set(edits.iter().copied()).about(path)?;
    if let Some(destination) = destination {
        destination.write(path, |sink| file.write_to(sink))?;
    } else if !args.dry_run {
        if !path.metadata().is_ok_and(|file| file.is_file() && !file.permissions().readonly()) {
            return fail(format!(
                "{}: it is read-only or not a plain file, so it cannot be edited in place",
                path.display()
            ));
        }
        file.patch(&original, OpenOptions::new().write(true).open(path).about(path)?).about(path)?;
    }
    let changes = edit.changes.iter().map(|change| {
        let why = if change.derived { " (updated to match)" } else { "" };
        format!("{}: {}: {} -> {}{why}", path.display(), change.path, change.old, change.new)
    });
    let mut report = Report::default();
    if args.dry_run { &mut report.lines } else { &mut report.messages }.extend(changes);
    report.messages.extend(edit.warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
    Ok(report)
}
