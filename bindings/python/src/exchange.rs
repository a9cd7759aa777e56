//! From traces to files and pictures, and from other tools' files and recipes to traces and files.

use std::path::PathBuf;

use labfmt::convert::{self, Selection, Target};
use labfmt::generate::Recipe;
use labfmt::plot::{Image, PlotOptions};
use labfmt::{Bytes, Format, Result};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::{failed, refused};
use crate::file::{File, Noted};
use crate::job::{self, Destination, UNBOUNDED};
use crate::options::{Options, parse, spool};
use crate::trace::{Trace, unwrapped, wrapped};

#[derive(FromPyObject)]
pub enum Source {
    File(File),
    Traces(Vec<Trace>),
}

impl Source {
    fn take(self, selection: &Selection) -> Result<Noted<Vec<labfmt::Trace>>> {
        match self {
            Self::File(source) => selection.of_file(&source.file, &source.reading),
            Self::Traces(traces) => selection.of_traces(unwrapped(traces).0),
        }
    }
}

#[pyfunction]
pub fn build(py: Python<'_>, format: &str, traces: Vec<Trace>, options: Options<'_>) -> PyResult<Noted<File>> {
    let format = parse(format)?;
    let (traces, size) = unwrapped(traces);
    let building = options.building()?;
    let (file, notes) = job::run(py, size, move || labfmt::File::from_traces(format, &traces, &building))?;
    Ok((File::new(file, size), notes))
}

#[pyfunction]
pub fn star_project(py: Python<'_>, source: Source, options: Options<'_>) -> PyResult<Noted<Vec<(String, File)>>> {
    let building = options.building()?;
    job::run(py, UNBOUNDED, move || {
        let (traces, notes) = source.take(&Selection::default())?;
        let (files, more) = convert::to_star_project(&traces, &building)?;
        let files = files.into_iter().map(|(name, file)| (name, File::new(file.into(), 0)));
        Ok((files.collect(), [notes, more].concat()))
    })
}

#[pyfunction]
pub fn recipe(py: Python<'_>, toml: &[u8], folder: PathBuf) -> PyResult<Noted<Vec<(String, File)>>> {
    let recipe = job::here(py, || Recipe::parse(toml))?;
    let size = job::here(py, || Ok(recipe.sample_bytes()))?;
    let place = std::env::temp_dir();
    if let Some(free) = fs4::available_space(&place).ok().filter(|&free| free < size) {
        let place = place.display();
        return Err(failed("refused", format!("its samples take about {size} bytes, and {free} are free in {place}")));
    }
    job::run(py, UNBOUNDED, move || {
        let built = recipe.build(&folder, &spool())?;
        Ok((built.files.into_iter().map(|(name, file)| (name, File::new(file, UNBOUNDED))).collect(), built.notes))
    })
}

#[pyfunction]
pub fn template(format: &str) -> PyResult<String> {
    parse(format).map(Recipe::template)
}

#[pyfunction]
pub fn load(py: Python<'_>, data: PyBackedBytes, options: Options<'_>) -> PyResult<Noted<Vec<Trace>>> {
    let bytes = Bytes::from_owner(data);
    let options = options.data()?;
    if let Ok(format) = Format::detect(&bytes) {
        return Err(refused("source", format!("it is an instrument's file ({format}), which `labfmt.read` reads")));
    }
    job::run(py, UNBOUNDED, move || convert::import(bytes, &options).map(|(traces, notes)| (wrapped(traces), notes)))
}

#[pyfunction]
pub fn select(py: Python<'_>, source: Source, options: Options<'_>) -> PyResult<Noted<Vec<Trace>>> {
    let selection = options.selection()?;
    job::run(py, UNBOUNDED, move || source.take(&selection).map(|(traces, notes)| (wrapped(traces), notes)))
}

/// `name` is the output's, which may say what to write, and for STAR where it was measured.
#[pyfunction]
pub fn export(
    py: Python<'_>,
    source: Source,
    destination: Destination,
    name: PathBuf,
    options: Options<'_>,
) -> PyResult<Vec<String>> {
    let implied = || Target::from_extension(name.extension()?.to_str()?);
    let target = options.parsed("format")?.or_else(implied).ok_or_else(|| {
        let names: Vec<&str> = Target::all().map(Target::name).collect();
        refused("format", format!("the output's name does not say what to write; give one of {}", names.join(", ")))
    })?;
    let selection = options.selection()?;
    let options = options.exporting()?;
    job::write(py, &destination, move |sink| {
        let name = name.file_name().unwrap_or_default().to_string_lossy();
        let is_named_by_place = target == Target::Instrument(Format::Star);
        let of_headers = match &source {
            Source::File(File { file, reading, .. }) if !is_named_by_place || file.format() == Format::Star => {
                let (mut notes, _) = selection.convert(file, reading, target, &options, sink)?;
                notes.extend(convert::note_on_name(file, &name).filter(|_| is_named_by_place));
                return Ok(notes);
            }
            Source::File(File { file, .. }) => convert::note_on_rebuilding(file, target, None),
            Source::Traces(_) => None,
        };
        let (traces, mut notes) = source.take(&selection)?;
        notes.extend(if is_named_by_place {
            let (file, notes) = convert::to_star_file(&traces, &name, &options.instrument)?;
            file.write_to(sink).map(|()| notes)?
        } else {
            convert::export(target, &traces, &options, sink, |_| {})?
        });
        notes.extend(of_headers);
        Ok(notes)
    })
}

#[pyfunction]
pub fn plot(py: Python<'_>, source: Source, destination: Destination, options: Options<'_>) -> PyResult<Vec<String>> {
    let image = options.choice("format", &[("svg", Image::Svg), ("png", Image::Png)])?.unwrap_or(Image::Svg);
    let selection = options.selection()?;
    let mut looks = PlotOptions::default();
    (looks.width, looks.height) = options.get("size")?.unwrap_or((looks.width, looks.height));
    looks.title = options.or_default("title")?;
    looks.log_x = options.or_default("log_x")?;
    job::write(py, &destination, move |sink| {
        let (traces, notes) = source.take(&selection)?;
        Ok([notes, labfmt::plot::plot(image, &traces, &looks, sink)?].concat())
    })
}
