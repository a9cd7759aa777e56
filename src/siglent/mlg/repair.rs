//! Repairing a log that is cut off, miscounted, or was still being written.

use super::File;
use super::check::is_width_in_doubt;
use crate::error::{Error, Result};
use crate::model::{correct, discard, size};
use crate::wire::Payload;

pub(super) fn repair(file: &mut File) -> Result<Vec<String>> {
    /// Fewer bytes than this after the last row are junk, unless they make whole rows.
    const LEAST_UNCOUNTED: usize = 512;

    let row_size = file.header.row_size();
    if row_size == 0 || is_width_in_doubt(file) {
        return Err(Error::unsupported("this cannot be repaired: the header does not say which traces a row holds"));
    }
    let (mut steps, header) = (Vec::new(), &mut file.header);
    // A writer that is interrupted leaves rows that it has not counted yet.
    let extra = file.trailing.len();
    if (extra >= LEAST_UNCOUNTED || extra.is_multiple_of(row_size)) && !file.trailing.is_zero() {
        file.data = Payload::concat([&file.data, &std::mem::take(&mut file.trailing)]);
    }
    let (rows, traces) = (file.data.len() / row_size, header.slots().len() as u32);
    discard(&mut steps, "of a row that was cut off", &mut file.data.slice(rows * row_size..));
    discard(&mut steps, "after the last row", &mut file.trailing);
    file.data = file.data.take(0, rows * row_size);
    if rows != size(header.points) {
        steps.push(format!("set header.points to {rows} (it was {}), and the stop time to match", header.points));
        header.set_points(rows)?;
    }
    correct(&mut steps, "header.trace_count", &mut header.trace_count, traces);
    Ok(steps)
}
