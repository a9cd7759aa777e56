//! What follows an edit, what has no effect, what fields are for, and reshaping.

pub(super) mod reshape;

use super::records::geometry::HEADERS_END;
use super::{File, Unit, repair};
use crate::error::Result;
use crate::model::{ChannelInfo, Correction, Role, size};
use crate::siglent::PROBES;
use crate::siglent::decimal::tidy;
use crate::siglent::edit::product_fields;
use crate::siglent::import::number_in;
use crate::siglent::records::Switch;
use crate::wire::Text;

pub(super) fn derived(file: &File, path: &str) -> Vec<(String, String)> {
    let duration = || ("recording.duration".to_owned(), format!("{:?}", file.recording.true_duration()));
    (path == "recording.sample_rate").then(duration).into_iter().collect()
}

pub(super) fn inert(file: &File, path: &str) -> Option<String> {
    if matches!(path, "recording.time_per_division" | "recording.duration") {
        return Some("set recording.sample_rate to stretch x".to_owned());
    } else if path.starts_with("sectors[") && path.ends_with("_point") {
        return Some("x follows from the index of the first sector and from recording.sample_rate".to_owned());
    }
    let (slot, field) = path.strip_prefix("channels[")?.split_once("].")?;
    let slot: usize = slot.parse().ok()?;
    let channel = file.channels.get(slot)?;
    match field {
        "enabled" | "reserved" => None,
        _ if channel.enabled != Switch::ON => Some(format!("C{} is off: set that of a channel that is on", slot + 1)),
        "unit" if !channel.unit_label.to_string().is_empty() => Some(format!("set channels[{slot}].unit_label")),
        "scale" | "probe_index" | "custom_probe" => {
            Some(format!("set channels[{slot}].value_per_code and channels[{slot}].offset to scale the values"))
        }
        _ => None,
    }
}

fn slot_of(id: &str) -> Option<usize> {
    number_in(id, &["C"])?.checked_sub(1)
}

/// The probe is taken to be the custom one, since the table of the others is not published.
pub(super) fn channel_infos(file: &File) -> Vec<ChannelInfo> {
    let mut infos = ChannelInfo::one_for_each(file.traces());
    for info in &mut infos {
        let Some(slot) = slot_of(&info.name) else { continue };
        info.gain = Some(file.channels[slot].custom_probe).filter(|probe| PROBES.contains(probe));
        info.aliases.push(format!("CH{}", slot + 1));
    }
    infos
}

pub(super) fn correct_channel(file: &mut File, name: &str, correction: &Correction) -> Result<()> {
    let Some(channel) = slot_of(name).map(|slot| &mut file.channels[slot]) else { return Ok(()) };
    channel.custom_probe = correction.gain.map_or(channel.custom_probe, tidy);
    channel.scale = tidy(channel.scale * correction.factor.abs());
    channel.offset = tidy(channel.offset * correction.factor);
    channel.value_per_code = tidy(channel.value_per_code * correction.factor);
    if let Some(unit) = &correction.unit {
        channel.unit = if unit == "A" { Unit::A } else { Unit::V };
        channel.unit_label = Text::named("unit", unit)?;
    }
    Ok(())
}

pub(super) fn fields_for(file: &File, role: Role) -> Vec<String> {
    let mut paths = product_fields(role).to_vec();
    if role == Role::Filler {
        paths = vec!["after_product", "recording.reserved", "channels[*].reserved", "sectors[*].reserved"];
        let (geometry, bytes) = file.geometry();
        // Where the sectors are not found, or not all counted, samples may lie in these two.
        let is_found = file.recording.first_sector_offset == (HEADERS_END + file.reserved.len()) as u64;
        let points = size(file.recording.points);
        let is_counted = !geometry.slots.is_empty()
            && file.sectors.len() == points.div_ceil(geometry.capacity()).saturating_mul(geometry.slots.len())
            && repair::points_held(&geometry, &bytes, &file.recording) == points;
        paths.extend(is_found.then_some("reserved").into_iter().chain(is_counted.then_some("trailing")));
    }
    paths.into_iter().map(str::to_owned).collect()
}
