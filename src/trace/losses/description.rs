//! What a trace lost of its names, units, date and other facts.

use std::fmt::Display;

use super::at_level_of;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Kind, Level, Location, Sensor, Timestamp, Trace, factor_between};
use crate::wire::tree::Value;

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
    losses.scans();
    losses.metadata();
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
        if !is_a_place(&source.id) && source.id != source.label && !stored.is_named(&source.id) {
            self.changed(NoteCode::NameLost, format!("its name is not stored, and it is now {}", stored.id));
        }
        if !stored.is_named(&source.title) {
            self.dropped(NoteCode::TitleLost, "title");
        }
    }

    fn meaning(&mut self) {
        let location =
            |sensor: &Option<Sensor>| Some(sensor.as_ref()?.location).filter(|at| *at != Location::default());
        if factor_between(&self.source.unit, &self.stored.unit) != Some(1.0) {
            self.fact(NoteCode::UnitLost, "unit", |trace| quoted(&trace.unit.replace('²', "^2")));
        }
        if self.source.unit.trim().is_empty() && !self.stored.unit.trim().is_empty() {
            self.changed(NoteCode::UnitAssumed, format!("it has no unit, so it is stored as {}", self.stored.unit));
        }
        let is_ac = |sensor: &Option<Sensor>| sensor.as_ref().is_some_and(|sensor| sensor.is_ac_coupled);
        let sides = [(&self.source.response, &self.stored.response), (&self.source.reference, &self.stored.reference)];
        if sides.into_iter().any(|(own, kept)| is_ac(own) && !is_ac(kept)) {
            self.dropped(NoteCode::CouplingLost, "AC coupling");
        }
        self.fact(NoteCode::KindLost, "kind", |trace| Some(trace.kind).filter(|kind| *kind != Kind::Other));
        self.fact(NoteCode::LocationLost, "location", |trace| location(&trace.response));
        self.fact(NoteCode::ReferenceLost, "reference", |trace| location(&trace.reference));
        self.fact(NoteCode::DateLost, "date", |trace| trace.date.filter(|date| *date != Timestamp::DEFAULT));
        self.fact(NoteCode::TriggerLost, "trigger point", |trace| trace.pre_trigger);

        let own = &self.source.axis;
        let kept = &self.stored.axis;
        if own.domain != kept.domain && own.domain != Domain::Other {
            self.changed(NoteCode::XDomainLost, format!("the {} axis is stored as {}", own.domain, kept.domain));
        } else if factor_between(&own.unit, &kept.unit) != Some(1.0) {
            self.fact(NoteCode::XUnitLost, "x unit", |trace| quoted(&trace.axis.unit));
        }
        if self.source.cropped().len() < self.source.len() && self.stored.cropped().len() >= self.source.len() {
            self.dropped(NoteCode::ValidRangeLost, "valid range");
        }
    }

    fn scans(&mut self) {
        let scans = self.source.scans();
        let Some(own) = &self.source.scan_axis else { return };
        let kept = self.stored.scan_axis.as_ref();
        let agree = |own: &Axis, kept: &Axis| {
            let is_near = |scan| {
                let value = own.value(scan);
                value.is_nan() || (value - kept.value(scan)).abs() <= value.abs() * 1e-6
            };
            (own.unit.is_empty() || own.unit == kept.unit) && (0..scans).all(is_near)
        };
        if scans > 1 && !self.source.continuous && !kept.is_some_and(|kept| agree(own, kept)) {
            self.dropped(NoteCode::ScanAxisLost, "scan values");
        }
        for (name, values) in own.variables() {
            let is_same = |(other, kept): (&str, Axis)| other == name && agree(&values, &kept);
            if !kept.is_some_and(|kept| kept.variables().any(is_same)) {
                self.dropped(NoteCode::ScanAxisLost, &format!("scan variable {name:?}"));
            }
        }
    }

    fn metadata(&mut self) {
        /// So many are named, and the rest are counted.
        const NAMED: usize = 4;
        let (source, stored) = (self.source, self.stored);
        // The lists are mostly in one order, which spares a search for each name.
        let is_kept = |index: usize, name: &str| {
            stored.metadata.get(index).is_some_and(|(kept, _)| kept == name) || stored.fact(name).is_some()
        };
        let names = source.metadata.iter().map(|(name, _)| name.as_str()).enumerate();
        let is_lost = |&(index, name): &(usize, &str)| name != Trace::FIRST_UNEVEN_ROW && !is_kept(index, name);
        let lost: Vec<&str> = names.filter(is_lost).map(|(_, name)| name).collect();
        if lost.len() > NAMED + 1 {
            let names = format!("{} and {} more fields", lost[..NAMED].join(", "), lost.len() - NAMED);
            self.dropped(NoteCode::MetadataLost, &names);
        } else if !lost.is_empty() {
            self.dropped(NoteCode::MetadataLost, &lost.join(", "));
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

/// Whether an id only says where a trace is in its file, as `d0.v1`, `C2` and `slot3` do.
fn is_a_place(id: &str) -> bool {
    id.split('.').all(|part| {
        let word = part.trim_end_matches(|c: char| c.is_ascii_digit());
        matches!(word, "trace" | "data" | "slot") || (word.len() == 1 && part.len() > 1)
    })
}

fn quoted(text: &str) -> Option<String> {
    Some(text.trim()).filter(|text| !text.is_empty()).map(|text| format!("{text:?}"))
}

impl Trace {
    /// The metadata entry by which an importer says where a table's x stops being even.
    pub(crate) const FIRST_UNEVEN_ROW: &str = "first uneven row";

    /// Whether `name` is its id, or is in its label, its title, a channel's name or its metadata.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        let sensors = self.response.iter().chain(&self.reference).map(|sensor| &sensor.name);
        let facts =
            self.metadata.iter().filter_map(|(_, fact)| if let Value::Text(text) = fact { Some(text) } else { None });
        let mut texts = [&self.label, &self.title].into_iter().chain(sensors).chain(facts);
        self.id.eq_ignore_ascii_case(name) || texts.any(|text| text.contains(name.trim()))
    }
}
