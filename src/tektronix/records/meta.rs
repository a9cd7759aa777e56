//! The named values that newer models put after the checksum.

use super::codes::EntryType;
use crate::error::{Error, Result};
use crate::model::narrow;
use crate::wire::LongText;
use crate::wire::prelude::*;
use crate::wire::tree::{Choice, Node, Value};

pub(crate) const MAGIC: &str = "tekmeta!";

/// The trailer `tekmeta!`. `meta.yOffset` is short for the value of the entry of that key.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct Meta {
    /// `tekmeta!`.
    pub magic: Text<8, b' '>,
    /// The number of entries.
    pub count: u32,
    /// The entries, which an oscilloscope sorts by key.
    pub entries: Vec<Entry>,
}

/// One named value.
#[derive(Clone, Debug, Group!)]
#[non_exhaustive]
pub struct Entry {
    /// The length of the key.
    #[doc = unit!("byte")]
    pub key_size: u32,
    /// Its name. Any that starts with `IQ_` makes pairs of samples complex.
    pub key: LongText,
    /// The type of the value.
    pub value_type: EntryType,
    /// The length of the value, if that is text.
    #[doc = unit!("byte")]
    pub text_size: Option<u32>,
    /// The value. Those of `yOffset` and `yPosition` only place the trace on the screen.
    pub value: EntryValue,
}

/// The value of an [`Entry`].
#[derive(Clone, Debug, Choice!)]
pub enum EntryValue {
    /// Text, which may be empty.
    Text(LongText),
    /// A signed integer.
    I32(i32),
    /// A double-precision float.
    F64(f64),
    /// An unsigned integer.
    U32(u32),
}

impl Entry {
    /// An entry, with the sizes and the type that its key and value have.
    ///
    /// # Errors
    /// The key is not Windows-1252 text.
    pub fn new(key: &str, value: EntryValue) -> Result<Self> {
        let key: LongText = key.parse().map_err(|error: Error| error.in_field("key"))?;
        let (value_type, text_size) = match &value {
            EntryValue::Text(text) => (EntryType::TEXT, Some(narrow("text_size", text.size())?)),
            EntryValue::I32(_) => (EntryType::I32, None),
            EntryValue::F64(_) => (EntryType::F64, None),
            EntryValue::U32(_) => (EntryType::U32, None),
        };
        Ok(Self { key_size: narrow("key_size", key.size())?, key, value_type, text_size, value })
    }

    pub(crate) fn fact(&self) -> (String, Value) {
        let value = match &self.value {
            EntryValue::Text(text) => Value::Text(text.to_string()),
            EntryValue::I32(number) => Value::Integer((*number).into()),
            EntryValue::F64(number) => Value::F64(*number),
            EntryValue::U32(number) => Value::Integer((*number).into()),
        };
        (self.key.to_string(), value)
    }
}

impl Meta {
    /// Replaces the entry that has this one's key, or adds it where an oscilloscope would.
    pub(crate) fn put(&mut self, entry: Entry) -> Result<()> {
        let key = entry.key.to_string();
        self.entries.retain(|own| own.key != entry.key);
        let place = self.entries.iter().position(|own| own.key.to_string() > key).unwrap_or(self.entries.len());
        self.entries.insert(place, entry);
        self.magic = MAGIC.parse()?;
        self.count = narrow("meta.count", self.entries.len())?;
        Ok(())
    }
}
