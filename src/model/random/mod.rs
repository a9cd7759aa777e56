//! What a format supplies for `gen` and `new`, and the tools to write that with.

mod damage;
pub(crate) mod dice;

pub use damage::Damage;
pub(crate) use damage::Harm;
pub(crate) use dice::Dice;

use super::Model;
use crate::error::Result;

/// The part of a format that makes test files. Each implements it in its room `random`.
///
/// A released seed keeps its bytes, so a released format must not change how it uses the dice,
/// except under [`Dice::is_varied`].
pub(crate) trait Generated: Model {
    /// A commented recipe, which builds as it stands.
    #[cfg(feature = "generate")]
    const TEMPLATE: &str;

    /// Every word that [`Draft::features`] can hold, so that a test can show each is reached.
    const FEATURES: &[&str];

    /// The faults that the format can have.
    const DAMAGE: &[Damage];

    /// Builds a valid file of one of [`Model::VARIANTS`].
    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>>;

    /// One way to give this file that fault, or `None` if it has no place for it.
    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm>;

    /// The edits that give the code field at `path` this number and leave the traces as they are.
    /// Supply it where another field must change too, as a value does with its SI prefix.
    fn edits_for_code(&self, path: &str, number: i64) -> Vec<(String, String)> {
        vec![(path.to_owned(), number.to_string())]
    }

    /// A file of this variant without a single point, if the format allows one.
    fn empty(_variant: &str) -> Option<Self> {
        None
    }

    /// Copies of this file, each without some records that no trace needs, for shrinking to try.
    /// What [`Model::reshape`] and [`Model::drop_opaque`] remove need not be among them.
    fn trimmed(&self) -> Vec<Self> {
        Vec::new()
    }
}

/// A valid file, and what went into it.
#[derive(Clone, Debug)]
pub(crate) struct Draft<F> {
    pub(crate) file: F,
    pub(crate) features: Vec<&'static str>,
    pub(crate) traces: Vec<Expected>,
}

/// The values that a reader must get for one trace, taken from the generator's inputs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expected {
    /// The trace's id.
    pub id: String,
    /// The x of each point of one scan, with nothing cropped.
    pub x: Vec<f64>,
    /// The numbers in one point: 1, 2 for complex data, or 5 for compressed time.
    pub columns: usize,
    /// The calibrated numbers, point by point and then scan by scan.
    pub values: Vec<f64>,
    /// How far a reader's x may be off.
    pub x_tolerance: f64,
    /// How far a reader's values may be off.
    pub y_tolerance: f64,
}

impl Expected {
    /// A trace whose axis and values the format stores at least as well as `f32` does.
    pub(crate) fn new(id: impl ToString, x: Vec<f64>, columns: usize, values: Vec<f64>) -> Self {
        let slack = |numbers: &[f64]| {
            numbers.iter().filter(|n| n.is_finite()).fold(0.0_f64, |most, n| most.max(n.abs())) * 1e-6
        };
        Self { id: id.to_string(), columns, x_tolerance: slack(&x), y_tolerance: slack(&values), x, values }
    }

    /// The number of scans.
    pub fn scans(&self) -> usize {
        self.values.len() / (self.x.len() * self.columns).max(1)
    }
}

/// The x values of an even axis.
pub(crate) fn steps(start: f64, step: f64, points: usize) -> Vec<f64> {
    (0..points).map(|index| start + index as f64 * step).collect()
}
