//! Calibrating many files.

use super::edit::Plan;
use super::{Destination, EditOptions, Edited, Host, Input, Inputs};
use crate::error::Result;
use crate::file::{CalibrateOptions, File};
use crate::note::{Note, Noted};
use crate::table::{Condition, Query};

/// Calibrates each of `inputs` that passes all `conditions`, as [`File::calibrate`] does, and gives
/// each result to `take` in order. Returns the notes of them all.
///
/// # Errors
/// The options contradict each other, a condition names nothing, or as for [`scrub`](super::scrub).
pub fn calibrate(
    inputs: Inputs,
    conditions: &[Condition],
    calibrate: &CalibrateOptions,
    options: &EditOptions,
    host: &dyn Host,
    take: impl FnMut(&Input, Result<Edited>) -> Result<()>,
) -> Result<Vec<Note>> {
    calibrate.validate()?;
    Query { conditions: conditions.to_vec(), ..Query::default() }.validate()?;
    let mut calibrate = calibrate.clone();
    calibrate.spool = options.destination.clone().unwrap_or_else(|| Destination::new(std::env::temp_dir())).spool();

    let change = |_: &Input, file: &mut File| {
        if !Condition::all_hold(conditions, file, None)? {
            return Ok(Edited::passed_over());
        }
        let Noted { value, notes } = file.calibrate(&calibrate)?;
        Ok(Noted { value: Edited { changes: value.changes, peaks: value.peaks, ..Edited::default() }, notes })
    };
    Plan::new(inputs, options, host)?.carry_out(change, take)
}
