//! The value of one field.

use std::fmt;

use crate::wire::Payload;

/// The value of one field, in the type that the file stores.
///
/// It displays in the form that `set` takes. Text displays as it is, control characters included.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An integer of any width.
    Integer(i128),
    /// A single-precision float.
    F32(f32),
    /// A double-precision float.
    F64(f64),
    /// One bit.
    Bool(bool),
    /// Text, without its padding.
    Text(String),
    /// An entry of a code table.
    Code {
        /// The stored number.
        number: i64,
        /// Its name, if it is a known one.
        name: Option<String>,
    },
    /// Samples, or bytes without a known meaning.
    Bytes(Payload),
}

impl Value {
    /// Longer payloads display as their length.
    pub(super) const SHORT_BYTES: usize = 32;
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => number.fmt(f),
            // `Debug` switches to an exponent where `Display` would print hundreds of zeros.
            Self::F32(number) => write!(f, "{number:?}"),
            Self::F64(number) => write!(f, "{number:?}"),
            Self::Bool(bit) => bit.fmt(f),
            Self::Text(text) | Self::Code { name: Some(text), .. } => f.pad(text),
            Self::Code { number, name: None } => number.fmt(f),
            Self::Bytes(bytes) if bytes.len() <= Self::SHORT_BYTES => {
                write!(f, "hex:{}", super::dump::hex(&bytes.to_bytes()))
            }
            Self::Bytes(bytes) => write!(f, "<{} bytes>", bytes.len()),
        }
    }
}
