//! What the fields are for, which of them no trace depends on, and calibration.

use crate::error::{Error, Result};
use crate::model::scope::zero;
use crate::model::{Clock, Correction, Inert, Role, discard};
use crate::tektronix::trace::since_1970;
use crate::tektronix::{EntryValue, File};
use crate::trace::Timestamp;
use crate::wire::Text;

pub(crate) fn fields_for(file: &File, role: Role) -> Vec<String> {
    let of_curves = |field: &str| [format!("curve.{field}"), format!("curves[*].{field}")];
    match role {
        Role::Title => vec!["header.label".to_owned()],
        Role::Comment => {
            let entries = file.entries().iter().enumerate();
            let texts = entries.filter(|(_, entry)| matches!(entry.value, EntryValue::Text(_)));
            let typed = texts.filter(|(_, entry)| entry.key.to_string() != "IQ_windowType");
            typed.map(|(index, _)| format!("meta.entries[{index}].value")).collect()
        }
        // These bits hold uninitialised memory too, but share their word, so they must be set and not overwritten.
        Role::Identity => of_curves("state.unused").into(),
        // Some models leave uninitialised memory in all of these.
        Role::Filler => {
            let extents =
                ["vertical", "second_vertical", "horizontal", "second_horizontal"].map(|name| format!("{name}.extent"));
            let zoom = (file.header.vertical_zoom != 1.0).then(|| "header.vertical_zoom".to_owned());
            extents.into_iter().chain(zoom).chain(of_curves("checksum_type")).chain(of_curves("checksum")).collect()
        }
        Role::Opaque if has_sound_end(file) => {
            let has_trailer = !crate::model::scope::is_line_end(&file.trailing);
            ["gap"].into_iter().chain(has_trailer.then_some("trailing")).map(str::to_owned).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether the checksum is where all the headers say, so that what lies after it is no samples.
pub(crate) fn has_sound_end(file: &File) -> bool {
    file.checksum.is_some() && file.counted_end() == file.layout().end()
}

pub(crate) fn drop_opaque(file: &mut File) -> Vec<String> {
    let mut steps = Vec::new();
    if fields_for(file, Role::Opaque).iter().any(|path| path == "trailing") {
        discard(&mut steps, "at the end of the file", &mut file.trailing);
        if let Some(meta) = &mut file.meta {
            meta.count = meta.entries.len() as u32;
        }
    }
    if has_sound_end(file) {
        let cleared = file.gap.chunks(..).map(|bytes| crate::wire::byte_sum(&bytes)).sum();
        file.checksum = file.checksum.map(|sum| sum.wrapping_sub(cleared));
        zero(&mut steps, "gap", &mut file.gap);
    }
    steps
}

/// The time of the first frame, with which the others move.
pub(crate) fn clock(file: &File) -> Clock {
    let (first, others) = (file.update.clone(), file.updates.clone());
    let edits = move |date: Timestamp| {
        date.parts()?;
        let shift = since_1970(date) - first.milliseconds();
        let others = others.iter().enumerate().filter(|(_, update)| update.seconds != 0 || first.seconds == 0);
        let others = others.map(|(index, update)| (format!("updates[{index}]"), update.into_owned()));
        let mut edits = Vec::new();
        for (path, update) in [("update".to_owned(), first.clone())].into_iter().chain(others) {
            let moved = update
                .later(shift, 0.0)
                .ok_or_else(|| Error::refused("date", "the file holds the years 1902 to 2037"))?;
            edits.push((format!("{path}.seconds"), moved.seconds.to_string()));
            if shift % 1000 != 0 {
                edits.push((format!("{path}.second_fraction"), moved.second_fraction.to_string()));
            }
        }
        Ok(edits)
    };
    Clock { path: "update.seconds".to_owned(), reading: file.update.date(), edits: Box::new(edits) }
}

pub(crate) fn inert(file: &File, path: &str) -> Option<Inert> {
    let is_entry = |key: &str| file.path_of_entry(key).is_some_and(|own| own == path);
    let advice = if path.starts_with("vertical_view.") || is_entry("yOffset") || is_entry("yPosition") {
        "the values come from `vertical.scale`, `vertical.offset` and `vertical.unit`"
    } else if path.starts_with("horizontal_view.") {
        "x comes from `horizontal.scale`, `horizontal.offset` and `update.trigger_fraction`"
    } else {
        return None;
    };
    Some(Inert::new(advice).prefaced())
}

pub(crate) fn correct_channel(file: &mut File, correction: &Correction) -> Result<()> {
    file.vertical.scale *= correction.factor;
    file.vertical.offset = file.vertical.offset * correction.factor + 0.0;
    file.vertical_view.scale *= correction.factor.abs();
    if let Some(unit) = &correction.unit {
        file.vertical.unit = Text::named("vertical.unit", unit)?;
        file.vertical_view.unit = file.vertical.unit;
    }
    Ok(())
}

impl File {
    /// The path of the value that has this key, in any letter case.
    pub(crate) fn path_of_entry(&self, key: &str) -> Option<String> {
        let index = self.entries().iter().position(|entry| entry.key.to_string().eq_ignore_ascii_case(key))?;
        Some(format!("meta.entries[{index}].value"))
    }
}
