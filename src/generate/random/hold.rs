//! Holding a field of generated files to some values.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::error::{Error, Result};
use crate::file::{File, Format, each_file};
use crate::model::random::Draft;
use crate::wire::tree::{self, Value};

/// The name that stands for a file's variant, in place of a path.
const VARIANT: &str = "variant";

/// A field, and the values that it may have.
#[derive(Clone, Debug)]
pub(crate) struct Hold {
    path: String,
    /// As the field displays them.
    values: Vec<String>,
    /// Whether the field tells the variant. Setting it would then give a file that belies its own records.
    tells_variant: bool,
}

impl Hold {
    /// The path and the values are tried on the first of `samples` that has the field.
    pub(super) fn new(
        format: Format,
        path: &str,
        values: &[&str],
        samples: impl Iterator<Item = Result<File>>,
    ) -> Result<Self> {
        let path = path.trim().to_owned();
        if values.is_empty() {
            return Err(Error::refused(path, "expected at least one value"));
        }
        if path == VARIANT {
            let values = values.iter().map(|name| Ok(format.variant(name.trim())?.to_owned()));
            return Ok(Self { values: values.collect::<Result<_>>()?, path, tells_variant: true });
        }
        let mut absence = None;
        let mut displayed = None;
        let mut by_variant = BTreeMap::<String, BTreeSet<String>>::new();
        for file in samples {
            let file = file?;
            let Some(field) = file.matches(&path).iter().find_map(|path| file.find(path)) else {
                absence = absence.or_else(|| file.get(&path.replace('*', "0")).err());
                continue;
            };
            if displayed.is_none() {
                displayed = Some(values.iter().map(|it| as_displayed(&file, &field.path, it)).collect::<Result<_>>()?);
            }
            let seen = by_variant.entry(file.variant()).or_default();
            seen.insert(field.value.to_string());
            if seen.len() > 1 {
                break;
            }
        }
        let Some(values) = displayed else {
            return Err(absence.unwrap_or_else(|| Error::refused(path, "no generated file has this field")));
        };
        let is_fixed_in_each = by_variant.values().all(|seen| seen.len() == 1);
        let tells_variant = is_fixed_in_each && BTreeSet::from_iter(by_variant.values()).len() > 1;
        Ok(Self { path, values, tells_variant })
    }

    /// The fields of `file` that have another value. A file without the field has none.
    fn strays(&self, file: &File) -> Vec<String> {
        let fields = file.matches(&self.path).into_iter().filter_map(|path| Some((file.find(&path)?.value, path)));
        fields.filter(|(value, _)| !self.values.contains(&value.to_string())).map(|(_, path)| path).collect()
    }

    pub(crate) fn is_met(&self, file: &File) -> bool {
        if self.path == VARIANT { self.values.contains(&file.variant()) } else { self.strays(file).is_empty() }
    }

    /// `draft` with the field at one of the values, of which `turn` chooses one.
    pub(super) fn imposed(&self, draft: Draft<File>, turn: usize) -> Option<Draft<File>> {
        if self.is_met(&draft.file) {
            return Some(draft);
        } else if self.tells_variant {
            return None;
        }
        let value = &self.values[turn % self.values.len()];
        let edits: Vec<_> = self.strays(&draft.file).into_iter().map(|path| (path, value.clone())).collect();
        draft.with_fields(&edits)
    }
}

impl fmt::Display for Hold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.path, self.values.join(" or "))
    }
}

/// How the field at `path` would show `value`, which may be a code's number or another spelling.
fn as_displayed(file: &File, path: &str, value: &str) -> Result<String> {
    let mut file = file.clone();
    if matches!(file.get(path)?.value, Value::Text(_)) {
        return Ok(value.to_owned());
    }
    let (_, [_, new]) = each_file!(&mut file, model => tree::assign(model, path, value))?;
    Ok(new.to_string())
}
