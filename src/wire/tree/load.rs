//! Reading a tree from JSON.

use std::fmt::{self, Write};

use base64::{DecodeSliceError, Engine};

use super::dump::{BASE64, LONGEST_ZERO_RUN, is_omitted};
use super::json::{Json, file_member, refuse};
use super::{Name, Node};
use crate::error::{Error, Result};
use crate::wire::{ByteOrder, Joiner, Payload, Spool};

/// No format nests deeper, and the limit keeps hostile input off the stack.
const DEEPEST: usize = 16;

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
        let offset = json.text.as_ptr().addr().saturating_sub(self.document.as_ptr().addr());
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
        bytes.reserve(json.text.len().min(Payload::LONG) / 4 * 3);
        let mut line = Vec::new();
        let mut add = |chunk: Json<'_>| {
            let text = chunk.scalar()?;
            match text.strip_prefix("base64:") {
                // Nearly all of a large dump is such lines, which need no payload of their own.
                Some(digits) => Ok(bytes.copy(parse_base64(digits, &mut line)?)?),
                None => Ok(bytes.push(&parse_bytes(&text)?)?),
            }
        };
        if json.text.starts_with('[') {
            self.each_item(json, &mut |chunk, _| add(chunk))?;
        } else {
            add(json)?;
        }
        Ok(bytes.finish()?)
    }
}

pub(super) fn parse_bytes(text: &str) -> Result<Payload> {
    match text.split_once(':') {
        Some(("hex", digits)) => parse_hex(digits).map(Payload::from),
        Some(("base64", digits)) => Ok(parse_base64(digits, &mut Vec::new())?.to_vec().into()),
        Some(("zeros", count)) => count
            .parse()
            .ok()
            .filter(|&count| count <= LONGEST_ZERO_RUN)
            .map(Payload::zeros)
            .ok_or_else(|| refuse(format!("`zeros:` takes a count up to {LONGEST_ZERO_RUN}"))),
        _ => Err(refuse("expected bytes, as `hex:0a1b`, `base64:...` or `zeros:N`")),
    }
}

fn parse_base64<'b>(digits: &str, buffer: &'b mut Vec<u8>) -> Result<&'b [u8]> {
    buffer.resize(base64::decoded_len_estimate(digits.len()), 0);
    match BASE64.decode_slice(digits, buffer) {
        Ok(len) => Ok(&buffer[..len]),
        Err(DecodeSliceError::DecodeError(error)) => Err(refuse(format!("bad base64: {error}"))),
        Err(error) => Err(refuse(error)),
    }
}

pub(super) fn parse_hex(digits: &str) -> Result<Vec<u8>> {
    crate::hex::decode(digits).ok_or_else(|| refuse("expected pairs of hexadecimal digits"))
}
