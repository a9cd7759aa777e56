//! Calibrating by the probe factor, or by the scale and the offset.

use crate::error::{Error, Result};
use crate::model::{ChannelInfo, Correction};
use crate::siglent::PROBES;
use crate::siglent::bin::records::blocks::Slot;
use crate::siglent::bin::{File, Layout};
use crate::siglent::decimal::tidy;
use crate::wire::tree;

pub(crate) fn channel_infos(file: &File) -> Vec<ChannelInfo> {
    let mut infos = ChannelInfo::one_for_each(file.traces());
    for info in &mut infos {
        let fields = slot_of(file, &info.name).and_then(|slot| file.vertical_fields(slot));
        if fields.is_none_or(|fields| fields.probe.is_none()) {
            info.gain = None;
        }
        info.aliases.extend(info.name.strip_prefix('C').map(|number| format!("CH{number}")));
    }
    infos
}

fn slot_of(file: &File, id: &str) -> Option<Slot> {
    Slot::all(file.layout()).chain((0..4).map(Slot::Memory)).find(|slot| slot.to_string() == id)
}

pub(crate) fn correct_channel(file: &mut File, name: &str, correction: &Correction) -> Result<()> {
    let Some(slot) = slot_of(file, name) else { return Ok(()) };
    let Some(fields) = file.vertical_fields(slot) else { return Ok(()) };
    match correction.gain.zip(fields.probe) {
        Some((probe, path)) if PROBES.contains(&probe) => {
            tree::assign(file, &path, &format!("{:?}", tidy(probe)))?;
        }
        Some((probe, _)) => return Err(Error::refused("probe", format!("{probe:?} is no probe factor"))),
        None => {
            file.multiply(&fields.scale, correction.factor.abs())?;
            // The old layout's offset counts pixels, and so follows the scale.
            if file.layout() != Layout::Old {
                file.multiply(&fields.offset, correction.factor.abs())?;
            }
        }
    }
    if correction.factor < 0.0 {
        file.mirror_offset(slot);
    }
    if let Some(unit) = &correction.unit {
        file.set_unit(slot, unit);
    }
    Ok(())
}

impl File {
    /// A scale is never negative, so inverted values take mirrored codes. This offset holds them all exactly.
    fn mirror_offset(&mut self, slot: Slot) {
        let Some((mut vertical, _)) = self.vertical(slot) else { return };
        let step = vertical.scale / f64::from(self.codes_per_division(slot));
        let one_code = if self.layout() == Layout::Old { -step } else { step };
        vertical.offset = -vertical.offset - one_code;
        self.set_vertical(slot, &vertical);
    }

    /// Stores the unit, or no unit where the layout lacks that one.
    fn set_unit(&mut self, slot: Slot, unit: &str) {
        let Some((mut vertical, _)) = self.vertical(slot).filter(|_| self.layout() != Layout::Old) else { return };
        vertical.unit = if self.layout().has_unit(unit) { unit.to_owned() } else { String::new() };
        self.set_vertical(slot, &vertical);
    }
}
