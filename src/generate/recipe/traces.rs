//! The `[[trace]]` tables of a recipe.

use std::path::{Path, PathBuf};

use super::signal::Signal;
use super::sum::Sum;
use super::table::{Entry, Table};
use super::{Assignment, MOST_COPIES, MOST_POINTS};
use crate::convert::{self, DataOptions};
use crate::error::{Error, Result};
use crate::note::Note;
use crate::trace::{Axis, Domain, Kind, Samples, Sensor, Trace, compound_unit};
use crate::wire::{ByteOrder, Codec, SampleType};

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "id", "label", "kind", "unit", "response", "reference", "axis", "scans", "scan_axis", "continuous", "pre_trigger",
    "repeat", "signal", "data", "settings", "fields",
];

/// An `axis` or `scan_axis` table. What it leaves out comes from the recipe's own, or a default.
#[derive(Clone, Debug, Default)]
pub(super) struct AxisSpec {
    domain: Option<Domain>,
    unit: Option<String>,
    start: Option<f64>,
    /// A step, or with `true` a ratio.
    spacing: Option<(f64, bool)>,
    points: Option<usize>,
}

impl AxisSpec {
    pub(super) fn parse(entry: Entry<'_>) -> Result<Self> {
        let table = entry.table()?.only(&["domain", "unit", "start", "step", "rate", "ratio", "points"])?;
        let step = table.maybe("step", |step| {
            Some(step.number()?).filter(|step| *step != 0.0).ok_or_else(|| step.mistake("it cannot be 0"))
        })?;
        let rate = table.maybe("rate", Entry::positive)?;
        let given = [
            step.map(|step| (step, false)),
            rate.map(|rate| (1.0 / rate, false)),
            table.maybe("ratio", Entry::positive)?.map(|ratio| (ratio, true)),
        ];
        if given.iter().flatten().count() > 1 {
            return Err(entry.mistake("give one of `step`, `rate` and `ratio`"));
        }
        Ok(Self {
            domain: table.maybe("domain", Entry::parsed)?.or(rate.map(|_| Domain::Time)),
            unit: table.maybe("unit", Entry::text)?,
            start: table.maybe("start", Entry::number)?,
            spacing: given.into_iter().flatten().next(),
            points: table.maybe("points", |points| points.count(1..=MOST_POINTS))?,
        })
    }

    fn or(self, other: &Self) -> Self {
        let Self { domain, unit, start, spacing, points } = other.clone();
        Self {
            domain: self.domain.or(domain),
            unit: self.unit.or(unit),
            start: self.start.or(start),
            spacing: self.spacing.or(spacing),
            points: self.points.or(points),
        }
    }

    fn axis(&self, domain: Domain) -> Axis {
        let domain = self.domain.unwrap_or(domain);
        let axis = match self.spacing.unwrap_or((1.0, false)) {
            (ratio, true) => Axis::logarithmic(domain, self.start.unwrap_or(1.0), ratio),
            (step, false) => Axis::linear(domain, self.start.unwrap_or(0.0), step),
        };
        self.unit.iter().fold(axis, |axis, unit| axis.in_unit(unit))
    }
}

#[derive(Clone, Debug)]
enum Values {
    Signals(Vec<Signal>, usize),
    File { path: PathBuf, column: Option<String>, complex: bool },
}

/// Where a channel is. It is parsed for each copy, since `{n}` may stand in it.
#[derive(Clone, Debug, Default)]
struct SensorSpec {
    location: Option<String>,
    line: usize,
}

#[derive(Clone, Debug)]
pub(super) struct TraceSpec {
    line: usize,
    id: Option<String>,
    label: Option<String>,
    kind: Option<Kind>,
    unit: Option<String>,
    sensors: [SensorSpec; 2],
    axis: AxisSpec,
    scans: usize,
    scan_axis: Option<AxisSpec>,
    continuous: bool,
    pre_trigger: Option<usize>,
    pub(super) copies: usize,
    values: Values,
    settings: Vec<Assignment>,
    fields: Vec<Assignment>,
}

/// One copy of a trace, with what is to be set for it.
pub(super) struct Described {
    pub(super) trace: Trace,
    pub(super) settings: Vec<Assignment>,
    pub(super) fields: Vec<Assignment>,
}

impl TraceSpec {
    pub(super) fn parse(entry: Entry<'_>, common_axis: &AxisSpec) -> Result<Self> {
        let table = entry.table()?.only(KEYS)?;
        let axis = table.maybe("axis", AxisSpec::parse)?.unwrap_or_default().or(common_axis);
        let scans = table.maybe("scans", |scans| scans.count(1..=MOST_POINTS))?.unwrap_or(1);
        let sensor = |key: &str| {
            Ok::<_, Error>(SensorSpec {
                location: table.maybe(key, Entry::text)?,
                line: table.get(key).map_or(0, |entry| entry.line),
            })
        };
        Ok(Self {
            line: table.line,
            id: table.maybe("id", Entry::text)?,
            label: table.maybe("label", Entry::text)?,
            kind: table.maybe("kind", Entry::parsed)?,
            unit: table.maybe("unit", Entry::text)?,
            sensors: [sensor("response")?, sensor("reference")?],
            scan_axis: table.maybe("scan_axis", AxisSpec::parse)?,
            continuous: table.maybe("continuous", Entry::flag)?.unwrap_or(false),
            pre_trigger: table.maybe("pre_trigger", |points| points.count(0..=MOST_POINTS))?,
            copies: table.maybe("repeat", |copies| copies.count(1..=MOST_COPIES))?.unwrap_or(1),
            values: values(table, &axis, scans)?,
            settings: super::assignments(table, "settings")?,
            fields: super::assignments(table, "fields")?,
            axis,
            scans,
        })
    }

    /// The points that its signals will have. A data file counts as none.
    pub(super) fn points(&self) -> u64 {
        let Values::Signals(_, points) = self.values else { return 0 };
        (points as u64 * self.scans as u64).saturating_mul(self.copies as u64)
    }

    /// The first few points of its signals.
    pub(super) fn specimen(&self) -> Option<Trace> {
        let trace = self.data_file().is_none().then(|| self.computed(1))?;
        Some(trace.narrowed(0..1, 0..trace.points().min(1400)))
    }

    pub(super) fn data_file(&self) -> Option<&Path> {
        if let Values::File { path, .. } = &self.values { Some(path) } else { None }
    }

    /// Each copy. `position` is the number of traces before it.
    pub(super) fn traces(
        &self,
        position: usize,
        folder: &Path,
        reading: &DataOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<Described>> {
        let loaded = match &self.values {
            Values::File { path, column, complex } => {
                let loaded = self.load(&folder.join(path), column.as_deref(), *complex, reading, notes);
                Some(loaded.map_err(|error| {
                    Error::syntax(self.line, format!("{}: {}", path.display(), without_path(error)))
                })?)
            }
            Values::Signals(..) => None,
        };
        let copy = |number: usize| {
            let fill = |text: &str| text.replace("{n}", &number.to_string());
            let mut trace = loaded.clone().unwrap_or_else(|| self.computed(position + number));
            trace.id = self.id.as_deref().map_or_else(|| format!("trace{}", position + number), fill);
            self.describe(&mut trace, &fill)?;
            let filled =
                |own: &[Assignment]| own.iter().map(|(path, value, line)| (fill(path), fill(value), *line)).collect();
            Ok(Described { trace, settings: filled(&self.settings), fields: filled(&self.fields) })
        };
        (1..=self.copies).map(copy).collect()
    }

    fn computed(&self, number: usize) -> Trace {
        let (signals, points) = if let Values::Signals(signals, points) = &self.values {
            (signals.clone(), *points)
        } else {
            (Vec::new(), 0)
        };
        let suggested = signals.iter().find_map(Signal::kind);
        let axis = self.axis.axis(self.kind.or(suggested).and_then(Kind::domain).unwrap_or(Domain::Time));
        let by_domain = match axis.domain {
            Domain::Time => Kind::Time,
            Domain::Frequency => Kind::PowerSpectrum,
            _ => Kind::Other,
        };
        let kind = self.kind.or(suggested.filter(|kind| kind.domain() == Some(axis.domain))).unwrap_or(by_domain);
        let is_complex =
            matches!(kind, Kind::FrequencyResponse | Kind::LinearSpectrum | Kind::CrossSpectrum | Kind::CrossDensity);
        let len = points.saturating_mul(self.scans);
        let period = if self.continuous { len } else { points };
        let sum =
            Sum { signals, axis: axis.clone(), period, scan_points: points, len, is_complex, copy: number as u64 };
        let samples = Samples::new(sum, Codec::new(SampleType::F64, ByteOrder::NATIVE))
            .with_columns(1 + usize::from(is_complex), is_complex);
        let mut trace = Trace::stored("", axis, samples, points, self.scans);
        trace.kind = kind;
        trace
    }

    fn load(
        &self,
        path: &Path,
        column: Option<&str>,
        complex: bool,
        reading: &DataOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Trace> {
        if crate::storage::exists(path) && !crate::storage::is_file(path) {
            return Err(Error::unsupported("it is not a plain file"));
        }
        let x_step = self.axis.spacing.filter(|(_, is_ratio)| !is_ratio).map(|(step, _)| step);
        let options = DataOptions {
            complex,
            x_start: self.axis.start,
            x_step,
            domain: self.axis.domain,
            kind: self.kind,
            ..reading.clone()
        };
        let traces = convert::read(crate::storage::Opened::at(path)?.read_all()?.into(), &options)?.noted_in(notes);
        let by_number = || traces.get(column?.parse::<usize>().ok()?.checked_sub(1)?);
        let named = traces
            .iter()
            .find(|trace| column.is_none_or(|name| trace.id == name || trace.label == name))
            .or_else(by_number);
        let trace = named.ok_or_else(|| {
            Error::not_found("column", column.unwrap_or_default(), traces.iter().map(|trace| &trace.id))
        })?;
        if self.scans > 1 { trace.split(self.scans) } else { Ok(trace.clone()) }
    }

    fn describe(&self, trace: &mut Trace, fill: &dyn Fn(&str) -> String) -> Result<()> {
        if let Some(label) = &self.label {
            trace.label = fill(label);
        }
        if let Some(unit) = &self.unit {
            trace.unit.clone_from(unit);
        }
        for (spec, sensor) in self.sensors.iter().zip([&mut trace.response, &mut trace.reference]) {
            if let Some(text) = &spec.location {
                let location =
                    fill(text).parse().map_err(|error: Error| Error::syntax(spec.line, error.into_reason()))?;
                *sensor = Some(Sensor { location, ..Sensor::default() });
            }
        }
        if self.unit.is_none()
            && trace.unit.is_empty()
            && trace.kind != Kind::Digital
            && matches!(self.values, Values::Signals(..))
        {
            trace.unit = compound_unit(trace.kind, "V", "V");
        }
        trace.scan_axis = self.scan_axis.as_ref().map(|axis| axis.axis(Domain::Other)).or(trace.scan_axis.take());
        trace.continuous = self.continuous;
        trace.pre_trigger = self.pre_trigger;
        Ok(())
    }
}

fn without_path(error: Error) -> String {
    if let Error::Io { cause, .. } = error { cause.to_string() } else { error.to_string() }
}

fn values(table: Table<'_>, axis: &AxisSpec, scans: usize) -> Result<Values> {
    match (table.get("signal"), table.get("data")) {
        (Some(signal), None) => {
            let points = axis.points.ok_or_else(|| signal.mistake("it needs an axis with `points`"))?;
            if (points as u64).saturating_mul(scans as u64) > MOST_POINTS {
                return Err(Error::syntax(
                    table.line,
                    format!("{scans} scans of {points} points are more than any format holds"),
                ));
            }
            Ok(Values::Signals(signal.items().into_iter().map(Signal::parse).collect::<Result<_>>()?, points))
        }
        (None, Some(data)) => {
            let Ok(table) = data.table() else {
                return Ok(Values::File { path: data.text()?.into(), column: None, complex: false });
            };
            let path = table.only(&["file", "column", "complex"])?.need("file")?.text()?.into();
            let column = table.maybe("column", Entry::text)?;
            Ok(Values::File { path, column, complex: table.maybe("complex", Entry::flag)?.unwrap_or(false) })
        }
        _ => Err(Error::syntax(table.line, "a trace needs either `signal` or `data`")),
    }
}
