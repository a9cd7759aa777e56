//! WAV, as integers, floats or companded bytes, read in place.

use bytes::Bytes;

use super::grid::{Class, Element, Grid};
use super::options::DataOptions;
use super::signal::{Abscissa, Signal, paired};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::wire::{ByteOrder, Calibration, Payload};

const PCM: usize = 1;
const FLOAT: usize = 3;
const A_LAW: usize = 6;
const MU_LAW: usize = 7;
const EXTENSIBLE: usize = 0xfffe;
/// The size that a recorder leaves when it cannot go back, and that RF64 always has.
const UNKNOWN_SIZE: usize = u32::MAX as usize;

pub(super) fn recognise(bytes: &[u8]) -> bool {
    matches!(bytes.get(..4), Some(b"RIFF" | b"RIFX" | b"RF64")) && bytes.get(8..12) == Some(b"WAVE")
}

struct Riff<'a> {
    bytes: &'a [u8],
    order: ByteOrder,
}

impl Riff<'_> {
    fn number(&self, what: &str, at: usize, size: usize) -> Result<usize> {
        let stored = self.bytes.get(at..at + size).ok_or_else(|| Error::truncated(what, at, size, self.bytes.len()))?;
        Ok(Element::unsigned(size, self.order).integer(stored) as usize)
    }

    /// Where a chunk's content starts, and its stated size.
    fn find(&self, id: &str) -> Result<(usize, usize)> {
        let mut at = 12;
        while at + 8 <= self.bytes.len() {
            let size = self.number(id, at + 4, 4)?;
            if self.bytes[at..].starts_with(id.as_bytes()) {
                return Ok((at + 8, size));
            }
            at = (at + 8 + size % 2).saturating_add(size).min(self.bytes.len());
        }
        Err(Error::invalid("WAV file", at, format!("a `{}` chunk", id.trim()), "the end"))
    }
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Vec<Signal>> {
    let order = if bytes.starts_with(b"RIFX") { ByteOrder::Big } else { ByteOrder::Little };
    let riff = Riff { bytes, order };
    let (format, format_size) = riff.find("fmt ")?;
    let field = |at: usize, size: usize| match at + size {
        end if end > format_size => Err(Error::invalid("the fmt chunk", format, format!("{end} bytes"), format_size)),
        _ => riff.number("the fmt chunk", format + at, size),
    };
    let tag = if field(0, 2)? == EXTENSIBLE {
        field(24, 4).map(|guid| if guid & 0xffff == 0 { guid >> 16 } else { guid })?
    } else {
        field(0, 2)?
    };
    let channels = field(2, 2)?;
    let rate = field(4, 4)?;
    let frame = field(12, 2)?;
    let bits = field(14, 2)?;
    if channels == 0 || rate == 0 {
        return Err(Error::invalid("the fmt chunk", format, "channels and a rate", format!("{channels} and {rate}")));
    }
    let size = frame / channels;
    let class = match (tag, size) {
        (PCM | FLOAT | A_LAW | MU_LAW, _) if size * channels != frame || bits.div_ceil(8) != size => {
            let expected = format!("the size of {channels} samples of {bits} bits");
            return Err(Error::invalid("frame size", format + 12, expected, frame));
        }
        (PCM, 1) => Class::Unsigned,
        (PCM, 2..=8) => Class::Signed,
        (A_LAW, 1) => Class::ALaw,
        (MU_LAW, 1) => Class::MuLaw,
        (FLOAT, 4 | 8) => Class::Float,
        _ => {
            return Err(Error::unknown_version(format!(
                "WAV format {tag} with {bits} bits is not PCM, float, mu-law or A-law"
            )));
        }
    };
    let (start, stated) = match riff.find("data")? {
        (start, UNKNOWN_SIZE) if bytes.starts_with(b"RF64") => {
            (start, riff.number("ds64", riff.find("ds64")?.0 + 8, 8)?)
        }
        (start, UNKNOWN_SIZE) => (start, bytes.len() - start),
        found => found,
    };
    let present = stated.min(bytes.len() - start) / frame * frame;
    if present == 0 {
        return Err(Error::no_data("the WAV file holds no samples"));
    }
    let samples = Payload::from(bytes.slice(start..start + present));
    let mut table = Grid::table(samples, Element { class, size, order }, stated / frame, channels);
    if class != Class::Float {
        let is_companded = matches!(class, Class::ALaw | Class::MuLaw);
        let half_range = (1_u64 << if is_companded { 15 } else { 8 * size - 1 }) as f64;
        let centre = if class == Class::Unsigned { half_range } else { 0.0 };
        table.calibration = Calibration { centre, gain: half_range.recip(), offset: 0.0 };
        notes.push(Note::new(NoteCode::ScaleAssumed, format!("{bits}-bit samples are scaled so that full scale is 1")));
        if bits > 53 {
            notes.push(Note::new(NoteCode::ValuesRounded, "samples are rounded to 53 bits").up_to(f64::EPSILON));
        }
    }
    let x = Abscissa::timed(0.0, (rate as f64).recip());
    let signal = |(first, parts)| Signal::named("", table.columns(first, parts).trace(), x.clone());
    Ok(paired(channels, options.complex)?.map(signal).collect())
}
