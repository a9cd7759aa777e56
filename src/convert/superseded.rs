//! Released functions that give their notes as sentences, each a few lines over its successor.

use std::collections::HashMap;

use super::{Chosen, Selection};
use crate::error::Result;
use crate::file::File;
use crate::note::{Noted, listed, sentences};
use crate::trace::{Trace, TraceOptions};

#[doc(hidden)]
impl Selection {
    pub fn of_file(&self, file: &File, options: &TraceOptions) -> Result<(Vec<Trace>, Vec<String>)> {
        self.choose(file, options).map(Noted::into_sentences)
    }

    pub fn take(&self, file: &File, options: &TraceOptions) -> Result<Chosen> {
        let chosen = self.choose(file, options)?;
        Ok(Chosen { is_complete: chosen.is_complete(), notes: sentences(&chosen.notes), traces: chosen.value })
    }

    pub fn of_traces(&self, traces: Vec<Trace>) -> Result<(Vec<Trace>, Vec<String>)> {
        self.choose_among(traces).map(Noted::into_sentences)
    }
}

/// Makes one line of those that have the form `id: text` and the same text.
pub fn folded(lines: Vec<String>) -> Vec<String> {
    let mut distinct: Vec<(Vec<&str>, &str)> = Vec::new();
    let mut places = HashMap::new();
    for line in &lines {
        let (id, text) = line.split_once(": ").filter(|(id, _)| !id.contains(' ')).unwrap_or(("", line));
        let place = *places.entry((id.is_empty(), text)).or_insert(distinct.len());
        match distinct.get_mut(place) {
            Some((ids, _)) if ids.last() == Some(&id) => {}
            Some((ids, _)) => ids.push(id),
            None => distinct.push((vec![id], text)),
        }
    }
    let line =
        |(ids, text): (Vec<&str>, &str)| if ids == [""] { text.to_owned() } else { format!("{}: {text}", listed(ids)) };
    distinct.into_iter().map(line).collect()
}
