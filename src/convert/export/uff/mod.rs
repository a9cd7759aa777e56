//! Universal File datasets 58 and 58b, "function at nodal DOF": one for each scan of each trace.

mod numbers;
mod si;

use std::slice;

use numbers::{push_wide, short};
pub(super) use si::in_si;

use super::floats::{Floats, Precision};
use super::output::{Blocks, Output};
use super::{ExportOptions, ascii};
use crate::convert::heading::Heading;
use crate::convert::uff::{
    Codes, DATA_TYPES, DataType, Quantity, TITLE_MARK, direction, function_type_of, is_ratio, unit_of_channels,
};
use crate::error::Result;
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::written::MONTHS;
use crate::trace::{Axis, Sensor, Timestamp, Trace};

const DELIMITER: &str = "    -1\n";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Text,
    Binary,
}

/// A trace, with what its datasets need worked out.
struct Function<'a> {
    trace: &'a Trace,
    response: Sensor,
    reference: Sensor,
    /// The start and step of an even axis.
    even: Option<(f64, f64)>,
    precision: Precision,
    form: Form,
}

pub(super) fn write(traces: &[Trace], form: Form, options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    let functions =
        traces.iter().map(|trace| Function::new(trace, form, options, out.notes)).collect::<Result<Vec<_>>>()?;
    let runs = functions.iter().flat_map(|function| (0..function.trace.runs()).map(move |run| (function, run)));
    for (number, (function, run)) in (1..).zip(runs) {
        let trace = function.trace;
        let length = function.trace.run_length();
        let first = run * length;
        let count = length.min(trace.len() - run * length);
        let width = trace.columns() + usize::from(function.even.is_none());
        let floats = Floats { rows: count, width, points: count, ..Floats::of(trace, function.precision) };
        let read = |start: usize, numbers: &mut [f64]| function.read(first, start, numbers);
        out.put(DELIMITER)?;
        match form {
            Form::Text => out.put("    58\n")?,
            // Little-endian, IEEE 754, and 11 lines of text before the bytes.
            Form::Binary => {
                writeln!(out.sink, "    58b{:6}{:6}{:12}{:12}{4:6}{4:6}{4:12}{4:12}", 1, 2, 11, floats.size(), 0)?
            }
        }
        out.put(function.header(number, run, count))?;
        match form {
            Form::Text => write_text(floats, function.even.is_some(), read, out)?,
            Form::Binary => out.floats(floats, read)?,
        }
        out.put(DELIMITER)?;
    }
    Ok(())
}

impl<'a> Function<'a> {
    fn new(trace: &'a Trace, form: Form, options: &ExportOptions, notes: &mut Vec<Note>) -> Result<Self> {
        trace.scan(0)?.single_scan("UFF")?;
        let (response, reference) = trace.sensors(trace.kind);
        let even = trace.axis.fit_linear(trace.run_length()).ok().filter(|(start, step)| (start + step).is_finite());
        let precision = match form {
            Form::Text => Precision::F64,
            // Readers disagree on the width of x beside double values.
            Form::Binary if even.is_none() => Precision::F32,
            Form::Binary => {
                options.precision.unwrap_or(Precision::exact_for(slice::from_ref(trace))).unless_half("UFF")?
            }
        };
        let function = Self { trace, response, reference, even, precision, form };
        function.note_losses(notes)?;
        Ok(function)
    }

    fn note_losses(&self, notes: &mut Vec<Note>) -> Result<()> {
        let trace = self.trace;
        let id = &self.trace.id;
        for Sensor { unit, location, .. } in [&self.response, &self.reference] {
            if Quantity::of(unit).is_some_and(|known| known.size != 1.0) {
                let message = format!("{unit} is only a label in UFF, which a tool may take for SI");
                notes.push(Note::new(NoteCode::ReaderLimit, message).about(id).with_remedy(Remedy::Si));
            }
            if direction(location.direction).1 {
                let message =
                    "UFF has no radial or tangential directions, so R, T and P are written as local X, Y and Z";
                notes.push(Note::new(NoteCode::LocationLost, message).about(id));
            }
        }
        if self.form == Form::Text && !trace.is_single_precision() {
            let peak = trace.extent()?.map_or(0.0, |(low, high)| high.max(-low));
            // A negative number with three digits in its exponent has room for 12.
            let bound = peak * 5e-12;
            let mut note = Note::new(NoteCode::ValuesRounded, "values are rounded to 13 digits").about(id).up_to(bound);
            // With an uneven x the binary form keeps only 7.
            note.remedy = self.even.map(|_| Remedy::BinaryUff);
            notes.push(note);
        }
        let is_binary = self.form == Form::Binary && self.even.is_none();
        let error =
            |x: f64| (if is_binary { f64::from(x as f32) } else { short(x).trim().parse().unwrap_or(x) } - x).abs();
        let last = trace.run_length() - 1;
        let x = |index: usize| trace.axis.value(index);
        let moved = match self.even {
            Some((start, step)) => error(start) + error(step) * last as f64,
            None => (0..=last).map(|index| error(x(index))).fold(0.0, f64::max),
        };
        if is_binary && moved > 0.0 {
            let message = format!("an uneven x is rounded to 32-bit floats, by up to {moved:.1e}");
            notes.push(Note::new(NoteCode::XRounded, message).about(id).up_to(moved).with_remedy(Remedy::TextUff));
        } else if moved > ((x(last) - x(0)) / last.max(1) as f64).abs() * if self.even.is_some() { 1e-3 } else { 1e-9 }
        {
            let message = format!("x is rounded to fit UFF's fields, by up to {moved:.1e}");
            notes.push(Note::new(NoteCode::XRounded, message).about(id).up_to(moved));
        }
        Ok(())
    }

    /// The points from `start` on, of the run that begins at `first`: x if it is uneven, then the value.
    fn read(&self, first: usize, start: usize, numbers: &mut [f64]) -> Result<()> {
        let columns = self.trace.columns();
        let lead = usize::from(self.even.is_none());
        if lead == 0 {
            return self.trace.read_columns_into(first + start, numbers);
        }
        let mut values = vec![0.0_f64; numbers.len() / (lead + columns) * columns];
        self.trace.read_columns_into(first + start, &mut values)?;
        for (index, (row, point)) in numbers.chunks_mut(lead + columns).zip(values.chunks(columns)).enumerate() {
            row[..lead].fill(self.trace.axis.value(start + index));
            row[lead..].copy_from_slice(point);
        }
        Ok(())
    }

    /// Records 1 to 11.
    fn header(&self, number: usize, run: usize, count: usize) -> String {
        let Self { trace, response, reference, .. } = self;
        let text = |text: &str, width: usize| {
            let fitted = ascii(text, width);
            format!("{:<width$}", if fitted.is_empty() { "NONE" } else { &fitted })
        };
        let sensors = [response, reference].into_iter().take(if trace.reference.is_some() {
            2
        } else {
            trace.response.iter().len()
        });
        let locations: Vec<String> = sensors.map(|sensor| sensor.location.to_string()).collect();
        let kind = Heading { name: trace.kind.to_string(), trigger: trace.pre_trigger, ..Heading::default() };
        let scan = if trace.runs() > 1 { format!(" scan {run}") } else { String::new() };
        let date = trace.date.and_then(date).unwrap_or_default();
        let title = if trace.title.is_empty() { String::new() } else { format!(" {TITLE_MARK} {}", trace.title) };
        let titles =
            [trace.label.clone(), trace.id.clone() + &scan, date, locations.join("/") + &title, kind.to_string()];
        let mut lines = Vec::from(titles.map(|title| text(&title, 80)));

        let [at, from] = [response, reference].map(|Sensor { name, location, .. }| {
            format!(" {}{:10}{:4}", text(name, 10), location.point, direction(location.direction).0)
        });
        lines.push(format!("{:5}{number:10}{:5}{:10}{at}{from}", function_type_of(trace), 0, 0));

        let ordinate = match (trace.is_complex(), self.precision) {
            (false, Precision::F32) => 2,
            (false, _) => 4,
            (true, Precision::F32) => 5,
            (true, _) => 6,
        };
        let scan_axis = trace.scan_axis.as_ref().filter(|_| !trace.continuous);
        let z = Some(scan_axis.map_or(run as f64, |axis| axis.value(run))).filter(|z| z.is_finite()).unwrap_or(0.0);
        let (start, step) = self.even.unwrap_or_default();
        let numbers = [start, step, z].map(short).concat();
        lines.push(format!("{ordinate:10}{count:10}{:10}{numbers}", u8::from(self.even.is_some())));

        for (Codes { data_type, exponents: [length, force, temperature] }, Labels { name, unit }) in
            self.characteristics()
        {
            let labels = format!("{} {}", text(&name, 20), text(unit, 20));
            lines.push(format!("{:10}{length:5}{force:5}{temperature:5} {labels}", data_type.0));
        }
        lines.join("\n") + "\n"
    }

    /// Records 8 to 11: x, the numerator, the denominator and z.
    fn characteristics(&self) -> impl Iterator<Item = (Codes, Labels<'_>)> {
        let Self { trace, response, reference, .. } = self;
        let mut codes = Codes::implied(trace, response, reference);
        for (codes, name) in codes.iter_mut().zip(DATA_TYPES) {
            *codes = Codes::carried(trace, name, *codes).unwrap_or(*codes);
        }
        let below = codes[2].data_type;
        let is_of_channels =
            !reference.unit.is_empty() && unit_of_channels(trace.kind, &response.unit, &reference.unit) == trace.unit;
        let (numerator, denominator) = match trace.unit.strip_suffix("/Hz") {
            Some(power) if below == DataType::FREQUENCY => {
                (Labels::of_sensor(response, power), Labels { name: String::new(), unit: "Hz" })
            }
            _ if is_ratio(trace, reference) || (below != DataType::UNKNOWN && is_of_channels) => {
                (Labels::of_sensor(response, &response.unit), Labels::of_sensor(reference, &reference.unit))
            }
            _ => (Labels::of_sensor(response, &trace.unit), Labels::default()),
        };
        let z = trace.scan_axis.as_ref().filter(|_| !trace.continuous).map(Labels::of_axis).unwrap_or_default();
        codes.into_iter().zip([Labels::of_axis(&trace.axis), numerator, denominator, z])
    }
}

/// The two texts that end each of records 8 to 11.
#[derive(Default)]
struct Labels<'a> {
    name: String,
    unit: &'a str,
}

impl<'a> Labels<'a> {
    fn of_axis(axis: &'a Axis) -> Self {
        Self { name: axis.domain.to_string(), unit: &axis.unit }
    }

    fn of_sensor(sensor: &Sensor, unit: &'a str) -> Self {
        Self { name: Quantity::of(&sensor.unit).map_or("", |known| known.name).to_owned(), unit }
    }
}

/// Record 12 in double precision: four values in a line, or one or two points with their x.
fn write_text(
    floats: Floats<'_>,
    is_even: bool,
    read: impl Fn(usize, &mut [f64]) -> Result<()> + Sync,
    out: &mut Output<'_>,
) -> Result<()> {
    let width = floats.width;
    let points_in_line = 4 / floats.width;
    let blocks = Blocks::new(floats.rows.div_ceil(points_in_line), 81, floats.points);
    out.stream(blocks, |lines, text: &mut Vec<u8>| {
        let points = lines.start * points_in_line..(lines.end * points_in_line).min(floats.rows);
        let mut numbers = vec![0.0; points.len() * width];
        read(points.start, &mut numbers)?;
        text.clear();
        for line in numbers.chunks(points_in_line * width) {
            for (index, &number) in line.iter().enumerate() {
                if is_even || index % width > 0 { push_wide(number, text) } else { text.extend(short(number).bytes()) }
            }
            text.push(b'\n');
        }
        Ok(text.len())
    })
}

/// As in `09-Mar-24 14:45:07`.
fn date(Timestamp { year, month, day, hour, minute, second, .. }: Timestamp) -> Option<String> {
    let month = MONTHS.get(usize::from(month).checked_sub(1)?)?;
    Some(format!("{day:02}-{month}-{:02} {hour:02}:{minute:02}:{second:02}", year % 100))
}
