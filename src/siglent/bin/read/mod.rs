//! From bytes to a [`File`].

pub(super) mod detect;

use super::records::blocks::Slot;
use super::{File, Header, Layout, ORDER};
use crate::error::Result;
use crate::model::size;
use crate::wire::tree::Node;
use crate::wire::{Payload, Record};

/// Where the samples of `later-xe` start by the second of two sources that disagree.
const LATER_XE_OTHER_START: usize = 0x932c;

/// Reads records that follow each other.
struct Cursor<'a> {
    bytes: &'a Payload,
    offset: usize,
}

impl Cursor<'_> {
    fn read<T: Record>(&mut self, path: &str) -> Result<T> {
        self.offset += T::SIZE;
        T::read(self.bytes, self.offset - T::SIZE, ORDER, path)
    }

    fn read_if<T: Record>(&mut self, is_present: bool, path: &str) -> Result<Option<T>> {
        is_present.then(|| self.read(path)).transpose()
    }
}

/// The fields of `layout`, with nothing after them.
pub(super) fn headers(bytes: &Payload, layout: Layout) -> Result<File> {
    let mut at = Cursor { bytes, offset: 0 };
    Ok(File {
        version: at.read_if(layout >= Layout::V2, "version")?,
        data_offset: at.read_if(layout == Layout::V4, "data_offset")?,
        header: match layout {
            Layout::Old => Header::Old(Box::new(at.read("header")?)),
            Layout::EarlyXe => Header::EarlyXe(Box::new(at.read("header")?)),
            Layout::LaterXe => Header::LaterXe(Box::new(at.read("header")?)),
            Layout::Year2018 => Header::Year2018(Box::new(at.read("header")?)),
            Layout::V2 | Layout::V3 | Layout::V4 => Header::Versioned(Box::new(at.read("header")?)),
        },
        extension: at.read_if(layout >= Layout::V3, "extension")?,
        v4: at.read_if(layout == Layout::V4, "v4")?.map(Box::new),
        ..File::default()
    })
}

pub(super) fn decode(bytes: &Payload, layout: Layout) -> Result<File> {
    let mut file = headers(bytes, layout)?;
    let fields_end = file.size();
    let usual = layout.data_start();
    let fits = |start: usize| bytes.len().checked_sub(start) == Some(file.data_size());
    // A wrong count fits one start of `later-xe` now and then, but a record that fills the screen knows better.
    let channels = file.blocks().len();
    let fills = |start: usize| {
        file.screen_counts(Slot::Channel(0))
            .iter()
            .any(|points| points.checked_mul(channels) == bytes.len().checked_sub(start))
    };
    let is_other = || fills(LATER_XE_OTHER_START) && !fits(usual) || fits(LATER_XE_OTHER_START) && !fills(usual);
    let start = match file.data_offset.map(size) {
        Some(stated) if stated >= fields_end && !fits(usual) => stated,
        None if layout == Layout::LaterXe && is_other() => LATER_XE_OTHER_START,
        _ => usual,
    };
    file.reserved = bytes.slice(fields_end..start);
    file.divide(bytes.slice(start..));
    Ok(file)
}

pub(super) fn forced(bytes: &Payload, layout: Layout) -> Result<File> {
    let forced_layout = (detect::layout(bytes).ok() != Some(layout)).then_some(layout);
    Ok(File { forced_layout, ..decode(bytes, layout)? })
}
