//! A file's fields a level or a few bytes at a time, for a program that browses them.

use std::ops::Range;

use super::{Field, File};
use crate::error::Result;
use crate::trace::first_where;
use crate::wire::reading;
use crate::wire::tree::{self, Node, Place, Shape, Value};

/// A record, a list or a field, as one entry in the tree of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Branch {
    /// Its full path.
    pub path: String,
    /// Where it starts, from the start of the file.
    pub offset: u64,
    /// The bytes that it takes. A bit field gives the offset and size of its word.
    pub size: u64,
    /// Its value, if it is a field.
    pub value: Option<Value>,
    /// The number of its items, if it is a list.
    pub items: Option<usize>,
}

impl File {
    /// What lies directly under `path`, in file order, except empty gaps. `""` is the whole file.
    /// Of a list it gives only the `items` asked for, so one of millions costs no more than another.
    ///
    /// ```
    /// # use labfmt::{File, star};
    /// # let file = File::from(star::Builder::time("1Z".parse()?).lines(&[1.0, 2.0]).build()?);
    /// let second = file.branches("channels", 1..2)?.remove(0);
    /// assert_eq!(second.path, "channels[1]");
    /// assert!(file.fields_at(second.offset..second.offset + 1)?[0].path.starts_with("channels[1]."));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The path names nothing.
    pub fn branches(&self, path: &str, items: Range<usize>) -> Result<Vec<Branch>> {
        let list = |node: &dyn Node, place: Place| {
            let wanted = if matches!(node.shape(), Shape::Items { .. }) { items } else { 0..node.child_count() };
            let children = tree::children(node, &place, wanted.start).take(wanted.len());
            Ok(children.filter_map(|(child, place)| branch(&*child, place)).collect())
        };
        reading(|| tree::with_node(self.root(), &self.full_path(path), list))
    }

    /// The fields that have any of these bytes, in file order.
    ///
    /// # Errors
    /// The file can no longer be read.
    pub fn fields_at(&self, bytes: Range<u64>) -> Result<Vec<Field>> {
        let [start, end] = [bytes.start, bytes.end].map(|offset| usize::try_from(offset).unwrap_or(usize::MAX));
        let mut fields = Vec::new();
        reading(|| {
            gather(self.root(), &Place::default(), &(start..end), &mut fields);
            Ok(fields)
        })
    }
}

fn branch(node: &dyn Node, Place { path, offset, size }: Place) -> Option<Branch> {
    let (value, items) = match node.shape() {
        Shape::Absent => return None,
        Shape::Leaf(leaf) if size == 0 && leaf.value().as_bytes().is_some() => return None,
        Shape::Leaf(leaf) => (Some(leaf.value()), None),
        Shape::Items { .. } => (None, Some(node.child_count())),
        Shape::Fields { .. } => (None, None),
    };
    Some(Branch { path, offset: offset as u64, size: size as u64, value, items })
}

fn gather(node: &dyn Node, place: &Place, bytes: &Range<usize>, fields: &mut Vec<Field>) {
    fields.extend(Field::of(node, place));
    let is_beyond = |index: usize| place.offset + node.child_offset(index) > bytes.start;
    let is_long = matches!(node.shape(), Shape::Items { lazy: true });
    let first = if is_long { first_where(node.child_count(), is_beyond).saturating_sub(1) } else { 0 };
    for (child, place) in tree::children(node, place, first).take_while(|(_, place)| place.offset < bytes.end) {
        if place.offset.max(bytes.start) < (place.offset + place.size).min(bytes.end) {
            gather(&*child, &place, bytes, fields);
        }
    }
}
