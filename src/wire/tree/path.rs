//! Field paths, such as `channels[0].window.kind`, and walks that know them.

use std::borrow::Cow;
use std::fmt::Write;

use super::{Held, Node, Shape, Value, in_file_order};
use crate::error::{Error, Result, nearest};
use crate::wire::escaped;

/// Where a node is: its path as `get` prints it, and its bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    pub(crate) path: String,
    pub(crate) offset: usize,
    /// For a bit field, the size of its word.
    pub(crate) size: usize,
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
    let wanted = if segment.contains('-') { Cow::from(segment.replace('-', "_")) } else { segment.into() };
    names
        .iter()
        .position(|name| name.ours.eq_ignore_ascii_case(&wanted))
        .or_else(|| names.iter().position(|name| name.alias.is_some_and(|alias| alias.eq_ignore_ascii_case(segment))))
}

/// The way from the root to a node.
#[derive(Default)]
pub(crate) struct Route {
    /// The path as `get` prints it.
    pub(crate) path: String,
    /// Whether it leads through a lazy list.
    pub(crate) is_deep: bool,
    indexes: Vec<usize>,
}

/// Finds the node at `path`, measuring nothing on the way. Names match in any case, `a.0` is
/// `a[0]`, and the vendor's name for a field does as well as ours.
pub(crate) fn route(root: &dyn Node, path: &str) -> Option<Route> {
    fn descend<'a>(node: &dyn Node, mut segments: impl Iterator<Item = &'a str>, mut route: Route) -> Option<Route> {
        let Some(segment) = segments.next() else { return (!matches!(node.shape(), Shape::Absent)).then_some(route) };
        let index = child_index(node, segment)?;
        let child = node.child(index)?;
        push_name(&mut route.path, node, index);
        route.indexes.push(index);
        route.is_deep |= matches!(node.shape(), Shape::Items { lazy: true });
        descend(&*child, segments, route)
    }
    descend(root, segments(path), Route::default())
}

fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.trim().split(['.', '[', ']']).filter(|segment| !segment.is_empty())
}

/// The paths that exist and match `pattern`, in which a `*` stands for any one name or index.
pub(crate) fn expand(root: &dyn Node, pattern: &str) -> Vec<String> {
    fn descend(node: &dyn Node, segments: &[&str], path: &mut String, found: &mut Vec<String>) {
        let Some((&segment, rest)) = segments.split_first() else {
            return found.extend((!matches!(node.shape(), Shape::Absent)).then(|| path.clone()));
        };
        let one = || child_index(node, segment).map_or(0..0, |index| index..index.saturating_add(1));
        let indexes = if segment == "*" { 0..node.child_count() } else { one() };
        let parent_len = path.len();
        for (index, child) in indexes.filter_map(|index| Some((index, node.child(index)?))) {
            push_name(path, node, index);
            descend(&*child, rest, path, found);
            path.truncate(parent_len);
        }
    }

    let mut found = Vec::new();
    descend(root, &Vec::from_iter(segments(pattern)), &mut String::new(), &mut found);
    found
}

/// Calls `visit` on the node at the end of `indexes`, and `pass` on each parent before it.
fn follow<T>(
    node: &dyn Node,
    indexes: &[usize],
    pass: &mut dyn FnMut(&dyn Node, usize),
    visit: impl FnOnce(&dyn Node) -> T,
) -> Option<T> {
    let Some((&index, rest)) = indexes.split_first() else { return Some(visit(node)) };
    pass(node, index);
    follow(&*node.child(index)?, rest, pass, visit)
}

/// Calls `visit` on the node at `path`, with its place.
pub(crate) fn with_node<T>(
    root: &dyn Node,
    path: &str,
    visit: impl FnOnce(&dyn Node, Place) -> Result<T>,
) -> Result<T> {
    let found = route(root, path).and_then(|Route { path, indexes, .. }| {
        let mut offset = 0;
        let mut word = None;
        let mut measure = |parent: &dyn Node, index: usize| {
            offset += parent.child_offset(index);
            word = matches!(parent.shape(), Shape::Fields { packed: true, .. }).then(|| parent.size());
        };
        let own_size = follow(root, &indexes, &mut measure, |node| node.size())?;
        follow(root, &indexes, &mut |_, _| {}, |node| {
            visit(node, Place { path, offset, size: word.unwrap_or(own_size) })
        })
    });
    found.unwrap_or_else(|| Err(no_such_field(root, path)))
}

pub(crate) fn locate(root: &dyn Node, path: &str) -> Result<Place> {
    with_node(root, path, |_, place| Ok(place))
}

/// The value at `path`, if there is a single one.
pub(crate) fn value_at(root: &dyn Node, path: &str) -> Option<Value> {
    fn descend<'a>(node: &dyn Node, mut segments: impl Iterator<Item = &'a str>) -> Option<Value> {
        match (segments.next(), node.shape()) {
            (Some(segment), _) => descend(&*node.child(child_index(node, segment)?)?, segments),
            (None, Shape::Leaf(leaf)) => Some(leaf.value()),
            (None, _) => None,
        }
    }
    descend(root, segments(path))
}

/// Sets the value at `path` from text. Returns its route, and its old and new values.
pub(crate) fn assign(root: &mut dyn Node, path: &str, text: &str) -> Result<(Route, [Value; 2])> {
    let route = route(root, path).ok_or_else(|| no_such_field(root, path))?;
    let leaf = route.indexes.iter().try_fold(root, |node, &index| node.child_mut(index)).and_then(Node::leaf_mut);
    let leaf = leaf.ok_or_else(|| not_one_value(&route.path))?;
    let old = leaf.value();
    // What is shown leaves things out: what follows a NUL, the bits of a NaN, the bytes of a long payload.
    if escaped(&old.to_string()) != text && old.to_string() != text {
        leaf.assign(text).map_err(|error| error.in_field(&route.path))?;
    }
    Ok((route, [old, leaf.value()]))
}

pub(crate) fn not_one_value(path: &str) -> Error {
    Error::refused(path, "this is a group of fields, not one value")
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
    let parent_len = place.path.len();
    let mut offset = place.offset;
    for index in in_file_order(node) {
        let Some(child) = node.child(index) else { continue };
        push_name(&mut place.path, node, index);
        if !packed {
            place.offset = offset;
            place.size = child.size();
            offset += place.size;
        }
        walk(&*child, place, visit)?;
        place.path.truncate(parent_len);
    }
    Ok(())
}

/// The children of `node` with their places, in file order, from the `first` in that order on.
pub(crate) fn children<'a>(
    node: &'a dyn Node,
    place: &'a Place,
    first: usize,
) -> impl Iterator<Item = (Held<'a>, Place)> {
    let packed = matches!(node.shape(), Shape::Fields { packed: true, .. });
    let arrangement = node.arrangement();
    let mut next = None;
    (first..node.child_count()).filter_map(move |position| {
        let index = arrangement.as_ref().map_or(position, |indexes| indexes[position]);
        let child = node.child(index)?;
        let mut own = place.clone();
        push_name(&mut own.path, node, index);
        if !packed {
            own.offset = next.unwrap_or_else(|| place.offset + node.child_offset(index));
            own.size = child.size();
            next = Some(own.offset + own.size);
        }
        Some((child, own))
    })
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
        choices: Vec::new(),
    }
}
