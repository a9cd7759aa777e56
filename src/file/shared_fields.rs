//! Fields that serve more than themselves: a text with two roles, and a checksum.

use super::{File, each_file, each_format};
use crate::error::Result;
use crate::model::{Model, Role, checksum};
use crate::wire::Payload;
use crate::wire::tree::Value;

impl File {
    /// What stands between the model and the serial number, if `role` shares its field with the other.
    fn mark_for(&self, role: Role) -> Option<char> {
        each_format!(self.format(), M => M::SERIAL_MARK).filter(|_| matches!(role, Role::Instrument | Role::Serial))
    }

    /// As much of a field's `value` as plays `role`.
    pub(super) fn part_of(&self, role: Role, value: Value) -> Value {
        let (Some(mark), Value::Text(text)) = (self.mark_for(role), &value) else { return value };
        let (model, serial) = text.split_once(mark).unwrap_or((text, ""));
        Value::Text(if role == Role::Serial { serial } else { model }.to_owned())
    }

    /// What to set a field to so that `role` reads `part`. `value` gives the field as it is.
    pub(super) fn with_part(&self, role: Role, part: &str, value: impl FnOnce() -> Option<Value>) -> String {
        let Some(mark) = self.mark_for(role) else { return part.to_owned() };
        let text = value().map(|value| value.to_string()).unwrap_or_default();
        let (model, serial) = text.split_once(mark).unwrap_or((&text, ""));
        if role == Role::Serial { format!("{model}{mark}{part}") } else { format!("{part}{mark}{serial}") }
    }

    /// `changed`, which are this file's bytes with some changed in place, with any checksum following them.
    pub(crate) fn sealed(&self, changed: Payload) -> Result<Payload> {
        each_file!(self, file => checksum::sealed(file, changed))
    }

    /// A warning if its checksum is wrong. It reads the whole file.
    #[cfg(feature = "convert")]
    pub(crate) fn note_on_checksum(&self) -> Option<crate::Note> {
        each_file!(self, file => checksum::mismatch(file))?;
        let message = "the checksum is wrong, so some bytes have changed since the file was written";
        Some(crate::Note::new(crate::NoteCode::Doubtful, message).with_remedy(crate::Remedy::Check))
    }

    /// The path of its checksum, and the value that follows the changes of `edited`.
    pub(super) fn checksum_for(&self, edited: &Self) -> Result<Option<(&'static str, u64)>> {
        let Some(path) = each_file!(self, file => file.checksum_path()) else { return Ok(None) };
        let changed = each_file!(edited, file => crate::wire::tree::assemble(file, file.byte_order()))?;
        Ok(each_file!(self, file => checksum::following(file, &changed))?.map(|sum| (path, sum)))
    }
}
