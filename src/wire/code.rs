//! Open codes: integers with names for the values that are known.

use crate::error::{Error, Result};

/// Defines integer newtypes with named constants.
///
/// Files hold values that no table lists, so an enum will not do. A constant's name, in lower case
/// with hyphens, is what `get` shows and `set` takes. A function after `or` reads other spellings.
macro_rules! codes {
    ($(
        $(#[$attribute:meta])*
        pub struct $name:ident($repr:ty) {
            $($(#[$doc:meta])* $constant:ident = $number:literal),* $(,)?
        } $(or $spelt:path;)?
    )*) => {$(
        $(#[$attribute])*
        ///
        /// It displays as a name where one is known, and parses from a name or a number.
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
        pub struct $name(pub $repr);

        impl $name {
            $(
                $(#[$doc])*
                #[doc = concat!("Code ", stringify!($number), ".")]
                pub const $constant: Self = Self($number);
            )*

            pub(crate) const KNOWN: &[(&str, Self)] = &[$((stringify!($constant), Self::$constant)),*];

            /// The code's name, if it is a known one.
            pub fn name(self) -> Option<String> {
                let (constant, _) = Self::KNOWN.iter().find(|(_, code)| *code == self)?;
                Some(constant.to_ascii_lowercase().replace('_', "-"))
            }
        }

        const _: () = {
            use std::{fmt, io};

            use $crate::wire::tree::{self, Json, Leaf, Loader, Value};
            use $crate::error::Result;

            impl fmt::Display for $name {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    f.pad(&self.name().unwrap_or_else(|| self.0.to_string()))
                }
            }

            impl fmt::Debug for $name {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    write!(f, "{}({self})", stringify!($name))
                }
            }

            impl std::str::FromStr for $name {
                type Err = $crate::Error;

                fn from_str(text: &str) -> Result<Self> {
                    $crate::wire::parse_code(text, Self::KNOWN, Self)$(.or_else(|error| $spelt(text.trim()).ok_or(error)))?
                }
            }

            impl<'a, C> deku::DekuReader<'a, C> for $name where $repr: deku::DekuReader<'a, C> {
                fn from_reader_with_ctx<R: io::Read + io::Seek>(
                    reader: &mut deku::reader::Reader<R>,
                    context: C,
                ) -> Result<Self, deku::DekuError> {
                    <$repr>::from_reader_with_ctx(reader, context).map(Self)
                }
            }

            impl<C> deku::DekuWriter<C> for $name where $repr: deku::DekuWriter<C> {
                fn to_writer<W: io::Write + io::Seek>(
                    &self,
                    writer: &mut deku::writer::Writer<W>,
                    context: C,
                ) -> Result<(), deku::DekuError> {
                    self.0.to_writer(writer, context)
                }
            }

            impl Leaf for $name {
                fn value(&self) -> Value {
                    Value::Code { number: self.0.into(), name: self.name() }
                }

                fn json(&self) -> String {
                    self.name().map_or_else(|| self.0.to_string(), |name| tree::quoted(&name))
                }

                fn is_unknown_code(&self) -> bool {
                    Self::KNOWN.iter().all(|(_, code)| code != self)
                }

                fn codes(&self) -> Vec<(String, i64)> {
                    Self::KNOWN.iter().map(|(_, code)| (code.to_string(), code.0.into())).collect()
                }

                fn assign(&mut self, text: &str) -> Result<()> {
                    *self = text.parse()?;
                    Ok(())
                }

                fn load(&mut self, json: Json<'_>, _: &mut Loader<'_>) -> Result<()> {
                    self.assign(&json.scalar()?)
                }
            }

            tree::leaf_node!([] $name, size_of::<$repr>(), |a, b| a == b);

            #[cfg(feature = "arbitrary")]
            impl<'a> arbitrary::Arbitrary<'a> for $name {
                fn arbitrary(input: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
                    Ok(if input.ratio(1, 8)? { Self(input.arbitrary()?) } else { input.choose(Self::KNOWN)?.1 })
                }
            }
        };
    )*};
}
pub(crate) use codes;

/// Finds a code by number, or by name in any case and with any punctuation.
pub(crate) fn parse_code<C: Copy, R: TryFrom<i128>>(text: &str, known: &[(&str, C)], wrap: fn(R) -> C) -> Result<C> {
    if super::tree::looks_like_integer(text) {
        return super::tree::parse_integer(text).map(wrap);
    }
    // A leading minus is part of the meaning, as in the direction `-x`.
    let plain = |name: &str| -> String {
        let name = name.strip_prefix('-').map_or_else(|| name.to_owned(), |rest| format!("minus{rest}"));
        name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    };
    let wanted = plain(text.trim());
    known.iter().find(|(name, _)| plain(name) == wanted).map(|&(_, code)| code).ok_or_else(|| {
        Error::not_found("code", text, known.iter().map(|(name, _)| name.to_ascii_lowercase().replace('_', "-")))
    })
}
