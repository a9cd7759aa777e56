//! Changing a parsed file.

pub(super) mod calibrate;
pub(super) mod copies;
pub(super) mod in_place;
pub(super) mod inert;
mod offsets;
pub(super) mod reshape;
pub(super) mod roles;
pub(super) mod scans;
