//! `labfmt set`

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::table::{Condition, Query, Sheet};
use crate::{Edit, File, Shift};

use crate::cli::batch::{Batch, Job, Report};
use crate::cli::editing::{Editing, Outcome};
use crate::cli::input::{self, Reading};
use crate::cli::outcome::{About, Result, Status, fail};
use crate::cli::{identity, output};

/// Change fields, all of them or none in each file
#[derive(clap::Args)]
#[command(
    override_usage = "labfmt set <FILE>... <PATH=VALUE>... <--output <OUT>|--in-place> [OPTIONS]",
    after_help = "Examples:
  labfmt set run7.dat measurement.title='Gearbox, run 7' -o edited.dat
  labfmt set archive/ 'channels[*].coupling=ac' --where 'common.date < 2024' --in-place --dry-run
  labfmt set archive/ --shift-dates=-1h30m --in-place --journal clock.journal
  labfmt set run8.dat --copy-from run7.dat --field channels.0 common.title -o edited.dat
  labfmt set --from titles.csv --in-place"
)]
pub struct Args {
    /// Files or directories, then the edits. `labfmt get FILE` lists the paths
    #[arg(required_unless_present_any = ["from", "field"], value_name = "FILE|PATH=VALUE")]
    arguments: Vec<OsString>,
    /// Edit only the files that pass, as for `labfmt table`
    #[arg(long = "where", value_name = "'PATH OP VALUE'")]
    conditions: Vec<Condition>,
    /// Set the cells that were changed in a table from `labfmt table --csv`, in the files that it names
    #[arg(long, value_name = "TABLE")]
    from: Option<PathBuf>,
    /// Take the values of --field from this file
    #[arg(long, value_name = "FILE", requires = "field")]
    copy_from: Option<PathBuf>,
    /// The fields or whole records to copy
    #[arg(long, value_name = "PATH", num_args = 1.., requires = "copy_from")]
    field: Vec<String>,
    /// Move every date and time, by an amount such as -1h30m, 2d or 1y
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    shift_dates: Option<Shift>,
    #[command(flatten)]
    editing: Editing,
    #[command(flatten)]
    reading: Reading,
}

/// All that is to be done to each file, in this order.
struct Changes<'a> {
    args: &'a Args,
    sheet: Option<Sheet>,
    source: Option<(File, Vec<String>)>,
    edits: Vec<(&'a str, &'a str)>,
}

pub fn run(args: &Args) -> Result {
    let mut files = Vec::new();
    let mut edits = Vec::new();
    for argument in &args.arguments {
        match argument.to_str().and_then(|text| text.split_once('=')) {
            Some(edit) if !Path::new(argument).exists() => edits.push(edit),
            None if argument.as_encoded_bytes().contains(&b'=') && !Path::new(argument).exists() => {
                return fail(format!("{}: an edit must be given as UTF-8 text", argument.display()));
            }
            _ => files.push(PathBuf::from(argument)),
        }
    }
    let fields = input::apart_from_files(&args.field, &mut files);
    let has_change = !edits.is_empty() || args.copy_from.is_some() || args.shift_dates.is_some();
    if args.from.is_none() && (files.is_empty() || !has_change) {
        return fail("give at least one file and one edit, as in: labfmt set FILE PATH=VALUE -o OUT");
    }
    let mut query = Query::default();
    query.conditions.clone_from(&args.conditions);
    query.validate()?;
    identity::protect(args.from.iter().chain(&args.copy_from));

    let source =
        args.copy_from.as_ref().map(|path| Reading::default().open(path).map(|file| (file, fields))).transpose()?;
    if let (Some(path), Some((source, fields))) = (&args.copy_from, &source) {
        fields.iter().try_for_each(|field| source.fields(field).map(drop)).about(path)?;
    }
    let sheet = args.from.as_ref().map(|path| Sheet::parse(&input::bytes(path)?).about(path)).transpose()?;
    let changes = Changes { args, sheet, source, edits };
    let batch = match args.from.as_ref().zip(changes.sheet.as_ref()) {
        Some((table, _)) if !files.is_empty() => {
            return fail(format!("{}: the table names the files, so give no others", table.display()));
        }
        Some((table, sheet)) => changes.rehearsed(table, sheet)?,
        None => Batch::gather(&files)?,
    };
    args.editing.run(batch, &args.reading, |job, file| changes.make(job, file))
}

impl Changes<'_> {
    /// The table's files, once every one of them has been found to take its changes.
    fn rehearsed(&self, table: &Path, sheet: &Sheet) -> Result<Batch> {
        output::tell_notes(table, sheet.notes());
        let locate = |name: &String| {
            let beside = table.with_file_name(name);
            if Path::new(name).exists() || !beside.exists() { name.into() } else { beside }
        };
        if sheet.files().is_empty() {
            return fail(format!("{}: it has no rows", table.display()));
        }
        let batch = Batch(crate::operations::Inputs::listed(sheet.files().iter().map(locate).collect())?);
        identity::protect(batch.files.iter().map(|job| &job.path));
        let rehearse = |job: &Job| {
            self.make(job, &mut self.args.reading.open(&job.path)?)?;
            self.args.editing.rehearse(&batch, job).map(|()| Report::default())
        };
        match batch.run_quietly(rehearse)? {
            Status::Success => Ok(batch),
            _ => fail(format!("{}: no file was changed", table.display())),
        }
    }

    fn make(&self, job: &Job, file: &mut File) -> Result<Outcome> {
        for condition in &self.args.conditions {
            if !condition.holds(file).about(&job.path)? {
                return Ok(Outcome::PassedOver);
            }
        }
        let made = [
            self.sheet.as_ref().map(|sheet| sheet.apply(&sheet.files()[job.index], file)),
            self.source.as_ref().map(|(source, fields)| file.copy_fields(source, fields)),
            (!self.edits.is_empty()).then(|| file.set(self.edits.iter().copied())),
            self.args.shift_dates.map(|shift| file.shift_dates(shift)),
        ];
        let mut lines = Vec::new();
        let mut messages = Vec::new();
        for edit in made.into_iter().flatten() {
            let Edit { changes, warnings, notes, .. } = edit.about(&job.path)?;
            lines.extend(changes.iter().map(|change| {
                let why = if change.derived { " (updated to match)" } else { "" };
                format!("{}: {} -> {}{why}", change.path, change.old, change.new)
            }));
            messages.extend(warnings.iter().map(ToString::to_string).chain(notes));
        }
        Ok(Outcome::Changed { lines, messages })
    }
}
