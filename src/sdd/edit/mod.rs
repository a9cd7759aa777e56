//! Changing a file: by field, by scan, and as a whole.

mod in_place;
pub(super) mod keywords;
pub(super) mod new_scans;
pub(super) mod reshape;
pub(super) mod roles;
mod utilities;

pub use in_place::Editor;
