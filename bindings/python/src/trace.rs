//! Traces, and what describes them.

use labfmt::{Axis, Calibration, Complex, Domain, Kind, Sensor, TraceSummary, Value};
use numpy::{PyArrayDyn, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyTuple};

use crate::arrays::{self, copying};
use crate::error::{raise, refused};
use crate::options::{Options, parse};
use crate::value::{self, NoteRow, Plain};

#[pyclass(frozen, from_py_object, module = "labfmt._native")]
#[derive(Clone)]
pub struct Trace(pub labfmt::Trace);

/// The library's traces, and about how many bytes they have.
pub fn unwrapped(traces: Vec<Trace>) -> (Vec<labfmt::Trace>, u64) {
    let size = traces.iter().fold(0, |size, trace| trace.size().saturating_add(size));
    (traces.into_iter().map(|trace| trace.0).collect(), size)
}

pub fn wrapped(traces: Vec<labfmt::Trace>) -> Vec<Trace> {
    traces.into_iter().map(Trace).collect()
}

#[derive(FromPyObject)]
enum Numbers<'py> {
    F32(PyReadonlyArray1<'py, f32>),
    F64(PyReadonlyArray1<'py, f64>),
    C32(PyReadonlyArray1<'py, Complex<f32>>),
    C64(PyReadonlyArray1<'py, Complex<f64>>),
    I8(PyReadonlyArray1<'py, i8>),
    U8(PyReadonlyArray1<'py, u8>),
    I16(PyReadonlyArray1<'py, i16>),
    U16(PyReadonlyArray1<'py, u16>),
    I32(PyReadonlyArray1<'py, i32>),
}

#[derive(IntoPyObject)]
struct Description {
    label: String,
    kind: String,
    unit: String,
    domain: String,
    x_unit: String,
    x_start: f64,
    x_step: Option<f64>,
    scan_unit: Option<String>,
    continuous: bool,
    response: Option<String>,
    reference: Option<String>,
    date: Option<(u16, u8, u8, u8, u8, u8, u32)>,
    pre_trigger: Option<usize>,
    notes: Vec<String>,
    metadata: Vec<(String, Plain)>,
}

impl Trace {
    fn dimensions(&self) -> Vec<usize> {
        let all = [self.0.scans(), self.0.points(), self.0.columns()];
        let trace = &self.0;
        let has_columns = trace.columns() > 1 && !trace.is_complex();
        all[usize::from(trace.scans() <= 1)..2 + usize::from(has_columns)].to_vec()
    }

    pub fn size(&self) -> u64 {
        (self.0.len() as u64).saturating_mul(4)
    }
}

/// A value of `metadata`. A bool is an int to Python, so it is tried first.
#[derive(FromPyObject)]
enum Fact {
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(String),
    Bytes(PyBackedBytes),
}

impl From<Fact> for Value {
    fn from(fact: Fact) -> Self {
        match fact {
            Fact::Bool(bit) => Self::Bool(bit),
            Fact::Integer(number) => Self::Integer(number),
            Fact::Float(number) => Self::F64(number),
            Fact::Text(text) => Self::Text(text),
            Fact::Bytes(bytes) => Self::Bytes(bytes.to_vec().into()),
        }
    }
}

/// Gives `trace` those of its names, unit, locations, date and metadata that are among `options`.
pub fn describe(trace: &mut labfmt::Trace, options: &Options<'_>) -> PyResult<()> {
    for (name, text) in [("label", &mut trace.label), ("unit", &mut trace.unit)] {
        if let Some(given) = options.get(name)? {
            *text = given;
        }
    }
    trace.date = options.parsed("date")?.or(trace.date);
    trace.pre_trigger = options.get("pre_trigger")?.or(trace.pre_trigger);
    trace.kind = options.parsed("kind")?.unwrap_or(trace.kind);
    for (name, sensor) in [("response", &mut trace.response), ("reference", &mut trace.reference)] {
        if let Some(location) = options.parsed(name)? {
            sensor.get_or_insert_with(Sensor::default).location = location;
        }
    }
    if let Some(facts) = options.get::<Vec<(String, Fact)>>("metadata")? {
        trace.metadata = facts.into_iter().map(|(name, fact)| (name, fact.into())).collect();
    }
    Ok(())
}

pub fn calibration(options: &Options<'_>) -> PyResult<Calibration> {
    let gain: f64 = options.get("gain")?.unwrap_or(1.0);
    let offset: f64 = options.or_default("offset")?;
    if !gain.is_normal() || !offset.is_finite() {
        return Err(refused("gain", format!("{gain} with an offset of {offset} is no calibration")));
    }
    Ok(Calibration { centre: 0.0, gain, offset })
}

fn axis(options: &Options<'_>, is_complex: bool) -> PyResult<Axis> {
    let unit: Option<String> = options.get("x_unit")?;
    let of_unit = unit.as_deref().and_then(Domain::of_unit);
    if options.get::<f64>("rate")?.is_some() && of_unit == Some(Domain::Time) && unit.as_deref() != Some("s") {
        return Err(refused("rate", "it is per second; for x in another unit, give `x_step`"));
    }
    let given = options.domain()?.or(of_unit).or(options.parsed("kind")?.and_then(Kind::domain));
    let domain = given.unwrap_or(if is_complex { Domain::Frequency } else { Domain::Time });
    let mut axis = match options.get::<PyReadonlyArray1<'_, f64>>("x")? {
        Some(x) => copying(&x, |x| Axis::listed(domain, x))?,
        None => Axis::linear(domain, options.or_default("x_start")?, options.x_step()?.unwrap_or(1.0)),
    };
    axis.unit = unit.unwrap_or(axis.unit);
    Ok(axis)
}

#[pymethods]
impl Trace {
    #[new]
    fn new(values: Numbers<'_>, scans: usize, options: Options<'_>) -> PyResult<Self> {
        use labfmt::Trace as Made;

        let axis = axis(&options, matches!(values, Numbers::C32(_) | Numbers::C64(_)))?;
        let id = &options.or_default::<String>("id")?;
        let line = calibration(&options)?;
        let mut trace = match &values {
            Numbers::F32(array) => copying(array, |values| Made::new(id, axis, values)),
            Numbers::F64(array) => copying(array, |values| Made::new(id, axis, values)),
            Numbers::C32(array) => copying(array, |values| Made::new(id, axis, values)),
            Numbers::C64(array) => copying(array, |values| Made::new(id, axis, values)),
            Numbers::I8(array) => copying(array, |codes| Made::from_codes(id, axis, codes, line)),
            Numbers::U8(array) => copying(array, |codes| Made::from_codes(id, axis, codes, line)),
            Numbers::I16(array) => copying(array, |codes| Made::from_codes(id, axis, codes, line)),
            Numbers::U16(array) => copying(array, |codes| Made::from_codes(id, axis, codes, line)),
            Numbers::I32(array) => copying(array, |codes| Made::from_codes(id, axis, codes, line)),
        }?;
        if scans != 1 {
            trace = trace.split(scans).map_err(raise)?;
        }
        describe(&mut trace, &options)?;
        trace.continuous = options.or_default("continuous")?;
        if let Some(values) = options.get::<PyReadonlyArray1<'_, f64>>("scan_x")? {
            let unit: String = options.or_default("scan_unit")?;
            let domain =
                Domain::of_unit(&unit).or_else(|| Domain::of_unit(&unit.to_lowercase())).unwrap_or(Domain::Other);
            trace.scan_axis.insert(copying(&values, |values| Axis::listed(domain, values))?).unit = unit;
        }
        Ok(Self(trace))
    }

    #[getter]
    fn id(&self) -> &str {
        &self.0.id
    }

    #[getter]
    fn scans(&self) -> usize {
        self.0.scans()
    }

    #[getter]
    fn points(&self) -> usize {
        self.0.points()
    }

    #[getter]
    fn is_complex(&self) -> bool {
        self.0.is_complex()
    }

    #[getter]
    fn missing(&self) -> usize {
        self.0.missing()
    }

    #[getter]
    fn shape<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.dimensions())
    }

    fn few_values<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        if self.0.coded_notes().iter().any(value::is_warning) {
            return Ok(None);
        }
        arrays::few_values(py, &self.0, &self.dimensions())
    }

    /// What had to be assumed to give its values.
    fn assumptions(&self) -> Vec<NoteRow> {
        value::warnings(&self.0.coded_notes())
    }

    fn description(&self) -> Description {
        let trace = &self.0;
        let summary = TraceSummary::from(&self.0);
        Description {
            label: summary.label,
            kind: summary.kind,
            unit: summary.y_unit,
            domain: summary.x_domain,
            x_unit: summary.x_unit,
            x_start: summary.x_start,
            x_step: summary.x_step,
            scan_unit: trace.scan_axis.as_ref().map(|axis| axis.unit.clone()),
            continuous: trace.continuous,
            response: summary.response,
            reference: summary.reference,
            date: trace
                .date
                .map(|at| (at.year, at.month, at.day, at.hour, at.minute, at.second, u32::from(at.millisecond) * 1000)),
            pre_trigger: trace.pre_trigger,
            notes: summary.notes,
            metadata: trace.metadata.iter().map(|(name, value)| (name.clone(), Plain(value.clone()))).collect(),
        }
    }

    /// Fills `out` from point `start` on. Returns how many points the file lacks, which are left as they were.
    fn read_into(&self, start: usize, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        arrays::fill_with_values(&self.0, start, out)
    }

    /// Fills `out` with the x of the points, or of the scans.
    fn read_axis_into(&self, of_scans: bool, out: &Bound<'_, PyArrayDyn<f64>>) -> PyResult<()> {
        arrays::fill_with_axis(self.0.scan_axis.as_ref().filter(|_| of_scans).unwrap_or(&self.0.axis), out)
    }

    fn renamed(&self, id: String) -> Self {
        let mut trace = self.0.clone();
        trace.id = id;
        Self(trace)
    }

    /// With other values, if there are any, and with what `options` describe.
    fn replaced(&self, values: Option<Numbers<'_>>, options: Options<'_>) -> PyResult<Self> {
        let own = &self.0;
        let mut trace = match &values {
            None => Ok(own.clone()),
            Some(Numbers::F32(array)) => copying(array, |values| own.with_values(values))?,
            Some(Numbers::F64(array)) => copying(array, |values| own.with_values(values))?,
            Some(Numbers::C32(array)) => copying(array, |values| own.with_values(values))?,
            Some(Numbers::C64(array)) => copying(array, |values| own.with_values(values))?,
            Some(_) => return Err(refused("values", "expected floats")),
        }
        .map_err(raise)?;
        trace.id = options.get("id")?.unwrap_or(trace.id);
        describe(&mut trace, &options)?;
        if trace.unit != own.unit {
            // The channels' units would otherwise win over the new one.
            trace.response.iter_mut().chain(&mut trace.reference).for_each(|sensor| sensor.unit.clear());
        }
        Ok(Self(trace))
    }

    fn pack<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &py.detach(|| self.0.pack()).map_err(raise)?))
    }

    #[staticmethod]
    fn unpack(bytes: &[u8]) -> PyResult<Self> {
        labfmt::Trace::unpack(bytes).map(Self).map_err(raise)
    }

    fn in_units(&self, units: &str) -> PyResult<Self> {
        self.0.in_units(parse(units)?).map(Self).map_err(raise)
    }

    fn cropped(&self) -> Self {
        Self(self.0.cropped())
    }

    fn joined(&self) -> Self {
        Self(self.0.joined())
    }
}
