//! Reading the chosen traces of one input.

use std::path::Path;

use labfmt::{Bytes, Format, Severity, Trace, convert};

use super::args::Args;
use super::data::Data;
use crate::batch::Report;
use crate::input;
use crate::outcome::{About, Result, Status};

pub struct Loaded {
    pub traces: Vec<Trace>,
    pub notes: Vec<String>,
    status: Status,
}

impl Loaded {
    pub fn from(args: &Args, path: &Path) -> Result<Self> {
        let bytes = input::bytes(path)?;
        let is_forced = args.reading.format.is_some() || args.reading.layout.is_some();
        let is_data = !is_forced && Format::detect(&bytes).is_err() && convert::is_data(&bytes);
        if is_data { of_data(args, path, bytes) } else { of_instrument(args, path, bytes) }
    }

    fn new(traces: Vec<Trace>, notes: Vec<String>) -> Self {
        let status = if traces.iter().any(is_partial) { Status::Flawed } else { Status::Success };
        Self { traces, notes, status }
    }

    pub fn report(&self, path: &Path) -> Report {
        let messages = self.notes.iter().map(|note| format!("{}: {note}", path.display())).collect();
        Report { status: self.status, messages, ..Report::default() }
    }
}

fn is_partial(trace: &Trace) -> bool {
    trace.missing() > 0
}

fn of_data(args: &Args, path: &Path, bytes: Bytes) -> Result<Loaded> {
    let (traces, assumed) = convert::import(bytes, &args.data_options()).about(path)?;
    let (traces, notes) = args.selection().of_traces(traces).about(path)?;
    Ok(Loaded::new(traces, [assumed, notes].concat()))
}

fn of_instrument(args: &Args, path: &Path, bytes: Bytes) -> Result<Loaded> {
    let file = args.reading.parse(path, bytes)?;
    let (traces, notes) = args.selection().of_file(&file, &args.interpreting.options()).about(path)?;
    let mut loaded = Loaded::new(traces, notes);
    if args.trace.is_empty() && file.check().iter().any(|finding| finding.severity == Severity::Error) {
        loaded.notes.push("the file is damaged, so traces may be missing; `labfmt check` says how".to_owned());
        // A trace that has lost all its points was wanted too, and is not among those chosen.
        if file.traces().any(|trace| trace.is_empty() && is_partial(&trace)) {
            loaded.status = Status::Flawed;
        }
    }
    if args.data != Data::default() {
        loaded
            .notes
            .push("the options for CSV, .npy and WAV input are ignored, as this is an instrument's file".into());
    }
    Ok(loaded)
}
