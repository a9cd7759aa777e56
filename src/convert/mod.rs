//! Traces to and from the formats of other tools.
//!
//! A [`Selection`] picks and prepares a file's traces, and [`export`] writes them as any
//! [`Target`]. [`import`] makes traces of those tools' files, and [`Processing`] works out parts,
//! levels and logic lines. Each step returns notes: a line for each thing that was lost, rounded or assumed.
//!
//! ```
//! use labfmt::convert::{Selection, Target, export};
//! use labfmt::star::Builder;
//!
//! let file = Builder::time("12Y".parse()?).response_unit("g").axis(0.0, 0.5).lines(&[1.5, -2.0]).build()?;
//! let (traces, _notes) = Selection::default().of_file(&file.into(), &Default::default())?;
//! let mut csv = Vec::new();
//! export(Target::Csv, &traces, &Default::default(), &mut csv, |_points| {})?;
//! assert_eq!(csv, b"time (s),data [12Y] (g)\n0,1.5\n0.5,-2\n");
//! # Ok::<(), labfmt::Error>(())
//! ```

mod computed;
mod export;
mod heading;
mod import;
mod info;
mod kept;
pub(crate) mod mark;
mod names;
mod notes;
mod process;
mod project;
mod sdfits;
mod select;
mod shape;
mod superseded;
mod target;
mod uff;

pub use export::{ExportOptions, Precision, export, write};
#[doc(hidden)]
pub use import::is_data;
pub use import::{DataOptions, Resampling, Rows, import, read};
#[doc(hidden)]
pub use names::Names;
pub use process::{Part, Processing};
#[cfg(feature = "generate")]
pub(crate) use project::star_project;
pub use project::{to_star_file, to_star_project};
pub use select::{Chosen, Selection};
pub use target::Target;
#[doc(hidden)]
pub use {
    kept::{names_in_project, note_on_name, note_on_rebuilding},
    superseded::folded,
};

const NPY_MAGIC: &[u8] = b"\x93NUMPY";
/// The member of a sigrok session in which we keep what sigrok has no place for.
const SIGROK_INFO: &str = "labfmt.jsonl";
