//! `labfmt info`

use std::path::{Path, PathBuf};

use labfmt::{File, Trace};
use serde_json::{Map, Value, json};

use crate::batch::{Batch, Report};
use crate::input::{Interpreting, Reading};
use crate::outcome::{About, Result};
use crate::output::counted;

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
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    interpreting: Interpreting,
}

pub fn run(args: &Args) -> Result {
    Batch::gather(&args.files)?.run(args.json, "flawed", |job| {
        let file = args.reading.open(&job.path)?;
        let traces = file.traces_with(&args.interpreting.options()).about(&job.path)?;
        Ok(if args.json {
            Report { json: as_json(&job.path, &file, traces), ..Report::default() }
        } else {
            Report { lines: as_lines(&job.path, &file, traces), ..Report::default() }
        })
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
    // Eight digits are enough for a summary, and hide the rounding of `start + n * step`.
    let [first, last] =
        [0, trace.len().saturating_sub(1)].map(|index| format!("{:.7e}", trace.x(index)).parse().unwrap_or(f64::NAN));
    let mut text = format!("{}, {size}, x {first:?} to {last:?} {}", trace.kind, trace.axis.unit).trim_end().to_owned();
    if !trace.unit.is_empty() {
        text += &format!(", in {}", trace.unit);
    }
    if !trace.label.is_empty() {
        text += &format!(": {}", trace.label);
    }
    text
}

fn as_json(path: &Path, file: &File, traces: impl Iterator<Item = Trace>) -> Value {
    let location = |sensor: &Option<labfmt::Sensor>| {
        sensor
            .as_ref()
            .map(|sensor| sensor.location)
            .filter(|at| *at != labfmt::Location::default())
            .map(|at| at.to_string())
    };
    let traces = traces.map(|trace| {
        json!({
            "id": trace.id,
            "label": trace.label,
            "kind": trace.kind.to_string(),
            "points": trace.points(),
            "scans": trace.scans(),
            "complex": trace.is_complex(),
            "columns": trace.columns(),
            "missing": trace.missing(),
            "x_domain": trace.axis.domain.to_string(),
            "x_unit": trace.axis.unit,
            "x_start": trace.x(0),
            "x_step": trace.axis.step(),
            "y_unit": trace.unit,
            "response": location(&trace.response),
            "reference": location(&trace.reference),
            "date": trace.date.map(|date| date.to_string()),
            "notes": trace.notes,
        })
    });
    json!({
        "file": path.to_string_lossy(),
        "format": file.format().name(),
        "variant": file.variant(),
        "summary": file.summary().into_iter().map(|(name, value)| (name.replace(' ', "_"), value.into())).collect::<Map<_, _>>(),
        "traces": traces.collect::<Value>(),
    })
}
