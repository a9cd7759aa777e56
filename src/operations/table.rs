//! Tabulating the fields of many files.

use super::batch::for_each_noted;
use super::{Host, Input, Inputs, Loader, OpenOptions};
use crate::error::Result;
use crate::note::{Note, Noted};
use crate::table::{Query, Row};

/// Gives `take` the rows of each of `inputs` in order, for [`Table::new`](crate::table::Table::new).
/// Returns the notes of them all.
///
/// # Errors
/// The query names no field of any format, or as for [`for_each`](super::for_each).
pub fn tabulate(
    inputs: &Inputs,
    query: &Query,
    options: &OpenOptions,
    host: &dyn Host,
    take: impl FnMut(&Input, Result<Vec<Row>>) -> Result<()>,
) -> Result<Vec<Note>> {
    query.validate()?;
    let loader = Loader::new(host);
    let rows = |input: &Input| {
        let Noted { value: file, notes } = loader.open_input(input, options)?;
        Ok(Noted { value: query.rows(&input.path().to_string_lossy(), &file)?, notes })
    };
    for_each_noted(inputs, host, rows, take)
}
