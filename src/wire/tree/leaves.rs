//! Numbers, text and bytes as leaves: how each is shown, typed in and kept in JSON.

use super::dump::quoted;
use super::load::{parse_bytes, parse_hex};
use super::{Json, Leaf, Loader, Node, Output, Value, leaf_node};
use crate::error::{Error, Result};
use crate::wire::{ByteOrder, LongText, Payload, Reserved, Text};

fn refuse(reason: impl ToString) -> Error {
    Error::refused("value", reason)
}

pub(crate) fn looks_like_integer(text: &str) -> bool {
    text.trim().trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit())
}

/// Reads a decimal or `0x` integer. A zero fraction is allowed, since JSON tools add one.
pub(crate) fn parse_integer<T: TryFrom<i128>>(text: &str) -> Result<T> {
    let text = text.trim();
    let number = match text.strip_prefix("0x") {
        Some(digits) => i128::from_str_radix(digits, 16),
        None => text.strip_suffix(".0").unwrap_or(text).parse(),
    };
    let number = number.map_err(|_| refuse(format!("expected a whole number, found {text:?}")))?;
    T::try_from(number).map_err(|_| {
        let bits = 8 * size_of::<T>();
        let (low, high) = if T::try_from(-1).is_ok() {
            (-(1_i128 << (bits - 1)), (1_i128 << (bits - 1)) - 1)
        } else {
            (0, (1 << bits) - 1)
        };
        refuse(format!("{number} is out of range: the field holds {low} to {high}"))
    })
}

macro_rules! load_as_typed {
    () => {
        fn load(&mut self, json: Json<'_>, _: &mut Loader<'_>) -> Result<()> {
            self.assign(&json.scalar()?)
        }
    };
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Leaf for $type {
            fn value(&self) -> Value {
                Value::Integer((*self).into())
            }

            fn json(&self) -> String {
                self.to_string()
            }

            fn assign(&mut self, text: &str) -> Result<()> {
                *self = parse_integer(text)?;
                Ok(())
            }

            load_as_typed!();
        }

        leaf_node!([] $type, size_of::<$type>(), |a, b| a == b);
    )*};
}
integers!(i8, u8, i16, u16, i32, u32, i64, u64);

macro_rules! floats {
    ($($type:ty: $variant:ident),*) => {$(
        impl Leaf for $type {
            fn value(&self) -> Value {
                Value::$variant(*self)
            }

            fn json(&self) -> String {
                if self.is_nan() {
                    format!("\"nan:{:#x}\"", self.to_bits())
                } else if self.is_infinite() || self.to_bits() == <$type>::to_bits(-0.0) {
                    // Quoted, because JSON has no infinity and some tools drop a zero's sign.
                    format!("\"{self:?}\"")
                } else {
                    format!("{self:?}")
                }
            }

            fn assign(&mut self, text: &str) -> Result<()> {
                let text = text.trim();
                if let Some(bits) = text.strip_prefix("nan:") {
                    *self = Some(<$type>::from_bits(parse_integer(bits)?))
                        .filter(|number| number.is_nan())
                        .ok_or_else(|| refuse(format!("{bits} is not the bit pattern of a NaN")))?;
                    return Ok(());
                }
                let number: $type = text.parse().map_err(|_| refuse(format!("expected a number, found {text:?}")))?;
                let digits = text.split(['e', 'E']).next().unwrap_or_default();
                let is_nonzero_literal = digits.contains(|c: char| ('1'..='9').contains(&c));
                if is_nonzero_literal && (number.is_infinite() || number == 0.0) {
                    return Err(refuse(format!("{text} is out of range for a {}-bit float", 8 * size_of::<$type>())));
                }
                *self = number;
                Ok(())
            }

            load_as_typed!();
        }

        leaf_node!([] $type, size_of::<$type>(), |a, b| a.to_bits() == b.to_bits());
    )*};
}
floats!(f32: F32, f64: F64);

impl Leaf for bool {
    fn value(&self) -> Value {
        Value::Bool(*self)
    }

    fn json(&self) -> String {
        self.to_string()
    }

    fn assign(&mut self, text: &str) -> Result<()> {
        *self = match text.trim().to_ascii_lowercase().as_str() {
            "true" | "yes" | "1" => true,
            "false" | "no" | "0" => false,
            _ => return Err(refuse(format!("expected true or false, found {text:?}"))),
        };
        Ok(())
    }

    load_as_typed!();
}

leaf_node!([] bool, 1, |a, b| a == b);

impl<const N: usize, const PAD: u8> Leaf for Text<N, PAD> {
    fn value(&self) -> Value {
        Value::Text(self.to_string())
    }

    fn json(&self) -> String {
        let (text, after_nul) = self.split();
        let junk = after_nul.unwrap_or_default();
        let junk = &junk[..junk.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
        let plain = if PAD == 0 { &text } else { text.trim_end_matches(char::from(PAD)) };
        if plain.parse::<Self>().is_ok_and(|clean| clean == *self) {
            quoted(plain)
        } else {
            format!("{{\"text\": {}, \"after_nul\": \"{}\"}}", quoted(&text), crate::hex::encode(junk))
        }
    }

    fn after_nul(&self) -> Option<&[u8]> {
        self.split().1
    }

    #[cfg(feature = "random")]
    fn capacity(&self) -> Option<usize> {
        Some(Self::CAPACITY)
    }

    fn assign(&mut self, text: &str) -> Result<()> {
        self.set(text)
    }

    fn load(&mut self, json: Json<'_>, _: &mut Loader<'_>) -> Result<()> {
        if !json.is_object() {
            return self.set(&json.scalar()?);
        }
        let [text, after_nul] = json.members(["text", "after_nul"])?;
        *self = Self::join(&text.scalar()?, Some(&parse_hex(&after_nul.scalar()?)?))?;
        Ok(())
    }
}

leaf_node!([const N: usize, const PAD: u8] Text<N, PAD>, N, |a, b| a == b);

impl Leaf for Payload {
    fn value(&self) -> Value {
        Value::Bytes(self.clone())
    }

    fn json(&self) -> String {
        String::new()
    }

    fn payload(&self) -> Option<&Payload> {
        Some(self)
    }

    fn assign(&mut self, text: &str) -> Result<()> {
        *self = of_length(parse_bytes(text)?, self.len())?;
        Ok(())
    }

    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()> {
        *self = loader.bytes(json)?;
        Ok(())
    }
}

fn of_length(bytes: Payload, len: usize) -> Result<Payload> {
    if bytes.len() == len { Ok(bytes) } else { Err(refuse(format!("expected {len} bytes, found {}", bytes.len()))) }
}

impl Node for Payload {
    leaf_node!(@methods);

    fn size(&self) -> usize {
        self.len()
    }

    fn emit(&self, out: &mut Output) -> Result<()> {
        Ok(out.bytes.push(self)?)
    }
}

leaf_node!(@typed [] Payload, 0, |a, b| a == b);

impl Leaf for LongText {
    fn value(&self) -> Value {
        Value::Text(self.to_string())
    }

    fn json(&self) -> String {
        quoted(&self.exact())
    }

    /// Pads with blanks, since an edit moves nothing.
    fn assign(&mut self, text: &str) -> Result<()> {
        let room = self.0.len();
        let found = text.chars().count();
        if found > room {
            return Err(refuse(format!("too long: {found} characters, and the field holds {room}")));
        }
        *self = (text.to_owned() + &" ".repeat(room - found)).parse()?;
        Ok(())
    }

    fn load(&mut self, json: Json<'_>, _: &mut Loader<'_>) -> Result<()> {
        *self = json.scalar()?.parse()?;
        Ok(())
    }
}

impl Node for LongText {
    leaf_node!(@methods);

    fn size(&self) -> usize {
        self.0.len()
    }

    fn emit(&self, out: &mut Output) -> Result<()> {
        self.0.emit(out)
    }
}

leaf_node!(@typed [] LongText, 0, |a, b| a == b);

impl<const N: usize> Leaf for Reserved<N> {
    fn value(&self) -> Value {
        Value::Bytes(Reserved::payload(self).clone())
    }

    fn json(&self) -> String {
        String::new()
    }

    fn payload(&self) -> Option<&Payload> {
        Some(Reserved::payload(self))
    }

    fn is_reserved(&self) -> bool {
        true
    }

    fn assign(&mut self, text: &str) -> Result<()> {
        *self = Self::from_payload(of_length(parse_bytes(text)?, N)?).unwrap_or_default();
        Ok(())
    }

    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()> {
        *self = Self::from_payload(of_length(loader.bytes(json)?, N)?).unwrap_or_default();
        Ok(())
    }
}

leaf_node!([const N: usize] Reserved<N>, N, |a, b| a == b);

// A file that comes in either order has this as its first field. It takes no bytes.
impl Leaf for ByteOrder {
    fn value(&self) -> Value {
        Value::Text(self.to_string())
    }

    fn json(&self) -> String {
        quoted(&self.to_string())
    }

    fn assign(&mut self, text: &str) -> Result<()> {
        if text.parse::<Self>()? == *self {
            return Ok(());
        }
        Err(refuse("changing it would leave the samples as they are; reformat the file instead"))
    }

    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()> {
        *self = json.scalar()?.parse()?;
        loader.order = *self;
        Ok(())
    }
}

impl Node for ByteOrder {
    leaf_node!(@methods);

    fn size(&self) -> usize {
        0
    }

    fn emit(&self, _: &mut Output) -> Result<()> {
        Ok(())
    }
}

leaf_node!(@typed [] ByteOrder, 0, |a, b| a == b);

#[cfg(feature = "arbitrary")]
mod generators {
    use arbitrary::{Arbitrary, Result, Unstructured};

    use super::{LongText, Payload, Reserved, Text};

    impl<'a> Arbitrary<'a> for LongText {
        fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
            input.arbitrary::<Payload>().map(Self::from)
        }
    }

    impl<'a, const N: usize, const PAD: u8> Arbitrary<'a> for Text<N, PAD> {
        fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
            input.arbitrary::<[u8; N]>().map(Self::from)
        }
    }

    impl<'a, const N: usize> Arbitrary<'a> for Reserved<N> {
        fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
            input.arbitrary::<[u8; N]>().map(Self::from)
        }
    }

    impl<'a> Arbitrary<'a> for Payload {
        fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
            input.arbitrary::<Vec<u8>>().map(Self::from)
        }
    }
}
