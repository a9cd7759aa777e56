//! TOML values that know their line.

use std::str::FromStr;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};

/// Where a document's lines start.
pub(super) struct Lines(Vec<usize>);

impl Lines {
    pub(super) fn of(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at + 1).collect())
    }

    pub(super) fn at(&self, offset: usize) -> usize {
        1 + self.0.partition_point(|&start| start <= offset)
    }
}

/// One value, with the key that it came under.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    key: &'a str,
    value: &'a DeValue<'a>,
    pub(super) line: usize,
    lines: &'a Lines,
}

/// A table whose keys are all known.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    table: &'a DeTable<'a>,
    pub(super) line: usize,
    lines: &'a Lines,
}

impl<'a> Table<'a> {
    pub(super) fn root(table: &'a DeTable<'a>, lines: &'a Lines) -> Self {
        Self { table, line: 1, lines }
    }

    /// In the order of the document.
    fn entries(self) -> Vec<Entry<'a>> {
        let mut members: Vec<_> = self.table.iter().collect();
        members.sort_by_key(|(key, _)| key.span().start);
        let entry = |(key, value): (&'a Spanned<_>, &'a Spanned<DeValue<'a>>)| Entry {
            key: AsRef::as_ref(key.get_ref()),
            value: value.get_ref(),
            line: self.lines.at(key.span().start),
            lines: self.lines,
        };
        members.into_iter().map(entry).collect()
    }

    /// Refuses any key but these, and suggests the nearest.
    pub(super) fn only(self, keys: &[&str]) -> Result<Self> {
        match self.entries().into_iter().find(|entry| !keys.contains(&entry.key)) {
            Some(stray) => Err(Error::syntax(stray.line, Error::not_found("key", stray.key, keys))),
            None => Ok(self),
        }
    }

    pub(super) fn get(self, key: &str) -> Option<Entry<'a>> {
        self.entries().into_iter().find(|entry| entry.key == key)
    }

    pub(super) fn need(self, key: &str) -> Result<Entry<'a>> {
        self.get(key).ok_or_else(|| Error::syntax(self.line, format!("the key `{key}` is missing")))
    }

    /// The value of a key that may be absent, read by `read`.
    pub(super) fn maybe<T>(self, key: &str, read: impl FnOnce(Entry<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub(super) fn number_or(self, key: &str, default: f64) -> Result<f64> {
        Ok(self.maybe(key, Entry::number)?.unwrap_or(default))
    }

    /// Every value under this table, as its dotted path, its text and its line.
    pub(super) fn flattened(self) -> Result<Vec<(String, String, usize)>> {
        let mut found = Vec::new();
        for entry in self.entries() {
            match entry.table() {
                Ok(inner) => found.extend(
                    inner
                        .flattened()?
                        .into_iter()
                        .map(|(path, text, line)| (format!("{}.{path}", entry.key), text, line)),
                ),
                Err(_) => found.push((entry.key.to_owned(), entry.text()?, entry.line)),
            }
        }
        Ok(found)
    }
}

impl<'a> Entry<'a> {
    pub(super) fn mistake(self, reason: impl std::fmt::Display) -> Error {
        Error::syntax(self.line, format!("`{}`: {reason}", self.key))
    }

    fn expected(self, what: &str) -> Error {
        self.mistake(format_args!("expected {what}, found a value of type {}", self.value.type_str()))
    }

    pub(super) fn table(self) -> Result<Table<'a>> {
        let table = self.value.as_table().ok_or_else(|| self.expected("a table"))?;
        Ok(Table { table, line: self.line, lines: self.lines })
    }

    /// The items of an array, or the value itself if it is not one.
    pub(super) fn items(self) -> Vec<Self> {
        let item = |item: &'a Spanned<DeValue<'a>>| Self {
            value: item.get_ref(),
            line: self.lines.at(item.span().start),
            ..self
        };
        self.value.as_array().map_or_else(|| vec![self], |items| items.iter().map(item).collect())
    }

    /// Any single value, as `set` would take it.
    pub(super) fn text(self) -> Result<String> {
        match self.value {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(_) => self.integer().map(|number| number.to_string()),
            DeValue::Float(number) => Ok(number.as_str().to_owned()),
            DeValue::Boolean(flag) => Ok(flag.to_string()),
            DeValue::Datetime(date) => Ok(date.to_string()),
            DeValue::Array(_) | DeValue::Table(_) => Err(self.expected("a single value")),
        }
    }

    pub(super) fn parsed<T: FromStr<Err = Error>>(self) -> Result<T> {
        self.text()?.parse().map_err(|error: Error| self.mistake(error.into_reason()))
    }

    fn integer(self) -> Result<i128> {
        let number = self.value.as_integer().ok_or_else(|| self.expected("a whole number"))?;
        i128::from_str_radix(number.as_str(), number.radix()).map_err(|error| self.mistake(error))
    }

    pub(super) fn number(self) -> Result<f64> {
        let number = match self.value {
            DeValue::Integer(_) => self.integer()? as f64,
            DeValue::Float(number) => number.as_str().parse().map_err(|error| self.mistake(error))?,
            _ => return Err(self.expected("a number")),
        };
        if number.is_finite() { Ok(number) } else { Err(self.mistake("expected a finite number")) }
    }

    pub(super) fn positive(self) -> Result<f64> {
        Some(self.number()?).filter(|number| *number > 0.0).ok_or_else(|| self.mistake("expected a number above 0"))
    }

    /// A whole number in `range`. `1e6` will do.
    pub(super) fn count(self, range: std::ops::RangeInclusive<u64>) -> Result<usize> {
        let number = self.number()?;
        let count = Some(number as u64).filter(|count| *count as f64 == number && range.contains(count));
        count.and_then(|count| usize::try_from(count).ok()).ok_or_else(|| {
            self.mistake(format_args!(
                "expected a whole number from {} to {}, found {number}",
                range.start(),
                range.end()
            ))
        })
    }

    pub(super) fn flag(self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.expected("true or false"))
    }
}
