//! Traces to and from the formats of other tools.
//!
//! A [`Selection`] picks and prepares a file's traces, and [`write()`] writes them as any
//! [`Target`]. [`read`] makes traces of those tools' files, and [`Processing`] works out parts,
//! levels and logic lines. Each step returns a [`Note`](crate::Note) for each thing that was lost, rounded or
//! assumed. [`operations::convert`](crate::operations::convert) does them all, from file to file.
//!
//! ```
//! use labfmt::convert::{Selection, Target, write};
//! use labfmt::star::Builder;
//!
//! let file = Builder::time("12Y".parse()?).response_unit("g").axis(0.0, 0.5).lines(&[1.5, -2.0]).build()?;
//! let traces = Selection::default().choose(&file.into(), &Default::default())?.value;
//! let mut csv = Vec::new();
//! write(Target::Csv, &traces, &Default::default(), &mut csv, |_points| {})?;
//! assert_eq!(csv, b"time (s),data [12Y] (g)\n0,1.5\n0.5,-2\n");
//! # Ok::<(), labfmt::Error>(())
//! ```

mod computed;
mod export;
mod heading;
mod import;
mod info;

pub(crate) mod mark;
mod names;
mod notes;
mod process;
mod project;
mod relocate;
mod sdfits;
mod select;
mod shape;
mod superseded;
mod target;
mod uff;

#[doc(hidden)]
pub use export::export;
pub use export::{ExportOptions, Precision, write};
#[doc(hidden)]
pub use import::is_data;
pub use import::{DataOptions, Resampling, Rows, import, read};
#[doc(hidden)]
pub use names::Names;
pub use process::{Part, Processing};
pub use project::build_files;
pub(crate) use project::{build_named, note_misnamed, proper_names};
pub use select::Selection;
pub(crate) use select::note_rebuilt;
#[doc(hidden)]
pub use superseded::Chosen;
#[doc(hidden)]
pub use superseded::{folded, names_in_project, note_on_name, note_on_rebuilding, to_star_file, to_star_project};
pub use target::Target;

const NPY_MAGIC: &[u8] = b"\x93NUMPY";
/// The member of a sigrok session in which we keep what sigrok has no place for.
const SIGROK_INFO: &str = "labfmt.jsonl";
