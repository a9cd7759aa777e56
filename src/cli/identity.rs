//! The inputs of those commands that do not yet name them to their destination.

use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};

use crate::operations::Destination;

static INPUTS: LazyLock<Mutex<Destination>> = LazyLock::new(|| Mutex::new(Destination::new(PathBuf::new())));

/// Names inputs of this run, before any output is written.
pub fn protect<P: AsRef<Path>>(inputs: impl IntoIterator<Item = P>) {
    let mut known = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    *known = known.protecting(inputs);
}

pub fn protected(destination: Destination) -> Destination {
    destination.protecting_as(&INPUTS.lock().unwrap_or_else(PoisonError::into_inner))
}
