//! Taking rows from a file.

use super::Condition;
use crate::error::Result;
use crate::file::{Field, File, Format};
use crate::wire::reading;
use crate::wire::tree::Value;

/// What a table shows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Query {
    /// The paths of its columns. One with `*`, or of a record, gives a column for each field.
    pub fields: Vec<String>,
    /// What a row must pass, all of them.
    pub conditions: Vec<Condition>,
    /// The paths to sort by, the first one first. `file` is one too.
    pub sort: Vec<String>,
    /// A row for each scan of a file whose scans have headers of their own, as SDD's do. A path is
    /// then looked for in the scan first, so that `OBJECT` is `slot3.OBJECT`.
    pub per_scan: bool,
}

/// The cells of one file or scan.
#[derive(Clone, Debug)]
pub struct Row {
    pub(super) file: String,
    pub(super) scan: Option<String>,
    /// What each of the query's fields gave.
    pub(super) cells: Vec<Cells>,
    pub(super) keys: Vec<Option<Value>>,
}

#[derive(Clone, Debug)]
pub(super) enum Cells {
    /// The path is one field, and is its own heading.
    One(Value),
    /// Headings and values.
    Many(Vec<(String, Value)>),
}

impl Cells {
    fn of(file: &File, scan: Option<&str>, path: &str) -> Self {
        if scan.is_none() && path == "common.*" {
            let cell = |name: &str| Some((name.to_owned(), file.find_value(name)?));
            return Self::Many(File::common_names().filter_map(cell).collect());
        }
        match scan.is_none().then(|| file.find_value(path)).flatten() {
            Some(value) => Self::One(value),
            None => {
                Self::Many(cells(file, scan, path).into_iter().map(|(heading, field)| (heading, field.value)).collect())
            }
        }
    }

    fn first(self) -> Option<Value> {
        match self {
            Self::One(value) => Some(value),
            Self::Many(cells) => cells.into_iter().next().map(|(_, value)| value),
        }
    }
}

impl Query {
    /// The rows of `file` that pass, under the name `name`.
    ///
    /// # Errors
    /// As for [`Condition::holds`], or the file can no longer be read.
    pub fn rows(&self, name: &str, file: &File) -> Result<Vec<Row>> {
        reading(|| self.rows_of(name, file))
    }

    fn rows_of(&self, name: &str, file: &File) -> Result<Vec<Row>> {
        let scans = if self.per_scan { file.rows() } else { Vec::new() };
        let scans = if scans.is_empty() { vec![None] } else { scans.into_iter().map(Some).collect() };
        let mut rows = Vec::with_capacity(scans.len());
        for scan in scans {
            let values = |path: &String| Cells::of(file, scan.as_deref(), path);
            let key = |path: &String| match path.as_str() {
                super::FILE => Some(name.into()),
                _ => values(path).first(),
            };
            if Condition::all_hold(&self.conditions, file, scan.as_deref())? {
                let cells = self.fields.iter().map(values);
                let keys = self.sort.iter().map(key);
                rows.push(Row { file: name.to_owned(), cells: cells.collect(), keys: keys.collect(), scan });
            }
        }
        Ok(rows)
    }

    /// Refuses a path whose last name no format has, since a column of empty cells would hide the mistake.
    ///
    /// # Errors
    /// The first such path, with the nearest that exists.
    pub fn validate(&self) -> Result<()> {
        let sort = self.sort.iter().filter(|path| *path != super::FILE);
        self.fields
            .iter()
            .chain(sort)
            .chain(self.conditions.iter().map(|condition| &condition.path))
            .try_for_each(|path| Format::ensure_field(path))
    }
}

/// The fields that `path` stands for, each with its heading: the path itself if it is one field.
pub(super) fn cells(file: &File, scan: Option<&str>, path: &str) -> Vec<(String, Field)> {
    let within = |prefix: &str| {
        let whole = format!("{prefix}{path}");
        if let Some(field) = file.find(&whole) {
            return vec![(path.to_owned(), field)];
        }
        // A scan's fields have the same heading in every row.
        let own = scan.filter(|_| !prefix.is_empty()).map(|scan| file.full_path(scan) + ".").unwrap_or_default();
        let heading = |field: &Field| {
            field.path.strip_prefix(&own).or(field.path.strip_prefix(prefix)).unwrap_or(&field.path).to_owned()
        };
        let fields = if file.has_any(&whole) { file.fields(&whole).unwrap_or_default() } else { Vec::new() };
        fields.into_iter().map(|field| (heading(&field), field)).collect()
    };
    scan.map(|scan| within(&format!("{scan}."))).filter(|cells| !cells.is_empty()).unwrap_or_else(|| within(""))
}
