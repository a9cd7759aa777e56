//! Changing a generated file and its answer key together.
//!
//! The key never comes from reading the result. It is the generator's values, which are stored
//! again where a change calls for that. Reading only rejects a result that does not hold them.

use crate::file::File;
use crate::generate::key;
use crate::generate::variation::{self, Fate};
use crate::model::random::{Draft, Expected, steps};

/// Integer codes that are coarser than this part of the largest value would hide a reader's mistakes.
const COARSEST_STEP: f64 = 0.05;

impl Draft<File> {
    /// The same values under other fields.
    pub(crate) fn with_fields(&self, edits: &[(String, String)]) -> Option<Self> {
        let Some(file) = variation::edited(&self.file, edits) else { return self.restored(edits) };
        if key::is_held(&self.traces, &file) {
            let file = variation::reread(&file, &[])?;
            return Some(Self { file, features: self.features.clone(), traces: self.traces.clone() });
        }
        // The features describe how the samples were stored, which no longer holds.
        Self::filled(&file, self.traces.clone(), Vec::new()).or_else(|| self.restored(edits))
    }

    fn restored(&self, edits: &[(String, String)]) -> Option<Self> {
        let file = variation::restored(&self.file, edits)?;
        let mut traces = self.traces.clone();
        for (expected, trace) in traces.iter_mut().zip(file.traces()) {
            // A new file may arrange the same traces in other results.
            expected.id.clone_from(&trace.id);
            let step = key::code_step(&trace);
            if step <= key::largest(&expected.values) * COARSEST_STEP {
                expected.y_tolerance = expected.y_tolerance.max(step * 0.501);
            }
        }
        Self::filled(&file, traces, Vec::new())
    }

    /// Every trace with this many points in a scan, and this many scans. The values repeat.
    pub(crate) fn stretched(&self, points: usize, scans: usize) -> Option<Self> {
        let stretch = |old: &Expected| {
            let start = *old.x.first()?;
            let step = match old.x.len() {
                1 if points > 1 => return None,
                len => (old.x[len - 1] - start) / (len - 1).max(1) as f64,
            };
            Some(Expected {
                x: steps(start, step, points),
                x_tolerance: old.x_tolerance * (points as f64 / old.x.len() as f64).max(1.0),
                values: old.values.iter().copied().cycle().take(points * scans * old.columns).collect(),
                ..old.clone()
            })
        };
        let traces = self.traces.iter().map(stretch).collect::<Option<_>>()?;
        Self::filled(&self.file, traces, Vec::new())
    }

    /// With `value` in the middle of the first trace.
    pub(crate) fn with_sample(&self, value: f64) -> Option<Self> {
        let mut traces = self.traces.clone();
        let first = traces.first_mut()?;
        let middle = first.x.len() / 2 * first.columns;
        *first.values.get_mut(middle)? = value;
        if value.is_finite() {
            first.y_tolerance = first.y_tolerance.max(value.abs() * 1e-6);
        }
        Self::filled(&self.file, traces, self.features.clone())
    }

    /// The values of `traces` under the headers of `file`.
    fn filled(file: &File, traces: Vec<Expected>, features: Vec<&'static str>) -> Option<Self> {
        let has_room = |(trace, expected): (crate::Trace, &Expected)| trace.columns() == expected.columns;
        if file.traces().count() != traces.len() || !file.traces().zip(&traces).all(has_room) {
            return None;
        }
        let file = variation::reshaped(file, &|position, _| {
            let expected = &traces[position];
            Fate::Refilled { numbers: expected.values.clone(), scans: expected.scans() }
        })?;
        let file = variation::reread(&file, &[])?;
        key::is_held(&traces, &file).then_some(Self { file, features, traces })
    }
}
