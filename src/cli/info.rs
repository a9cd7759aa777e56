//! `labfmt info`

use std::path::{Path, PathBuf};

use crate::{Field, File, Summary, Trace, TraceSummary};

use crate::cli::batch::{Batch, Report};
use crate::cli::input::{Interpreting, Reading};
use crate::cli::outcome::{About, Result};
use crate::cli::output::{counted, json_text};

/// A summary stays short. `--json` lists every trace.
const MOST_TRACES: usize = 24;

/// Summarise files and list their traces
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt info run7.dat
  labfmt info --json captures/")]
pub struct Args {
    /// Files, or directories to search
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON: an object for one file, an array for several
    #[arg(long)]
    json: bool,
    /// Also show any text that hides after a NUL
    #[arg(long)]
    hidden: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    interpreting: Interpreting,
}

#[derive(serde::Serialize)]
struct Named<'a> {
    file: &'a str,
    #[serde(flatten)]
    summary: Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    hidden: Option<Vec<Field>>,
}

pub fn run(args: &Args) -> Result {
    Batch::gather(&args.files)?.run(args.json, "flawed", |job| {
        let file = args.reading.open_job(job)?;
        let options = args.interpreting.options();
        let mut report = Report::default();
        let hidden = args.hidden.then(|| file.hidden_text()).transpose().about(&job.path)?;
        if args.json {
            let summary = file.summarize(&options).about(&job.path)?;
            report.json = json_text(&Named { file: &job.path.to_string_lossy(), summary, hidden })?;
        } else {
            report.lines = as_lines(&job.path, &file, file.traces_with(&options).about(&job.path)?);
            report
                .lines
                .extend(hidden.iter().flatten().map(|field| format!("  {}", crate::cli::get::hidden_line(field))));
        }
        Ok(report)
    })
}

fn as_lines(path: &Path, file: &File, mut traces: impl Iterator<Item = Trace>) -> Vec<String> {
    let mut lines = vec![format!("{}: {}, {}", path.display(), file.format(), file.variant())];
    lines.extend(file.summary().iter().map(|(name, value)| format!("  {name}: {value}")));
    let shown: Vec<Trace> = traces.by_ref().take(MOST_TRACES).collect();
    let width = shown.iter().map(|trace| trace.id.len()).max().unwrap_or(0);
    lines.extend(shown.iter().map(|trace| format!("  {:width$}  {}", trace.id, describe(trace))));
    match traces.count() {
        0 if shown.is_empty() => lines.push("  no traces".to_owned()),
        0 => {}
        more => lines.push(format!("  and {} (--json lists all)", counted(more, "more trace"))),
    }
    for note in shown.iter().flat_map(|trace| &trace.notes).map(|note| format!("  note: {note}")) {
        if !lines.contains(&note) {
            lines.push(note);
        }
    }
    lines
}

fn describe(trace: &Trace) -> String {
    let mut size = counted(trace.points(), if trace.is_complex() { "complex point" } else { "point" });
    if trace.scans() > 1 {
        size = format!("{} of {size}", counted(trace.scans(), "scan"));
    }
    if trace.missing() > 0 {
        size += &format!(" ({} missing)", trace.missing());
    }
    let summary = TraceSummary::from(trace);
    let span = |ends: [f64; 2]| {
        // Eight digits are enough for a summary, and hide the rounding of `start + n * step`.
        let [first, last] = ends.map(|x| format!("{x:.7e}").parse().unwrap_or(f64::NAN));
        format!("x {first:?} to {last:?} {}", trace.axis.unit).trim_end().to_owned()
    };
    let mut text = format!("{}, {size}, ", trace.kind);
    if (1..summary.points).contains(&summary.valid_points) {
        text += &format!(
            "of which {} are valid, {}",
            summary.valid_points,
            span([summary.valid_x_start, summary.valid_x_end])
        );
    } else {
        text += &span([summary.x_start, summary.x_end]);
    }
    if !trace.unit.is_empty() {
        text += &format!(", in {}", trace.unit);
    }
    if !trace.label.is_empty() {
        text += &format!(": {}", trace.label);
    }
    text
}
