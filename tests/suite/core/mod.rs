//! What all formats share, through the public API.

mod codec;
mod errors;
mod failed_reads;
mod interface;
mod list;
mod trace;
mod units;
