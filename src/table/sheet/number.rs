//! Numbers as spreadsheets spell them.

use super::{Habits, Judgement, Verdict};
use crate::wire::tree::Value;

/// One way to read a cell.
struct Reading {
    /// As Rust spells it.
    text: String,
    number: f64,
    decimal_comma: bool,
}

/// The cell as a number with this decimal mark. The other mark, or a blank, may group thousands.
fn read(cell: &str, decimal_comma: bool) -> Option<Reading> {
    let (mark, grouping) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let cell = cell.replace('−', "-");
    let (digits, exponent) = cell.split_at(cell.find(['e', 'E']).unwrap_or(cell.len()));
    let (whole, fraction) = digits.split_once(mark).map_or((digits, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let lead = groups[0].trim_start_matches(['-', '+']);
    let is_grouped =
        (1..=3).contains(&lead.len()) && !lead.starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    let text =
        format!("{}{}{exponent}", groups.concat(), fraction.map(|fraction| format!(".{fraction}")).unwrap_or_default());
    let number = text.parse().ok().filter(|_| groups.len() == 1 || is_grouped && exponent.is_empty())?;
    Some(Reading { text, number, decimal_comma })
}

fn readings(cell: &str) -> Vec<Reading> {
    let mut readings: Vec<Reading> = [false, true].into_iter().filter_map(|comma| read(cell, comma)).collect();
    readings.dedup_by(|a, b| a.text == b.text);
    readings
}

/// Whether the cell has a decimal comma or a decimal point, if it can be read only one way.
pub(super) fn shows_decimal_comma(cell: &str) -> Option<bool> {
    match &readings(cell)[..] {
        [only] if only.text.contains('.') => Some(only.decimal_comma),
        _ => None,
    }
}

pub(super) fn judge(cell: &str, value: &Value, habits: Habits) -> Judgement {
    let mut readings = readings(cell);
    let own = value.to_string().parse::<f64>().unwrap_or(f64::NAN);
    let is_exact = |reading: &Reading| match *value {
        Value::F32(own) => reading.number as f32 == own,
        Value::Integer(own) if !reading.text.contains(['.', 'e', 'E']) => reading.text.parse() == Ok(own),
        _ => reading.number == own || reading.number.is_nan() && own.is_nan(),
    };
    if readings.len() > 1
        && let Some(comma) = habits.decimal_comma
    {
        readings.retain(|reading| reading.decimal_comma == comma);
    }
    if readings.iter().any(is_exact) {
        return Ok(Verdict::Same);
    }
    if let Some(reading) = readings.iter().find(|reading| reading.could_round(own)) {
        return match reading.is_surely_rounded(own) {
            true => Ok(Verdict::Respelled),
            false => Err(format!(
                "{cell} may be a new value, or the file's {value} rounded; set a new one with `labfmt set`"
            )),
        };
    }
    match &readings[..] {
        // What is no number may still be one to `set`, which has the better message if not.
        [] => Ok(Verdict::Changed(cell.to_owned())),
        [only]
            if matches!(value, Value::Integer(_))
                && only.number.fract() == 0.0
                && only.text.contains(['.', 'e', 'E']) =>
        {
            Ok(Verdict::Changed(format!("{:.0}", only.number)))
        }
        [only] => Ok(Verdict::Changed(only.text.clone())),
        [a, b, ..] => {
            Err(format!("{cell} may be {} or {}, and nothing else in the table says which", a.number, b.number))
        }
    }
}

impl Reading {
    fn parts(&self) -> (&str, &str, i32) {
        let (digits, exponent) = self.text.split_once(['e', 'E']).unwrap_or((&self.text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        (whole, fraction, exponent.parse().unwrap_or(0))
    }

    /// Whether `own` shows as this, to as many digits as this has.
    fn could_round(&self, own: f64) -> bool {
        let (whole, fraction, exponent) = self.parts();
        let step = libm::exp10(f64::from(exponent) - fraction.len() as f64);
        // A lone digit before an exponent, as in 1e3, is how people write and not how spreadsheets do.
        let is_typed = fraction.is_empty() && exponent != 0 && whole.trim_start_matches('-').len() == 1;
        let is_close = (self.number - own).abs() <= own.abs() * 5e-6;
        is_close && (self.number - own).abs() <= step.max(own.abs() * 1e-14)
            || !is_typed && self.number != 0.0 && (self.number - own).abs() <= step * 0.500_001
    }

    /// Nobody types a number that near to the old one, or with that many of its digits.
    fn is_surely_rounded(&self, own: f64) -> bool {
        let (whole, fraction, _) = self.parts();
        let digits = format!("{whole}{fraction}").trim_start_matches(['-', '+', '0']).len();
        let has_exponent = self.text.contains(['e', 'E']);
        (self.number - own).abs() <= own.abs() * 5e-6
            || !fraction.is_empty() && digits >= if has_exponent { 3 } else { 4 }
            || fraction.len() >= 6
    }
}
