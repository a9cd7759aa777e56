//! Touchstone version 1, for networks of one or two ports.

mod option_line;
mod records;

use bytes::Bytes;
use option_line::{Form, OptionLine};
use records::{ONE_PORT, Records, Rows, TWO_PORTS, words};

use super::grid::Grid;
use super::ledger::{Ledger, Reading, Rules};
use super::measure::Measure;
use super::options::DataOptions;
use super::signal::{Abscissa, Signal, refuse_choice_of_x};
use super::spacing::Spacing;
use super::text::{self, ungrouped_number};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::trace::Domain;
use crate::wire::tree::Value;

const OPTIONS: Rules = Rules { what: "words of Touchstone's option line", harmless: &[], vital: &["*"] };
const LINES: Rules = Rules::naming_all("lines of the Touchstone file");

/// A table's comment may start with `#` too. So an option line that says little counts only if it is the one such
/// line, and a record follows it.
pub(super) fn recognise(bytes: &[u8]) -> bool {
    let starts_with_comment = text::head(bytes, 256).trim_start().starts_with('!');
    let head = text::head(bytes, if starts_with_comment { 4 << 20 } else { 4096 });
    let mut lines = head.split(['\n', '\r']).map(without_comment).filter(|line| words(line).next().is_some());
    let is_record = |line: &str| words(line).all(|word| ungrouped_number(word).is_some());
    let mut is_first = true;
    while let Some(line) = lines.next().filter(|line| !is_record(line)) {
        if let Some(options) = line.strip_prefix('#').map(OptionLine::parse) {
            let has_record = |line: &str| is_record(line) && matches!(words(line).count(), 3 | 5 | 7 | 9);
            if options.stated() >= 3 || (is_first && options.unknown.is_empty() && lines.next().is_some_and(has_record))
            {
                return true;
            }
        }
        if is_first && line.to_lowercase().starts_with("[version]") {
            return true;
        }
        is_first = false;
    }
    false
}

fn without_comment(line: &str) -> &str {
    line.split('!').next().unwrap_or_default().trim().trim_start_matches('"')
}

fn unread(what: &str) -> Error {
    Error::unknown_version(format!("this Touchstone file {what}, and only version 1 with one or two ports is read"))
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    refuse_choice_of_x(options)?;
    let mut ledger = Ledger::default();
    let mut option_line = None::<OptionLine>;
    let mut records = Records::default();
    text::each_line(&text::decoded(bytes, &options.spool, notes)?, |number, whole| {
        // HFSS keeps the impedances that the values refer to in comments.
        if whole
            .trim_start_matches(['!', ' '])
            .get(..14)
            .is_some_and(|start| start.eq_ignore_ascii_case("port impedance"))
        {
            ledger.enter(&LINES, ["the comments that give each port's impedance"]);
        }
        let line = without_comment(whole);
        let stated = line.strip_prefix('#').map(OptionLine::parse);
        match (stated, &option_line) {
            _ if words(line).next().is_none() => {}
            _ if line.starts_with('[') => return Err(unread("has the keywords of version 2")),
            (Some(stated), None) if stated.unknown.is_empty() || stated.stated() >= 3 => option_line = Some(stated),
            (Some(stated), Some(first)) if stated == *first => {}
            (None, Some(_)) if !records.is_empty() || line.starts_with(|c: char| !c.is_alphabetic()) => {
                records.add(number, line)?;
            }
            _ => ledger.enter(&LINES, [number.to_string()]),
        }
        Ok(())
    })?;
    let option_line = option_line.ok_or_else(|| Error::damaged("the Touchstone file has no option line"))?;
    ledger.enter(&OPTIONS, &option_line.unknown);
    let [network, noise] = records.divide(notes)?;
    let mut reader = Reader { option_line, wants_complex: options.complex, signals: Vec::new(), notes };
    reader.network(&network)?;
    if !noise.numbers.is_empty() {
        reader.noise(&noise);
    }
    if options.values_only {
        let message = "the first column of a Touchstone file is always x";
        reader.notes.push(Note::new(NoteCode::OptionUnused, message));
    }
    Ok(Reading { signals: reader.signals, ledger })
}

struct Reader<'n> {
    option_line: OptionLine,
    wants_complex: bool,
    signals: Vec<Signal>,
    notes: &'n mut Vec<Note>,
}

/// What one parameter measures.
#[derive(Clone, Copy)]
enum Quantity {
    Ratio,
    Impedance,
    Admittance,
}

impl Quantity {
    fn of(parameter: char, ports: &str) -> Self {
        match (parameter, ports) {
            ('Z', _) | ('H', "11") | ('G', "22") => Self::Impedance,
            ('Y', _) | ('H', "22") | ('G', "11") => Self::Admittance,
            _ => Self::Ratio,
        }
    }

    fn unit(self) -> &'static str {
        match self {
            Self::Ratio => "",
            Self::Impedance => "Ohm",
            Self::Admittance => "S",
        }
    }

    /// Version 1 stores impedances and admittances as multiples of the reference.
    fn denormalised(self, number: f64, ohms: f64) -> f64 {
        match self {
            Self::Ratio => number,
            Self::Impedance => number * ohms,
            Self::Admittance => number / ohms,
        }
    }
}

impl Reader<'_> {
    fn network(&mut self, rows: &Rows) -> Result<()> {
        let parameter = self.option_line.parameter();
        let resistances = self.option_line.resistances().to_vec();
        let ohms = resistances[0];
        if matches!(parameter, 'G' | 'H') && rows.width == ONE_PORT {
            return Err(Error::damaged(format!(
                "{parameter} parameters need two ports, and this Touchstone file has one"
            )));
        }
        if parameter != 'S' && resistances.iter().any(|other| *other != ohms) {
            return Err(Error::unsupported(format!(
                "{parameter} parameters with a resistance for each port are not read"
            )));
        }
        if parameter != 'S' && ohms == 0.0 {
            return Err(Error::damaged(format!("{parameter} parameters cannot be normalised to R 0")));
        }
        if parameter != 'S' && ohms != 1.0 {
            let message =
                format!("the {parameter} parameters are normalised to {ohms} ohms in the file, and no longer here");
            self.notes.push(Note::new(NoteCode::Converted, message));
        }

        let x = self.frequencies(rows);
        let ports = &["11", "21", "12", "22"][..if rows.width == TWO_PORTS { 4 } else { 1 }];
        for (index, ports) in ports.iter().enumerate() {
            let pairs = rows.column(1 + 2 * index).zip(rows.column(2 + 2 * index)).collect();
            self.add_pairs(
                &format!("{parameter}{ports}"),
                pairs,
                self.option_line.form(),
                Quantity::of(parameter, ports),
                &x,
            );
        }
        if parameter == 'S' {
            let listed: Vec<String> = resistances.iter().map(|ohms| format!("{ohms} Ohm")).collect();
            for signal in &mut self.signals {
                signal.trace.metadata.push(("reference resistance".to_owned(), Value::Text(listed.join(", "))));
            }
        }
        Ok(())
    }

    /// The least noise figure, the source that gives it, and the noise resistance.
    fn noise(&mut self, rows: &Rows) {
        let x = self.frequencies(rows);
        let ohms = self.option_line.resistances()[0];
        self.add("NFmin", "dB", Grid::of_doubles(&Vec::from_iter(rows.column(1)), 1), &x);
        self.add_pairs("Gopt", rows.column(2).zip(rows.column(3)).collect(), Form::MagnitudeAngle, Quantity::Ratio, &x);
        self.add("Rn", "Ohm", Grid::of_doubles(&Vec::from_iter(rows.column(4).map(|ratio| ratio * ohms)), 1), &x);
    }

    fn frequencies(&mut self, rows: &Rows) -> Abscissa {
        let column = Grid::of_doubles(&rows.numbers, rows.width);
        let spacing = Spacing::of(column, rows.digits, self.option_line.exponent(), self.notes).in_rows();
        Abscissa::new(spacing, Some(&Measure { domain: Domain::Frequency, exponent: 0, unit: None }))
    }

    /// A complex trace; or, so that the file's own numbers are kept, one of magnitudes and one of angles.
    fn add_pairs(&mut self, name: &str, pairs: Vec<(f64, f64)>, form: Form, quantity: Quantity, x: &Abscissa) {
        let ohms = self.option_line.resistances()[0];
        let scaled = |number: f64| quantity.denormalised(number, ohms);
        if form == Form::RealImaginary || self.wants_complex {
            let parts: Vec<f64> = pairs.into_iter().flat_map(|pair| rectangular(pair, form).map(scaled)).collect();
            return self.add(name, quantity.unit(), Grid::of_doubles(&parts, 2).columns(0, 2), x);
        }
        let (sizes, angles): (Vec<f64>, Vec<f64>) = pairs.into_iter().unzip();
        let (sizes, unit): (Vec<f64>, String) = if form == Form::DecibelAngle {
            let shift = 20.0 * libm::log10(scaled(1.0));
            (sizes.iter().map(|level| level + shift).collect(), format!("dB {}", quantity.unit()))
        } else {
            (sizes.into_iter().map(scaled).collect(), quantity.unit().to_owned())
        };
        self.add(&format!("{name}.mag"), unit.trim_end(), Grid::of_doubles(&sizes, 1), x);
        self.add(&format!("{name}.phase"), "deg", Grid::of_doubles(&angles, 1), x);
    }

    fn add(&mut self, name: &str, unit: &str, values: Grid, x: &Abscissa) {
        let mut signal = Signal::named(name, values.trace(), x.clone());
        unit.clone_into(&mut signal.trace.unit);
        self.signals.push(signal);
    }
}

fn rectangular((first, second): (f64, f64), form: Form) -> [f64; 2] {
    let size = match form {
        Form::RealImaginary => return [first, second],
        Form::MagnitudeAngle => first,
        Form::DecibelAngle => libm::exp10(first / 20.0),
    };
    let (sine, cosine) = libm::sincos(second.to_radians());
    [size * cosine, size * sine]
}
