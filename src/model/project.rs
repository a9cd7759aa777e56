//! Formats that have one trace to a file, and name each file for what it holds.

use crate::error::Result;
use crate::note::Note;
use crate::trace::{ImportOptions, Trace};

/// The rules of a folder of files `M` that their program lists by name.
pub(crate) trait Project<M> {
    /// The program that lists the files, as notes call it.
    fn program(&self) -> &'static str;

    /// Fills in what `trace` lacks and the `name` of its file says.
    fn read_name(&self, name: &str, trace: &mut Trace, options: &mut ImportOptions);

    /// Gives a new file whatever else its `name` says.
    fn suit_name(&self, name: &str, file: &mut M);

    /// Whether `name` is the proper name of a file that holds something else.
    fn is_misnamed(&self, name: &str, file: &M) -> bool;

    /// Tells apart the files that would share a name, where the format can. Each was built from the trace at its index.
    fn arrange(&self, traces: &[Trace], files: &mut [M], notes: &mut Vec<Note>);

    /// The proper name of each file of one project, or what it lacks for one.
    fn names(&self, files: &[&M]) -> Vec<Result<String>>;

    /// The extension for a file that has no proper name.
    fn extension(&self, file: &M) -> &'static str;
}
