//! What a trace lost on its way into a file, found by comparing it with what that file reads back as.

use std::collections::HashSet;
use std::fmt::Display;

use super::{CHUNK, Domain, Kind, Level, Location, Sensor, Timestamp, Trace};
use crate::error::Result;
use crate::note::{Note, NoteCode};

/// The notes on one trace.
struct Losses<'a> {
    source: &'a Trace,
    stored: &'a Trace,
    /// What the file is called in a note, such as `csv`.
    target: &'a str,
    notes: &'a mut Vec<Note>,
}

/// Notes each name, unit, date and other fact of `source` that `stored` lacks or has otherwise.
/// It reads no samples, and ignores how many there are.
pub(crate) fn of_description(source: &Trace, stored: &Trace, target: &str, notes: &mut Vec<Note>) {
    let stored = &at_level_of(source, stored);
    let mut losses = Losses { source, stored, target, notes };
    losses.names();
    losses.meaning();
    losses.analysis();
}

/// Notes where the number of points, or their x, differ.
pub(crate) fn of_axis(source: &Trace, stored: &Trace, notes: &mut Vec<Note>) {
    let id = &source.id;
    let stored = &unpadded(source, stored);
    if stored.len() != source.len() {
        let message = format!("stored with {} points, not {}", stored.len(), source.len());
        notes.push(Note::new(NoteCode::PointsChanged, message).about(id));
    }
    let Some(last) = source.len().min(stored.len()).checked_sub(1) else { return };
    let run = last.min(source.points() - 1);
    let shift = |index: usize| stored.x(index) - source.x(index);
    // Less than a thousandth of a step is no loss worth a line.
    let slight = ((source.x(run) - source.x(0)) / run.max(1) as f64).abs() * 1e-3;
    let slight = if run == 0 { source.x(0).abs() * 1e-6 } else { slight };
    if shift(0).abs() > slight {
        let message = format!("x starts at {:?}, not at {:?}", stored.x(0), source.x(0));
        notes.push(Note::new(NoteCode::XShifted, message).about(id).up_to(shift(0).abs()));
    }
    let is_listed = |trace: &Trace| trace.axis.step().or(trace.axis.ratio()).is_none();
    let between = if is_listed(source) || is_listed(stored) { 0..run } else { run / 2..run / 2 + 1 };
    let moved = between.chain([run, last]).map(|index| (shift(index) - shift(0)).abs()).fold(0.0, f64::max);
    if moved > slight {
        let message = format!("the spacing of x is rounded, which moves a point by up to {moved:.1e}");
        notes.push(Note::new(NoteCode::XRounded, message).about(id).up_to(moved));
    }
}

/// Notes where the values differ. Of a long trace it compares the start, the middle and the end:
/// that finds a wrong scale or order, and [`Trace::encode`] has compared each value with its code.
pub(crate) fn of_values(source: &Trace, stored: &Trace, notes: &mut Vec<Note>) -> Result<()> {
    let id = &source.id;
    let stored = &at_level_of(source, &unpadded(source, stored));
    if stored.columns() < source.columns() {
        let message = format!("{} of the {} numbers in each point are stored", stored.columns(), source.columns());
        notes.push(Note::new(NoteCode::PartsLost, message).about(id));
    }
    let Gap { largest, peak, undefined } = Gap::between(source, stored)?;
    if undefined {
        let message = "values that are NaN or infinite on one side are not on the other";
        notes.push(Note::new(NoteCode::ValuesUndefined, message).about(id));
    }
    if largest > peak * 1e-9 {
        let message = format!("values change by up to {largest:.1e} {}", source.unit);
        notes.push(Note::new(NoteCode::ValuesChanged, message.trim_end()).about(id).up_to(largest));
    }
    Ok(())
}

/// The ids of the traces whose change of values [`Trace::encode`] has noted, over every sample.
pub(crate) fn measured(notes: &[Note]) -> HashSet<String> {
    notes.iter().filter(|note| note.code == NoteCode::ValuesRounded).flat_map(|note| note.traces.clone()).collect()
}

/// How far apart the values of two traces are, as far as both reach.
#[derive(Default)]
pub(crate) struct Gap {
    pub(crate) largest: f64,
    /// The largest size of a value of the first.
    peak: f64,
    /// Whether one has a number where the other has none.
    pub(crate) undefined: bool,
}

impl Gap {
    pub(crate) fn between(first: &Trace, second: &Trace) -> Result<Self> {
        let len = first.len().min(second.len());
        let mut gap = Self::default();
        let starts = if len <= 3 * CHUNK { [0, CHUNK, 2 * CHUNK] } else { [0, len / 2, len - CHUNK] };
        for start in starts.into_iter().filter(|&start| start < len) {
            let read = |trace: &Trace| {
                let mut numbers = vec![0.0_f64; CHUNK.min(len - start) * trace.columns()];
                trace.read_columns_into(start, &mut numbers).map(|()| numbers)
            };
            let ours = read(first)?;
            let theirs = read(second)?;
            let points = ours.chunks(first.columns()).zip(theirs.chunks(second.columns()));
            for (&a, &b) in points.flat_map(|(a, b)| a.iter().zip(b)) {
                if a.is_finite() && b.is_finite() {
                    gap.largest = gap.largest.max((a - b).abs());
                    gap.peak = gap.peak.max(a.abs());
                } else {
                    gap.undefined |= a != b && !(a.is_nan() && b.is_nan());
                }
            }
        }
        Ok(gap)
    }
}

/// `stored` without the points that a format added and marked as not valid.
fn unpadded(source: &Trace, stored: &Trace) -> Trace {
    if stored.len() > source.len() { stored.cropped() } else { stored.clone() }
}

/// `stored` as peak or rms, whichever `source` is: a format that holds only one has lost nothing.
fn at_level_of(source: &Trace, stored: &Trace) -> Trace {
    let mut stored = stored.clone();
    if let (Some(peak), Some(_)) = (source.is_peak(), stored.level.peak) {
        // It cannot fail, since the level is known.
        let _ = stored.rescale(peak);
    }
    stored
}

impl Losses<'_> {
    fn dropped(&mut self, code: NoteCode, fact: &str) {
        self.notes.push(Note::item(code, &format!("not written to {}", self.target), fact).about(&self.source.id));
    }

    fn changed(&mut self, code: NoteCode, message: String) {
        self.notes.push(Note::new(code, message).about(&self.source.id));
    }

    fn compare<T: Display>(
        &mut self,
        code: NoteCode,
        fact: &str,
        sides: [Option<T>; 2],
        same: impl Fn(&T, &T) -> bool,
    ) {
        match sides {
            [Some(_), None] => self.dropped(code, fact),
            [Some(own), Some(kept)] if !same(&own, &kept) => {
                self.changed(code, format!("its {fact} {own} is stored as {kept}"));
            }
            _ => {}
        }
    }

    fn fact<T: Display + PartialEq>(&mut self, code: NoteCode, fact: &str, read: impl Fn(&Trace) -> Option<T>) {
        self.compare(code, fact, [self.source, self.stored].map(read), T::eq);
    }

    fn number(&mut self, code: NoteCode, fact: &str, read: impl Fn(&Trace) -> Option<f64>) {
        let sides = [self.source, self.stored].map(|trace| read(trace).filter(|number| *number > 0.0));
        self.compare(code, fact, sides, |own, kept| (own - kept).abs() <= own * 1e-5);
    }

    /// A name may move to any of the places that hold one.
    fn names(&mut self) {
        let source = self.source;
        let stored = self.stored;
        if !stored.is_named(&source.label) {
            self.fact(NoteCode::LabelLost, "label", |trace| quoted(&trace.label));
        }
        let sensors = source.response.iter().chain(&source.reference);
        if sensors.map(|sensor| &sensor.name).any(|name| !stored.is_named(name) && !source.label.contains(name.trim()))
        {
            self.dropped(NoteCode::NameLost, "channel name");
        }
        // These are what a recipe and STAR call a trace that has no name.
        let is_nameless = matches!(source.id.trim_end_matches(|c: char| c.is_ascii_digit()), "trace" | "data");
        if !is_nameless && !stored.is_named(&source.id) {
            self.changed(NoteCode::Renamed, format!("it is stored as {}", stored.id));
        }
    }

    fn meaning(&mut self) {
        let location =
            |sensor: &Option<Sensor>| Some(sensor.as_ref()?.location).filter(|at| *at != Location::default());
        self.fact(NoteCode::UnitLost, "unit", |trace| quoted(&trace.unit.replace('²', "^2")));
        self.fact(NoteCode::KindLost, "kind", |trace| Some(trace.kind).filter(|kind| *kind != Kind::Other));
        self.fact(NoteCode::LocationLost, "location", |trace| location(&trace.response));
        self.fact(NoteCode::ReferenceLost, "reference", |trace| location(&trace.reference));
        self.fact(NoteCode::DateLost, "date", |trace| trace.date.filter(|date| *date != Timestamp::DEFAULT));
        self.fact(NoteCode::TriggerLost, "trigger point", |trace| trace.pre_trigger);

        let own = &self.source.axis;
        let kept = &self.stored.axis;
        if own.domain != kept.domain && own.domain != Domain::Other {
            self.changed(NoteCode::XDomainLost, format!("the {} axis is stored as {}", own.domain, kept.domain));
        } else if own.unit != kept.unit {
            self.fact(NoteCode::XUnitLost, "x unit", |trace| quoted(&trace.axis.unit));
        }
        let source = self.source;
        let stored = self.stored;
        if let Some(own) = source.scan_axis.as_ref().filter(|_| source.scans() > 1 && !source.continuous) {
            let is_kept = |kept: &super::Axis| {
                let is_near = |scan| (own.value(scan) - kept.value(scan)).abs() <= own.value(scan).abs() * 1e-6;
                (own.unit.is_empty() || own.unit == kept.unit) && (0..source.scans()).all(is_near)
            };
            if !stored.scan_axis.as_ref().is_some_and(is_kept) {
                self.dropped(NoteCode::ScanAxisLost, "scan values");
            }
        }
        if source.cropped().len() < source.len() && stored.cropped().len() >= source.len() {
            self.dropped(NoteCode::ValidRangeLost, "valid range");
        }
    }

    /// What a density, an rms value or dBm would be worked out from.
    fn analysis(&mut self) {
        self.fact(NoteCode::WindowLost, "window", |trace| trace.window_name.clone());
        self.fact(NoteCode::AveragesLost, "averages", |trace| trace.averages.filter(|averages| *averages > 1));
        if Level::of(self.source.kind).exponent > 0.0 {
            self.number(NoteCode::ImpedanceLost, "impedance", |trace| trace.level.impedance);
            if self.source.axis.domain != Domain::Time {
                self.number(NoteCode::BandwidthLost, "noise bandwidth", |trace| trace.level.noise_bandwidth);
                self.fact(NoteCode::ScalingLost, "peak or rms scaling", |trace| {
                    trace.is_peak().map(|peak| if peak { "peak" } else { "rms" })
                });
            }
        }
    }
}

fn quoted(text: &str) -> Option<String> {
    Some(text.trim()).filter(|text| !text.is_empty()).map(|text| format!("{text:?}"))
}

impl Trace {
    /// Whether `name` is in its id, its label or a channel's name.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        let sensors = self.response.iter().chain(&self.reference).map(|sensor| &sensor.name);
        self.id.eq_ignore_ascii_case(name) || sensors.chain([&self.label]).any(|own| own.contains(name.trim()))
    }
}
