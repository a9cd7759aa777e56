//! Seeded random files, with the values that a reader must get from them.

mod fault;
#[cfg(any(feature = "arbitrary", feature = "proptest"))]
mod fuzzing;

use std::io::{Seek, Write};
use std::path::Path;

pub use fault::Fault;
#[cfg(feature = "proptest")]
pub use fuzzing::strategy;

use crate::error::{Error, Result};
use crate::file::{File, Format, each_file, each_format};
use crate::model::Model;
use crate::model::random::{Damage, Dice, Draft, Expected, Generated, dice};
use crate::storage::replace;

/// A valid file of one of the format's variants.
fn draft(format: Format, dice: &mut Dice<'_>, variant: &str) -> Result<Draft<File>> {
    each_format!(format, M => {
        let Draft { file, features, traces } = M::draft(dice, variant)?;
        Ok(Draft { file: file.into(), features, traces })
    })
}

fn possible_damage(format: Format) -> &'static [Damage] {
    each_format!(format, M => M::DAMAGE)
}

/// One generated file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Specimen {
    /// A file name for it, from its format and index.
    pub name: String,
    /// The valid file, before any damage.
    pub file: File,
    /// The bytes to test with, damage included.
    pub bytes: Vec<u8>,
    /// What it exercises beyond its variant, from [`Generator::features`].
    pub features: Vec<&'static str>,
    /// What the valid file's traces hold.
    pub traces: Vec<Expected>,
    /// The fault, if one was asked for.
    pub fault: Option<Fault>,
}

impl Specimen {
    /// Saves its bytes, as safely as [`save_with`](crate::save_with). Long runs of zeros become
    /// holes, since every sample log has 16 MiB of them.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        static ZEROS: [u8; 1 << 16] = [0; _];

        replace(path.as_ref(), |mut file| {
            let mut pages = self.bytes.chunks(ZEROS.len()).peekable();
            while let Some(page) = pages.next() {
                // Only a write gives the file its length.
                if page == ZEROS && pages.peek().is_some() {
                    file.seek_relative(page.len() as i64)?;
                } else {
                    file.write_all(page)?;
                }
            }
            Ok(())
        })
    }
}

/// Makes random files of one format. A seed and an index give the same bytes on every platform.
///
/// ```
/// use labfmt::generate::{Damage, Generator};
/// use labfmt::{File, Format};
///
/// let sound = Generator::new(Format::Star, 7).generate(0)?;
/// assert!(File::parse(sound.bytes)?.check().is_empty());
///
/// let cut = Generator::new(Format::Star, 7).damage(Damage::Truncated)?.generate(0)?;
/// assert!(!File::parse(cut.bytes)?.check().is_empty());
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Generator {
    format: Format,
    seed: u64,
    variant: Option<&'static str>,
    damage: Option<Damage>,
    is_varied: bool,
}

impl Generator {
    /// Valid files, which take the format's variants in turn.
    pub fn new(format: Format, seed: u64) -> Self {
        Self { format, seed, variant: None, damage: None, is_varied: false }
    }

    /// Also varies the counts that are otherwise the same in every file, such as an SDF file's
    /// channels. A seed then gives other files.
    #[must_use]
    pub fn varied(self) -> Self {
        Self { is_varied: true, ..self }
    }

    /// Only files of one variant.
    ///
    /// # Errors
    /// It must be one of [`Format::variants`].
    pub fn variant(self, variant: &str) -> Result<Self> {
        Ok(Self { variant: Some(self.format.variant(variant)?), ..self })
    }

    /// One fault of this kind in each file.
    ///
    /// # Errors
    /// The format cannot have that fault.
    pub fn damage(self, kind: Damage) -> Result<Self> {
        let possible = possible_damage(self.format);
        if kind != Damage::Any && !possible.contains(&kind) {
            let names: Vec<String> = possible.iter().map(Damage::to_string).collect();
            return Err(Error::unsupported(format!(
                "{} files cannot have `{kind}`; they can have {}",
                self.format,
                names.join(", ")
            )));
        }
        Ok(Self { damage: Some(kind), ..self })
    }

    /// Every word that a specimen's `features` can hold.
    pub fn features(&self) -> &'static [&'static str] {
        each_format!(self.format, M => M::FEATURES)
    }

    /// File number `index`, which does not depend on any other.
    ///
    /// # Errors
    /// The chosen variant has no place for the chosen fault.
    pub fn generate(&self, index: u64) -> Result<Specimen> {
        self.generate_with(index, &[])
    }

    /// Like [`generate`](Self::generate), with the first choices of structure taken from `choices`.
    /// Lower bytes give a smaller and plainer file, so a property tester can shrink it.
    ///
    /// # Errors
    /// As for [`generate`](Self::generate).
    pub fn generate_with(&self, index: u64, choices: &[u8]) -> Result<Specimen> {
        /// Enough drafts to meet each variant and feature that a fault may need.
        const TRIES: u64 = 64;

        let variants = self.format.variants();
        let mut dice = Dice::new(dice::mix(dice::mix(self.seed, 0), index), choices);
        dice.is_varied = self.is_varied;
        for attempt in 0..TRIES {
            let variant =
                self.variant.unwrap_or(variants[(index.wrapping_add(attempt) % variants.len() as u64) as usize]);
            let Draft { file, features, traces } = draft(self.format, &mut dice, variant)?;
            let mut bytes = file.to_bytes()?;
            let mut fault = None;
            if let Some(kind) = self.damage {
                let kind = if kind == Damage::Any { dice.pick(possible_damage(self.format)) } else { kind };
                let Some(harm) = each_file!(&file, model => model.harm(&mut dice, kind)) else { continue };
                fault = Some(Fault::inflict(harm, kind, &file, &mut bytes, &mut dice)?);
            }
            let extension = each_file!(&file, model => model.own_extension()).unwrap_or(self.format.extension());
            let name = format!("{}-{index:04}.{}", self.format, extension.to_lowercase());
            return Ok(Specimen { name, file, bytes, features, traces, fault });
        }
        let variant = self.variant.unwrap_or(self.format.name());
        let kind = self.damage.unwrap_or(Damage::Any);
        Err(Error::unsupported(format!("{variant} files cannot have `{kind}`")))
    }
}
