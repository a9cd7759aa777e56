//! The old, narrow fields that repeat newer ones.

use crate::sdf::File;
use crate::sdf::records::saturated;
use crate::wire::tree::{self, Value};

/// An old field that disagrees with the new one.
pub(crate) struct Stale {
    /// Its path within its logical file.
    pub(crate) path: String,
    pub(crate) stored: String,
    pub(crate) wanted: String,
}

pub(crate) fn stale(file: &File) -> Vec<Stale> {
    let mut found = Vec::new();
    let mut compare = |record: &dyn Fn() -> String,
                       floats: &[(&str, f32, Option<f64>)],
                       counts: &[(&str, i16, Option<i32>)]| {
        let mut note = |name: &str, stored: String, wanted: String| {
            found.push(Stale { path: format!("{}.{name}_old", record()), stored, wanted })
        };
        for &(name, old, new) in floats {
            // Instruments round the copy in their own ways.
            let differs =
                |new: &f32| old != *new && !new.is_nan() && !(new.is_finite() && (old - new).abs() <= new.abs() * 1e-6);
            if let Some(new) = new.map(|new| new as f32).filter(differs) {
                note(name, format!("{old:?}"), format!("{new:?}"));
            }
        }
        for &(name, old, new) in counts {
            // No rule says what the copy of a count beyond 16 bits is.
            if let Some(new) = new.and_then(|new| i16::try_from(new).ok()).filter(|new| *new != old) {
                note(name, old.to_string(), new.to_string());
            }
        }
    };
    let m = &file.measurement;
    compare(
        &|| "measurement".to_owned(),
        &[("center_frequency", m.center_frequency_old, m.center_frequency), ("span", m.span_old, m.span)],
        &[("start_index", m.start_index_old, m.start_index), ("stop_index", m.stop_index_old, m.stop_index)],
    );
    for (index, d) in file.data.iter().enumerate() {
        compare(
            &|| format!("data[{index}]"),
            &[("x_start", d.x_start_old, d.x_start), ("x_step", d.x_step_old, d.x_step)],
            &[("points", d.points_old, d.points), ("last_valid_index", d.last_valid_index_old, d.last_valid_index)],
        );
    }
    for (index, channel) in file.channels.iter().enumerate() {
        compare(&|| format!("channels[{index}]"), &[("delay", channel.delay_old, channel.delay)], &[]);
    }
    found
}

fn old_path(file: &File, path: &str) -> Option<String> {
    tree::route(file, &format!("{path}_old")).map(|route| route.path)
}

/// Lets a new field's name stand for the old field in a revision that has only that.
pub(crate) fn old_path_if_needed(file: &File, path: &str) -> Option<String> {
    tree::route(file, path).is_none().then(|| old_path(file, path))?
}

pub(crate) fn derived(file: &File, path: &str) -> Vec<(String, String)> {
    let copy = |old: String| match tree::value_at(file, path)? {
        Value::F64(number) => Some((old, format!("{:?}", number as f32))),
        Value::Integer(count) => Some((old, saturated(count.try_into().ok()?).to_string())),
        _ => None,
    };
    old_path(file, path).and_then(copy).into_iter().collect()
}
