//! Telling the layout, and from bytes to a [`File`].

use super::blocks::Slot;
use super::records::each_header;
use super::{Extension, File, Header, Layout, Magnitude, ORDER};
use crate::error::{Error, Result};
use crate::model::size;
use crate::wire::tree::{Node, Typed};
use crate::wire::{Payload, Record};

/// Where the samples of `later-xe` start by the second of two sources that disagree.
pub(super) const LATER_XE_OTHER_START: usize = 0x932c;

/// The scales, times and rates that detection believes. Few accidents of bytes fall within it.
pub(super) const BELIEVABLE: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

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
    let (fields_end, usual) = (file.size(), layout.data_start());
    let fits = |start: usize| bytes.len().checked_sub(start) == Some(file.data_size());
    let start = match file.data_offset.map(size) {
        Some(stated) if stated >= fields_end && !fits(usual) => stated,
        None if layout == Layout::LaterXe && fits(LATER_XE_OTHER_START) => LATER_XE_OTHER_START,
        _ => usual,
    };
    // The old platform's blocks depend on how many bytes there are.
    (file.reserved, file.trailing) = (bytes.slice(fields_end..start), bytes.slice(start..));
    for block in file.blocks() {
        file.data.push(file.trailing.take(0, block.size()));
        file.trailing = file.trailing.slice(block.size()..);
    }
    Ok(file)
}

pub(super) fn forced(bytes: &Payload, layout: Layout) -> Result<File> {
    let forced_layout = (detect(bytes).ok() != Some(layout)).then_some(layout);
    Ok(File { forced_layout, ..decode(bytes, layout)? })
}

/// The one layout that the structure allows, or failing that the one that the size fits.
pub(super) fn detect(bytes: &Payload) -> Result<Layout> {
    let candidates = candidates(bytes)?;
    let fits = |layout: &&Layout| {
        decode(bytes, **layout).is_ok_and(|file| file.trailing.is_empty() && file.data.size() == file.data_size())
    };
    if let [only] = candidates[..] {
        return Ok(only);
    }
    if let [only] = candidates.iter().filter(fits).collect::<Vec<_>>()[..] {
        return Ok(*only);
    }
    let names: Vec<String> = candidates.iter().map(Layout::to_string).collect();
    Err(Error::unsupported(match names.len() {
        0 => format!("the header fits no Siglent layout; to force one, name it: {}", Layout::NAMES.join(", ")),
        _ => format!("this Siglent waveform could have the layout {}: name the right one", names.join(" or ")),
    }))
}

/// The layouts whose structure the header has.
pub(super) fn candidates(bytes: &Payload) -> Result<Vec<Layout>> {
    // Zeros stand in for what is cut off, so that a short file gets an error about its length.
    let longest = Layout::V4.data_start();
    let head = Payload::concat([&bytes.take(0, longest), &Payload::zeros(longest)]);
    let version = u32::read(&head, 0, ORDER, "version")?;
    let is_extended = || headers(&head, Layout::V3).is_ok_and(|file| file.extension.as_ref().is_some_and(is_filled));
    let has_version = |layout: &Layout| match layout {
        Layout::V2 | Layout::V3 => matches!(version, 2 | 3) && is_extended() == (*layout == Layout::V3),
        Layout::V4 => version == 4,
        _ => true,
    };
    let has_structure = |layout: &Layout| headers(&head, *layout).is_ok_and(|file| is_plausible(&file));
    let candidates: Vec<Layout> = Layout::ALL.into_iter().filter(has_version).filter(has_structure).collect();
    if candidates.is_empty() && matches!(version, 5 | 6) && bytes.len() >= u32::SIZE {
        return Err(Error::unsupported(format!(
            "the first word marks a Siglent V{version} waveform, which is refused: no real file is known to verify it on"
        )));
    }
    Ok(candidates)
}

fn is_filled(extension: &Extension) -> bool {
    let mut codes = extension.codes_per_division.into_iter().chain([extension.math.codes_per_division]);
    (1..=100).contains(&extension.grid) && codes.any(|codes| (1..=65_536).contains(&codes))
}

fn is_plausible(file: &File) -> bool {
    // Magnitude 0 is what the zeros after any other format's number would read as.
    let is_setting = |value: f64, magnitude: Magnitude| BELIEVABLE.contains(&value) && magnitude != Magnitude::YOCTO;
    let has_switches = (0..4).all(|index| file.switch(Slot::Channel(index)).name().is_some());
    let has_settings = each_header!(&file.header,
    old => {
        let has_scales = old.scales_mv.iter().all(|&scale| BELIEVABLE.contains(&scale.into()));
        has_scales && file.sweep().per_division.is_finite() && file.saved().next().is_some()
    },
    new => {
        let (time, rate) = (new.timebase.per_division, new.timebase.sample_rate);
        let needs_no_rate = matches!(file.saved().next(), Some(Slot::Math(_) | Slot::Line(_)));
        is_setting(time.scaled(), time.magnitude) && (is_setting(rate.scaled(), rate.magnitude) || needs_no_rate)
    });
    has_switches && has_settings
}
