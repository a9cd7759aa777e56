//! The value change dump of IEEE 1364: a wire for each logic line, and a vector for each word.

use std::io::Write;

use super::output::{Blocks, Output};
use super::{ascii, time_base, total_points};
use crate::convert::Names;
use crate::error::Result;
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::Trace;

struct Wire<'a> {
    trace: &'a Trace,
    code: String,
    bits: usize,
}

pub(super) fn write(traces: &[Trace], out: &mut Output<'_>) -> Result<()> {
    let wires = traces
        .iter()
        .enumerate()
        .map(|(index, trace)| Ok(Wire { trace, code: code(index), bits: bits(trace, "VCD")? }));
    let wires = wires.collect::<Result<Vec<_>>>()?;
    let rows = traces[0].len();
    let step = time_base(traces, "VCD", out.notes)?;
    let (timescale, ticks) = timescale(step, rows, out.notes)
        .ok_or_else(|| traces[0].unsuited(&format!("has a step of {step:?} s, which no VCD timescale holds")))?;
    let time = |row: usize| (row as f64 * ticks).round() as u64;

    if let Some(date) = traces[0].date {
        writeln!(out.sink, "$date {date} $end")?;
    }
    writeln!(out.sink, "$version labfmt $end\n$timescale {timescale} $end\n$scope module capture $end")?;
    let mut names = Names::default();
    for Wire { trace, code, bits } in &wires {
        // A dot would start another scope.
        let name = ascii(&trace.id, 200).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        writeln!(out.sink, "$var wire {bits} {code} {} $end", names.claim(&name))?;
    }
    out.put("$upscope $end\n$enddefinitions $end\n")?;
    out.stream(Blocks::new(rows, 8 * wires.len(), total_points(traces)), |rows, text: &mut Vec<u8>| {
        // The row before the block shows what changes in its first.
        let from = rows.start.saturating_sub(1);
        let mut levels = vec![vec![0.0_f64; rows.end - from]; wires.len()];
        wires.iter().zip(&mut levels).try_for_each(|(wire, levels)| wire.trace.read_into(from, levels))?;
        text.clear();
        for row in rows {
            let has_changed = |levels: &[f64]| row == 0 || levels[row - from] != levels[row - from - 1];
            if !levels.iter().any(|levels| has_changed(levels)) {
                continue;
            }
            writeln!(text, "#{}{}", time(row), if row == 0 { "\n$dumpvars" } else { "" })?;
            for (Wire { code, bits, .. }, levels) in wires.iter().zip(&levels).filter(|(_, levels)| has_changed(levels))
            {
                let level = levels[row - from] as u32;
                if *bits == 1 { writeln!(text, "{level}{code}") } else { writeln!(text, "b{level:b} {code}") }?;
            }
            text.extend_from_slice(if row == 0 { b"$end\n" } else { b"" });
        }
        Ok(text.len())
    })?;
    // The last level lasts for a step, like the others.
    Ok(writeln!(out.sink, "#{}", time(rows))?)
}

/// A short identifier in letters, which unlike `#` and `$` mislead no reader.
fn code(index: usize) -> String {
    let digits = std::iter::successors(Some(index), |rest| Some(rest / 26).filter(|rest| *rest > 0));
    digits.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect()
}

/// The width of a trace's words, which must all be whole numbers.
pub(super) fn bits(trace: &Trace, format: &str) -> Result<usize> {
    let mut used = 0;
    trace.single_real(format)?.each_chunk(|start, levels: &[f64]| {
        used = levels.iter().fold(used, |used, &level| used | level as u32);
        let odd = (start..).zip(levels).find(|&(_, &level)| f64::from(level as u32) != level);
        odd.map_or(Ok(()), |(index, level)| {
            let why = format!("has {level:?} at point {index}, and {format} holds only logic levels and words");
            Err(trace.unsuited(&why).with_remedy(Remedy::Threshold))
        })
    })?;
    Ok(match used {
        ..=1 => 1,
        2..=0xffff => 16,
        _ => 32,
    })
}

/// The longest tick of which the step is a whole number, and that number. Viewers make a sample
/// for each tick, so failing that the tick is about a thousandth of the step and no finer.
fn timescale(step: f64, rows: usize, notes: &mut Vec<Note>) -> Option<(String, f64)> {
    const UNITS: [&str; 6] = ["fs", "ps", "ns", "us", "ms", "s"];

    let is_whole = |ticks: f64| (ticks - ticks.round()).abs() <= ticks * f64::from(f32::EPSILON);
    let mut scales = (0..3 * UNITS.len()).rev().map(|power| (power, step * libm::exp10(15.0 - power as f64)));
    let (power, ticks) =
        scales.find(|&(power, ticks)| ticks >= 0.5 && (is_whole(ticks) || ticks >= 1000.0 || power == 0))?;
    let name = format!("{} {}", 10_u32.pow(power as u32 % 3), UNITS[power / 3]);
    let ticks = if is_whole(ticks) { ticks.round() } else { ticks };
    if ticks.fract() != 0.0 {
        notes.push(Note::new(NoteCode::XRounded, format!("times are rounded to the nearest {name}")));
    }
    (ticks >= 1.0 && ticks * rows as f64 <= libm::exp2(53.0)).then_some((name, ticks))
}
