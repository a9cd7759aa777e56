//! Changing a file: by field, by scan, and as a whole.

mod in_place;
pub(super) mod keywords;
mod utilities;

pub use in_place::Editor;
