//! Reading the chosen traces of one input.

use std::path::Path;

use labfmt::{Bytes, Format, Severity, Trace, convert};

use super::args::{Args, Data};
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
        let (traces, notes) = if is_data { of_data(args, path, bytes)? } else { of_instrument(args, path, bytes)? };
        let status = if traces.iter().any(|trace| trace.missing() > 0) { Status::Flawed } else { Status::Success };
        Ok(Self { traces, notes, status })
    }

    pub fn report(&self, path: &Path) -> Report {
        let messages = self.notes.iter().map(|note| format!("{}: {note}", path.display())).collect();
        Report { status: self.status, messages, ..Report::default() }
    }
}

fn of_data(args: &Args, path: &Path, bytes: Bytes) -> Result<(Vec<Trace>, Vec<String>)> {
    let (traces, assumed) = convert::import(bytes, &args.data_options()).about(path)?;
    let (traces, notes) = args.selection().of_traces(traces).about(path)?;
    Ok((traces, [assumed, notes].concat()))
}

fn of_instrument(args: &Args, path: &Path, bytes: Bytes) -> Result<(Vec<Trace>, Vec<String>)> {
    let file = args.reading.parse(path, bytes)?;
    let (traces, mut notes) = args.selection().of_file(&file, &args.interpreting.options()).about(path)?;
    if args.trace.is_empty() && file.check().iter().any(|finding| finding.severity == Severity::Error) {
        notes.push("the file is damaged, so traces may be missing; `labfmt check` says how".to_owned());
    }
    if args.data != Data::default() {
        notes.push("the options for CSV, .npy and WAV input are ignored, as this is an instrument's file".to_owned());
    }
    Ok((traces, notes))
}
