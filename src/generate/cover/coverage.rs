//! What some files exercise of a format, and what they leave out.

use serde::Serialize;

use super::facts::{Catalogue, Fact, FieldValues};
use crate::error::Result;
use crate::file::Format;
use crate::generate::Generator;

/// Which of a format's variants, optional records, codes and edges some files have.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The format.
    #[serde(serialize_with = "by_name")]
    pub format: Format,
    /// The number of its files.
    pub files: usize,
    /// Revisions and layouts.
    pub variants: Tally,
    /// Records that are optional, or one of a list.
    pub records: Tally,
    /// The codes of every field that has a table of them.
    pub codes: Tally,
    /// Counts, text and samples at their limits.
    pub edges: Tally,
}

fn by_name<S: serde::Serializer>(format: &Format, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(format.name())
}

/// One part of a [`Coverage`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// How many the files have.
    pub count: usize,
    /// How many they have or lack.
    pub total: usize,
    /// What the files have.
    pub has: Vec<FieldValues>,
    /// What they lack, and the covering set has.
    pub lacks: Vec<FieldValues>,
    /// What they lack, and no valid file is known to have. It is not in the total.
    pub unreached: Vec<FieldValues>,
}

impl Coverage {
    /// `is_held` says, for each fact of the format's catalogue, whether one of the files has it.
    pub(crate) fn new(format: Format, files: usize, catalogue: &Catalogue, is_held: &[bool]) -> Result<Self> {
        let cover = Generator::new(format, 0).cover()?;
        let tally = |belongs: fn(&Fact) -> bool| {
            let mut has = Vec::new();
            let mut lacks = Vec::new();
            let mut unreached = Vec::new();
            for (fact, &is_held) in catalogue.facts.iter().zip(is_held).filter(|(fact, _)| belongs(fact)) {
                if is_held {
                    has.push(fact);
                } else if cover.unreached.contains(fact) {
                    unreached.push(fact);
                } else {
                    lacks.push(fact);
                }
            }
            Tally {
                count: has.len(),
                total: has.len() + lacks.len(),
                has: FieldValues::gathered(has),
                lacks: FieldValues::gathered(lacks),
                unreached: FieldValues::gathered(unreached),
            }
        };
        Ok(Self {
            format,
            files,
            variants: tally(|fact| matches!(fact, Fact::Variant(_))),
            records: tally(|fact| matches!(fact, Fact::Record(_))),
            codes: tally(|fact| matches!(fact, Fact::Code { .. })),
            edges: tally(|fact| matches!(fact, Fact::Text { .. } | Fact::Points(_) | Fact::Scans(_) | Fact::Sample(_))),
        })
    }
}
