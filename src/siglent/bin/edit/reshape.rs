//! A waveform of chosen traces, under the headers that they have.

use super::delay;
use crate::error::{Error, Result};
use crate::model::{Homes, Part, narrow};
use crate::note::{Note, NoteCode};
use crate::siglent::bin::build::{pack, vertical_for};
use crate::siglent::bin::records::blocks::Slot;
use crate::siglent::bin::records::horizontal::Sweep;
use crate::siglent::bin::{File, Header, Layout, trace};
use crate::siglent::common_len;
use crate::siglent::edit::copy_field;
use crate::siglent::records::Switch;
use crate::siglent::signal::Signal;
use crate::trace::{Axis, ImportOptions, Trace, TraceOptions};
use crate::wire::Payload;

/// A part, the slot that it comes from, and the one that it goes to.
struct Placed<'a> {
    part: &'a Part<'a, File>,
    from: Slot,
    to: Slot,
    /// What it holds: the part's samples, perhaps with some before them.
    new: Trace,
}

impl Placed<'_> {
    fn axis(&self) -> &Axis {
        if self.part.is_given { &self.part.own.axis } else { &self.new.axis }
    }
}

pub(crate) fn reshape(
    parts: &[Part<'_, File>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let base = &parts[0].file.finished().unwrap_or_else(|| parts[0].file.clone());
    let mut placed = place(parts)?;
    let homes = Homes::ById(placed.iter().map(|placed| vec![placed.to.to_string()]).collect());
    let is_own = |part: &Part<'_, File>| std::ptr::eq(part.file, parts[0].file);
    if parts.iter().all(|part| is_own(part) && part.is_whole()) && parts.len() == base.promised().len() {
        return Ok((base.clone(), homes));
    }
    placed.sort_by_key(|placed| placed.to);
    share_a_start(&mut placed, base.layout(), notes);
    let mut file = base.clone();
    switch(&mut file, &placed, notes);
    for (rank, Placed { part, from, to, .. }) in placed.iter().enumerate().filter(|(_, placed)| !is_own(placed.part)) {
        let is_first = !placed.iter().any(|other| is_own(other.part) && is_math(other.to))
            && !placed[..rank].iter().any(|other| is_math(other.to));
        for (from, to) in part.file.setting_paths(*from).into_iter().zip(file.setting_paths(*to)) {
            from.zip(to).map_or(Ok(()), |(from, to)| copy_field(part.file, &from, &mut file, &to))?;
        }
        if is_math(*to) && is_first {
            copy_field(part.file, MATH_CODES, &mut file, MATH_CODES)?;
        }
    }
    set_lengths(&mut file, base, &placed)?;
    set_axes(&mut file, &placed);
    let samples = placed.iter().map(|placed| samples(&mut file, placed, options, notes)).collect::<Result<_>>()?;
    file.set_contents(samples);
    if !base.surplus().is_empty() && !base.has_unread_memory() {
        let message = format!("the {} bytes after the last trace are left out", base.surplus().len());
        notes.push(Note::new(NoteCode::RecordLeftOut, message));
    }
    // The old platform's step follows from its samples, so this comes last.
    placed.iter().try_for_each(|placed| verify_axis(&file, placed))?;
    Ok((file, homes))
}

/// The one vertical setting that the math traces share.
const MATH_CODES: &str = "extension.math.codes_per_division";

fn is_math(slot: Slot) -> bool {
    matches!(slot, Slot::Math(_))
}

/// Each trace keeps its slot if that is free, and else takes the lowest of its kind that is.
fn place<'a>(parts: &'a [Part<'a, File>]) -> Result<Vec<Placed<'a>>> {
    let layout = parts[0].file.layout();
    let mut slots = Vec::new();
    for Part { file, own, new, .. } in parts {
        let block = file.promised().into_iter().find(|block| block.slot.to_string() == own.id);
        slots.push(match block.map(|block| block.slot) {
            _ if file.layout() != layout => {
                return Err(own.unsuited(&format!("has the layout {}, and the file {layout}", file.layout())));
            }
            _ if new.is_empty() => return Err(own.unsuited("has no points")),
            Some(Slot::Memory(_)) if parts.len() > 1 => {
                return Err(own.unsuited("is a memory trace, whose place beside others is unknown"));
            }
            Some(slot) => slot,
            None => return Err(own.unsuited("is not in its file")),
        });
    }
    let mut free: Vec<Slot> = Slot::all(layout).filter(|slot| !slots.contains(slot)).collect();
    let mut placed: Vec<Placed<'_>> = Vec::new();
    for (part, from) in parts.iter().zip(slots) {
        let mut to = from;
        if placed.iter().any(|earlier| earlier.to == from) {
            let at = free.iter().position(|slot| std::mem::discriminant(slot) == std::mem::discriminant(&from));
            to = free
                .remove(at.ok_or_else(|| part.own.unsuited(&format!("finds no free place in the layout {layout}")))?);
        }
        placed.push(Placed { part, from, to, new: part.new.clone() });
    }
    Ok(placed)
}

/// The file has one start for traces of any rate. Where a crop gives them several, they begin
/// earlier instead, at the last instant at which they all have a point.
fn share_a_start(placed: &mut [Placed<'_>], layout: Layout, notes: &mut Vec<Note>) {
    let mut sharing: Vec<_> = placed.iter_mut().filter(|placed| layout != Layout::V4 || !is_math(placed.to)).collect();
    let Some(lead) = sharing.first().map(|placed| placed.part) else { return };
    let point_at = |part: &Part<'_, File>, x: f64| {
        let point = (x - part.own.x(0)) / part.own.axis.step()?;
        let is_kept = (point - point.round()).abs() < 1e-6 && (0.0..=part.first_point as f64).contains(&point.round());
        is_kept.then_some(point.round() as usize)
    };
    let firsts_at = |x: f64| sharing.iter().map(|placed| point_at(placed.part, x)).collect::<Option<Vec<usize>>>();
    let firsts = (0..=lead.first_point).rev().find_map(|point| firsts_at(lead.own.x(point))).unwrap_or_default();
    for (placed, first) in sharing.iter_mut().zip(firsts).filter(|(placed, first)| *first < placed.part.first_point) {
        let Part { own, new, first_point, .. } = placed.part;
        placed.new = own.narrowed(0..1, first..first_point + new.len());
        let message = format!("values are kept from {:?} s on, since all traces share one start", own.x(first));
        notes.push(Note::new(NoteCode::Arranged, message).about(&own.id));
    }
}

/// Turns on what is placed, and all else off.
fn switch(file: &mut File, placed: &[Placed<'_>], notes: &mut Vec<Note>) {
    if file.has_unread_memory() {
        notes.push(Note::new(NoteCode::TraceLeftOut, "the memory traces are left out, as their place is unknown"));
    }
    for Placed { to, .. } in placed {
        if file.switch(*to) != Switch::ON {
            file.set_switch(*to, Switch::ON);
        }
    }
    let on: Vec<Slot> = file.saved().chain(file.memory_traces().into_iter().map(Slot::Memory)).collect();
    for slot in on.into_iter().filter(|slot| placed.iter().all(|placed| placed.to != *slot)) {
        file.set_switch(slot, Switch::OFF);
    }
}

fn set_lengths(file: &mut File, base: &File, placed: &[Placed<'_>]) -> Result<()> {
    for group in placed.chunk_by(|a, b| a.to.shares_count(b.to)) {
        let first = &group[0];
        let points = common_len(group.iter().map(|placed| &placed.new))?;
        if let Header::Old(old) = &file.header {
            if points != first.part.own.len() && first.part.is_given {
                let own = first.part.own.len();
                return Err(first
                    .part
                    .own
                    .unsuited(&format!("needs {own} points: in the old layout they set its rate")));
            } else if old.points == 0 && points == base.points(first.to) {
                continue;
            }
        }
        file.set_points(first.to, narrow("points", points)?);
        let step = first.axis().step().unwrap_or_default();
        if file.step(first.to, file.grid()) != step {
            file.set_step(first.to, step);
        }
    }
    file.keep_screen(base.screen());
    Ok(())
}

/// Moves the delay, and any index, so that each trace starts where it did.
fn set_axes(file: &mut File, placed: &[Placed<'_>]) {
    let lead = placed.iter().find(|placed| !is_math(placed.to)).unwrap_or(&placed[0]);
    let grid = file.grid();
    let start = lead.axis().value(0);
    if file.layout() == Layout::Old {
        if !lead.part.is_given && !lead.part.is_whole() {
            file.set_sweep(Sweep::showing(start, lead.new.len() as f64 * lead.axis().step().unwrap_or_default(), grid));
        }
        return;
    }
    let before = file.clone();
    let shift = start - file.start(lead.to, grid);
    if shift != 0.0 {
        file.delay_by(lead.to, shift);
        delay::follow(file, &before);
    }
    for placed in placed.iter().filter(|placed| is_math(placed.to)) {
        if !starts_right(file, placed) {
            file.set_math_start(placed.to, placed.axis().value(0));
        }
    }
}

fn starts_right(file: &File, placed: &Placed<'_>) -> bool {
    let start = placed.axis().value(0);
    let step = placed.axis().step().unwrap_or_default();
    (file.start(placed.to, file.grid()) - start).abs() <= step * 1e-6 + start.abs() * 1e-14
}

fn verify_axis(file: &File, placed: &Placed<'_>) -> Result<()> {
    let axis = placed.axis();
    let grid = file.grid();
    let step = placed.axis().step().unwrap_or_default();
    let start = file.start(placed.to, grid);
    let stored = file.step(placed.to, grid);
    if starts_right(file, placed) && (stored - step).abs() <= step * 1e-12 {
        return Ok(());
    }
    Err(Error::does_not_fit(format!(
        "trace {} has x from {:?} in steps of {step:?}, and the file's one time base would put it at {start:?} in steps of {stored:?}",
        placed.part.own.id,
        axis.value(0),
    )))
}

/// The bytes of a trace. If the file would read its codes otherwise, it gets settings that suit them.
fn samples(file: &mut File, placed: &Placed<'_>, options: &ImportOptions, notes: &mut Vec<Note>) -> Result<Payload> {
    let Placed { part, from, to, ref new } = *placed;
    let codec = |file: &File| trace::codec(file, to, &TraceOptions::default(), &mut Vec::new());
    let is_same = codec(file) == part.own.codec();
    let whole = part.file.contents().into_iter().find(|(block, _)| block.slot == from && block.points == new.len());
    match (whole, to) {
        (Some((_, bytes)), _) if is_same && part.is_whole() => Ok(bytes),
        (_, Slot::Line(_)) if new.is_binary()? => pack(new, &options.spool),
        (_, Slot::Line(_)) => {
            Err(Error::refused(format!("trace {}", part.own.id), "a digital line holds only 0 and 1"))
        }
        _ if is_same && part.is_given => part.bytes(options, notes),
        _ if is_same => new.stored_bytes(&options.spool),
        _ => {
            let signal = Signal::keeping_codes(new.clone()).unit(&part.own.unit);
            let codes = file.codes_per_division(to);
            let scaling = signal.scaling(file.bits(), codes.into())?;
            let probe = file.vertical(to).and_then(|(vertical, _)| vertical.known_probe()).unwrap_or(1.0);
            file.set_vertical(to, &vertical_for(file.layout(), &signal.clone().probe(probe), &scaling, codes)?);
            scaling.encoder(codec(file).clipping(options.clip)).encode(&signal, &options.spool, notes)
        }
    }
}
