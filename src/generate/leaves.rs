//! A file's values, each with the path that it shares with the same field of other records.

use std::fmt::Write;

use crate::file::{File, each_file};
use crate::wire::tree::{Name, Node, Shape, Value};

/// One value of a file.
pub(crate) struct Entry {
    pub(crate) path: String,
    /// Its path as [`Format::fields`](crate::Format::fields) has it, with `[*]` for each index.
    pub(crate) general: String,
    pub(crate) value: Value,
    /// The most characters of fixed-width text.
    pub(crate) capacity: Option<usize>,
}

/// What a file holds.
#[derive(Default)]
pub(crate) struct Contents {
    pub(crate) entries: Vec<Entry>,
    /// The general path of each record.
    pub(crate) records: Vec<String>,
}

/// How much of a file to look at.
#[derive(Clone, Copy)]
pub(crate) struct Reach<'a> {
    /// The elements of each list.
    pub(crate) items: usize,
    /// Whether to look at the field, record or list with this general path.
    pub(crate) wants: &'a dyn Fn(&str) -> bool,
}

#[cfg(feature = "generate")]
impl Reach<'_> {
    pub(crate) fn first(items: usize) -> Self {
        Self { items, wants: &|_| true }
    }
}

pub(crate) fn root(file: &File) -> &dyn Node {
    each_file!(file, model => model)
}

impl Contents {
    pub(crate) fn of(file: &File, reach: Reach<'_>) -> Self {
        let root = root(file);
        let mut walk = Walk { root, reach, path: String::new(), general: String::new(), found: Self::default() };
        walk.visit(root);
        walk.found
    }
}

/// Whether these are the fields of a whole file, which makes a record that has them a file within a file.
pub(super) fn are_those_of(root: &dyn Node, names: &[Name]) -> bool {
    let Shape::Fields { names: own, .. } = root.shape() else { return false };
    own.iter().map(|name| name.ours).eq(names.iter().map(|name| name.ours))
}

struct Walk<'a> {
    root: &'a dyn Node,
    reach: Reach<'a>,
    path: String,
    general: String,
    found: Contents,
}

impl Walk<'_> {
    fn visit(&mut self, node: &dyn Node) {
        match node.shape() {
            Shape::Absent => {}
            Shape::Leaf(leaf) => self.found.entries.push(Entry {
                path: self.path.clone(),
                general: self.general.clone(),
                value: leaf.value(),
                capacity: leaf.capacity(),
            }),
            Shape::Items { .. } => {
                for index in 0..node.child_count().min(self.reach.items) {
                    self.descend(node, index, None);
                }
            }
            Shape::Fields { names, .. } => {
                self.found.records.push(self.general.clone());
                // The fields of a file within a file count as the outer one's.
                let outer = are_those_of(self.root, names).then(|| std::mem::take(&mut self.general));
                for (index, name) in names.iter().enumerate() {
                    self.descend(node, index, Some(name.ours));
                }
                if let Some(outer) = outer {
                    self.general = outer;
                }
            }
        }
    }

    /// Visits a field, which has a `name`, or an element of a list.
    fn descend(&mut self, parent: &dyn Node, index: usize, name: Option<&str>) {
        let path_len = self.path.len();
        let general_len = self.general.len();
        match name {
            Some(name) => push_name(&mut self.general, name),
            None => self.general.push_str("[*]"),
        }
        if (self.reach.wants)(&self.general)
            && let Some(child) = parent.child(index)
        {
            match name {
                Some(name) => push_name(&mut self.path, name),
                // Writing to a string cannot fail.
                None => drop(write!(self.path, "[{index}]")),
            }
            self.visit(&*child);
        }
        self.path.truncate(path_len);
        self.general.truncate(general_len);
    }
}

pub(super) fn push_name(path: &mut String, name: &str) {
    if !path.is_empty() {
        path.push('.');
    }
    path.push_str(name);
}

/// The values of `file` that have this general path, outside any file within it.
pub(crate) fn at(file: &File, general: &str) -> Vec<Entry> {
    let mut entries = Contents::of(file, Reach { items: usize::MAX, wants: &|way| general.starts_with(way) }).entries;
    entries.retain(|entry| entry.general == general);
    entries
}
