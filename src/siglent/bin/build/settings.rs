//! Each trace's vertical settings: those that the caller has set, and the rest chosen to suit them.

use super::{Builder, vertical_for};
use crate::error::Result;
use crate::model::Given;
use crate::siglent::bin::records::blocks::Slot;
use crate::siglent::bin::{File, Layout};
use crate::siglent::signal::{Scaling, Signal};

pub(crate) const SETTINGS: &[&str] = &[
    "header.scales",
    "header.offsets",
    "header.probes",
    "header.sample_width",
    "header.scales_mv",
    "header.offset_pixels",
    "header.channels[*].scale",
    "header.channels[*].offset",
    // Where codes per division are not stored, a reader tells them from the length of the sweep.
    "header.timebase.per_division",
    "header.timebase.sample_rate",
    "extension.sample_order",
    "extension.codes_per_division",
    "extension.math.scales",
    "extension.math.offsets",
    "extension.math.codes_per_division",
    "v4.scales",
    "v4.offsets",
    "v4.probes",
    "v4.codes_per_division",
];

impl Builder {
    /// The width of a sample, which the codes in a division depend on, and so is needed first.
    pub(super) fn bits_as_set(&self) -> Result<u32> {
        let mut file = self.blank()?;
        self.settings.apply(&mut file)?;
        Ok(file.bits())
    }

    /// Gives `slot` its scale, offset and probe. `file` has the fields that are `given` already.
    pub(super) fn set_vertical(&self, file: &mut File, slot: Slot, signal: &Signal, given: &Given) -> Result<Scaling> {
        let set = file.vertical(slot).map(|(set, _)| set).unwrap_or_default();
        let fields = file.vertical_fields(slot).unwrap_or_default();
        let is_given = |path: &Option<String>| path.as_ref().is_some_and(|path| given.has(path));

        let probe = if is_given(&fields.probe) { set.known_probe().unwrap_or(1.0) } else { signal.probe };
        let scale = given.has(&fields.scale).then_some(set.scale * probe);
        let offset = given.has(&fields.offset).then(|| match (self.layout, scale) {
            (Layout::Old, Some(_)) => -set.offset,
            // It counts pixels, so its value is not known before the scale is.
            (Layout::Old, None) => 0.0,
            _ => set.offset * probe,
        });
        let signal = signal.clone().probe(probe).with_settings(scale, offset);

        let mut codes = file.codes_per_division(slot);
        let is_free = matches!(slot, Slot::Channel(_)) && fields.codes.is_some() && !is_given(&fields.codes);
        if is_free && let Some(own) = signal.own_codes_per_division(self.bits)? {
            codes = own;
        }
        let scaling = signal.scaling(self.bits, codes.into())?;
        let chosen = vertical_for(self.layout, &signal, &scaling, codes)?;
        file.set_vertical(slot, &chosen);
        self.settings.apply(file)?;

        // A magnitude that is set without its value changes only how that is written.
        let stored = file.vertical(slot).map(|(stored, _)| stored).unwrap_or_default();
        let numbers = [(&fields.scale, chosen.scale / stored.scale), (&fields.offset, chosen.offset / stored.offset)];
        for (path, ratio) in numbers {
            if !given.has(path) && given.has(&path.replace(".value", ".magnitude")) && ratio.is_normal() {
                file.multiply(path, ratio)?;
            }
        }
        Ok(scaling)
    }
}
