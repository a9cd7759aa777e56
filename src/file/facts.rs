//! Metadata of a trace that names a field of the file that is built from it.

use std::collections::HashSet;

use super::File;
use crate::error::Result;
use crate::trace::Trace;
use crate::wire::tree::Value;

/// The names that are no field of one file. Each is looked for once, since there may be a great many traces.
#[derive(Default)]
pub(super) struct Facts {
    strangers: HashSet<String>,
}

impl Facts {
    /// Sets the fields whose paths, such as `common.serial`, are names in the traces' metadata.
    pub(super) fn store(&mut self, file: &mut File, traces: &[Trace]) -> Result<()> {
        let mut edits = Vec::new();
        for (name, value) in traces.iter().flat_map(|trace| &trace.metadata).filter(|(name, _)| is_path(name)) {
            if self.field(file, name, name).is_some() {
                edits.push((name, value.to_string()));
            }
        }
        if !edits.is_empty() {
            file.set(edits)?;
        }
        Ok(())
    }

    /// `stored`, with those facts of `source` that the file has in fields which a trace does not show.
    pub(super) fn completed(&mut self, file: &File, source: &Trace, stored: &Trace) -> Option<Trace> {
        let mut found = Vec::new();
        for (name, value) in &source.metadata {
            if self.strangers.contains(name) || stored.fact(name).is_some() {
                continue;
            }
            let path = if is_path(name) { name.clone() } else { format!("{}.{name}", stored.id) };
            if self.field(file, name, &path).is_some_and(|kept| is_same(value, &kept)) {
                found.push((name.clone(), value.clone()));
            }
        }
        if found.is_empty() {
            return None;
        }
        let mut stored = stored.clone();
        stored.metadata.extend(found);
        Some(stored)
    }

    fn field(&mut self, file: &File, name: &str, path: &str) -> Option<Value> {
        if self.strangers.contains(name) {
            return None;
        }
        let field = file.get(path).ok();
        if field.is_none() {
            self.strangers.insert(name.to_owned());
        }
        Some(field?.value)
    }
}

fn is_path(name: &str) -> bool {
    name.contains('.')
}

fn is_same(given: &Value, kept: &Value) -> bool {
    match (given.as_f64(), kept.as_f64()) {
        (Some(given), Some(kept)) => given as f32 == kept as f32,
        _ => given.to_string().trim().eq_ignore_ascii_case(kept.to_string().trim()),
    }
}
