//! Fields' values, and reports that hold them, as Python's own types.

use std::ffi::OsString;

use labfmt::{Difference, Edit, Field, Finding, Note, NoteClass, NoteCode, Value};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::{raise, worded};

/// A [`Value`] on its way to Python. A known code goes by its name.
pub struct Plain(pub Value);

impl<'py> IntoPyObject<'py> for Plain {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            Value::Integer(number) => number.into_bound_py_any(py),
            // By way of its digits, so that a field that was set to 0.1 is equal to 0.1.
            Value::F32(number) => number.to_string().parse().unwrap_or(f64::from(number)).into_bound_py_any(py),
            Value::F64(number) => number.into_bound_py_any(py),
            Value::Bool(bit) => bit.into_bound_py_any(py),
            Value::Code { number, name: None } => number.into_bound_py_any(py),
            Value::Bytes(payload) => {
                let fill = |mut bytes: &mut [u8]| {
                    py.detach(|| payload.write_to(&mut bytes)).map_err(|error| raise(error.into()))
                };
                PyBytes::new_with(py, payload.len(), fill).map(Bound::into_any)
            }
            other => other.to_string().into_bound_py_any(py),
        }
    }
}

/// Each of these rows has the members of the Python class of its name, in their order.
pub type FieldRow = (String, Plain, u64, u64, Option<String>);
pub type FindingRow = (String, String, u64, String, String, usize);
pub type ChangeRow = (String, Plain, Plain, bool);
pub type DifferenceRow = (String, Option<String>, Option<String>, Option<usize>, Option<usize>, Option<f64>);

pub fn field(Field { path, value, offset, size, hidden, .. }: Field) -> FieldRow {
    (path, Plain(value), offset, size, hidden)
}

pub fn finding(Finding { code, severity, offset, path, message, count, .. }: Finding) -> FindingRow {
    (code.to_string(), severity.to_string(), offset, path, message, count)
}

pub fn difference(difference: Difference) -> DifferenceRow {
    match difference {
        Difference::Field { path, left, right, .. } => (path, Some(left), Some(right), None, None, None),
        Difference::Samples { trace, count, first, largest, .. } => {
            (trace, None, None, Some(count), Some(first), Some(largest))
        }
        other => (format!("{other:?}"), None, None, None, None, None),
    }
}

/// The changes, and the notes to warn of.
pub fn edit(edit: Edit) -> (Vec<ChangeRow>, Vec<NoteRow>) {
    let mut notes = edit.coded_notes;
    notes.extend(edit.warnings.iter().map(Note::of_finding));
    (edit.changes.into_iter().map(change).collect(), warnings(&notes))
}

pub fn change(change: labfmt::Change) -> ChangeRow {
    (change.path, Plain(change.old), Plain(change.new), change.derived)
}

/// A note, as `labfmt._errors.warn` takes it.
#[derive(Clone, IntoPyObject)]
pub struct NoteRow {
    code: &'static str,
    kind: &'static str,
    message: String,
    files: Vec<OsString>,
    traces: Vec<String>,
    field: Option<String>,
    bound: Option<f64>,
}

/// Information is silent, unless it is something that the caller would not expect.
pub fn is_warning(note: &Note) -> bool {
    use NoteCode::{EditInterrupted, Finding, OptionUnused, Renamed, RollbackStale, SamplesRewritten};

    note.class() != NoteClass::Information
        || matches!(note.code, Finding | OptionUnused | EditInterrupted | RollbackStale | Renamed | SamplesRewritten)
}

/// Those of `notes` that Python warns of.
pub fn warnings(notes: &[Note]) -> Vec<NoteRow> {
    let row = |note: &Note| NoteRow {
        code: note.code.name(),
        kind: note.class().name(),
        message: note.worded(worded),
        files: note.files.iter().map(Into::into).collect(),
        traces: note.traces.clone(),
        field: note.field.clone(),
        bound: note.bound,
    };
    notes.iter().filter(|note| is_warning(note)).map(row).collect()
}

/// Warns of an operation's notes, which name their own files.
pub fn warn(py: Python<'_>, notes: &[Note]) -> PyResult<()> {
    if notes.iter().any(is_warning) {
        py.import("labfmt._errors")?.call_method1("warn", (warnings(notes),))?;
    }
    Ok(())
}
