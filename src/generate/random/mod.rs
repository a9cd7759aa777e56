//! Seeded random files, with the values that a reader must get from them.

mod case;
mod changes;
mod fault;
#[cfg(any(feature = "arbitrary", feature = "proptest"))]
mod fuzzing;
mod hold;

use std::path::Path;

pub(crate) use case::Case;
pub use fault::Fault;
#[cfg(feature = "generate")]
pub(crate) use fault::overlaid;
#[cfg(feature = "proptest")]
pub use fuzzing::strategy;

use self::hold::Hold;
use super::key;
use crate::error::{Error, Result};
use crate::file::{File, Format, each_file, each_format};
use crate::model::Model;
use crate::model::random::{Damage, Dice, Draft, Expected, Generated, dice};
use crate::storage::{replace, write_sparsely};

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
        replace(path.as_ref(), |file| Ok(write_sparsely(file, [&self.bytes[..]].into_iter())?))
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
    holds: Vec<Hold>,
}

impl Generator {
    /// Valid files, which take the format's variants in turn.
    pub fn new(format: Format, seed: u64) -> Self {
        Self { format, seed, variant: None, damage: None, is_varied: false, holds: Vec::new() }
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

    /// Only files in which the field at `path` has one of `values`, wherever they have that field.
    /// The path may have `*` for an index, or be `variant`.
    ///
    /// ```
    /// use labfmt::generate::Generator;
    /// use labfmt::Format;
    ///
    /// let generator = Generator::new(Format::Sdf, 0).with("header.revision", &["2"])?;
    /// assert_eq!(generator.generate(0)?.file.variant(), "rev2");
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The format has no such field, or the field cannot hold one of the values.
    pub fn with(mut self, path: &str, values: &[&str]) -> Result<Self> {
        /// Enough files to meet every optional record.
        const SAMPLES: u64 = 100;

        let free = Self::new(self.format, 0);
        let samples = (0..SAMPLES).map(|index| Ok(free.case(index, &[])?.file));
        self.holds.push(Hold::new(self.format, path, values, samples)?);
        Ok(self)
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
    /// The chosen variant has no place for the chosen fault, or no file has the values that fields are held to.
    pub fn generate(&self, index: u64) -> Result<Specimen> {
        self.generate_with(index, &[])
    }

    /// Like [`generate`](Self::generate), with the first choices of structure taken from `choices`.
    /// Lower bytes give a smaller and plainer file, so a property tester can shrink it.
    ///
    /// # Errors
    /// As for [`generate`](Self::generate).
    pub fn generate_with(&self, index: u64, choices: &[u8]) -> Result<Specimen> {
        self.case(index, choices).map(Specimen::from)
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn case(&self, index: u64, choices: &[u8]) -> Result<Case> {
        /// Enough drafts to meet each variant and feature that a fault may need.
        const TRIES: u64 = 64;
        /// And to meet the values that fields are held to.
        const TRIES_WITH_HOLDS: u64 = 1000;

        let mut dice = self.dice(index, choices);
        let mut has_met_holds = false;
        for attempt in 0..if self.holds.is_empty() { TRIES } else { TRIES_WITH_HOLDS } {
            let Some(draft) = self.held_draft(index.wrapping_add(attempt), &mut dice)? else { continue };
            has_met_holds = true;
            if let Some(case) = self.finished(draft, index, &mut dice)? {
                return Ok(case);
            }
        }
        Err(if has_met_holds { self.no_place_for_damage() } else { self.holds_unmet() })
    }

    /// Up to `count` valid files, with varied counts and their keys in order, for a covering set to draw on.
    pub(super) fn pool(&self, count: usize) -> Result<Vec<Draft<File>>> {
        /// Held fields may rule out most drafts.
        const TRIES_FOR_EACH: usize = 8;

        let mut pool = Vec::new();
        for index in 0..(count * TRIES_FOR_EACH) as u64 {
            let mut dice = self.dice(index, &[]);
            // Every other file has the usual counts, which are smaller.
            dice.is_varied = index % 2 == 1;
            dice.is_covering = true;
            if let Some(mut draft) = self.held_draft(index / 2, &mut dice)? {
                key::put_in_order(&mut draft.traces, &draft.file);
                key::allow_single_precision(&mut draft.traces);
                pool.push(draft);
            }
            if pool.len() == count {
                break;
            }
        }
        if pool.is_empty() { Err(self.holds_unmet()) } else { Ok(pool) }
    }

    /// Whether `file` is of the chosen variant, and has the values that fields are held to.
    pub(super) fn allows(&self, file: &File) -> bool {
        self.variant.is_none_or(|variant| variant == file.variant()) && self.holds.iter().all(|hold| hold.is_met(file))
    }

    /// File number `index`, made from the first of `drafts` that has a place for the chosen fault.
    pub(super) fn first_to_take_damage<'a>(
        &self,
        index: u64,
        drafts: impl Iterator<Item = &'a Draft<File>>,
    ) -> Result<Case> {
        let mut dice = self.dice(index, &[]);
        for draft in drafts {
            if let Some(case) = self.finished(draft.clone(), index, &mut dice)? {
                return Ok(case);
            }
        }
        Err(self.no_place_for_damage())
    }

    /// Up to `each` files with each kind of damage and a few that end in their headers, or none if
    /// every file is damaged anyway.
    #[cfg(feature = "generate")]
    pub(crate) fn probes(&self, each: u64) -> Vec<Case> {
        let mut probes = Vec::new();
        for &kind in possible_damage(self.format).iter().filter(|_| self.damage.is_none()) {
            let generator = Self { damage: Some(kind), ..self.clone() };
            // The chosen variant may have no place for it.
            let cases = (0..each).map_while(|index| generator.case(index, &[]).ok());
            probes.extend(cases.map(|case| Case { name: format!("{kind}-{}", case.name), ..case }));
        }
        // A format's own cuts fall in its samples, where the file can still be repaired.
        if let Some(sound) = self.case(0, &[]).ok().filter(|_| self.damage.is_none()) {
            probes.extend([0, 5, 150].map(|len| sound.cut_to(len)));
        }
        probes
    }

    fn dice<'a>(&self, index: u64, choices: &'a [u8]) -> Dice<'a> {
        let mut dice = Dice::new(dice::mix(dice::mix(self.seed, 0), index), choices);
        dice.is_varied = self.is_varied;
        dice
    }

    /// A valid file of the variant whose `turn` it is, unless it cannot have the held values.
    fn held_draft(&self, turn: u64, dice: &mut Dice<'_>) -> Result<Option<Draft<File>>> {
        let variants = self.format.variants();
        let variant = self.variant.unwrap_or(variants[(turn % variants.len() as u64) as usize]);
        let mut draft = draft(self.format, dice, variant)?;
        if self.holds.is_empty() {
            return Ok(Some(draft));
        }
        key::put_in_order(&mut draft.traces, &draft.file);
        let held = self.holds.iter().try_fold(draft, |draft, hold| hold.imposed(draft, dice.word() as u16 as usize));
        Ok(held.filter(|draft| self.allows(&draft.file)))
    }

    /// `draft` with a name and the chosen fault, unless it has no place for that.
    fn finished(&self, draft: Draft<File>, index: u64, dice: &mut Dice<'_>) -> Result<Option<Case>> {
        let Draft { file, features, traces } = draft;
        let extension = each_file!(&file, model => model.own_extension()).unwrap_or(self.format.extension());
        let name = format!("{}-{index:04}.{}", self.format, extension.to_lowercase());
        let case = Case { name, bytes: file.assemble()?, file, features, traces, fault: None };
        match self.damage {
            Some(kind) => case.damaged(kind, dice),
            None => Ok(Some(case)),
        }
    }

    fn no_place_for_damage(&self) -> Error {
        let variant = self.variant.unwrap_or(self.format.name());
        Error::unsupported(format!("{variant} files cannot have `{}`", self.damage.unwrap_or(Damage::Any)))
    }

    fn holds_unmet(&self) -> Error {
        let holds: Vec<String> = self.holds.iter().map(Hold::to_string).collect();
        let variant = self.variant.unwrap_or(self.format.name());
        Error::unsupported(format!("no valid {variant} file was found with {}", holds.join(" and ")))
    }
}
