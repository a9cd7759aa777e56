//! Choosing files by what a field holds.

use std::cmp::Ordering;
use std::str::FromStr;

use wildmatch::WildMatch;

use crate::error::{Error, Result};
use crate::file::File;
use crate::trace::Timestamp;
use crate::wire::tree::Value;

/// Each sign, and the orders that satisfy it. The longer of two like signs comes first.
const COMPARISONS: [(&str, Test); 9] = [
    ("!=", Test::Equal(false)),
    ("==", Test::Equal(true)),
    ("<=", Test::Order(Ordering::is_le)),
    (">=", Test::Order(Ordering::is_ge)),
    ("!~", Test::Glob(false)),
    ("=", Test::Equal(true)),
    ("<", Test::Order(Ordering::is_lt)),
    (">", Test::Order(Ordering::is_gt)),
    ("~", Test::Glob(true)),
];

#[derive(Clone, Copy, Debug)]
enum Test {
    Equal(bool),
    Order(fn(Ordering) -> bool),
    Glob(bool),
}

/// A test of a field. It parses from `PATH OP VALUE`, as in `measurement.block_size >= 1024`.
///
/// The signs are `=`, `!=`, `<`, `<=`, `>` and `>=`, and `~` and `!~` for a glob in any letter case.
/// Text after `=` or `!=` may be a glob too. Numbers compare as numbers, codes by name or number,
/// and a date as far as it is given, so that `common.date = 2024-03` is a month.
#[derive(Clone, Debug)]
pub struct Condition {
    pub(super) path: String,
    test: Test,
    operand: String,
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = || {
            let (path, rest) = text.split_at(text.find(['=', '!', '<', '>', '~'])?);
            let (operand, test) =
                COMPARISONS.iter().find_map(|&(sign, test)| Some((rest.strip_prefix(sign)?.trim(), test)))?;
            let unquoted = ['"', '\''].iter().find_map(|&quote| operand.strip_prefix(quote)?.strip_suffix(quote));
            let is_whole = !path.trim().is_empty() && (unquoted.is_some() || !operand.starts_with(['=', '<', '>']));
            is_whole.then(|| Self {
                path: path.trim().to_owned(),
                test,
                operand: unquoted.unwrap_or(operand).to_owned(),
            })
        };
        parse().ok_or_else(|| {
            Error::refused(
                "condition",
                format!("expected PATH OP VALUE, with one of = != < <= > >= ~ !~, found {text:?}"),
            )
        })
    }
}

impl Condition {
    /// Whether the field passes, or for a path with `*` any of the fields. A file that lacks it does not.
    ///
    /// # Errors
    /// The field holds a number, a code or a date, and the value is not one.
    pub fn holds(&self, file: &File) -> Result<bool> {
        self.holds_in(file, None)
    }

    /// The path that it tests.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Whether `file` passes all `conditions`, or its one `scan` does.
    pub(crate) fn all_hold(conditions: &[Self], file: &File, scan: Option<&str>) -> Result<bool> {
        for condition in conditions {
            if !condition.holds_in(file, scan)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds_in(&self, file: &File, scan: Option<&str>) -> Result<bool> {
        // Of a path for every scan, such as `slot*.OBJECT`, a scan is tested by its own field.
        let in_scan = self.path.split_once('.').filter(|(first, _)| first.contains('*')).map(|(_, rest)| rest);
        let in_scan = in_scan.filter(|rest| scan.is_some_and(|scan| file.has_any(&format!("{scan}.{rest}"))));
        for (_, field) in super::query::cells(file, scan, in_scan.unwrap_or(&self.path)) {
            let is_code = |(name, _): &(String, i64)| name.eq_ignore_ascii_case(&self.operand);
            let is_name = matches!((&field.value, self.test), (Value::Code { .. }, Test::Equal(_)))
                && self.operand.parse::<f64>().is_err()
                && !self.operand.contains(['*', '?']);
            if is_name && !field.value.to_string().eq_ignore_ascii_case(&self.operand) {
                let codes = file.codes_at(&field.path);
                if !codes.iter().any(is_code) {
                    return Err(Error::not_found("code", &self.operand, codes.iter().map(|(name, _)| name))
                        .in_field(&field.path));
                }
            }
            if self.passes(&field.value).map_err(|error| error.in_field(&field.path))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn passes(&self, value: &Value) -> Result<bool> {
        let shown = value.to_string();
        Ok(match self.test {
            Test::Glob(wanted) => WildMatch::new_case_insensitive(&self.operand).matches(&shown) == wanted,
            Test::Equal(wanted) if self.operand.contains(['*', '?']) => {
                WildMatch::new(&self.operand).matches(&shown) == wanted
            }
            Test::Equal(wanted) => self.compare(value)?.is_some_and(Ordering::is_eq) == wanted,
            Test::Order(accepts) => self.compare(value)?.is_some_and(accepts),
        })
    }

    fn compare(&self, value: &Value) -> Result<Option<Ordering>> {
        let operand = self.operand.as_str();
        let mistake =
            |what: &str| Error::refused("value", format!("expected {what} to compare it with, found {operand:?}"));
        Ok(match (value, operand.parse::<f64>()) {
            (Value::F32(own), Ok(number)) => own.partial_cmp(&(number as f32)),
            (Value::Text(own), _) if own.parse::<Timestamp>().is_ok() => {
                let start = format!("{operand}{}", "0000-01-01".get(operand.len()..).unwrap_or_default());
                start.parse::<Timestamp>().map_err(|_| mistake("a date such as 2024-03-09"))?;
                let own = format!("{own}.000");
                let operand = operand.replace('T', " ");
                Some(own.get(..operand.len()).unwrap_or(&own).cmp(&operand))
            }
            (Value::Text(own), _) if own.is_empty() && !matches!(self.test, Test::Equal(_)) => None,
            (Value::Text(own), _) => Some(own.as_str().cmp(operand)),
            (Value::Bool(_), Ok(number)) => value.as_i64().and_then(|bit| (bit as f64).partial_cmp(&number)),
            (Value::Integer(_) | Value::F64(_) | Value::Code { .. }, Ok(number)) => {
                value.as_f64().and_then(|own| own.partial_cmp(&number))
            }
            (Value::Integer(_) | Value::F32(_) | Value::F64(_), Err(_)) => return Err(mistake("a number")),
            _ => Some(value.to_string().cmp(&operand.to_lowercase())),
        })
    }
}
