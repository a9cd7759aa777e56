//! The only code that touches the file system: finding, opening, locking, rolling back and saving.
//!
//! It knows no format. Every call that opens or changes a file goes through [`disk`], and [`lock`]
//! states the order in which locks are taken.

mod access;
mod destination;
mod disk;
mod entry;
#[cfg(test)]
pub(crate) mod faults;
mod identity;
mod inputs;
#[cfg(feature = "generate")]
mod loan;
mod lock;
mod locked;
mod log;
pub(crate) mod patch;
mod read;
mod rollback;
mod save;
mod scratch;
#[cfg(feature = "convert")]
mod space;
#[cfg(feature = "random")]
mod sparse;
mod temporary;
mod watch;

pub use destination::Destination;
pub(crate) use disk::{exists, is_file, list_folder, modified, set_modified_at, sync_all};
pub(crate) use entry::{Entry, Overlaid, Stage, time_from_json, time_to_json};
pub(crate) use identity::{Identity, count_other_links};
pub use inputs::{Input, Inputs};
#[cfg(feature = "generate")]
pub(crate) use loan::Loan;
pub(crate) use lock::{Lock, Process};
pub(crate) use locked::Locked;
pub(crate) use log::{Log, LogTurn};
pub(crate) use patch::Patch;
pub(crate) use read::{Opened, Watched, read_stream};
pub(crate) use rollback::{Leftover, Rollback};
#[cfg(feature = "random")]
pub(crate) use save::replace;
pub use save::save_with;
pub(crate) use save::{ensure_written, link_again, save_locked, start_in_place};
pub(crate) use scratch::Scratch;
#[cfg(feature = "convert")]
use space::ensure_room;
#[cfg(feature = "random")]
pub(crate) use sparse::write_sparsely;
pub use temporary::abandon_saves;
