//! Building a file from a trace, an envelope or logic lines.

mod headers;
mod import;
mod stream;

pub(super) use import::{from_traces, record};

use super::layout::Content;
use super::{FORMAT, File, NumberType};
use crate::error::{Error, Result};
use crate::model::scope::{Coding, Room, Wanted, are_alike, in_whole_scans, interleaved, line_numbers, packed};
use crate::model::{Settings, validated};
use crate::note::{Note, NoteCode};
use crate::trace::Trace;
use crate::wire::{ByteOrder, SampleType, Spool};

/// The most that the vendor's document allows in `byte_count`: nine digits.
const LARGEST_DOCUMENTED: u32 = 999_999_999;

/// Builds a file of one channel.
///
/// The trace gives its label, unit, date and x. Its scans become FastFrame's frames, and complex
/// values IQ samples. Codes from [`Trace::from_codes`] are kept, and other values are stored as `f32`.
///
/// ```
/// use labfmt::{Axis, Domain, SampleType, Trace, tektronix};
///
/// let trace = Trace::new("data", Axis::linear(Domain::Time, -1.0, 0.5), &[0.0, 1.0, 2.0, 3.0]).split(2)?;
/// let file = tektronix::Builder::new(trace).sample_type(SampleType::I8).scale(0.25, 0.0).build()?;
/// assert_eq!((file.header.extra_frames, file.trace("data")?.codes()?), (1, vec![0, 4, 8, 12]));
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    traces: Vec<Trace>,
    content: Content,
    version: u8,
    wanted: Wanted,
    settings: Settings,
}

impl Builder {
    /// A little-endian file of version 3, as a 4, 5 or 6 Series saves it.
    pub fn new(trace: Trace) -> Self {
        Self::of(if trace.is_complex() { Content::Complex } else { Content::Values }, vec![trace])
    }

    /// Pairs of a minimum and a maximum. The two traces must have the same x.
    pub fn envelope(minima: Trace, maxima: Trace) -> Self {
        Self::of(Content::Envelope, vec![minima, maxima])
    }

    /// Up to 16 logic lines of 0 and 1, with the same x. One with an id such as `D3` keeps its number.
    pub fn lines(lines: impl IntoIterator<Item = Trace>) -> Self {
        Self::of(Content::Lines, lines.into_iter().collect())
    }

    fn of(content: Content, traces: Vec<Trace>) -> Self {
        Self { traces, content, version: 3, wanted: Wanted::default(), settings: Settings::default() }
    }

    /// The version of the format: 1, 2 or 3.
    pub fn version(self, version: u8) -> Self {
        Self { version, ..self }
    }

    /// The order of every number's bytes.
    pub fn byte_order(mut self, order: ByteOrder) -> Self {
        self.wanted.order = order;
        self
    }

    /// The type of a stored number: any but `u16`. Those of one byte need version 3.
    pub fn sample_type(mut self, sample_type: SampleType) -> Self {
        self.wanted.sample_type = Some(sample_type);
        self
    }

    /// The value of one code, and the value of the code 0. Without it, codes get the finest scale of the
    /// series 1, 2, 5 that holds the values.
    pub fn scale(mut self, gain: f64, at_zero: f64) -> Self {
        self.wanted.gain = Some(gain);
        self.wanted.offset = Some(at_zero);
        self
    }

    /// Whether a value beyond the scale is stored as the nearest code, or refused.
    pub fn clip(mut self, clip: bool) -> Self {
        self.wanted.clip = clip;
        self
    }

    /// The file.
    ///
    /// # Errors
    /// x is uneven, a value has no code, the version lacks the sample type, or the file would pass 4 GiB.
    pub fn build(self) -> Result<File> {
        self.assemble(&Spool::default(), &mut Vec::new())
    }

    fn assemble(mut self, spool: &Spool, notes: &mut Vec<Note>) -> Result<File> {
        let (mut file, coding) = self.headers()?;
        let width = usize::from(file.header.bytes_per_sample);
        let mut store = |coding: Coding, index: usize| coding.store(&self.traces[index], spool, notes);
        file.data = match coding {
            Some(coding) if self.content == Content::Envelope => {
                interleaved([store(coding, 0)?, store(coding, 1)?], width, spool)?
            }
            Some(coding) => store(coding, 0)?,
            None => {
                let lines: Vec<(usize, &Trace)> =
                    line_numbers(&self.traces, 16)?.into_iter().zip(&self.traces).collect();
                packed(&lines, width, file.byte_order, spool)?
            }
        };
        if file.header.byte_count > LARGEST_DOCUMENTED {
            notes.push(Note::new(NoteCode::ReaderLimit, "the file has over 999,999,999 bytes, the vendor's limit"));
        }
        file.update_checksum()?;
        validated(file)
    }

    /// The file without its samples, and how those are to be stored unless they are logic lines.
    fn headers(&mut self) -> Result<(File, Option<Coding>)> {
        self.traces = self.traces.iter().map(|trace| in_whole_scans(trace, FORMAT)).collect::<Result<_>>()?;
        let [lead, others @ ..] = &self.traces[..] else { return Err(Error::refused("lines", "there are none")) };
        let is_complex_half = self.content != Content::Complex && lead.is_complex();
        if let Some(other) = others.iter().find(|other| !are_alike(lead, other) || is_complex_half) {
            return Err(other.unsuited(&format!("must be real, and have the points and the x of {}", lead.id)));
        }
        let mut file = headers::blank(self.version, self.wanted.order)?;
        let wanted = self.wanted_under_settings(&mut file)?;
        file.byte_order = wanted.order;
        headers::describe(&mut file, lead, self.content)?;

        let coding = if self.content == Content::Lines {
            headers::set_lines(&mut file, &line_numbers(&self.traces, 16)?)?;
            None
        } else {
            let for_codes = &[SampleType::I8, SampleType::I16, SampleType::I32][usize::from(self.version < 3)..];
            let coding = Coding::choose(
                &self.traces,
                wanted,
                &Room { for_codes, for_values: SampleType::F32, round: |number| number },
            )?;
            headers::set_vertical(&mut file, lead, &coding)?;
            Some(coding)
        };
        headers::set_horizontal(&mut file, lead, self.content)?;
        self.settings.apply(&mut file)?;
        Ok((file, coding))
    }

    /// What the builder was told, and over that what the settings put into `file`.
    fn wanted_under_settings(&self, file: &mut File) -> Result<Wanted> {
        let given = self.settings.apply(file)?;
        let mut wanted = Wanted { order: file.header.order.byte_order(), ..self.wanted };
        if given.has("header.bytes_per_sample") {
            let by_width = [SampleType::I8, SampleType::I16, SampleType::F32, SampleType::F64];
            wanted.sample_type =
                by_width.into_iter().find(|own| own.size() == usize::from(file.header.bytes_per_sample));
        }
        if given.has("vertical.number_type") {
            let number_type: NumberType = file.vertical.number_type;
            let refusal = || {
                Error::refused("vertical.number_type", format!("version {} cannot store {number_type}", self.version))
            };
            wanted.sample_type = Some(number_type.sample_type(self.version).ok_or_else(refusal)?);
        }
        wanted.gain = given.has("vertical.scale").then_some(file.vertical.scale).or(wanted.gain);
        wanted.offset = given.has("vertical.offset").then_some(file.vertical.offset).or(wanted.offset);
        Ok(wanted)
    }
}
