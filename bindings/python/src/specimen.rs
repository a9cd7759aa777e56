//! Generated files, with their true values.

use labfmt::generate::{self, Expected, Fault};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::raise;
use crate::job;
use crate::options::{Options, parse};

type Numbers<'py> = Bound<'py, PyArray1<f64>>;

#[derive(IntoPyObject)]
struct Specimen<'py> {
    name: String,
    variant: String,
    features: Vec<&'static str>,
    data: Bound<'py, PyBytes>,
    traces: Vec<(String, Numbers<'py>, Numbers<'py>, usize, f64, f64)>,
    fault: Option<(String, u64, Option<String>, bool)>,
}

#[pyclass(frozen, module = "labfmt._native")]
pub struct Generator(generate::Generator);

#[pymethods]
impl Generator {
    #[new]
    fn new(format: &str, options: Options<'_>) -> PyResult<Self> {
        let mut generator = generate::Generator::new(parse(format)?, options.or_default("seed")?);
        if let Some(variant) = options.get::<String>("variant")? {
            generator = generator.variant(&variant).map_err(raise)?;
        }
        if let Some(kind) = options.parsed("damage")? {
            generator = generator.damage(kind).map_err(raise)?;
        }
        Ok(Self(if options.or_default("varied")? { generator.varied() } else { generator }))
    }

    fn generate<'py>(&self, py: Python<'py>, index: u64, choices: &[u8]) -> PyResult<Specimen<'py>> {
        let mut specimen = job::here(py, || self.0.generate_with(index, choices))?;
        // They are listed as they were made, and a reader meets them in the file's order.
        let order: Vec<String> = specimen.file.traces().map(|trace| trace.id).collect();
        specimen.traces.sort_by_key(|trace| order.iter().position(|id| *id == trace.id));
        let trace = |Expected { id, x, values, columns, x_tolerance, y_tolerance, .. }| {
            (id, x.into_pyarray(py), values.into_pyarray(py), columns, x_tolerance, y_tolerance)
        };
        Ok(Specimen {
            name: specimen.name,
            variant: specimen.file.variant(),
            features: specimen.features,
            data: PyBytes::new(py, &specimen.bytes),
            traces: specimen.traces.into_iter().map(trace).collect(),
            fault: specimen
                .fault
                .map(|Fault { kind, offset, path, legal, .. }| (kind.to_string(), offset, path, legal)),
        })
    }
}
