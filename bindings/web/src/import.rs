//! Another tool's file, and what its user says about it.

use std::num::NonZeroUsize;

use labfmt::convert::{self, DataOptions, Resampling, Rows};
use labfmt::{Bytes, Domain, Remedy, Trace};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::document::described;
use crate::{Result, remedies};

/// The form beside the plot. A choice that is left open is `None`.
#[derive(Default, Deserialize)]
pub struct Answers {
    rate: Option<f64>,
    unit: Option<String>,
    decimal: Option<String>,
    domain: Option<String>,
    kind: Option<String>,
    rows: Option<String>,
    resample: Option<String>,
    no_x: bool,
    complex: bool,
}

pub struct Import {
    pub bytes: Bytes,
    pub options: DataOptions,
    pub traces: Vec<Trace>,
    notes: Vec<String>,
    /// Why there are no traces.
    refusal: Option<String>,
    /// The answers that would help, by their names.
    questions: Vec<&'static str>,
}

impl Import {
    /// It fails only if no answer could make the file readable.
    pub fn open(bytes: Bytes) -> Result<Self> {
        let import = Self::read(bytes, &Answers::default())?;
        match &import.refusal {
            Some(refusal) if import.questions.is_empty() => Err(refusal.clone().into()),
            _ => Ok(import),
        }
    }

    pub fn read(bytes: Bytes, answers: &Answers) -> Result<Self> {
        let options = answers.options()?;
        let read = convert::read(bytes.clone(), &options);
        let mut import =
            Self { bytes, options, traces: Vec::new(), notes: Vec::new(), refusal: None, questions: Vec::new() };
        match read {
            Ok(read) => {
                import.questions.extend(read.notes.iter().filter_map(|note| question(note.remedy?)));
                if read.value.iter().any(|trace| trace.unit.is_empty()) {
                    import.questions.push("unit");
                }
                import.notes = remedies::lines(&read.notes);
                import.traces = read.value;
            }
            Err(error) => {
                import.questions.extend(error.remedy().and_then(question));
                import.refusal = Some(remedies::message(&error));
            }
        }
        Ok(import)
    }

    pub fn overview(&self) -> Value {
        json!({
            "format": null,
            "size": self.bytes.len(),
            "is_changed": false,
            "facts": [],
            "traces": self.traces.iter().map(described).collect::<Value>(),
            "findings": [],
            "shortfalls": [],
            "channels": [],
            "import": { "notes": self.notes, "refusal": self.refusal, "questions": self.questions },
        })
    }
}

fn question(remedy: Remedy) -> Option<&'static str> {
    Some(match remedy {
        Remedy::Rate => "rate",
        Remedy::DecimalMark => "decimal",
        Remedy::Domain => "domain",
        Remedy::Rows => "rows",
        Remedy::Resample => "resample",
        Remedy::NoX => "no_x",
        _ => return None,
    })
}

impl Answers {
    fn options(&self) -> Result<DataOptions> {
        if self.rate.is_some_and(|rate| !(rate.is_normal() && rate > 0.0)) {
            return Err("the sample rate must be a number above 0".into());
        }
        let mut options = DataOptions::default();
        options.threads = Some(NonZeroUsize::MIN);
        options.complex = self.complex;
        options.values_only = self.no_x;
        options.x_step = self.rate.map(f64::recip);
        options.domain = self.domain.as_deref().map(str::parse).transpose()?.or(self.rate.map(|_| Domain::Time));
        options.kind = self.kind.as_deref().map(str::parse).transpose()?;
        options.unit.clone_from(&self.unit);
        options.decimal_comma = self.decimal.as_deref().map(|mark| mark == "comma");
        options.resample =
            self.resample.as_deref().map(|how| if how == "hold" { Resampling::Hold } else { Resampling::Linear });
        options.rows = self.rows.as_deref().map(|rows| match rows {
            "scans" => Rows::Scans,
            "traces" => Rows::Traces,
            _ => Rows::Points,
        });
        Ok(options)
    }
}
