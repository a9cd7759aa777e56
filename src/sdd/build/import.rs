//! From traces of any origin to a file.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::velocity::Velocities;
use super::{Assembly, ScanBuilder, USUAL_SLOTS};
use crate::error::Result;
use crate::model::{Homes, validated};
use crate::note::{Note, NoteCode};
use crate::sdd::records::{Geometry, Mode, Scan, ScanNumber, VALUE_SIZE};
use crate::sdd::trace::FLAGGED;
use crate::sdd::{File, parse_variant, slot_of, trace};
use crate::trace::{Axis, Domain, ImportOptions, Kind, SpectralAxis, Trace};
use crate::wire::Text;
use crate::wire::tree::{Node, Value};

/// The longest scan that UniPOPS reads. The format itself has no such limit.
const UNIPOPS_POINTS: usize = 16_384;

/// The words that together give the x axis.
const AXIS_WORDS: [&str; 7] = ["OBSFREQ", "FREQRES", "REFPT", "X0", "DELTAX", "SAMPRAT", "OBSMODE"];

pub(in crate::sdd) fn from_traces(
    traces: &[Trace],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let (layout, order) = parse_variant(options.variant.as_deref().unwrap_or("new-big"))?;
    // One is in hand at a time, since there may be a great many.
    let joined = || traces.iter().map(Trace::joined);
    let first_slots = first_slots(traces);
    let highest = joined().zip(&first_slots).map(|(trace, first)| first.saturating_add(trace.scans() - 1)).max();
    let geometry = Geometry { layout, order, ..Geometry::USUAL }.with_slots(highest.unwrap_or(0).max(USUAL_SLOTS));
    let mut records = geometry.index_records;
    for trace in joined() {
        let header = header(&trace.scan(0)?.single_real("SDD")?)?;
        let len = header.size().saturating_add(trace.points().saturating_mul(VALUE_SIZE));
        records = records.saturating_add(len.div_ceil(geometry.record_size).saturating_mul(trace.scans()));
    }
    geometry.record_number(records)?;
    geometry.encode_bootstrap(highest.unwrap_or(0), 0)?;

    let mut assembly = Assembly::new(geometry, &options.spool)?;
    for (trace, first) in joined().zip(first_slots.iter().copied()) {
        let trace = &trace;
        let header = Scan { byte_order: order, ..header(trace)? };
        note_limits(trace, first, notes)?;
        let has_number = words(trace).any(|(name, _)| name == "SCAN");
        let data = trace.encode_f32(order, &options.spool, notes)?;
        for (index, slot) in (first..first + trace.scans()).enumerate() {
            let mut scan = header.clone();
            let len = trace.points() * VALUE_SIZE;
            let values = data.take(index * len, len);
            scan.set_data(values.clone(), values.len() / VALUE_SIZE);
            if !has_number {
                scan.basic.scan = Some(ScanNumber { scan: slot as u32, feed: 1 }.stored());
            }
            assembly.add(slot, scan)?;
        }
    }
    let ids =
        |(trace, first): (Trace, usize)| (first..first + trace.scans()).map(|slot| format!("slot{slot}")).collect();
    Ok((validated(assembly.finish()?)?, Homes::ById(joined().zip(first_slots).map(ids).collect())))
}

/// A trace of one scan keeps the slot in its id if it is the first to ask. The others follow the highest of those.
fn first_slots(traces: &[Trace]) -> Vec<usize> {
    let mut taken = HashSet::new();
    let asked = |trace: &Trace| {
        slot_of(&trace.id).filter(|&slot| slot > 0 && trace.joined().scans() == 1 && taken.insert(slot))
    };
    let own: Vec<Option<usize>> = traces.iter().map(asked).collect();
    let mut highest = taken.into_iter().max().unwrap_or(0);
    let mut next = |scans: usize| {
        let first = highest.saturating_add(1);
        highest = highest.saturating_add(scans);
        first
    };
    let alone = if let [trace] = traces { slot_of(&trace.id).filter(|&slot| slot > 0) } else { None };
    traces.iter().zip(own).map(|(trace, own)| own.or(alone).unwrap_or_else(|| next(trace.joined().scans()))).collect()
}

fn header(trace: &Trace) -> Result<Scan> {
    let (start, step) = trace.even_axis("SDD")?;
    let domain = trace.axis.domain;
    let is_line = matches!(domain, Domain::Frequency | Domain::Velocity)
        || trace.kind == Kind::SpectralLine && domain == Domain::Index && (start, step) == (1.0, 1.0);
    let mut builder = if is_line { ScanBuilder::line(Mode::NONE) } else { ScanBuilder::continuum(Mode::NONE) };
    if let Some(date) = trace.date {
        builder = builder.date(date);
    }
    let object = trace.fact("OBJECT").filter(|_| trace.label.is_empty()).map(Value::to_string);
    let title = Text::<16, b' '>::fit(object.as_ref().unwrap_or(&trace.label)).to_string();
    let with_words = |builder: ScanBuilder, with_axis: bool| {
        let words = words(trace).filter(|(name, _)| with_axis || !AXIS_WORDS.contains(name));
        let words = words.map(|(name, value)| (name, fitted(name, value)));
        words.fold(builder.title(&title), |builder, (name, value)| builder.keyword(name, value)).header(trace.points())
    };
    if trace.fact("OBSMODE").is_some() {
        let original = with_words(builder.clone(), true)?;
        if is_same_line(&stored_axis(&original, domain), &trace.axis, trace.points()) {
            return Ok(original);
        }
    }
    builder = match domain {
        Domain::Frequency => {
            // A step of zero leaves the velocity undefined.
            let (first, slope) = Velocities::of(trace, start, step).map_or((0.0, 0.0), |line| (line.first, line.step));
            builder.axis(start, step).keyword("X0", first).keyword("DELTAX", slope)
        }
        Domain::Time if step > 0.0 => builder.axis(start, step),
        Domain::Index if (start, step) == (1.0, 1.0) => builder,
        _ => builder.keyword("REFPT", 1).keyword("X0", start).keyword("DELTAX", step),
    };
    with_words(builder, false)
}

/// Whether two even axes differ by no more than a change of units and back would make them.
fn is_same_line(stored: &Axis, own: &Axis, points: usize) -> bool {
    let is_near = |index: usize| (stored.value(index) - own.value(index)).abs() <= own.value(index).abs() * 1e-15;
    (stored.domain, &stored.unit) == (own.domain, &own.unit) && own.step().is_some() && is_near(0) && is_near(points)
}

/// The header words among a trace's metadata.
fn words(trace: &Trace) -> impl Iterator<Item = (&str, &Value)> {
    static KEYWORDS: LazyLock<HashSet<String>> = LazyLock::new(|| {
        let scan = ScanBuilder::line(Mode::NONE).header(1);
        let keywords = scan.iter().flat_map(Scan::keywords);
        keywords.filter(|keyword| !matches!(keyword.as_str(), "HEADLEN" | "DATALEN" | "NOINT")).collect()
    });

    // Other instruments have words that only look the same, in lower case.
    let is_radio = matches!(trace.kind, Kind::SpectralLine | Kind::Continuum);
    let is_word = move |name: &str| KEYWORDS.contains(name) || is_radio && KEYWORDS.contains(&name.to_uppercase());
    let all = trace.metadata.iter().map(|(name, value)| (name.as_str(), value)).filter(move |(name, _)| is_word(name));
    all.filter(|word| match word {
        // The label and the date are the caller's to change, so they win over the words that they came from.
        ("OBJECT" | "UTDATE" | "UT", _) | (_, Value::Bytes(_)) => false,
        ("SCAN", Value::F64(number)) => *number != 0.0,
        _ => true,
    })
}

/// As much of a value as its word holds. Text from SDFITS can be longer.
fn fitted(name: &str, value: &Value) -> String {
    match (name, value) {
        ("OBSERVER", Value::Text(text)) => Text::<16, b' '>::fit(text).to_string(),
        (
            "TELESCOP" | "PROJID" | "OBSMODE" | "FRONTEND" | "BACKEND" | "COORDCD" | "VELDEF" | "POLARIZ",
            Value::Text(text),
        ) => Text::<8, b' '>::fit(text).to_string(),
        _ => value.to_string(),
    }
}

fn stored_axis(header: &Scan, domain: Domain) -> Axis {
    let wanted = match domain {
        Domain::Velocity => SpectralAxis::Velocity,
        Domain::Index if !header.is_continuum() => SpectralAxis::Channel,
        _ => SpectralAxis::Frequency,
    };
    trace::axis(header, wanted, &mut Vec::new())
}

/// What reading the scans back does not show.
fn note_limits(trace: &Trace, first_slot: usize, notes: &mut Vec<Note>) -> Result<()> {
    let mut note = |note: Note| notes.push(note.about(&trace.id));
    if let scans @ 2.. = trace.scans() {
        note(Note::new(
            NoteCode::Arranged,
            format!("its {scans} scans are in slots {first_slot} to {}", first_slot + scans - 1),
        ));
    }
    for (name, value) in words(trace).filter(|(_, value)| matches!(value, Value::Text(_))) {
        if let Some(kept) = Some(fitted(name, value)).filter(|kept| kept != value.to_string().trim_end()) {
            note(Note::new(
                NoteCode::MetadataLost,
                format!("its {name} {:?} is stored as {kept:?}", value.to_string()),
            ));
        }
    }
    if trace.axis.domain == Domain::Frequency && trace.fact("RESTFREQ").is_some() {
        let (start, step) = trace.even_axis("SDD")?;
        match Velocities::of(trace, start, step) {
            None => note(Note::new(
                NoteCode::ReaderLimit,
                "its velocity axis is left undefined, for want of a convention or a frame",
            )),
            Some(line) if line.error > line.step.abs() * 1e-3 => {
                let message =
                    format!("X0 and DELTAX are a straight line, up to {:.1e} km/s from its velocity", line.error);
                note(Note::new(NoteCode::Converted, message));
            }
            Some(_) => {}
        }
    }
    if trace.points() > UNIPOPS_POINTS {
        let message = format!("UniPOPS itself reads at most {UNIPOPS_POINTS} points in a scan, not {}", trace.points());
        note(Note::new(NoteCode::ReaderLimit, message));
    }
    let mut masked = 0;
    trace.each_chunk(|_, values: &[f32]| {
        masked += values.iter().map(|&value| u32::from(value.is_infinite() | (value == FLAGGED))).sum::<u32>() as usize;
        Ok(())
    })?;
    if masked > 0 {
        let message = format!("{masked} values are infinite or {FLAGGED:e}, which SDD reads as undefined");
        note(Note::new(NoteCode::ValuesUndefined, message));
    }
    Ok(())
}
