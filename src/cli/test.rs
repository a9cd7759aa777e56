//! `labfmt test`

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::json;

use crate::cli::generate::Files;
use crate::cli::host::Terminal;
use crate::cli::junit;
use crate::cli::outcome::{Failure, Result, Status};
use crate::cli::output::{self, Destination};
use crate::operations::testing::{self, Program, TestOptions, TestReport};

/// Run any reader on generated files, and name the cause of each failure
#[derive(clap::Args)]
#[command(after_help = "\
The reader prints a JSON array with an object for each trace: `values`, and if it likes `id` and `x`.
`values` is flat, and `null` is NaN. Or it prints columns of numbers. It exits with anything but 0 to
refuse the file. The exit code is 0, 1 for failures, or 2 if the reader cannot be run.

Examples:
  labfmt test sdf -- ./reader {}
  labfmt test sdf --with header.revision=2 --partial -- python3 first_trace.py {}
  labfmt test siglent-bin --damage any --crashes-only --junit report.xml -- ./viewer --batch {}")]
pub struct Args {
    #[command(flatten)]
    generated: Files,
    /// This many random files [default: the covering set]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    count: Option<u32>,
    /// Leave out the few damaged files that follow the covering set to find crashes and hangs
    #[arg(long, conflicts_with = "damage")]
    no_damage: bool,
    /// Also test these files or directories of your own, against what labfmt reads from them
    #[arg(long, value_name = "FILE", num_args = 1..)]
    files: Vec<PathBuf>,
    /// Only a crash or a hang fails, whatever the reader prints
    #[arg(long)]
    crashes_only: bool,
    /// The reader may give only the first traces of a file, or those whose ids it gives
    #[arg(long)]
    partial: bool,
    /// How many files to read at a time [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Where to save the smallest file of each group of failures
    #[arg(long, value_name = "DIR", default_value = "failures")]
    keep: PathBuf,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Also write the report as JUnit XML, replacing the file
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    reader: Running,
}

/// The program to run on each file.
#[derive(clap::Args)]
pub struct Running {
    /// How long the reader may take over one file
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// The reader and its arguments, with {} for the file. No shell is used
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<OsString>,
}

impl Running {
    pub fn program(&self) -> Result<Program> {
        Ok(Program::new(&self.command)?)
    }
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0")
}

pub fn run(args: &Args) -> Result {
    let program = args.reader.program()?;
    let generator = args.generated.generator()?;
    let junit = args.junit.clone().map(|path| Destination::new(path, true).place().protecting(&args.files));
    if let Some(junit) = &junit {
        junit.ensure_free()?;
    }
    let options = TestOptions {
        count: args.count.map(|count| count as usize),
        probes_damage: !args.no_damage,
        files: args.files.clone(),
        crashes_only: args.crashes_only,
        partial: args.partial,
        timeout: args.reader.timeout,
        jobs: args.jobs,
        keep: Some(args.keep.clone()),
    };
    let report = testing::test(&generator, &program, &options, &Terminal)?;
    let status = if report.passed() { Status::Success } else { Status::Flawed };
    let printed = print(args, &report);
    if let Some(junit) = junit {
        junit.write(&Terminal, |sink| Ok(junit::write(sink, args.generated.format.name(), &report)?))?;
    }
    printed.map_err(|error| Failure::from(error).with_status(status))?;
    Ok(status)
}

fn print(args: &Args, report: &TestReport) -> std::io::Result<()> {
    let mut out = output::stdout();
    if args.json {
        let Files { format, seed, .. } = args.generated;
        let TestReport { files, groups, remarks } = report;
        let failed = files.iter().filter(|file| file.failure.is_some()).count();
        let json = json!({
            "format": format.name(),
            "seed": seed,
            "ok": report.passed(),
            "tested": files.iter().filter(|file| !file.skipped).count(),
            "failed": failed,
            "groups": groups,
            "remarks": remarks,
            "files": files,
        });
        output::json_line(&mut out, &json)?;
    } else {
        writeln!(out, "{report}")?;
    }
    out.flush()
}
