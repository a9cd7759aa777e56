//! One output that is ready to be written, and the checks that come before writing.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{ConvertOptions, about_file};
use crate::convert::{self, ExportOptions, Target};
use crate::error::{Error, Result};
use crate::file::{File, each_format};
use crate::model::Model;
use crate::note::{Note, folded};
use crate::operations::{Destination, Host, Progress, Task};
use crate::trace::Trace;

pub(in crate::operations) enum Product {
    /// An instrument's file, whose losses are known.
    File(Box<File>),
    /// Traces, whose losses are found as they are written.
    Traces(Target, Vec<Trace>),
}

/// A product and where it goes.
pub(in crate::operations) struct Output {
    pub(in crate::operations) product: Product,
    pub(in crate::operations) destination: Destination,
}

impl Product {
    /// A file that has kept its headers, and is to be called `name`.
    pub(super) fn kept(file: File, name: &Path, notes: &mut Vec<Note>) -> Self {
        notes.extend(convert::note_misnamed(&file, &file_name(name)));
        Self::File(Box::new(file))
    }

    pub(super) fn like(
        model: &File,
        traces: &[Trace],
        options: &ConvertOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        Ok(Self::File(Box::new(model.build_like(traces, &options.export.instrument)?.noted_in(notes))))
    }

    /// One file called `name`. If it `may_leave_out` traces, it takes those that it can hold together.
    pub(super) fn of_traces(
        target: Target,
        mut traces: Vec<Trace>,
        name: &Path,
        may_leave_out: bool,
        options: &ConvertOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        if let Target::Instrument(format) = target
            && format.makes_projects()
        {
            let built = convert::build_named(format, &traces, &file_name(name), &options.export.instrument)?;
            return Ok(Self::File(Box::new(built.noted_in(notes))));
        }
        // Only what was not asked for by name may be left out.
        if may_leave_out && options.selection.ids.is_empty() {
            traces = target.one_file_of(traces, notes);
        }
        Ok(Self::Traces(target, traces))
    }

    pub(super) fn target(&self) -> Target {
        match self {
            Self::File(file) => Target::Instrument(file.format()),
            Self::Traces(target, _) => *target,
        }
    }

    /// Its proper name, or else `name` with the extension for what it holds.
    pub(super) fn suited_name(&self, name: &Path) -> String {
        let stem = name.file_stem().unwrap_or_default().to_string_lossy();
        let Self::File(file) = self else { return format!("{stem}.{}", self.target().extension()) };
        let proper = convert::proper_names(file.format(), &[file]).pop().flatten();
        let own =
            each_format!(file.format(), M => M::project().zip(file.model::<M>()).map(|(it, file)| it.extension(file)));
        proper.unwrap_or_else(|| format!("{stem}.{}", own.unwrap_or(file.format().extension())))
    }

    pub(super) fn write(
        &self,
        options: &ExportOptions,
        sink: &mut dyn Write,
        progress: &dyn Progress,
    ) -> Result<Vec<Note>> {
        match self {
            Self::File(file) => file.write_to(sink).map(|()| Vec::new()),
            Self::Traces(target, traces) => {
                convert::write(*target, traces, options, sink, |points| progress.advance(points))
            }
        }
    }

    fn points(&self) -> usize {
        match self {
            Self::File(_) => 0,
            Self::Traces(_, traces) => traces.iter().map(Trace::len).sum(),
        }
    }
}

impl Output {
    /// Refuses traces that would only fill the disk, as a mistaken rate can make them.
    fn ensure_room(&self, options: &ExportOptions) -> Result<()> {
        /// No target takes more for a number, with its share of x.
        const WIDEST: u64 = 64;
        /// Less is not worth asking the system about.
        const SLIGHT: u64 = 1 << 24;

        let Product::Traces(target, traces) = &self.product else { return Ok(()) };
        let is_spooled = matches!(target, Target::Instrument(_));
        let numbers =
            traces.iter().map(|trace| trace.len() as u64 * trace.columns() as u64).fold(0, u64::saturating_add);
        let at_most = numbers.saturating_mul(WIDEST);
        if at_most < SLIGHT || self.destination.ensure_room(at_most, is_spooled).is_ok() {
            return Ok(());
        }
        self.destination.ensure_room(estimated_size(*target, traces, options), is_spooled)
    }
}

/// About how many bytes `traces` take, found from how the output grows with the first points of one.
fn estimated_size(target: Target, traces: &[Trace], options: &ExportOptions) -> u64 {
    const SAMPLE: usize = 1 << 14;

    let Some(longest) = traces.iter().max_by_key(|trace| trace.len()).map(Trace::joined) else { return 0 };
    let size_of_first = |points: usize| {
        let mut bytes = Vec::new();
        let start = longest.narrowed(0..1, 0..points);
        convert::write(target, &[start], options, &mut bytes, |_| {}).map_or(0, |_| bytes.len())
    };
    let points = longest.points().min(SAMPLE);
    let added = points - points / 2;
    let each = size_of_first(points).saturating_sub(size_of_first(points / 2)) as f64 / added as f64;
    traces.iter().map(|trace| trace.len() as f64 * each).sum::<f64>() as u64
}

/// Writes the `outputs`, once all are known to be free, to fit and, if `is_strict`, to lose nothing.
/// `notes` has what was found on the way here, and gains what writing finds, as notes about `source`.
pub(in crate::operations) fn deliver(
    outputs: &[Output],
    source: &Path,
    options: &ExportOptions,
    is_strict: bool,
    host: &dyn Host,
    notes: &mut Vec<Note>,
) -> Result<Vec<PathBuf>> {
    for output in outputs {
        output.destination.ensure_free()?;
        output.ensure_room(options)?;
    }
    if is_strict {
        let rehearsed = rehearse(outputs, source, options)?;
        ensure_lossless(notes.iter().cloned().chain(rehearsed).collect())?;
    }
    let mut paths = Vec::new();
    for Output { product, destination } in outputs {
        let progress = match product.points() {
            0 => Box::new(()),
            total => host.progress(Task::Points { source, total }),
        };
        let found = destination.write(host, |sink| product.write(options, sink, &*progress))?;
        notes.extend(about_file(found, source));
        paths.push(destination.path().to_owned());
    }
    Ok(paths)
}

/// The notes that writing `outputs` would give.
pub(super) fn rehearse(outputs: &[Output], source: &Path, options: &ExportOptions) -> Result<Vec<Note>> {
    let mut notes = Vec::new();
    for output in outputs {
        output.ensure_room(options)?;
        notes.extend(output.product.write(options, &mut io::sink(), &())?);
    }
    Ok(about_file(notes, source))
}

pub(super) fn ensure_lossless(notes: Vec<Note>) -> Result<()> {
    if notes.iter().any(|note| note.class().is_loss()) { Err(Error::lossy(folded(notes))) } else { Ok(()) }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
