//! What the fields are for, which of them no trace depends on, and calibration.

use crate::error::Result;
use crate::lecroy::{Descriptor, File, TriggerTime};
use crate::model::scope::{below_a_millisecond, is_line_end, zero};
use crate::model::{Clock, Correction, Inert, Role, discard};
use crate::trace::Timestamp;
use crate::wire::Text;

pub(crate) fn fields_for(file: &File, role: Role) -> Vec<String> {
    let mut paths = match role {
        Role::Title => vec!["descriptor.label"],
        Role::Instrument => vec!["descriptor.instrument"],
        Role::Serial => vec!["descriptor.serial"],
        Role::Comment => vec!["user_text"],
        Role::Filler => vec!["descriptor.trigger_time.unused", "descriptor.plug_in.unused"],
        Role::Opaque => {
            vec!["descriptor_rest", "reserved_descriptor", "reserved_array", "reserved_array_2", "reserved_array_3"]
        }
        _ => Vec::new(),
    };
    if role == Role::Opaque && has_junk(file) {
        paths.push("trailing");
    }
    paths.into_iter().map(str::to_owned).collect()
}

/// Whether bytes follow the last block that cannot be samples.
fn has_junk(file: &File) -> bool {
    !is_line_end(&file.trailing) && file.descriptor.counts_agree()
}

pub(crate) fn drop_opaque(file: &mut File) -> Vec<String> {
    let mut steps = Vec::new();
    for (path, block) in file.reserved_blocks() {
        zero(&mut steps, path, block);
    }
    if has_junk(file) {
        discard(&mut steps, "after the last block", &mut file.trailing);
    }
    steps
}

pub(crate) fn clock(file: &File) -> Clock {
    const PATH: &str = "descriptor.trigger_time";

    let time = &file.descriptor.trigger_time;
    let fraction = below_a_millisecond(time.second);
    let edits = move |date: Timestamp| {
        let TriggerTime { second, minute, hour, day, month, year, .. } = TriggerTime::of(date)?;
        let fields = [
            ("year", year.to_string()),
            ("month", month.to_string()),
            ("day", day.to_string()),
            ("hour", hour.to_string()),
            ("minute", minute.to_string()),
            ("second", (second + fraction).to_string()),
        ];
        Ok(fields.into_iter().map(|(name, value)| (format!("{PATH}.{name}"), value)).collect())
    };
    Clock { path: PATH.to_owned(), reading: time.date(), edits: Box::new(edits) }
}

pub(crate) fn inert(file: &File, path: &str) -> Option<Inert> {
    let advice = match path.strip_prefix("descriptor.")? {
        "probe" | "vertical_scale" | "vernier" | "acquisition_offset" | "bits" => {
            "the values come from `descriptor.gain` and `descriptor.offset`"
        }
        "x_start" if !file.sweep_offsets.is_empty() => "x comes from `sweep_offsets`",
        "x_start" if !file.segments.is_empty() => "x comes from `segments[*].x_start`",
        "timebase" | "screen_start" => "x comes from `descriptor.x_start` and `descriptor.x_step`",
        _ => return None,
    };
    Some(Inert::new(advice).prefaced())
}

pub(crate) fn correct_channel(descriptor: &mut Descriptor, correction: &Correction) -> Result<()> {
    let scaled = |number: f32| (f64::from(number) * correction.factor + 0.0) as f32;
    descriptor.gain = scaled(descriptor.gain);
    descriptor.offset = scaled(descriptor.offset);
    if let Some(probe) = correction.gain {
        descriptor.probe = probe as f32;
    }
    if let Some(unit) = &correction.unit {
        descriptor.unit = Text::named("descriptor.unit", unit)?;
    }
    Ok(())
}
