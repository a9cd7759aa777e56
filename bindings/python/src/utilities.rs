//! The library's tools for UniPOPS files.

use labfmt::operations::sdd::{self, ListOptions, Rewrite};
use labfmt::{Noted, Result};
use pyo3::prelude::*;

use crate::file::File;
use crate::job::{self, UNBOUNDED};
use crate::options::{Options, spool};
use crate::value::{Plain, warn};

/// The file that `make` gives, after a warning for each of its notes.
fn made(py: Python<'_>, make: impl FnOnce() -> Result<Noted<labfmt::File>> + Send + 'static) -> PyResult<File> {
    let made = job::run(py, UNBOUNDED, make)?;
    warn(py, &made.notes)?;
    Ok(File::new(made.value, UNBOUNDED))
}

fn rewritten(py: Python<'_>, file: &File, how: Rewrite) -> PyResult<File> {
    let file = file.file.clone();
    made(py, move || sdd::rewrite(&file, how, &spool()))
}

#[pyfunction]
pub fn sdd_reindex(py: Python<'_>, file: &File) -> PyResult<File> {
    rewritten(py, file, Rewrite::Reindex)
}

#[pyfunction]
pub fn sdd_expand(py: Python<'_>, file: &File, options: Options<'_>) -> PyResult<File> {
    rewritten(py, file, Rewrite::Expand { slots: options.or_default("slots")? })
}

#[pyfunction]
pub fn sdd_reformat(py: Python<'_>, file: &File, options: Options<'_>) -> PyResult<File> {
    let layout = options.parsed("layout")?;
    let byte_order = options.parsed("byte_order")?;
    rewritten(py, file, Rewrite::Reformat { layout, byte_order })
}

#[pyfunction]
pub fn sdd_merge(py: Python<'_>, files: Vec<File>) -> PyResult<File> {
    let files: Vec<labfmt::File> = files.iter().map(|file| labfmt::File::clone(&file.file)).collect();
    made(py, move || sdd::merge(&files, &spool()))
}

type Facts = Vec<(&'static str, Option<Plain>)>;

#[pyfunction]
pub fn sdd_index(py: Python<'_>, file: &File) -> PyResult<Vec<Facts>> {
    let scans = file.run(py, |file| sdd::list(file, &ListOptions::default()))?;
    let facts = |scan: &sdd::Listed| scan.facts().into_iter().map(|(key, value)| (key, value.map(Plain))).collect();
    Ok(scans.iter().map(facts).collect())
}
