//! `labfmt set`

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::cli::editing::{Editing, Teller};
use crate::cli::host::Terminal;
use crate::cli::input::{self, Reading};
use crate::cli::outcome::{About, Result, fail};
use crate::operations::{self, Inputs, Loader, SetOptions};
use crate::table::{Condition, Sheet};
use crate::{Shift, storage};

/// Change fields, all of them or none in each file
#[derive(clap::Args)]
#[command(
    override_usage = "labfmt set <FILE>... <PATH=VALUE>... <--output <OUT>|--in-place> [OPTIONS]",
    after_help = "Examples:
  labfmt set run7.dat measurement.title='Gearbox, run 7' -o edited.dat
  labfmt set archive/ 'channels[*].coupling=ac' --where 'common.date < 2024' --in-place --dry-run
  labfmt set night.sdd --scans OBJECT=W51M --where 'OBJECT = W51' --in-place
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
    /// SDD: test each scan, as `labfmt table --scans` does, and change only those that pass
    #[arg(long)]
    scans: bool,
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

pub fn run(args: &Args) -> Result {
    let mut files = Vec::new();
    let mut set = SetOptions::default();
    for argument in &args.arguments {
        if !argument.as_encoded_bytes().contains(&b'=') || storage::exists(Path::new(argument)) {
            files.push(PathBuf::from(argument));
        } else if let Some((path, value)) = argument.to_str().and_then(|text| text.split_once('=')) {
            set.assignments.push((path.to_owned(), value.to_owned()));
        } else {
            return fail(format!("{}: an edit must be given as UTF-8 text", argument.display()));
        }
    }
    set.conditions.clone_from(&args.conditions);
    set.per_scan = args.scans;
    set.copy_from.clone_from(&args.copy_from);
    set.copied_fields = input::apart_from_files(&args.field, &mut files);
    set.shift_dates = args.shift_dates;
    let options = args.editing.options(&args.reading);

    if let Some(table) = &args.from {
        if !files.is_empty() {
            return fail(format!("{}: the table names the files, so give no others", table.display()));
        }
        let sheet = Sheet::parse(&Loader::new(&Terminal).bytes(table)?).about(table)?;
        if sheet.files().is_empty() {
            return fail(format!("{}: it has no rows", table.display()));
        }
        let mut teller = Teller::new(&Inputs::default(), &options, args.editing.printing)?;
        let tell = |input: &_, edited| teller.tell(input, edited);
        let outcome = operations::apply_table(&sheet, Some(table), &set, &options, &Terminal, tell);
        return teller.finish(outcome);
    }

    let has_change = !set.assignments.is_empty() || set.copy_from.is_some() || set.shift_dates.is_some();
    if files.is_empty() || !has_change {
        return fail("give at least one file and one edit, as in: labfmt set FILE PATH=VALUE -o OUT");
    }
    let inputs = operations::find(&files, &Terminal)?;
    let mut teller = Teller::new(&inputs, &options, args.editing.printing)?;
    let outcome = operations::set(inputs, &set, &options, &Terminal, |input, edited| teller.tell(input, edited));
    teller.finish(outcome)
}
