//! WAV of floats: a channel for each trace, and two for a complex one.

use super::floats::{Floats, Precision};
use super::output::Output;
use super::{ExportOptions, time_base, total_points};
use crate::convert::notes::ids;
use crate::error::{Error, Result};
use crate::trace::Trace;

const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;
/// What follows the format's tag in the GUID of an extensible header.
const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];

pub(super) fn write(traces: &[Trace], options: &ExportOptions, out: &mut Output<'_>) -> Result<()> {
    let precision = options.precision.unwrap_or(Precision::F32).unless_half("WAV")?;
    let (first, name) = (&traces[0], ids(traces));
    let rate = time_base(traces, "WAV", out.notes)?.recip();
    if !(1.0..=f64::from(u32::MAX)).contains(&rate.round()) {
        return Err(first.unsuited(&format!("has {rate:?} samples a second, and WAV holds 1 to {}", u32::MAX)));
    }
    // A step that was stored in single precision is this far from its whole rate.
    if (rate - rate.round()).abs() > rate * f64::from(f32::EPSILON) {
        out.notes.push(format!("WAV holds a whole sample rate, so {rate:?} Hz is written as {} Hz", rate.round()));
    }
    let width = traces.iter().map(Trace::columns).sum();
    let floats = Floats { name: &name, width, points: total_points(traces), ..Floats::of(first, precision) };
    let header = header(&floats, rate.round() as u32, out.notes)?;
    let divisor = divisor(traces, options.normalize, out.notes)?;
    if width > 1 {
        let pairs = if width > traces.len() { ", with I then Q for complex data" } else { "" };
        out.notes.push(format!("the channels are {name}{pairs}"));
    }
    out.put(header)?;
    out.floats(floats, |start, frames| {
        let (mut channel, mut numbers) = (0, Vec::new());
        for trace in traces {
            let columns = trace.columns();
            numbers.resize(frames.len() / width * columns, 0.0_f64);
            trace.read_columns_into(start, &mut numbers)?;
            for (frame, point) in frames.chunks_mut(width).zip(numbers.chunks(columns)) {
                frame[channel..].iter_mut().zip(point).for_each(|(sample, number)| *sample = number / divisor);
            }
            channel += columns;
        }
        Ok(())
    })
}

/// What every sample is divided by.
fn divisor(traces: &[Trace], normalize: bool, notes: &mut Vec<String>) -> Result<f64> {
    let mut peak = 0.0_f64;
    for trace in traces {
        peak = trace.extent()?.map_or(peak, |(low, high)| peak.max(-low).max(high));
    }
    if normalize && peak > 0.0 {
        notes.push(format!("samples are divided by their peak, {peak:?}"));
        return Ok(peak);
    }
    if peak > 1.0 {
        notes.push(format!(
            "samples are unscaled and reach {peak:.4}, which a player clips at 1 unless they are normalized"
        ));
    }
    Ok(1.0)
}

fn header(floats: &Floats<'_>, rate: u32, notes: &mut Vec<String>) -> Result<Vec<u8>> {
    let (channels, bits) = (floats.width, 8 * floats.precision.size() as u16);
    let frame = u16::try_from(channels * floats.precision.size())
        .map_err(|_| Error::unsupported(format!("{channels} channels are more than WAV holds")))?;
    let byte_rate = rate.checked_mul(frame.into()).unwrap_or_else(|| {
        notes.push("the bytes in a second are more than WAV's header can state, which some readers refuse".to_owned());
        u32::MAX
    });
    let halves = |halves: &[u16]| halves.iter().flat_map(|half| half.to_le_bytes()).collect::<Vec<u8>>();
    // More than two channels need the extensible form. Its mask of 0 ties none to a loudspeaker.
    let (tag, extension) = match channels {
        ..=2 => (FLOAT, halves(&[0])),
        _ => (EXTENSIBLE, [halves(&[22, bits, 0, 0, FLOAT]), GUID_TAIL.to_vec()].concat()),
    };
    let rates = [rate, byte_rate].map(u32::to_le_bytes).concat();
    let format = [halves(&[tag, channels as u16]), rates, halves(&[frame, bits]), extension].concat();
    let total = u32::try_from(floats.size().saturating_add(32 + format.len() as u64)).map_err(|_| {
        Error::unsupported(format!(
            "the samples take {} bytes, and WAV holds 4 GiB; choose fewer traces, or .npy",
            floats.size()
        ))
    })?;
    let sizes = [total, format.len() as u32, 4, floats.rows as u32, floats.size() as u32].map(u32::to_le_bytes);
    Ok([b"RIFF", &sizes[0][..], b"WAVEfmt ", &sizes[1], &format, b"fact", &sizes[2], &sizes[3], b"data", &sizes[4]]
        .concat())
}
