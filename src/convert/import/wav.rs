//! WAV, as integers or floats, read in place.

use bytes::Bytes;

use super::grid::{Class, Element, Grid};
use super::spacing::Spacing;
use super::{Column, Data, DataOptions, paired};
use crate::error::{Error, Result};
use crate::trace::Domain;
use crate::wire::{ByteOrder, Calibration, Payload};

const PCM: usize = 1;
const FLOAT: usize = 3;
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
        Ok(Element { class: Class::Unsigned, size, order: self.order }.integer(stored) as usize)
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

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<String>) -> Result<Data> {
    let order = if bytes.starts_with(b"RIFX") { ByteOrder::Big } else { ByteOrder::Little };
    let riff = Riff { bytes, order };
    let (format, format_size) = riff.find("fmt ")?;
    let field = |at: usize, size: usize| match at + size {
        end if end > format_size => Err(Error::invalid("the fmt chunk", format, format!("{end} bytes"), format_size)),
        _ => riff.number("the fmt chunk", format + at, size),
    };
    let tag = if field(0, 2)? == EXTENSIBLE { field(24, 4)? } else { field(0, 2)? };
    let (channels, rate, frame, bits) = (field(2, 2)?, field(4, 4)?, field(12, 2)?, field(14, 2)?);
    if channels == 0 || rate == 0 {
        return Err(Error::invalid("the fmt chunk", format, "channels and a rate", format!("{channels} and {rate}")));
    }
    let size = frame / channels;
    let class = match (tag, size) {
        (PCM | FLOAT, _) if size * channels != frame || bits.div_ceil(8) != size => {
            let expected = format!("the size of {channels} samples of {bits} bits");
            return Err(Error::invalid("frame size", format + 12, expected, frame));
        }
        (PCM, 1) => Class::Unsigned,
        (PCM, 2..=4) => Class::Signed,
        (FLOAT, 4 | 8) => Class::Float,
        _ => return Err(Error::unsupported(format!("WAV format {tag} with {bits} bits is not plain PCM or float"))),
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
        return Err(Error::unsupported("the WAV file holds no samples"));
    }
    let samples = Payload::from(bytes.slice(start..start + present));
    let mut table = Grid::table(samples, Element { class, size, order }, stated / frame, channels);
    if class != Class::Float {
        let half_range = f64::from(1_u32 << (8 * size - 1));
        let centre = if class == Class::Unsigned { half_range } else { 0.0 };
        table.calibration = Calibration { centre, gain: half_range.recip(), offset: 0.0 };
        notes.push(format!("{bits}-bit samples are scaled so that full scale is 1"));
    }
    let columns = paired(channels, options.complex)?.map(|(first, parts)| Column::plain(table.columns(first, parts)));
    let x = Some(Spacing::Even { start: 0.0, step: (rate as f64).recip() });
    Ok(Data { columns: columns.collect(), x, domain: Some(Domain::Time), x_unit: None })
}
