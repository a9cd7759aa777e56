//! Whole valid files for fuzzers and property tests.

use super::{Dice, draft};
use crate::error::Result;
use crate::file::{File, Format};

/// The file that a script of choices describes. A short script is completed at random.
fn scripted(format: Format, seed: u64, script: &[u8]) -> Result<File> {
    let mut dice = Dice::new(seed, script);
    let variant = dice.pick(format.variants());
    Ok(draft(format, &mut dice, variant)?.file)
}

/// A proptest strategy for valid files of `format`, over all its variants.
///
/// ```
/// use labfmt::{File, Format, generate};
///
/// proptest::proptest!(|(file in generate::strategy(Format::Star))| {
///     assert_eq!(File::parse(file.to_bytes()?)?, file);
/// });
/// ```
#[cfg(feature = "proptest")]
pub fn strategy(format: Format) -> impl proptest::strategy::Strategy<Value = File> {
    use proptest::prelude::{Strategy, any};

    // Shrinking lowers the script's bytes, and low choices are the small and plain ones.
    (any::<u64>(), proptest::collection::vec(any::<u8>(), 48))
        .prop_filter_map("a builder refused the draft", move |(seed, script)| scripted(format, seed, &script).ok())
}

#[cfg(feature = "arbitrary")]
mod with_arbitrary {
    use arbitrary::{Arbitrary, Error, Result, Unstructured};

    use super::{File, Format, scripted};
    use crate::file::with_formats;

    fn valid_file(format: Format, input: &mut Unstructured<'_>) -> Result<File> {
        let script = input.bytes(input.len().min(256))?;
        let seed = script.iter().fold(0, |seed, &byte| super::super::dice::mix(seed, byte.into()));
        scripted(format, seed, script).map_err(|_| Error::IncorrectFormat)
    }

    /// A valid file of any format.
    impl<'a> Arbitrary<'a> for File {
        fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
            valid_file(Format::ALL[usize::from(input.arbitrary::<u8>()?) % Format::ALL.len()], input)
        }
    }

    macro_rules! whole_files {
        (() $($(#[$doc:meta])* $variant:ident($model:ty) = $name:literal, $extension:literal;)*) => {$(
            /// A valid file, of any variant.
            impl<'a> Arbitrary<'a> for $model {
                fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
                    valid_file(Format::$variant, input)?.try_into().map_err(|_| Error::IncorrectFormat)
                }
            }
        )*};
    }
    with_formats!(whole_files());
}
