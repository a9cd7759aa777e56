//! From traces to files and pictures, and from other tools' files and recipes to traces and files.

use std::ffi::OsString;
use std::path::PathBuf;

use labfmt::convert::{self, Selection};
use labfmt::generate::Recipe;
use labfmt::operations::{self, ConvertOptions, DrawOptions};
use labfmt::plot::Image;
use labfmt::{Bytes, Format, Noted, Result, TraceOptions};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::{raise, refused};
use crate::file::File;
use crate::job::{self, Destination, UNBOUNDED};
use crate::options::{Options, parse};
use crate::trace::{Trace, unwrapped, wrapped};
use crate::value::{NoteRow, warnings};

/// A result, and the notes to warn of.
type Warned<T> = (T, Vec<NoteRow>);
type NamedFiles = Vec<(String, File)>;

#[derive(FromPyObject)]
pub enum Source {
    File(File),
    Bytes(PyBackedBytes),
    Traces(Vec<Trace>),
}

impl Source {
    /// How its traces are read, if it is a file that was opened with options of its own.
    fn reading(&self) -> Option<TraceOptions> {
        if let Self::File(file) = self { Some(file.reading.clone()) } else { None }
    }

    fn opened(self, options: &operations::OpenOptions) -> Result<operations::Source> {
        match self {
            Self::File(source) => Ok(operations::Source::File(Box::new(labfmt::File::clone(&source.file)))),
            Self::Bytes(bytes) => operations::Source::parse(Bytes::from_owner(bytes), options),
            Self::Traces(traces) => Ok(operations::Source::Traces(unwrapped(traces).0)),
        }
    }
}

#[derive(FromPyObject)]
pub enum Traced {
    File(File),
    Traces(Vec<Trace>),
}

impl Traced {
    fn choose(self, selection: &Selection) -> Result<Noted<Vec<labfmt::Trace>>> {
        match self {
            Self::File(source) => selection.choose(&source.file, &source.reading),
            Self::Traces(traces) => selection.choose_among(unwrapped(traces).0),
        }
    }
}

fn named_files(files: Vec<(String, labfmt::File)>) -> NamedFiles {
    files.into_iter().map(|(name, file)| (name, File::new(file, UNBOUNDED))).collect()
}

#[pyfunction]
pub fn build(py: Python<'_>, format: &str, traces: Vec<Trace>, options: Options<'_>) -> PyResult<Warned<File>> {
    let format = parse(format)?;
    let (traces, size) = unwrapped(traces);
    let building = options.building()?;
    let fields = options.fields()?;
    let built = job::run(py, size, move || labfmt::File::build(format, &traces, &building)?.with_fields(fields))?;
    Ok((File::new(built.value, size), warnings(&built.notes)))
}

#[pyfunction]
pub fn project(py: Python<'_>, format: &str, source: Traced, options: Options<'_>) -> PyResult<Warned<NamedFiles>> {
    let format = parse(format)?;
    let building = options.building()?;
    let built = job::run(py, UNBOUNDED, move || {
        let chosen = source.choose(&Selection::default())?;
        let mut built = convert::build_files(format, &chosen.value, &building)?;
        built.notes.splice(0..0, chosen.notes);
        Ok(built)
    })?;
    Ok((named_files(built.value), warnings(&built.notes)))
}

#[pyfunction]
pub fn recipe(py: Python<'_>, toml: &[u8], folder: PathBuf) -> PyResult<Warned<NamedFiles>> {
    let recipe = job::here(py, || Recipe::parse(toml))?;
    let built = job::run(py, UNBOUNDED, move || operations::build_recipe(&recipe, &folder))?;
    Ok((named_files(built.files), warnings(&built.coded_notes)))
}

#[pyfunction]
pub fn template(format: &str) -> PyResult<String> {
    parse(format).map(Recipe::template)
}

#[pyfunction]
pub fn load(py: Python<'_>, data: PyBackedBytes, options: Options<'_>) -> PyResult<Warned<Vec<Trace>>> {
    let bytes = Bytes::from_owner(data);
    let options = options.data()?;
    if let Ok(format) = Format::detect(&bytes) {
        return Err(refused("source", format!("it is an instrument's file ({format}), which `labfmt.read` reads")));
    }
    let read = job::run(py, UNBOUNDED, move || convert::read(bytes, &options))?;
    Ok((wrapped(read.value), warnings(&read.notes)))
}

#[pyfunction]
pub fn select(py: Python<'_>, source: Traced, options: Options<'_>) -> PyResult<Warned<Vec<Trace>>> {
    let selection = options.selection()?;
    let chosen = job::run(py, UNBOUNDED, move || source.choose(&selection))?;
    Ok((wrapped(chosen.value), warnings(&chosen.notes)))
}

fn converting(options: &Options<'_>) -> PyResult<ConvertOptions> {
    let mut converting = ConvertOptions::default();
    converting.open = options.opening()?;
    converting.reading = options.reading()?;
    converting.data = options.data()?;
    converting.selection = options.selection()?;
    converting.target = options.parsed("to")?;
    converting.like = options.get("like")?;
    converting.export = options.exporting()?;
    converting.strict = options.or_default("strict")?;
    Ok(converting)
}

/// The outputs, the notes, and each input that failed with its exception.
type Converted = (Vec<OsString>, Vec<NoteRow>, Vec<(OsString, PyErr)>);

#[pyfunction]
pub fn convert_files(
    py: Python<'_>,
    inputs: Vec<PathBuf>,
    output: PathBuf,
    options: Options<'_>,
) -> PyResult<Converted> {
    let destination = operations::Destination::new(output).replacing(options.or_default("force")?);
    let options = converting(&options)?;
    let done = job::operate(py, move |host| operations::convert(&inputs, &destination, &options, host))?;
    let outputs = done.value.outputs.into_iter().map(Into::into).collect();
    let failures = done.value.failed.into_iter().map(|(path, error)| (path.into(), raise(error))).collect();
    Ok((outputs, warnings(&done.notes), failures))
}

/// `name` is the output's, which may say what to write, and for a project's file where it was measured.
#[pyfunction]
pub fn export(
    py: Python<'_>,
    source: Source,
    destination: Destination,
    name: PathBuf,
    options: Options<'_>,
) -> PyResult<Vec<NoteRow>> {
    let mut options = converting(&options)?;
    if options.reading == TraceOptions::default() {
        options.reading = source.reading().unwrap_or_default();
    }
    let done = job::write(py, &destination, move |sink| {
        operations::convert_to(source.opened(&options.open)?, &name, &options, sink, &())
    })?;
    Ok(warnings(&done.notes))
}

#[pyfunction]
pub fn plot(py: Python<'_>, source: Source, destination: Destination, options: Options<'_>) -> PyResult<Vec<NoteRow>> {
    let mut drawing = DrawOptions::default();
    if let Some(mut reading) = source.reading() {
        if options.get::<String>("axis")?.is_none() {
            reading.spectral_axis = drawing.reading.spectral_axis;
        }
        drawing.reading = reading;
    }
    drawing.selection = options.selection()?;
    drawing.image = options.choice("format", &[("svg", Image::Svg), ("png", Image::Png)])?.unwrap_or(Image::Svg);
    if let Some((width, height)) = options.get("size")? {
        drawing.looks.width = width;
        drawing.looks.height = height;
    }
    drawing.looks.title = options.or_default("title")?;
    drawing.looks.log_x = options.or_default("log_x")?;
    let notes =
        job::write(py, &destination, move |sink| operations::draw_to(source.opened(&drawing.open)?, &drawing, sink))?;
    Ok(warnings(&notes))
}
