//! Keeping V4's trigger indexes in step with the delay.
//!
//! An index also holds the screen's reference point, which nothing else stores. So it cannot be
//! computed from the delay, only moved by as much.

use crate::siglent::bin::File;
use crate::siglent::bin::records::blocks::Slot;
use crate::siglent::bin::records::horizontal::FIRST_POINT;
use crate::siglent::decimal::{rate_of, tidy};
use crate::wire::tree;

/// The paths and values of the indexes of `file`, for the delay that it has and `before` had not.
pub(crate) fn shifted(file: &File, before: &File) -> Vec<(String, String)> {
    let (Some(v4), Some(old)) = (&file.v4, &before.v4) else { return Vec::new() };
    let main = file.sweep().delay - before.sweep().delay;
    let zoom = v4.zoom.delay.scaled() - old.zoom.delay.scaled();
    let mut indexes = vec![
        ("v4.trigger_index".to_owned(), v4.trigger_index, Slot::Channel(0), main),
        ("v4.zoom_trigger_index".to_owned(), v4.zoom_trigger_index, Slot::Channel(0), zoom),
    ];
    for (at, index) in v4.math_trigger_indexes.into_iter().enumerate() {
        let seconds = if file.zoom().is_some() { zoom } else { main };
        indexes.push((format!("v4.math_trigger_indexes[{at}]"), index, Slot::Math(at), seconds));
    }
    let moved = |(path, index, slot, seconds): (String, f64, Slot, f64)| {
        let points = tidy(seconds * rate_of(file.step(slot, 0)));
        let moved = if (index - points).abs() <= index.abs() * 1e-14 { FIRST_POINT } else { index - points };
        (index.is_normal() && points.is_normal()).then(|| (path, format!("{moved:?}")))
    };
    indexes.into_iter().filter_map(moved).collect()
}

/// Makes those edits.
pub(crate) fn follow(file: &mut File, before: &File) {
    for (path, value) in shifted(file, before) {
        let assigned = tree::assign(file, &path, &value);
        debug_assert!(assigned.is_ok(), "{path} is no number");
    }
}
