//! The roles that fields play, and reshaping.

pub(super) mod reshape;
pub(super) mod roles;
