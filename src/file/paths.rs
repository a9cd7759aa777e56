//! Paths that stand for other fields: those with `*`, a format's shorthands, and `common.*`.

use wildmatch::WildMatch;

use super::{File, each_file};
use crate::error::{Error, Result};
use crate::model::{Clock, Model, Role, Side};
use crate::wire::tree;

/// A name that means the same in every format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Common {
    Date,
    Text(Role),
    Location(Side),
}

pub(super) const COMMON: [(&str, Common); 6] = [
    ("common.date", Common::Date),
    ("common.title", Common::Text(Role::Title)),
    ("common.instrument", Common::Text(Role::Instrument)),
    ("common.serial", Common::Text(Role::Serial)),
    ("common.response", Common::Location(Side::Response)),
    ("common.reference", Common::Location(Side::Reference)),
];

/// A common name, and the full path of the row that it is limited to, as in `slot3.common.date`.
pub(super) struct CommonPath {
    pub(super) name: Common,
    scope: String,
}

impl CommonPath {
    pub(super) fn covers(&self, path: &str) -> bool {
        path.strip_prefix(&self.scope)
            .is_some_and(|rest| self.scope.is_empty() || !rest.starts_with(char::is_alphanumeric))
    }
}

pub(crate) fn is_pattern(path: &str) -> bool {
    path.contains('*')
}

impl File {
    /// `path`, with any shorthand of the format's written out.
    pub(crate) fn full_path(&self, path: &str) -> String {
        each_file!(self, file => file.expand_path(path)).unwrap_or_else(|| path.to_owned())
    }

    /// The names in `common.*`: those that describe a whole file. Programs rely on these columns.
    pub(crate) fn common_names() -> impl Iterator<Item = &'static str> {
        COMMON.iter().filter(|(_, common)| !matches!(common, Common::Location(_))).map(|(name, _)| *name)
    }

    /// The shorthands of the parts that have headers of their own, such as SDD's scans.
    pub(crate) fn rows(&self) -> Vec<String> {
        each_file!(self, file => file.rows())
    }

    /// The paths that exist and match `pattern`. One without `*` is its own only match.
    pub(crate) fn matches(&self, pattern: &str) -> Vec<String> {
        if !is_pattern(pattern) {
            return vec![pattern.to_owned()];
        }
        let pattern = pattern.trim();
        if pattern.eq_ignore_ascii_case("common.*") {
            return Self::common_names().filter(|name| self.find(name).is_some()).map(str::to_owned).collect();
        }
        let (first, rest) = pattern.split_at(pattern.find('.').unwrap_or(pattern.len()));
        let found = tree::expand(self.root(), &self.full_path(pattern));
        if !found.is_empty() || !is_pattern(first) {
            return found;
        }
        let first = WildMatch::new_case_insensitive(&first.replace(['[', ']'], ""));
        let paths = self.rows().into_iter().filter(|row| first.matches(row)).map(|row| row + rest);
        paths.flat_map(|path| self.matches(&path)).filter(|path| self.has(path)).collect()
    }

    /// Like [`Self::matches`], but at least one.
    pub(super) fn some_matches(&self, pattern: &str) -> Result<Vec<String>> {
        let found = self.matches(pattern);
        if found.is_empty() {
            tree::locate(self.root(), &self.full_path(&pattern.replace('*', "0")))?;
            return Err(Error::not_found("field", pattern, [""; 0]));
        }
        Ok(found)
    }

    /// Whether `pattern` stands for any field or record.
    #[cfg(feature = "convert")]
    pub(crate) fn has_any(&self, pattern: &str) -> bool {
        pattern.eq_ignore_ascii_case("common") || self.matches(pattern).iter().any(|path| self.has(path))
    }

    /// The names and numbers of the codes that the field at the full `path` knows.
    #[cfg(feature = "convert")]
    pub(crate) fn codes_at(&self, path: &str) -> Vec<(String, i64)> {
        let codes = |node: &dyn tree::Node, _| {
            Ok(if let tree::Shape::Leaf(leaf) = node.shape() { leaf.codes() } else { Vec::new() })
        };
        tree::with_node(self.root(), path, codes).unwrap_or_default()
    }

    fn has(&self, path: &str) -> bool {
        tree::route(self.root(), &self.full_path(path)).is_some() || self.find(path).is_some()
    }

    /// What `path` means, if it ends in a common name.
    pub(super) fn common(&self, path: &str) -> Result<Option<CommonPath>> {
        if let Some(&(_, name)) = COMMON.iter().find(|(name, _)| *name == path) {
            return Ok(Some(CommonPath { name, scope: String::new() }));
        }
        let lower = path.trim().to_ascii_lowercase();
        let Some(at) = lower.find("common.").filter(|&at| at == 0 || lower[..at].ends_with('.')) else {
            return Ok(None);
        };
        let known = COMMON.iter().find(|(name, _)| *name == &lower[at..]);
        let &(_, name) = known.ok_or_else(|| Error::not_found("field", path, COMMON.map(|(name, _)| name)))?;
        let scope = match lower[..at].trim_end_matches('.') {
            "" => String::new(),
            row => tree::locate(self.root(), &self.full_path(row))?.path,
        };
        Ok(Some(CommonPath { name, scope }))
    }

    /// The full paths of the fields and records that play `role` in this file, the chief one first.
    pub(super) fn fields_for(&self, role: Role) -> impl Iterator<Item = String> + '_ {
        self.patterns_for(role).into_iter().flat_map(|path| tree::expand(self.root(), &self.full_path(&path)))
    }

    /// Like [`Self::fields_for`], within the row that `common` is limited to.
    pub(super) fn fields_under<'a>(&'a self, common: &'a CommonPath, role: Role) -> impl Iterator<Item = String> + 'a {
        let own = each_file!(self, file => file.fields_in_row(&common.scope, role));
        let patterns = own.unwrap_or_else(|| self.patterns_for(role));
        let fields = patterns.into_iter().flat_map(|path| tree::expand(self.root(), &self.full_path(&path)));
        fields.filter(|field| common.covers(field))
    }

    /// The clocks within the row that `common` is limited to.
    pub(super) fn clocks_under(&self, common: &CommonPath) -> Vec<Clock> {
        let mut clocks = each_file!(self, file => file.clocks_in_row(&common.scope)).unwrap_or_else(|| self.clocks());
        clocks.retain(|clock| common.covers(&clock.path));
        clocks
    }

    pub(super) fn patterns_for(&self, role: Role) -> Vec<String> {
        each_file!(self, file => file.fields_for(role))
    }

    pub(super) fn lacks(&self, path: &str) -> Error {
        Error::refused(path, format!("this {} file has no such field", self.format()))
    }

    /// The fields to set, and their values, so that all that `path` stands for reads `value`.
    pub(super) fn assignments(&self, path: &str, value: &str) -> Result<Vec<(String, String)>> {
        let mut assignments = Vec::new();
        for path in self.some_matches(path)? {
            let Some(common) = self.common(&path)? else {
                assignments.push((self.full_path(&path), value.to_owned()));
                continue;
            };
            let edits = match common.name {
                Common::Date => self.date_edits(&common, value),
                Common::Text(role) => self.text_edits(&common, role, value).ok_or_else(|| self.lacks(&path)),
                Common::Location(side) => {
                    let (site, _) = self.common_site(&common, side).ok_or_else(|| self.lacks(&path))?;
                    value.parse().and_then(site.edits)
                }
            };
            assignments.extend(edits.map_err(|error| error.in_field(&path))?);
        }
        Ok(assignments)
    }

    fn text_edits(&self, common: &CommonPath, role: Role, value: &str) -> Option<Vec<(String, String)>> {
        // Every channel names the instrument, but other titles are the channels' own.
        let most = if role == Role::Title { 1 } else { usize::MAX };
        let fields = self.fields_under(common, role).take(most);
        let edit = |field: String| {
            let text = self.with_part(role, value, || tree::value_at(self.root(), &field));
            (field, text)
        };
        let edits: Vec<(String, String)> = fields.map(edit).collect();
        (!edits.is_empty()).then_some(edits)
    }
}
