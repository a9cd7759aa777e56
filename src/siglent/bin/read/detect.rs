//! Telling the layout from structure and size.

use super::{decode, headers};
use crate::error::{Error, Result};
use crate::siglent::ORDER;
use crate::siglent::bin::records::blocks::Slot;
use crate::siglent::bin::records::each_header;
use crate::siglent::bin::{Extension, File, Header, Layout, Magnitude};
use crate::siglent::records::Switch;
use crate::wire::tree::Typed;
use crate::wire::{Payload, Record};

/// The scales, times and rates that detection believes. Few accidents of bytes fall within it.
pub(crate) const BELIEVABLE: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

/// The one layout that the structure allows, or failing that the one that the size fits.
pub(crate) fn layout(bytes: &Payload) -> Result<Layout> {
    let candidates = candidates(bytes)?;
    let fits = |layout: &&Layout| decode(bytes, **layout).is_ok_and(|file| file.body_size() == file.data_size());
    if let [only] = candidates[..] {
        return Ok(only);
    }
    if let [only] = candidates.iter().filter(fits).collect::<Vec<_>>()[..] {
        return Ok(*only);
    }
    let names: Vec<String> = candidates.iter().map(Layout::to_string).collect();
    Err(Error::unknown_format(match names.len() {
        0 => format!("the header fits no Siglent layout; to force one, name it: {}", Layout::NAMES.join(", ")),
        _ => format!("this Siglent waveform could have the layout {}: name the right one", names.join(" or ")),
    }))
}

/// The layouts whose structure the header has.
pub(crate) fn candidates(bytes: &Payload) -> Result<Vec<Layout>> {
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
    if candidates.is_empty() && is_later_version(&head, version) {
        return Err(Error::unknown_version(format!(
            "this looks like a Siglent V{version} waveform, which is refused: no real file is known to verify it on"
        )));
    }
    Ok(candidates)
}

/// Whether more than the first word is that of V5 or V6, by the little that is known of them.
fn is_later_version(head: &Payload, version: u32) -> bool {
    /// V5 seems to be `later-xe`, this many bytes further on.
    const V5_SHIFT: usize = 8;
    /// The shortest header of V6, whose length and model follow the version.
    const V6_HEADER: u16 = 108;

    let fits_own_layout = match version {
        5 => headers(&head.slice(V5_SHIFT..), Layout::LaterXe).is_ok_and(|file| {
            let Header::LaterXe(header) = file.header else { return false };
            let mut settings =
                header.channels.iter().map(|channel| channel.scale).chain([header.timebase.per_division]);
            settings.any(|setting| is_setting(setting.scaled(), setting.magnitude))
        }),
        6 => {
            let model = head.peek(8, 32);
            let model = model.split(|&byte| byte == 0).next().unwrap_or_default();
            let is_name = model.len() >= 3 && model.iter().all(|byte| (b' '..=b'~').contains(byte));
            is_name && u16::read_if_present(head, u32::SIZE, ORDER).is_some_and(|length| length >= V6_HEADER)
        }
        _ => return false,
    };
    fits_own_layout || headers(head, Layout::V4).is_ok_and(|file| is_plausible(&file))
}

/// Magnitude 0 is what the zeros after any other format's number would read as.
fn is_setting(value: f64, magnitude: Magnitude) -> bool {
    BELIEVABLE.contains(&value) && magnitude != Magnitude::YOCTO
}

fn is_filled(extension: &Extension) -> bool {
    let mut codes = extension.codes_per_division.into_iter().chain([extension.math.codes_per_division]);
    (1..=100).contains(&extension.grid) && codes.any(|codes| (1..=65_536).contains(&codes))
}

fn is_plausible(file: &File) -> bool {
    let has_switches = (0..4).all(|index| file.switch(Slot::Channel(index)).name().is_some());
    let has_settings = each_header!(&file.header,
    old => {
        // A model with two channels may leave the scales of the other two at 0.
        let is_absent = |index: usize| index >= 2 && old.scales_mv[index] == 0.0 && old.enabled[index] == Switch::OFF;
        let has_scales = (0..4).all(|index| BELIEVABLE.contains(&old.scales_mv[index].into()) || is_absent(index));
        has_scales && file.sweep().per_division.is_finite() && file.saved().next().is_some()
    },
    new => {
        let time = new.timebase.per_division;
        let rate = new.timebase.sample_rate;
        let needs_no_rate = file.promised().first().is_some_and(|block| !matches!(block.slot, Slot::Channel(_)));
        is_setting(time.scaled(), time.magnitude) && (is_setting(rate.scaled(), rate.magnitude) || needs_no_rate)
    });
    has_switches && has_settings
}
