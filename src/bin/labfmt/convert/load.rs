//! Reading the chosen traces of one input.

use std::path::Path;

use labfmt::{Severity, Trace};

use super::Args;
use crate::batch::Report;
use crate::outcome::{About, Result, Status};

pub struct Loaded {
    pub traces: Vec<Trace>,
    pub notes: Vec<String>,
    status: Status,
}

impl Loaded {
    pub fn from(args: &Args, path: &Path) -> Result<Self> {
        let file = args.reading.open(path)?;
        let (traces, mut notes) = args.selection().of_file(&file, &args.interpreting.options()).about(path)?;
        if args.trace.is_empty() && file.check().iter().any(|finding| finding.severity == Severity::Error) {
            notes.push("the file is damaged, so traces may be missing; `labfmt check` says how".to_owned());
        }
        let status = if traces.iter().any(|trace| trace.missing() > 0) { Status::Flawed } else { Status::Success };
        Ok(Self { traces, notes, status })
    }

    pub fn report(&self, path: &Path) -> Report {
        let messages = self.notes.iter().map(|note| format!("{}: {note}", path.display())).collect();
        Report { status: self.status, messages, ..Report::default() }
    }
}
