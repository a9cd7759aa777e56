//! A test file as the library holds it.

use super::{Fault, Specimen};
use crate::error::Result;
use crate::file::{File, each_file};
use crate::model::random::{Damage, Dice, Expected, Generated};
use crate::wire::Payload;

/// A [`Specimen`] that shares its bytes, since every sample log has 16 MiB of zeros.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) name: String,
    /// The file before any damage was done to it.
    pub(crate) file: File,
    pub(crate) bytes: Payload,
    pub(crate) features: Vec<&'static str>,
    pub(crate) traces: Vec<Expected>,
    pub(crate) fault: Option<Fault>,
}

impl Case {
    /// With a fault of this kind, unless the file has no place for one.
    pub(crate) fn damaged(mut self, kind: Damage, dice: &mut Dice<'_>) -> Result<Option<Self>> {
        let kind = if kind == Damage::Any { dice.pick(super::possible_damage(self.file.format())) } else { kind };
        // A format's ways of doing harm take for granted that there are samples.
        if self.traces.iter().all(|trace| trace.values.is_empty()) {
            return Ok(None);
        }
        let Some(harm) = each_file!(&self.file, model => model.harm(dice, kind)) else { return Ok(None) };
        self.fault = Some(Fault::inflict(harm, kind, &self.file, &mut self.bytes, dice)?);
        Ok(Some(self))
    }

    /// With only its first `len` bytes.
    #[cfg(feature = "generate")]
    pub(super) fn cut_to(&self, len: usize) -> Self {
        let fault = Fault { kind: Damage::Truncated, offset: len as u64, path: None, legal: false };
        let name = format!("first-{len}-bytes-{}", self.name);
        Self { name, bytes: self.bytes.slice(..len), fault: Some(fault), ..self.clone() }
    }
}

impl From<Case> for Specimen {
    fn from(Case { name, file, bytes, features, traces, fault }: Case) -> Self {
        Self { name, file, bytes: bytes.to_bytes().into(), features, traces, fault }
    }
}

impl From<Specimen> for Case {
    fn from(Specimen { name, file, bytes, features, traces, fault }: Specimen) -> Self {
        static ZEROS: [u8; 1 << 16] = [0; _];

        let page = |page: &[u8]| if page == ZEROS { Payload::zeros(page.len()) } else { page.to_vec().into() };
        let pages: Vec<Payload> = bytes.chunks(ZEROS.len()).map(page).collect();
        Self { name, file, bytes: Payload::concat(&pages), features, traces, fault }
    }
}
