//! The headers, as they lie in the file.

use crate::error::Result;
use crate::model::{narrow, size};
use crate::wire::codes;
use crate::wire::prelude::*;
use crate::wire::tree::Choice;

/// The header at byte 0.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct FileHeader {
    /// `AG` for Agilent and Keysight, or `RG` for Rigol.
    pub cookie: Text<2, b' '>,
    /// Two digits. In `03` the sizes have 64 bits.
    pub version: Text<2, b' '>,
    /// The size of the file. An MSO5000 counts the headers of only one waveform, and an unfinished recording has 0.
    #[doc = unit!("byte")]
    pub file_size: Size,
    /// The number of waveforms, of which each segment of each channel is one.
    pub waveform_count: u32,
}

/// A size in bytes, as wide as the file's version has them.
#[derive(Clone, Copy, Debug, Choice!)]
pub enum Size {
    /// In the versions `10` and `01`.
    Narrow(u32),
    /// In the version `03`.
    Wide(u64),
}

impl Size {
    pub(super) fn get(self) -> usize {
        match self {
            Self::Narrow(bytes) => size(bytes),
            Self::Wide(bytes) => size(bytes),
        }
    }

    /// Another size of the same width, for the field at `path`.
    pub(super) fn with(self, path: &str, bytes: usize) -> Result<Self> {
        Ok(match self {
            Self::Narrow(_) => Self::Narrow(narrow(path, bytes)?),
            Self::Wide(_) => Self::Wide(bytes as u64),
        })
    }
}

/// One channel, or one segment of one.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct Waveform {
    /// The file's header again. Only the raw form of an MSO5074 repeats it.
    pub file_header: Option<FileHeader>,
    /// Its x, units and names.
    pub header: Header,
    /// Which segment it is. A header of 128 bytes ends before this.
    pub segment: Option<Segment>,
    /// What a header has beyond the known fields.
    pub header_rest: Payload,
    /// The samples: one buffer, or one for the minima and one for the maxima.
    pub buffers: Vec<Buffer>,
}

/// What a waveform is.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Header {
    /// The size of this header, with the segment's fields: usually 140.
    #[doc = unit!("byte")]
    pub size: u32,
    /// How it was acquired. Each buffer says for itself what it holds.
    pub acquisition: Acquisition,
    /// The number of buffers.
    pub buffer_count: u32,
    /// The points in each buffer.
    pub points: u32,
    /// The acquisitions that were averaged. Without averaging it is 1, or 0 on a Rigol.
    #[doc(alias = "count")]
    pub averages: u32,
    /// The width of the screen, in `x_unit`.
    pub x_display_range: f32,
    /// The x at the left edge of the screen.
    pub x_display_origin: f64,
    /// The distance between points.
    pub x_increment: f64,
    /// The x of the first point, from the trigger. A Rigol's save of its memory has the opposite sign.
    pub x_origin: f64,
    /// The unit of x.
    pub x_unit: Unit,
    /// The unit of the values.
    pub y_unit: Unit,
    /// The date, as `2 JUL 2022` or `2022-07-02`. It may be blank.
    pub date: Text<16>,
    /// The time of day. It may be blank.
    pub time: Text<16>,
    /// The model of the oscilloscope, a colon, and its serial number.
    pub frame: Text<24>,
    /// The channel's name, such as `1`, `CH1` or `MATH`.
    pub label: Text<16>,
}

/// The place of a waveform in a segmented acquisition.
#[derive(Clone, Debug, DekuRead, DekuWrite, Record!)]
#[deku(endian = "endian", ctx = "endian: Endian")]
#[non_exhaustive]
pub struct Segment {
    /// From the first segment's trigger to this one's.
    #[doc(alias = "time_tag")]
    #[doc = unit!("s")]
    pub time: f64,
    /// Its number, from 1. Without segments it is 0, or 1 on a Rigol.
    pub index: u32,
}

/// An array of samples, and its header.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct Buffer {
    /// The size of these four fields: 12, or 16 if `size` has 64 bits.
    #[doc = unit!("byte")]
    pub header_size: u32,
    /// What the samples are.
    pub content: Content,
    /// The size of a sample.
    #[doc = unit!("byte")]
    pub bytes_per_point: u16,
    /// The size of all the samples.
    #[doc = unit!("byte")]
    pub size: Size,
    /// The samples. Values are `f32`, with the probe's factor in them.
    pub data: Payload,
}

codes! {
    /// How a waveform was acquired.
    pub struct Acquisition(u32) {
        UNKNOWN = 0, NORMAL = 1, PEAK_DETECT = 2, AVERAGE = 3, HORIZONTAL_HISTOGRAM = 4, VERTICAL_HISTOGRAM = 5, LOGIC = 6,
    }

    /// The unit of x or of the values.
    pub struct Unit(u32) {
        UNKNOWN = 0, VOLT = 1, SECOND = 2,
        /// A number without a unit.
        CONSTANT = 3,
        AMPERE = 4, DECIBEL = 5, HERTZ = 6,
    }

    /// What a buffer holds.
    pub struct Content(u16) {
        UNKNOWN = 0, VALUES = 1, MAXIMA = 2, MINIMA = 3,
        /// On an Infiniium: times, or the counts of a histogram.
        TIMES = 4,
        /// On an Infiniium: counts. On a Rigol: words of logic lines.
        COUNTS = 5,
        /// Words of logic lines.
        LOGIC = 6,
    }
}

impl Unit {
    const SYMBOLS: [(Self, &str); 5] =
        [(Self::VOLT, "V"), (Self::SECOND, "s"), (Self::AMPERE, "A"), (Self::DECIBEL, "dB"), (Self::HERTZ, "Hz")];

    pub(super) fn symbol(self) -> &'static str {
        Self::SYMBOLS.iter().find(|(unit, _)| *unit == self).map_or("", |(_, symbol)| symbol)
    }

    pub(super) fn of(symbol: &str) -> Option<Self> {
        Self::SYMBOLS.iter().find(|(_, known)| *known == symbol).map(|(unit, _)| *unit)
    }
}

impl FileHeader {
    pub(super) fn is_rigol(&self) -> bool {
        self.cookie == "RG"
    }

    /// Whether a writer has yet to close the gaps between the waveforms.
    pub(super) fn is_unfinished(&self) -> bool {
        self.file_size.get() == 0
    }
}

impl Header {
    /// Whether this is a Rigol's save of its memory, whose origin is the time before the trigger.
    /// No flag says so, but its step is an `f32`. A save of the screen has 1000 points.
    pub(super) fn is_origin_negated(&self, file: &FileHeader) -> bool {
        let is_screen = self.points == 1000 && self.x_origin < 0.0;
        file.is_rigol() && f64::from(self.x_increment as f32) == self.x_increment && !is_screen
    }

    /// The x of the first point.
    pub(super) fn start(&self, file: &FileHeader) -> f64 {
        if self.is_origin_negated(file) { 0.0 - self.x_origin } else { self.x_origin }
    }

    /// Sets the count and x, so that [`Self::start`] gives `start`.
    pub(super) fn set_x(&mut self, file: &FileHeader, points: usize, start: f64, step: f64) -> Result<()> {
        self.points = narrow("points", points)?;
        self.x_increment = step;
        self.x_origin = start;
        if self.start(file) != start {
            self.x_origin = 0.0 - start;
        }
        if self.start(file) != start {
            // Either sign would be misread, so the step must be no `f32`.
            self.x_increment = step.next_up();
            self.x_origin = start;
        }
        Ok(())
    }

    /// Makes the screen show the whole record.
    pub(super) fn fill_screen(&mut self) {
        self.x_display_range = (f64::from(self.points) * self.x_increment) as f32;
        self.x_display_origin = self.x_origin;
    }
}

impl Buffer {
    /// One without samples, whose size is as wide as the file's.
    pub(super) fn empty(file: &FileHeader, content: Content, bytes_per_point: u16) -> Self {
        let (header_size, size) = match file.file_size {
            Size::Narrow(_) => (12, Size::Narrow(0)),
            Size::Wide(_) => (16, Size::Wide(0)),
        };
        Self { header_size, content, bytes_per_point, size, data: Payload::default() }
    }

    pub(super) fn set_data(&mut self, data: Payload) -> Result<()> {
        self.size = self.size.with("the size of a buffer", data.len())?;
        self.data = data;
        Ok(())
    }

    /// The bytes that the points of `header` take.
    pub(super) fn counted_size(&self, header: &Header) -> usize {
        size(header.points).saturating_mul(self.bytes_per_point.into())
    }
}
