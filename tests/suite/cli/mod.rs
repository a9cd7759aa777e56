//! The command, run as a user runs it.

mod batches;
mod editing;
mod generating;
mod journals;
mod notes;
mod places;
mod reading;
mod safety;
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
