//! The 8-byte words of a header, and the classes that they make, which may end early or run on.

use crate::wire::tree::{Node, Value};
use crate::wire::{ByteOrder, Payload, Record, Text, decode};

/// The bytes in one word of a header.
pub(in crate::sdd) const WORD: usize = 8;

/// One word of blank-padded text.
pub(super) type Word = Text<WORD, b' '>;

/// What UniPOPS stores where it has no number. Where it has no text, it stores blanks.
pub(in crate::sdd) const UNDEFINED: f64 = f64::INFINITY;

/// More bytes than the known fields of any class take.
const LONGEST_CLASS: usize = 64 * WORD;

/// The bytes of one class.
pub(super) struct Class {
    pub(super) bytes: Payload,
    pub(super) order: ByteOrder,
}

impl Class {
    /// The fields that fit. A class may end within a field of several words, which is then absent.
    pub(super) fn fields<T: Record>(&self) -> T {
        let bytes = self.bytes.peek(0, LONGEST_CLASS);
        let mut lengths = (0..=bytes.len() / WORD).rev().map(|words| words * WORD);
        lengths.find_map(|len| decode(&bytes[..len], self.order.endian())).unwrap_or_else(T::blank)
    }

    /// The fields that fit, with the bytes after them in the record's `spare`.
    pub(super) fn read<T: Record>(&self, spare: fn(&mut T) -> &mut Payload) -> T {
        let mut record: T = self.fields();
        *spare(&mut record) = self.bytes.slice(record.size()..);
        record
    }
}

/// A class with all its fields, and nothing defined.
pub(in crate::sdd) fn undefined_class<T: Record>() -> T {
    fn undefine(node: &mut dyn Node) {
        if let Some(leaf) = node.leaf_mut() {
            let undefined = if matches!(leaf.value(), Value::F64(_)) { "inf" } else { "" };
            // A number takes the one, and any text or an empty `spare` the other.
            let _ = leaf.assign(undefined);
        }
        (0..node.child_count()).for_each(|index| node.child_mut(index).map_or((), undefine));
    }

    let mut record: T = Class { bytes: Payload::zeros(LONGEST_CLASS), order: ByteOrder::Big }.fields();
    undefine(&mut record);
    record
}

/// A number that is present and has a value.
pub(in crate::sdd) fn defined(word: Option<f64>) -> Option<f64> {
    word.filter(|number| number.is_finite())
}

/// A number that is whole and not negative.
pub(in crate::sdd) fn whole(word: Option<f64>) -> Option<usize> {
    // The limit is far beyond any file, and keeps sums of a few such counts from overflowing.
    word.filter(|number| number.fract() == 0.0 && (0.0..(usize::MAX / 16) as f64).contains(number))
        .map(|number| number as usize)
}

/// Text without its padding. An absent word is blank.
pub(in crate::sdd) fn text<const N: usize>(word: Option<Text<N, b' '>>) -> String {
    word.map(|text| text.to_string()).unwrap_or_default()
}
