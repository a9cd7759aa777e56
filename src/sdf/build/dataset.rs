//! The description of one result.

use crate::sdf::{DataType, Domain, NumberType, Resolution};
use crate::trace::{self as common, Axis, Kind, Trace};
use crate::wire::{Calibration, Code, Sample, SampleType};

/// One result for a [`Builder`](super::Builder): a data type, an axis, and one or more vectors.
///
/// Values are given as a trace gives them back: corrected, in peak engineering units.
///
/// ```
/// use labfmt::Complex;
/// use labfmt::sdf::{Builder, Dataset};
///
/// let frf = Dataset::frequency_response().log_axis(20.0, 2.0).vector(&[Complex::new(1.0, -1.0); 4]);
/// let capture = Dataset::capture(48_000.0).scans(2).vector(&[0.0, 0.5, 1.0, 0.5]);
/// let file = Builder::new().dataset(capture).dataset(frf).build()?;
/// assert_eq!(file.trace("d1.v0")?.x(3), 160.0);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Dataset {
    pub(super) data_type: DataType,
    pub(super) domain: Domain,
    pub(super) title: Option<String>,
    pub(super) resolution: Resolution,
    pub(super) spacing: (f64, f64),
    /// The arbitrary axes: one, or one for each vector.
    pub(super) x_values: Vec<Vec<f64>>,
    pub(super) x_unit: Option<String>,
    pub(super) y_unit: Option<String>,
    pub(super) number_type: NumberType,
    pub(super) full_scale: Option<f64>,
    pub(super) scans: Option<usize>,
    pub(super) columns: usize,
    /// Whether a window was applied to a result that is no spectrum.
    pub(super) is_windowed: bool,
    pub(super) vectors: Vec<Vector>,
}

#[derive(Clone, Debug)]
pub(super) struct Vector {
    /// All scans, one after another.
    pub(super) values: Trace,
    pub(super) channels: Option<(usize, Option<usize>)>,
    /// Whether its integer codes are to be stored as they are.
    pub(super) is_coded: bool,
}

impl Dataset {
    /// A result of any type, with the domain and sample type that are usual for it, and x
    /// counting from 0 in steps of 1.
    pub fn new(data_type: DataType) -> Self {
        let is_integer = data_type == DataType::OVERLOAD || data_type.is_envelope();
        let domain = match data_type.kind() {
            Kind::Time | Kind::ImpulseResponse | Kind::AutoCorrelation | Kind::CrossCorrelation | Kind::Orbit => {
                Domain::TIME
            }
            Kind::Probability | Kind::CumulativeProbability => Domain::AMPLITUDE,
            _ if data_type == DataType::HISTOGRAM => Domain::AMPLITUDE,
            _ if is_integer || data_type.is_counter() => Domain::TIME,
            _ => Domain::FREQUENCY,
        };
        Self {
            data_type,
            domain,
            title: None,
            resolution: Resolution::LINEAR,
            spacing: (0.0, 1.0),
            x_values: Vec::new(),
            x_unit: None,
            y_unit: None,
            number_type: if is_integer { NumberType::SHORT } else { NumberType::FLOAT },
            full_scale: None,
            scans: None,
            columns: 1,
            is_windowed: false,
            vectors: Vec::new(),
        }
    }

    /// A waveform, stored as floats.
    pub fn time() -> Self {
        Self::new(DataType::TIME)
    }

    /// An auto power spectrum, in peak units squared. With [`scans`](Self::scans) it is a waterfall.
    pub fn power_spectrum() -> Self {
        Self::new(DataType::POWER_SPECTRUM)
    }

    /// A response divided by its reference.
    pub fn frequency_response() -> Self {
        Self::new(DataType::FREQUENCY_RESPONSE)
    }

    /// A time capture: scanned 16-bit samples, whose scans join in time.
    pub fn capture(sample_rate: f64) -> Self {
        Self::time().axis(0.0, 1.0 / sample_rate).number_type(NumberType::SHORT).scans(1)
    }

    /// The readings of a counter that runs at `clock` hertz, one at each tachometer pulse.
    pub fn tachometer(clock: f64, pulses_per_revolution: f64, counts: &[u32]) -> Self {
        let counts: Vec<f64> = counts.iter().copied().map(f64::from).collect();
        Self::new(DataType::TACHOMETER).axis(clock, pulses_per_revolution).number_type(NumberType::LONG).vector(&counts)
    }

    /// The readings of a counter that runs at `clock` hertz, one at each scan's external trigger.
    pub fn external_triggers(clock: f64, counts: &[u32]) -> Self {
        Self { data_type: DataType::EXTERNAL_TRIGGER, ..Self::tachometer(clock, 1.0, counts) }
    }

    /// The result's name. The default comes from its type.
    pub fn title(self, title: &str) -> Self {
        Self { title: Some(title.to_owned()), ..self }
    }

    /// What x measures.
    pub fn domain(self, domain: Domain) -> Self {
        Self { domain, ..self }
    }

    /// An evenly spaced axis.
    pub fn axis(self, start: f64, step: f64) -> Self {
        Self { resolution: Resolution::LINEAR, spacing: (start, step), x_values: Vec::new(), ..self }
    }

    /// A logarithmic axis.
    pub fn log_axis(self, start: f64, ratio: f64) -> Self {
        Self { resolution: Resolution::LOGARITHMIC, ..self.axis(start, ratio) }
    }

    /// An arbitrary axis for all vectors. Call it once for each vector to give each its own.
    pub fn listed_axis(mut self, x: &[f64]) -> Self {
        self.resolution =
            if self.x_values.is_empty() { Resolution::ARBITRARY_PER_RESULT } else { Resolution::ARBITRARY_PER_VECTOR };
        self.x_values.push(x.to_vec());
        self
    }

    /// The arbitrary axis that is stored once for the file. Each result that has it must give the same.
    pub fn shared_axis(self, x: &[f64]) -> Self {
        Self { resolution: Resolution::ARBITRARY_PER_FILE, x_values: vec![x.to_vec()], ..self }
    }

    /// The unit of x. The default is the domain's usual one.
    pub fn x_unit(self, unit: &str) -> Self {
        Self { x_unit: Some(unit.to_owned()), ..self }
    }

    /// The unit of the values, in place of the one that the channels imply.
    pub fn unit(self, unit: &str) -> Self {
        Self { y_unit: Some(unit.to_owned()), ..self }
    }

    /// How values are stored. For integers the builder sets the channel's scale to fit them.
    pub fn number_type(self, number_type: NumberType) -> Self {
        Self { number_type, ..self }
    }

    /// The value of the highest integer code, in place of the largest value given.
    pub fn full_scale(self, value: f64) -> Self {
        Self { full_scale: Some(value), ..self }
    }

    /// Makes it a scanned result. Each vector is this many scans, one after another.
    pub fn scans(self, scans: usize) -> Self {
        Self { scans: Some(scans), ..self }
    }

    /// Arranges the vectors in this many columns, filling each column's rows in turn.
    pub fn columns(self, columns: usize) -> Self {
        Self { columns, ..self }
    }

    /// Adds a vector, real or complex. Compressed time takes five real numbers for each point.
    pub fn vector<T: Sample>(self, values: &[T]) -> Self {
        self.vector_from(Trace::new("", Axis::linear(common::Domain::Index, 0.0, 1.0), values))
    }

    /// Adds a vector of a converter's codes, which are stored exactly: in 16 bits, or in 32 for
    /// `u16` and `i32`. The calibration becomes its channel's scale and offset.
    ///
    /// ```
    /// use labfmt::Calibration;
    /// use labfmt::sdf::{Builder, Dataset};
    ///
    /// let volts = Calibration { centre: 0.0, gain: 0.25, offset: 0.0 };
    /// let file = Builder::new().dataset(Dataset::capture(48_000.0).codes(&[-4_i16, 6], volts)).build()?;
    /// let trace = file.trace("d0.v0")?;
    /// assert_eq!((trace.codes()?, trace.values::<f32>()?), (vec![-4, 6], vec![-1.0, 1.5]));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    pub fn codes<T: Code>(self, codes: &[T], calibration: Calibration) -> Self {
        self.codes_from(Trace::from_codes("", Axis::linear(common::Domain::Index, 0.0, 1.0), codes, calibration))
    }

    /// Chooses the channel headers of the last vector added, by index. By default each row has a
    /// response of its own, and each column of a two-channel function a reference after those.
    pub fn channels(mut self, response: usize, reference: Option<usize>) -> Self {
        if let Some(vector) = self.vectors.last_mut() {
            vector.channels = Some((response, reference));
        }
        self
    }

    pub(crate) fn vector_from(mut self, values: Trace) -> Self {
        self.vectors.push(Vector { values, channels: None, is_coded: false });
        self
    }

    pub(super) fn codes_from(mut self, values: Trace) -> Self {
        let is_short = matches!(values.codec().sample_type, SampleType::I8 | SampleType::U8 | SampleType::I16);
        if self.number_type != NumberType::LONG {
            self.number_type = if is_short { NumberType::SHORT } else { NumberType::LONG };
        }
        self.vectors.push(Vector { values, channels: None, is_coded: true });
        self
    }

    pub(super) fn is_coded(&self) -> bool {
        self.vectors.iter().all(|vector| vector.is_coded)
    }

    /// The exponents of the response and the reference.
    pub(crate) fn exponents(&self) -> [i16; 2] {
        match self.data_type.kind() {
            Kind::FrequencyResponse | Kind::ImpulseResponse => [1, -1],
            Kind::CrossSpectrum | Kind::CrossCorrelation => [1, 1],
            Kind::Coherence | Kind::PartialCoherence | Kind::MultipleCoherence => [0, 0],
            Kind::PowerSpectrum | Kind::PowerDensity | Kind::AutoCorrelation => [2, 0],
            _ => [1, 0],
        }
    }

    pub(crate) fn has_reference(&self) -> bool {
        !matches!(self.exponents(), [1 | 2, 0])
    }
}
