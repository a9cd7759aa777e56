//! sigrok's session file, `.sr`: a zip archive of settings and of samples in chunks.

use std::collections::BTreeMap;

use bytes::Bytes;

use super::archive::{self, Archive};
use super::grid::{Element, Grid};
use super::ledger::{Items, Ledger, Reading, Rules};
use super::options::DataOptions;
use super::signal::{Abscissa, Signal, check_count};
use super::spacing::{Spacing, shifted};
use crate::convert::SIGROK_INFO;
use crate::convert::info::Info;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, listed};
use crate::trace::Kind;
use crate::wire::{ByteOrder, Payload};

const SETTINGS: Rules = Rules {
    what: "sigrok settings",
    harmless: &["driver", "capturefile", "total probes", "total analog", "unitsize"],
    vital: &["samplerate"],
};
const PARTS: Rules = Rules { what: "parts of the sigrok session", harmless: &["[global]"], vital: &[] };

/// The most bytes of settings that are read into memory.
const MOST_TEXT: usize = 32 << 20;

pub(super) fn recognise(bytes: &[u8]) -> bool {
    archive::has_member(bytes, |name| matches!(name, "version" | "metadata"))
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let mut session = Session::read(bytes, options)?;
    if let Some(version) = session.text("version")?.filter(|version| !matches!(version.trim(), "1" | "2")) {
        return Err(Error::unknown_version(format!(
            "this sigrok session is of version {:.20}, not 1 or 2",
            version.trim()
        )));
    }
    let mut ledger = Ledger::default();
    let metadata = session.text("metadata")?.ok_or_else(|| damaged("it has no metadata"))?;
    let settings = first_device(&metadata, &mut ledger).ok_or_else(|| damaged("its metadata names no device"))?;
    let rate = match settings.get("samplerate") {
        Some(text) => rate(text).ok_or_else(|| damaged(&format!("its sample rate is {:?}", format!("{text:.40}"))))?,
        None => 0.0,
    };
    let x = if rate > 0.0 { Abscissa::timed(0.0, rate.recip()) } else { Abscissa::default() };

    let mut signals = logic_lines(&mut session, &settings, &x, notes)?;
    for (number, name) in channels(&settings, "analog")? {
        let floats = session.samples(&format!("analog-1-{number}"))?;
        let count = floats.len().div_ceil(4);
        let values = Grid::table(floats, Element::float(4, ByteOrder::Little), count, 1);
        signals.push(Signal::named(name, values.trace(), x.clone()));
    }
    if signals.is_empty() {
        return Err(damaged("it has no channels"));
    }
    let signals = described(signals, &session.text(SIGROK_INFO)?.unwrap_or_default());
    ledger.enter(&SETTINGS, settings.unused());
    ledger.enter(&PARTS, session.members.keys());
    Ok(Reading { signals, ledger })
}

/// The keys of the first `[device N]`, which is the only one that sigrok writes.
fn first_device(metadata: &str, ledger: &mut Ledger) -> Option<Items<String>> {
    let mut settings = None;
    let mut is_within = false;
    for line in metadata.lines().map(str::trim).filter(|line| !line.starts_with('#')) {
        if line.starts_with('[') {
            is_within = settings.is_none() && line.starts_with("[device ");
            if is_within { settings = Some(Items::default()) } else { ledger.enter(&PARTS, [line]) }
        } else if let (Some(settings), Some((key, value)), true) = (&mut settings, line.split_once('='), is_within) {
            settings.insert(key.trim(), unescaped(value.trim()));
        }
    }
    settings
}

/// GLib writes a backslash as two, and a leading blank, a tab or a line end as a letter after one.
fn unescaped(value: &str) -> String {
    let blanked =
        |part: &str| ["\\s", "\\t", "\\n", "\\r"].iter().fold(part.to_owned(), |part, code| part.replace(code, " "));
    value.split("\\\\").map(blanked).collect::<Vec<_>>().join("\\")
}

/// The names under keys such as `probe3`, by their number.
fn channels<'a>(settings: &'a Items<String>, prefix: &str) -> Result<BTreeMap<usize, &'a str>> {
    let numbered = |key: &str| Some((key.strip_prefix(prefix)?.parse().ok()?, settings.get(key)?.as_str()));
    let channels: BTreeMap<usize, &str> = settings.unused().filter_map(numbered).collect();
    check_count(channels.len())?;
    Ok(channels)
}

fn logic_lines(
    session: &mut Session<'_>,
    settings: &Items<String>,
    x: &Abscissa,
    notes: &mut Vec<Note>,
) -> Result<Vec<Signal>> {
    let probes = channels(settings, "probe")?;
    if probes.is_empty() {
        return Ok(Vec::new());
    }
    let words = session.samples(settings.get("capturefile").map_or("logic-1", String::as_str))?;
    let count = |key: &str| settings.get(key).and_then(|count| count.parse::<usize>().ok());
    let size = count("unitsize").or(count("total probes").map(|probes| probes.div_ceil(8))).unwrap_or(1);
    if size == 0 || size > words.len() {
        return Err(damaged(&format!("its {} bytes of logic samples hold none of {size} bytes", words.len())));
    }
    let table = Grid::table(words.clone(), Element::unsigned(1, ByteOrder::Little), words.len().div_ceil(size), size);
    let mut signals = Vec::new();
    let mut unstored = Vec::new();
    for (number, name) in probes {
        // A device names all its probes, and stores only as many bytes as those in use need.
        let Some(bit) = number.checked_sub(1).filter(|bit| bit / 8 < size) else {
            unstored.push(name);
            continue;
        };
        let line =
            table.columns(bit / 8, 1).trace().mapped(true, move |byte| f64::from(byte[0] as u8 >> (bit % 8) & 1));
        signals.push(Signal { kind: Some(Kind::Digital), ..Signal::named(name, line, x.clone()) });
    }
    if !unstored.is_empty() {
        let message = format!("these probes are named, but have no samples: {}", listed(unstored));
        notes.push(Note::new(NoteCode::TraceLeftOut, message));
    }
    Ok(signals)
}

/// Our own export adds a line for each channel, with what sigrok has no place for.
fn described(signals: Vec<Signal>, lines: &str) -> Vec<Signal> {
    if lines.lines().count() != signals.len() {
        return signals;
    }
    let describe = |(signal, line): (Signal, &str)| {
        let Some(info) = Info::parse(line) else { return signal };
        let Some((start, step)) = info.even_axis() else { return signal };
        Signal::described(&info, signal.trace, Spacing::Even { start, step })
    };
    signals.into_iter().zip(lines.lines()).map(describe).collect()
}

/// From `200 kHz`, `1.5M` or a plain number. To sigrok a prefix has no letter case, and the `Hz` is optional.
fn rate(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let text = text.strip_suffix("hz").unwrap_or(&text).trim_end();
    let prefixed =
        (1..).zip("kmgtpe".chars()).find_map(|(power, prefix)| Some((text.strip_suffix(prefix)?, 3 * power)));
    let (number, exponent) = prefixed.unwrap_or((text, 0));
    let rate = shifted(number.trim().parse().ok()?, exponent);
    (rate == 0.0 || (rate > 0.0 && rate.recip().is_normal())).then_some(rate)
}

fn damaged(why: &str) -> Error {
    Error::damaged(format!("this is a sigrok session, but {why}"))
}

struct Session<'a> {
    archive: Archive<'a>,
    members: BTreeMap<String, archive::Member>,
}

impl<'a> Session<'a> {
    fn read(bytes: &'a Bytes, options: &DataOptions) -> Result<Self> {
        let members = archive::members(bytes)?.into_iter().map(|member| (member.name.clone(), member)).collect();
        Ok(Self { archive: Archive::open(bytes, &options.spool)?, members })
    }

    fn take(&mut self, name: &str) -> Result<Option<Payload>> {
        self.members.remove(name).map(|member| self.archive.read(&member)).transpose()
    }

    fn text(&mut self, name: &str) -> Result<Option<String>> {
        Ok(self.take(name)?.map(|text| String::from_utf8_lossy(&text.peek(0, MOST_TEXT)).into_owned()))
    }

    /// The member of that name, as version 1 has it, or its numbered chunks.
    fn samples(&mut self, name: &str) -> Result<Payload> {
        let mut chunks = Vec::from_iter(self.take(name)?);
        let prefix = format!("{name}-");
        while let Some(chunk) = self.take(&format!("{prefix}{}", chunks.len() + 1))? {
            chunks.push(chunk);
        }
        let has_more = self.members.range(prefix.clone()..).next().is_some_and(|(other, _)| other.starts_with(&prefix));
        let samples = Payload::concat(&chunks);
        if has_more || samples.is_empty() {
            return Err(damaged(&format!("it lacks the samples in {prefix:.40}{}", chunks.len() + 1)));
        }
        Ok(samples)
    }
}
