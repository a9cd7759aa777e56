//! What all formats share, through the public API.

mod codec;
mod errors;
mod interface;
mod list;
mod trace;
mod units;
