//! The `labfmt` command: arguments and printing. All knowledge of formats is in the library.

mod batch;
mod choosing;
mod editing;
mod host;

mod input;
mod interrupt;
mod junit;
mod mapping;
mod outcome;
mod output;
mod remedies;

mod build;
mod calibrate;
mod check;
mod completions;
mod convert;
mod coverage;
mod diff;
mod dump;
mod fields;
mod generate;
mod get;
mod info;
mod new;
mod plot;
mod reduce;
mod repair;
mod scrub;
mod sdd;
mod set;
mod table;
mod test;
mod undo;
mod written;

use std::ffi::OsString;

use clap::Parser;

use outcome::{Failure, Status};

const EXIT_CODES: &str = "\
Exit codes:
  0  success
  1  damage found by `check`, a difference, a reader that fails `test`, or a conversion that lacks values
  2  wrong usage, or input that cannot be read";

/// The end of the help: a line for each format, and the exit codes.
fn after_help() -> String {
    let mut text = "Formats:\n".to_owned();
    for format in crate::Format::ALL {
        text += &format!("  {format:14}{}\n", format.description());
    }
    format!("{text}\n{EXIT_CODES}")
}

/// Read, write, edit and generate instrument files.
#[derive(Parser)]
#[command(name = "labfmt", version, after_help = after_help())]
enum Command {
    Info(info::Args),
    Check(check::Args),
    Get(get::Args),
    Fields(fields::Args),
    Table(table::Args),
    Set(set::Args),
    Calibrate(calibrate::Args),
    Undo(undo::Args),
    Scrub(scrub::Args),
    Diff(diff::Args),
    Convert(Box<convert::Args>),
    Dump(dump::Args),
    Build(build::Args),
    New(new::Args),
    Gen(generate::Args),
    Test(Box<test::Args>),
    Reduce(reduce::Args),
    Coverage(coverage::Args),
    Plot(Box<plot::Args>),
    Repair(repair::Args),
    Sdd(sdd::Args),
    Completions(completions::Args),
}

/// Runs a command line, whose first word is the program's name, and returns its exit code.
///
/// It takes over the process: it prints, handles signals, and exits on `--help` or wrong usage.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let outcome = match Command::parse_from(arguments) {
        Command::Info(args) => info::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Get(args) => get::run(&args),
        Command::Fields(args) => fields::run(&args),
        Command::Table(args) => table::run(&args),
        Command::Set(args) => set::run(&args),
        Command::Calibrate(args) => calibrate::run(&args),
        Command::Undo(args) => undo::run(&args),
        Command::Scrub(args) => scrub::run(&args),
        Command::Diff(args) => diff::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Dump(args) => dump::run(&args),
        Command::Build(args) => build::run(&args),
        Command::New(args) => new::run(&args),
        Command::Gen(args) => generate::run(&args),
        Command::Test(args) => test::run(&args),
        Command::Reduce(args) => reduce::run(&args),
        Command::Coverage(args) => coverage::run(&args),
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
