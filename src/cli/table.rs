//! `labfmt table`

use std::io::Write;
use std::path::PathBuf;

use crate::table::{Condition, Query, Table};

use crate::cli::batch::Printer;
use crate::cli::host::Terminal;
use crate::cli::input::{self, Reading};
use crate::cli::outcome::{About, Failure, Result, fail};
use crate::cli::output;
use crate::operations;

/// Show chosen fields of many files, a row for each
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt table archive/ --field common.date common.title --sort common.date
  labfmt table archive/ --field 'channels[*].coupling' --where 'measurement.block_size >= 1024' --csv
  labfmt table survey.sdd --scans --field OBJECT common.date --where 'OBJECT ~ ori*'")]
pub struct Args {
    /// Files, or directories to search
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The columns. A record, or a path with *, gives one for each of its fields
    #[arg(long, value_name = "PATH", num_args = 1.., value_delimiter = ',', default_value = "common.*")]
    field: Vec<String>,
    /// Show only the rows that pass. OP is =, !=, <, <=, > or >=, or ~ or !~ for a glob
    #[arg(long = "where", value_name = "'PATH OP VALUE'")]
    conditions: Vec<Condition>,
    /// Sort by this field; give it again to break ties [default: the order of the files]
    #[arg(long, value_name = "PATH")]
    sort: Vec<String>,
    /// SDD: a row for each scan, in which a path such as OBJECT is that scan's
    #[arg(long, alias = "per-scan")]
    scans: bool,
    /// Print CSV, which `labfmt set --from` takes back
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print an array with an object for each row
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let mut files = args.files.clone();
    let query = Query {
        fields: input::apart_from_files(&args.field, &mut files),
        conditions: args.conditions.clone(),
        sort: args.sort.clone(),
        per_scan: args.scans,
    };
    if files.is_empty() {
        return fail("give at least one file or directory, as in: labfmt table DIR --field common.title");
    }
    let inputs = operations::find(&files, &Terminal)?;
    let mut printer = Printer::new(&inputs, false);
    let mut rows = Vec::new();
    let outcome = operations::tabulate(&inputs, &query, &args.reading.options(), &Terminal, |input, own| {
        match own.about(input.path()) {
            Ok(own) => rows.extend(own),
            Err(failure) => printer.print(input, Err(failure))?,
        }
        Ok(())
    });
    let status = printer.finish(outcome.map(|notes| output::tell_coded(&notes)))?;
    let table = Table::new(&query, rows);
    let mut out = output::stdout();
    let written = match args {
        Args { json: true, .. } => output::json_line(&mut out, &table).map_err(Into::into),
        Args { csv: true, .. } => table.write_csv(&mut out),
        _ => table.write_aligned(&mut out),
    };
    written.and_then(|()| Ok(out.flush()?)).map_err(|error| Failure::from(error).with_status(status))?;
    // The process is about to end, and freeing each cell would add a twentieth to its time.
    std::mem::forget(table);
    Ok(status)
}
