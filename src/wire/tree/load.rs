//! Reading a tree from JSON, without ever holding the document as values.

use std::borrow::Cow;
use std::fmt::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::de::{Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::dump::{LONGEST_ZERO_RUN, is_omitted};
use super::{Name, Node};
use crate::error::{Error, Result};
use crate::wire::{ByteOrder, Joiner, Payload, Spool};

/// No format nests deeper, and the limit keeps hostile input off the stack.
const DEEPEST: usize = 16;

fn refuse(reason: impl ToString) -> Error {
    Error::refused("JSON", reason)
}

/// The text of one well-formed JSON value.
#[derive(Clone, Copy)]
pub(crate) struct Json<'a>(&'a str);

type Visit<'v, 'a> = &'v mut dyn FnMut(&str, Json<'a>) -> Result<()>;

impl<'a> Json<'a> {
    pub(crate) fn parse(document: &'a str) -> Result<Self> {
        let raw: &RawValue = serde_json::from_str(document).map_err(|error| {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            Error::syntax(error.line(), format!("not valid JSON at column {}: {cause}", error.column()))
        })?;
        Ok(Self(raw.get()))
    }

    pub(crate) fn is_null(self) -> bool {
        self.0 == "null"
    }

    pub(crate) fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    /// A string's contents, or a number as it is spelled.
    pub(crate) fn scalar(self) -> Result<Cow<'a, str>> {
        match self.0.as_bytes().first() {
            Some(b'"') if !self.0.contains('\\') => Ok(self.0[1..self.0.len() - 1].into()),
            Some(b'"') => serde_json::from_str(self.0).map(Cow::Owned).map_err(refuse),
            Some(b'{' | b'[' | b'n') => Err(refuse("expected a number or a string")),
            _ => Ok(self.0.into()),
        }
    }

    /// Visits the members of an object, or the items of an array with an empty key.
    fn each(self, opening: char, visit: Visit<'_, 'a>) -> Result<()> {
        if !self.0.starts_with(opening) {
            return Err(refuse(if opening == '{' { "expected an object" } else { "expected an array" }));
        }
        let mut failure = None;
        let outcome = serde_json::Deserializer::from_str(self.0).deserialize_any(Each { visit, failure: &mut failure });
        outcome.map_err(|error| failure.unwrap_or_else(|| refuse(error)))
    }

    /// The members of an object that has exactly these keys.
    pub(crate) fn members<const N: usize>(self, keys: [&str; N]) -> Result<[Self; N]> {
        let found = self.optional_members(keys)?;
        match found.iter().position(Option::is_none) {
            Some(missing) => Err(refuse(format!("the key `{}` is missing", keys[missing]))),
            None => Ok(found.map(|member| member.unwrap_or(self))),
        }
    }

    pub(crate) fn optional_members<const N: usize>(self, keys: [&str; N]) -> Result<[Option<Self>; N]> {
        let mut found = [None; N];
        self.each('{', &mut |key, value| file_member(&mut found, keys.iter().copied(), key, value))?;
        Ok(found)
    }

    /// Takes apart `{"Variant": value}`.
    pub(crate) fn variant<T: Copy>(self, variants: &[(&str, T)]) -> Result<(T, Self)> {
        let mut found = vec![None; variants.len()];
        self.each('{', &mut |key, value| file_member(&mut found, variants.iter().map(|(name, _)| *name), key, value))?;
        let mut given = variants.iter().zip(found).filter_map(|(&(_, variant), value)| Some((variant, value?)));
        given.next().filter(|_| given.next().is_none()).ok_or_else(|| refuse("expected one key, naming the variant"))
    }
}

fn file_member<'a, 'k>(
    found: &mut [Option<Json<'a>>],
    keys: impl Iterator<Item = &'k str> + Clone,
    key: &str,
    value: Json<'a>,
) -> Result<()> {
    let index = keys.clone().position(|known| known == key).ok_or_else(|| Error::not_found("key", key, keys))?;
    match found[index].replace(value) {
        Some(_) => Err(refuse(format!("the key `{key}` appears twice"))),
        None => Ok(()),
    }
}

/// Carries our own error out through serde.
struct Each<'v, 'a> {
    visit: Visit<'v, 'a>,
    failure: &'v mut Option<Error>,
}

impl<'a> Each<'_, 'a> {
    fn call(&mut self, key: &str, value: &'a RawValue) -> Option<()> {
        *self.failure = (self.visit)(key, Json(value.get())).err();
        self.failure.is_none().then_some(())
    }
}

impl<'a> Visitor<'a> for Each<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut items: A) -> Result<(), A::Error> {
        while let Some(value) = items.next_element()? {
            self.call("", value).ok_or_else(|| A::Error::custom("refused"))?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut members: A) -> Result<(), A::Error> {
        while let Some((key, value)) = members.next_entry::<String, _>()? {
            self.call(&key, value).ok_or_else(|| A::Error::custom("refused"))?;
        }
        Ok(())
    }
}

/// The state of one load: where it is, and where bytes go.
pub(crate) struct Loader<'a> {
    document: &'a str,
    path: String,
    depth: usize,
    pub(crate) spool: &'a Spool,
    pub(crate) order: ByteOrder,
    pub(crate) in_list: bool,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(document: &'a str, order: ByteOrder, spool: &'a Spool) -> Self {
        Self { document, path: String::new(), depth: 0, spool, order, in_list: false }
    }

    /// Gives an error the line of `json` and the current path, unless it has a line already.
    pub(crate) fn locate(&self, json: Json<'_>, error: Error) -> Error {
        if matches!(error, Error::Syntax { .. } | Error::Io { .. }) {
            return error;
        }
        let reason = error.into_reason();
        let offset = json.0.as_ptr().addr().saturating_sub(self.document.as_ptr().addr());
        let line = 1 + self.document.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Error::syntax(line, if self.path.is_empty() { reason } else { format!("{}: {reason}", self.path) })
    }

    fn within(
        &mut self,
        name: fmt::Arguments<'_>,
        json: Json<'_>,
        load: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let parent_len = self.path.len();
        let _ = self.path.write_fmt(name);
        self.depth += 1;
        let outcome = if self.depth > DEEPEST { Err(refuse("nested too deeply")) } else { load(self) };
        outcome.map_err(|error| self.locate(json, error))?;
        self.depth -= 1;
        self.path.truncate(parent_len);
        Ok(())
    }

    /// Loads a struct. Keys may come in any order.
    pub(crate) fn fields(&mut self, node: &mut dyn Node, names: &[Name], json: Json<'_>) -> Result<()> {
        let mut found = vec![None; names.len()];
        json.each('{', &mut |key, value| {
            file_member(&mut found, names.iter().map(|name| name.ours), key, value)
                .map_err(|error| self.locate(value, error))
        })?;
        for (index, (name, value)) in names.iter().zip(found).enumerate() {
            let Some(child) = node.child_mut(index) else { continue };
            let dot = if self.path.is_empty() { "" } else { "." };
            match value {
                Some(value) => {
                    self.within(format_args!("{dot}{}", name.ours), value, |loader| child.load(value, loader))?
                }
                None if is_omitted(child) => {}
                None => return Err(refuse(format!("the key `{}` is missing", name.ours))),
            }
        }
        Ok(())
    }

    pub(crate) fn each_item(
        &mut self,
        json: Json<'_>,
        load: &mut dyn FnMut(Json<'_>, &mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut index = 0;
        json.each('[', &mut |_, item| {
            self.within(format_args!("[{index}]"), item, |loader| load(item, loader))?;
            index += 1;
            Ok(())
        })
    }

    pub(super) fn bytes(&mut self, json: Json<'_>) -> Result<Payload> {
        let mut bytes = if self.in_list { Joiner::nested(self.spool) } else { Joiner::spooled(self.spool) };
        if json.0.starts_with('[') {
            self.each_item(json, &mut |chunk, _| Ok(bytes.push(&parse_bytes(&chunk.scalar()?)?)?))?;
        } else {
            bytes.push(&parse_bytes(&json.scalar()?)?)?;
        }
        Ok(bytes.finish()?)
    }
}

pub(super) fn parse_bytes(text: &str) -> Result<Payload> {
    match text.split_once(':') {
        Some(("hex", digits)) => parse_hex(digits).map(Payload::from),
        Some(("base64", text)) => {
            STANDARD.decode(text).map(Payload::from).map_err(|error| refuse(format!("bad base64: {error}")))
        }
        Some(("zeros", count)) => count
            .parse()
            .ok()
            .filter(|&count| count <= LONGEST_ZERO_RUN)
            .map(Payload::zeros)
            .ok_or_else(|| refuse(format!("`zeros:` takes a count up to {LONGEST_ZERO_RUN}"))),
        _ => Err(refuse("expected bytes, as `hex:0a1b`, `base64:...` or `zeros:N`")),
    }
}

pub(crate) fn parse_hex(digits: &str) -> Result<Vec<u8>> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|value| value as u8);
    digits
        .as_bytes()
        .chunks(2)
        .map(|pair| Some(digit(pair.first()?)? << 4 | digit(pair.get(1)?)?))
        .collect::<Option<_>>()
        .ok_or_else(|| refuse("expected pairs of hexadecimal digits"))
}
