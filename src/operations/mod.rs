//! What the command and the bindings do with files, each built once.
//!
//! An operation takes an options struct and a [`Host`], and returns its result with its notes. One
//! that works on many files takes [`Inputs`], carries on past failures, and hands over each file's
//! result in order.
//!
//! ```
//! use labfmt::operations::{self, OpenOptions};
//!
//! # let folder = tempfile::tempdir()?;
//! # let archive = folder.path().to_owned();
//! # labfmt::star::Builder::time("1Z".parse()?).lines(&[1.0, 2.0]).build()?.save(archive.join("001Z.TIM"))?;
//! for input in operations::find(&[archive], &())?.files() {
//!     let opened = operations::open(input.path(), &OpenOptions::default(), &())?;
//!     assert!(opened.value.check().is_empty() && opened.notes.is_empty());
//! }
//! # Ok::<(), labfmt::Error>(())
//! ```

mod batch;
#[cfg(feature = "convert")]
mod calibrate;
#[cfg(feature = "convert")]
mod convert;
mod edit;
#[cfg(all(test, feature = "generate"))]
mod histories;
mod host;
mod open;
mod output;
#[cfg(all(feature = "convert", feature = "plot"))]
mod plot;
#[cfg(feature = "generate")]
mod recipe;
pub mod sdd;
#[cfg(feature = "convert")]
mod set;
#[cfg(feature = "convert")]
mod table;
#[cfg(feature = "generate")]
pub mod testing;

pub use batch::{find, for_each};
#[cfg(feature = "convert")]
pub use calibrate::calibrate;
#[cfg(feature = "convert")]
pub use convert::{ConvertOptions, Source, Written, convert, convert_to};
pub use edit::{EditOptions, Edited, Restored, lock, repair, scrub, undo};
pub use host::{Host, Mapper, Progress, Task};

pub(crate) use open::Loader;
pub use open::{OpenOptions, open};
#[cfg(all(feature = "convert", feature = "plot"))]
pub use plot::{DrawOptions, draw, draw_to};
#[cfg(feature = "generate")]
pub use recipe::{RecipeOptions, build_recipe, write_recipe};
#[cfg(feature = "convert")]
pub use set::{SetOptions, apply_table, set};
#[cfg(feature = "convert")]
pub use table::tabulate;

pub use crate::storage::{Destination, Input, Inputs};
