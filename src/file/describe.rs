//! What each field of a format is, from the definitions of its records.

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use serde::Serialize;
use wildmatch::WildMatch;

use super::{Format, each_format};
use crate::model::Model;
use crate::wire::tree::{Name, Node, Shape, Value};

const INNER_FILE: &str = "file";

/// What one field is and means.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FieldInfo {
    /// Its path, with `[*]` for each index.
    pub path: String,
    /// `text`, `bytes`, `code`, `bool`, a number type such as `i16` or `f32`, or `file` for one
    /// within this one, which has all the same fields.
    #[serde(rename = "type")]
    pub type_name: &'static str,
    /// The bytes that it takes, unless that varies. A bit field gives the size of its word.
    pub size: Option<usize>,
    /// The width of a bit field.
    pub bits: Option<u32>,
    /// What it means.
    pub meaning: String,
    /// The unit of its value, where that is fixed.
    pub unit: Option<&'static str>,
    /// Its name in the vendor's document, which works in a path too.
    pub vendor_name: Option<&'static str>,
    /// The codes that are known, as names and numbers.
    #[serde(serialize_with = "as_objects")]
    pub codes: Vec<(String, i64)>,
    /// Whether it repeats other fields or is computed from them, so that setting one of those can change it.
    #[serde(skip)]
    pub is_derived: bool,
}

fn as_objects<S: serde::Serializer>(codes: &[(String, i64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(codes.iter().map(|(name, number)| serde_json::json!({ "name": name, "number": number })))
}

impl FieldInfo {
    fn named(path: &str, type_name: &'static str, name: Option<&Name>) -> Self {
        let meaning = plain(name.map_or("", |name| name.doc));
        Self {
            path: path.to_owned(),
            type_name,
            size: None,
            bits: name.and_then(|name| name.bits),
            unit: name.and_then(|name| name.unit),
            meaning,
            vendor_name: name.and_then(|name| name.alias),
            codes: Vec::new(),
            is_derived: false,
        }
    }

    /// Whether `pattern` is in its path or its vendor's name, in any letter case. With `*` or `?`
    /// it must match one of those whole, or a record that the field is in. Any index stands for all.
    pub fn matches(&self, pattern: &str) -> bool {
        let pattern = general(pattern);
        let path = general(&self.path);
        let vendor = self.vendor_name.unwrap_or_default().to_lowercase();
        let whole = WildMatch::new(&pattern);
        let record = WildMatch::new(&format!("{pattern}.*"));
        [path, vendor].iter().any(|name| name.contains(&pattern) || whole.matches(name) || record.matches(name))
    }
}

/// `channels[0].Coupling` as `channels.*.coupling`.
fn general(path: &str) -> String {
    let segments = path.split(['.', '[', ']']).filter(|segment| !segment.is_empty());
    let segments = segments.map(|segment| if segment.parse::<usize>().is_ok() { "*" } else { segment });
    segments.collect::<Vec<_>>().join(".").to_lowercase()
}

impl Format {
    /// Every field that a file of this format can have, in any revision or layout.
    ///
    /// ```
    /// let fields = labfmt::Format::Star.fields();
    /// let coupling = fields.iter().find(|field| field.path == "channels[*].coupling").unwrap();
    /// assert_eq!((coupling.size, &coupling.codes[1]), (Some(2), &("ac".to_owned(), 1)));
    /// ```
    pub fn fields(self) -> Vec<FieldInfo> {
        self.described().to_vec()
    }

    fn described(self) -> &'static [FieldInfo] {
        &self.glossary().fields
    }

    fn glossary(self) -> &'static Glossary {
        static ALL: [OnceLock<Glossary>; Format::ALL.len()] = [const { OnceLock::new() }; Format::ALL.len()];
        ALL[self as usize].get_or_init(|| self.describe())
    }

    fn describe(self) -> Glossary {
        let mut glossary = each_format!(self, M => Glossary::of(&M::default()));
        let mut seen = HashSet::new();
        glossary.fields.retain(|field| seen.insert((field.path.clone(), field.type_name, field.size)));
        for field in &mut glossary.fields {
            field.is_derived = each_format!(self, M => M::is_derived(&field.path));
        }
        glossary
    }

    /// What the field, record, list or `common.` name at a file's full `path` means.
    ///
    /// ```
    /// assert!(labfmt::Format::SiglentBin.meaning("header.scales[0]").unwrap().contains("V/div"));
    /// ```
    pub fn meaning(self, path: &str) -> Option<String> {
        if let Some(name) = path.strip_prefix("common.") {
            return Some(format!("The file's {name}, by a name that works in every format."));
        }
        let wanted = self.within_any_file(&general(path));
        let group = self.glossary().groups.get(&wanted).cloned();
        self.field(path).map(|field| field.meaning).or(group)
    }

    /// A general path, without the part that leads to a file within the file.
    fn within_any_file(self, path: &str) -> String {
        let mut inner_files = self.described().iter().filter(|field| field.type_name == INNER_FILE);
        inner_files.find_map(|file| path.strip_prefix(&(general(&file.path) + "."))).unwrap_or(path).to_owned()
    }

    /// What the field at a file's full `path` is.
    pub fn field(self, path: &str) -> Option<FieldInfo> {
        let wanted = self.within_any_file(&general(path));
        self.described().iter().find(|field| general(&field.path) == wanted).cloned()
    }

    /// Refuses a path whose last name is not that of a field or record in any format.
    #[cfg(feature = "convert")]
    pub(crate) fn ensure_field(path: &str) -> crate::error::Result<()> {
        let wanted = general(path);
        let last = wanted.rsplit('.').find(|name| *name != "*").unwrap_or_default();
        let common = super::paths::COMMON.map(|(name, _)| name.to_owned());
        let is_it = |name: &str| name.eq_ignore_ascii_case(last) || name.eq_ignore_ascii_case(&last.replace('-', "_"));
        let has_it = |field: &FieldInfo| field.path.split(['.', '[']).chain(field.vendor_name).any(is_it);
        // A shorthand for a whole record, such as `slot3`, is no field's name.
        let is_shorthand = last.ends_with(|c: char| c.is_ascii_digit() || c == '*') || last == "common";
        let is_known = match wanted.rsplit_once("common.") {
            Some((_, name)) => name == "*" || common.contains(&format!("common.{name}")),
            None => is_shorthand || Self::ALL.iter().any(|format| format.described().iter().any(has_it)),
        };
        let all = || Self::ALL.iter().flat_map(|format| format.fields()).map(|field| field.path).chain(common.clone());
        if is_known { Ok(()) } else { Err(crate::error::Error::not_found("field", path, all())) }
    }
}

struct Glossary {
    fields: Vec<FieldInfo>,
    /// The meanings of the records and lists, by their general paths.
    groups: HashMap<String, String>,
}

impl Glossary {
    fn of(root: &dyn Node) -> Self {
        let mut describer = Describer { root, fields: Vec::new(), groups: HashMap::new(), uses: HashMap::new() };
        describer.describe(root, "", None, None);
        let Describer { mut fields, groups, uses, .. } = describer;
        // A record that serves many purposes, such as a number with its unit, cannot say what its fields are of.
        let reused: HashSet<&String> = uses.values().filter(|paths| paths.len() > 1).flatten().collect();
        for field in &mut fields {
            let path = general(&field.path);
            let mut outer = path.match_indices('.').map(|(end, _)| path[..end].to_owned());
            if let Some(purpose) = outer.find(|outer| reused.contains(outer)).and_then(|outer| groups.get(&outer)) {
                field.meaning = format!("{purpose} {}", field.meaning);
            }
        }
        Self { fields, groups }
    }
}

struct Describer<'a> {
    root: &'a dyn Node,
    fields: Vec<FieldInfo>,
    groups: HashMap<String, String>,
    /// The general paths of each kind of record, which is known by the names of its fields.
    uses: HashMap<Vec<&'static str>, HashSet<String>>,
}

impl Describer<'_> {
    /// `name` is that of the nearest struct field above, and `word` the size of a packed parent.
    fn describe(&mut self, node: &dyn Node, path: &str, name: Option<&Name>, word: Option<usize>) {
        let alternatives = node.alternatives();
        if !alternatives.is_empty() {
            return alternatives.iter().for_each(|node| self.describe(&**node, path, name, word));
        }
        if let (Some(name), Shape::Items { .. } | Shape::Fields { .. }) = (name, node.shape()) {
            self.groups.entry(general(path)).or_insert_with(|| plain(name.doc));
        }
        match node.shape() {
            Shape::Absent => {}
            Shape::Items { .. } => {
                let element = node.blank_element();
                if let Some(element) = element.as_deref().or(node.child(0).as_deref()) {
                    self.describe(element, &format!("{path}[*]"), name, None);
                }
            }
            Shape::Fields { names, .. } if !path.is_empty() && self.are_the_roots(names) => {
                self.fields.push(FieldInfo::named(path, INNER_FILE, name));
            }
            Shape::Fields { names, packed } => {
                self.uses.entry(names.iter().map(|name| name.ours).collect()).or_default().insert(general(path));
                let children = names.iter().enumerate().filter_map(|(index, name)| Some((name, node.child(index)?)));
                for (name, child) in children {
                    let path = if path.is_empty() { name.ours.to_owned() } else { format!("{path}.{}", name.ours) };
                    self.describe(&*child, &path, Some(name), packed.then(|| node.size()));
                }
            }
            Shape::Leaf(leaf) => {
                let type_name = match leaf.value() {
                    Value::Text(_) => "text",
                    Value::Bytes(_) => "bytes",
                    Value::Code { .. } => "code",
                    _ => leaf.rust_type(),
                };
                let size = word.or(Some(node.size())).filter(|&size| size > 0);
                self.fields.push(FieldInfo { size, codes: leaf.codes(), ..FieldInfo::named(path, type_name, name) });
            }
        }
    }

    fn are_the_roots(&self, names: &[Name]) -> bool {
        let Shape::Fields { names: own, .. } = self.root.shape() else { return false };
        own.iter().map(|name| name.ours).eq(names.iter().map(|name| name.ours))
    }
}

/// A doc comment on one line, without its links' brackets and targets.
fn plain(doc: &str) -> String {
    let mut text = doc.split_whitespace().collect::<Vec<_>>().join(" ");
    while let Some((start, len)) = text.find("`](").and_then(|start| Some((start + 1, text[start..].find(')')?))) {
        text.replace_range(start..start + len, "");
    }
    text.replace("[`", "`").replace("`]", "`")
}
