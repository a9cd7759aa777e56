//! From traces of any origin to a file.

use crate::error::Result;
use crate::model::{Settings, narrow};
use crate::note::{Note, NoteCode};
use crate::sdf::{
    Builder, Channel, Coupling, DataType, Dataset, Domain, File, NumberType, Revision, Unit, Window, WindowType,
};
use crate::trace::{self as common, ImportOptions, Kind, Level, Sensor, Trace, Units, compound_unit};
use crate::wire::Text;

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<File> {
    builder(traces, options, notes)?.build_with(&options.spool, notes)
}

pub(super) fn builder(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<Note>) -> Result<Builder> {
    // Each takes a vector, and planning far more than fit would take a great deal of memory.
    narrow::<i16>("traces", traces.len())?;
    let revision = match options.variant.as_deref() {
        Some("rev1") => Revision::One,
        Some("rev2") => Revision::Two,
        _ => Revision::Three,
    };
    let title = traces.iter().map(|trace| &trace.title).find(|title| !title.is_empty()).unwrap_or(&traces[0].label);
    let mut builder = Builder::new().revision(revision).title(&Text::<60>::fit(title).to_string());
    if let Some(date) = traces.iter().find_map(|trace| trace.date) {
        builder = builder.date(date);
    }
    let is_cropped =
        |trace: &&Trace| trace.cropped().points() < trace.points() && trace.axis.domain == common::Domain::Frequency;
    if let Some(trace) = traces.iter().find(is_cropped) {
        builder = builder.valid_lines(trace.valid.clone());
    }
    let mut channels = Channels::default();
    for group in traces.chunk_by(share_a_result) {
        builder = builder.dataset(dataset(group, revision, &mut channels, notes)?);
    }
    for channel in channels.records()? {
        builder = builder.channel(channel);
    }
    let waterfall = traces.iter().find(|trace| trace.scans() > 1 && !trace.continuous);
    if let Some((axis, scans)) = waterfall.and_then(|trace| Some((trace.scan_axis.as_ref()?, trace.scans()))) {
        crate::sdf::read::groups::within_limit(scans.saturating_mul(2 * size_of::<f32>()))?;
        let fit = |text: &str| Text::<10>::fit(text).to_string();
        let values = |axis: &common::Axis| (0..scans).map(|scan| axis.value(scan)).collect::<Vec<_>>();
        builder = builder.scan_values(&fit(&axis.unit), &values(axis));
        for (name, variable) in axis.variables().filter(|_| revision == Revision::Three) {
            builder = builder.scan_variable(&fit(name), &fit(&variable.unit), &values(&variable));
        }
    }
    builder.averages = traces.iter().find_map(|trace| trace.averages);
    builder.clip = options.clip;
    builder.settings = Settings::of(options);
    Ok(builder)
}

/// Whether two traces can be rows of one result. Ids such as `d0.v1` and `d1.v0` keep them apart.
fn share_a_result(a: &Trace, b: &Trace) -> bool {
    let shape = |trace: &Trace| {
        let result = trace.id.rsplit_once(".v").map(|(result, _)| result.to_owned());
        let form = (
            trace.continuous,
            trace.level.decibels,
            has_codes(trace),
            trace.window_name.is_some() && trace.axis.domain == common::Domain::Time,
        );
        (result, data_type(trace), trace.len(), trace.points(), trace.columns(), form)
    };
    shape(a) == shape(b) && a.axis.matches(&b.axis, a.points())
}

/// Whether it came as a converter's codes, which can be stored as they are. Integer scans of a
/// waveform are read as one capture, so those must be one.
fn has_codes(trace: &Trace) -> bool {
    let is_read_alike = trace.scans() == 1 || trace.continuous || trace.axis.domain != common::Domain::Time;
    trace.given_codes && trace.samples.is_linear() && trace.is_peak() != Some(false) && is_read_alike
}

fn data_type(trace: &Trace) -> DataType {
    let own = trace.fact(crate::sdf::trace::DATA_TYPE).and_then(|name| name.to_string().parse::<DataType>().ok());
    let own =
        own.filter(|own| own.name().is_some() && !own.is_counter() && own.is_envelope() == (trace.columns() == 5));
    if let Some(own) = own.filter(|_| trace.kind == Kind::Other && trace.samples.is_linear()) {
        return own;
    }
    match (trace.kind, trace.axis.domain) {
        _ if trace.columns() == 5 => DataType::COMPRESSED_TIME,
        _ if trace.level.decibels => DataType::UNKNOWN,
        (Kind::Digital | Kind::Continuum, common::Domain::Time) => DataType::TIME,
        (Kind::CrossDensity, _) => DataType::CROSS_SPECTRUM,
        (Kind::Other, common::Domain::Frequency) if trace.is_complex() => DataType::FREQUENCY_RESPONSE,
        (kind, _) => DataType::of_kind(kind),
    }
}

fn dataset(group: &[Trace], revision: Revision, channels: &mut Channels, notes: &mut Vec<Note>) -> Result<Dataset> {
    let first = &group[0];
    let data_type = data_type(first);
    let mut dataset = with_axis(Dataset::new(data_type).domain(Domain::of_common(first.axis.domain)), first)?;
    dataset = dataset.x_unit(&Text::<10>::fit(&first.axis.unit).to_string());
    let has_one_label = group.iter().all(|trace| trace.label == first.label);
    let is_title = has_one_label && first.label.chars().count() <= Text::<16>::CAPACITY;
    if has_one_label && !first.label.is_empty() {
        dataset = dataset.title(&Text::<16>::fit(&first.label).to_string());
    }
    // A capture must be integers for other readers to join its scans, and revision 1 cannot scale those.
    let is_capture = first.continuous && first.scans() > 1 && revision > Revision::One;
    let is_coded = has_codes(first) && revision > Revision::One;
    dataset.is_windowed = first.window_name.is_some();
    dataset = dataset.number_type(if is_capture && !is_coded { NumberType::LONG } else { NumberType::FLOAT });
    if first.scans() > 1 {
        dataset = dataset.scans(first.scans());
    }
    for trace in group {
        let mut trace = trace.clone();
        if trace.is_peak() == Some(false) && !trace.level.decibels && Level::of(trace.kind).exponent > 0.0 {
            trace = trace.in_units(Units::Peak)?;
            notes.push(
                Note::new(NoteCode::Converted, "rms values are stored as peak, which SDF always holds")
                    .about(&trace.id),
            );
        }
        if !trace.len().is_multiple_of(trace.points()) {
            return Err(trace.unsuited("ends in part of a scan: repair its file first"));
        }
        let (response, reference) = trace.sensors(data_type.kind());
        let implied = compound_unit(data_type.kind(), &response.unit, &reference.unit);
        if implied != trace.unit && !trace.unit.is_empty() {
            dataset = dataset.unit(&Text::<10>::fit(&trace.unit).to_string());
        }
        let name = if response.name.is_empty() && !is_title { trace.label.clone() } else { response.name.clone() };
        // Integer data is scaled by channel, so a response is never shared.
        let [own, other] = windows(&trace, notes);
        let impedance = trace.level.impedance.map(|ohms| ohms as f32);
        let response = channels.add(Input { sensor: Sensor { name, ..response }, window: own, impedance });
        let reference =
            dataset.has_reference().then(|| channels.shared(Input { sensor: reference, window: other, impedance }));
        if is_coded && trace.codec().calibration.apply(0.0) != 0.0 {
            let message = "its codes need the channel's offset, which HP's SDFTOASC ignores";
            notes.push(Note::new(NoteCode::ReaderLimit, message).about(&trace.id));
        }
        dataset =
            if is_coded { dataset.codes_from(trace) } else { dataset.vector_from(trace) }.channels(response, reference);
    }
    Ok(dataset)
}

/// The shape and the noise bandwidth of the response's window, and of the reference's.
fn windows(trace: &Trace, notes: &mut Vec<Note>) -> [(WindowType, f32); 2] {
    let kinds = trace.window_name.as_deref().map_or([WindowType::UNIFORM; 2], WindowType::of_common);
    let line_width = if kinds[0] == WindowType::RESOLUTION_FILTER { Some(1.0) } else { trace.axis.step() };
    let stated = trace.level.noise_bandwidth.zip(line_width).map(|(width, line)| (width / line.abs()) as f32);
    let bandwidth = stated.or(kinds[0].usual_bandwidth()).unwrap_or(1.0);
    let is_assumed =
        stated.is_none() && kinds[0] != WindowType::UNIFORM && trace.axis.domain == common::Domain::Frequency;
    if is_assumed && Level::of(trace.kind).exponent > 0.0 {
        let message = format!("the window's noise bandwidth is taken as {bandwidth} lines");
        notes.push(Note::new(NoteCode::LevelAssumed, message).about(&trace.id));
    }
    kinds.map(|kind| (kind, bandwidth))
}

fn with_axis(dataset: Dataset, trace: &Trace) -> Result<Dataset> {
    let axis = &trace.axis;
    let points = trace.points();
    if let Some(ratio) = axis.ratio() {
        return Ok(dataset.log_axis(axis.value(0), ratio));
    }
    if let Ok((start, step)) = axis.fit_linear(points) {
        return Ok(dataset.axis(start, step));
    }
    crate::sdf::read::groups::within_limit(points.saturating_mul(size_of::<f64>()))?;
    let x: Vec<f64> = (0..points).map(|point| axis.value(point)).collect();
    let ratio = libm::pow(x[points - 1] / x[0], 1.0 / (points - 1) as f64);
    let is_logarithmic =
        x.iter().enumerate().all(|(index, at)| (x[0] * libm::pow(ratio, index as f64) / at - 1.0).abs() < 1e-12);
    Ok(if is_logarithmic { dataset.log_axis(x[0], ratio) } else { dataset.listed_axis(&x) })
}

/// What a channel header is made from.
#[derive(PartialEq)]
struct Input {
    sensor: Sensor,
    window: (WindowType, f32),
    impedance: Option<f32>,
}

#[derive(Default)]
struct Channels {
    inputs: Vec<Input>,
    references: Vec<usize>,
}

impl Channels {
    fn add(&mut self, input: Input) -> usize {
        self.inputs.push(input);
        self.inputs.len() - 1
    }

    fn shared(&mut self, input: Input) -> usize {
        self.references.iter().copied().find(|&index| self.inputs[index] == input).unwrap_or_else(|| {
            self.references.push(self.inputs.len());
            self.add(input)
        })
    }

    fn records(&self) -> Result<Vec<Channel>> {
        let record = |(index, Input { sensor, window: (kind, bandwidth), impedance }): (usize, &Input)| {
            let plain = Channel::new("")?;
            let name = if sensor.name.is_empty() { format!("Chan {}", index + 1) } else { sensor.name.clone() };
            Ok(Channel {
                label: Text::fit(&name),
                unit: Unit::new(&Text::<10>::fit(&sensor.unit).to_string())?,
                point: narrow("point", sensor.location.point as usize)?,
                direction: sensor.location.direction,
                coupling: if sensor.is_ac_coupled { Coupling::AC } else { Coupling::DC },
                window: Window { kind: *kind, bandwidth: *bandwidth, ..plain.window },
                impedance: impedance.unwrap_or(plain.impedance),
                ..plain
            })
        };
        self.inputs.iter().enumerate().map(record).collect()
    }
}
