//! A file that never changes: an edit gives another, so that work in other threads needs no lock.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use labfmt::table::Condition;
use labfmt::{Bytes, Note, NoteCode, Result, ScrubOptions, Shortfall, TraceOptions, catch_failed_reads, operations};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::job::{self, Destination, UNBOUNDED};
use crate::options::{Options, parse, spool};
use crate::trace::{Trace, unwrapped, wrapped};
use crate::value::{self, ChangeRow, DifferenceRow, FieldRow, FindingRow, NoteRow, Plain};

pub type Edited = (File, (Vec<ChangeRow>, Vec<NoteRow>));
type PeakRow = (String, f64, String, f64, String);
type CalibratedRow = (Vec<ChangeRow>, Vec<PeakRow>, Vec<NoteRow>);
/// A changed file, and the notes to warn of.
type Reshaped = (File, Vec<NoteRow>);
/// A scrubbed file, what was done and left, and the notes to warn of.
type Scrubbed = (File, (Vec<String>, Vec<NoteRow>));

#[pyclass(frozen, from_py_object, module = "labfmt._native")]
#[derive(Clone)]
pub struct File {
    pub file: Arc<labfmt::File>,
    pub reading: TraceOptions,
    /// About how many bytes it has.
    #[pyo3(get)]
    pub size: u64,
    damage: OnceLock<Vec<NoteRow>>,
}

/// A pipe or a device may keep its reader waiting for any time.
pub fn size_of(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| if file.is_file() { file.len() } else { UNBOUNDED })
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

    fn reshaped(
        &self,
        py: Python<'_>,
        added: u64,
        make: impl FnOnce(&labfmt::File) -> Result<labfmt::Noted<labfmt::File>> + Send + 'static,
    ) -> PyResult<Reshaped> {
        let (file, notes) = self.changed(py, added, |file| {
            let made = make(file)?;
            *file = made.value;
            Ok(made.notes)
        })?;
        Ok((file, value::warnings(&notes)))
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
        let opening = options.opening()?;
        let reading = options.reading()?;
        let size = size_of(&path);
        let opened = job::run(py, size, move || operations::open(path, &opening, &()))?;
        value::warn(py, &opened.notes)?;
        Ok(Self::read_with(opened.value, reading, size))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, data: PyBackedBytes, options: Options<'_>) -> PyResult<Self> {
        let opening = options.opening()?;
        let reading = options.reading()?;
        let size = data.len() as u64;
        let file = job::run(py, size, move || opening.parse(Bytes::from_owner(data)))?;
        Ok(Self::read_with(file, reading, size))
    }

    #[staticmethod]
    fn from_dump(py: Python<'_>, json: PyBackedBytes) -> PyResult<Self> {
        // A short dump can stand for a long run of zeros.
        Ok(Self::new(job::run(py, UNBOUNDED, move || labfmt::File::from_dump_with(&json, &spool()))?, UNBOUNDED))
    }

    #[staticmethod]
    fn merged(py: Python<'_>, files: Vec<Self>, options: Options<'_>) -> PyResult<Reshaped> {
        let excerpt = options.excerpt()?;
        let building = options.building()?;
        let size = files.iter().fold(0, |size, file| file.size.saturating_add(size));
        let reading = files.first().map(|file| file.reading.clone()).unwrap_or_default();
        let merged = job::run(py, size, move || {
            let files: Vec<_> = files.iter().map(|file| labfmt::File::clone(&file.file)).collect();
            labfmt::File::merge(&files, &excerpt, &building)
        })?;
        Ok((Self::read_with(merged.value, reading, size), value::warnings(&merged.notes)))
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
        self.run(py, |file| catch_failed_reads(|| file.summary()))
    }

    fn get(&self, py: Python<'_>, path: &str) -> PyResult<Plain> {
        job::here(py, || self.file.get(path)).map(|field| Plain(field.value))
    }

    fn has(&self, py: Python<'_>, path: String) -> PyResult<bool> {
        // The first field ends the walk.
        self.run(py, move |file| {
            catch_failed_reads(|| matches!(file.try_visit_fields(&path, |_| Err(None)), Err(None::<labfmt::Error>)))
        })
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

    fn check(&self, py: Python<'_>, name: PathBuf) -> PyResult<Vec<FindingRow>> {
        self.run(py, |file| Ok(file.check_as(name).into_iter().map(value::finding).collect()))
    }

    /// What damage has taken from the traces.
    fn damage(&self, py: Python<'_>) -> PyResult<Vec<NoteRow>> {
        if let Some(known) = self.damage.get() {
            return Ok(known.clone());
        }
        let shortfalls = self.run(py, |file| catch_failed_reads(|| file.shortfalls(&[])))?;
        let notes: Vec<Note> = shortfalls.iter().map(Shortfall::note).collect();
        let found = value::warnings(&notes);
        Ok(self.damage.get_or_init(|| found).clone())
    }

    fn equals(&self, py: Python<'_>, other: Self) -> PyResult<bool> {
        self.run(py, move |file| catch_failed_reads(|| *file == *other.file))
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

    fn channel_names(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.run(py, |file| catch_failed_reads(|| file.channel_names()))
    }

    fn calibrate(&self, py: Python<'_>, options: Options<'_>) -> PyResult<(Self, CalibratedRow)> {
        let options = options.calibrating()?;
        let (file, done) = self.changed(py, 0, move |file| file.calibrate(&options))?;
        let changes = done.value.changes.into_iter().map(value::change).collect();
        let peaks = done.value.peaks.into_iter().map(|it| (it.trace, it.old, it.old_unit, it.new, it.new_unit));
        Ok((file, (changes, peaks.collect(), value::warnings(&done.notes))))
    }

    fn repair(&self, py: Python<'_>) -> PyResult<(Self, Vec<String>)> {
        self.changed(py, 0, labfmt::File::repair)
    }

    fn scrub(&self, py: Python<'_>, options: Options<'_>) -> PyResult<Scrubbed> {
        let mut scrub = ScrubOptions::default();
        scrub.titles = options.or_default("titles")?;
        scrub.comments = options.or_default("comments")?;
        scrub.dates = options.or_default("dates")?;
        scrub.drop_opaque = options.or_default("drop_opaque")?;
        let (file, scrubbed) = self.changed(py, 0, move |file| file.scrub_noted(&scrub))?;
        let labfmt::Noted { value: mut lines, mut notes } = scrubbed;
        lines.extend(notes.iter().map(Note::to_string));
        notes.retain(|note| note.code == NoteCode::SecretRemains);
        Ok((file, (lines, value::warnings(&notes))))
    }

    fn with_values(&self, py: Python<'_>, traces: Vec<Trace>, options: Options<'_>) -> PyResult<Reshaped> {
        let (traces, size) = unwrapped(traces);
        let building = options.building()?;
        let fields = options.fields()?;
        self.reshaped(py, size, move |file| file.build_like(&traces, &building)?.with_fields(fields))
    }

    fn add_trace(&self, py: Python<'_>, trace: Trace) -> PyResult<Reshaped> {
        self.reshaped(py, trace.size(), move |file| file.with_trace(&trace.0))
    }

    fn remove_trace(&self, py: Python<'_>, id: String) -> PyResult<Reshaped> {
        self.reshaped(py, 0, move |file| file.without_trace(&id))
    }

    fn replace_trace(&self, py: Python<'_>, id: String, trace: Trace) -> PyResult<Reshaped> {
        self.reshaped(py, trace.size(), move |file| file.with_trace_replaced(&id, &trace.0))
    }
}
