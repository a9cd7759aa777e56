//! Test files: random valid ones, deliberately damaged ones, and those that recipes describe.
//!
//! | Feature | Gives |
//! |---|---|
//! | `random` | [`Generator`]: seeded files and covering sets, with the values that a reader must get |
//! | `generate` | That, `Recipe`, and `operations::testing`, which runs a reader on them |
//! | `proptest` | That, and `strategy` |
//! | `arbitrary` | That, and `Arbitrary` for [`File`](crate::File), each format's `File`, and each record |

mod cover;
pub(crate) mod key;
pub(crate) mod leaves;
mod random;
#[cfg(feature = "generate")]
mod recipe;
pub(crate) mod variation;

#[cfg(feature = "generate")]
pub(crate) use cover::facts::{Catalogue, Fact, SampleEdge};
pub use cover::{Cover, FieldValues};
#[cfg(feature = "generate")]
pub use cover::{Coverage, Tally};
#[cfg(feature = "proptest")]
pub use random::strategy;
#[cfg(feature = "generate")]
pub(crate) use random::{Case, overlaid};
pub use random::{Fault, Generator, Specimen};
#[cfg(feature = "generate")]
pub use recipe::{Built, Recipe};

pub use crate::model::random::{Damage, Expected};
