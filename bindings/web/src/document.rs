//! The open file, and the changes that have been made to it.

use labfmt::{
    CalibrateOptions, Edit, File, Note, Noted, ScrubOptions, SpectralAxis, Trace, TraceOptions, TraceSummary, escaped,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::hex::Comparison;
use crate::tree::Glossary;
use crate::{Result, remedies};

pub struct Document {
    pub file: File,
    pub bytes: Comparison,
    pub traces: Vec<Trace>,
    pub glossary: Glossary,
    /// The file before each change. They share their samples, so they take little room.
    earlier: Vec<File>,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Change {
    Set { path: String, value: String },
    Repair,
    Scrub { titles: bool, comments: bool, dates: bool, drop_opaque: bool },
    Calibrate(Correction),
}

#[derive(Deserialize)]
pub struct Correction {
    channel: Option<String>,
    trace: Option<String>,
    sensitivity: Option<String>,
    probe: Option<f64>,
    scale: Option<f64>,
    unit: Option<String>,
}

impl Document {
    /// `file` was parsed from `bytes`.
    pub fn new(file: File, bytes: labfmt::Bytes) -> Result<Self> {
        let traces = traces_of(&file)?;
        let glossary = Glossary::of(file.format());
        Ok(Self { file, bytes: Comparison::new(bytes), traces, glossary, earlier: Vec::new() })
    }

    /// The file as it was opened.
    pub fn original(&self) -> &File {
        self.earlier.first().unwrap_or(&self.file)
    }

    pub fn overview(&self) -> Value {
        let mut facts = vec![json!(["format", format!("{}, {}", self.file.format(), self.file.variant())])];
        facts.extend(self.file.summary().iter().map(|(name, value)| json!([name, escaped(value)])));
        let findings = self.file.check();
        let shortfalls = if findings.is_empty() { Vec::new() } else { self.file.shortfalls(&[]) };
        json!({
            "format": self.file.format().name(),
            "size": self.bytes.current().len(),
            "is_changed": self.bytes.differs(0..u64::MAX),
            "facts": facts,
            "traces": self.traces.iter().map(described).collect::<Value>(),
            "findings": findings,
            "shortfalls": shortfalls.iter().map(ToString::to_string).collect::<Value>(),
            "import": null,
            "channels": self.file.channel_names(),
        })
    }

    pub fn change(&mut self, change: &Change) -> Result {
        let mut file = self.file.clone();
        let (steps, warnings) = change.apply(&mut file)?;
        let has_effect = file != self.file;
        if has_effect {
            let before = self.replace(file)?;
            self.earlier.push(before);
        }
        Ok(json!({ "steps": steps, "warnings": warnings, "has_effect": has_effect, "overview": self.overview() }))
    }

    pub fn undo(&mut self) -> Result {
        self.replace(self.earlier.last().ok_or("there is nothing to undo")?.clone())?;
        self.earlier.pop();
        Ok(self.overview())
    }

    fn replace(&mut self, file: File) -> Result<File> {
        let traces = traces_of(&file)?;
        self.bytes.update(file.to_bytes()?);
        self.traces = traces;
        Ok(std::mem::replace(&mut self.file, file))
    }
}

impl Change {
    /// Returns what was done, and any warnings.
    fn apply(&self, file: &mut File) -> Result<(Vec<String>, Vec<String>)> {
        match self {
            Self::Set { path, value } => {
                let Edit { changes, warnings, coded_notes, .. } = file.set([(path, value)])?;
                let warnings = warnings.iter().map(Note::of_finding).chain(coded_notes);
                Ok((changes.iter().map(step).collect(), remedies::lines(&Vec::from_iter(warnings))))
            }
            Self::Calibrate(correction) => {
                let mut options = CalibrateOptions::default();
                options.channel.clone_from(&correction.channel);
                options.trace.clone_from(&correction.trace);
                options.sensitivity.clone_from(&correction.sensitivity);
                options.probe = correction.probe;
                options.scale = correction.scale;
                options.unit.clone_from(&correction.unit);
                let Noted { value: done, notes } = file.calibrate(&options)?;
                let peaks = done.peaks.iter().map(|peak| escaped(&peak.to_string()).into_owned());
                Ok((peaks.chain(done.changes.iter().map(step)).collect(), remedies::lines(&notes)))
            }
            Self::Repair => {
                let steps = file.repair()?;
                Ok((steps, file.check().iter().map(|finding| format!("left as it is: {finding}")).collect()))
            }
            &Self::Scrub { titles, comments, dates, drop_opaque } => {
                let mut options = ScrubOptions::default();
                options.titles = titles;
                options.comments = comments;
                options.dates = dates;
                options.drop_opaque = drop_opaque;
                Ok((file.scrub(&options)?, Vec::new()))
            }
        }
    }
}

fn step(change: &labfmt::Change) -> String {
    let why = if change.derived { " (updated to match)" } else { "" };
    escaped(&format!("{}: {} → {}{why}", change.path, change.old, change.new)).into_owned()
}

/// Read as `labfmt plot` reads them.
fn traces_of(file: &File) -> Result<Vec<Trace>> {
    let mut options = TraceOptions::default();
    options.spectral_axis = SpectralAxis::Plotted;
    Ok(file.traces_with(&options)?.collect())
}

pub fn described(trace: &Trace) -> Value {
    let TraceSummary { id, label, kind, points, valid_points, scans, missing, .. } = trace.into();
    json!({
        "id": id,
        "label": escaped(&label),
        "kind": kind,
        "points": points,
        "valid_points": valid_points,
        "scans": scans,
        "is_continuous": trace.continuous,
        "missing": missing,
    })
}
