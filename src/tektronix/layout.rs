//! Where the frames are, what their numbers mean, and the fields that repeat that.

use super::{Arrangement, Curve, DataType, Entry, EntryValue, File, SetType, Update};
use crate::error::Result;
use crate::model::{narrow, size};
use crate::wire::tree::{self, Node, Typed};
use crate::wire::{Calibration, Codec, Payload, SampleType};

/// Where `byte_count` counts from.
pub(super) const COUNTED_FROM: usize = 15;
pub(super) const CHECKSUM_SIZE: usize = 8;
/// The bytes of the two records of each frame after the first.
const FRAME_RECORDS: usize = Update::SIZE + Curve::SIZE;

/// The key of an entry of our own, for a file that has some of a word's lines: a bit for each that it has.
pub(super) const LINES_IN_USE: &str = "linesInUse";

/// Where the blocks of samples lie.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) frames: usize,
    /// The offset of the first block.
    pub(super) start: usize,
    /// The size of each.
    pub(super) block: usize,
}

impl Layout {
    pub(super) fn data_size(self) -> usize {
        self.frames.saturating_mul(self.block)
    }

    /// The end of the checksum.
    pub(super) fn end(self) -> usize {
        self.start.saturating_add(self.data_size()).saturating_add(CHECKSUM_SIZE)
    }
}

/// What the stored numbers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Values,
    /// Pairs of a minimum and a maximum.
    Envelope,
    /// Pairs of I and Q.
    Complex,
    /// Words with a bit for each logic line.
    Lines,
}

impl Content {
    pub(super) fn numbers_per_point(self) -> usize {
        if matches!(self, Self::Envelope | Self::Complex) { 2 } else { 1 }
    }
}

impl File {
    /// The size of all that every file has before the records of its further frames.
    pub(super) fn fixed_size(&self) -> usize {
        let dimensions = self.vertical.size() + self.horizontal.size() + 2 * self.vertical_view.size();
        self.header.size() + 2 * dimensions + self.time_bases.size() + FRAME_RECORDS
    }

    /// Where `byte_count` says that the checksum ends.
    pub(super) fn counted_end(&self) -> usize {
        COUNTED_FROM.saturating_add(size(self.header.byte_count))
    }

    /// The count of frames and the offset of the samples each imply the other. Where they disagree, `byte_count` decides.
    pub(super) fn layout(&self) -> Layout {
        let block = size(self.curve.block_end);
        let extra = size(self.header.extra_frames);
        let stated = size(self.header.data_offset);
        let start = self.fixed_size().saturating_add(extra.saturating_mul(FRAME_RECORDS));
        let by_count = Layout { frames: extra.saturating_add(1), start, block };
        let with_gap = Layout { start: stated.max(start), ..by_count };
        let implied = stated.saturating_sub(self.fixed_size()) / FRAME_RECORDS;
        let by_offset = Layout { frames: implied + 1, start: self.fixed_size() + implied * FRAME_RECORDS, block };
        [by_count, with_gap, by_offset]
            .into_iter()
            .find(|layout| layout.end() == self.counted_end())
            .unwrap_or(by_count)
    }

    pub(super) fn entries(&self) -> &[Entry] {
        self.meta.as_ref().map_or(&[], |meta| &meta.entries)
    }

    /// The entries that describe IQ samples.
    pub(super) fn iq_entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries().iter().filter(|entry| entry.key.to_string().starts_with("IQ_"))
    }

    /// What the numbers are and how they are stored, or the field that keeps them from being read and why.
    pub(super) fn content(&self) -> Result<(Content, Codec), (&'static str, String)> {
        let (header, vertical) = (&self.header, &self.vertical);
        let unread = |path, what: String| Err((path, format!("{what} is not read, so the file has no trace")));
        let codec = |sample_type| Codec::new(sample_type, self.byte_order);
        let content = match (header.data_type, vertical.arrangement) {
            (DataType::DIGITAL, _) if header.bytes_per_sample == 1 => {
                return Ok((Content::Lines, codec(SampleType::U8)));
            }
            (DataType::DIGITAL, _) => return Ok((Content::Lines, codec(SampleType::U16))),
            (DataType::VECTOR, _) if header.explicit_dimensions > 1 => {
                return unread("header.explicit_dimensions", "an XY waveform".to_owned());
            }
            (DataType::VECTOR, Arrangement::SAMPLES) => Content::Values,
            (DataType::VECTOR, Arrangement::PAIRS) if self.iq_entries().next().is_some() => Content::Complex,
            (DataType::VECTOR, Arrangement::PAIRS) => Content::Envelope,
            (DataType::VECTOR, other) => return unread("vertical.arrangement", format!("the arrangement {other}")),
            (other, _) => return unread("header.data_type", format!("the data type {other}")),
        };
        let Some(sample_type) = vertical.number_type.sample_type(header.version()) else {
            return unread(
                "vertical.number_type",
                format!("the type {} in version {}", vertical.number_type, header.version()),
            );
        };
        let line = Calibration { centre: 0.0, gain: vertical.scale, offset: vertical.offset };
        Ok((content, codec(sample_type).calibrated(line)))
    }

    /// The numbers of the logic lines that a digital file has.
    pub(super) fn lines(&self) -> Vec<usize> {
        let entry = self.entries().iter().find(|entry| entry.key.to_string() == LINES_IN_USE);
        let mask = if let Some(Entry { value: EntryValue::U32(mask), .. }) = entry { *mask } else { u32::MAX };
        let count = if self.header.bytes_per_sample == 1 { 8 } else { 16 };
        (0..count).filter(|line| mask >> line & 1 == 1).collect()
    }

    /// Says that the file has only these lines, if it would otherwise have more.
    pub(super) fn set_lines(&mut self, lines: &[usize]) -> Result<()> {
        if self.lines().len() == lines.len() {
            return Ok(());
        }
        let mask = lines.iter().fold(0, |mask, line| mask | 1 << line);
        self.meta.get_or_insert_default().put(Entry::new(LINES_IN_USE, EntryValue::U32(mask))?)
    }

    /// The bytes of a frame's record, without the samples around it.
    pub(super) fn record_size(&self) -> usize {
        size(self.curve.postcharge_start).saturating_sub(size(self.curve.data_start))
    }

    /// The update record of each frame.
    pub(super) fn all_updates(&self) -> Vec<Update> {
        std::iter::once(self.update.clone()).chain(self.updates.iter().map(|update| update.into_owned())).collect()
    }

    /// Makes each frame's block a record of so many bytes, with no samples around it.
    pub(super) fn set_record_size(&mut self, bytes: usize) -> Result<()> {
        let end = narrow("curve.block_end", bytes)?;
        let offsets = Curve { postcharge_start: end, postcharge_stop: end, block_end: end, ..self.curve.clone() };
        self.curve = Curve { precharge_start: 0, data_start: 0, ..offsets };
        self.horizontal.size = end / u32::from(self.header.bytes_per_sample.max(1));
        Ok(())
    }

    /// Gives the file a frame for each of `updates`, at least one, each laid out as `curve` says.
    pub(super) fn set_frames(&mut self, mut updates: Vec<Update>) -> Result<()> {
        let frames: u32 = narrow("header.extra_frames", updates.len())?;
        self.update = updates.remove(0);
        self.curves = vec![self.curve.clone(); updates.len()].into();
        self.updates = updates.into();
        self.gap = Payload::default();

        let start = self.fixed_size() + self.updates.len() * FRAME_RECORDS;
        let header = &mut self.header;
        header.extra_frames = frames - 1;
        header.data_offset = narrow("header.data_offset", start)?;
        if header.update_count > 1 {
            header.update_count = frames;
        }
        if frames > 1 || header.set_type == SetType::FAST_FRAME {
            header.set_type = SetType::FAST_FRAME;
            header.frames_requested = frames;
            header.frames_acquired = frames;
        }
        self.set_counted_end(Layout { frames: size(frames), start, block: size(self.curve.block_end) }.end())
    }

    pub(super) fn set_counted_end(&mut self, end: usize) -> Result<()> {
        self.header.byte_count = narrow("header.byte_count", end - COUNTED_FROM)?;
        self.header.count_digits = self.header.byte_count.to_string().len() as u8;
        Ok(())
    }

    /// Whether what follows the checksum and the entries is known: a line feed, or an older model's marks.
    pub(super) fn has_known_end(&self) -> bool {
        crate::model::scope::is_line_end(&self.trailing) || self.trailing.peek(0, 5).starts_with(b"MARKS")
    }

    /// Sets the checksum to the sum of all the bytes before it, as is needed after changing any of them directly.
    ///
    /// # Errors
    /// The bytes cannot be read, or a bit field has more bits than it holds.
    pub fn update_checksum(&mut self) -> Result<()> {
        self.checksum = Some(0);
        let bytes = tree::assemble(self, self.byte_order)?;
        let end = bytes.len() - self.trailing.len() - self.meta.size() - CHECKSUM_SIZE;
        self.checksum = Some(bytes.take(0, end).byte_sum()?);
        Ok(())
    }
}
