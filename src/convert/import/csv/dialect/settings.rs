//! The lists of settings that scopes and analysers put above their numbers, each maker in its own words.

use super::number;
use crate::convert::import::csv::field::Field;
use crate::convert::import::csv::header::names_x;
use crate::convert::import::csv::sheet::Line;
use crate::convert::import::csv::table::{Channel, Place, Table};
use crate::convert::import::measure::{Measure, measured_in, unit_symbol};
use crate::convert::import::moment::Moment;
use crate::convert::import::spacing::shifted;
use crate::note::{Note, NoteCode};
use crate::trace::{Domain, Kind};

/// Only so many lines above the numbers are looked at.
const MOST_LINES: usize = 96;

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Name,
    Label,
    Type,
    Unit,
    XUnit,
    Step,
    Rate,
    Start,
    PointsBefore,
    SegmentSize,
    Date,
    Time,
    /// The line after which the numbers start.
    Data,
}

impl Key {
    fn of(cell: &str) -> Option<Self> {
        let letters = cell.chars().take(40).filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase();
        Some(match letters.as_str() {
            "source" | "channel" | "tracename" => Self::Name,
            "label" | "labels" => Self::Label,
            "waveformtype" => Self::Type,
            "verticalunits" | "verticalunit" | "yunits" | "yunit" | "yaxisunits" | "vunit" | "dataunit" => Self::Unit,
            "horizontalunits" | "horizontalunit" | "xunits" | "xunit" | "xaxisunits" | "hunit" | "frequnit" => {
                Self::XUnit
            }
            "sampleinterval" | "samplinginterval" | "samplingperiod" | "xinc" | "hresolution" => Self::Step,
            "samplerate" | "samplingrate" => Self::Rate,
            "xorg" | "hoffset" => Self::Start,
            "zeroindex" | "triggerpoint" => Self::PointsBefore,
            "segmentsize" | "pointssegment" => Self::SegmentSize,
            "date" | "datetime" => Self::Date,
            "time" => Self::Time,
            "data" | "waveformdata" | "begin" => Self::Data,
            _ => return None,
        })
    }
}

/// Whether a line only says that the numbers follow.
pub(in super::super) fn is_marker(line: &Line) -> bool {
    let is_word = |cell: &String| !["data", "Data"].contains(&cell.as_str()) && Key::of(cell) == Some(Key::Data);
    line.cells.iter().filter(|cell| !cell.is_empty()).all(is_word)
}

/// One line's cells, and where among them each key stands.
struct Entry {
    cells: Vec<String>,
    key: Key,
    places: Vec<usize>,
}

impl Entry {
    fn of(cells: Vec<String>) -> Option<Self> {
        // LeCroy has two settings on a line, and Tektronix a list for each group of channels.
        let is_start = |at: usize| at == 0 || cells[at - 1].is_empty() || Key::of(&cells[at]) == Some(Key::SegmentSize);
        let key = (0..cells.len().min(8)).filter(|&at| is_start(at)).find_map(|at| Key::of(&cells[at]))?;
        let places = (0..cells.len()).filter(|&at| Key::of(&cells[at]) == Some(key)).collect();
        Some(Self { cells, key, places })
    }

    /// The value for channel `index` of `count`, and the cell after it. It may have a tag such as `CH1:`.
    fn value(&self, channel: &Channel, index: usize, count: usize) -> Option<(&str, &str)> {
        let tag = format!("{}:", channel.heading.name);
        let cell = |at: usize| self.cells.get(at).map_or("", |cell| cell);
        let mut words = self.cells.iter().take(32).flat_map(|cell| cell.split(' '));
        if let Some(tagged) = words.find_map(|word| word.strip_prefix(&tag)).filter(|_| tag.len() > 1) {
            return Some((tagged, ""));
        }
        let group = self.places.partition_point(|&place| place < channel.column).saturating_sub(1);
        let at = match self.places[group] + 1 {
            _ if self.places.len() == count => self.places[index] + 1,
            first if channel.column >= first && !cell(channel.column).is_empty() && !is_unit_of_x(cell(first + 1)) => {
                channel.column
            }
            first if matches!(self.key, Key::Name | Key::Label) && channel.column != first => return None,
            first => first,
        };
        let is_anothers = cell(at).contains(':') && !matches!(self.key, Key::Date | Key::Time);
        (!cell(at).is_empty() && !is_anothers).then(|| (cell(at), cell(at + 1)))
    }
}

fn is_unit_of_x(cell: &str) -> bool {
    cell != "s" && measured_in(cell).is_some()
}

pub(in super::super) struct Settings {
    entries: Vec<Entry>,
    /// The names of those that mean nothing to us.
    pub(super) unread: Vec<String>,
}

impl Settings {
    /// From the lines above a table. With `is_split`, their cells are those of the table's columns.
    pub(in super::super) fn above(lines: &[Line], is_split: bool) -> Self {
        let cells = |line: &Line| match &line.cells[..line.span().end] {
            cells @ [_, _, ..] if is_split => cells.to_vec(),
            words @ [first, _, _, _] if first == "Segments" => words.to_vec(),
            words => cells_of(&words.join(" ")),
        };
        Self::of(lines[lines.len().saturating_sub(MOST_LINES)..].iter().map(cells))
    }

    fn of(lines: impl Iterator<Item = Vec<String>>) -> Self {
        let mut settings = Self { entries: Vec::new(), unread: Vec::new() };
        for cells in lines {
            let has_value = cells.iter().skip(1).any(|cell| !cell.is_empty());
            let name = cells.first().filter(|name| has_value && !name.is_empty()).cloned();
            match Entry::of(cells) {
                Some(entry) => settings.entries.push(entry),
                None => settings.unread.extend(name),
            }
        }
        settings
    }

    /// From the three columns that start at `column`.
    pub(super) fn beside(lines: &[Line], column: usize) -> Self {
        let cells = |line: &Line| line.cells.iter().skip(column).take(3).cloned().collect();
        Self::of(lines.iter().map(cells))
    }

    fn first(&self, key: Key) -> Option<(&str, &str)> {
        let entry = self.entries.iter().find(|entry| entry.key == key)?;
        let cell = |after: usize| entry.cells.get(entry.places[0] + after).map(String::as_str);
        Some((cell(1)?, cell(2).unwrap_or_default()))
    }

    /// The distance between points, if it is stated.
    pub(in super::super) fn step(&self) -> Option<f64> {
        step(|key| self.first(key))
    }

    /// A person's notes may name a source or a date too, but do not go on to units or a step.
    pub(in super::super) fn are_an_instruments(&self) -> bool {
        self.entries.iter().any(|entry| matches!(entry.key, Key::Unit | Key::XUnit | Key::Step))
    }

    /// Whether each channel has a list of its own, as one with its own column of x does.
    pub(in super::super) fn has_several_lists(&self) -> bool {
        self.entries.iter().any(|entry| entry.places.len() > 1)
    }

    pub(in super::super) fn describe(&self, table: &mut Table<'_>, notes: &mut Vec<Note>) {
        let count = table.channels.len();
        // GW Instek's quick form has the converter's codes under the same settings, and no column of x.
        let has_codes = self.entries.iter().any(|entry| entry.cells[0] == "Waveform Data")
            && !table.body.fields.contains(&Field::X);
        for (index, channel) in table.channels.iter_mut().enumerate() {
            self.apply(channel, index, count);
            if has_codes {
                channel.heading.unit.clear();
            }
        }
        if has_codes {
            notes.push(Note::new(NoteCode::ScaleAssumed, "the values are the scope's codes, and so have no unit"));
        }
        table.segment_size = self.first(Key::SegmentSize).and_then(|(size, _)| size.parse().ok());
        // Tektronix marks a capture of I and Q by its type, or only by the settings that go with one.
        let is_typed = self.first(Key::Type).is_some_and(|(name, _)| name == "IQ");
        table.is_interleaved = is_typed || self.unread.iter().any(|name| name.starts_with("IQ_"));
        if self.are_an_instruments() {
            let is_heading =
                |name: &&String| names_x(name) || table.channels.iter().any(|channel| channel.heading.name == **name);
            table.unread = self.unread.iter().filter(|name| !is_heading(name)).cloned().collect();
        }
    }

    /// Tells a channel, which is number `index` of the `count` that these settings are for.
    pub(super) fn apply(&self, channel: &mut Channel, index: usize, count: usize) {
        let before = channel.clone();
        let value = |key: Key| self.entries.iter().find(|entry| entry.key == key)?.value(&before, index, count);
        let text = |key: Key| value(key).map(|(text, _)| text);
        let heading = &mut channel.heading;
        if heading.name.is_empty() && self.are_an_instruments() {
            heading.name = text(Key::Name).unwrap_or_default().to_owned();
        }
        if heading.unit.is_empty() {
            heading.unit = text(Key::Unit).map(unit_symbol).unwrap_or_default();
        }
        heading.kind = heading.kind.or((text(Key::Type) == Some("DIGITAL")).then_some(Kind::Digital));
        channel.label = text(Key::Label).map(str::to_owned);
        let moment = format!("{} {}", text(Key::Date).unwrap_or_default(), text(Key::Time).unwrap_or_default());
        channel.date = channel.date.or(Moment::parse(&moment).and_then(Moment::certain_timestamp));
        channel.interval = step(value);

        // A spectrum's column of x is headed TIME too.
        let stated = text(Key::XUnit).and_then(Measure::of_unit).filter(|measure| measure.domain != Domain::Other);
        let own = channel.measure.take().filter(|own| own.exponent != 0 || stated.is_none());
        let is_known = stated.is_some();
        channel.measure = own.or(stated).or(channel.interval.map(|_| Measure::SECONDS));
        match (&channel.place, channel.interval) {
            (Place::Unknown, Some(step)) => {
                let by_points = text(Key::PointsBefore).and_then(number).map(|before| 0.0 - before * step);
                let start = text(Key::Start).and_then(number).or(by_points).unwrap_or(0.0);
                channel.place = Place::Stated { start, step };
            }
            (&Place::Presumed { column, .. }, _) if is_known => channel.place = Place::Column(column),
            _ => {}
        }
    }
}

/// The cells of a line that was not divided: `# key: value`, `key = value`, `key,value` or `! KEY VALUE`.
fn cells_of(text: &str) -> Vec<String> {
    let pair = |split: Option<(&str, &str)>| {
        let (key, value) = split.filter(|(key, _)| Key::of(key).is_some() && !key.contains([',', '\t']))?;
        (!value.starts_with([',', '\t'])).then(|| vec![key.to_owned(), value.trim().to_owned()])
    };
    let cells = || text.split([',', '\t']).map(|cell| cell.trim_matches([' ', '"']).to_owned()).collect();
    pair(text.split_once([':', '='])).or_else(|| pair(text.rsplit_once(' '))).unwrap_or_else(cells)
}

fn step<'a>(value: impl Fn(Key) -> Option<(&'a str, &'a str)>) -> Option<f64> {
    let of_rate = || value(Key::Rate).and_then(quantity).map(f64::recip);
    value(Key::Step).and_then(quantity).or_else(of_rate).filter(|step| step.is_normal() && *step > 0.0)
}

/// In seconds or hertz, from `200 kHz`, `1GSa/s`, or a number whose unit may be in the `next` cell.
fn quantity((text, next): (&str, &str)) -> Option<f64> {
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    let exponent = |unit: &str| Some(measured_in(&unit.replace("Sa/s", "Hz").replace("S/s", "Hz"))?.1);
    let exponent = if digits == text { exponent(next).unwrap_or(0) } else { exponent(&text[digits.len()..])? };
    Some(shifted(number(digits.trim())?, exponent))
}
