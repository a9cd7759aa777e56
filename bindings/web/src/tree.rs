//! The rows of the field tree, and the search of it.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use labfmt::{Branch, FieldInfo, Format, Value, escaped};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::Result;
use crate::document::Document;

/// A longer list opens as runs of this many items, or as runs of such runs.
const RUN: usize = 100;
const MOST_MATCHES: usize = 500;
/// A search goes no further into a list, so that it stays quick in any file.
const MOST_ITEMS_SEARCHED: usize = 1000;

/// What each field of a format means, by its path with `[*]` for each index.
pub struct Glossary(HashMap<String, Vec<FieldInfo>>);

impl Glossary {
    pub fn of(format: Format) -> Self {
        let mut entries = HashMap::<_, Vec<_>>::new();
        for info in format.fields() {
            entries.entry(info.path.clone()).or_default().push(info);
        }
        Self(entries)
    }

    /// Layouts may store one field in different sizes.
    fn get(&self, path: &str, size: u64) -> Option<&FieldInfo> {
        let pieces = path.split('[').map(|piece| piece.split_once(']').map_or(piece, |(_, rest)| rest));
        let general = pieces.collect::<Vec<_>>().join("[*]");
        let is_file = |outer: &str| self.0.get(outer).is_some_and(|alike| alike[0].type_name == "file");
        let in_inner_file = general.split_once('.').filter(|(outer, _)| is_file(outer)).map(|(_, own)| own);
        let alike = self.0.get(in_inner_file.unwrap_or(&general))?;
        alike.iter().find(|info| info.size == Some(size as usize)).or(alike.first())
    }
}

#[derive(Default, Serialize)]
struct Row<'a> {
    path: String,
    name: String,
    depth: usize,
    offset: u64,
    size: u64,
    /// `None` for a field.
    is_open: Option<bool>,
    value: String,
    unit: &'a str,
    meaning: Cow<'a, str>,
    is_changed: bool,
}

impl<'a> Row<'a> {
    fn of_group(document: &Document, path: String, name: String, bytes: Range<u64>) -> Self {
        let offset = bytes.start;
        let size = bytes.end - bytes.start;
        let is_changed = document.bytes.differs(bytes);
        Self { path, name, offset, size, is_changed, ..Self::default() }
    }

    fn of_field(document: &'a Document, path: &str, name: &str, bytes: Range<u64>, value: &Value) -> Self {
        let mut row = Self::of_group(document, path.to_owned(), name.to_owned(), bytes);
        row.value = shown(value);
        let info = document.glossary.get(path, row.size);
        row.unit = info.and_then(|info| info.unit).unwrap_or_default();
        row.meaning = info.map_or_else(|| meaning_of(document, path), |info| info.meaning.as_str().into());
        // Its bytes may have moved, or be shared with other bit fields.
        row.is_changed = row.is_changed
            && document.original().get(path).map_or(true, |was| {
                shown(&was.value) != row.value
                    || was.offset == row.offset && matches!(value, Value::Text(_) | Value::Bytes(_))
            });
        row
    }
}

/// For a record, a list or a `common.` name, which the glossary lacks.
fn meaning_of(document: &Document, path: &str) -> Cow<'static, str> {
    document.file.format().meaning(path).unwrap_or_default().into()
}

fn shown(value: &Value) -> String {
    escaped(&value.to_string()).into_owned()
}

fn bytes_of(branch: &Branch) -> Range<u64> {
    branch.offset..branch.offset + branch.size
}

#[derive(Deserialize)]
pub struct Rows {
    /// The paths of the groups that are open.
    open: HashSet<String>,
    /// A path to open the way to.
    reveal: String,
}

struct Lister<'a> {
    document: &'a Document,
    request: &'a Rows,
    rows: Vec<Row<'a>>,
}

impl Lister<'_> {
    fn children(&mut self, parent: &str, items: Range<usize>, depth: usize) -> Result<()> {
        if items.len() > RUN {
            return self.runs(parent, items, depth);
        }
        for branch in self.document.file.branches(parent, items)? {
            let path = &branch.path;
            let bytes = bytes_of(&branch);
            let name = path[parent.len()..].trim_start_matches('.');
            if let Some(value) = &branch.value {
                self.rows.push(Row { depth, ..Row::of_field(self.document, path, name, bytes, value) });
                continue;
            }
            if branch.items == Some(0) && *path != self.request.reveal {
                continue;
            }
            let mut row = Row::of_group(self.document, path.clone(), name.to_owned(), bytes);
            row.meaning = meaning_of(self.document, path);
            row.value = match branch.items {
                Some(1) => "1 item".to_owned(),
                Some(items) => format!("{items} items"),
                None => String::new(),
            };
            let leads_there = self.request.reveal.strip_prefix(path).is_some_and(|rest| rest.starts_with(['.', '[']));
            if self.group(row, depth, leads_there) {
                self.children(path, 0..branch.items.unwrap_or(0), depth + 1)?;
            }
        }
        Ok(())
    }

    fn runs(&mut self, list: &str, items: Range<usize>, depth: usize) -> Result<()> {
        let len = RUN.pow((items.len() - 1).ilog(RUN));
        let inside = self.request.reveal.strip_prefix(list).and_then(|rest| rest.strip_prefix('['));
        let wanted: Option<usize> = inside.and_then(|rest| rest.split(']').next()?.parse().ok());
        let file = &self.document.file;
        let item = |index: usize| -> Result<Range<u64>> {
            Ok(file.branches(list, index..index + 1)?.first().map_or(0..0, bytes_of))
        };
        for start in items.clone().step_by(len) {
            let run = start..(start + len).min(items.end);
            let name = format!("[{start} … {}]", run.end - 1);
            let first = item(start)?.start;
            let row =
                Row::of_group(self.document, format!("{list}{name}"), name, first..item(run.end - 1)?.end.max(first));
            if self.group(row, depth, wanted.is_some_and(|index| run.contains(&index))) {
                self.children(list, run, depth + 1)?;
            }
        }
        Ok(())
    }

    /// Adds a group's row, and says whether it is open.
    fn group(&mut self, row: Row<'static>, depth: usize, must_open: bool) -> bool {
        let is_open = must_open || self.request.open.contains(&row.path);
        self.rows.push(Row { depth, is_open: Some(is_open), ..row });
        is_open
    }
}

pub fn rows(document: &Document, request: &Rows) -> Result {
    let mut lister = Lister { document, request, rows: Vec::new() };
    lister.children("", 0..0, 0)?;
    Ok(json!(lister.rows))
}

struct Search<'a> {
    document: &'a Document,
    words: Vec<String>,
    by_name: Vec<Row<'a>>,
    by_meaning_or_value: Vec<Row<'a>>,
    has_skipped: bool,
}

impl Search<'_> {
    fn under(&mut self, parent: &str) -> Result<()> {
        for branch in self.document.file.branches(parent, 0..MOST_ITEMS_SEARCHED)? {
            self.has_skipped |= branch.items.is_some_and(|items| items > MOST_ITEMS_SEARCHED);
            match &branch.value {
                _ if self.by_name.len() > MOST_MATCHES => break,
                Some(value) => self.consider(&branch.path, bytes_of(&branch), value),
                None => self.under(&branch.path)?,
            }
        }
        Ok(())
    }

    fn consider(&mut self, path: &str, bytes: Range<u64>, value: &Value) {
        let info = self.document.glossary.get(path, bytes.end - bytes.start);
        let names = format!("{path} {}", info.and_then(|info| info.vendor_name).unwrap_or_default()).to_lowercase();
        let others = format!("{value} {}", info.map_or("", |info| &info.meaning)).to_lowercase();
        let matches = if self.words.iter().all(|word| names.contains(word)) {
            &mut self.by_name
        } else if self.words.iter().all(|word| names.contains(word) || others.contains(word)) {
            &mut self.by_meaning_or_value
        } else {
            return;
        };
        if matches.len() <= MOST_MATCHES {
            matches.push(Row::of_field(self.document, path, path, bytes, value));
        }
    }
}

/// The fields that `query` names as a path, then those with all its words in their name, then the rest that have them.
pub fn search(document: &Document, query: &str) -> Result {
    let mut rows = Vec::new();
    // It fails for a query that is no path, and once there are enough.
    let _ = document.file.try_visit_fields(query, |field| -> Result<()> {
        let bytes = field.offset..field.offset + field.size;
        rows.push(Row::of_field(document, &field.path, &field.path, bytes, &field.value));
        if rows.len() > MOST_MATCHES { Err("enough".into()) } else { Ok(()) }
    });
    let words = query.to_lowercase().split_whitespace().map(str::to_owned).collect();
    let mut search =
        Search { document, words, by_name: Vec::new(), by_meaning_or_value: Vec::new(), has_skipped: false };
    // A file that has no such fact has no field for it.
    for field in document.file.fields("common.*").unwrap_or_default() {
        search.consider(&field.path, field.offset..field.offset + field.size, &field.value);
    }
    search.under("")?;
    rows.extend(search.by_name.into_iter().chain(search.by_meaning_or_value));
    let mut seen = HashSet::new();
    rows.retain(|row| seen.insert(row.path.clone()));
    let has_common_name = ["date", "title", "instrument", "serial"].contains(&query.trim_start_matches("common."));
    let note = match rows.len() {
        count if count > MOST_MATCHES => format!("The first {MOST_MATCHES} matches"),
        0 if has_common_name => format!("This file has no {}", query.trim_start_matches("common.")),
        count if search.has_skipped => format!("{count} found, in the first {MOST_ITEMS_SEARCHED} items of each list"),
        count => format!("{count} found"),
    };
    rows.truncate(MOST_MATCHES);
    Ok(json!({ "rows": rows, "note": note }))
}

pub fn field(document: &Document, path: &str) -> Result {
    let field = document.file.get(path)?;
    let value = shown(&field.value);
    let original = document.original().get(path).ok().map(|was| shown(&was.value)).filter(|was| *was != value);
    let info = document.glossary.get(&field.path, field.size);
    let choices: Vec<(String, i64)> = match field.value {
        Value::Bool(_) => vec![("false".to_owned(), 0), ("true".to_owned(), 1)],
        _ => info.map(|info| info.codes.clone()).unwrap_or_default(),
    };
    Ok(json!({
        "original": original,
        "hidden": field.hidden.as_deref().map(escaped),
        "info": info,
        "choices": choices,
        "is_editable": field.value.as_bytes().is_none() || value.starts_with("hex:"),
        "value": value,
        // The editor needs the characters themselves, and not their escapes.
        "text": field.value.to_string(),
    }))
}
