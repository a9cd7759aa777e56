//! Repairing damage.

use super::check::{COUNT, stale_extremes};
use super::edit::lines;
use super::{File, LINE_SIZE, MAX_LINES};
use crate::error::Result;
use crate::model::{correct, discard, narrow};
use crate::wire::Payload;

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    let mut steps = Vec::new();
    // Bytes after the counted lines are lines too if the axis ends where they do.
    let all = Payload::concat([&file.data, &file.trailing]);
    let on_axis = f64::from((file.axis.end - file.axis.start) / file.axis.step).round() + 1.0;
    if file.measurement.line_count <= 0 || on_axis == (all.len() / LINE_SIZE) as f64 {
        (file.data, file.trailing) = (all.take(0, MAX_LINES * LINE_SIZE), all.slice(MAX_LINES * LINE_SIZE..));
    }
    let lines = file.data.len() / LINE_SIZE;
    discard(&mut steps, "of a line that was cut off", &mut file.data.slice(lines * LINE_SIZE..));
    discard(&mut steps, "after the last line", &mut file.trailing);
    file.data = file.data.take(0, lines * LINE_SIZE);
    correct(&mut steps, COUNT, &mut file.measurement.line_count, narrow(COUNT, lines)?);
    for (index, _, value) in stale_extremes(file) {
        correct(&mut steps, lines::PATHS[index], file.measurement.extremes_mut()[index], value);
    }
    Ok(steps)
}
