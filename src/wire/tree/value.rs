//! The value of one field.

use std::fmt;

use serde::{Serialize, Serializer};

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

    /// The number, if it is one or is a code's.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::F32(number) => Some(number.into()),
            Self::F64(number) => Some(number),
            Self::Code { number, .. } => Some(number as f64),
            _ => None,
        }
    }

    /// The integer, a code's number, or a bit as 0 or 1.
    pub fn as_i64(&self) -> Option<i64> {
        match *self {
            Self::Integer(number) => number.try_into().ok(),
            Self::Bool(bit) => Some(bit.into()),
            Self::Code { number, .. } => Some(number),
            _ => None,
        }
    }

    /// The text, or a known code's name.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) | Self::Code { name: Some(text), .. } = self { Some(text) } else { None }
    }

    /// The bytes of a payload or a reserved area.
    pub fn as_bytes(&self) -> Option<&Payload> {
        if let Self::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    /// As it displays, but with every byte of a long payload.
    pub(crate) fn to_text(&self) -> String {
        self.as_bytes()
            .map_or_else(|| self.to_string(), |bytes| format!("hex:{}", crate::hex::encode(&bytes.to_bytes())))
    }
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
                write!(f, "hex:{}", crate::hex::encode(&bytes.to_bytes()))
            }
            Self::Bytes(bytes) => write!(f, "<{} bytes>", bytes.len()),
        }
    }
}

/// A number, a boolean, or else the text that it displays as. Numbers that JSON lacks are
/// `NaN`, `inf` and `-inf`.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Integer(number) => serializer.serialize_i128(number),
            // By way of its digits, so that 0.1 is not widened to 0.10000000149.
            Self::F32(number) if number.is_finite() => {
                serializer.serialize_f64(self.to_string().parse().unwrap_or(number.into()))
            }
            Self::F64(number) if number.is_finite() => serializer.serialize_f64(number),
            Self::Bool(bit) => serializer.serialize_bool(bit),
            Self::Code { number, name: None } => serializer.serialize_i64(number),
            _ => serializer.collect_str(self),
        }
    }
}

macro_rules! value_from {
    ($($variant:ident: $($type:ty),*;)*) => {$($(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*)*};
}

value_from! {
    Integer: i8, u8, i16, u16, i32, u32, i64, u64;
    F32: f32;
    F64: f64;
    Bool: bool;
    Text: &str, String;
    Bytes: Vec<u8>, Payload;
}
