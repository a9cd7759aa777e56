//! The text fields of records.

use std::borrow::Cow;
use std::fmt;
use std::io::{Read, Seek, Write};
use std::str::FromStr;

use deku::ctx::{Endian, Order};
use deku::{DekuError, DekuReader, DekuWriter, reader::Reader, writer::Writer};
use encoding_rs::WINDOWS_1252;

use super::Payload;
use super::payload::outside_deku;
use crate::error::{Error, Result};

/// `N` bytes of Windows-1252 text, filled up with `PAD`: NULs, or blanks in SDD.
///
/// It displays up to the first NUL, without trailing blanks. Whatever an instrument left after
/// that is kept until the text is set.
///
/// ```
/// let mut unit = labfmt::Text::<6>::default();
/// unit.set("m/s²")?;
/// assert_eq!(unit.as_bytes(), b"m/s\xb2\0\0");
/// assert!(unit.set("metres").is_err()); // no room for the NUL
/// assert_eq!(unit.to_string(), "m/s²");
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Text<const N: usize, const PAD: u8 = 0>([u8; N]);

impl<const N: usize, const PAD: u8> Text<N, PAD> {
    /// The most characters that [`Self::set`] takes. A NUL-padded field keeps room for one NUL.
    pub const CAPACITY: usize = if PAD == 0 { N - 1 } else { N };

    /// Replaces the text and pads the rest of the field.
    ///
    /// # Errors
    /// Text that is too long, holds a NUL or is outside Windows-1252 is refused, never cut.
    pub fn set(&mut self, text: &str) -> Result<()> {
        *self = text.parse()?;
        Ok(())
    }

    /// All `N` bytes, as stored.
    pub fn as_bytes(&self) -> &[u8; N] {
        &self.0
    }

    /// Text for the field `path`, which an error names.
    pub(crate) fn named(path: &str, text: &str) -> Result<Self> {
        text.parse().map_err(|error: Error| error.in_field(path))
    }

    /// As much of `text` as fits, for conversion between formats, which names the loss.
    pub(crate) fn fit(text: &str) -> Self {
        let mut field = Self::default();
        for (byte, character) in field.0[..Self::CAPACITY].iter_mut().zip(text.chars()) {
            *byte = encode_character(character).unwrap_or(b'?');
        }
        field
    }

    /// The text with its blanks, and what follows its NUL if it has one.
    pub(super) fn split(&self) -> (Cow<'_, str>, Option<&[u8]>) {
        let end = self.0.iter().position(|&byte| byte == 0);
        let (text, _) = WINDOWS_1252.decode_without_bom_handling(&self.0[..end.unwrap_or(N)]);
        (text, end.map(|end| &self.0[end + 1..]))
    }

    /// The inverse of [`Self::split`]. Longer text overwrites the junk, which has no meaning.
    pub(super) fn join(text: &str, after_nul: Option<&[u8]>) -> Result<Self> {
        let mut bytes = encode(text, N)?;
        let pad = if after_nul.is_some() { 0 } else { PAD };
        if let Some(junk) = after_nul {
            bytes.push(0);
            bytes.extend_from_slice(junk);
        }
        Ok(Self(std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(pad))))
    }
}

/// Text from a file, made harmless to a terminal: control characters and those that turn the
/// direction of writing become escapes such as `\t`.
pub fn escaped(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars().map(|c| if is_unsafe(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// Text that came from a file, as the file has it.
pub(crate) fn stored_text(text: &str) -> Vec<u8> {
    WINDOWS_1252.encode(text).0.into_owned()
}

/// What follows a NUL as text, unless that is only padding.
pub(crate) fn hidden_text(bytes: &[u8]) -> Option<String> {
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    Some(text.trim_matches(['\0', ' ']).to_owned()).filter(|text| !text.is_empty())
}

fn encode_character(character: char) -> Option<u8> {
    let mut utf8 = [0; 4];
    let (bytes, _, unmappable) = WINDOWS_1252.encode(character.encode_utf8(&mut utf8));
    bytes.first().copied().filter(|&byte| !unmappable && byte != 0)
}

fn encode(text: &str, capacity: usize) -> Result<Vec<u8>> {
    let refuse = |reason: String| Error::refused("text", reason);
    let bytes = text
        .chars()
        .map(|c| encode_character(c).ok_or_else(|| refuse(format!("{c:?} cannot be stored as Windows-1252 text"))))
        .collect::<Result<Vec<u8>>>()?;
    if bytes.len() > capacity {
        return Err(refuse(format!("too long: {} characters, and the field holds {capacity}", bytes.len())));
    }
    Ok(bytes)
}

impl<const N: usize, const PAD: u8> Default for Text<N, PAD> {
    fn default() -> Self {
        Self([PAD; N])
    }
}

impl<const N: usize, const PAD: u8> From<[u8; N]> for Text<N, PAD> {
    fn from(bytes: [u8; N]) -> Self {
        Self(bytes)
    }
}

impl<const N: usize, const PAD: u8> FromStr for Text<N, PAD> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bytes = encode(text, Self::CAPACITY)?;
        let mut field = Self::default();
        field.0[..bytes.len()].copy_from_slice(&bytes);
        Ok(field)
    }
}

impl<const N: usize, const PAD: u8> fmt::Display for Text<N, PAD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.split().0.trim_end_matches(' '))
    }
}

impl<const N: usize, const PAD: u8> PartialEq<str> for Text<N, PAD> {
    /// Compares the text as it displays.
    fn eq(&self, other: &str) -> bool {
        self.split().0.trim_end_matches(' ') == other
    }
}

impl<const N: usize, const PAD: u8> PartialEq<&str> for Text<N, PAD> {
    fn eq(&self, other: &&str) -> bool {
        self == *other
    }
}

impl<const N: usize, const PAD: u8> fmt::Debug for Text<N, PAD> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let used = self.0.iter().rposition(|&byte| byte != PAD).map_or(0, |last| last + 1);
        write!(f, "\"{}\"", self.0[..used].escape_ascii())
    }
}

impl<const N: usize, const PAD: u8> DekuReader<'_, Endian> for Text<N, PAD> {
    fn from_reader_with_ctx<R: Read + Seek>(reader: &mut Reader<R>, _: Endian) -> Result<Self, DekuError> {
        let mut bytes = [0; N];
        reader.read_bytes_const(&mut bytes, Order::Msb0)?;
        Ok(Self(bytes))
    }
}

impl<const N: usize, const PAD: u8> DekuWriter<Endian> for Text<N, PAD> {
    fn to_writer<W: Write + Seek>(&self, writer: &mut Writer<W>, _: Endian) -> Result<(), DekuError> {
        writer.write_bytes(&self.0)
    }
}

/// Windows-1252 text of any length, which ends a record.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct LongText(pub(super) Payload);

impl LongText {
    /// Every character, NULs and trailing blanks included.
    pub(super) fn exact(&self) -> String {
        WINDOWS_1252.decode_without_bom_handling(&self.0.to_bytes()).0.into_owned()
    }
}

impl From<Payload> for LongText {
    fn from(bytes: Payload) -> Self {
        Self(bytes)
    }
}

impl FromStr for LongText {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.split('\0').map(|part| encode(part, usize::MAX)).collect::<Result<Vec<_>>>()?;
        Ok(Self(parts.join(&0).into()))
    }
}

impl fmt::Display for LongText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.exact().trim_end_matches([' ', '\0']))
    }
}

impl fmt::Debug for LongText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.exact().fmt(f)
    }
}

outside_deku!(LongText);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_survives_being_shown_and_set() {
        for byte in 1..=255 {
            let field = Text::<3>::from([byte, b'x', 0]);
            assert_eq!(field.to_string().parse::<Text<3>>().unwrap(), field);
        }
    }

    #[test]
    fn junk_after_the_nul_is_hidden_and_kept() {
        let field = Text::<8>::from(*b"ab \0tral");
        assert_eq!(field.to_string(), "ab");
        let (text, junk) = field.split();
        assert_eq!(Text::join(&text, junk).unwrap(), field);
    }

    #[test]
    fn blank_padded_text_may_fill_its_field() {
        assert_eq!("ab".parse::<Text<4, b' '>>().unwrap().as_bytes(), b"ab  ");
        assert!("abcd".parse::<Text<4, b' '>>().is_ok());
        assert!("abcd".parse::<Text<4>>().is_err());
    }

    #[test]
    fn text_outside_the_code_page_is_refused() {
        for text in ["Ω", "a\0b"] {
            assert!(text.parse::<Text<8>>().unwrap_err().to_string().contains("Windows-1252"));
        }
    }
}
