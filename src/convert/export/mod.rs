//! Writing traces as any target.

mod arrays;
mod cell;
mod csv;
mod digits;
mod fits;
mod floats;
mod mat;
mod numpy;
mod output;
mod read_back;
mod ruler;
mod sigrok;
mod uff;
mod vcd;
mod wav;
mod zip;

use std::borrow::Cow;
use std::io::Write;
use std::num::NonZeroUsize;

pub use floats::Precision;
use output::Output;

use super::Target;
use crate::error::{Error, Result};
use crate::file::File;
use crate::note::{Note, NoteCode, folded, sentences};
use crate::trace::{Domain, ImportOptions, Trace};

/// How [`write`](fn@write) writes. Each target uses its own options and ignores the rest.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Binary outputs: the width of the floats. By default it is the narrowest that loses
    /// nothing, except that WAV has single precision.
    pub precision: Option<Precision>,
    /// WAV: divides all samples by the largest, so that they peak at 1.
    pub normalize: bool,
    /// UFF: converts values in units such as g and lbf to SI.
    pub si: bool,
    /// The crate's own formats: the variant, clipping and spool.
    pub instrument: ImportOptions,
    /// How many threads make the output. By default there is one for each core, and 1 starts none.
    /// Where threads cannot start, the caller's does the work.
    pub threads: Option<NonZeroUsize>,
}

/// [`write`], with notes as sentences.
#[doc(hidden)]
pub fn export(
    target: Target,
    traces: &[Trace],
    options: &ExportOptions,
    sink: impl Write,
    progress: impl FnMut(usize),
) -> Result<Vec<String>> {
    write(target, traces, options, sink, progress).map(|notes| sentences(&notes))
}

/// Writes traces to `sink` as one file, in constant memory. Returns a note for each thing that was
/// lost or rounded. What the target has no place for is found by reading a few points back.
///
/// `progress` is told of each batch of points as it is written; they add up to the traces' lengths.
///
/// ```
/// use labfmt::convert::{Target, write};
/// use labfmt::{Axis, Complex, Domain, Trace};
///
/// let trace = Trace::new("h", Axis::linear(Domain::Frequency, 10.0, 2.5), &[Complex::new(1.0, -0.5)]);
/// let (mut csv, mut done) = (Vec::new(), 0);
/// write(Target::Csv, &[trace], &Default::default(), &mut csv, |points| done += points)?;
/// assert_eq!((csv.as_slice(), done), (b"frequency (Hz),h real,h imag\n10,1,-0.5\n".as_slice(), 1));
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// The target cannot hold the traces, or not together; or the sink fails.
pub fn write(
    target: Target,
    traces: &[Trace],
    options: &ExportOptions,
    mut sink: impl Write,
    mut progress: impl FnMut(usize),
) -> Result<Vec<Note>> {
    let mut notes = Vec::new();
    let traces = &*in_units_held(target, traces, options, &mut notes);
    let first = traces.first().ok_or_else(|| Error::refused("traces", "there are none"))?;
    if let Some(empty) = traces.iter().find(|trace| trace.is_empty()) {
        return Err(empty.unsuited("has no points"));
    }
    if let Some(other) = traces.iter().skip(1).find(|trace| !target.holds_both(first, trace)) {
        return Err(other
            .unsuited(&format!("differs from {} in axis or shape, so one {target} file cannot hold both", first.id)));
    }
    write_unchecked(target, traces, options, &mut sink, &mut progress, &mut notes)?;
    sink.flush()?;
    if !matches!(target, Target::Instrument(_)) {
        read_back::note_losses(target, traces, options, &mut notes);
    }
    Ok(folded(notes))
}

/// The traces, in SI units if those were asked for, and else with x in its usual unit unless the target says what
/// unit x is in.
fn in_units_held<'a>(
    target: Target,
    traces: &'a [Trace],
    options: &ExportOptions,
    notes: &mut Vec<Note>,
) -> Cow<'a, [Trace]> {
    let mut traces = Cow::Borrowed(traces);
    if options.si && matches!(target, Target::Uff | Target::UffBinary) {
        return traces.iter().map(|trace| uff::in_si(trace, notes)).collect();
    }
    // UFF and SDFITS have a label for it, which many readers never look at.
    let says_the_unit = matches!(target, Target::Csv | Target::Npy | Target::Npz | Target::Mat | Target::Instrument(_));
    if !says_the_unit && traces.iter().any(|trace| trace.axis.has_unusual_unit()) {
        for trace in traces.to_mut() {
            trace.convert_x_to_usual(notes);
        }
    }
    traces
}

fn write_unchecked(
    target: Target,
    traces: &[Trace],
    options: &ExportOptions,
    sink: &mut dyn Write,
    progress: &mut dyn FnMut(usize),
    notes: &mut Vec<Note>,
) -> Result<()> {
    let out = &mut Output { sink, progress, notes, threads: options.threads };
    match target {
        Target::Csv => csv::write(traces, out)?,
        Target::Npy => numpy::write_npy(traces, options, out)?,
        Target::Npz => numpy::write_npz(traces, options, out)?,
        Target::Mat => mat::write(traces, options, out)?,
        Target::Wav => wav::write(traces, options, out)?,
        Target::Uff => uff::write(traces, uff::Form::Text, options, out)?,
        Target::UffBinary => uff::write(traces, uff::Form::Binary, options, out)?,
        Target::Fits => fits::write(traces, options, out)?,
        Target::Vcd => vcd::write(traces, out)?,
        Target::Sigrok => sigrok::write(traces, out)?,
        Target::Instrument(format) => {
            // Copies of a great many traces would take memory, and those are short.
            let on_threads = |trace: &Trace| trace.clone().on_threads(options.threads);
            let shared = (traces.len() <= 1000).then(|| Vec::from_iter(traces.iter().map(on_threads)));
            let file =
                File::build(format, shared.as_deref().unwrap_or(traces), &options.instrument)?.noted_in(out.notes);
            out.payload(&file.assemble()?)?;
            (out.progress)(total_points(traces));
        }
    }
    Ok(())
}

/// The step of recordings that share an axis, for a `format` whose time starts at 0.
fn time_base(traces: &[Trace], format: &str, notes: &mut Vec<Note>) -> Result<f64> {
    for trace in traces {
        trace.single_scan(format)?;
    }
    let first = &traces[0];
    let (start, step) = traces[0].joined().even_axis(format)?;
    if first.axis.domain != Domain::Time || step < 0.0 {
        return Err(first.unsuited(&format!("is over {}, and {format} needs time that rises", first.axis.domain)));
    }
    if start != 0.0 {
        let message = format!("time in {format} starts at 0, not at {start:?} s");
        notes.push(Note::new(NoteCode::XShifted, message).up_to(start.abs()));
    }
    Ok(step)
}

/// The samples in a second, for a `format` that holds a whole number of them, up to `most`.
fn whole_rate(trace: &Trace, step: f64, format: &str, most: u64, notes: &mut Vec<Note>) -> Result<u64> {
    let rate = step.recip();
    if !(1.0..=most as f64).contains(&rate.round()) {
        return Err(trace.unsuited(&format!("has {rate:?} samples a second, and {format} holds 1 to {most}")));
    }
    // A step that was stored in single precision is this far from its whole rate.
    if (rate - rate.round()).abs() > rate * f64::from(f32::EPSILON) {
        let message = format!("{format} holds a whole sample rate, so {rate:?} Hz is written as {} Hz", rate.round());
        let moved = (rate.round().recip() - step).abs() * trace.len() as f64;
        notes.push(Note::new(NoteCode::XRounded, message).up_to(moved));
    }
    Ok(rate.round() as u64)
}

/// Text for a field that takes at most `width` printable ASCII characters. Blanks are never doubled.
fn ascii(text: &str, width: usize) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    let text = words.collect::<Vec<_>>().join(" ").replace('²', "^2").replace(['µ', 'μ'], "u").replace('°', "deg");
    text.chars().take(width).map(|c| if c.is_ascii() { c } else { '?' }).collect()
}

fn total_points(traces: &[Trace]) -> usize {
    traces.iter().map(Trace::len).sum()
}
