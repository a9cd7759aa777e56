//! Changing a parsed file.

pub(super) mod lines;
