//! The differences between two trees.

use super::path::push_name;
use super::{Leaf, Node, Shape};
use crate::error::{Error, Result};

/// One place where two trees differ.
pub(crate) struct Mismatch<'a> {
    pub(crate) path: &'a str,
    pub(crate) left: String,
    pub(crate) right: String,
    /// Whether both sides are payloads, which may hold samples.
    pub(crate) is_bytes: bool,
}

pub(crate) fn compare<E>(
    left: &dyn Node,
    right: &dyn Node,
    path: &mut String,
    report: &mut dyn FnMut(Mismatch<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let mut differ = |(left, right): (String, String), is_bytes: bool| report(Mismatch { path, left, right, is_bytes });
    match (left.shape(), right.shape()) {
        (Shape::Absent, Shape::Absent) => return Ok(()),
        (Shape::Absent, _) | (_, Shape::Absent) => return differ((describe(left), describe(right)), false),
        _ if left.tag() != right.tag() => return differ((describe(left), describe(right)), true),
        (Shape::Leaf(a), Shape::Leaf(b)) => {
            return compare_leaves(a, b).map_or(Ok(()), |sides| differ(sides, a.payload().is_some()));
        }
        _ if left.child_count() != right.child_count() => differ((describe(left), describe(right)), true)?,
        _ => {}
    }
    let parent_len = path.len();
    for index in 0..left.child_count().min(right.child_count()) {
        if left.undecoded(index).is_some_and(|bytes| Some(bytes) == right.undecoded(index)) {
            continue;
        }
        if let (Some(a), Some(b)) = (left.child(index), right.child(index)) {
            push_name(path, left, index);
            compare(&*a, &*b, path, report)?;
            path.truncate(parent_len);
        }
    }
    Ok(())
}

fn describe(node: &dyn Node) -> String {
    match (node.shape(), node.tag()) {
        (Shape::Absent, _) => "<absent>".to_owned(),
        (_, Some(tag)) => format!("<{tag}>"),
        (Shape::Leaf(leaf), _) => leaf.value().to_string(),
        (Shape::Items { .. }, _) => format!("<{} items>", node.child_count()),
        (Shape::Fields { .. }, _) => "<present>".to_owned(),
    }
}

fn compare_leaves(a: &dyn Leaf, b: &dyn Leaf) -> Option<(String, String)> {
    let shown = || (a.value().to_string(), b.value().to_string());
    let Some((left, right)) = a.payload().zip(b.payload()) else {
        let exact = (a.json(), b.json());
        // Junk after a NUL and the bits of a NaN show only in the exact form.
        return (exact.0 != exact.1).then(|| Some(shown()).filter(|(a, b)| a != b).unwrap_or(exact));
    };
    let first = left.differences(right).next();
    match first {
        None if left.len() == right.len() => None,
        Some(first) if shown().0 == shown().1 => {
            Some((shown().0, format!("<{} bytes, different from byte {first}>", right.len())))
        }
        _ => Some(shown()),
    }
}

/// The error for a value that does not survive being written and read.
pub(crate) fn reads_back_differently(written: &dyn Node, read: &dyn Node) -> Error {
    compare(written, read, &mut String::new(), &mut |Mismatch { path, left, right, .. }| {
        Err(Error::refused(
            if path.is_empty() { "record" } else { path },
            format!(
                "a count, size or offset disagrees with the contents: {path} is {left} but would read back as {right}"
            ),
        ))
    })
    .err()
    .unwrap_or_else(|| Error::refused("file", "it would read back differently"))
}
