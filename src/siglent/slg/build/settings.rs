//! Each channel's header: the fields that the caller has set, and the rest chosen to suit them.

use crate::error::Result;
use crate::model::Given;
use crate::siglent::records::Switch;
use crate::siglent::signal::{Scaling, Signal, centre};
use crate::siglent::slg::{Channel, Unit};
use crate::wire::Text;

pub(crate) const SETTINGS: &[&str] = &[
    "recording.bits",
    "channels[*].scale",
    "channels[*].offset",
    "channels[*].value_per_code",
    "channels[*].zero_code",
];

/// The header for `signal`. The fields of `slot` that are `given` are taken from `set`.
pub(super) fn channel(
    signal: &Signal,
    bits: u32,
    slot: usize,
    set: &Channel,
    given: &Given,
) -> Result<(Channel, Scaling)> {
    let setting = |field: &str, value: f64| given.has(&format!("channels[{slot}].{field}")).then_some(value);
    let usual_codes = f64::from(25_u32 << (bits - 8));
    let step = setting("value_per_code", set.value_per_code);
    let scale = step.map(|step| step.abs() * usual_codes).or(setting("scale", set.scale));
    let offset = setting("offset", set.offset);
    let zero_code = setting("zero_code", set.zero_code.into());

    let signal = signal.clone().with_settings(scale, offset);
    let codes_per_division = signal.own_codes_per_division(bits)?.map_or(usual_codes, f64::from);
    let scaling = signal.scaling(bits, codes_per_division)?;
    let value_per_code = step.unwrap_or(scaling.scale / codes_per_division);
    // The offset is that of the zero code, and the scaling's that of the middle one.
    let own_offset = zero_code.map_or(scaling.offset, |zero| scaling.offset + (centre(bits) - zero) * value_per_code);
    let unit = &signal.trace.unit;
    let channel = Channel {
        enabled: Switch::ON,
        custom_probe: signal.probe,
        scale: scaling.scale,
        offset: offset.unwrap_or(own_offset),
        value_per_code,
        zero_code: zero_code.unwrap_or(centre(bits)) as u32,
        unit: if unit == "A" { Unit::A } else { Unit::V },
        unit_label: Text::named(&format!("{} unit", signal.trace.id), unit)?,
        ..Channel::default()
    };
    Ok((channel, scaling))
}
