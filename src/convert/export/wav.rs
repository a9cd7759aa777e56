//! WAV of floats: a channel for each trace, and two for a complex one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::floats::{Floats, Precision, fits_single, single_rounding};
use super::output::{Blocks, Output};
use super::{ExportOptions, time_base, total_points, whole_rate};
use crate::convert::notes::ids;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::Trace;
use crate::wire::Real;

const FLOAT: u16 = 3;
/// The frames that are interleaved at a time.
const TILE: usize = 2048;

pub(super) fn write(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    let precision = options.precision.unwrap_or(Precision::F32).unless_half("WAV")?;
    let first = &traces[0];
    let name = ids(traces);
    let rate = whole_rate(first, time_base(traces, "WAV", out.notes)?, "WAV", u32::MAX.into(), out.notes)?;
    let width = traces.iter().map(Trace::columns).sum();
    let floats = Floats { name: &name, width, points: total_points(traces), ..Floats::of(first, precision) };
    let header = header(&floats, rate as u32, out.notes)?;
    if width > 1 {
        let pairs = if width > traces.len() { ", with I then Q for complex data" } else { "" };
        out.notes.push(Note::new(NoteCode::Arranged, format!("the channels are {name}{pairs}")));
    }
    out.put(header)?;
    if options.normalize {
        let peak = traces.iter().try_fold(0.0_f64, |peak, trace| {
            trace.extent().map(|extent| extent.map_or(peak, |(low, high)| peak.max(-low).max(high)))
        })?;
        if peak > 0.0 {
            out.notes.push(
                Note::new(NoteCode::ValuesChanged, format!("samples are divided by their peak, {peak:?}"))
                    .up_to((peak - 1.0).abs()),
            );
            return out.floats(floats, |start, frames| {
                interleave(traces, start, frames).map(|()| frames.iter_mut().for_each(|sample| *sample /= peak))
            });
        }
    }
    let peak = write_unscaled(traces, floats, out)?;
    if peak > 1.0 {
        let message = format!("samples are unscaled and reach {peak:.4}, which a player clips at 1");
        out.notes.push(Note::new(NoteCode::ReaderLimit, message).with_remedy(Remedy::Normalize));
    }
    Ok(())
}

/// Returns the size of the largest finite sample.
fn write_unscaled(traces: &[Trace], floats: Floats<'_>, out: &mut Output<'_>) -> Result<f64> {
    // The bits of floats that are not negative have the same order as their values.
    let peak = AtomicU64::new(0);
    if floats.precision == Precision::F32 && cfg!(target_endian = "little") && traces.iter().all(fits_single) {
        let bound = traces.iter().filter_map(single_rounding).reduce(f64::max);
        out.notes.extend(bound.map(|bound| floats.note_rounding(bound)));
        out.stream(Blocks::new(floats.rows, floats.width * 4, floats.points), |rows, frames: &mut Vec<f32>| {
            frames.resize(rows.len() * floats.width, 0.0);
            interleave(traces, rows.start, frames)?;
            let sizes = frames.iter().map(|sample| if sample.is_finite() { sample.abs().to_bits() as i32 } else { 0 });
            peak.fetch_max(f64::from(f32::from_bits(sizes.fold(0, i32::max) as u32)).to_bits(), Relaxed);
            Ok(frames.len())
        })?;
    } else {
        out.floats(floats, |start, frames| {
            interleave(traces, start, frames)?;
            let sizes = frames.iter().filter(|sample| sample.is_finite()).map(|sample| sample.abs().to_bits());
            peak.fetch_max(sizes.fold(0, u64::max), Relaxed);
            Ok(())
        })?;
    }
    Ok(f64::from_bits(peak.into_inner()))
}

/// Fills whole frames from number `first` on, few enough at a time to stay in the cache.
fn interleave<T: Real>(traces: &[Trace], first: usize, frames: &mut [T]) -> Result<()> {
    let width = traces.iter().map(Trace::columns).sum::<usize>();
    let mut numbers = Vec::new();
    match (traces, width) {
        ([only], _) => return only.read_columns_into(first, frames),
        ([a, b], 2) => return interleave_few([a, b], first, frames),
        ([a, b, c, d], 4) => return interleave_few([a, b, c, d], first, frames),
        _ => {}
    }
    for (start, frames) in (first..).step_by(TILE).zip(frames.chunks_mut(TILE * width)) {
        let mut channel = 0;
        for trace in traces {
            let columns = trace.columns();
            numbers.resize(frames.len() / width * columns, T::default());
            trace.read_columns_into(start, &mut numbers)?;
            let frames = frames.chunks_exact_mut(width);
            match columns {
                1 => frames.zip(&numbers).for_each(|(frame, number)| frame[channel] = *number),
                _ => frames
                    .zip(numbers.chunks(columns))
                    .for_each(|(frame, point)| frame[channel..][..columns].copy_from_slice(point)),
            }
            channel += columns;
        }
    }
    Ok(())
}

/// For real traces whose count is known, which lets the compiler move many samples at once.
fn interleave_few<T: Real, const N: usize>(traces: [&Trace; N], first: usize, frames: &mut [T]) -> Result<()> {
    let mut tiles = [[T::default(); TILE]; N];
    for (start, frames) in (first..).step_by(TILE).zip(frames.as_chunks_mut::<N>().0.chunks_mut(TILE)) {
        for (trace, tile) in traces.iter().zip(&mut tiles) {
            trace.read_columns_into(start, &mut tile[..frames.len()])?;
        }
        for (index, frame) in (0..TILE).zip(frames) {
            *frame = std::array::from_fn(|channel| tiles[channel][index]);
        }
    }
    Ok(())
}

fn header(floats: &Floats<'_>, rate: u32, notes: &mut Vec<Note>) -> Result<Vec<u8>> {
    let channels = floats.width;
    let bits = 8 * floats.precision.size() as u16;
    let frame = u16::try_from(channels * floats.precision.size())
        .map_err(|_| Error::does_not_fit(format!("{channels} channels are more than WAV holds")))?;
    let byte_rate = rate.checked_mul(frame.into()).unwrap_or_else(|| {
        let message = "the bytes in a second are more than WAV's header can state, which some readers refuse";
        notes.push(Note::new(NoteCode::ReaderLimit, message));
        u32::MAX
    });
    let halves = |halves: &[u16]| halves.iter().flat_map(|half| half.to_le_bytes()).collect::<Vec<u8>>();
    let rates = [rate, byte_rate].map(u32::to_le_bytes).concat();
    // The plain form, as sox writes floats of any number of channels. It warns of the extensible one.
    let format = [halves(&[FLOAT, channels as u16]), rates, halves(&[frame, bits, 0])].concat();
    let total = u32::try_from(floats.size().saturating_add(32 + format.len() as u64)).map_err(|_| {
        Error::does_not_fit(format!(
            "the samples take {} bytes, and WAV holds 4 GiB; choose fewer traces, or .npy",
            floats.size()
        ))
    })?;
    let sizes = [total, format.len() as u32, 4, floats.rows as u32, floats.size() as u32].map(u32::to_le_bytes);
    Ok([b"RIFF", &sizes[0][..], b"WAVEfmt ", &sizes[1], &format, b"fact", &sizes[2], &sizes[3], b"data", &sizes[4]]
        .concat())
}
