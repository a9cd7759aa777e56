//! Fields that hold before the samples are stored.

use super::Model;
use crate::error::Result;
use crate::trace::ImportOptions;
use crate::wire::tree;

/// The caller's [settings](ImportOptions::settings), on their way into the headers of a new file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    assignments: Vec<(String, String)>,
    /// Whether all of them go into the headers, and not only those of [`Model::SETTINGS`].
    is_recording: bool,
}

/// The fields that settings have set, by their full paths.
#[derive(Debug, Default)]
pub(crate) struct Given(Vec<String>);

impl Given {
    /// Whether the field at `path` is one of them, or any field under it is.
    pub(crate) fn has(&self, path: &str) -> bool {
        self.0.iter().any(|given| is_among(given, &[path]))
    }
}

impl Settings {
    pub(crate) fn of(options: &ImportOptions) -> Self {
        Self { assignments: options.settings.clone(), is_recording: options.is_recording }
    }

    /// Sets the fields of [`Model::SETTINGS`] in a file that has its headers and no samples yet.
    /// For a recording, which cannot be edited afterwards, it sets the other fields too.
    ///
    /// It may be called again. A path that names nothing is passed over, and reported once the file is built.
    pub(crate) fn apply<M: Model>(&self, headers: &mut M) -> Result<Given> {
        let mut given = Given::default();
        for (pattern, value) in &self.assignments {
            let pattern = headers.expand_path(pattern).unwrap_or_else(|| pattern.clone());
            for path in tree::expand(headers, &pattern) {
                if !self.is_recording && !is_among(&path, M::SETTINGS) {
                    continue;
                }
                tree::assign(headers, &path, value)?;
                for (copy, value) in headers.derived(&path) {
                    if !given.has(&copy) {
                        tree::assign(headers, &copy, &value)?;
                    }
                }
                given.0.push(path);
            }
        }
        Ok(given)
    }
}

/// Whether the full `path` is one of `patterns`, or lies under one.
pub(crate) fn is_among(path: &str, patterns: &[&str]) -> bool {
    let names = |path| str::split(path, ['.', '[', ']']).filter(|name| !name.is_empty());
    patterns.iter().any(|pattern| {
        let mut own = names(path);
        names(pattern).all(|wanted| own.next().is_some_and(|name| wanted == "*" || wanted == name))
    })
}
