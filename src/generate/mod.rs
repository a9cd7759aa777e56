//! Test files: random valid ones, deliberately damaged ones, and those that recipes describe.

mod random;

#[cfg(feature = "proptest")]
pub use random::strategy;
pub use random::{Damage, Expected, Fault, Generator, Specimen};
