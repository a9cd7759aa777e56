//! What a reader finds, and the trace that it makes with the caller's options.

use super::grid::Grid;
use super::measure::Measure;
use super::options::DataOptions;
use super::spacing::Spacing;
use crate::convert::Names;
use crate::convert::computed::Form;
use crate::convert::heading::Heading;
use crate::convert::info::Info;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::{Axis, Domain, Kind, Level, Location, Sensor, Trace};
use crate::wire::tree::Value;

/// A small file can hold a great many columns, and a trace costs far more than its bytes.
const MOST_TRACES: usize = 1 << 16;

/// The makings of one trace.
pub(super) struct Signal {
    /// All but the axis and the kind. An empty id is filled in.
    pub(super) trace: Trace,
    pub(super) kind: Option<Kind>,
    pub(super) x: Abscissa,
}

/// As much as a file says about x.
#[derive(Clone, Default)]
pub(super) struct Abscissa {
    pub(super) spacing: Option<Spacing>,
    pub(super) domain: Option<Domain>,
    /// Where it is not the domain's usual one.
    pub(super) unit: Option<String>,
}

impl Abscissa {
    pub(super) fn new(spacing: Spacing, measure: Option<&Measure>) -> Self {
        let (domain, unit) = measure.map(|measure| (measure.domain, measure.unit.clone())).unzip();
        Self { spacing: Some(spacing), domain, unit: unit.flatten() }
    }

    /// Time, in seconds.
    pub(super) fn timed(start: f64, step: f64) -> Self {
        Self { spacing: Some(Spacing::Even { start, step }), domain: Some(Domain::Time), unit: None }
    }
}

impl Signal {
    pub(super) fn named(name: &str, mut trace: Trace, x: Abscissa) -> Self {
        trace.id = name.to_owned();
        trace.label = name.to_owned();
        Self { trace, kind: None, x }
    }

    pub(super) fn headed(heading: &Heading, grid: Grid, x: Abscissa) -> Self {
        let mut trace = grid.trace();
        trace.response = sensor_at(heading.response);
        trace.reference = sensor_at(heading.reference);
        trace.unit = heading.unit.clone();
        trace.pre_trigger = heading.trigger;
        Self { kind: heading.kind, ..Self::named(&heading.name, trace, x) }
    }

    /// As our own export described it.
    pub(super) fn described(info: &Info, mut trace: Trace, spacing: Spacing) -> Self {
        let kind = info.describe(&mut trace);
        let (domain, unit) = info.axis("x").unzip();
        Self { trace, kind, x: Abscissa { spacing: Some(spacing), domain, unit } }
    }

    fn into_trace(self, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Trace> {
        let Self { mut trace, kind, x } = self;
        let kind = options.kind.or(kind);
        let domain = options.domain.or(x.domain).or(kind.and_then(Kind::domain)).unwrap_or_else(|| {
            let (domain, unit) =
                if trace.is_complex() { (Domain::Frequency, "hertz") } else { (Domain::Time, "seconds") };
            note_once(
                notes,
                Note::new(NoteCode::XAssumed, format!("x is taken as {domain} in {unit}")).with_remedy(Remedy::Domain),
            );
            domain
        });
        let replaced = options.resample.is_none().then_some((options.x_start, options.x_step));
        trace.axis = axis(domain, x.spacing.as_ref(), trace.points(), replaced.unwrap_or_default(), notes)?;
        if let Some(unit) = x.unit.filter(|_| Some(domain) == x.domain) {
            trace.axis.unit = unit;
        }
        trace.kind = kind.unwrap_or(if domain == Domain::Time { Kind::Time } else { Kind::Other });
        if let Some(unit) = &options.unit {
            trace.take_unit(unit, notes);
        }
        let decibels = trace.unit.starts_with("dB");
        let Level { power, exponent, .. } = Level::of(trace.kind);
        trace.level = Level { peak: trace.is_peak().filter(|_| !decibels), decibels, power, exponent, ..trace.level };
        if let Some(resampling) = options.resample {
            return resampling.apply(&trace, options, kind.is_none(), notes);
        }
        if let (Some(Spacing::Uneven { row: Some(row), .. }), None) = (x.spacing, trace.axis.step()) {
            trace.metadata.push((Trace::FIRST_UNEVEN_ROW.to_owned(), Value::Integer(row as i128)));
        }
        Ok(trace)
    }
}

pub(super) fn sensor_at(location: Option<Location>) -> Option<Sensor> {
    location.map(|location| Sensor { location, ..Sensor::default() })
}

/// The traces, each with an id of its own.
pub(super) fn traces(signals: Vec<Signal>, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Vec<Trace>> {
    check_count(signals.len())?;
    let mut ids = Names::default();
    let is_alone = signals.len() == 1;
    let traces = signals.into_iter().enumerate().map(|(index, mut signal)| {
        signal.trace.id = match signal.trace.id.as_str() {
            "" if is_alone => "data".to_owned(),
            "" => ids.unique(&format!("data{}", index + 1)),
            name => ids.unique(name),
        };
        signal.into_trace(options, notes)
    });
    traces.collect()
}

fn axis(
    domain: Domain,
    spacing: Option<&Spacing>,
    points: usize,
    (start, step): (Option<f64>, Option<f64>),
    notes: &mut Vec<Note>,
) -> Result<Axis> {
    Ok(match (spacing, start, step) {
        (None, _, None) => {
            note_once(
                notes,
                Note::new(NoteCode::XAssumed, "the file has no x, so the step is 1").with_remedy(Remedy::Rate),
            );
            Axis::linear(domain, start.unwrap_or(0.0), 1.0)
        }
        (_, _, Some(step)) => {
            if let Some(uneven @ (Spacing::Uneven { .. } | Spacing::Logarithmic { .. })) = spacing {
                let mut note = Note::new(
                    NoteCode::XReplaced,
                    "x is uneven, and the given rate replaces it, so the timing is lost",
                );
                note.remedy = uneven.axis(domain).evening(points).filter(|remedy| *remedy == Remedy::Resample);
                note_once(notes, note);
            }
            Axis::linear(domain, start.or(spacing.map(Spacing::start)).unwrap_or(0.0), step)
        }
        (Some(Spacing::Even { start: own, step }), ..) => Axis::linear(domain, start.unwrap_or(*own), *step),
        (Some(_), Some(_), None) => return Err(Error::refused("x", "it is uneven, so a new start needs a step too")),
        (Some(listed), ..) => listed.axis(domain),
    })
}

/// Thousands of traces may each give the same note.
pub(super) fn note_once(notes: &mut Vec<Note>, note: Note) {
    if !notes.iter().rev().take(8).any(|earlier| *earlier == note) {
        notes.push(note);
    }
}

/// The columns of a file that has `count` of them, as the first of each trace and its parts.
pub(super) fn paired(count: usize, complex: bool) -> Result<impl Iterator<Item = (usize, usize)>> {
    let parts = if complex { 2 } else { 1 };
    if !count.is_multiple_of(parts) {
        return Err(Error::refused("complex", format!("values come in pairs, and there are {count} in a point")));
    }
    check_count(count / parts)?;
    Ok((0..count).step_by(parts).map(move |first| (first, parts)))
}

/// Makes a complex signal of each two real ones, for a reader whose channels are not columns of one array.
pub(super) fn pair_up(signals: Vec<Signal>) -> Result<Vec<Signal>> {
    paired(signals.len(), true).map(drop)?;
    let mut pairs = Vec::new();
    let mut signals = signals.into_iter();
    while let (Some(mut real), Some(imaginary)) = (signals.next(), signals.next()) {
        let parts = [real.trace.clone(), imaginary.trace];
        if parts[0].promised_runs() != parts[1].promised_runs() {
            return Err(Error::refused("complex", format!("{} and {} differ in length", parts[0].id, parts[1].id)));
        }
        let form = Form { columns: 2, is_complex: true, ..Form::real(parts[0].len()) };
        real.trace.samples = form.computed(move |start, numbers| {
            for (part, trace) in parts.iter().enumerate() {
                let own = trace.numbers_in(start..start + numbers.len() / 2);
                for (point, number) in numbers.chunks_mut(2).zip(own) {
                    point[part] = number;
                }
            }
        });
        pairs.push(real);
    }
    Ok(pairs)
}

/// For a file whose header says where x is.
pub(super) fn refuse_choice_of_x(options: &DataOptions) -> Result<()> {
    match options.x_column {
        Some(_) => Err(Error::refused("x column", "this file's header says where x is, so it cannot be chosen")),
        None => Ok(()),
    }
}

pub(super) fn check_count(traces: usize) -> Result<()> {
    match traces {
        ..=MOST_TRACES => Ok(()),
        _ => Err(Error::does_not_fit(format!(
            "this would be more than the {MOST_TRACES} traces that a data file may give"
        ))),
    }
}
