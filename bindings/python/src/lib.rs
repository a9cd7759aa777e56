//! `labfmt._native`: the library's calls with plain arguments, from which `python/labfmt` makes the package.

mod archive;
mod arrays;
mod error;
mod exchange;
mod file;
mod job;
mod options;
mod specimen;
mod testing;
mod trace;
mod utilities;
mod value;
mod writer;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use labfmt::Format;
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::archive::{InPlace, Journal, Query, Sheet, Table, describe, find, undo};
    #[pymodule_export]
    use super::exchange::{build, convert_files, export, load, plot, project, recipe, select, template};
    #[pymodule_export]
    use super::file::File;
    #[pymodule_export]
    use super::specimen::Generator;
    #[pymodule_export]
    use super::testing::{compare, reduce};
    #[pymodule_export]
    use super::trace::Trace;
    #[pymodule_export]
    use super::utilities::{sdd_expand, sdd_index, sdd_merge, sdd_reformat, sdd_reindex};
    #[pymodule_export]
    use super::writer::Writer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn formats() -> Vec<(&'static str, &'static [&'static str])> {
        Format::ALL.iter().map(|format| (format.name(), format.variants())).collect()
    }

    #[pyfunction]
    fn run_command(py: Python<'_>, mut arguments: Vec<OsString>) -> u8 {
        arguments.insert(0, "labfmt".into());
        let code = py.detach(|| labfmt::cli::run(arguments));
        // A Rust program does this as it exits, and the interpreter does not.
        let _ = std::io::stdout().flush();
        code
    }
}
