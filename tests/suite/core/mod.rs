//! What all formats share, through the public API.

mod codec;
mod interface;
mod list;
mod trace;
mod units;
