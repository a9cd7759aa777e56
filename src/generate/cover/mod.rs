//! Sets of files that between them exercise all of a format.

#[cfg(feature = "generate")]
mod coverage;
pub(crate) mod facts;
mod plan;

#[cfg(feature = "generate")]
pub use coverage::{Coverage, Tally};
pub use facts::FieldValues;

use self::facts::{Catalogue, Fact};
use super::random::Case;
use super::{Generator, Specimen};
use crate::error::{Error, Result};
use crate::file::File;
use crate::model::random::Draft;

/// At most 400 valid files that between them hold every variant, optional record and code of a
/// format, every pair of the values that bear on decoding, and the edges of counts, text and samples.
///
/// The same seed gives the same set on every platform. A later release may give a better one.
///
/// ```
/// use labfmt::generate::Generator;
/// use labfmt::Format;
///
/// let cover = Generator::new(Format::Star, 0).cover()?;
/// for index in 0..cover.count() {
///     assert!(cover.generate(index)?.file.check().is_empty());
/// }
/// assert!(cover.unreached().iter().any(|it| it.subject == "points"), "STAR holds no 65,536 lines");
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cover {
    generator: Generator,
    drafts: Vec<Draft<File>>,
    unreached: Vec<Fact>,
    unreached_pairs: Vec<[Fact; 2]>,
}

impl Generator {
    /// The covering set for this generator's format, within its variant and the fields that it holds.
    /// If it has a kind of damage, each file of the set gets one such fault.
    ///
    /// # Errors
    /// No valid file has the values that fields are held to.
    pub fn cover(&self) -> Result<Cover> {
        let plan::Plan { drafts, mut unreached, unreached_pairs } = plan::plan(self, &Catalogue::of(self.format()))?;
        unreached.retain(|fact| !matches!(fact, Fact::Feature(_)));
        Ok(Cover { generator: self.clone(), drafts, unreached, unreached_pairs })
    }
}

impl Cover {
    /// The number of files.
    pub fn count(&self) -> usize {
        self.drafts.len()
    }

    /// File number `index`, from 0.
    ///
    /// # Errors
    /// There is no such file, or no file of the set has a place for the chosen fault.
    pub fn generate(&self, index: usize) -> Result<Specimen> {
        self.case(index).map(Specimen::from)
    }

    pub(crate) fn case(&self, index: usize) -> Result<Case> {
        if index >= self.count() {
            return Err(Error::refused("index", format!("the set has {} files, and no file {index}", self.count())));
        }
        // A file that has no place for the fault gives its turn to the next.
        self.generator.first_to_take_damage(index as u64, self.drafts.iter().cycle().skip(index).take(self.count()))
    }

    /// The variants, records, codes and edges for which no valid file was found.
    pub fn unreached(&self) -> Vec<FieldValues> {
        FieldValues::gathered(&self.unreached)
    }

    /// The pairs of values that each occur, and for which no valid file with both was found.
    pub fn unreached_pairs(&self) -> Vec<[String; 2]> {
        self.unreached_pairs.iter().map(|pair| pair.each_ref().map(Fact::to_string)).collect()
    }
}
