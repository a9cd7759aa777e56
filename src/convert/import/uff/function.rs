//! Records 1 to 11 of dataset 58.

use super::axes::Characteristics;
use super::lines::{Lines, field, number, text};
use super::units::UnitSystem;
use crate::convert::heading::Heading;
use crate::convert::import::ledger::{Ledger, Rules};
use crate::convert::import::measure::scale_of;
use crate::convert::import::moment::Moment;
use crate::convert::uff::{
    Codes, DATA_TYPES, DataType, FUNCTION_TYPE, TITLE_MARK, direction, function_type, is_product, is_rotation, kind_of,
    unit_of_channels,
};
use crate::error::Result;
use crate::note::Note;
use crate::trace::{Axis, Direction, Domain, Kind, Location, Sensor, Timestamp, Trace, compound_unit};
use crate::wire::tree::Value;

const FIELDS: Rules = Rules::naming_all("fields of dataset 58");

pub(super) struct Function {
    /// Only our own export has these three.
    pub(super) id: String,
    pub(super) scan: Option<usize>,
    trigger: Option<usize>,
    label: String,
    title: String,
    date: Option<Timestamp>,
    function_type: i32,
    /// Those of records 8 to 11.
    codes: [Codes; 4],
    pub(super) kind: Option<Kind>,
    sensors: [Sensor; 2],
    unit: String,
    pub(super) is_complex: bool,
    pub(super) is_double: bool,
    pub(super) points: usize,
    /// The start and step of an even axis.
    pub(super) even: Option<(f64, f64)>,
    /// What x and z measure, and their units.
    pub(super) x: Option<(Domain, String)>,
    z: Option<(Domain, String)>,
    pub(super) position: f64,
}

impl Function {
    pub(super) fn read(
        lines: &mut Lines<'_>,
        system: Option<&UnitSystem>,
        ledger: &mut Ledger,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let mut records = Vec::new();
        let mut counts = None;
        for number in 1..=11 {
            let record =
                text(lines.next().ok_or_else(|| lines.error("the file is cut off in the header of a dataset 58"))?);
            if number == 7 {
                let expected = "expected record 7 of dataset 58: a type of 2, 4, 5 or 6, a count, a spacing, and x's start and step";
                counts = Some(data_form(&record).ok_or_else(|| lines.error(expected))?);
            }
            records.push(record);
        }
        let [ordinate, points, is_even, start, step, position] = counts.unwrap_or_default();
        let titles: Vec<String> = records[..5].iter().map(|record| field(record, 0..80)).collect();
        let code = field(&records[5], 0..5).parse().unwrap_or(0);
        // Our own export names the trace, its locations and its kind in the titles.
        let last = Heading::parse(&titles[4]);
        let own_kind =
            last.name.parse::<Kind>().ok().filter(|kind| kind.to_string() == last.name && has_type(*kind, code));
        let own = own_kind
            .map(|_| titles[1].rsplit_once(" scan ").and_then(|(id, scan)| Some((id, Some(scan.parse().ok()?)))));
        let (id, scan) = own.map_or(("", None), |scanned| scanned.unwrap_or((&titles[1], None)));

        let mut sensors = [31, 56].map(|at| sensor(&records[5], at));
        let [turns_response, turns_reference] = sensors.each_ref().map(|sensor| is_rotation(sensor.location.direction));
        let [x, numerator, denominator, z] = [(7, false), (8, turns_response), (9, turns_reference), (10, false)]
            .map(|(record, is_rotation)| Characteristics::read(&records[record], system, is_rotation, notes));
        let Ordinate { kind, unit, channels } = Ordinate::of(own_kind.or(kind_of(code)), &numerator, &denominator);
        for (sensor, unit) in sensors.iter_mut().zip(channels) {
            sensor.unit = unit;
        }
        let (locations, title) = titles[3].split_once(TITLE_MARK).unwrap_or((&titles[3], ""));
        for (sensor, stated) in sensors.iter_mut().zip(locations.trim().split('/').filter(|_| own_kind.is_some())) {
            let is_same = |at: &Location| {
                at.point == sensor.location.point && direction(at.direction).0 == direction(sensor.location.direction).0
            };
            sensor.location = stated.parse().ok().filter(is_same).unwrap_or(sensor.location);
        }
        let date = Moment::parse(&titles[2]).and_then(|moment| moment.timestamp(true));
        if own_kind.is_none() {
            let labels = [&x, &numerator, &denominator, &z].map(|record| record.label.as_str());
            let unread = [
                ("ID line 2", !titles[1].is_empty()),
                ("ID line 3", !titles[2].is_empty() && date.is_none()),
                ("ID line 4", !titles[3].is_empty()),
                ("ID line 5", !titles[4].is_empty()),
                ("load case", !matches!(field(&records[5], 20..30).as_str(), "" | "0")),
                ("negative nodes", [41..51, 66..76].into_iter().any(|node| field(&records[5], node).starts_with('-'))),
                ("axis labels", labels.iter().any(|label| !label.is_empty() && label.parse::<Domain>().is_err())),
            ];
            ledger.enter(&FIELDS, unread.into_iter().filter(|(_, is_there)| *is_there).map(|(name, _)| name));
        }
        Ok(Self {
            id: id.to_owned(),
            scan,
            trigger: own_kind.and(last.trigger),
            label: titles[0].clone(),
            title: title.trim().to_owned(),
            date,
            function_type: code,
            codes: [&x, &numerator, &denominator, &z].map(|record| record.codes),
            kind,
            sensors,
            unit,
            is_complex: ordinate >= 5.0,
            is_double: ordinate == 4.0 || ordinate == 6.0,
            points: points as usize,
            even: (is_even == 1.0).then_some((start, step)),
            x: x.axis(),
            z: z.axis(),
            position,
        })
    }

    /// `positions` has the z of each scan.
    pub(super) fn describe(&self, trace: &mut Trace, positions: &[f64]) {
        trace.id = self.id.clone();
        trace.label = self.label.clone();
        trace.title = self.title.clone();
        trace.unit = self.unit.clone();
        trace.date = self.date;
        trace.pre_trigger = self.trigger;
        [trace.response, trace.reference] =
            self.sensors.clone().map(|sensor| Some(sensor).filter(|sensor| *sensor != Sensor::default()));

        let is_alone = self.scan.is_none() && positions.len() == 1;
        let z = self.z.clone().or_else(|| (is_alone && self.position != 0.0).then(|| (Domain::Other, String::new())));
        if let Some((domain, unit)) = z {
            trace.scan_axis = Some(Axis::listed(domain, positions).in_unit(&unit));
            // Formats that hold a list of scans have no place for the z of a single one, and so must name it as lost.
            if is_alone {
                let z = format!("{} {unit}", self.position);
                trace.metadata.push(("z".to_owned(), Value::Text(z.trim_end().to_owned())));
            }
        }
        self.carry_codes(trace);
    }

    /// Keeps the codes that the exporter could not work out again.
    fn carry_codes(&self, trace: &mut Trace) {
        trace.axis.domain = self.x.as_ref().map_or(Domain::Time, |(domain, _)| *domain);
        trace.kind = self.kind.unwrap_or(if trace.axis.domain == Domain::Time { Kind::Time } else { Kind::Other });
        if function_type(trace.kind) != self.function_type {
            trace.metadata.push((FUNCTION_TYPE.to_owned(), Value::Integer(self.function_type.into())));
        }
        let (response, reference) = trace.sensors(trace.kind);
        let implied = Codes::implied(trace, &response, &reference);
        for ((name, own), implied) in DATA_TYPES.into_iter().zip(self.codes).zip(implied) {
            if own.add_to(implied) {
                trace.metadata.push((name.to_owned(), Value::Text(own.to_string())));
            }
        }
    }
}

/// Whether our own export could have written this function type for the kind.
fn has_type(kind: Kind, code: i32) -> bool {
    function_type(kind) == code || kind_of(code).unwrap_or(Kind::Time) == kind
}

/// What records 9 and 10 say of the values.
struct Ordinate {
    kind: Option<Kind>,
    unit: String,
    /// The units of the response and the reference, where the records are those.
    channels: [String; 2],
}

impl Ordinate {
    fn of(kind: Option<Kind>, numerator: &Characteristics, denominator: &Characteristics) -> Self {
        let own_kind = kind.unwrap_or(Kind::Other);
        let [above, below] = [numerator.unit.clone(), denominator.unit.clone()];
        let is_per_hertz = below.eq_ignore_ascii_case("Hz")
            || (below.is_empty() && denominator.codes.data_type == DataType::FREQUENCY);
        if !is_per_hertz && is_product(own_kind) && scale_of(&below).is_some() {
            // A density over another unit of x.
            let unit = unit_of_channels(Kind::Other, &above, &below);
            return Self { kind, unit, channels: Default::default() };
        }
        let is_of_one_channel = below.is_empty() || is_per_hertz;
        if !is_of_one_channel {
            return Self { kind, unit: unit_of_channels(own_kind, &above, &below), channels: [above, below] };
        }

        // A label is the unit of the values, but a data type is that of the channel.
        let is_squared = is_product(own_kind) && !numerator.is_labelled;
        let mut unit = match own_kind {
            _ if is_squared && is_per_hertz => compound_unit(Kind::PowerSpectrum, &above, ""),
            _ if is_squared => compound_unit(own_kind, &above, ""),
            Kind::Coherence | Kind::PartialCoherence | Kind::MultipleCoherence => String::new(),
            // Half of a ratio's unit would be a wrong one.
            Kind::FrequencyResponse if !numerator.is_labelled => String::new(),
            _ => above,
        };
        if is_per_hertz && !unit.is_empty() && !unit.ends_with("/Hz") {
            unit += "/Hz";
        }
        let kind = if is_per_hertz && own_kind == Kind::CrossSpectrum { Some(Kind::CrossDensity) } else { kind };
        Self { kind, unit, channels: Default::default() }
    }
}

/// The six numbers of record 7.
fn data_form(record: &str) -> Option<[f64; 6]> {
    let loose: Option<Vec<f64>> = record.split_whitespace().map(number).collect();
    let in_columns = || {
        let columns = [0..10, 10..20, 20..30, 30..43, 43..56, 56..69].map(|columns| field(record, columns));
        columns.iter().map(|word| if word.is_empty() { Some(0.0) } else { number(word) }).collect()
    };
    let form @ [ordinate, points, is_even, start, step, _] =
        <[f64; 6]>::try_from(loose.filter(|numbers| numbers.len() == 6).or_else(in_columns)?).ok()?;
    let is_count = (0.0..=f64::from(u32::MAX)).contains(&points) && points.fract() == 0.0;
    ([2.0, 4.0, 5.0, 6.0].contains(&ordinate)
        && is_count
        && [0.0, 1.0].contains(&is_even)
        && (start + step).is_finite())
    .then_some(form)
}

/// The name, node and direction from column `at` of record 6.
fn sensor(record: &str, at: usize) -> Sensor {
    let code: i16 = field(record, at + 20..at + 24).parse().unwrap_or(0);
    // UFF's 4 to 6 are rotations, which are our 7 to 9.
    let direction = match code.unsigned_abs() {
        1..=3 => code,
        4..=6 => code + 3 * code.signum(),
        _ => 0,
    };
    let location =
        Location { point: field(record, at + 10..at + 20).parse().unwrap_or(0), direction: Direction(direction) };
    Sensor { name: field(record, at..at + 10), location, ..Sensor::default() }
}
