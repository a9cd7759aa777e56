//! Building a valid log.

pub(super) mod import;
pub(super) mod stream;

use std::time::Duration;

use super::{FILE_TYPE, File, Header, ORDER, Origin, SLOTS, VALUE_SIZE};
use crate::error::{Error, Result};
use crate::model::{Settings, validated};
use crate::note::Note;
use crate::siglent::records::{DateTime, Product, Switch};
use crate::siglent::{by_index, common_len};
use crate::trace::{Axis, CHUNK, Domain, Timestamp, Trace};
use crate::wire::{Calibration, Code, Payload, Real, Spool, Text, frames};

/// One trace for a [`Builder`]: what is measured, and any values so far.
#[derive(Clone, Debug)]
#[must_use]
pub struct Measurement {
    /// Its label is the measurement's name.
    trace: Trace,
    origin: Origin,
    sources: [String; 2],
}

impl Measurement {
    /// A measurement such as `Pk-Pk` or `Freq`, with no values yet.
    pub fn new(name: &str) -> Self {
        let mut trace = Trace::new::<f32>("", Axis::linear(Domain::Time, 0.0, 1.0), &[]);
        name.clone_into(&mut trace.label);
        Self::from_trace(trace)
    }

    fn from_trace(trace: Trace) -> Self {
        Self { trace, origin: Origin::MEASURE, sources: Default::default() }
    }

    /// The channel that is measured, such as `C1`.
    pub fn source(mut self, source: &str) -> Self {
        source.clone_into(&mut self.sources[0]);
        self
    }

    /// The other channel of a measurement between two, such as a phase.
    pub fn second_source(mut self, source: &str) -> Self {
        source.clone_into(&mut self.sources[1]);
        self
    }

    /// The function that gives the values. The default is [`Origin::MEASURE`].
    pub fn origin(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    /// The unit of the values.
    pub fn unit(mut self, unit: &str) -> Self {
        unit.clone_into(&mut self.trace.unit);
        self
    }

    /// The values, which are stored as `f32`.
    pub fn values<T: Real>(self, values: &[T]) -> Self {
        let trace = Trace::new("", self.trace.axis.clone(), values);
        self.holding(trace)
    }

    /// A converter's codes, and the line that turns them into values. A log stores only those values,
    /// as `f32`. The line also serves [`Writer::push_codes`](super::Writer::push_codes).
    pub fn codes<T: Code>(self, codes: &[T], calibration: Calibration) -> Self {
        let trace = Trace::from_codes("", self.trace.axis.clone(), codes, calibration);
        self.holding(trace)
    }

    fn holding(self, mut trace: Trace) -> Self {
        trace.label = self.trace.label;
        trace.unit = self.trace.unit;
        Self { trace, ..self }
    }

    fn describe(&self, header: &mut Header, slot: usize) -> Result<()> {
        let path = |field: &str| format!("header.{field}[{slot}]");
        header.enabled[slot] = Switch::ON;
        header.origins[slot] = self.origin;
        header.origin_names[slot].set(if self.origin == Origin::METER { "Meter" } else { "Measure" })?;
        header.sources[slot] = Text::named(&path("sources"), &self.sources[0])?;
        header.second_sources[slot] = Text::named(&path("second_sources"), &self.sources[1])?;
        header.measurements[slot] = Text::named(&path("measurements"), &self.trace.label)?;
        header.units[slot] = Text::named(&path("units"), &self.trace.unit)?;
        Ok(())
    }
}

/// Builds a measure log, or the start of one for a [`Writer`](super::Writer).
///
/// ```
/// use std::time::Duration;
///
/// use labfmt::siglent::mlg::{Builder, Measurement};
///
/// let log = Builder::new(Duration::from_secs(30))
///     .date("2024-03-09 14:45".parse()?)
///     .trace(3, Measurement::new("Freq").source("C2").unit("Hz").values(&[49.98, 50.01]))
///     .build()?;
/// assert_eq!(log.header.stop_time.minute, 46);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    interval: Duration,
    date: Timestamp,
    instrument: [String; 3],
    settings: Settings,
    traces: Vec<(usize, Measurement)>,
}

impl Builder {
    /// A log with a row every `interval`, which must be whole milliseconds.
    pub fn new(interval: Duration) -> Self {
        Self {
            interval,
            date: Timestamp::DEFAULT,
            instrument: Default::default(),
            settings: Settings::default(),
            traces: Vec::new(),
        }
    }

    /// When logging began.
    pub fn date(self, date: Timestamp) -> Self {
        Self { date, ..self }
    }

    /// The instrument that the log claims to be from.
    pub fn instrument(self, model: &str, serial_number: &str, software_version: &str) -> Self {
        Self { instrument: [model, serial_number, software_version].map(str::to_owned), ..self }
    }

    /// Adds the trace `number`, 1 to 8.
    pub fn trace(mut self, number: usize, mut measurement: Measurement) -> Self {
        if measurement.trace.id.is_empty() {
            measurement.trace.id = format!("T{number}");
        }
        self.traces.push((number, measurement));
        self
    }

    /// The log, with its counts and stop time computed.
    ///
    /// # Errors
    /// There is no trace; traces differ in length; or a number, a text or the interval does not fit.
    pub fn build(self) -> Result<File> {
        self.assemble(&Spool::default(), &mut Vec::new())
    }

    fn assemble(self, spool: &Spool, notes: &mut Vec<Note>) -> Result<File> {
        let Self { interval, date, instrument, settings, traces } = self;
        let traces = by_index("trace", traces, SLOTS)?;
        let is_whole = |ms: &u32| *ms > 0 && Duration::from_millis((*ms).into()) == interval;
        let interval_ms = u32::try_from(interval.as_millis()).ok().filter(is_whole).ok_or_else(|| {
            Error::refused(
                "interval",
                format!("expected whole milliseconds from 1 to {}, found {interval:?}", u32::MAX),
            )
        })?;
        let start_time = DateTime::new(date)?;
        let trace_count = traces.len() as u32;
        let mut header = Header { start_time, interval_ms, trace_count, ..Header::default() };
        header.set_points(common_len(traces.iter().map(|(_, measurement)| &measurement.trace))?)?;
        traces.iter().try_for_each(|(slot, measurement)| measurement.describe(&mut header, *slot))?;
        let product = Product::new(FILE_TYPE, &instrument)?;
        let columns = traces.iter().map(|(_, measurement)| measurement.trace.encode_f32(ORDER, spool, notes));
        let data = interleave(columns.collect::<Result<_>>()?);
        let mut file = File { product, header, data, trailing: Payload::default() };
        settings.apply(&mut file)?;
        validated(file)
    }
}

/// The rows of columns of one length.
pub(super) fn interleave(columns: Vec<Payload>) -> Payload {
    let width = columns.len();
    let len = columns.iter().map(Payload::len).sum();
    let rows = Payload::computed(len, width * VALUE_SIZE, move |first, rows| {
        let tiles = rows.as_chunks_mut::<VALUE_SIZE>().0.chunks_mut(CHUNK * width);
        let mut values = Vec::new();
        for (start, cells) in (first..).step_by(CHUNK).zip(tiles) {
            let count = cells.len() / width;
            values.resize(cells.len(), [0; VALUE_SIZE]);
            for (column, values) in columns.iter().zip(values.chunks_mut(count)) {
                column.read_into(start * VALUE_SIZE, values.as_flattened_mut())?;
            }
            frames::join(&Vec::from_iter(values.chunks(count)), cells, |value| value);
        }
        Ok(())
    });
    if len < Payload::LONG { rows.to_bytes().into() } else { rows }
}
