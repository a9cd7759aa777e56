//! Fields of many files as a table, and a table's changes back into the files.
//!
//! A [`Query`] takes rows from each file, and a [`Table`] sorts and writes them. A [`Sheet`] reads
//! that CSV again after a spreadsheet has had it, and sets the cells that were changed.
//!
//! ```
//! use labfmt::table::{Query, Sheet, Table};
//! use labfmt::{File, star};
//!
//! let mut file = File::from(star::Builder::time("1Z".parse()?).title("Run 7").lines(&[1.0]).build()?);
//! let mut query = Query::default();
//! query.fields = vec!["common.title".into(), "channels[*].coupling".into()];
//! let mut csv = Vec::new();
//! Table::new(&query, query.rows("001Z.TIM", &file)?).write_csv(&mut csv)?;
//! assert_eq!(csv, b"file,common.title,channels[0].coupling,channels[1].coupling\n001Z.TIM,Run 7,dc,dc\n");
//!
//! let edit = Sheet::parse(b"common.title;file\nRun 8;001Z.TIM\n")?.apply("001Z.TIM", &mut file)?;
//! assert_eq!(edit.changes[0].new.to_string(), "Run 8");
//! # Ok::<(), labfmt::Error>(())
//! ```

mod condition;
mod query;
mod sheet;
mod write;

pub use condition::Condition;
pub use query::{Query, Row};
pub use sheet::Sheet;
pub use write::Table;

/// The headings of the columns that say where a row is from.
const FILE: &str = "file";
const SCAN: &str = "scan";

/// Whether a spreadsheet would take text that starts like this for a formula, or drop its start.
fn needs_guard(text: &str) -> bool {
    text.trim_start().starts_with(['=', '+', '-', '@', '\''])
}
