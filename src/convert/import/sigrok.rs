//! sigrok's session file, `.sr`: a zip archive of settings and of samples in chunks.

use std::collections::{BTreeMap, HashMap};

use bytes::Bytes;

use super::archive::{self, Archive};
use super::grid::{Element, Grid};
use super::ledger::{Ledger, Reading};
use super::measure::measured_in;
use super::options::DataOptions;
use super::signal::{Abscissa, Signal, check_count};
use super::spacing::Spacing;
use crate::convert::SIGROK_INFO;
use crate::convert::info::Info;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::trace::Kind;
use crate::wire::{ByteOrder, Payload};

/// The most bytes of settings that are read into memory.
const MOST_TEXT: usize = 32 << 20;

pub(super) fn recognise(bytes: &[u8]) -> bool {
    archive::has_member(bytes, |name| matches!(name, "version" | "metadata"))
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let mut session = Session::read(bytes, options)?;
    let metadata = session.text("metadata")?.ok_or_else(|| damaged("it has no metadata"))?;
    let mut devices = metadata.split("[device ").skip(1);
    let device = devices.next().ok_or_else(|| damaged("its metadata names no device"))?;
    notes.extend(devices.next().map(|_| Note::new(NoteCode::InputPassedOver, "only the first device is read")));
    let pairs = device.lines().take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='));
    let settings: HashMap<&str, &str> = pairs.map(|(key, value)| (key.trim(), value.trim())).collect();
    let channels = |prefix: &str| -> BTreeMap<usize, String> {
        let numbered =
            |(key, name): (&&str, &&str)| Some((key.strip_prefix(prefix)?.parse().ok()?, name.replace("\\s", " ")));
        settings.iter().filter_map(numbered).collect()
    };
    let probes = channels("probe");
    let analogs = channels("analog");
    check_count(probes.len() + analogs.len())?;
    let x = match settings.get("samplerate") {
        Some(text) => rate(text).ok_or_else(|| damaged(&format!("its sample rate is {:?}", format!("{text:.40}"))))?,
        None => 0.0,
    };
    let x = if x > 0.0 { Abscissa::timed(0.0, x.recip()) } else { Abscissa::default() };

    let mut signals = Vec::new();
    if !probes.is_empty() {
        let words = session.samples(settings.get("capturefile").unwrap_or(&"logic-1"))?;
        let size: usize = settings.get("unitsize").and_then(|size| size.parse().ok()).unwrap_or(1);
        for (number, name) in probes {
            let bit = number.checked_sub(1).filter(|bit| bit / 8 < size && size <= words.len());
            let bit = bit.ok_or_else(|| damaged(&format!("its samples have no bit for probe {number}")))?;
            let table =
                Grid::table(words.clone(), Element::unsigned(1, ByteOrder::Little), words.len().div_ceil(size), size);
            let line =
                table.columns(bit / 8, 1).trace().mapped(true, move |byte| f64::from(byte[0] as u8 >> (bit % 8) & 1));
            signals.push(Signal { kind: Some(Kind::Digital), ..Signal::named(&name, line, x.clone()) });
        }
    }
    for (number, name) in analogs {
        let floats = session.samples(&format!("analog-1-{number}"))?;
        let count = floats.len().div_ceil(4);
        signals.push(Signal::named(
            &name,
            Grid::table(floats, Element::float(4, ByteOrder::Little), count, 1).trace(),
            x.clone(),
        ));
    }
    if signals.is_empty() {
        return Err(damaged("it has no channels"));
    }
    // Our own export adds a line for each channel, with what sigrok has no place for.
    let lines = session.text(SIGROK_INFO)?.unwrap_or_default();
    if lines.lines().count() != signals.len() {
        return Ok(Reading { signals, ledger: Ledger::default() });
    }
    let described = signals.into_iter().zip(lines.lines()).map(|(signal, line)| {
        let Some((info, (start, step))) = Info::parse(line).and_then(|info| info.even_axis().map(|axis| (info, axis)))
        else {
            return signal;
        };
        Signal::described(&info, signal.trace, Spacing::Even { start, step })
    });
    Ok(Reading { signals: described.collect(), ledger: Ledger::default() })
}

/// From `200 kHz`, `1.5 MHz` or a plain number.
fn rate(text: &str) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let exponent = if number == text { 0 } else { measured_in(&text[number.len()..])?.1 };
    format!("{}e{exponent}", number.trim()).parse().ok().filter(|rate: &f64| *rate == 0.0 || rate.recip().is_normal())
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
