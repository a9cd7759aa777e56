//! What all formats share, through the public API.

mod codec;
mod list;
mod trace;
mod units;
