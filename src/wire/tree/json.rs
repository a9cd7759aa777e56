//! Finding the way through JSON text, without ever holding it as values.
//!
//! serde_json judges the text, once. What follows relies on that, and only looks for where each value ends.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use memchr::{memchr, memchr2};
use serde::de::IgnoredAny;

use crate::error::{Error, Result};

pub(super) fn refuse(reason: impl ToString) -> Error {
    Error::refused("JSON", reason)
}

/// A well-formed JSON text.
pub(crate) struct Document<'a> {
    root: &'a str,
    /// The length of each long array and object by its address, so that it is not searched at every level.
    lengths: HashMap<usize, usize>,
}

impl<'a> Document<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self> {
        serde_json::from_str::<IgnoredAny>(text).map_err(|error| {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            Error::syntax(error.line(), format!("not valid JSON at column {}: {cause}", error.column()))
        })?;
        Ok(Self { root: text.trim_ascii(), lengths: long_lengths(text) })
    }

    pub(crate) fn root(&self) -> Json<'_> {
        Json { text: self.root, lengths: &self.lengths }
    }
}

/// The lengths for a [`Document`].
fn long_lengths(text: &str) -> HashMap<usize, usize> {
    const LONG: usize = 16 << 10;

    // Where each array or object that is still open starts. Nothing deeper than these is ever loaded.
    let mut starts = [0; 48];
    let mut depth = 0_usize;
    let mut lengths = HashMap::new();
    for (Range { start, end }, mark) in marks(text.as_bytes()) {
        match mark {
            b'[' | b'{' => {
                if let Some(place) = starts.get_mut(depth) {
                    *place = start;
                }
                depth += 1;
            }
            b']' | b'}' => {
                depth = depth.saturating_sub(1);
                if let Some(&opening) = starts.get(depth)
                    && end - opening >= LONG
                {
                    lengths.insert(text.as_ptr().addr() + opening, end - opening);
                }
            }
            _ => {}
        }
    }
    lengths
}

/// Each string, and each bracket outside those, with its first byte.
fn marks(text: &[u8]) -> impl Iterator<Item = (Range<usize>, u8)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].iter().position(|byte| matches!(byte, b'"' | b'[' | b']' | b'{' | b'}'))?;
        end = start + if text[start] == b'"' { string_len(&text[start..]) } else { 1 };
        Some((start..end, text[start]))
    })
}

/// The length of the array or object that `text` starts with.
fn nest_len(text: &[u8]) -> Option<usize> {
    let mut depth = 0_isize;
    marks(text).find_map(|(place, mark)| {
        depth += isize::from(matches!(mark, b'[' | b'{')) - isize::from(matches!(mark, b']' | b'}'));
        (depth == 0).then_some(place.end)
    })
}

/// The length of the string that `text` starts with, counting its quotes.
fn string_len(text: &[u8]) -> usize {
    let mut at = 1;
    while let Some(ahead) = text.get(at..).and_then(|rest| memchr2(b'"', b'\\', rest)) {
        at += ahead + 1;
        if text[at - 1] == b'"' {
            return at;
        }
        at += 1;
    }
    text.len()
}

/// The text of one well-formed JSON value.
#[derive(Clone, Copy)]
pub(crate) struct Json<'a> {
    pub(super) text: &'a str,
    lengths: &'a HashMap<usize, usize>,
}

type Visit<'v, 'a> = &'v mut dyn FnMut(&str, Json<'a>) -> Result<()>;

impl<'a> Json<'a> {
    pub(crate) fn is_null(self) -> bool {
        self.text == "null"
    }

    pub(crate) fn is_object(self) -> bool {
        self.text.starts_with('{')
    }

    /// A string's contents, or a number as it is spelled.
    pub(crate) fn scalar(self) -> Result<Cow<'a, str>> {
        match self.text.as_bytes().first() {
            Some(b'"') if memchr(b'\\', self.text.as_bytes()).is_none() => Ok(self.text[1..self.text.len() - 1].into()),
            Some(b'"') => serde_json::from_str(self.text).map(Cow::Owned).map_err(refuse),
            Some(b'{' | b'[' | b'n') => Err(refuse("expected a number or a string")),
            _ => Ok(self.text.into()),
        }
    }

    /// Visits the members of an object, or the items of an array with an empty key.
    pub(super) fn each(self, opening: char, visit: Visit<'_, 'a>) -> Result<()> {
        if !self.text.starts_with(opening) {
            return Err(refuse(if opening == '{' { "expected an object" } else { "expected an array" }));
        }
        let mut rest = self.text[1..].trim_ascii_start();
        while !rest.starts_with([']', '}']) {
            let key = if opening == '{' { self.take(&mut rest).scalar()? } else { "".into() };
            visit(&key, self.take(&mut rest))?;
        }
        Ok(())
    }

    /// Takes the value that `rest` starts with, and any comma or colon after it.
    fn take(self, rest: &mut &'a str) -> Self {
        let bytes = rest.as_bytes();
        let len = match bytes.first() {
            Some(b'"') => Some(string_len(bytes)),
            Some(b'[' | b'{') => self.lengths.get(&bytes.as_ptr().addr()).copied().or_else(|| nest_len(bytes)),
            _ => bytes.iter().position(|byte| b",]}".contains(byte) || byte.is_ascii_whitespace()),
        };
        let (text, after) = rest.split_at(len.unwrap_or(bytes.len()));
        *rest = after.trim_ascii_start().trim_start_matches([',', ':']).trim_ascii_start();
        Self { text, ..self }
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

pub(super) fn file_member<'a, 'k>(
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

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    fn walked(json: Json<'_>) -> Value {
        let mut members = Vec::new();
        let Some(opening) = json.text.chars().next().filter(|c| "[{".contains(*c)) else {
            return serde_json::from_str(json.text).unwrap();
        };
        let mut visit = |key: &str, value| {
            members.push((key.to_owned(), walked(value)));
            Ok(())
        };
        json.each(opening, &mut visit).unwrap();
        if opening == '{' { members.into_iter().collect() } else { members.into_iter().map(|(_, item)| item).collect() }
    }

    #[test]
    fn the_walk_finds_what_serde_json_does() {
        let tricky = r#"{"a\"]":[ ],"\u0062" :  { },"c":[1,-2.5e3 ,null,true,"\\","}\\\"µ",[[0]]] , "d" : 7}"#;
        let long = format!("[{}]", vec![tricky; 400].join("\r\n,"));
        let nested = format!(" {{\"long\": {long}, \"deep\": {}{long}{}}}\n", "[".repeat(60), "]".repeat(60));
        for text in [tricky, &long, &nested, "5", "\"[\""] {
            assert_eq!(walked(Document::parse(text).unwrap().root()), serde_json::from_str::<Value>(text).unwrap());
        }
    }
}
