//! Keyword arguments as the library's options. One that is absent or `None` has its default.

use std::ops::RangeInclusive;
use std::str::FromStr;

use labfmt::convert::{DataOptions, ExportOptions, Precision, Resampling, Rows, Selection};
use labfmt::operations::OpenOptions;
use labfmt::{
    CalibrateOptions, DigitalWidth, Domain, Error, Excerpt, ImportOptions, OffsetSign, SpectralAxis, Spool,
    TraceOptions,
};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::{raise, refused};

#[derive(FromPyObject)]
pub struct Options<'py>(Bound<'py, PyDict>);

/// Large samples wait on disk, so that no size of input can exhaust the interpreter's memory.
pub fn spool() -> Spool {
    Spool::temporary_in(std::env::temp_dir())
}

pub fn parse<T: FromStr<Err = Error>>(text: &str) -> PyResult<T> {
    text.parse().map_err(raise)
}

impl<'py> Options<'py> {
    pub fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        if self.0.is_empty() {
            return Ok(None);
        }
        let Some(value) = self.0.get_item(name)?.filter(|value| !value.is_none()) else { return Ok(None) };
        value.extract().map(Some).map_err(|error| {
            let error: PyErr = Into::into(error);
            let py = value.py();
            if error.is_instance_of::<PyTypeError>(py) {
                PyTypeError::new_err(format!("{name}: {}", error.value(py)))
            } else {
                refused(name, error.value(py))
            }
        })
    }

    pub fn or_default<T: FromPyObjectOwned<'py> + Default>(&self, name: &str) -> PyResult<T> {
        Ok(self.get(name)?.unwrap_or_default())
    }

    pub fn parsed<T: FromStr<Err = Error>>(&self, name: &str) -> PyResult<Option<T>> {
        self.get::<String>(name)?.map(|text| parse(&text)).transpose()
    }

    pub fn each_parsed<T: FromStr<Err = Error>>(&self, name: &str) -> PyResult<Vec<T>> {
        self.or_default::<Vec<String>>(name)?.iter().map(|text| parse(text)).collect()
    }

    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        let Some(given) = self.get::<Bound<'py, PyAny>>(name)?.map(|value| value.to_string()) else { return Ok(None) };
        let chosen = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(&given));
        chosen.map(|&(_, value)| Some(value)).ok_or_else(|| {
            let words: Vec<&str> = choices.iter().map(|&(word, _)| word).collect();
            refused(name, format!("expected one of {}, found `{given}`", words.join(", ")))
        })
    }

    fn range<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<RangeInclusive<T>>> {
        Ok(self.get::<(T, T)>(name)?.map(|(first, last)| first..=last))
    }

    pub fn opening(&self) -> PyResult<OpenOptions> {
        let mut options = OpenOptions::default();
        options.format = self.parsed("format")?;
        options.layout = self.get("layout")?;
        Ok(options)
    }

    pub fn reading(&self) -> PyResult<TraceOptions> {
        use SpectralAxis::{Channel, Frequency, Velocity};

        let mut options = TraceOptions::default();
        let axes = [("frequency", Frequency), ("velocity", Velocity), ("channel", Channel)];
        options.spectral_axis = self.choice("axis", &axes)?.unwrap_or_default();
        options.digital = self.or_default("digital")?;
        options.digital_width =
            self.choice("digital_bits", &[("16", DigitalWidth::Bits16), ("32", DigitalWidth::Bits32)])?;
        options.codes_per_division = self.get("codes_per_div")?;
        options.grid = self.get("grid")?;
        options.offset_sign =
            self.choice("offset_sign", &[("plus", OffsetSign::Plus), ("minus", OffsetSign::Minus)])?;
        Ok(options)
    }

    pub fn building(&self) -> PyResult<ImportOptions> {
        let mut options = ImportOptions::default();
        options.variant = self.get("variant")?;
        options.clip = self.or_default("clip")?;
        options.settings = self.or_default("settings")?;
        options.spool = spool();
        Ok(options)
    }

    pub fn calibrating(&self) -> PyResult<CalibrateOptions> {
        let mut options = CalibrateOptions::default();
        options.channel = self.get("channel")?;
        options.trace = self.get("trace")?;
        options.sensitivity = self.get("sensitivity")?;
        options.probe = self.get("probe")?;
        options.scale = self.get("scale")?;
        options.unit = self.get("unit")?;
        options.spool = spool();
        Ok(options)
    }

    /// The fields to set last, as paths and values.
    pub fn fields(&self) -> PyResult<Vec<(String, String)>> {
        self.or_default("fields")
    }

    pub fn excerpt(&self) -> PyResult<Excerpt> {
        let mut excerpt = Excerpt::default();
        excerpt.ids = self.or_default("ids")?;
        excerpt.scans = self.range("scans")?;
        excerpt.x_range = self.range("x_range")?;
        Ok(excerpt)
    }

    pub fn selection(&self) -> PyResult<Selection> {
        let mut selection = Selection::default();
        let excerpt = self.excerpt()?;
        selection.ids = excerpt.ids;
        selection.scans = excerpt.scans;
        selection.x_range = excerpt.x_range;
        selection.scan = self.get("scan")?;
        selection.all_points = self.or_default("all_points")?;
        selection.units = self.each_parsed("units")?;
        selection.responses = self.each_parsed("response")?;
        selection.references = self.each_parsed("reference")?;
        let processing = &mut selection.processing;
        processing.parts = self.each_parsed("parts")?;
        processing.threshold = self.get("threshold")?;
        processing.db_reference = self.get("db_ref")?;
        processing.impedance = self.get("impedance")?;
        processing.decimate = self.get("decimate")?;
        processing.keep_extremes = self.or_default("extremes")?;
        Ok(selection)
    }

    /// The distance between points, from `rate` or `x_step`.
    pub fn x_step(&self) -> PyResult<Option<f64>> {
        match (self.get::<f64>("rate")?, self.get::<f64>("x_step")?) {
            (Some(_), Some(_)) => Err(refused("rate", "give this or `x_step`, not both")),
            (Some(rate), _) if !(rate.is_normal() && rate > 0.0) => {
                Err(refused("rate", format!("expected a number above 0, found {rate}")))
            }
            (_, Some(step)) if !step.is_normal() => {
                Err(refused("x_step", format!("expected a finite number other than 0, found {step}")))
            }
            (rate, step) => Ok(step.or(rate.map(f64::recip))),
        }
    }

    pub fn domain(&self) -> PyResult<Option<Domain>> {
        Ok(self.parsed("domain")?.or(self.get::<f64>("rate")?.map(|_| Domain::Time)))
    }

    pub fn data(&self) -> PyResult<DataOptions> {
        let mut options = DataOptions::default();
        options.complex = self.or_default("complex")?;
        options.values_only = self.or_default("no_x")?;
        options.x_column = self.get("x_column")?;
        options.x_start = self.get("x_start")?;
        options.x_step = self.x_step()?;
        options.domain = self.domain()?;
        options.resample = self.choice("resample", &[("hold", Resampling::Hold), ("linear", Resampling::Linear)])?;
        options.kind = self.parsed("kind")?;
        options.unit = self.get("unit")?;
        options.decimal_comma = self.choice("decimal", &[(".", false), (",", true)])?;
        options.rows =
            self.choice("rows", &[("scans", Rows::Scans), ("traces", Rows::Traces), ("points", Rows::Points)])?;
        options.spool = spool();
        options.threads = self.get("threads")?;
        Ok(options)
    }

    pub fn exporting(&self) -> PyResult<ExportOptions> {
        let mut options = ExportOptions::default();
        let widths = [("float16", Precision::F16), ("float32", Precision::F32), ("float64", Precision::F64)];
        options.precision = self.choice("dtype", &widths)?;
        options.threads = self.get("threads")?;
        options.normalize = self.or_default("normalize")?;
        options.si = self.or_default("si")?;
        options.instrument = self.building()?;
        Ok(options)
    }
}
