//! Generated files, with their true values.

use labfmt::generate::{self, Cover, Expected, Fault};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::raise;
use crate::job;
use crate::options::{Options, parse};

type Numbers<'py> = Bound<'py, PyArray1<f64>>;

/// An id, x, values, columns, and the tolerances of x and of the values.
pub type Key<'py> = (String, Numbers<'py>, Numbers<'py>, usize, f64, f64);

pub fn key(py: Python<'_>, expected: Expected) -> Key<'_> {
    let Expected { id, x, values, columns, x_tolerance, y_tolerance, .. } = expected;
    (id, x.into_pyarray(py), values.into_pyarray(py), columns, x_tolerance, y_tolerance)
}

#[derive(IntoPyObject)]
struct Specimen<'py> {
    name: String,
    variant: String,
    features: Vec<&'static str>,
    data: Bound<'py, PyBytes>,
    traces: Vec<Key<'py>>,
    fault: Option<(String, u64, Option<String>, bool)>,
}

#[pyclass(frozen, module = "labfmt._native")]
pub struct Generator {
    random: generate::Generator,
    cover: Option<Cover>,
}

impl Generator {
    pub fn specimen(&self, index: u64, choices: &[u8]) -> labfmt::Result<generate::Specimen> {
        match &self.cover {
            Some(cover) => cover.generate(index as usize),
            None => self.random.generate_with(index, choices),
        }
    }
}

#[pymethods]
impl Generator {
    #[new]
    fn new(py: Python<'_>, format: &str, options: Options<'_>) -> PyResult<Self> {
        let mut random = generate::Generator::new(parse(format)?, options.or_default("seed")?);
        if let Some(variant) = options.get::<String>("variant")? {
            random = random.variant(&variant).map_err(raise)?;
        }
        if let Some(kind) = options.parsed("damage")? {
            random = random.damage(kind).map_err(raise)?;
        }
        for (path, values) in options.or_default::<Vec<(String, Vec<String>)>>("with")? {
            random = random.with(&path, &Vec::from_iter(values.iter().map(String::as_str))).map_err(raise)?;
        }
        if options.or_default("varied")? {
            random = random.varied();
        }
        let cover = if options.or_default("cover")? { Some(job::here(py, || random.cover())?) } else { None };
        Ok(Self { random, cover })
    }

    /// The number of files, if it is a covering set.
    fn count(&self) -> Option<usize> {
        self.cover.as_ref().map(Cover::count)
    }

    fn generate<'py>(&self, py: Python<'py>, index: u64, choices: &[u8]) -> PyResult<Specimen<'py>> {
        let mut specimen = job::here(py, || self.specimen(index, choices))?;
        // They are listed as they were made, and a reader meets them in the file's order.
        let order: Vec<String> = specimen.file.traces().map(|trace| trace.id).collect();
        specimen.traces.sort_by_key(|trace| order.iter().position(|id| *id == trace.id));
        Ok(Specimen {
            name: specimen.name,
            variant: specimen.file.variant(),
            features: specimen.features,
            data: PyBytes::new(py, &specimen.bytes),
            traces: specimen.traces.into_iter().map(|expected| key(py, expected)).collect(),
            fault: specimen
                .fault
                .map(|Fault { kind, offset, path, legal, .. }| (kind.to_string(), offset, path, legal)),
        })
    }
}
