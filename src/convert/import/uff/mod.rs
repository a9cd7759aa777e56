//! Universal Files: datasets 58 and 58b, "function at nodal DOF", among any others.

mod axes;
mod function;
mod lines;
mod units;
mod values;

use std::collections::BTreeSet;

use bytes::Bytes;
use function::Function;
use lines::Lines;
use units::UnitSystem;
use values::{Stored, Values};

use super::grid::{Grid, Run};
use super::ledger::{Ledger, Reading, Rules};
use super::options::DataOptions;
use super::signal::{Abscissa, Signal, check_count, note_once};
use super::spacing::Spacing;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, listed};
use crate::wire::{Joiner, Payload};

const FUNCTION: u32 = 58;
/// The dataset of units, and the one that it replaced.
const UNITS: [u32; 2] = [164, 156];
const DATASETS: Rules = Rules::naming_all("UFF datasets");

/// It opens with a delimiter and a dataset's number. A column of integers may too, but has no wider line.
pub(super) fn recognise(bytes: &[u8]) -> bool {
    let mut lines = Lines::new(&bytes[..bytes.len().min(4096)]);
    let is_wide = |line: &[u8]| line.len() > 1 && fast_float2::parse::<f64, _>(line).is_err() && !line.contains(&b',');
    matches!(lines.open(), Ok(Some(_))) && lines.take(12).any(|line| is_wide(line.trim_ascii()))
}

/// The datasets of one trace: one, or one for each scan of our own export.
struct Member {
    function: Function,
    scans: Vec<Values>,
    positions: Vec<f64>,
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let mut lines = Lines::new(bytes);
    let mut members = Vec::<Member>::new();
    let mut others = BTreeSet::new();
    let mut ledger = Ledger::default();
    let mut system = None;
    let mut parsed = Joiner::spooled(&options.spool);
    while let Some(opening) = lines.open()? {
        if opening.number != FUNCTION {
            if UNITS.contains(&opening.number) {
                system = UnitSystem::read(lines.clone()).map(|system| (opening.number, system));
            }
            lines.pass(&opening)?;
            others.insert(opening.number);
            continue;
        }
        // A dataset of units is used only by the functions after it.
        if let Some((number, _)) = &system {
            others.remove(number);
        }
        let function = Function::read(&mut lines, system.as_ref().map(|(_, system)| system), &mut ledger, notes)?;
        let values = values::read(&mut lines, &opening, &function, &mut parsed, notes)?;
        let position = function.position;
        let is_empty = values.points == 0;
        match members.last_mut() {
            _ if is_empty => {
                note_once(notes, Note::new(NoteCode::TraceLeftOut, "a dataset 58 with no points is passed over"))
            }
            Some(member) if member.is_continued_by(&function, &values) => {
                member.scans.push(values);
                member.positions.push(position);
            }
            _ => members.push(Member { function, scans: vec![values], positions: vec![position] }),
        }
        check_count(members.len())?;
    }
    if members.is_empty() {
        let others = listed(others.iter().map(u32::to_string));
        let found = if others.is_empty() { String::new() } else { format!(", only datasets {others}") };
        return Err(Error::no_data(format!(
            "this Universal File (UFF) has no dataset 58 with a function's values{found}"
        )));
    }
    ledger.enter(&DATASETS, others.iter().map(u32::to_string));
    let parsed = parsed.finish()?;
    let file = Payload::from(bytes.clone());
    let signals = members.into_iter().map(|member| member.signal(&file, &parsed, notes)).collect();
    Ok(Reading { signals, ledger })
}

impl Member {
    fn is_continued_by(&self, function: &Function, values: &Values) -> bool {
        let first = &self.scans[0];
        let own = &self.function;
        (own.scan, function.scan) == (Some(0), Some(self.scans.len()))
            && (&own.id, own.even, own.is_complex) == (&function.id, function.even, function.is_complex)
            && self.scans.last().is_some_and(|last| last.points == own.points)
            && (values.x, values.element) == (first.x, first.element)
            && std::mem::discriminant(&values.stored) == std::mem::discriminant(&first.stored)
            && function.points <= own.points
    }

    fn signal(self, file: &Payload, parsed: &Payload, notes: &mut Vec<Note>) -> Signal {
        let Self { function, scans, positions } = self;
        let first = &scans[0];
        let parts = 1 + usize::from(function.is_complex);
        let lead = first.x.map_or(0, |x| x.size);
        let stride = lead + parts * first.element.size;
        let piece = |values: &Values| match values.stored {
            Stored::InFile(at) => file.take(at, values.points * stride),
            Stored::Parsed(at) => parsed.take(at, values.points * stride),
        };
        let bytes = Payload::concat(&scans.iter().map(piece).collect::<Vec<_>>());
        let points = Run { count: function.points.max(first.points), stride };
        let rows = Grid { points, ..Grid::table(bytes, first.element, 0, 0) };
        let spacing = match (function.even, first.x) {
            (_, Some(element)) => Spacing::of_stored(Grid { element, ..rows.rows(0..first.points) }, 0, notes),
            (even, None) => {
                even.map_or(Spacing::Even { start: 0.0, step: 1.0 }, |(start, step)| Spacing::Even { start, step })
            }
        };
        let all = Run { count: scans.len(), stride: points.count.saturating_mul(stride) };
        let mut trace = Grid { first: lead, scans: all, ..rows }.columns(0, parts).trace();
        function.describe(&mut trace, &positions);
        let (domain, unit) = function.x.unzip();
        Signal { trace, kind: function.kind, x: Abscissa { spacing: Some(spacing), domain, unit } }
    }
}
