//! The text that a scrub removes, and the search for other copies of it.

use std::collections::BTreeSet;

use memchr::memmem;

use crate::wire::tree::{Leaf, Value};
use crate::wire::{Payload, stored_text};

/// Shorter text could be anything, so it counts only as a whole word of what a user typed.
const DISTINCT: usize = 4;
/// Shorter text turns up among samples by chance, unless its letter case counts too.
const RARE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// All of a serial number or a name.
    Whole,
    /// One word of such, or of what hid behind it.
    Word,
    /// A title or a comment, which is a secret only outside the fields that were to stay.
    Prose,
}

/// What bytes are, as far as that decides whether a match in them is a copy of a secret.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Setting {
    /// A title or a comment.
    Typed,
    /// Other text, such as a unit or the name of a telescope, which programs may go by.
    Keyword,
    /// Anything that is not text.
    Binary,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Secret {
    pub(super) kind: Kind,
    pub(super) text: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Secrets(BTreeSet<Secret>);

impl Secret {
    /// Whether a keyword could have this text for reasons of its own.
    pub(super) fn is_plain_word(&self) -> bool {
        self.kind == Kind::Word || self.text.iter().all(u8::is_ascii_alphabetic)
    }

    /// Whether its match `at` a place in `bytes` is a copy of it, and no accident.
    fn is_copied(&self, bytes: &[u8], at: usize, setting: Setting) -> bool {
        let is_boundary = |byte: Option<&u8>| byte.is_none_or(|byte| !byte.is_ascii_alphanumeric());
        let is_whole_word = is_boundary(bytes[..at].last()) && is_boundary(bytes.get(at + self.text.len()));
        let is_distinct = self.text.len() >= DISTINCT;
        match setting {
            Setting::Binary => is_distinct,
            _ if self.kind == Kind::Prose => false,
            Setting::Typed => is_distinct || is_whole_word,
            Setting::Keyword => is_distinct && (is_whole_word || !self.is_plain_word()),
        }
    }
}

impl Secrets {
    /// Adds what a field shows, each long word of that, and what hides behind it.
    pub(super) fn add_name(&mut self, value: &Value, hidden: &[u8]) {
        let Value::Text(shown) = value else { return };
        let shown = stored_text(shown.trim());
        let is_separator = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphanumeric();
        for word in shown.split(is_separator).chain(hidden.split(is_separator)) {
            if word.len() >= DISTINCT && word != shown {
                self.add(Kind::Word, word);
            }
        }
        self.add(Kind::Whole, &shown);
    }

    /// Adds a title or a comment.
    pub(super) fn add_prose(&mut self, leaf: &dyn Leaf) {
        if let Value::Text(shown) = leaf.value()
            && shown.trim().len() >= RARE
        {
            self.add(Kind::Prose, &stored_text(shown.trim()));
        }
    }

    fn add(&mut self, kind: Kind, text: &[u8]) {
        // One character over and over is padding or a placeholder.
        if text.iter().any(|byte| *byte != text[0]) {
            self.0.insert(Secret { kind, text: text.to_vec() });
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each copy of a secret in `bytes`, in any letter case, with its offset.
    pub(super) fn copies_in(&self, bytes: &[u8], setting: Setting) -> Vec<(usize, &Secret)> {
        let lower = bytes.to_ascii_lowercase();
        let mut copies = Vec::new();
        for secret in self.0.iter().filter(|secret| secret.kind != Kind::Prose || setting == Setting::Binary) {
            for at in memmem::find_iter(&lower, &secret.text.to_ascii_lowercase()) {
                if secret.is_copied(bytes, at, setting) {
                    copies.push((at, secret));
                }
            }
        }
        copies
    }

    /// Where in a whole `file` any secret stands, single words aside, whatever its fields are.
    pub(super) fn offsets_in(&self, file: &Payload) -> BTreeSet<usize> {
        const PIECE: usize = 1 << 20;

        let mut offsets = BTreeSet::new();
        let Some(longest) = self.0.iter().map(|secret| secret.text.len()).max() else { return offsets };
        for start in (0..file.len()).step_by(PIECE) {
            let bytes = file.peek(start, PIECE + longest);
            for (at, secret) in self.copies_in(&bytes, Setting::Binary) {
                let is_unlikely = secret.text.len() >= RARE || bytes[at..].starts_with(&secret.text);
                if secret.kind != Kind::Word && is_unlikely {
                    offsets.insert(start + at);
                }
            }
        }
        offsets
    }
}
