//! `labfmt check`

use std::path::PathBuf;

use crate::Severity;
use serde_json::json;

use crate::cli::batch::{Batch, Report};
use crate::cli::input::Reading;
use crate::cli::outcome::{About, Result, Status};
use crate::cli::output::json_text;

/// List what is damaged or unusual in files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt check run7.dat
  labfmt check --strict --json archive/")]
pub struct Args {
    /// Files, or directories to search
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON: an object for one file, an array for several
    #[arg(long)]
    json: bool,
    /// Count warnings as errors
    #[arg(long)]
    strict: bool,
    /// Also show any text that hides after a NUL
    #[arg(long)]
    hidden: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let batch = Batch::gather(&args.files)?;
    batch.run(args.json, "damaged", |job| {
        let file = args.reading.open_job(job)?;
        let findings = file.check_as(&job.path);
        let is_sound = findings.iter().all(|finding| !args.strict && finding.severity == Severity::Warning);
        let mut report =
            Report { status: if is_sound { Status::Success } else { Status::Flawed }, ..Report::default() };
        let name = job.path.to_string_lossy();
        let hidden = args.hidden.then(|| file.hidden_text()).transpose().about(&job.path)?;
        if args.json {
            let mut json =
                json!({ "file": name, "format": file.format().name(), "ok": is_sound, "findings": findings });
            hidden.iter().for_each(|fields| json["hidden"] = json!(fields));
            report.json = json_text(&json)?;
        } else if findings.is_empty() && batch.is_single {
            report.lines.push(format!("{name}: ok"));
        } else {
            report.lines.extend(findings.iter().map(|finding| format!("{name}: {finding}")));
        }
        report
            .lines
            .extend(hidden.iter().flatten().map(|field| format!("{name}: {}", crate::cli::get::hidden_line(field))));
        Ok(report)
    })
}
