//! sigrok's session file, `.sr`, for PulseView and sigrok-cli: logic lines, then analog channels.

use std::ops::Range;

use super::floats::{Floats, Precision};
use super::output::Output;
use super::vcd::bits;
use super::zip::Zip;
use super::{ascii, time_base, total_points, whole_rate};
use crate::convert::SIGROK_INFO;
use crate::convert::info::Info;
use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::trace::{Kind, Trace};

/// The bytes of logic samples in one member of the archive, as sigrok has them.
const CHUNK: usize = 4 << 20;

pub(super) fn write(traces: &[Trace], out: &mut Output<'_>) -> Result<()> {
    let step = time_base(traces, "sigrok", out.notes)?;
    let rate = whole_rate(&traces[0], step, "sigrok", 1 << 53, out.notes)?;
    let mut lines = Vec::new();
    let mut analogs = Vec::new();
    for trace in traces {
        trace.single_real("sigrok")?;
        if trace.kind == Kind::Digital { lines.extend(logic_lines(trace, out.notes)?) } else { analogs.push(trace) }
    }
    let Output { sink, progress, notes, threads } = out;
    let rows = traces[0].len();
    let size = lines.len().div_ceil(8);
    let mut zip = Zip::new(*sink);
    zip.store("version", |member| Ok(member.write_all(b"2")?))?;
    zip.deflate("metadata", metadata(rate, &lines, &analogs).as_bytes())?;
    if !lines.is_empty() {
        let step = (CHUNK / size).max(1);
        for (number, start) in (1..).zip((0..rows).step_by(step)) {
            zip.deflate(&format!("logic-1-{number}"), &packed(&lines, start..rows.min(start + step))?)?;
        }
        progress(total_points(traces) - rows * analogs.len());
    }
    for (number, trace) in (lines.len() + 1..).zip(&analogs) {
        zip.store(&format!("analog-1-{number}-1"), |sink| {
            Output { sink, progress, notes, threads: *threads }.values(trace, Floats::of(trace, Precision::F32))
        })?;
    }
    let mut all = lines.iter().chain(analogs);
    zip.store(SIGROK_INFO, |member| Ok(all.try_for_each(|trace| writeln!(member, "{}", Info::text(trace)))?))?;
    zip.finish()
}

/// A digital trace, or each bit of a word.
fn logic_lines(trace: &Trace, notes: &mut Vec<Note>) -> Result<Vec<Trace>> {
    let count = bits(trace, "a logic channel")?;
    if count == 1 {
        return Ok(vec![trace.clone()]);
    }
    let message = format!("its words become {count} logic lines, with the bit's number after the id");
    notes.push(Note::new(NoteCode::Arranged, message).about(&trace.id));
    let line = |bit: usize| {
        let mut line = trace.mapped(true, move |word| f64::from(word[0] as u32 >> bit & 1));
        line.id = format!("{}.{bit}", trace.id);
        line
    };
    Ok((0..count).map(line).collect())
}

/// The lines as the bits of little-endian words.
fn packed(lines: &[Trace], rows: Range<usize>) -> Result<Vec<u8>> {
    let size = lines.len().div_ceil(8);
    let mut words = vec![0; rows.len() * size];
    let mut levels = vec![0.0_f32; rows.len()];
    for (bit, line) in lines.iter().enumerate() {
        line.read_into(rows.start, &mut levels)?;
        for (byte, &level) in words[bit / 8..].iter_mut().step_by(size).zip(&levels) {
            *byte |= u8::from(level != 0.0) << (bit % 8);
        }
    }
    Ok(words)
}

fn metadata(rate: u64, lines: &[Trace], analogs: &[&Trace]) -> String {
    let name = |trace: &Trace| ascii(&trace.id, 200).replace('\\', "/");
    let mut settings = vec!["[global]\nsigrok version=0.5.2\n\n[device 1]".to_owned()];
    if !lines.is_empty() {
        settings.push(format!("capturefile=logic-1\ntotal probes={}", lines.len()));
    }
    settings.push(format!("samplerate={rate} Hz\ntotal analog={}", analogs.len()));
    settings.extend((1..).zip(lines).map(|(number, line)| format!("probe{number}={}", name(line))));
    settings.extend((lines.len() + 1..).zip(analogs).map(|(number, trace)| format!("analog{number}={}", name(trace))));
    if !lines.is_empty() {
        settings.push(format!("unitsize={}", lines.len().div_ceil(8)));
    }
    settings.join("\n") + "\n"
}
