//! Output names made from text that cannot be trusted.

use std::collections::{HashMap, HashSet};

/// Gives out file names without extensions: never a path, and never the same one twice, in any
/// letter case.
///
/// ```
/// let mut names = labfmt::convert::Names::default();
/// assert_eq!(names.claim("../C1"), "_._C1");
/// assert_eq!([names.claim("run"), names.claim("RUN")], ["run", "RUN_2"]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Names {
    taken: HashSet<String>,
    /// The last number tried after each name, so that many equal names cost no more than one each.
    numbers: HashMap<String, usize>,
}

impl Names {
    /// A name as like `wanted` as is safe on every system, and not given out before.
    pub fn claim(&mut self, wanted: &str) -> String {
        self.unique(&safe(wanted))
    }

    /// `name`, or failing that `name_2` and so on.
    pub(super) fn unique(&mut self, name: &str) -> String {
        self.family(name, &[])
    }

    /// Like [`Self::unique`], for a stem that is also used with each of the lower-case `suffixes`.
    pub(super) fn family(&mut self, name: &str, suffixes: &[&str]) -> String {
        let is_taken = |taken: &HashSet<String>, stem: &str| {
            let clashes = |suffix: &&str| {
                taken.contains(&format!("{stem}{suffix}"))
                    || stem.strip_suffix(suffix).is_some_and(|other| taken.contains(other))
            };
            taken.contains(stem) || suffixes.iter().any(clashes)
        };
        let mut candidate = name.to_owned();
        while is_taken(&self.taken, &candidate.to_lowercase()) {
            let number = self.numbers.entry(name.to_lowercase()).or_insert(1);
            *number += 1;
            candidate = format!("{name}_{number}");
        }
        self.taken.insert(candidate.to_lowercase());
        candidate
    }
}

pub(super) fn safe(wanted: &str) -> String {
    const MOST_BYTES: usize = 200;

    let is_safe = |at: usize, c: char| c.is_alphanumeric() || at > 0 && "-+. ()".contains(c);
    let mut name: String = wanted.char_indices().map(|(at, c)| if is_safe(at, c) { c } else { '_' }).collect();
    name.truncate(name.floor_char_boundary(MOST_BYTES));
    // Windows drops a dot or a blank at the end, which would make two names one.
    if name.ends_with(['.', ' ']) {
        name.replace_range(name.len() - 1.., "_");
    }
    if name.is_empty() || is_device(&name) {
        name.insert(0, '_');
    }
    name
}

/// Whether Windows takes the name for a device, as it does whatever the extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    let is_number =
        |number: &str| number.parse().is_ok_and(|digit: char| digit.is_ascii_digit() || "¹²³".contains(digit));
    matches!(stem.as_str(), "CON" | "PRN" | "AUX" | "NUL") || port.is_some_and(is_number)
}
