//! Testing a program that reads instrument files.
//!
//! [`test()`] gives a [`Reader`] the files of a covering set and compares its answers with the key.
//! It groups the failures, shrinks a file of each group, and finds by trying which field is the
//! cause. [`reduce`] shrinks a file of your own, and [`coverage`] says what some files leave out.
//!
//! ```
//! use labfmt::generate::Generator;
//! use labfmt::operations::testing::{self, Answer, TestOptions};
//! use labfmt::{File, Format};
//!
//! let reader = testing::function(|path| {
//!     let file = File::read(path)?;
//!     if file.get("header.origins[0]")?.value.to_string() == "meter" {
//!         return Err("no meters here".into());
//!     }
//!     file.traces().map(|trace| Ok(Answer::new(trace.values()?))).collect()
//! });
//! let report = testing::test(&Generator::new(Format::SiglentMlg, 0), &reader, &TestOptions::default(), &())?;
//! assert_eq!(report.groups[0].causes[0].to_string(), "header.origins[0] = meter");
//! # Ok::<(), labfmt::Error>(())
//! ```

mod answer;
mod bench;
mod cause;
mod condition;
mod coverage;
mod experience;
mod groups;
#[cfg(any(unix, windows))]
mod printed;
#[cfg(any(unix, windows))]
mod process;
#[cfg(any(unix, windows))]
mod program;
mod reader;
mod reduce;
mod report;
mod shrink;
mod suite;

pub use answer::Answer;
pub use coverage::coverage;
#[cfg(feature = "cli")]
pub(crate) use process::abandon_programs;
#[cfg(any(unix, windows))]
pub use program::Program;
pub use reader::{Failure, Reader, Symptom, Trial, function};
pub use reduce::{ReduceOptions, Reduced, reduce};
pub use report::{Cause, Group, Smallest, TestReport, Tested};
pub use suite::{TestOptions, test, test_specimens};
