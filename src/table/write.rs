//! Rows as aligned text, CSV or JSON.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::{FILE, Query, Row, SCAN, needs_guard};
use crate::error::Result;
use crate::wire::escaped;
use crate::wire::tree::Value;

/// Sorted rows under one set of headings. A field that a file lacks is an empty cell.
///
/// It serializes as a list with a map for each row, in which an empty cell is a null.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// `file`, then `scan` if there is a row for each, and then the paths.
    pub headings: Vec<String>,
    /// A cell for each heading.
    pub rows: Vec<Vec<Option<Value>>>,
}

impl Table {
    /// Gathers the `rows` that `query` gave. Those that sort alike stay in this order.
    pub fn new(query: &Query, rows: impl IntoIterator<Item = Row>) -> Self {
        let mut rows = Vec::from_iter(rows);
        let mut headings = vec![FILE.to_owned()];
        headings.extend(query.per_scan.then(|| SCAN.to_owned()));
        let mut places = HashMap::new();
        for (index, path) in query.fields.iter().enumerate() {
            let mut found =
                rows.iter().filter_map(|row| row.cells.get(index)).flatten().map(|(heading, _)| heading).peekable();
            let unfound = found.peek().is_none().then_some(path);
            for heading in found.chain(unfound) {
                if !places.contains_key(heading) {
                    places.insert(heading.clone(), headings.len());
                    headings.push(heading.clone());
                }
            }
        }
        rows.sort_by(|a, b| {
            a.keys.iter().zip(&b.keys).map(|(a, b)| order(a.as_ref(), b.as_ref())).fold(Ordering::Equal, Ordering::then)
        });
        let spread = |row: Row| {
            let mut cells = vec![Some(row.file.into())];
            cells.extend(query.per_scan.then(|| row.scan.map(Value::from)));
            cells.resize(headings.len(), None);
            for (heading, value) in row.cells.into_iter().flatten() {
                places.get(&heading).into_iter().for_each(|&place| cells[place] = Some(value.clone()));
            }
            cells
        };
        Self { rows: rows.into_iter().map(spread).collect(), headings }
    }

    /// Writes it in columns for a person to read, numbers to the right.
    ///
    /// # Errors
    /// The sink fails.
    pub fn write_aligned(&self, mut sink: impl Write) -> Result<()> {
        let lines: Vec<Vec<String>> = self.lines(|_, text| text).collect();
        let columns: Vec<(usize, bool)> = (0..self.headings.len())
            .map(|column| {
                let is_number = |value: &Value| matches!(value, Value::Integer(_) | Value::F32(_) | Value::F64(_));
                let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
                (width, self.rows.iter().filter_map(|row| row[column].as_ref()).next().is_some_and(is_number))
            })
            .collect();
        for line in &lines {
            let pad = |(cell, &(width, is_number)): (&String, &(usize, bool))| {
                let blanks = " ".repeat(width - cell.chars().count());
                if is_number { blanks + cell } else { format!("{cell}{blanks}") }
            };
            writeln!(sink, "{}", line.iter().zip(&columns).map(pad).collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }

    /// Writes it as CSV that a [`Sheet`](super::Sheet) reads back. Text that a spreadsheet would
    /// take for a formula gets an apostrophe in front.
    ///
    /// # Errors
    /// The sink fails.
    pub fn write_csv(&self, sink: impl Write) -> Result<()> {
        let guard = |is_text: bool, text: String| if is_text && needs_guard(&text) { format!("'{text}") } else { text };
        let mut writer = csv::Writer::from_writer(sink);
        for line in self.lines(guard) {
            writer.write_record(line).map_err(|error| match error.into_kind() {
                csv::ErrorKind::Io(cause) => cause,
                other => io::Error::other(format!("{other:?}")),
            })?;
        }
        Ok(writer.flush()?)
    }

    /// The headings and then each row, escaped, and passed to `finish` with whether the cell is text.
    fn lines<'a>(
        &'a self,
        finish: impl Fn(bool, String) -> String + Copy + 'a,
    ) -> impl Iterator<Item = Vec<String>> + 'a {
        let cell = move |cell: &Option<Value>| {
            let shown =
                |value: &Value| finish(matches!(value, Value::Text(_)), escaped(&value.to_string()).into_owned());
            cell.as_ref().map(shown).unwrap_or_default()
        };
        let headings = self.headings.iter().map(|heading| finish(true, escaped(heading).into_owned())).collect();
        std::iter::once(headings).chain(self.rows.iter().map(move |row| row.iter().map(cell).collect()))
    }
}

/// Numbers, then text, and empty cells last.
fn order(a: Option<&Value>, b: Option<&Value>) -> Ordering {
    let number = |value: Option<&Value>| value.filter(|value| value.as_str().is_none())?.as_f64();
    match (number(a), number(b)) {
        (Some(a), Some(b)) => a.total_cmp(&b),
        (own, its) => (own.is_none(), a.is_none(), a.map(Value::to_string)).cmp(&(
            its.is_none(),
            b.is_none(),
            b.map(Value::to_string),
        )),
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Keyed<'a>(&'a [String], &'a [Option<Value>]);

        impl Serialize for Keyed<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.iter().zip(self.1))
            }
        }

        serializer.collect_seq(self.rows.iter().map(|row| Keyed(&self.headings, row)))
    }
}
