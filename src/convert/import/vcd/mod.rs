//! The value change dump of IEEE 1364, as a list of changes for each variable.

mod declarations;
mod value;

use bytes::Bytes;
use declarations::{Declarations, Named, Net, Tick};
use value::Value;

use super::grid::Grid;
use super::ledger::{Ledger, Reading, Rules};
use super::measure::Measure;
use super::options::DataOptions;
use super::signal::{Abscissa, Signal, check_count};
use super::spacing::Spacing;
use super::text;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::Kind;
use crate::wire::decode_export;

const VARIABLES: Rules = Rules::naming_all("VCD variables");

/// Any section may come first, and be of any length.
pub(super) fn recognise(bytes: &[u8]) -> bool {
    const OPENINGS: [&str; 7] = ["$comment", "$date", "$version", "$timescale", "$scope", "$var", "$attrbegin"];

    let head = text::head(bytes, 4096);
    let first = head.split_whitespace().next().unwrap_or_default();
    // sigrok puts a line of its own above the dump.
    let has_definitions = head.contains("$end") && (head.contains("$timescale") || head.contains("$var"));
    OPENINGS.contains(&first) || (has_definitions && (first == "META" || first.starts_with('$')))
}

pub(super) fn read(bytes: &Bytes, _: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let text = decode_export(bytes, notes);
    let mut dump = Dump::default();
    dump.parse(text.as_bytes(), notes)?;
    let Dump { mut declared, now, mut ledger } = dump;
    let tick = declared.tick.unwrap_or_else(|| {
        notes.push(Note::new(NoteCode::XAssumed, "there is no $timescale, so a tick is taken as 1 s"));
        Tick::SECOND
    });
    if now > libm::exp2(53.0) {
        notes.push(
            Note::new(NoteCode::XRounded, "times beyond 2^53 ticks are rounded")
                .up_to(tick.seconds(now) * f64::EPSILON),
        );
    }
    let zero = declared.zero;
    let tables: Vec<Option<Grid>> =
        declared.nets.iter_mut().map(|net| table(net, now, |ticks| tick.seconds(ticks + zero))).collect();

    let mut signals = Vec::new();
    for Named { id, label, net } in declared.named() {
        let (Some(table), net) = (&tables[net], &declared.nets[net]) else {
            ledger.enter(
                &VARIABLES,
                [format!("{label} ({})", if declared.nets[net].is_text { "text" } else { "no values" })],
            );
            continue;
        };
        let x = Abscissa::new(Spacing::listed(table.clone()).in_rows(), Some(&Measure::SECONDS));
        let mut signal = Signal::named(&id, table.columns(1, 1).trace(), x);
        signal.kind = (!net.is_real).then_some(Kind::Digital);
        signal.trace.label = label;
        signal.trace.date = declared.date;
        note_values(net, &id, notes);
        signals.push(signal);
    }
    if signals.is_empty() {
        return Err(Error::no_data("the VCD file has no values"));
    }
    notes.push(Note::new(NoteCode::Arranged, "each trace is a list of changes").with_remedy(Remedy::Resample));
    Ok(Reading { signals, ledger })
}

/// The time in seconds and the value of each change. The last value lasts until the dump's `end`.
fn table(net: &mut Net, end: f64, seconds: impl Fn(f64) -> f64) -> Option<Grid> {
    let [time, value] = *net.changes.last().filter(|_| !net.is_text)?;
    net.changes.extend((time < end).then_some([end, value]));
    for [time, _] in &mut net.changes {
        *time = seconds(*time);
    }
    Some(Grid::of_doubles(net.changes.as_flattened(), 2))
}

fn note_values(net: &Net, id: &str, notes: &mut Vec<Note>) {
    let values = || net.changes.iter().map(|[_, value]| *value);
    if net.is_rounded {
        let bound = values().map(f64::abs).fold(0.0, f64::max) * f64::EPSILON / 2.0;
        notes.push(Note::new(NoteCode::ValuesRounded, "values are rounded to 53 bits").about(id).up_to(bound));
    }
    if !net.is_real && values().any(f64::is_nan) {
        let message = "a value with a bit that is unknown or not driven is read as NaN";
        notes.push(Note::new(NoteCode::Converted, message).about(id));
    }
}

#[derive(Default)]
struct Dump {
    declared: Declarations,
    /// The time in ticks.
    now: f64,
    ledger: Ledger,
}

impl Dump {
    fn parse(&mut self, text: &[u8], notes: &mut Vec<Note>) -> Result<()> {
        let start = memchr::memchr(b'$', text).unwrap_or(0);
        let mut words = text[start..].split(|&byte| byte <= b' ').filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            check_count(self.declared.variables.len())?;
            let Err(reason) = self.take(word, &mut words) else { continue };
            let offset = word.as_ptr().addr() - text.as_ptr().addr();
            let line = 1 + memchr::memchr_iter(b'\n', &text[..offset]).count();
            let is_cut = words.next().is_none() && !text[offset..].contains(&b'\n') && self.now > 0.0;
            if !is_cut {
                let word = String::from_utf8_lossy(&word[..word.len().min(40)]);
                return Err(Error::syntax(line, format!("{word:?} in this VCD file {reason}")));
            }
            notes.push(Note::new(NoteCode::FileDamaged, format!("the file is cut off in line {line}")));
        }
        check_count(self.declared.variables.len())
    }

    /// Takes in a command, a time or a change, or says what is wrong with it.
    fn take<'a>(&mut self, word: &'a [u8], rest: &mut dyn Iterator<Item = &'a [u8]>) -> Result<(), &'static str> {
        match word {
            // These only bracket changes.
            b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end" => Ok(()),
            [b'$', ..] => {
                let words: Vec<&[u8]> = rest.take_while(|part| *part != b"$end").collect();
                self.declared.add(&String::from_utf8_lossy(word), &words, &mut self.ledger)
            }
            [b'#', time @ ..] => {
                let is_later = |time: &f64| time.is_finite() && *time >= self.now;
                self.now = fast_float2::parse(time).ok().filter(is_later).ok_or("is not a later time")?;
                Ok(())
            }
            _ => self.change(word, rest).ok_or("is no change of a variable"),
        }
    }

    fn change<'a>(&mut self, word: &'a [u8], rest: &mut dyn Iterator<Item = &'a [u8]>) -> Option<()> {
        let form = word[0].to_ascii_lowercase();
        let (written, code) = match word {
            _ if matches!(form, b'b' | b'r' | b's') => (&word[1..], rest.next()?),
            [_] => (word, rest.next()?),
            _ => word.split_at(1),
        };
        let net = &mut self.declared.nets[*self.declared.codes.get(code)?];
        let value = match form {
            b's' => {
                net.is_text = true;
                return Some(());
            }
            b'r' => {
                net.is_real = true;
                Value::exactly(fast_float2::parse(written).ok()?)
            }
            _ => Value::of_bits(written, net.signed_width)?,
        };
        net.is_rounded |= value.is_rounded;
        net.changes.pop_if(|[time, _]| *time == self.now);
        net.changes.push([self.now, value.number]);
        Some(())
    }
}
