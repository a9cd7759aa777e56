//! `labfmt completions`

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::outcome::{Result, Status};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt completions bash > ~/.local/share/bash-completion/completions/labfmt
  labfmt completions powershell >> $PROFILE")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: &Args) -> Result {
    // Gathered first, because the generator panics if its writer fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::cli::Command::command(), "labfmt", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(Status::Success)
}
