//! Field paths, such as `channels[0].window.kind`, and walks that know them.

use std::fmt::Write;

use super::{Node, Shape, in_file_order};
use crate::error::{Error, Result, nearest};

/// Where a node is: its path as `get` prints it, and its bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    pub(crate) path: String,
    pub(crate) offset: usize,
    /// For a bit field, the size of its word.
    pub(crate) size: usize,
    /// Whether the path leads through a lazy list.
    pub(crate) is_deep: bool,
    indexes: Vec<usize>,
}

/// What a walk does after a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Into,
    Over,
}

pub(super) fn push_name(path: &mut String, parent: &dyn Node, index: usize) {
    if let Shape::Fields { names, .. } = parent.shape() {
        path.push_str(if path.is_empty() { "" } else { "." });
        path.push_str(names[index].ours);
    } else {
        // Writing to a string cannot fail.
        let _ = write!(path, "[{index}]");
    }
}

fn child_index(node: &dyn Node, segment: &str) -> Option<usize> {
    let Shape::Fields { names, .. } = node.shape() else { return segment.parse().ok() };
    let wanted = segment.replace('-', "_");
    names
        .iter()
        .position(|name| name.ours.eq_ignore_ascii_case(&wanted))
        .or_else(|| names.iter().position(|name| name.alias.is_some_and(|alias| alias.eq_ignore_ascii_case(segment))))
}

/// Calls `visit` on the node at `path`. Names match in any case, `a.0` is `a[0]`, and the
/// vendor's name for a field does as well as ours.
pub(crate) fn with_node<T>(
    root: &dyn Node,
    path: &str,
    visit: impl FnOnce(&dyn Node, Place) -> Result<T>,
) -> Result<T> {
    find(root, path, visit).unwrap_or_else(|| Err(no_such_field(root, path)))
}

fn find<T>(root: &dyn Node, path: &str, visit: impl FnOnce(&dyn Node, Place) -> T) -> Option<T> {
    let segments: Vec<&str> = path.trim().split(['.', '[', ']']).filter(|segment| !segment.is_empty()).collect();
    descend(root, &segments, Place { size: root.size(), ..Place::default() }, visit)
}

fn descend<T>(
    node: &dyn Node,
    segments: &[&str],
    mut place: Place,
    visit: impl FnOnce(&dyn Node, Place) -> T,
) -> Option<T> {
    let Some((segment, rest)) = segments.split_first() else {
        return (!matches!(node.shape(), Shape::Absent)).then(|| visit(node, place));
    };
    let index = child_index(node, segment)?;
    let child = node.child(index)?;
    push_name(&mut place.path, node, index);
    place.indexes.push(index);
    place.offset += node.child_offset(index);
    place.is_deep |= matches!(node.shape(), Shape::Items { lazy: true });
    if !matches!(node.shape(), Shape::Fields { packed: true, .. }) {
        place.size = child.size();
    }
    descend(&*child, rest, place, visit)
}

pub(crate) fn locate(root: &dyn Node, path: &str) -> Result<Place> {
    with_node(root, path, |_, place| Ok(place))
}

pub(crate) fn locate_if_present(root: &dyn Node, path: &str) -> Option<Place> {
    find(root, path, |_, place| place)
}

pub(crate) fn node_mut<'a>(root: &'a mut dyn Node, place: &Place) -> Option<&'a mut dyn Node> {
    place.indexes.iter().try_fold(root, |node, &index| node.child_mut(index))
}

/// Visits `node` and what is under it, in file order.
pub(crate) fn walk<E>(
    node: &dyn Node,
    place: &mut Place,
    visit: &mut dyn FnMut(&dyn Node, &Place) -> Result<Step, E>,
) -> Result<(), E> {
    if visit(node, place)? == Step::Over {
        return Ok(());
    }
    let packed = matches!(node.shape(), Shape::Fields { packed: true, .. });
    let (parent_len, mut offset) = (place.path.len(), place.offset);
    for index in in_file_order(node) {
        let Some(child) = node.child(index) else { continue };
        push_name(&mut place.path, node, index);
        if !packed {
            (place.offset, place.size) = (offset, child.size());
            offset += place.size;
        }
        walk(&*child, place, visit)?;
        place.path.truncate(parent_len);
    }
    Ok(())
}

/// Suggests the path most like `path`, by its whole or by its last name.
fn no_such_field(root: &dyn Node, path: &str) -> Error {
    /// Enough to see every kind of field, without reading a huge file to its end.
    const MOST: usize = 2000;

    let last_name = |path: &str| path.rsplit('.').next().unwrap_or_default().to_lowercase();
    let mut known = Vec::new();
    let mut absent = false;
    let _ = walk(root, &mut Place::default(), &mut |node, place| {
        if matches!(node.shape(), Shape::Absent) {
            absent |= place.path.eq_ignore_ascii_case(path);
        } else if !place.path.is_empty() {
            known.push(place.path.clone());
        }
        let is_late_item = place.path.ends_with(']')
            && place.path.rsplit('[').next().is_some_and(|index| index.len() > 2)
            && !path.starts_with(&place.path);
        match known.len() {
            MOST.. => Err(()),
            _ if is_late_item => {
                known.pop();
                Ok(Step::Over)
            }
            _ => Ok(Step::Into),
        }
    });
    if absent {
        return Error::refused(path, "this file's revision or layout does not have the field");
    }
    // The groups that the path leads through are no help.
    known.retain(|candidate| !path.strip_prefix(candidate.as_str()).is_some_and(|rest| rest.starts_with('.')));
    let wanted = last_name(path);
    let namesakes = known.iter().filter(|candidate| last_name(candidate) == wanted);
    Error::NotFound {
        what: "field",
        name: path.to_owned(),
        nearest: nearest(path, namesakes).or_else(|| nearest(path, &known)),
    }
}
