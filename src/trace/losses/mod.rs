//! What a trace lost on its way into a file, found by comparing it with what that file reads back as.

mod axis;
mod description;
mod values;

pub(crate) use axis::of_axis;
pub(crate) use description::of_description;
pub(crate) use values::{Allowance, Allowances, Gap, of_values};

use super::Trace;

/// `stored` without the points that a format added and marked as not valid.
fn unpadded(source: &Trace, stored: &Trace) -> Trace {
    if stored.len() > source.len() { stored.cropped() } else { stored.clone() }
}

/// `stored` as peak or rms, whichever `source` is: a format that holds only one has lost nothing.
fn at_level_of(source: &Trace, stored: &Trace) -> Trace {
    let mut stored = stored.clone();
    if let (Some(peak), Some(_)) = (source.is_peak(), stored.level.peak) {
        // It cannot fail, since the level is known.
        let _ = stored.rescale(peak);
    }
    stored
}
