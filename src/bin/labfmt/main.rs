//! The `labfmt` command: arguments and printing. All knowledge of formats is in the library.

// Visible to the crate, since the Python package includes this file as a module.
pub(crate) mod batch;
pub(crate) mod choosing;
pub(crate) mod editing;
pub(crate) mod identity;
pub(crate) mod input;
pub(crate) mod interrupt;
pub(crate) mod mapping;
pub(crate) mod outcome;
pub(crate) mod output;

pub(crate) mod build;
pub(crate) mod check;
pub(crate) mod completions;
pub(crate) mod convert;
pub(crate) mod diff;
pub(crate) mod dump;
pub(crate) mod fields;
pub(crate) mod generate;
pub(crate) mod get;
pub(crate) mod info;
pub(crate) mod new;
pub(crate) mod plot;
pub(crate) mod repair;
pub(crate) mod scrub;
pub(crate) mod sdd;
pub(crate) mod set;
pub(crate) mod table;
pub(crate) mod undo;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use outcome::{Failure, Status};

const EXIT_CODES: &str = "\
Exit codes:
  0  success
  1  damage found by `check`, a difference, or a conversion that lacks values
  2  wrong usage, or input that cannot be read";

/// Read, write, edit and generate instrument files: HP/Agilent SDF, STAR, UniPOPS SDD, Sony XMX,
/// and Siglent .bin, .mlg and .slg.
#[derive(Parser)]
#[command(name = "labfmt", version, after_help = EXIT_CODES)]
pub(crate) enum Command {
    Info(info::Args),
    Check(check::Args),
    Get(get::Args),
    Fields(fields::Args),
    Table(table::Args),
    Set(set::Args),
    Undo(undo::Args),
    Scrub(scrub::Args),
    Diff(diff::Args),
    Convert(Box<convert::Args>),
    Dump(dump::Args),
    Build(build::Args),
    New(new::Args),
    Gen(generate::Args),
    Plot(Box<plot::Args>),
    Repair(repair::Args),
    Sdd(sdd::Args),
    Completions(completions::Args),
}

fn main() -> ExitCode {
    ExitCode::from(run(arguments()))
}

/// Windows leaves it to each program to expand `*.dat`.
pub(crate) fn arguments() -> Vec<OsString> {
    #[cfg(windows)]
    return wild::args_os().collect();
    #[cfg(not(windows))]
    std::env::args_os().collect()
}

/// Runs a command line, and returns its exit code.
pub(crate) fn run(arguments: Vec<OsString>) -> u8 {
    let outcome = match Command::parse_from(arguments) {
        Command::Info(args) => info::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Get(args) => get::run(&args),
        Command::Fields(args) => fields::run(&args),
        Command::Table(args) => table::run(&args),
        Command::Set(args) => set::run(&args),
        Command::Undo(args) => undo::run(&args),
        Command::Scrub(args) => scrub::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Dump(args) => dump::run(&args),
        Command::Build(args) => build::run(&args),
        Command::New(args) => new::run(&args),
        Command::Gen(args) => generate::run(&args),
        Command::Plot(args) => plot::run(&args),
        Command::Repair(args) => repair::run(&args),
        Command::Sdd(args) => sdd::run(&args),
        Command::Completions(args) => completions::run(&args),
    };
    let status = outcome.unwrap_or_else(|failure| match failure {
        Failure::ClosedPipe(status) => status,
        Failure::Message(message) => {
            output::tell(format_args!("error: {message}"));
            Status::Failed
        }
    });
    status as u8
}
