//! Rows as aligned text, CSV or JSON.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::query::Cells;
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
        let mut places = HashMap::<String, usize>::new();
        let mut add = |heading: &String| {
            if !places.contains_key(heading) {
                places.insert(heading.clone(), headings.len());
                headings.push(heading.clone());
            }
        };
        for (index, path) in query.fields.iter().enumerate() {
            let mut has_one = false;
            let mut has_many = false;
            for cells in rows.iter().filter_map(|row| row.cells.get(index)) {
                match cells {
                    Cells::One(_) if has_one => {}
                    Cells::One(_) => {
                        has_one = true;
                        add(path);
                    }
                    Cells::Many(cells) => {
                        has_many |= !cells.is_empty();
                        cells.iter().for_each(|(heading, _)| add(heading));
                    }
                }
            }
            if !has_many {
                add(path);
            }
        }
        let own_places: Vec<Option<usize>> = query.fields.iter().map(|path| places.get(path).copied()).collect();
        rows.sort_by(|a, b| {
            a.keys.iter().zip(&b.keys).map(|(a, b)| order(a.as_ref(), b.as_ref())).fold(Ordering::Equal, Ordering::then)
        });
        let spread = |row: Row| {
            let mut line = vec![None; headings.len()];
            line[0] = Some(row.file.into());
            if query.per_scan {
                line[1] = row.scan.map(Value::from);
            }
            let mut put = |place: Option<usize>, value| place.map(|place| line[place] = Some(value));
            for (cells, &own_place) in row.cells.into_iter().zip(&own_places) {
                match cells {
                    Cells::One(value) => _ = put(own_place, value),
                    Cells::Many(cells) => {
                        cells.into_iter().for_each(|(heading, value)| _ = put(places.get(&heading).copied(), value));
                    }
                }
            }
            line
        };
        Self { rows: rows.into_iter().map(spread).collect(), headings }
    }

    /// Writes it in columns for a person to read, numbers to the right.
    ///
    /// # Errors
    /// The sink fails.
    pub fn write_aligned(&self, mut sink: impl Write) -> Result<()> {
        let headings = self.headings.iter().map(|heading| escaped(heading)).collect();
        let rows = self.rows.iter().map(|row| row.iter().map(shown).collect());
        let lines: Vec<Vec<Cow<'_, str>>> = std::iter::once(headings).chain(rows).collect();
        let columns: Vec<(usize, bool)> = (0..self.headings.len())
            .map(|column| {
                let is_number = |value: &Value| matches!(value, Value::Integer(_) | Value::F32(_) | Value::F64(_));
                let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
                (width, self.rows.iter().filter_map(|row| row[column].as_ref()).next().is_some_and(is_number))
            })
            .collect();
        for line in &lines {
            let pad = |(cell, &(width, is_number)): (&Cow<'_, str>, &(usize, bool))| {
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
        fn guarded(text: Cow<'_, str>, is_text: bool) -> Cow<'_, [u8]> {
            match text {
                text if is_text && needs_guard(&text) => format!("'{text}").into_bytes().into(),
                Cow::Borrowed(text) => text.as_bytes().into(),
                Cow::Owned(text) => text.into_bytes().into(),
            }
        }

        let mut writer = csv::Writer::from_writer(sink);
        let mut write = || {
            writer.write_record(self.headings.iter().map(|heading| guarded(escaped(heading), true)))?;
            self.rows.iter().try_for_each(|row| {
                writer.write_record(row.iter().map(|cell| guarded(shown(cell), matches!(cell, Some(Value::Text(_))))))
            })
        };
        write().map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(cause) => cause,
            other => io::Error::other(format!("{other:?}")),
        })?;
        Ok(writer.flush()?)
    }
}

fn shown(cell: &Option<Value>) -> Cow<'_, str> {
    match cell {
        None => "".into(),
        Some(Value::Text(text)) => escaped(text),
        Some(other) => other.to_string().into(),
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
