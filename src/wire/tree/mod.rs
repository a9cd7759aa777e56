//! A file as a tree of named fields.
//!
//! The derives in this module give each record a [`Node`]. Writing, field paths, offsets, diffs,
//! descriptions and JSON are all walks over that tree, so no format lists its fields a second time.
//!
//! Neither serde nor a reflection crate would do, because they see values and this sees bytes. A
//! node knows its size and offset in the file, the order that offsets give its children, and the
//! exact bits of a NaN or what follows a NUL. A list of millions of blocks stays undecoded until one
//! is asked for, and can still be set by path. Writing is a walk that shares the samples it passes.

mod compare;
mod containers;
mod derives;
mod dump;
mod json;
mod leaves;
mod load;
mod path;
mod value;

use std::ops::Deref;

pub(crate) use compare::{Mismatch, compare, reads_back_differently};
pub(crate) use derives::{
    ArrangedGroup, Bits, Choice, Group, Record, alias, bit_width, declared_unit, doc_text, leaf_node, struct_node, unit,
};
pub(crate) use dump::{LARGEST_REPEATED, MOST_REPEATS, quoted, write_json};
pub(crate) use json::{Document, Json};
pub(crate) use leaves::{looks_like_integer, parse_integer};
pub(crate) use load::Loader;
pub(crate) use path::{
    Place, Route, Step, assign, children, expand, locate, not_one_value, route, value_at, walk, with_node,
};
pub use value::Value;

use super::{ByteOrder, Joiner, Payload};
use crate::error::Result;

/// A field's name, and what its attributes say of it.
#[derive(Debug)]
pub(crate) struct Name {
    pub(crate) ours: &'static str,
    /// The vendor's name, from `#[doc(alias)]`.
    pub(crate) alias: Option<&'static str>,
    pub(crate) doc: &'static str,
    /// From `#[doc = unit!("Hz")]`.
    pub(crate) unit: Option<&'static str>,
    pub(crate) bits: Option<u32>,
}

pub(crate) enum Shape<'a> {
    Leaf(&'a dyn Leaf),
    /// A struct. The fields of a `packed` one share its bytes.
    Fields {
        names: &'static [Name],
        packed: bool,
    },
    /// An array. Looking into a `lazy` one may touch the whole file.
    Items {
        lazy: bool,
    },
    /// An optional field that this file does not have.
    Absent,
}

/// A child that is part of its parent, or was decoded for the occasion.
pub(crate) enum Held<'a> {
    Borrowed(&'a dyn Node),
    Owned(Box<dyn Node>),
}

impl Deref for Held<'_> {
    type Target = dyn Node;

    fn deref(&self) -> &dyn Node {
        match self {
            Self::Borrowed(node) => *node,
            Self::Owned(node) => node.as_ref(),
        }
    }
}

/// Where nodes are encoded to.
pub(crate) struct Output {
    pub(crate) bytes: Joiner,
    pub(crate) order: ByteOrder,
}

/// Anything in a file's model. Its bytes are those of its children, one after another.
pub(crate) trait Node: 'static {
    fn shape(&self) -> Shape<'_>;

    /// The bytes that it takes in the file.
    fn size(&self) -> usize;

    fn emit(&self, out: &mut Output) -> Result<()>;

    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()>;

    fn leaf_mut(&mut self) -> Option<&mut dyn Leaf> {
        None
    }

    fn child_count(&self) -> usize {
        0
    }

    fn child(&self, _index: usize) -> Option<Held<'_>> {
        None
    }

    fn child_mut(&mut self, _index: usize) -> Option<&mut dyn Node> {
        None
    }

    /// The children's indexes in file order, where that is not the order of declaration.
    fn arrangement(&self) -> Option<Vec<usize>> {
        None
    }

    /// Where a child starts within this node.
    fn child_offset(&self, index: usize) -> usize {
        in_file_order(self)
            .take_while(|&other| other != index)
            .filter_map(|other| self.child(other))
            .map(|child| child.size())
            .sum()
    }

    /// Whether any code under it is unknown, outside lazy lists. Structs answer without a walk.
    fn has_unknown_code(&self) -> bool {
        match self.shape() {
            Shape::Leaf(leaf) => leaf.is_unknown_code(),
            Shape::Items { lazy: true } => false,
            _ => (0..self.child_count()).filter_map(|index| self.child(index)).any(|child| child.has_unknown_code()),
        }
    }

    /// The name of the variant, if this node is an enum.
    fn tag(&self) -> Option<&'static str> {
        None
    }

    /// For an option or an enum, a blank of each thing that it can hold.
    fn alternatives(&self) -> Vec<Box<dyn Node>> {
        Vec::new()
    }

    /// For a list of any length, a blank element.
    fn blank_element(&self) -> Option<Box<dyn Node>> {
        None
    }

    /// A lazy child's bytes, which are quicker to compare than to decode.
    fn undecoded(&self, _index: usize) -> Option<(Payload, ByteOrder)> {
        None
    }
}

/// The part of a node's interface that needs its type.
pub(crate) trait Typed: Node + Clone {
    /// The fixed size in bytes, counting no optional field, vector or payload.
    const SIZE: usize;

    /// All zeros.
    fn blank() -> Self;

    /// Equality, with floats compared by their bits.
    fn same(&self, other: &Self) -> bool;
}

/// A single value.
pub(crate) trait Leaf {
    fn value(&self) -> Value;

    /// The lossless JSON form. Bytes have none here, since they are streamed.
    fn json(&self) -> String;

    /// Sets the value from what a person typed.
    fn assign(&mut self, text: &str) -> Result<()>;

    /// Sets the value from its JSON form.
    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()>;

    fn payload(&self) -> Option<&Payload> {
        None
    }

    fn is_unknown_code(&self) -> bool {
        false
    }

    /// The names and numbers of the known codes.
    fn codes(&self) -> Vec<(String, i64)> {
        Vec::new()
    }

    /// The bytes of fixed-width text that follow its NUL.
    fn after_nul(&self) -> Option<&[u8]> {
        None
    }

    /// The most characters that fixed-width text can be set to.
    #[cfg(feature = "random")]
    fn capacity(&self) -> Option<usize> {
        None
    }

    /// Whether it is bytes inside a record, and so not samples.
    fn is_reserved(&self) -> bool {
        false
    }

    fn rust_type(&self) -> &'static str {
        std::any::type_name::<Self>()
    }
}

fn in_file_order<N: Node + ?Sized>(node: &N) -> impl Iterator<Item = usize> + use<N> {
    let arrangement = node.arrangement();
    (0..node.child_count()).map(move |place| arrangement.as_ref().map_or(place, |indexes| indexes[place]))
}

pub(crate) fn emit_children(node: &dyn Node, out: &mut Output) -> Result<()> {
    in_file_order(node).filter_map(|index| node.child(index)).try_for_each(|child| child.emit(out))
}

/// The bytes of `node`. Payloads are shared, not copied.
pub(crate) fn assemble(node: &dyn Node, order: ByteOrder) -> Result<Payload> {
    let mut out = Output { bytes: Joiner::new(), order };
    node.emit(&mut out)?;
    Ok(out.bytes.finish()?)
}

/// Emits a record: what deku made of its fields, then the payloads that deku passed over.
pub(crate) fn emit_record(node: &dyn Node, fields: &[u8], out: &mut Output) -> Result<()> {
    out.bytes.copy(fields)?;
    let mut rest = node.size().saturating_sub(fields.len());
    let mut first = node.child_count();
    while rest > 0 && first > 0 {
        first -= 1;
        rest = rest.saturating_sub(node.child(first).map_or(0, |child| child.size()));
    }
    (first..node.child_count()).filter_map(|index| node.child(index)).try_for_each(|child| child.emit(out))
}
