//! Released methods that give their notes as sentences, each a line over its successor.

use super::{Excerpt, File};
use crate::error::Result;
use crate::note::{Noted, sentences};
use crate::trace::{ImportOptions, Trace};

#[doc(hidden)]
impl File {
    pub fn extract(&self, excerpt: &Excerpt, options: &ImportOptions) -> Result<(Self, Vec<String>)> {
        self.excerpt(excerpt, options).map(Noted::into_sentences)
    }

    pub fn merged(files: &[Self], excerpt: &Excerpt, options: &ImportOptions) -> Result<(Self, Vec<String>)> {
        Self::merge(files, excerpt, options).map(Noted::into_sentences)
    }

    pub fn with_values(&self, traces: &[Trace], options: &ImportOptions) -> Result<(Self, Vec<String>)> {
        self.build_like(traces, options).map(Noted::into_sentences)
    }

    pub fn add_trace(&mut self, trace: &Trace) -> Result<Vec<String>> {
        self.with_trace(trace).map(|new| self.replace_by(new))
    }

    pub fn remove_trace(&mut self, id: &str) -> Result<Vec<String>> {
        self.without_trace(id).map(|new| self.replace_by(new))
    }

    pub fn replace_trace(&mut self, id: &str, trace: &Trace) -> Result<Vec<String>> {
        self.with_trace_replaced(id, trace).map(|new| self.replace_by(new))
    }

    fn replace_by(&mut self, new: Noted<Self>) -> Vec<String> {
        *self = new.value;
        sentences(&new.notes)
    }
}
