//! `labfmt table`

use std::io::Write;
use std::path::PathBuf;
use std::sync::OnceLock;

use crate::table::{Condition, Query, Table};

use crate::cli::batch::{Batch, Report};
use crate::cli::input::{self, Reading};
use crate::cli::outcome::{About, Failure, Result, fail};
use crate::cli::output;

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
    let mut query = Query::default();
    query.fields = input::apart_from_files(&args.field, &mut files);
    query.conditions = args.conditions.clone();
    query.sort = args.sort.clone();
    query.per_scan = args.scans;
    if files.is_empty() {
        return fail("give at least one file or directory, as in: labfmt table DIR --field common.title");
    }
    query.validate()?;
    let batch = Batch::gather(&files)?;
    let rows: Vec<OnceLock<_>> = batch.files.iter().map(|_| OnceLock::new()).collect();
    let status = batch.run_quietly(|job| {
        let own = query.rows(&job.path.to_string_lossy(), &args.reading.open_job(job)?).about(&job.path)?;
        rows[job.index].get_or_init(|| own);
        Ok(Report::default())
    })?;
    let table = Table::new(&query, rows.into_iter().filter_map(OnceLock::into_inner).flatten());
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
