//! Writing traces as any target.

mod csv;
mod output;

use std::io::Write;

use output::Output;

use super::Target;
use super::notes::folded;
use crate::error::{Error, Result};
use crate::file::File;
use crate::trace::{ImportOptions, Trace};

/// How [`export`] writes. Each target uses its own options and ignores the rest.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The crate's own formats: the variant, clipping and spool.
    pub instrument: ImportOptions,
}

/// Writes traces to `sink` as one file, in constant memory. Returns a line for each thing that was
/// lost or rounded.
///
/// `progress` is told of each batch of points as it is written; they add up to the traces' lengths.
///
/// ```
/// use labfmt::convert::{Target, export};
/// use labfmt::{Axis, Complex, Domain, Trace};
///
/// let trace = Trace::new("h", Axis::linear(Domain::Frequency, 10.0, 2.5), &[Complex::new(1.0, -0.5)]);
/// let (mut csv, mut done) = (Vec::new(), 0);
/// export(Target::Csv, &[trace], &Default::default(), &mut csv, |points| done += points)?;
/// assert_eq!((csv.as_slice(), done), (b"frequency (Hz),h real,h imag\n10,1,-0.5\n".as_slice(), 1));
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// The target cannot hold the traces, or not together (see [`Target::gather`]); or the sink fails.
pub fn export(
    target: Target,
    traces: &[Trace],
    options: &ExportOptions,
    mut sink: impl Write,
    mut progress: impl FnMut(usize),
) -> Result<Vec<String>> {
    let first = traces.first().ok_or_else(|| Error::refused("traces", "there are none"))?;
    if let Some(empty) = traces.iter().find(|trace| trace.is_empty()) {
        return Err(empty.unsuited("has no points"));
    }
    if let Some(other) = traces.iter().find(|trace| !target.holds_both(first, trace)) {
        return Err(other
            .unsuited(&format!("differs from {} in axis or shape, so one {target} file cannot hold both", first.id)));
    }
    let mut notes = Vec::new();
    let out = &mut Output { sink: &mut sink, progress: &mut progress, notes: &mut notes };
    match target {
        Target::Csv => csv::write(traces, out)?,
        Target::Instrument(format) => {
            let (file, lost) = File::from_traces(format, traces, &options.instrument)?;
            file.write_to(&mut *out.sink)?;
            out.notes.extend(lost);
            (out.progress)(total_points(traces));
        }
    }
    sink.flush()?;
    Ok(folded(notes))
}

fn total_points(traces: &[Trace]) -> usize {
    traces.iter().map(Trace::len).sum()
}
