//! Changing a parsed file.

pub(super) mod copies;
pub(super) mod in_place;
mod offsets;
pub(super) mod scans;
