//! What has no effect, what fields are for, and reshaping.

use super::build::interleave;
use super::{File, Header, SLOTS, repair};
use crate::error::Result;
use crate::model::{Correction, Homes, Part, Role, size};
use crate::note::{Note, NoteCode};
use crate::siglent::common_len;
use crate::siglent::edit::product_fields;
use crate::siglent::import::{homes, number_in, numbered};
use crate::siglent::records::Switch;
use crate::trace::{ImportOptions, Trace};
use crate::wire::{Payload, Text};

pub(super) fn inert(file: &File, path: &str) -> Option<String> {
    let (field, slot) = path.strip_prefix("header.")?.strip_suffix(']')?.split_once('[')?;
    let text = match field {
        "unit_codes" | "units" => "units",
        "measurement_codes" | "measurements" => "measurements",
        "source_codes" | "sources" => "sources",
        "second_source_codes" | "second_sources" => "second_sources",
        "precisions" | "precision_codes" => return Some("it only sets how the instrument shows the values".to_owned()),
        _ => return None,
    };
    let slot: usize = slot.parse().ok()?;
    let slots = file.header.slots();
    if slots.contains(&slot) {
        return (field != text).then(|| format!("set header.{text}[{slot}]"));
    }
    Some(format!("T{} is off: set that of a trace that is on, such as header.{text}[{}]", slot + 1, slots.first()?))
}

pub(super) fn fields_for(file: &File, role: Role) -> Vec<String> {
    let paths = match role {
        Role::Filler if repair::uncounted_rows(file) == 0 && !repair::is_width_in_doubt(file) => {
            &["header.reserved", "trailing"][..]
        }
        Role::Filler => &["header.reserved"],
        _ => product_fields(role),
    };
    paths.iter().map(|&path| path.to_owned()).collect()
}

/// The values are stored calibrated, so the header holds only their unit.
pub(super) fn correct_channel(file: &mut File, name: &str, correction: &Correction) -> Result<()> {
    if let (Some(number), Some(unit)) = (number_in(name, &["T"]), &correction.unit) {
        file.header.units[number - 1] = Text::named("unit", unit)?;
    }
    Ok(())
}

pub(super) fn reshape(
    parts: &[Part<'_, File>],
    options: &ImportOptions,
    notes: &mut Vec<Note>,
) -> Result<(File, Homes)> {
    let lead = &parts[0];
    let base = parts[0].file;
    let own: Vec<&Trace> = parts.iter().map(|part| &part.own).collect();
    let numbers = numbered(&own, &["T"], 1..=SLOTS, "traces")?;
    let is_untouched = |part: &Part<'_, File>| std::ptr::eq(part.file, base) && part.is_whole();
    if parts.iter().all(is_untouched) && parts.len() == base.header.slots().len() {
        return Ok((base.clone(), homes("T", &numbers)));
    }
    let points = common_len(parts.iter().map(|part| &part.new))?;
    let mut header = Header { enabled: [Switch::OFF; SLOTS], trace_count: parts.len() as u32, ..base.header.clone() };
    let mut columns = vec![None; SLOTS];
    for (part, number) in parts.iter().zip(&numbers) {
        if (part.file.header.interval_ms, part.first_point) != (header.interval_ms, lead.first_point) {
            return Err(part.own.unsuited(&format!("has other times than {}, and they would share rows", lead.own.id)));
        }
        let from = numbered(&[&part.own], &["T"], 1..=SLOTS, "traces")?[0];
        header.copy_trace(number - 1, &part.file.header, from - 1);
        columns[number - 1] = Some(part.bytes(options, notes)?);
    }
    if lead.first_point > 0 {
        // Rows are timed from the start of the log, so that start has to move to the first of them.
        let skipped = (lead.first_point as u64).saturating_mul(header.interval_ms.into());
        header.start_time = header.start_time.after(skipped).unwrap_or(header.start_time);
        let message = "a measure log counts x from its start time, so that is moved to the first row kept";
        notes.push(Note::new(NoteCode::Converted, message));
    }
    if points != size(header.points) {
        let stop_time = header.stop_time.clone();
        header.set_points(points)?;
        if stop_time.is_unset() {
            header.stop_time = stop_time;
        }
    }
    if !base.trailing.is_empty() {
        let message = format!("the {} bytes after the last row are left out", base.trailing.len());
        notes.push(Note::new(NoteCode::RecordLeftOut, message));
    }
    let data = interleave(columns.into_iter().flatten().collect());
    Ok((File { product: base.product.clone(), header, data, trailing: Payload::default() }, homes("T", &numbers)))
}

impl Header {
    /// Turns `slot` on, with the settings that `source` has in its slot `from`.
    fn copy_trace(&mut self, slot: usize, source: &Self, from: usize) {
        self.enabled[slot] = Switch::ON;
        self.origins[slot] = source.origins[from];
        self.source_codes[slot] = source.source_codes[from];
        self.second_source_codes[slot] = source.second_source_codes[from];
        self.measurement_codes[slot] = source.measurement_codes[from];
        self.unit_codes[slot] = source.unit_codes[from];
        self.precisions[slot] = source.precisions[from];
        self.precision_codes[slot] = source.precision_codes[from];
        self.origin_names[slot].clone_from(&source.origin_names[from]);
        self.sources[slot].clone_from(&source.sources[from]);
        self.second_sources[slot].clone_from(&source.second_sources[from]);
        self.measurements[slot].clone_from(&source.measurements[from]);
        self.units[slot].clone_from(&source.units[from]);
    }
}
