//! Writing a tree as JSON, in constant memory.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::sync::LazyLock;

use base64::Engine;
use base64::engine::{self, general_purpose};

use super::{Node, Shape, Value};
use crate::hex;
use crate::wire::Payload;

/// The longest `zeros:N`, which keeps a small dump from describing a vast file.
pub(super) const LONGEST_ZERO_RUN: usize = 32 << 20;

/// The limits of `{"repeat": N, "each": ...}`, for the same reason.
pub(crate) const MOST_REPEATS: usize = 1024;
pub(crate) const LARGEST_REPEATED: usize = 256;

/// The bytes in one `base64:` line.
const LINE: usize = 3072;

cfg_select! {
    any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")) => {
        pub(super) static BASE64: LazyLock<engine::Simd> = LazyLock::new(|| engine::Simd::standard(general_purpose::PAD));
    }
    _ => {
        pub(super) static BASE64: LazyLock<engine::GeneralPurpose> = LazyLock::new(|| general_purpose::STANDARD);
    }
}

pub(crate) fn quoted(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    // JSON lets DEL and the C1 controls through, but a terminal acts on them.
    json.chars().fold(String::with_capacity(json.len()), |mut safe, c| {
        let _ = if c.is_control() { write!(safe, "\\u{:04x}", u32::from(c)) } else { safe.write_char(c) };
        safe
    })
}

/// Absent fields and empty payloads are left out of a dump, and need not be in one.
pub(super) fn is_omitted(node: &dyn Node) -> bool {
    match node.shape() {
        Shape::Absent => true,
        Shape::Leaf(leaf) => node.tag().is_none() && leaf.payload().is_some_and(Payload::is_empty),
        _ => false,
    }
}

fn new_line(out: &mut dyn Write, depth: usize) -> io::Result<()> {
    const INDENT: &[u8] = b"\n                                        ";
    out.write_all(&INDENT[..INDENT.len().min(1 + 2 * depth)])
}

pub(crate) fn write_json(node: &dyn Node, depth: usize, out: &mut dyn Write) -> io::Result<()> {
    let Some(tag) = node.tag() else { return write_untagged(node, depth, out) };
    write!(out, "{{\"{tag}\": ")?;
    write_untagged(node, depth, out)?;
    out.write_all(b"}")
}

fn write_untagged(node: &dyn Node, depth: usize, out: &mut dyn Write) -> io::Result<()> {
    let names = match node.shape() {
        Shape::Absent => return out.write_all(b"null"),
        Shape::Leaf(leaf) => {
            return match leaf.payload() {
                Some(bytes) => write_bytes(bytes, depth, out),
                None => out.write_all(leaf.json().as_bytes()),
            };
        }
        Shape::Fields { names, .. } => Some(names),
        Shape::Items { .. } => None,
    };
    let mut written = 0;
    let mut on_one_line = true;
    out.write_all(if names.is_some() { b"{" } else { b"[" })?;
    let mut next = 0;
    while next < node.child_count() {
        let index = next;
        let copies = copies(node, next);
        next += copies;
        let Some(child) = node.child(index).filter(|child| names.is_none() || !is_omitted(&**child)) else { continue };
        on_one_line = names.is_none() && matches!(child.shape(), Shape::Leaf(_));
        if written > 0 {
            out.write_all(if on_one_line { b", " } else { b"," })?;
        }
        if !on_one_line {
            new_line(out, depth + 1)?;
        }
        if let Some(names) = names {
            write!(out, "\"{}\": ", names[index].ours)?;
        }
        if copies > 1 {
            write!(out, "{{\"repeat\": {copies}, \"each\": ")?;
        }
        write_json(&*child, depth + 1, out)?;
        out.write_all(if copies > 1 { b"}" } else { b"" })?;
        written += 1;
    }
    if !on_one_line {
        new_line(out, depth)?;
    }
    out.write_all(if names.is_some() { b"}" } else { b"]" })
}

/// How many small items of a lazy list are the same from `index` on, as an index's unused slots are.
fn copies(list: &dyn Node, index: usize) -> usize {
    let Some(first) = list.undecoded(index).filter(|(bytes, _)| bytes.len() <= LARGEST_REPEATED) else { return 1 };
    1 + (index + 1..index + MOST_REPEATS).take_while(|&other| list.undecoded(other).as_ref() == Some(&first)).count()
}

/// Bytes are one chunk or an array of them, each `hex:`, `base64:` or `zeros:`.
fn write_bytes(bytes: &Payload, depth: usize, out: &mut dyn Write) -> io::Result<()> {
    if bytes.len() <= LONGEST_ZERO_RUN && bytes.is_zero() {
        return write!(out, "\"zeros:{}\"", bytes.len());
    }
    if bytes.len() <= Value::SHORT_BYTES {
        return write!(out, "\"hex:{}\"", hex::encode(&bytes.to_bytes()));
    }
    let mut start = 0;
    let mut text = String::new();
    while start < bytes.len() {
        out.write_all(if start == 0 { b"[" } else { b"," })?;
        new_line(out, depth + 1)?;
        let lines = (start..bytes.len()).step_by(LINE).take(LONGEST_ZERO_RUN / LINE).map(|at| bytes.take(at, LINE));
        let zeros: usize = lines.take_while(Payload::is_zero).map(|line| line.len()).sum();
        if zeros > 0 {
            write!(out, "\"zeros:{zeros}\"")?;
            start += zeros;
        } else {
            text.clear();
            BASE64.encode_string(bytes.peek(start, LINE), &mut text);
            write!(out, "\"base64:{text}\"")?;
            start += LINE;
        }
    }
    new_line(out, depth)?;
    out.write_all(b"]")
}
