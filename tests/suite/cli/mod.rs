//! The command, run as a user runs it.

mod batches;
mod editing;
mod generating;
mod journals;
mod notes;
mod places;
mod reading;
mod replacing;
mod rollbacks;
mod safety;
mod scrubbing;
mod sharing;
mod tables;

use labfmt::sdf::{Builder, Dataset};

use crate::support::Sandbox;

/// A folder with `a.dat`, a small SDF file.
fn sandbox() -> Sandbox {
    let file =
        Builder::new().title("Gearbox").dataset(Dataset::power_spectrum().axis(0.0, 8.0).vector(&[1.0, 2.0, 4.0]));
    let sandbox = Sandbox::new();
    file.build().unwrap().save(sandbox.path("a.dat")).unwrap();
    sandbox
}

fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap()
}

/// Runs a command line under a `limit`, as `prlimit` takes it.
#[cfg(target_os = "linux")]
fn limited(sandbox: &Sandbox, limit: &str, line: &str) -> std::process::Output {
    let labfmt = sandbox.command(&line.split_whitespace().collect::<Vec<_>>());
    let mut command = std::process::Command::new("prlimit");
    command.args([limit, "--core=0"]).arg(labfmt.get_program()).args(labfmt.get_args());
    command.current_dir(sandbox.path("")).output().unwrap()
}

fn set_read_only(sandbox: &Sandbox, name: &str) {
    let mut permissions = sandbox.path(name).metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path(name), permissions).unwrap();
}
