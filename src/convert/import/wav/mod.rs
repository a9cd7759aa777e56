//! WAV, as integers, floats or companded bytes, read in place.

mod chunks;

use bytes::Bytes;
use chunks::Riff;

use super::grid::{Class, Element, Grid};
use super::ledger::{Ledger, Reading, Rules};
use super::moment::Moment;
use super::options::DataOptions;
use super::signal::{Abscissa, Signal, paired};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::trace::Timestamp;
use crate::wire::{Calibration, Payload};

const CHUNKS: Rules = Rules {
    what: "WAV chunks",
    // Filler, and what can be worked out from the samples.
    harmless: &["JUNK", "PAD", "FLLR", "fact", "PEAK", "levl", "ds64", "MD5"],
    // A second format, or samples in runs with silences between them.
    vital: &["fmt", "LIST wavl", "slnt"],
};

const PCM: usize = 1;
const FLOAT: usize = 3;
const A_LAW: usize = 6;
const MU_LAW: usize = 7;
const EXTENSIBLE: usize = 0xfffe;

pub(super) fn recognise(bytes: &[u8]) -> bool {
    matches!(bytes.get(..4), Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64")) && bytes.get(8..12) == Some(b"WAVE")
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let riff = Riff::read(bytes, notes)?;
    let format = Format::read(&riff, notes)?;
    let data = riff.needed("data")?;
    let frame = format.channels * format.element.size;
    let stored = riff.content(data);
    let whole = stored.len() / frame * frame;
    if whole == 0 {
        return Err(Error::no_data("the WAV file holds no samples"));
    }
    if stored.len() == data.size && whole < stored.len() {
        let message = format!("the last {} bytes are less than a frame, and are passed over", stored.len() - whole);
        notes.push(Note::new(NoteCode::InputPassedOver, message));
    }
    let samples = Payload::from(bytes.slice_ref(&stored[..whole]));
    let mut table = Grid::table(samples, format.element, data.size / frame, format.channels);
    table.calibration = format.calibration(notes);

    let x = Abscissa::timed(0.0, (format.rate as f64).recip());
    let date = broadcast_date(&riff);
    let mut signals = Vec::new();
    for (first, parts) in paired(format.channels, options.complex)? {
        let mut trace = table.columns(first, parts).trace();
        trace.date = date;
        signals.push(Signal::named("", trace, x.clone()));
    }
    let mut ledger = Ledger::default();
    ledger.enter(&CHUNKS, riff.chunks.unused());
    Ok(Reading { signals, ledger })
}

/// What the `fmt` chunk says.
struct Format {
    element: Element,
    channels: usize,
    rate: usize,
    bits: usize,
}

impl Format {
    fn read(riff: &Riff<'_>, notes: &mut Vec<Note>) -> Result<Self> {
        const WHAT: &str = "the fmt chunk";

        let chunk = riff.needed("fmt")?;
        let field = |at: usize, size: usize| match at + size {
            end if end > chunk.size => Err(Error::invalid(WHAT, chunk.start, format!("{end} bytes"), chunk.size)),
            _ => riff.number(WHAT, chunk.start + at, size),
        };
        let tag = match field(0, 2)? {
            // The GUID of the subformat starts with a tag, which big-endian writers put in either half.
            EXTENSIBLE => field(24, 4).map(|guid| if guid & 0xffff == 0 { guid >> 16 } else { guid })?,
            tag => tag,
        };
        let channels = field(2, 2)?;
        let rate = field(4, 4)?;
        let byte_rate = field(8, 4)?;
        let frame = field(12, 2)?;
        let bits = field(14, 2)?;
        if channels == 0 || rate == 0 {
            return Err(Error::invalid(WHAT, chunk.start, "channels and a rate", format!("{channels} and {rate}")));
        }
        let size = frame / channels;
        // Only integers may leave whole bytes of their container unused.
        let bits_fit = bits.div_ceil(8) == size || (tag == PCM && size == 4 && (17..32).contains(&bits));
        let class = match (tag, size) {
            (PCM | FLOAT | A_LAW | MU_LAW, _) if size * channels != frame || !bits_fit => {
                let expected = format!("the size of {channels} samples of {bits} bits");
                return Err(Error::invalid("frame size", chunk.start + 12, expected, frame));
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
        if bits.div_ceil(8) < size {
            let message = format!("the {bits} bits of each sample are taken to be the top ones of its {size} bytes");
            notes.push(Note::new(NoteCode::ScaleAssumed, message));
        }
        let byte_rate_needed = rate as u64 * frame as u64;
        if byte_rate != 0 && byte_rate_needed <= u32::MAX.into() && byte_rate as u64 != byte_rate_needed {
            let message =
                format!("the header's {byte_rate} bytes a second do not fit its rate, {rate} Hz, which is used");
            notes.push(Note::new(NoteCode::Doubtful, message));
        }
        Ok(Self { element: Element { class, size, order: riff.order }, channels, rate, bits })
    }

    fn calibration(&self, notes: &mut Vec<Note>) -> Calibration {
        let half_range = match self.element.class {
            Class::Float => return Calibration::NONE,
            Class::ALaw | Class::MuLaw => 32_768.0,
            Class::Signed | Class::Unsigned => (1_u64 << (8 * self.element.size - 1)) as f64,
        };
        let message = format!("{}-bit samples are scaled so that full scale is 1", self.bits);
        notes.push(Note::new(NoteCode::ScaleAssumed, message));
        if self.bits > 53 {
            notes.push(Note::new(NoteCode::ValuesRounded, "samples are rounded to 53 bits").up_to(f64::EPSILON));
        }
        let centre = if self.element.class == Class::Unsigned { half_range } else { 0.0 };
        Calibration { centre, gain: half_range.recip(), offset: 0.0 }
    }
}

/// When the recording was made, from Broadcast WAV's `bext` chunk, which allows any marks between the numbers.
fn broadcast_date(riff: &Riff<'_>) -> Option<Timestamp> {
    let stamp = str::from_utf8(riff.content(*riff.chunks.get("bext")?).get(320..338)?).ok()?;
    let (date, time) = stamp.split_at_checked(10)?;
    let is_mark = |c: char| !c.is_ascii_digit();
    Moment::parse(&format!("{} {}", date.replace(is_mark, "-"), time.replace(is_mark, ":")))?.timestamp(false)
}
