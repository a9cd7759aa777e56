//! SDFITS: binary tables with a spectrum in each row.

mod table;
mod words;

use std::collections::HashMap;

use bytes::Bytes;
use table::{Column, Row, Table, Unit};

use super::grid::{Element, Grid, Run};
use super::ledger::{Ledger, Reading};
use super::measure::measured_in;
use super::moment::{Moment, SECOND};
use super::options::DataOptions;
use super::signal::{Abscissa, Signal, check_count, note_once, sensor_at};
use super::spacing::Spacing;
use crate::convert::sdfits::{AXES, BLOCK};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, listed};
use crate::trace::{Axis, Domain, Kind, Timestamp};
use crate::wire::{ByteOrder, Calibration, Payload};

/// The convention's name for the spectrum's column, and those that CLASS and UniPOPS use.
const DATA: [&str; 3] = ["DATA", "SPECTRUM", "SERIES"];

pub(super) fn recognise(bytes: &[u8]) -> bool {
    bytes.starts_with(b"SIMPLE  =")
}

pub(super) fn read(bytes: &Bytes, _: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let primary = Unit::read(bytes, 0)?;
    let after =
        |unit: &Unit| Ok::<_, Error>(unit.data.saturating_add(unit.size()?.div_ceil(BLOCK).saturating_mul(BLOCK)));
    let mut others = Vec::from_iter((primary.size()? > 0).then(|| "an image".to_owned()));
    let mut at = after(&primary)?;
    let mut reader = Reader { bytes, signals: Vec::new(), feeds: HashMap::new(), notes };
    while bytes.get(at..).is_some_and(|rest| !rest.is_empty() && rest.iter().zip(b"XTENSION").all(|(a, b)| a == b)) {
        let unit = Unit::read(bytes, at)?;
        let kind = unit.text("XTENSION").unwrap_or_default();
        let table = matches!(kind, "BINTABLE" | "A3DTABLE").then(|| Table::new(&unit, &primary)).transpose()?;
        let has_axis = |table: &&Table<'_>| {
            table.columns.contains_key("CDELT1")
                || unit.text("CDELT1").is_some()
                || unit.text("EXTNAME") == Some("SINGLE DISH")
        };
        let data = table
            .as_ref()
            .filter(has_axis)
            .and_then(|table| Some((table, DATA.iter().find_map(|name| table.columns.get(*name))?)));
        match data {
            Some((table, data)) => reader.table(table, data)?,
            None => others.push(format!("{} {:?}", kind.to_lowercase(), unit.text("EXTNAME").unwrap_or_default())),
        }
        at = after(&unit)?;
    }
    let signals = reader.signals;
    let others = listed(others);
    if signals.is_empty() {
        let found = if others.is_empty() { others } else { format!(", only {others}") };
        return Err(Error::no_data(format!("this FITS file has no SDFITS table with spectra{found}")));
    }
    if !others.is_empty() {
        let message = format!("these are no SDFITS tables, and are passed over: {others}");
        notes.push(Note::new(NoteCode::InputPassedOver, message));
    }
    Ok(Reading { signals, ledger: Ledger::default() })
}

struct Reader<'a> {
    bytes: &'a Bytes,
    signals: Vec<Signal>,
    /// How many rows each scan number has had.
    feeds: HashMap<i64, usize>,
    notes: &'a mut Vec<Note>,
}

impl Reader<'_> {
    fn table(&mut self, table: &Table<'_>, data: &Column) -> Result<()> {
        let start = table.unit.data;
        let size = table.rows.saturating_mul(table.width);
        let bytes = self.bytes;
        let stored = bytes.get(start..).and_then(|rest| rest.get(..size));
        let stored = stored.ok_or_else(|| Error::truncated("the SDFITS table", start, size, bytes.len()))?;
        let row = |index: usize| Row { table, bytes: &stored[index * table.width..][..table.width] };
        let mut first = 0;
        while first < table.rows && data.repeat > 0 {
            // Our own export numbers the scans of a trace.
            let id = row(first).text("TRACE");
            let is_scan = |&index: &usize| {
                row(index).number("INT") == Some((index - first) as f64) && row(index).text("TRACE") == id
            };
            let is_ours = !id.is_empty() && data.pointer.is_none();
            let count = if is_ours { (first..table.rows).take_while(is_scan).count().max(1) } else { 1 };
            let grid = self.spectra(row(first), start + first * table.width, data, count)?;
            let mut signal = self.signal(row(first), data, grid);
            let positions: Option<Vec<f64>> =
                (first..first + count).map(|index| row(index).number("SCANPOS")).collect();
            signal.trace.scan_axis = positions
                .zip(row(first).text("SCANTYPE").parse().ok())
                .map(|(positions, domain)| Axis::listed(domain, &positions).in_unit(&row(first).text("SCANUNIT")));
            signal.trace.id = if id.is_empty() { format!("row{}", self.signals.len() + 1) } else { id };
            self.signals.push(signal);
            check_count(self.signals.len())?;
            first += count;
        }
        Ok(())
    }

    /// The values of `count` rows, of which the first is at byte `at`.
    fn spectra(&self, row: Row<'_>, at: usize, data: &Column, count: usize) -> Result<Grid> {
        let unit = row.table.unit;
        let file = Payload::from(self.bytes.clone());
        let (element, parts) = data
            .element()
            .ok_or_else(|| Error::invalid("the spectrum", at, "numbers", format!("type {}", data.letter)))?;
        let mut items = data.repeat;
        let mut first = at + data.offset;
        let item_size = parts * element.size;
        if let Some(size) = data.pointer {
            let [len, offset] = [0, size].map(|part| {
                Element::unsigned(size, ByteOrder::Big).integer(&row.bytes[data.offset + part..][..size]) as usize
            });
            let heap = unit.count("THEAP").unwrap_or(row.table.rows * row.table.width);
            items = len;
            first = unit.data.saturating_add(heap).saturating_add(offset);
            if items == 0 || items > file.len().saturating_sub(first) / item_size {
                return Err(Error::truncated(
                    "a spectrum in the heap",
                    first,
                    items.saturating_mul(item_size),
                    file.len(),
                ));
            }
        }
        // Further dimensions, such as polarisations, become scans.
        let shape = row.text(&format!("TDIM{}", data.number));
        let stated = shape.trim_matches(['(', ')']).split(',').next().and_then(|count| count.trim().parse().ok());
        let stated = stated.or(row.number("MAXIS1").map(|count| count as usize));
        let points = stated.filter(|&points| points > 0 && items.is_multiple_of(points) && count == 1).unwrap_or(items);
        let scans = if count == 1 {
            Run { count: items / points, stride: points * item_size }
        } else {
            Run { count, stride: row.table.width }
        };
        let calibration = Calibration { gain: data.scale, offset: data.zero, ..Calibration::NONE };
        Ok(Grid { first, scans, calibration, ..Grid::table(file, element, points, parts) }.columns(0, parts))
    }

    fn signal(&mut self, row: Row<'_>, data: &Column, grid: Grid) -> Signal {
        let x = abscissa(row);
        let mut trace = grid.trace();
        if let Some(null) = row.table.unit.number(&format!("TNULL{}", data.number)) {
            trace.samples = trace.samples.with_undefined(vec![null as f32]);
        }
        trace.label = row.text("OBJECT");
        trace.unit = row.text(&format!("TUNIT{}", data.number));
        trace.date = date(row);
        [trace.response, trace.reference] = ["RESPONSE", "REFERENC"].map(|name| sensor_at(row.text(name).parse().ok()));
        trace.pre_trigger = row.number("TRIGGER").map(|point| point as usize);
        let is_line = matches!(x.domain, Some(Domain::Frequency | Domain::Velocity));
        let kind = row.text("KIND").parse().ok().unwrap_or(if is_line { Kind::SpectralLine } else { Kind::Other });
        if matches!(kind, Kind::SpectralLine | Kind::Continuum) {
            let feed = self.feeds.entry(row.number("SCAN").unwrap_or(0.0) as i64).or_default();
            *feed += 1;
            trace.metadata = words::of(row, *feed);
            let message = "of the other columns, those that an SDD header has a word for are kept";
            note_once(self.notes, Note::new(NoteCode::InputPassedOver, message));
        }
        Signal { trace, kind: Some(kind), x }
    }
}

fn abscissa(row: Row<'_>) -> Abscissa {
    let name = row.text("CTYPE1").to_uppercase();
    let unit = row.text("CUNIT1");
    let known = AXES.iter().find(|(_, own, ..)| name.get(..4) == own.get(..4) || name == *own);
    let is_velocity = ["FELO", "VRAD", "VOPT"].iter().any(|start| name.starts_with(start));
    let domain = known.map_or(if is_velocity { Domain::Velocity } else { Domain::Other }, |&(domain, ..)| domain);
    let (scale, unit) = match measured_in(&unit).filter(|(measured, _)| *measured == domain) {
        Some((_, exponent)) => (libm::exp10((-exponent).into()), None),
        None if domain == Domain::Velocity && matches!(unit.to_lowercase().as_str(), "" | "m/s" | "m s-1") => {
            (1e3, None)
        }
        None => (1.0, Some(unit).filter(|unit| !unit.is_empty())),
    };
    let spacing = row.number("CDELT1").zip(row.number("CRVAL1")).map(|(step, value)| {
        // CLASS counts frequency from the rest frequency.
        let origin = row
            .number("RESTFREQ")
            .filter(|_| domain == Domain::Frequency && row.table.unit.text("EXTNAME") == Some("MATRIX"));
        let start = origin.unwrap_or(0.0) + value + (1.0 - row.number("CRPIX1").unwrap_or(1.0)) * step;
        Spacing::Even { start: start / scale, step: step / scale }
    });
    Abscissa { domain: (!name.is_empty()).then_some(domain), spacing, unit }
}

/// Older files have the day in DATE-OBS, and the seconds since midnight in TIME or UT.
fn date(row: Row<'_>) -> Option<Timestamp> {
    let mut moment = Moment::parse(&row.text("DATE-OBS"))?;
    let seconds = row.number("TIME").or(row.number("UT")).filter(|seconds| (0.0..86_400.0).contains(seconds));
    moment.clock = moment.clock.or(seconds.map(|seconds| (seconds * SECOND as f64) as i128));
    moment.timestamp(true)
}
