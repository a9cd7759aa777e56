//! Reading what a program prints: JSON, or columns of numbers.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};

use super::{Answer, Failure, Symptom, Trial};
use crate::generate::Expected;

/// How `output` differs from the key, if it does.
pub(super) fn judge(output: &[u8], trial: &Trial<'_>) -> Option<Failure> {
    let key = trial.key?;
    let text = String::from_utf8_lossy(output);
    let text = text.trim_start_matches('\u{feff}').trim();
    let outcome = if text.starts_with(['[', '{']) {
        from_json(text).map(|answers| trial.judge(&answers))
    } else {
        rows_of(text).map(|rows| judge_rows(&rows, key, trial))
    };
    outcome.unwrap_or_else(|why| Some(Failure::new(Symptom::BadOutput, "", why)))
}

#[derive(Deserialize)]
struct JsonTrace {
    values: Vec<Number>,
    id: Option<serde_json::Value>,
    x: Option<Vec<Number>>,
}

/// A number, `null` for NaN, or a string such as `"inf"`.
struct Number(f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberVisitor).map(Self)
    }
}

struct NumberVisitor;

impl Visitor<'_> for NumberVisitor {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number or null, in a flat list")
    }

    fn visit_f64<E>(self, number: f64) -> Result<f64, E> {
        Ok(number)
    }

    fn visit_i64<E>(self, number: i64) -> Result<f64, E> {
        Ok(number as f64)
    }

    fn visit_u64<E>(self, number: u64) -> Result<f64, E> {
        Ok(number as f64)
    }

    fn visit_bool<E>(self, level: bool) -> Result<f64, E> {
        Ok(level.into())
    }

    fn visit_unit<E>(self) -> Result<f64, E> {
        Ok(f64::NAN)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        text.parse().map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self))
    }
}

fn from_json(text: &str) -> Result<Vec<Answer>, String> {
    // MATLAB's `jsonencode` writes an array of one struct as that struct.
    let parse = |text: &str| match text.starts_with('{') {
        true => serde_json::from_str(text).map(|only| vec![only]),
        false => serde_json::from_str::<Vec<JsonTrace>>(text),
    };
    let traces = parse(text).or_else(|_| parse(&with_non_numbers_quoted(text)));
    let traces = traces.map_err(|error| format!("expected a JSON array of objects with `values`: {error}"))?;
    let plain = |numbers: Vec<Number>| numbers.into_iter().map(|number| number.0).collect();
    let answer = |JsonTrace { values, id, x }| Answer {
        values: plain(values),
        id: id.and_then(|id| Some(id.as_str()?.to_owned())),
        x: x.map(plain),
        is_from_json: true,
    };
    Ok(traces.into_iter().map(answer).collect())
}

/// Quotes `NaN`, `-inf`, `1e999` and their like, which Python and C print and JSON does not have.
fn with_non_numbers_quoted(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len());
    let mut is_in_string = false;
    for piece in text.split_inclusive([',', '[', ']', '"']) {
        let word = piece.trim_end_matches([',', ']']);
        if !is_in_string && word.trim().parse::<f64>().is_ok_and(|number| !number.is_finite()) {
            quoted.extend(["\"", word.trim(), "\"", &piece[word.len()..]]);
        } else {
            quoted.push_str(piece);
        }
        if piece.ends_with('"') && !piece.ends_with("\\\"") {
            is_in_string = !is_in_string;
        }
    }
    quoted
}

/// The lines of numbers. A line that starts with a word is a heading, and is passed over.
fn rows_of(text: &str) -> Result<Vec<Vec<f64>>, String> {
    let mut rows = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let cells = line.split([' ', '\t', ',', ';']).filter(|cell| !cell.is_empty());
        let mut cells = cells.map(|cell| if cell == "null" { Ok(f64::NAN) } else { cell.parse().map_err(|_| cell) });
        if let Some(Ok(first)) = cells.next() {
            let row: Result<Vec<f64>, &str> = [Ok(first)].into_iter().chain(cells).collect();
            rows.push(row.map_err(|cell| format!("line {number}: {cell:.40} is not a number"))?);
        }
    }
    if rows.is_empty() && !text.is_empty() {
        return Err(format!("expected JSON or columns of numbers, found {:.60}", text.lines().next().unwrap_or(text)));
    }
    Ok(rows)
}

/// Columns do not say how they are arranged, so they pass if any arrangement that fits the key is right.
fn judge_rows(rows: &[Vec<f64>], key: &[Expected], trial: &Trial<'_>) -> Option<Failure> {
    let key: Vec<&Expected> = key.iter().filter(|expected| !expected.values.is_empty()).collect();
    if key.is_empty() && rows.is_empty() {
        return None;
    }
    let mut failure = None;
    for traces in (1..=key.len()).rev() {
        let key = &key[..traces];
        let arrangements =
            [in_turn(rows, key), in_turn_with_x(rows, key), abreast(rows, key, 0), abreast(rows, key, 1)];
        for answers in arrangements.into_iter().flatten() {
            let found = trial.judge(&answers)?;
            failure.get_or_insert(found);
        }
    }
    let found: usize = rows.iter().map(Vec::len).sum();
    let wanted: usize = key.iter().map(|expected| expected.values.len()).sum();
    failure.or_else(|| Some(Failure::new(Symptom::WrongCount, "", format!("it prints {found} numbers, not {wanted}"))))
}

fn answer_for(expected: &Expected, values: Vec<f64>, x: Option<Vec<f64>>) -> Answer {
    Answer { values, id: Some(expected.id.clone()), x, is_from_json: false }
}

/// One trace after another, on any number of lines.
fn in_turn(rows: &[Vec<f64>], key: &[&Expected]) -> Option<Vec<Answer>> {
    if rows.iter().map(Vec::len).sum::<usize>() != key.iter().map(|expected| expected.values.len()).sum::<usize>() {
        return None;
    }
    let mut numbers = rows.iter().flatten().copied();
    Some(key.iter().map(|it| answer_for(it, numbers.by_ref().take(it.values.len()).collect(), None)).collect())
}

/// One trace after another, with a line for each point that starts with its x.
fn in_turn_with_x(mut rows: &[Vec<f64>], key: &[&Expected]) -> Option<Vec<Answer>> {
    let mut answers = Vec::new();
    for &expected in key {
        let (own, rest) = rows.split_at_checked(expected.values.len() / expected.columns)?;
        answers.extend(abreast(own, &[expected], 1)?);
        rows = rest;
    }
    rows.is_empty().then_some(answers)
}

/// The traces side by side, after `x_columns` of the first one's x. A trace that has ended takes no column.
fn abreast(rows: &[Vec<f64>], key: &[&Expected], x_columns: usize) -> Option<Vec<Answer>> {
    let points = |expected: &Expected| expected.values.len() / expected.columns;
    if key.iter().map(|expected| points(expected)).max() != Some(rows.len()) {
        return None;
    }
    let mut answers: Vec<Answer> = key.iter().map(|expected| answer_for(expected, Vec::new(), None)).collect();
    for (point, row) in rows.iter().enumerate() {
        let mut rest = row.get(x_columns..)?;
        for (answer, expected) in answers.iter_mut().zip(key).filter(|(_, expected)| point < points(expected)) {
            let (own, others) = rest.split_at_checked(expected.columns)?;
            answer.values.extend(own);
            rest = others;
        }
        if !rest.is_empty() {
            return None;
        }
    }
    if x_columns > 0 {
        answers[0].x = Some(rows[..points(key[0])].iter().map(|row| row[0]).collect());
    }
    Some(answers)
}
