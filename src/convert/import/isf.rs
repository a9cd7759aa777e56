//! Tektronix `.isf`: a preamble of `KEY value;` items and a curve, perhaps twice over.

use bytes::Bytes;

use super::ledger::{Items, Ledger, Reading, Rules};
use super::options::DataOptions;
use super::signal::{Abscissa, Signal};
use super::spacing::Spacing;
use crate::error::{Error, Result};
use crate::model::scope::{MAX, MIN, channel_number, measured_in};
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain, Samples, Sensor, Trace};
use crate::wire::tree::Value;
use crate::wire::{ByteOrder, Calibration, Codec, Payload, SampleType};

const KEYS: Rules = Rules {
    what: "ISF keywords",
    // They describe the screen, or say again what others do.
    harmless: &["VPOS*", "VOFF*", "HSCA*", "HDEL*", "HPOS*", "FILTERF*", "DOM*", "WFMTYP*", "COMP*", "REFLEV*"],
    vital: &["X*", "Y*", "Z*", "PT_*", "BYT_*", "BIT_*", "BN_*", "ENC*", "NR_*"],
};

/// Each keyword that is read, and the least that it may be shortened to.
const SPELLINGS: [(&str, &str); 22] = [
    ("BYT_NR", "BYT_N"),
    ("BIT_NR", "BIT_N"),
    ("ENCDG", "ENC"),
    ("BN_FMT", "BN_F"),
    ("BYT_OR", "BYT_O"),
    ("NR_PT", "NR_P"),
    ("PT_FMT", "PT_F"),
    ("PT_OFF", "PT_O"),
    ("PT_ORDER", "PT_OR"),
    ("XINCR", "XIN"),
    ("XZERO", "XZE"),
    ("XUNIT", "XUN"),
    ("YMULT", "YMU"),
    ("YOFF", "YOF"),
    ("YZERO", "YZE"),
    ("YUNIT", "YUN"),
    ("WFID", "WFI"),
    ("VSCALE", "VSCA"),
    ("CENTERFREQUENCY", "CENTERFREQ"),
    ("SPAN", "SPAN"),
    ("NR_FR", "NR_FR"),
    ("CURVE", "CURV"),
];

pub(super) fn recognise(bytes: &[u8]) -> bool {
    let start = bytes.trim_ascii_start().get(..5).unwrap_or_default();
    start.eq_ignore_ascii_case(b":WFMP") || start.eq_ignore_ascii_case(b":WFMO")
}

pub(super) fn read(bytes: &Bytes, _: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let mut signals = Vec::new();
    let mut ledger = Ledger::default();
    let mut at = 0;
    loop {
        let preamble = Preamble::read(bytes, &mut at)?;
        let curve = preamble.curve(bytes, &mut at, notes)?;
        signals.extend(preamble.signals(curve, notes)?);
        ledger.enter(&KEYS, preamble.items.unused());
        at += bytes[at..].iter().take_while(|byte| byte.is_ascii_whitespace() || **byte == b';').count();
        if !recognise(&bytes[at..]) {
            break;
        }
    }
    if at < bytes.len() {
        let message = format!("the {} bytes after the curve are not read", bytes.len() - at);
        notes.push(Note::new(NoteCode::InputPassedOver, message));
    }
    Ok(Reading { signals, ledger })
}

struct Preamble {
    /// Where it starts in the file.
    offset: usize,
    items: Items<String>,
    /// Each value of `NR_PT`, which often comes twice.
    counts: Vec<usize>,
}

/// The stored numbers of one record.
struct Curve {
    bytes: Payload,
    codec: Codec,
    /// How many there should be.
    promised: usize,
}

impl Preamble {
    /// Reads items from `at`, and leaves that at the curve's data.
    fn read(bytes: &[u8], at: &mut usize) -> Result<Self> {
        let mut preamble = Self { offset: *at, items: Items::default(), counts: Vec::new() };
        loop {
            let rest = bytes[*at..].trim_ascii_start();
            let key_len = rest.iter().position(|byte| b" \t;#".contains(byte));
            let key_len = key_len.ok_or_else(|| Error::invalid("the preamble", bytes.len(), "`:CURVE`", "the end"))?;
            let key = full_name(&String::from_utf8_lossy(&rest[..key_len]));
            let rest = rest[key_len..].trim_ascii_start();
            *at = bytes.len() - rest.len();
            if key == "CURVE" {
                return Ok(preamble);
            }

            let mut is_quoted = false;
            let ends_value = |&byte: &u8| {
                is_quoted ^= byte == b'"';
                byte == b';' && !is_quoted
            };
            let len = rest
                .iter()
                .position(ends_value)
                .ok_or_else(|| Error::invalid(&key, *at, "`;` and `:CURVE`", "the end"))?;
            let value = encoding_rs::WINDOWS_1252.decode(&rest[..len]).0.trim().trim_matches('"').to_owned();
            *at += len + 1;
            match value.parse() {
                Ok(count) if key == "NR_PT" => preamble.counts.push(count),
                _ => preamble.items.insert(&key, value),
            }
        }
    }

    fn unexpected(&self, key: &str, expected: &str) -> Error {
        let found = self.items.get(key).map_or_else(|| "none".to_owned(), |value| format!("{value:.40?}"));
        Error::invalid(&format!("{key} of the preamble"), self.offset, expected, found)
    }

    fn word(&self, key: &str) -> Option<String> {
        self.items.get(key).map(|value| value.to_uppercase())
    }

    /// The number of that key, or `default` if the key is missing and has one.
    fn number(&self, key: &str, default: Option<f64>) -> Result<f64> {
        let number = self.items.get(key).map_or(default, |text| text.parse().ok());
        number.filter(|number| number.is_finite()).ok_or_else(|| self.unexpected(key, "a number"))
    }

    /// Reads the curve at `at`, and leaves that at its end.
    fn curve(&self, bytes: &Bytes, at: &mut usize, notes: &mut Vec<Note>) -> Result<Curve> {
        let line = Calibration {
            centre: self.number("YOFF", Some(0.0))?,
            gain: self.number("YMULT", None)?,
            offset: self.number("YZERO", Some(0.0))?,
        };
        let mut curve = match self.word("ENCDG").as_deref() {
            None | Some("BIN" | "BINARY") => binary(bytes, at, self.codec(notes)?)?,
            Some("ASC" | "ASCII") => {
                // How the numbers would be stored has no bearing on text.
                for key in ["BYT_NR", "BIT_NR", "BN_FMT", "BYT_OR"] {
                    self.items.get(key);
                }
                text(bytes, at)?
            }
            Some(_) => return Err(self.unexpected("ENCDG", "BINARY or ASCII")),
        };
        if curve.codec.sample_type == SampleType::F32 {
            curve = widened(curve);
        }
        curve.codec = curve.codec.calibrated(line);

        let held = curve.promised;
        if let Some(&count) = self.counts.last().filter(|_| !self.counts.contains(&held)) {
            curve.promised = held.max(count);
            if count < held {
                notes.push(Note::new(
                    NoteCode::Doubtful,
                    format!("NR_PT is {count}, but the curve has {held} numbers, and all are read"),
                ));
            }
        }
        Ok(curve)
    }

    fn codec(&self, notes: &mut Vec<Note>) -> Result<Codec> {
        let by_bits = self.items.get("BIT_NR").map(|_| self.number("BIT_NR", None)).transpose()?.map(|bits| bits / 8.0);
        let width = self.number("BYT_NR", by_bits)?;
        if by_bits.is_some_and(|by_bits| by_bits != width) {
            return Err(self.unexpected("BIT_NR", "8 for each of BYT_NR"));
        }
        let sample_type = match (self.word("BN_FMT").as_deref(), width) {
            (Some("RI"), 1.0) => SampleType::I8,
            (Some("RI"), 2.0) => SampleType::I16,
            (Some("RI"), 4.0) => SampleType::I32,
            (Some("RP"), 1.0) => SampleType::U8,
            (Some("RP"), 2.0) => SampleType::U16,
            (Some("RP"), 4.0) => SampleType::U32,
            (Some("FP"), 4.0) => SampleType::F32,
            (Some("FP"), 8.0) => SampleType::F64,
            (Some("RI" | "RP" | "FP"), _) => return Err(self.unexpected("BYT_NR", "1, 2 or 4, or for floats 4 or 8")),
            _ => return Err(self.unexpected("BN_FMT", "RI, RP or FP")),
        };
        let order = match self.word("BYT_OR").as_deref() {
            Some("LSB") => ByteOrder::Little,
            Some("MSB") => ByteOrder::Big,
            Some(_) => return Err(self.unexpected("BYT_OR", "MSB or LSB")),
            None => {
                let note =
                    Note::new(NoteCode::EncodingAssumed, "BYT_OR is missing: assumed the most significant byte first");
                notes.extend((width > 1.0).then_some(note));
                ByteOrder::Big
            }
        };
        Ok(Codec::new(sample_type, order))
    }

    fn signals(&self, curve: Curve, notes: &mut Vec<Note>) -> Result<Vec<Signal>> {
        if self.word("PT_ORDER").is_some_and(|order| !"LINEAR".starts_with(&order)) {
            return Err(self.unexpected("PT_ORDER", "LINEAR"));
        }
        if self.number("NR_FR", Some(1.0))? > 1.0 {
            return Err(self.unexpected("NR_FR", "one frame"));
        }
        let step = Some(self.number("XINCR", None)?).filter(|step| step.is_normal());
        let step = step.ok_or_else(|| self.unexpected("XINCR", "a number other than 0"))?;
        let start = self.number("XZERO", Some(0.0))? - self.number("PT_OFF", Some(0.0))? * step;
        if curve.bytes.len() < curve.codec.sample_type.size() {
            return Err(Error::no_data("the ISF file holds no samples"));
        }

        match self.word("PT_FMT").as_deref() {
            None | Some("Y") => {
                let samples = Samples::new(curve.bytes, curve.codec);
                Ok(vec![self.signal("", samples, curve.promised, start, step)])
            }
            Some("ENV" | "ENVELOPE") => {
                if !curve.promised.is_multiple_of(2) {
                    notes.push(Note::new(
                        NoteCode::InputPassedOver,
                        "the envelope's last number has no other to make a pair with",
                    ));
                }
                let half =
                    |suffix, pick| self.signal(suffix, extremes(&curve, pick), curve.promised / 2, start, 2.0 * step);
                Ok(vec![half(MIN, f64::le), half(MAX, f64::ge)])
            }
            Some(_) => Err(self.unexpected("PT_FMT", "Y or ENV")),
        }
    }

    fn signal(&self, suffix: &str, samples: Samples, points: usize, start: f64, step: f64) -> Signal {
        let text = |key| self.items.get(key).map_or("", String::as_str);
        let description = text("WFID");
        let source = description.split(',').next().map(str::trim).filter(|source| !source.is_empty()).unwrap_or("data");
        let channel = channel_number(source).map_or_else(|| source.to_owned(), |number| format!("C{number}"));
        let axis = measured_in(Axis::linear(Domain::Time, start, step), text("XUNIT"));
        let has_x_unit = !axis.unit.is_empty();
        let x = Abscissa {
            spacing: Some(Spacing::Even { start, step }),
            domain: has_x_unit.then_some(axis.domain),
            unit: has_x_unit.then(|| axis.unit.clone()),
        };

        let mut trace = Trace::stored(&(channel + suffix), axis, samples, points, 1);
        text("YUNIT").clone_into(&mut trace.unit);
        if description.contains("AC coupling") {
            trace.response = Some(Sensor { is_ac_coupled: true, ..Sensor::default() });
        }
        for (name, key) in [("scale", "VSCALE"), ("centre frequency", "CENTERFREQUENCY"), ("span", "SPAN")] {
            let number = text(key).parse().ok().filter(|number: &f64| number.is_normal());
            trace.metadata.extend(number.map(|number| (name.to_owned(), Value::F64(number))));
        }
        trace.metadata.extend((!description.is_empty()).then(|| ("description".to_owned(), description.into())));
        Signal { trace, kind: None, x }
    }
}

/// A keyword in full and in capitals, without the path before it.
fn full_name(key: &str) -> String {
    let key = key.rsplit(':').next().unwrap_or_default().to_uppercase();
    let known = SPELLINGS.iter().find(|(long, short)| long.starts_with(&key) && key.starts_with(short));
    known.map_or(key.clone(), |(long, _)| (*long).to_owned())
}

/// A block: `#`, one digit, so many digits of a size, and the bytes. After `#0` they go on to a last line feed.
fn binary(bytes: &Bytes, at: &mut usize, codec: Codec) -> Result<Curve> {
    let invalid = || Error::invalid("the curve", *at, "`#`, a digit, and so many digits of its size", "other bytes");
    let [b'#', digits @ b'0'..=b'9', rest @ ..] = &bytes[*at..] else { return Err(invalid()) };
    let (size, data) = rest.split_at_checked(usize::from(digits - b'0')).ok_or_else(invalid)?;
    let width = codec.sample_type.size();
    let stated = match str::from_utf8(size) {
        Ok("") => data.strip_suffix(b"\n").unwrap_or(data).len() / width * width,
        size => size.ok().and_then(|size| size.parse().ok()).ok_or_else(invalid)?,
    };
    if !stated.is_multiple_of(width) {
        return Err(Error::invalid("the curve", *at, format!("a multiple of {width} bytes"), stated));
    }
    let start = bytes.len() - data.len();
    *at = start + stated.min(data.len());
    Ok(Curve { bytes: bytes.slice(start..*at).into(), codec, promised: stated / width })
}

/// The same numbers as `f64`, so that a curve's precision is that of its formula whether or not `YMULT` is 1.
fn widened(Curve { bytes: singles, codec, promised }: Curve) -> Curve {
    let wide = Codec::new(SampleType::F64, ByteOrder::NATIVE);
    let bytes = Payload::computed(singles.len() / 4 * 8, 8, move |first, bytes| {
        let mut numbers = vec![0.0_f64; bytes.len() / 8];
        codec.decode(&singles.peek(4 * first, bytes.len() / 2), &mut numbers)?;
        wide.encode(&numbers, bytes).map(drop)
    });
    Curve { bytes, codec: wide, promised }
}

/// Numbers with commas between them, up to the end of the line.
fn text(bytes: &[u8], at: &mut usize) -> Result<Curve> {
    let len = bytes[*at..].iter().take_while(|byte| !b"\n;:".contains(byte)).count();
    let mut numbers = Vec::new();
    for word in bytes[*at..*at + len].split(|&byte| byte == b',') {
        let shown = String::from_utf8_lossy(word.trim_ascii());
        let number = shown.parse::<f64>().map_err(|_| {
            Error::invalid("the curve", *at, format!("number {} of it", numbers.len() + 1), format!("{shown:.20?}"))
        })?;
        numbers.push(number);
    }
    *at += len;
    let is_code = |number: &f64| f64::from(*number as i16) == *number;
    let sample_type = if numbers.iter().all(is_code) { SampleType::I16 } else { SampleType::F64 };
    let codec = Codec::new(sample_type, ByteOrder::NATIVE);
    Ok(Curve { bytes: codec.to_bytes(&numbers)?.into(), codec, promised: numbers.len() })
}

/// Of each pair, the first number if `is_first` holds for their values, and else the second. Files have either first.
fn extremes(curve: &Curve, is_first: fn(&f64, &f64) -> bool) -> Samples {
    let (pairs, codec) = (curve.bytes.clone(), curve.codec);
    let width = codec.sample_type.size();
    let picked = Payload::computed(pairs.len() / (2 * width) * width, width, move |first, bytes| {
        let stored = pairs.peek(2 * first * width, 2 * bytes.len());
        let mut values = vec![0.0_f64; stored.len() / width];
        codec.decode_some(&stored, &mut values);
        for ((number, stored), values) in bytes.chunks_mut(width).zip(stored.chunks(2 * width)).zip(values.chunks(2)) {
            let (first, second) = stored.split_at(width);
            number.copy_from_slice(if is_first(&values[0], &values[1]) { first } else { second });
        }
        Ok(())
    });
    Samples::new(picked, codec)
}
