//! The `labfmt` command: arguments and printing. All knowledge of formats is in the library.

mod batch;
mod input;
mod outcome;
mod output;

mod build;
mod check;
mod completions;
mod convert;
mod diff;
mod dump;
mod generate;
mod get;
mod info;
mod new;
mod plot;
mod repair;
mod sdd;
mod set;

use std::process::ExitCode;

use clap::Parser;

use outcome::{Failure, Status};

const EXIT_CODES: &str = "\
Exit codes:
  0  success
  1  damage found by `check`, a difference, or a trace written only in part
  2  wrong usage, or input that cannot be read";

/// Read, write, edit and generate instrument files: HP/Agilent SDF, STAR, UniPOPS SDD, Sony XMX,
/// and Siglent .bin, .mlg and .slg.
#[derive(Parser)]
#[command(name = "labfmt", version, after_help = EXIT_CODES)]
enum Command {
    Info(info::Args),
    Check(check::Args),
    Get(get::Args),
    Set(set::Args),
    Diff(diff::Args),
    Convert(convert::Args),
    Dump(dump::Args),
    Build(build::Args),
    New(new::Args),
    Gen(generate::Args),
    Plot(plot::Args),
    Repair(repair::Args),
    Sdd(sdd::Args),
    Completions(completions::Args),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Info(args) => info::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Get(args) => get::run(&args),
        Command::Set(args) => set::run(&args),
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
    ExitCode::from(status as u8)
}
