//! The value change dump of IEEE 1364, as a list of changes for each variable.

use std::collections::HashMap;

use bytes::Bytes;

use super::grid::{Element, Grid};
use super::ledger::{Ledger, Reading};
use super::measure::{Measure, measured_in};
use super::options::DataOptions;
use super::signal::{Abscissa, Signal, check_count};
use super::spacing::Spacing;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::Kind;

pub(super) fn recognise(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(4096)];
    let has = |word: &[u8]| memchr::memmem::find(head, word).is_some();
    (head.trim_ascii_start().starts_with(b"$") || head.starts_with(b"META "))
        && has(b"$end")
        && (has(b"$timescale") || has(b"$var"))
}

struct Variable {
    name: String,
    is_real: bool,
    /// The time in ticks and the value of each change.
    changes: Vec<[f64; 2]>,
}

pub(super) fn read(bytes: &Bytes, _: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let error = |word: &[u8], reason: &str| {
        let before = &bytes[..word.as_ptr().addr() - bytes.as_ptr().addr()];
        let word = String::from_utf8_lossy(&word[..word.len().min(40)]);
        Error::syntax(1 + memchr::memchr_iter(b'\n', before).count(), format!("{word:?} in this VCD file {reason}"))
    };
    let start = memchr::memchr(b'$', bytes).unwrap_or(0);
    let mut words = bytes[start..].split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let mut variables = Vec::<Variable>::new();
    let mut codes = HashMap::new();
    let mut tick = None;
    let mut date = None;
    let mut now = 0.0;
    while let Some(word) = words.next() {
        let (value, code) = match word {
            b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end" => continue,
            [b'$', ..] => {
                let parts: Vec<&[u8]> = words.by_ref().take_while(|part| *part != b"$end").take(1 << 16).collect();
                let text = |parts: &[&[u8]]| String::from_utf8_lossy(&parts.join(&b' ')).into_owned();
                match (word, &parts[..]) {
                    (b"$timescale", _) => {
                        tick = Some(timescale(&text(&parts)).ok_or_else(|| error(word, "is not a time"))?)
                    }
                    (b"$date", _) => date = text(&parts).parse().ok(),
                    (b"$var", [kind, _, code, name @ ..]) if !codes.contains_key(code) => {
                        codes.insert(*code, variables.len());
                        variables.push(Variable { name: text(name), is_real: *kind == b"real", changes: Vec::new() });
                        check_count(variables.len())?;
                    }
                    _ => {}
                }
                continue;
            }
            [b'#', time @ ..] => {
                now = number(time)
                    .filter(|time| time.is_finite() && *time >= now)
                    .ok_or_else(|| error(word, "is not a later time"))?;
                continue;
            }
            [b'r' | b'R', digits @ ..] => (number(digits), words.next()),
            [b'b' | b'B', bits @ ..] => (binary(bits), words.next()),
            _ => (binary(&word[..1]), Some(&word[1..])),
        };
        let (value, &index) = value
            .zip(code.and_then(|code| codes.get(code)))
            .ok_or_else(|| error(word, "is no change of a variable"))?;
        let changes = &mut variables[index].changes;
        changes.pop_if(|last| last[0] == now);
        changes.push([now, value]);
    }
    let (count, exponent) = tick.ok_or_else(|| Error::damaged("the VCD file has no $timescale"))?;
    notes.push(Note::new(NoteCode::Arranged, "each trace is a list of changes").with_remedy(Remedy::Resample));
    let signals = variables.into_iter().filter_map(|Variable { name, is_real, mut changes }| {
        // The last value lasts until the dump ends.
        let [time, value] = *changes.last()?;
        changes.extend((time < now).then_some([now, value]));
        changes.iter_mut().for_each(|change| change[0] *= count);
        let table =
            Grid::table(bytemuck::cast_slice::<_, u8>(&changes).to_vec().into(), Element::DOUBLE, changes.len(), 2);
        let x = Abscissa::new(Spacing::listed(table.clone(), exponent), Some(&Measure::SECONDS));
        let mut signal = Signal::named(&name, table.columns(1, 1).trace(), x);
        signal.kind = (!is_real).then_some(Kind::Digital);
        signal.trace.date = date;
        Some(signal)
    });
    Some(signals.collect::<Vec<_>>())
        .filter(|signals| !signals.is_empty())
        .map(|signals| Reading { signals, ledger: Ledger::default() })
        .ok_or_else(|| Error::no_data("the VCD file has no values"))
}

fn number(digits: &[u8]) -> Option<f64> {
    fast_float2::parse(digits).ok()
}

/// NaN if a bit is unknown or not driven, or there are more than a double holds.
fn binary(bits: &[u8]) -> Option<f64> {
    let value = bits.iter().try_fold(0.0, |value, bit| match bit.to_ascii_lowercase() {
        b'0' | b'1' => Some(2.0 * value + f64::from(bit - b'0')),
        b'x' | b'z' | b'u' | b'-' => Some(f64::NAN),
        _ => None,
    })?;
    Some(if value < libm::exp2(53.0) { value } else { f64::NAN })
}

/// From `10 ns`: the count, and the unit's power of ten.
fn timescale(text: &str) -> Option<(f64, i32)> {
    let count = text.trim_end_matches(char::is_alphabetic);
    let exponent = if &text[count.len()..] == "fs" { -15 } else { measured_in(&text[count.len()..])?.1 };
    Some((count.trim().parse::<u32>().ok().filter(|&count| count > 0)?.into(), exponent))
}
