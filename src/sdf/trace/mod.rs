//! Each vector of each result as a trace.

pub(super) mod correction;

use self::correction::{FLAG_COLUMN, Inputs, usable};
use crate::error::{Error, Result};
use crate::model::{Traces, find_among, size};
use crate::note::{Note, NoteCode};
use crate::sdf::read::layout::Place;
use crate::sdf::{
    Average, Channel, Coupling, DataHeader, DataType, Domain, File, Flag, MeasurementType, MultiPass, NumberType,
    Resolution, ScanVariable, Unit, WindowType,
};
use crate::trace::{
    self as common, Axis, Kind, Level, Location, Samples, Sensor, Strided, Trace, Units, compound_unit,
};
use crate::wire::tree::Value;
use crate::wire::{Calibration, Codec, Payload};

/// The metadata entry for a data type that no [`Kind`] names.
pub(super) const DATA_TYPE: &str = "sdf_data_type";

/// A counter starts again from zero here.
pub(super) const WRAP: f64 = 4_294_967_296.0;

/// One logical file, with what all its traces share.
struct Context<'a> {
    file: &'a File,
    prefix: String,
    places: Vec<Option<Place>>,
    y: Payload,
    scan_axis: Axis,
    scans_are_counted: bool,
}

pub(super) fn all(file: &File) -> Traces<'_> {
    Box::new(file.logical().enumerate().flat_map(|(number, (_, file))| {
        let context = Context::new(file, number);
        let counts: Vec<usize> = (0..file.data.len()).map(|result| context.vectors_with_data(result)).collect();
        let ids =
            counts.into_iter().enumerate().flat_map(|(result, count)| (0..count).map(move |vector| (result, vector)));
        ids.filter_map(move |(result, vector)| context.trace(result, vector).ok())
    }))
}

/// What a trace's id says.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub(super) logical: usize,
    pub(super) result: usize,
    pub(super) vector: usize,
}

impl Address {
    pub(super) fn of(id: &str) -> Option<Self> {
        let lower = id.to_ascii_lowercase();
        let number = |text: &str, letter: char| text.strip_prefix(letter)?.parse::<usize>().ok();
        let (logical, result, vector) = match lower.split('.').collect::<Vec<_>>()[..] {
            [result, vector] => (0, result, vector),
            [logical, result, vector] => (number(logical, 'f')?, result, vector),
            _ => return None,
        };
        Some(Self { logical, result: number(result, 'd')?, vector: number(vector, 'v')? })
    }
}

pub(super) fn find(file: &File, id: &str) -> Result<Trace> {
    let named = || {
        let Address { logical, result, vector } = Address::of(id)?;
        let file = file.logical().nth(logical)?.1;
        (vector < trace_count(file.data.get(result)?)).then(|| Context::new(file, logical).trace(result, vector))
    };
    match named() {
        Some(trace) => trace.map_err(|cause| Error::damaged(format!("trace {id} cannot be read: {cause}"))),
        None => find_among(all(file), id),
    }
}

/// A counter's vectors are one long list, which only its last vector leaves part full.
pub(super) fn trace_count(header: &DataHeader) -> usize {
    if header.data_type.is_counter() { header.vector_count().min(1) } else { header.vector_count() }
}

impl<'a> Context<'a> {
    fn new(file: &'a File, number: usize) -> Self {
        let prefix = if number == 0 { String::new() } else { format!("f{number}.") };
        let scan_axis = scan_axis(file);
        let scans_are_counted = file.scan.is_some() || file.scan_big().is_some();
        Self { file, prefix, places: file.layout().places, y: file.y_bytes(), scan_axis, scans_are_counted }
    }

    /// At most the vectors that start inside Y, whatever the header claims.
    fn vectors_with_data(&self, result: usize) -> usize {
        let place = self.places[result].as_ref().filter(|place| place.vector_size > 0 && place.scans > 0);
        let present = place.map_or(0, |place| self.y.len().saturating_sub(place.start).div_ceil(place.vector_size));
        present.min(trace_count(&self.file.data[result]))
    }

    fn trace(&self, result: usize, vector: usize) -> Result<Trace> {
        let header = &self.file.data[result];
        let inputs = self.file.inputs(header, vector)?;
        let stored = self.places[result].as_ref().zip(correction::codec(header, inputs));
        let (place, codec) =
            stored.ok_or_else(|| Error::damaged("its sample type, or that of a result before it, is unknown"))?;
        let id = format!("{}d{result}.v{vector}", self.prefix);
        let mut trace = if header.data_type.is_counter() {
            self.counter(&id, header, place, codec, inputs)?
        } else {
            let run = header.valid_points().saturating_mul(place.point_size);
            let source = Strided::new(self.y.slice(place.offset(vector, 0)..), run, place.scan_stride);
            let mut samples =
                Samples::new(source, codec).with_columns(header.numbers_per_point(), header.complex.is_set());
            if correction::has_flag_column(header) {
                samples = samples.with_flag_column(FLAG_COLUMN);
            }
            let mut trace = Trace::stored(
                &id,
                self.axis(header, place, vector, inputs)?,
                samples,
                header.valid_points(),
                place.scans,
            );
            self.describe(&mut trace, header, inputs);
            trace
        };
        if trace.is_empty() {
            return Err(Error::damaged("the file has no data for it"));
        }
        [trace.response, trace.reference] = inputs.map(|input| input.map(|(channel, _)| sensor(channel)));
        if inputs[0].zip(inputs[1]).is_some_and(|(a, b)| std::ptr::eq(a.0, b.0)) {
            trace.reference = None;
        }
        trace.label = header.title.to_string().trim().to_owned();
        let title = self.file.measurement.title.to_string();
        if title.trim() != trace.label {
            title.trim().clone_into(&mut trace.title);
        }
        trace.date = self.file.header.date();
        if header.multi_pass.is_some_and(|mode| mode != MultiPass::NONE) {
            let message = "multi-pass data interleaves several spans, which its x does not show";
            trace.note(Note::new(NoteCode::XAssumed, message));
        }
        if !header.valid.is_set() {
            trace.note(Note::new(NoteCode::Doubtful, format!("the file marks {id} as not valid")));
        }
        Ok(trace)
    }

    fn axis(&self, header: &DataHeader, place: &Place, vector: usize, inputs: Inputs<'_>) -> Result<Axis> {
        let domain = header.domain.common();
        let (start, step) = header.spacing();
        let delayed = inputs[0].filter(|_| header.domain == Domain::TIME);
        let delay = delayed.map_or(0.0, |(channel, _)| channel.delay.unwrap_or(channel.delay_old.into()));
        let axis = match (header.x_resolution, header.x_type.codec()) {
            (Resolution::LINEAR, _) => Axis::linear(domain, start + delay, step),
            (Resolution::LOGARITHMIC, _) => Axis::logarithmic(domain, start, step),
            (resolution, Some(codec)) if resolution.is_arbitrary() => {
                let own = if resolution == Resolution::ARBITRARY_PER_VECTOR { vector } else { 0 };
                let start = place.x.start.saturating_add(own.saturating_mul(place.x_vector_size));
                let bytes = self.file.x.as_ref().map(|x| x.values.take(start, place.x_vector_size)).unwrap_or_default();
                let codec = codec.calibrated(Calibration { offset: delay, ..Calibration::NONE });
                let values = Samples::new(bytes, codec).with_columns(size(header.x_per_point), false);
                if values.points() < header.valid_points() {
                    return Err(Error::damaged("the X record lacks its x values"));
                }
                Axis::stored(domain, values)
            }
            (resolution, _) => return Err(Error::damaged(format!("its kind of x axis, {resolution}, is unknown"))),
        };
        Ok(labelled(axis, &header.x_unit))
    }

    fn describe(&self, trace: &mut Trace, header: &DataHeader, inputs: Inputs<'_>) {
        let measurement = &self.file.measurement;
        let exponents = inputs.map(|input| input.map_or(0.0, |(_, exponent)| exponent));
        trace.kind = header.data_type.kind();
        if trace.kind == Kind::Other {
            trace.metadata.push((DATA_TYPE.to_owned(), Value::Text(header.data_type.to_string())));
        }
        let is_plain_number = header.normalized.is_set()
            || matches!(header.data_type, DataType::OVERLOAD | DataType::FREQUENCY_CORRECTIONS)
            || matches!(trace.kind, Kind::Coherence | Kind::PartialCoherence | Kind::MultipleCoherence);
        let [response, reference] =
            inputs.map(|input| input.map(|(channel, _)| channel.unit.name()).unwrap_or_default());
        let shape = match exponents {
            [_, second] if second < 0.0 => Kind::FrequencyResponse,
            _ if trace.kind == Kind::PowerDensity => Kind::PowerDensity,
            [first, second] if first + second == 2.0 => Kind::PowerSpectrum,
            _ => Kind::Other,
        };
        trace.unit = match header.y_unit.name() {
            stated if header.y_unit_valid.is_set() && !stated.is_empty() => stated,
            _ if is_plain_number => String::new(),
            _ => compound_unit(shape, &response, &reference),
        };
        let channel = inputs[0].map(|(channel, _)| channel);
        let line_width = trace.axis.step().filter(|_| header.domain.is_spectral());
        trace.level = Level {
            power: header.power.is_set(),
            peak: Some(true),
            exponent: if is_plain_number {
                0.0
            } else if channel.is_some() {
                exponents.iter().sum()
            } else {
                Level::of(trace.kind).exponent
            },
            noise_bandwidth: channel.and_then(|Channel { window, .. }| {
                let width = if window.kind == WindowType::RESOLUTION_FILTER { 1.0 } else { line_width?.abs() };
                Some(f64::from(window.bandwidth) * width)
            }),
            impedance: channel.map(|channel| channel.impedance.into()),
            decibels: trace.unit.starts_with("dB"),
        };
        trace.window_name = window_name(header, inputs);
        // HP's PC tools leave a count in waveforms that were never averaged.
        let is_averaged = measurement.average != Average::NONE || header.domain.is_spectral();
        trace.averages = u32::try_from(measurement.average_count).ok().filter(|&count| is_averaged && count > 1);
        if header.is_scanned() && self.scans_are_counted {
            let is_capture = header.y_type.is_integer() || measurement.kind == Some(MeasurementType::CAPTURE);
            let is_stream = header.data_type == DataType::OVERLOAD || header.data_type == DataType::TIME && is_capture;
            trace.continuous = is_stream && header.domain == Domain::TIME && trace.axis.step().is_some();
            trace.scan_axis = Some(self.scan_axis.clone());
        }
        trace.valid = measurement.valid_lines(header);
    }

    /// Tachometer pulses as speed against time, or external triggers as a time for each scan.
    fn counter(&self, id: &str, header: &DataHeader, place: &Place, codec: Codec, inputs: Inputs<'_>) -> Result<Trace> {
        let count = (header.vector_count() - 1)
            .saturating_mul(size(header.stored_points()))
            .saturating_add(header.valid_points());
        let by_index = Axis::linear(common::Domain::Index, 0.0, 1.0);
        let stored = Trace::stored(
            id,
            by_index.clone(),
            Samples::new(self.y.take(place.start, place.scan_size), codec),
            count,
            1,
        );
        let (clock, pulses_per_turn) = header.spacing();
        let clock = usable(clock).ok_or_else(|| Error::damaged("its counter has no frequency"))?;
        let delay = inputs[0].and_then(|(channel, _)| channel.user_delay).unwrap_or(0.0);
        let mut ticks: Vec<f64> = stored.in_units(Units::Raw)?.values()?;
        for index in 1..ticks.len() {
            ticks[index] = ticks[index - 1] + (ticks[index] - ticks[index - 1]).rem_euclid(WRAP);
        }
        let times: Vec<f64> = ticks.iter().map(|ticks| ticks / clock - delay).collect();
        let (axis, values, unit) = if header.data_type == DataType::TACHOMETER {
            let pulses_per_turn =
                usable(pulses_per_turn).ok_or_else(|| Error::damaged("it has no pulses per revolution"))?;
            let speeds = ticks.windows(2).map(|pair| 60.0 * clock / (pair[1] - pair[0]) / pulses_per_turn).collect();
            (Axis::listed(common::Domain::Time, times.get(1..).unwrap_or_default()), speeds, "rpm")
        } else {
            (by_index, times, "s")
        };
        let mut trace =
            Trace::stored(id, axis, Samples::of_values(&values), values.len().saturating_add(stored.missing()), 1);
        trace.kind = Kind::Other;
        trace.unit = unit.to_owned();
        trace.stored_form = Some(Box::new(stored));
        Ok(trace)
    }
}

/// The window that was applied. A waveform's uniform one says nothing.
fn window_name(header: &DataHeader, inputs: Inputs<'_>) -> Option<String> {
    let name = match inputs.map(|input| input.map(|(channel, _)| channel.window.kind)) {
        [Some(WindowType::RESPONSE), Some(WindowType::FORCE)] => Some("force-exponential".to_owned()),
        [Some(WindowType::FORCE), Some(WindowType::RESPONSE)] => Some("exponential-force".to_owned()),
        [Some(WindowType::UNIFORM), _] if !header.domain.is_spectral() => None,
        [response, _] => response?.common(),
    };
    name.filter(|_| header.window_applied.is_none_or(Flag::is_set))
}

fn sensor(channel: &Channel) -> Sensor {
    let location = Location { point: channel.point.max(0).unsigned_abs().into(), direction: channel.direction };
    Sensor {
        name: channel.label.to_string(),
        unit: channel.unit.name(),
        location,
        is_ac_coupled: channel.coupling == Coupling::AC,
    }
}

/// Gives an axis the file's unit, unless that is blank or spells the usual one another way.
fn labelled(axis: Axis, unit: &Unit) -> Axis {
    let name = unit.name();
    let is_usual = name.is_empty()
        || name.eq_ignore_ascii_case(&axis.unit)
        || axis.unit == "s" && name.eq_ignore_ascii_case("sec");
    if is_usual { axis } else { axis.in_unit(&name) }
}

/// The first list of values that covers every scan, with the others as its variables. Without one, scans count from 1.
pub(super) fn scan_axis(file: &File) -> Axis {
    let scans = file.scans().valid;
    let list = |value_type: NumberType, values: &Payload, unit: &Unit| {
        let domain = match unit.name().to_lowercase().as_str() {
            "s" | "sec" => common::Domain::Time,
            "rpm" => common::Domain::Rpm,
            _ => common::Domain::Other,
        };
        let values = Samples::new(values.clone(), value_type.codec()?);
        (values.points() >= scans).then(|| labelled(Axis::stored(domain, values), unit))
    };
    let named = |variable: &ScanVariable| {
        Some((variable.name.to_string(), list(variable.value_type, &variable.values, &variable.unit)?))
    };
    let mut variables = file.scan_variables().filter_map(named);
    let own = file.scan.as_ref().filter(|_| !file.is_streamed());
    let first = own.and_then(|scan| list(scan.value_type, &scan.values, &scan.unit));
    let first = first.or_else(|| Some(variables.next()?.1));
    first.unwrap_or_else(|| Axis::linear(common::Domain::Index, 1.0, 1.0)).with_variables(variables.collect())
}
