//! The `labfmt` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    // Windows leaves it to each program to expand `*.dat`.
    #[cfg(windows)]
    let arguments = wild::args_os();
    #[cfg(not(windows))]
    let arguments = std::env::args_os();
    ExitCode::from(labfmt::cli::run(arguments))
}
