//! What the three formats share in editing.

use super::records::DateTime;
use crate::error::Result;
use crate::model::{Clock, Role};
use crate::wire::tree::{self, Node, Shape, Step};

/// The fields of a log's `product` that play `role`.
pub(super) fn product_fields(role: Role) -> &'static [&'static str] {
    match role {
        Role::Instrument => &["product.model"],
        Role::Serial => &["product.serial_number"],
        _ => &[],
    }
}

/// The clock of the `time` at `path`.
pub(super) fn clock(path: &'static str, time: &DateTime) -> Clock {
    const PARTS: [&str; 7] = ["year", "month", "day", "hour", "minute", "second", "millisecond"];

    let edit = move |(name, part): (&str, u16)| (format!("{path}.{name}"), part.to_string());
    Clock {
        path: path.to_owned(),
        reading: time.timestamp(),
        edits: Box::new(move |date| Ok(PARTS.into_iter().zip(date.parts()?).map(edit).collect())),
    }
}

/// Copies the numbers at or under the path `from` to the like field at the path `to`.
pub(super) fn copy_field(source: &dyn Node, from: &str, target: &mut dyn Node, to: &str) -> Result<()> {
    tree::with_node(source, from, |node, mut place| {
        tree::walk(node, &mut place, &mut |node, place| {
            if let Shape::Leaf(leaf) = node.shape() {
                tree::assign(target, &place.path.replacen(from, to, 1), &leaf.value().to_string())?;
            }
            Ok(Step::Into)
        })
    })
}

/// The warning for a field that no trace depends on.
pub(super) fn without_effect(advice: String) -> String {
    format!("no value, x or unit depends on it; {advice}")
}
