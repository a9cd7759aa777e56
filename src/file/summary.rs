//! What `info` shows of a file.

use serde::{Serialize, Serializer};

use super::{File, each_file};
use crate::error::Result;
use crate::model::Model;
use crate::trace::{Location, Sensor, Trace, TraceOptions};
use crate::wire::{catch_failed_reads, reading};

/// A file and its traces, without their samples. It serializes as `labfmt info --json` prints it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The format's name.
    pub format: &'static str,
    /// The revision or layout.
    pub variant: String,
    /// As from [`File::summary`].
    #[serde(rename = "summary", serialize_with = "as_object")]
    pub facts: Vec<(&'static str, String)>,
    /// Every trace.
    pub traces: Vec<TraceSummary>,
}

fn as_object<S: Serializer>(facts: &[(&str, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(facts.iter().map(|(name, value)| (name.replace(' ', "_"), value)))
}

/// A [`Trace`] without its samples, as plain values.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TraceSummary {
    /// What selects it in its file.
    pub id: String,
    /// Its title.
    pub label: String,
    /// What it measures.
    pub kind: String,
    /// The points in one scan.
    pub points: usize,
    /// The number of scans.
    pub scans: usize,
    /// Whether each point is a complex number.
    pub complex: bool,
    /// The numbers in one point.
    pub columns: usize,
    /// The points that the file lacks.
    pub missing: usize,
    /// What x measures.
    pub x_domain: String,
    /// The unit of x.
    pub x_unit: String,
    /// The first x.
    pub x_start: f64,
    /// The distance between points, if that is even.
    pub x_step: Option<f64>,
    /// The unit of the values.
    pub y_unit: String,
    /// Where the response was measured.
    pub response: Option<String>,
    /// Where the excitation was.
    pub reference: Option<String>,
    /// When it was measured.
    pub date: Option<String>,
    /// What had to be assumed.
    pub notes: Vec<String>,
    /// The last x.
    pub x_end: f64,
    /// The points of one scan that the file marks valid, to which a conversion crops.
    pub valid_points: usize,
    /// The first x of those.
    pub valid_x_start: f64,
    /// The last x of those.
    pub valid_x_end: f64,
}

impl From<&Trace> for TraceSummary {
    fn from(trace: &Trace) -> Self {
        let location = |sensor: &Option<Sensor>| {
            Some(sensor.as_ref()?.location).filter(|at| *at != Location::default()).map(|at| at.to_string())
        };
        let valid = trace.usable();
        let end = |trace: &Trace| trace.x(trace.len().saturating_sub(1));
        Self {
            id: trace.id.clone(),
            label: trace.label.clone(),
            kind: trace.kind.to_string(),
            points: trace.points(),
            scans: trace.scans(),
            complex: trace.is_complex(),
            columns: trace.columns(),
            missing: trace.missing(),
            x_domain: trace.axis.domain.to_string(),
            x_unit: trace.axis.unit.clone(),
            x_start: trace.x(0),
            x_step: trace.axis.step(),
            y_unit: trace.unit.clone(),
            response: location(&trace.response),
            reference: location(&trace.reference),
            date: trace.date.map(|date| date.to_string()),
            notes: trace.notes.clone(),
            x_end: end(trace),
            valid_points: valid.points(),
            valid_x_start: valid.x(0),
            valid_x_end: end(&valid),
        }
    }
}

impl File {
    /// A few facts for a person to read, as names and values. If the file can no longer be read, the
    /// only one is `error`.
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        let facts = catch_failed_reads(|| each_file!(self, file => Model::summary(file)));
        let mut facts = facts.unwrap_or_else(|error| vec![("error", error.to_string())]);
        facts.retain(|(_, value)| !value.is_empty());
        facts
    }

    /// Those facts and a description of each trace, ready to be serialized.
    ///
    /// # Errors
    /// As for [`collect_traces`](Self::collect_traces).
    pub fn summarize(&self, options: &TraceOptions) -> Result<Summary> {
        reading(|| {
            let traces = self.traces_with(options)?.map(|trace| TraceSummary::from(&trace)).collect();
            Ok(Summary { format: self.format().name(), variant: self.variant(), facts: self.summary(), traces })
        })
    }
}
