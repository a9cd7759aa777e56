//! Many files at once: finding them, tables of their fields, and edits in place.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use labfmt::operations::{self, EditOptions, Edited, Input, OpenOptions, Restored, SetOptions};
use labfmt::{FieldInfo, Format, table};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::{raise, refused};
use crate::file::{File, size_of};
use crate::job::{self, Destination, UNBOUNDED};
use crate::options::{Options, parse};
use crate::value::{self, ChangeRow, Plain, warn};

type FieldInfoRow =
    (String, &'static str, Option<usize>, Option<u32>, String, Option<&'static str>, Option<&'static str>, Codes);
type Codes = Vec<(String, i64)>;
/// The files that an operation failed on, each with its exception.
type Failures = Vec<(OsString, PyErr)>;
type ChangedFiles = Vec<(OsString, Vec<ChangeRow>)>;

fn exceptions(failures: Vec<(OsString, labfmt::Error)>) -> Failures {
    failures.into_iter().map(|(path, error)| (path, raise(error))).collect()
}

#[pyfunction]
pub fn describe(format: &str, pattern: Option<&str>) -> PyResult<Vec<FieldInfoRow>> {
    let fields = parse::<Format>(format)?.fields().into_iter();
    let row = |FieldInfo { path, type_name, size, bits, meaning, unit, vendor_name, codes, .. }| {
        (path, type_name, size, bits, meaning, unit, vendor_name, codes)
    };
    Ok(fields.filter(|field| pattern.is_none_or(|pattern| field.matches(pattern))).map(row).collect())
}

/// The files that the command would take from `paths`.
#[pyfunction]
pub fn find(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Vec<OsString>> {
    let inputs = job::operate(py, move |host| operations::find(&paths, host))?;
    Ok(inputs.files().iter().map(|input| input.path().into()).collect())
}

/// A table's columns and conditions, and the rows that have passed so far.
#[pyclass(module = "labfmt._native")]
pub struct Query {
    query: Arc<table::Query>,
    rows: Vec<table::Row>,
}

#[pymethods]
impl Query {
    #[new]
    fn new(options: Options<'_>) -> PyResult<Self> {
        let mut query = table::Query::default();
        query.fields = options.or_default("fields")?;
        query.conditions = options.each_parsed("where")?;
        query.sort = options.or_default("sort")?;
        query.per_scan = options.or_default("per_scan")?;
        query.validate().map_err(raise)?;
        Ok(Self { query: Arc::new(query), rows: Vec::new() })
    }

    fn add(&mut self, py: Python<'_>, name: PathBuf, file: &File) -> PyResult<()> {
        let query = self.query.clone();
        self.rows.extend(file.run(py, move |file| query.rows(&name.to_string_lossy(), file))?);
        Ok(())
    }

    fn add_folder(&mut self, py: Python<'_>, folder: PathBuf) -> PyResult<Failures> {
        let query = self.query.clone();
        let (rows, failures, notes) = job::operate(py, move |host| {
            let mut rows = Vec::new();
            let mut failures = Vec::new();
            let inputs = operations::find(&[folder], host)?;
            let notes = operations::tabulate(&inputs, &query, &OpenOptions::default(), host, |input, own| {
                match own {
                    Ok(own) => rows.extend(own),
                    Err(error) => failures.push((input.path().into(), error)),
                }
                Ok(())
            })?;
            Ok((rows, failures, notes))
        })?;
        warn(py, &notes)?;
        self.rows.extend(rows);
        Ok(exceptions(failures))
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<Table> {
        job::here(py, || Ok(Table(Arc::new(table::Table::new(&self.query, self.rows.drain(..))))))
    }
}

#[pyclass(frozen, module = "labfmt._native")]
pub struct Table(Arc<table::Table>);

#[pymethods]
impl Table {
    fn headings(&self) -> Vec<String> {
        self.0.headings.clone()
    }

    fn rows(&self) -> Vec<Vec<Option<Plain>>> {
        self.0.rows.iter().map(|row| row.iter().map(|cell| cell.clone().map(Plain)).collect()).collect()
    }

    fn write(&self, py: Python<'_>, destination: Destination, as_csv: bool) -> PyResult<()> {
        let table = self.0.clone();
        job::write(py, &destination, move |sink| if as_csv { table.write_csv(sink) } else { table.write_aligned(sink) })
    }
}

#[pyclass(frozen, module = "labfmt._native")]
pub struct Sheet(Arc<table::Sheet>);

#[pymethods]
impl Sheet {
    #[new]
    fn new(py: Python<'_>, data: PyBackedBytes) -> PyResult<Self> {
        job::run(py, data.len() as u64, move || table::Sheet::parse(&data)).map(|sheet| Self(Arc::new(sheet)))
    }

    /// The changes to each file that has any, and the failures. Only a dry run warns.
    fn apply(&self, py: Python<'_>, path: Option<PathBuf>, options: Options<'_>) -> PyResult<(ChangedFiles, Failures)> {
        let mut editing = EditOptions::default();
        editing.dry_run = options.or_default("dry_run")?;
        editing.journal = options.get("journal")?;
        editing.keep_mtime = options.or_default("keep_mtime")?;
        let is_dry_run = editing.dry_run;
        let sheet = self.0.clone();
        let (changed, failures, notes) = job::operate(py, move |host| {
            let mut changed = Vec::new();
            let mut failures = Vec::new();
            let take = |input: &Input, edited: labfmt::Result<Edited>| {
                match edited {
                    Ok(edited) if edited.changes.is_empty() => {}
                    Ok(edited) => {
                        changed.push((input.path().into(), edited.changes.into_iter().map(value::change).collect()));
                    }
                    Err(error) => failures.push((input.path().into(), error)),
                }
                Ok(())
            };
            let notes = operations::apply_table(&sheet, path.as_deref(), &SetOptions::default(), &editing, host, take);
            // A file's own failure says more than that no file was changed.
            let notes = if failures.is_empty() { notes? } else { Vec::new() };
            Ok((changed, failures, notes))
        })?;
        if is_dry_run {
            warn(py, &notes)?;
        }
        Ok((changed, exceptions(failures)))
    }
}

#[pyclass(frozen, module = "labfmt._native")]
pub struct Journal(Mutex<Option<labfmt::Journal>>);

#[pymethods]
impl Journal {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        job::run(py, UNBOUNDED, || labfmt::Journal::open(path)).map(|journal| Self(Mutex::new(Some(journal))))
    }

    fn close(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

/// Each file of the journal, whether it changed, and why it could not.
#[pyfunction]
pub fn undo(py: Python<'_>, journal: PathBuf) -> PyResult<Vec<(OsString, bool, Option<String>)>> {
    let undone = job::here(py, || operations::undo(journal, &()))?;
    warn(py, &undone.notes)?;
    let row = |Restored { path, has_changed, .. }| {
        (path.into(), matches!(has_changed, Ok(true)), has_changed.err().map(|error| error.to_string()))
    };
    Ok(undone.value.into_iter().map(row).collect())
}

/// A locked file. It is `None` once the lock is given up.
#[pyclass(module = "labfmt._native")]
pub struct InPlace(Option<labfmt::InPlace>);

#[pymethods]
impl InPlace {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, options: Options<'_>) -> PyResult<(Self, File)> {
        let opening = options.opening()?;
        let size = size_of(&path);
        let opened = job::run(py, UNBOUNDED, move || operations::lock(path, &opening, &()))?;
        warn(py, &opened.notes)?;
        let mut locked = opened.value;
        locked.keep_mtime(options.or_default("keep_mtime")?);
        let file = File::new(labfmt::File::clone(&locked), size);
        Ok((Self(Some(locked)), file))
    }

    fn commit(&mut self, py: Python<'_>, file: &File, journal: Option<&Journal>) -> PyResult<()> {
        let mut locked = self.0.take().ok_or_else(|| refused("file", "its edit has ended"))?;
        job::here(py, || {
            *locked = labfmt::File::clone(&file.file);
            let journal = journal.map(|journal| journal.0.lock().unwrap_or_else(PoisonError::into_inner));
            locked.commit(journal.as_deref().and_then(Option::as_ref))
        })
    }

    fn close(&mut self) {
        self.0 = None;
    }
}
