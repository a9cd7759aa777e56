//! Changing a parsed file.

pub(super) mod calibrate;
pub(super) mod lines;
pub(super) mod reshape;
pub(super) mod roles;
