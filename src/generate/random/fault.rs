//! Putting one fault into the bytes of a valid file.

use crate::error::Result;
use crate::file::File;
use crate::model::random::{Damage, Dice, Harm};
use crate::wire::Payload;

/// The fault that was put into a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Its kind, never [`Damage::Any`].
    pub kind: Damage,
    /// Where the file first departs from the sound one.
    pub offset: u64,
    /// The field that was changed, unless the file was cut or lengthened.
    pub path: Option<String>,
    /// Whether the format allows it, so that `check --strict` passes and a reader must cope.
    pub legal: bool,
}

impl Fault {
    /// Does `harm` to `bytes`, which are those of `file`.
    pub(super) fn inflict(
        harm: Harm,
        kind: Damage,
        file: &File,
        bytes: &mut Payload,
        dice: &mut Dice<'_>,
    ) -> Result<Self> {
        let at = |offset: usize| Self { kind, offset: offset as u64, path: None, legal: false };
        match harm {
            Harm::Cut(most) => {
                *bytes = bytes.slice(..bytes.len() - dice.within(1..=most.clamp(1, bytes.len())));
                Ok(at(bytes.len()))
            }
            Harm::Append => {
                let end = bytes.len();
                // An odd number, so that they cannot pass for whole records or samples.
                let len = 2 * dice.within(0..=20) + 1;
                *bytes = overlaid(bytes, end, dice.junk(len).into());
                Ok(at(end))
            }
            Harm::Overwrite(path, new) => {
                let offset = file.get(&path)?.offset as usize;
                *bytes = overlaid(bytes, offset, new.into());
                // A checksum follows any other fault, so that the file has only the one.
                if kind != Damage::StaleDerived {
                    *bytes = file.sealed(bytes.clone())?;
                }
                Ok(Self { path: Some(path), ..at(offset) })
            }
            Harm::Junk { path, room, legal } => {
                let field = file.get(&path)?;
                let len = dice.within(1..=room.min(64));
                let offset = (field.offset + field.size) as usize - len;
                *bytes = file.sealed(overlaid(bytes, offset, dice.junk(len).into()))?;
                Ok(Self { path: Some(path), legal, ..at(offset) })
            }
        }
    }
}

/// `bytes` with `new` in place of as many from `offset` on.
pub(crate) fn overlaid(bytes: &Payload, offset: usize, new: Payload) -> Payload {
    let after = bytes.slice(offset + new.len()..);
    Payload::concat(&[bytes.slice(..offset), new, after])
}
