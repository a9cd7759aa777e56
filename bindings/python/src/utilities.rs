//! The library's utilities for UniPOPS files.

use labfmt::{Result, Value, sdd};
use pyo3::prelude::*;

use crate::error::refused;
use crate::file::{File, Noted};
use crate::job::{self, UNBOUNDED};
use crate::options::{Options, spool};
use crate::value::Plain;

fn model(file: &File) -> PyResult<sdd::File> {
    match &*file.file {
        labfmt::File::Sdd(model) => Ok(model.clone()),
        other => Err(refused("file", format!("its format is {}, not sdd", other.format()))),
    }
}

/// The file that `make` gives, and what `check` finds in it.
fn rewritten(py: Python<'_>, make: impl FnOnce() -> Result<sdd::File> + Send + 'static) -> PyResult<Noted<File>> {
    job::run(py, UNBOUNDED, || {
        let file = make()?;
        let notes = file.check().iter().map(ToString::to_string).collect();
        Ok((File::new(file.into(), UNBOUNDED), notes))
    })
}

#[pyfunction]
pub fn sdd_reindex(py: Python<'_>, file: &File) -> PyResult<Noted<File>> {
    let model = model(file)?;
    let dropped = job::here(py, || Ok(model.slots_dropped_by_reindex()))?;
    let (file, mut notes) = rewritten(py, move || model.reindexed(&spool()))?;
    notes.extend(dropped.iter().map(|slot| format!("slot{slot}: its entry led to no whole scan, and is dropped")));
    Ok((file, notes))
}

#[pyfunction]
pub fn sdd_expand(py: Python<'_>, file: &File, options: Options<'_>) -> PyResult<Noted<File>> {
    let model = model(file)?;
    let slots = options.or_default("slots")?;
    rewritten(py, move || model.expanded(slots))
}

#[pyfunction]
pub fn sdd_merge(py: Python<'_>, files: Vec<File>) -> PyResult<Noted<File>> {
    let models = files.iter().map(model).collect::<PyResult<Vec<_>>>()?;
    // Scans that no entry lists are left behind, which must not go unsaid.
    let findings: Vec<_> = job::here(py, || Ok(models.iter().flat_map(sdd::File::check).collect()))?;
    let (file, mut notes) = rewritten(py, move || sdd::File::merged(&models, &spool()))?;
    notes.extend(findings.iter().map(ToString::to_string));
    Ok((file, notes))
}

#[pyfunction]
pub fn sdd_reformat(py: Python<'_>, file: &File, options: Options<'_>) -> PyResult<Noted<File>> {
    let model = model(file)?;
    let layout = options.parsed("layout")?.unwrap_or(model.bootstrap.layout());
    let order = options.parsed("byte_order")?.unwrap_or(model.byte_order);
    rewritten(py, move || model.reformatted(layout, order, &spool()))
}

#[derive(IntoPyObject)]
pub struct Entry {
    slot: usize,
    scan: Option<u32>,
    feed: Option<u8>,
    source: String,
    mode: String,
    coordinates: Option<&'static str>,
    horizontal: Plain,
    vertical: Plain,
    rest_frequency: f64,
    resolution: Plain,
    lst: Plain,
    date: Option<String>,
    readable: bool,
}

#[pyfunction]
pub fn sdd_index(py: Python<'_>, file: &File) -> PyResult<Vec<Entry>> {
    let model = model(file)?;
    job::run(py, file.size, move || {
        let row = |(slot, entry): (usize, sdd::Entry)| {
            let scan = model.scan(slot).ok();
            let single = |number| Plain(Value::F32(number));
            let (number, date) = scan.as_ref().map_or((entry.number(), None), |scan| (scan.number(), scan.date()));
            Entry {
                slot,
                scan: number.map(|number| number.scan),
                feed: number.map(|number| number.feed),
                source: entry.source.to_string(),
                mode: entry.mode.to_string(),
                coordinates: entry.coordinates.keyword(),
                horizontal: single(entry.horizontal),
                vertical: single(entry.vertical),
                rest_frequency: entry.rest_frequency,
                resolution: single(entry.resolution),
                lst: single(entry.lst),
                date: date.map(|date| format!("{:04}-{:02}-{:02}", date.year, date.month, date.day)),
                readable: scan.is_some(),
            }
        };
        Ok(model.index.entries().map(row).collect())
    })
}
