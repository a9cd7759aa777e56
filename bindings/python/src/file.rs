//! A file that never changes: an edit gives another, so that work in other threads needs no lock.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use labfmt::table::Condition;
use labfmt::{Bytes, Format, Result, ScrubOptions, TraceOptions};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::job::{self, Destination, UNBOUNDED};
use crate::options::{Options, parse, spool};
use crate::trace::{Trace, unwrapped, wrapped};
use crate::value::{self, ChangeRow, DifferenceRow, FieldRow, FindingRow, Plain};

pub type Noted<T> = (T, Vec<String>);
pub type Edited = (File, (Vec<ChangeRow>, Vec<String>));

#[pyclass(frozen, from_py_object, module = "labfmt._native")]
#[derive(Clone)]
pub struct File {
    pub file: Arc<labfmt::File>,
    pub reading: TraceOptions,
    /// About how many bytes it has.
    #[pyo3(get)]
    pub size: u64,
    damage: OnceLock<Vec<String>>,
}

/// A pipe or a device may keep its reader waiting for any time.
pub fn size_of(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| if file.is_file() { file.len() } else { UNBOUNDED })
}

/// Reads a file whose size is known in one call, which matters for thousands of them. Any failure is
/// left for the library to meet and describe.
fn read_small(path: &Path, size: u64) -> Option<labfmt::File> {
    let mut bytes = vec![0; size as usize + 1];
    let count = fs::File::open(path).and_then(|mut file| file.read(&mut bytes)).ok()?;
    bytes.truncate(count);
    (count as u64 == size).then(|| labfmt::File::parse(bytes).ok())?
}

impl File {
    pub fn new(file: labfmt::File, size: u64) -> Self {
        Self::read_with(file, TraceOptions::default(), size)
    }

    pub fn read_with(file: labfmt::File, reading: TraceOptions, size: u64) -> Self {
        Self { file: Arc::new(file), reading, size, damage: OnceLock::new() }
    }

    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&labfmt::File) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let file = self.file.clone();
        job::compute(py, self.size, move || work(&file))
    }

    /// A copy with a `change`, which brings about `added` bytes.
    pub fn changed<T: Send + 'static>(
        &self,
        py: Python<'_>,
        added: u64,
        change: impl FnOnce(&mut labfmt::File) -> Result<T> + Send + 'static,
    ) -> PyResult<(Self, T)> {
        let original = self.file.clone();
        let size = self.size.saturating_add(added);
        let (file, report) = job::run(py, size, move || {
            let mut file = labfmt::File::clone(&original);
            change(&mut file).map(|report| (file, report))
        })?;
        Ok((Self::read_with(file, self.reading.clone(), size), report))
    }

    pub fn edited(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut labfmt::File) -> Result<labfmt::Edit> + Send + 'static,
    ) -> PyResult<Edited> {
        self.changed(py, 0, change).map(|(file, edit)| (file, value::edit(edit)))
    }
}

#[pymethods]
impl File {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, options: Options<'_>) -> PyResult<Self> {
        let (format, layout) = options.parsing()?;
        let reading = options.reading()?;
        let size = size_of(&path);
        let file = job::run(py, size, move || {
            let is_plain = format.is_none() && layout.is_none() && size < job::QUICK_BELOW;
            let quick = is_plain.then(|| read_small(&path, size)).flatten();
            quick.map_or_else(|| labfmt::File::open_as(path, format, layout.as_deref()), Ok)
        })?;
        Ok(Self::read_with(file, reading, size))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, data: PyBackedBytes, options: Options<'_>) -> PyResult<Self> {
        let (format, layout) = options.parsing()?;
        let reading = options.reading()?;
        let size = data.len() as u64;
        let bytes = Bytes::from_owner(data);
        let file = job::run(py, size, move || {
            let has_layout = |format: &&Format| {
                format.variants().iter().any(|name| layout.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name)))
            };
            let format = format.or_else(|| Format::ALL.iter().rfind(has_layout).copied());
            let format = format.map_or_else(|| Format::detect(&bytes), Ok)?;
            labfmt::File::parse_as(bytes, format, layout.as_deref())
        })?;
        Ok(Self::read_with(file, reading, size))
    }

    #[staticmethod]
    fn from_dump(py: Python<'_>, json: PyBackedBytes) -> PyResult<Self> {
        // A short dump can stand for a long run of zeros.
        Ok(Self::new(job::run(py, UNBOUNDED, move || labfmt::File::from_dump_with(&json, &spool()))?, UNBOUNDED))
    }

    #[staticmethod]
    fn merged(py: Python<'_>, files: Vec<Self>, options: Options<'_>) -> PyResult<Noted<Self>> {
        let excerpt = options.excerpt()?;
        let building = options.building()?;
        let size = files.iter().fold(0, |size, file| file.size.saturating_add(size));
        let reading = files.first().map(|file| file.reading.clone()).unwrap_or_default();
        let (file, notes) = job::run(py, size, move || {
            let files: Vec<_> = files.iter().map(|file| labfmt::File::clone(&file.file)).collect();
            labfmt::File::merged(&files, &excerpt, &building)
        })?;
        Ok((Self::read_with(file, reading, size), notes))
    }

    #[getter]
    fn format(&self) -> &'static str {
        self.file.format().name()
    }

    #[getter]
    fn variant(&self) -> String {
        self.file.variant()
    }

    fn summary(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, String)>> {
        self.run(py, |file| Ok(file.summary()))
    }

    fn get(&self, py: Python<'_>, path: &str) -> PyResult<Plain> {
        job::here(py, || self.file.get(path)).map(|field| Plain(field.value))
    }

    fn has(&self, py: Python<'_>, path: String) -> PyResult<bool> {
        // The first field ends the walk.
        self.run(py, move |file| Ok(matches!(file.try_visit_fields(&path, |_| Err(None)), Err(None::<labfmt::Error>))))
    }

    fn fields(&self, py: Python<'_>, path: String, only_hidden: bool) -> PyResult<Vec<FieldRow>> {
        self.run(py, move |file| {
            let fields = file.fields(&path)?.into_iter().filter(|field| !only_hidden || field.hidden.is_some());
            Ok(fields.map(value::field).collect())
        })
    }

    fn paths(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.run(py, |file| Ok(file.fields("")?.into_iter().map(|field| field.path).collect()))
    }

    fn matches(&self, py: Python<'_>, condition: &str) -> PyResult<bool> {
        let condition: Condition = parse(condition)?;
        self.run(py, move |file| condition.holds(file))
    }

    fn check(&self, py: Python<'_>) -> PyResult<Vec<FindingRow>> {
        self.run(py, |file| Ok(file.check().into_iter().map(value::finding).collect()))
    }

    /// What damage has taken from the traces.
    fn damage(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        if let Some(known) = self.damage.get() {
            return Ok(known.clone());
        }
        let found = self.run(py, |file| Ok(file.shortfalls(&[]).iter().map(ToString::to_string).collect()))?;
        Ok(self.damage.get_or_init(|| found).clone())
    }

    fn equals(&self, py: Python<'_>, other: Self) -> PyResult<bool> {
        self.run(py, move |file| Ok(*file == *other.file))
    }

    fn diff(&self, py: Python<'_>, other: Self) -> PyResult<Vec<DifferenceRow>> {
        self.run(py, move |file| Ok(file.differences(&other.file)?.into_iter().map(value::difference).collect()))
    }

    fn traces(&self, py: Python<'_>) -> PyResult<Vec<Trace>> {
        let reading = self.reading.clone();
        self.run(py, move |file| file.collect_traces(&reading).map(wrapped))
    }

    fn trace(&self, py: Python<'_>, id: String) -> PyResult<Trace> {
        let reading = self.reading.clone();
        self.run(py, move |file| file.trace_with(&id, &reading).map(Trace))
    }

    fn write(&self, py: Python<'_>, destination: Destination) -> PyResult<()> {
        let file = self.file.clone();
        job::write(py, &destination, move |sink| file.write_to(sink))
    }

    fn dump(&self, py: Python<'_>, destination: Destination) -> PyResult<()> {
        let file = self.file.clone();
        job::write(py, &destination, move |sink| file.dump(sink))
    }

    fn set(&self, py: Python<'_>, edits: Vec<(String, String)>) -> PyResult<Edited> {
        self.edited(py, |file| file.set(edits))
    }

    fn copy_fields(&self, py: Python<'_>, source: Self, paths: Vec<String>) -> PyResult<Edited> {
        self.edited(py, move |file| file.copy_fields(&source.file, paths))
    }

    fn shift_dates(&self, py: Python<'_>, shift: &str) -> PyResult<Edited> {
        let shift = parse(shift)?;
        self.edited(py, move |file| file.shift_dates(shift))
    }

    fn repair(&self, py: Python<'_>) -> PyResult<Noted<Self>> {
        self.changed(py, 0, labfmt::File::repair)
    }

    fn scrub(&self, py: Python<'_>, options: Options<'_>) -> PyResult<Noted<Self>> {
        let mut scrub = ScrubOptions::default();
        scrub.titles = options.or_default("titles")?;
        scrub.comments = options.or_default("comments")?;
        scrub.dates = options.or_default("dates")?;
        scrub.drop_opaque = options.or_default("drop_opaque")?;
        self.changed(py, 0, move |file| file.scrub(&scrub))
    }

    fn with_values(&self, py: Python<'_>, traces: Vec<Trace>, options: Options<'_>) -> PyResult<Noted<Self>> {
        let (traces, size) = unwrapped(traces);
        let building = options.building()?;
        self.changed(py, size, move |file| {
            let notes;
            (*file, notes) = file.with_values(&traces, &building)?;
            Ok(notes)
        })
    }

    fn add_trace(&self, py: Python<'_>, trace: Trace) -> PyResult<Noted<Self>> {
        self.changed(py, trace.size(), move |file| file.add_trace(&trace.0))
    }

    fn remove_trace(&self, py: Python<'_>, id: String) -> PyResult<Noted<Self>> {
        self.changed(py, 0, move |file| file.remove_trace(&id))
    }

    fn replace_trace(&self, py: Python<'_>, id: String, trace: Trace) -> PyResult<Noted<Self>> {
        self.changed(py, trace.size(), move |file| file.replace_trace(&id, &trace.0))
    }
}
