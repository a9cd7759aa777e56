//! A channel header's calibration, and its point and direction.

use crate::error::{Error, Result};
use crate::model::{ChannelInfo, Correction, Site};
use crate::trace::Location;
use crate::wire::Text;
use crate::xmx::records::split_id;
use crate::xmx::{Address, Channel, Direction, File};

/// Where two headers have one address, the first counts.
fn index_of(file: &File, address: Address) -> Option<usize> {
    file.channels.iter().position(|channel| channel.address == address)
}

fn index_for(file: &File, id: &str) -> Option<usize> {
    index_of(file, split_id(id)?.1)
}

pub(in crate::xmx) fn channel_infos(file: &File) -> Vec<ChannelInfo> {
    let describe = |channel: &Channel| ChannelInfo {
        name: channel.address.to_string(),
        aliases: vec![channel.title.to_string()],
        unit: channel.unit.to_string(),
        gain: Some(f64::from(channel.slope)).filter(|slope| slope.is_normal()),
        powers: Vec::new(),
    };
    let mut infos: Vec<ChannelInfo> = file.channels.iter().map(describe).collect();
    for trace in file.traces() {
        if let Some(index) = index_for(file, &trace.id) {
            infos[index].powers.push((trace.id, 1.0));
        }
    }
    infos
}

/// The slope and the offset only record what the samples have had applied, and are kept true.
pub(in crate::xmx) fn correct_channel(file: &mut File, name: &str, correction: &Correction) -> Result<()> {
    let Some(index) = index_of(file, name.parse()?) else { return Ok(()) };
    let channel = &mut file.channels[index];
    channel.slope = correction.gain.unwrap_or(f64::from(channel.slope) * correction.factor) as f32;
    channel.offset = (f64::from(channel.offset) * correction.factor + 0.0) as f32;
    if let Some(unit) = &correction.unit {
        channel.unit = Text::named("unit", unit)?;
    }
    Ok(())
}

pub(in crate::xmx) fn site(file: &File, id: &str) -> Option<Site> {
    let channel = format!("channels[{}]", index_for(file, id)?);
    let path = format!("{channel}.position");
    let edits = move |location: Location| {
        let Some(direction) = Direction(location.direction.0.into()).name() else {
            return Err(Error::refused(
                "location",
                format!("XMX has only the directions X, Y and Z, and so no {location}"),
            ));
        };
        Ok(vec![
            (format!("{channel}.position"), location.point.to_string()),
            (format!("{channel}.direction"), direction),
        ])
    };
    Some(Site { path, edits: Box::new(edits) })
}
