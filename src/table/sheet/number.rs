//! Whether a cell is a field's own number as a spreadsheet spells it, or another.

use super::{Habits, Judgement, Verdict};
use crate::convert::mark::Mark;
use crate::wire::tree::Value;

/// Spreadsheets keep this many digits of a number.
pub(super) const SPREADSHEET_DIGITS: usize = 15;

/// A number that a cell can mean.
struct PossibleNumber {
    /// As Rust spells it.
    text: String,
    number: f64,
    decimal_comma: bool,
}

fn read(cell: &str, decimal_comma: bool) -> Option<PossibleNumber> {
    let mark = if decimal_comma { Mark::Comma } else { Mark::Point };
    // No spreadsheet groups thousands before an exponent, so 1.234E-01 has a decimal point.
    if cell.contains(['e', 'E']) && cell.contains(|c| mark.is_grouping(c)) {
        return None;
    }
    // A format with no decimal places may still show the mark.
    let cell = cell.strip_suffix(',').filter(|_| decimal_comma).unwrap_or(cell);
    let (number, text) = mark.read(cell)?;
    Some(PossibleNumber { text: text.into_owned(), number, decimal_comma })
}

fn possible_numbers(cell: &str) -> Vec<PossibleNumber> {
    let mut possible: Vec<PossibleNumber> = [false, true].into_iter().filter_map(|comma| read(cell, comma)).collect();
    possible.dedup_by(|a, b| a.text == b.text);
    possible
}

/// Whether the cell has a decimal comma or a decimal point, if it can be read only one way.
pub(super) fn shows_decimal_comma(cell: &str) -> Option<bool> {
    match &possible_numbers(cell)[..] {
        [only] if only.text.contains('.') => Some(only.decimal_comma),
        _ => None,
    }
}

pub(super) fn judge(cell: &str, value: &Value, habits: Habits) -> Judgement {
    let mut possible = possible_numbers(cell);
    let own = value.to_string().parse::<f64>().unwrap_or(f64::NAN);
    let is_exact = |one: &PossibleNumber| match *value {
        Value::F32(own) => one.number as f32 == own,
        Value::Integer(own) if !one.text.contains(['.', 'e', 'E']) => one.text.parse() == Ok(own),
        _ => one.number == own || one.number.is_nan() && own.is_nan(),
    };
    if possible.len() > 1
        && let Some(comma) = habits.decimal_comma
    {
        possible.retain(|one| one.decimal_comma == comma);
    }
    if possible.iter().any(is_exact) {
        return Ok(Verdict::Same);
    }
    if let Some(one) = possible.iter().find(|one| one.could_round(own)) {
        return match one.is_surely_rounded(own) {
            true => Ok(Verdict::Respelled),
            false => Err(format!(
                "{cell} may be a new value, or the file's {value} rounded; set a new one directly, not through a table"
            )),
        };
    }
    match &possible[..] {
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

/// How many digits it takes to write `number`, and the power of ten of the last one.
fn digits_of(number: f64) -> (usize, i64) {
    let text = format!("{:e}", number.abs());
    let (digits, exponent) = text.split_once('e').unwrap_or_default();
    let count = digits.bytes().filter(u8::is_ascii_digit).count();
    (count, exponent.parse::<i64>().unwrap_or(0) + 1 - count as i64)
}

impl PossibleNumber {
    fn parts(&self) -> (&str, &str, i32) {
        let (digits, exponent) = self.text.split_once(['e', 'E']).unwrap_or((&self.text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        (whole, fraction, exponent.parse().unwrap_or(0))
    }

    /// Whether `own` shows as this, to as many digits as this has.
    fn could_round(&self, own: f64) -> bool {
        let (whole, fraction, exponent) = self.parts();
        let last_place = i64::from(exponent) - fraction.len() as i64;
        let step = libm::exp10(last_place as f64);
        // A lone digit before an exponent, as in 1e3, is how people write and not how spreadsheets do.
        let is_typed = fraction.is_empty() && exponent != 0 && whole.trim_start_matches('-').len() == 1;
        let apart = (self.number - own).abs();
        let (own_digits, own_last_place) = digits_of(own);
        if own_digits > SPREADSHEET_DIGITS && apart <= own.abs() * 1e-14 {
            return true;
        }
        // A number that has no more places than the cell has nothing to round.
        if own_last_place >= last_place {
            return false;
        }
        let is_close = apart <= own.abs() * 5e-6;
        let is_rounded = apart <= step * 0.500_001 && (is_close || !is_typed && self.number != 0.0);
        let is_cut_off = is_close && apart < step && self.number.abs() < own.abs();
        is_rounded || is_cut_off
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
