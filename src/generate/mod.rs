//! Test files: random valid ones, deliberately damaged ones, and those that recipes describe.
//!
//! | Feature | Gives |
//! |---|---|
//! | `random` | [`Generator`]: seeded files, with the values that a reader must get |
//! | `generate` | That, and `Recipe` |
//! | `proptest` | That, and `strategy` |
//! | `arbitrary` | That, and `Arbitrary` for [`File`](crate::File), each format's `File`, and each record |

mod random;
#[cfg(feature = "generate")]
mod recipe;

#[cfg(feature = "proptest")]
pub use random::strategy;
pub use random::{Fault, Generator, Specimen};
#[cfg(feature = "generate")]
pub use recipe::{Built, Recipe};

pub use crate::model::random::{Damage, Expected};
