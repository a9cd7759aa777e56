//! From traces of any origin to a file.

use crate::error::Result;
use crate::model::{Model, narrow};
use crate::sdf::{Builder, Channel, DataType, Dataset, Domain, File, NumberType, Revision, Unit};
use crate::trace::{self as common, ImportOptions, Kind, Level, Sensor, Trace, TraceOptions, Units, compound_unit};
use crate::wire::Text;

pub(crate) fn from_traces(traces: &[Trace], options: &ImportOptions, notes: &mut Vec<String>) -> Result<File> {
    let revision = match options.variant.as_deref() {
        Some("rev1") => Revision::One,
        Some("rev2") => Revision::Two,
        _ => Revision::Three,
    };
    let mut builder =
        Builder::new().revision(revision).title(&Text::<60>::fitted("title", &traces[0].label, notes).to_string());
    if let Some(date) = traces.iter().find_map(|trace| trace.date) {
        notes.extend((date.second > 0 || date.millisecond > 0).then(|| "the date is stored to the minute".to_owned()));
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
    for channel in channels.records(notes)? {
        builder = builder.channel(channel);
    }
    let waterfall = traces.iter().find(|trace| trace.scans() > 1 && !trace.continuous);
    if let Some((axis, scans)) = waterfall.and_then(|trace| Some((trace.scan_axis.as_ref()?, trace.scans()))) {
        crate::sdf::read::groups::within_limit(scans.saturating_mul(2 * size_of::<f32>()))?;
        let unit = Text::<10>::fitted("unit", &axis.unit, notes).to_string();
        builder = builder.scan_values(&unit, &(0..scans).map(|scan| axis.value(scan)).collect::<Vec<_>>());
    }
    let file = builder.build_with(&options.spool, notes)?;
    for (given, stored) in traces.iter().zip(file.each_trace(&TraceOptions::default())) {
        given.note_axis(&stored.axis, notes);
    }
    Ok(file)
}

/// Whether two traces can be rows of one result. Ids such as `d0.v1` and `d1.v0` keep them apart.
fn share_a_result(a: &Trace, b: &Trace) -> bool {
    let shape = |trace: &Trace| {
        let result = trace.id.rsplit_once(".v").map(|(result, _)| result.to_owned());
        (result, data_type(trace), trace.len(), trace.points(), trace.columns(), trace.continuous, trace.level.decibels)
    };
    shape(a) == shape(b) && a.axis.matches(&b.axis, a.points())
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

fn dataset(group: &[Trace], revision: Revision, channels: &mut Channels, notes: &mut Vec<String>) -> Result<Dataset> {
    let first = &group[0];
    let data_type = data_type(first);
    let mut dataset = with_axis(Dataset::new(data_type).domain(Domain::of_common(first.axis.domain)), first)?;
    dataset = dataset.x_unit(&Text::<10>::fitted("unit", &first.axis.unit, notes).to_string());
    let has_one_label = group.iter().all(|trace| trace.label == first.label);
    if has_one_label && (1..=Text::<16>::CAPACITY).contains(&first.label.chars().count()) {
        dataset = dataset.title(&Text::<16>::fitted("title", &first.label, notes).to_string());
    }
    // A capture must be integers for other readers to join its scans, and revision 1 cannot scale those.
    let is_capture = first.continuous && first.scans() > 1 && revision > Revision::One;
    dataset = dataset.number_type(if is_capture { NumberType::LONG } else { NumberType::FLOAT });
    if first.scans() > 1 {
        dataset = dataset.scans(first.scans());
    }
    for trace in group {
        let mut trace = trace.clone();
        if trace.is_peak() == Some(false) && !trace.level.decibels && Level::of(trace.kind).exponent > 0.0 {
            trace = trace.in_units(Units::Peak)?;
            notes.push(format!("{}: rms values are stored as peak, which SDF always holds", trace.id));
        }
        if !trace.len().is_multiple_of(trace.points()) {
            return Err(trace.unsuited("ends in part of a scan: repair its file first"));
        }
        let (response, reference) = trace.sensors(data_type.kind());
        let implied = compound_unit(data_type.kind(), &response.unit, &reference.unit);
        if implied != trace.unit && !trace.unit.is_empty() {
            dataset = dataset.unit(&Text::<10>::fitted("unit", &trace.unit, notes).to_string());
        }
        let name = if response.name.is_empty() && !has_one_label { trace.label.clone() } else { response.name.clone() };
        // Integer data is scaled by channel, so a response is never shared.
        let response = channels.add(Sensor { name, ..response });
        let reference = dataset.has_reference().then(|| channels.shared(reference));
        dataset = dataset.vector_from(trace).channels(response, reference);
    }
    Ok(dataset)
}

fn with_axis(dataset: Dataset, trace: &Trace) -> Result<Dataset> {
    let (axis, points) = (&trace.axis, trace.points());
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

#[derive(Default)]
struct Channels {
    sensors: Vec<Sensor>,
    references: Vec<usize>,
}

impl Channels {
    fn add(&mut self, sensor: Sensor) -> usize {
        self.sensors.push(sensor);
        self.sensors.len() - 1
    }

    fn shared(&mut self, sensor: Sensor) -> usize {
        self.references.iter().copied().find(|&index| self.sensors[index] == sensor).unwrap_or_else(|| {
            self.references.push(self.sensors.len());
            self.add(sensor)
        })
    }

    fn records(&self, notes: &mut Vec<String>) -> Result<Vec<Channel>> {
        let record = |(index, sensor): (usize, &Sensor)| {
            let name = if sensor.name.is_empty() { format!("Chan {}", index + 1) } else { sensor.name.clone() };
            Ok(Channel {
                label: Text::fitted("channel name", &name, notes),
                unit: Unit::new(&Text::<10>::fitted("unit", &sensor.unit, notes).to_string())?,
                point: narrow("point", sensor.location.point as usize)?,
                direction: sensor.location.direction,
                ..Channel::new("")?
            })
        };
        self.sensors.iter().enumerate().map(record).collect()
    }
}
