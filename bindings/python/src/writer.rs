//! Streaming to a file.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::thread;

use labfmt::{Channel, Recorder, Result};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::error::refused;
use crate::job;
use crate::options::{Options, parse};
use crate::trace::{calibration, describe};
use crate::value::warn;

#[derive(FromPyObject)]
enum Frames<'py> {
    Singles(PyReadonlyArray1<'py, f32>),
    Doubles(PyReadonlyArray1<'py, f64>),
    ShortCodes(PyReadonlyArray1<'py, i16>),
    Codes(PyReadonlyArray1<'py, i32>),
}

/// It is `None` once closed. The lock is taken only without the GIL, so the two cannot wait for each other.
#[pyclass(frozen, module = "labfmt._native")]
pub struct Writer(Mutex<Option<Recorder>>);

fn channel(options: &Options<'_>) -> PyResult<Channel> {
    type OfCodes = fn(&str, labfmt::Calibration) -> Channel;
    let types: [(&str, OfCodes); 5] = [
        ("int8", Channel::of_codes::<i8>),
        ("uint8", Channel::of_codes::<u8>),
        ("int16", Channel::of_codes::<i16>),
        ("uint16", Channel::of_codes::<u16>),
        ("int32", Channel::of_codes::<i32>),
    ];
    let id: String = options.or_default("id")?;
    let (lowest, highest): (f64, f64) = options.or_default("range")?;
    if !((highest - lowest).is_finite() && lowest < highest) {
        return Err(refused("range", format!("expected the lowest value and the highest, found {lowest}, {highest}")));
    }
    let mut channel = match options.choice("codes", &types)? {
        Some(of_codes) => of_codes(&id, calibration(options)?),
        None => Channel::of_values(&id, lowest, highest),
    };
    describe(&mut channel.description, options)?;
    Ok(channel)
}

impl Writer {
    /// Warns of any note that the work adds.
    fn with(&self, py: Python<'_>, work: impl FnOnce(&mut Recorder) -> Result<()> + Send) -> PyResult<()> {
        let noted = |recorder: &mut Recorder| {
            let known = recorder.coded_notes().len();
            work(recorder).map(|()| recorder.coded_notes()[known..].to_vec())
        };
        let notes =
            job::here(py, || self.0.lock().unwrap_or_else(PoisonError::into_inner).as_mut().map(noted).transpose())?;
        warn(py, &notes.ok_or_else(|| refused("writer", "it is closed"))?)
    }
}

#[pymethods]
impl Writer {
    #[staticmethod]
    fn create(
        py: Python<'_>,
        path: PathBuf,
        format: &str,
        channels: Vec<Options<'_>>,
        options: Options<'_>,
    ) -> PyResult<Self> {
        let channels = channels.iter().map(channel).collect::<PyResult<Vec<_>>>()?;
        let format = parse(format)?;
        let rate = options.or_default("rate")?;
        let building = options.building()?;
        let cores = thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let recorder = job::here(py, || Recorder::create(path, format, rate, &channels, &building))?.threads(cores);
        warn(py, recorder.coded_notes())?;
        Ok(Self(Mutex::new(Some(recorder))))
    }

    fn push(&self, py: Python<'_>, frames: Frames<'_>) -> PyResult<()> {
        match &frames {
            Frames::Singles(array) => array.as_slice().map(|values| self.with(py, |to| to.push(values))),
            Frames::Doubles(array) => array.as_slice().map(|values| self.with(py, |to| to.push(values))),
            Frames::ShortCodes(array) => array.as_slice().map(|codes| self.with(py, |to| to.push_codes(codes))),
            Frames::Codes(array) => array.as_slice().map(|codes| self.with(py, |to| to.push_codes(codes))),
        }?
    }

    fn flush(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, Recorder::flush)
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        job::here(py, || {
            let recorder = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
            recorder.map_or(Ok(()), |recorder| recorder.finish().map(drop))
        })
    }
}
