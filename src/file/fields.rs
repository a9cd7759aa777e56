//! Reading fields by path.

use serde::Serialize;

use super::File;
use super::paths::{Common, is_pattern};
use crate::error::{Error, Result};
use crate::model::Clock;
use crate::wire::tree::{self, Node, Place, Shape, Step, Value};
use crate::wire::{hidden_text, reading};

/// One field of a file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Field {
    /// Its full path, such as `channels[0].window.kind`.
    pub path: String,
    /// Its value.
    pub value: Value,
    /// Where it starts, from the start of the file.
    pub offset: u64,
    /// The bytes that it takes. A bit field gives the offset and size of its word.
    pub size: u64,
    /// For text, what an instrument left after its NUL: often the tail of an earlier text.
    pub hidden: Option<String>,
}

impl Field {
    pub(super) fn of(node: &dyn Node, place: &Place) -> Option<Self> {
        let Shape::Leaf(leaf) = node.shape() else { return None };
        Some(Self {
            path: place.path.clone(),
            value: leaf.value(),
            offset: place.offset as u64,
            size: place.size as u64,
            hidden: leaf.after_nul().and_then(hidden_text),
        })
    }
}

fn date_of(clock: &Clock) -> Value {
    Value::Text(clock.reading.map(|date| date.to_string()).unwrap_or_default())
}

impl File {
    /// The field at `path`.
    ///
    /// A path is the names of the format's Rust fields, joined by dots, in any letter case.
    /// `a.0` is the same as `a[0]`, and the vendor's name for a field works as well as ours.
    /// `common.date`, `common.title`, `common.instrument` and `common.serial` work in every format,
    /// and `common.response` and `common.reference`, such as `7-Y`, in those that have points and directions.
    ///
    /// ```
    /// # use labfmt::{File, star};
    /// # let built = star::Builder::time("1Z".parse()?).axis(0.0, 0.5).lines(&[1.0, 2.0]).build()?;
    /// # let file = File::from(built);
    /// let field = file.get("measurement.line_count")?;
    /// assert_eq!((field.value.to_string().as_str(), field.offset), ("2", 20));
    /// assert_eq!(file.get("measurement.noelements")?, field);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The path names nothing, or names a record or has a `*`, and so is not one value.
    pub fn get(&self, path: &str) -> Result<Field> {
        if is_pattern(path) {
            return Err(tree::not_one_value(path));
        }
        let Some(common) = self.common(path)? else { return self.field_at(&self.full_path(path)) };
        let found = match common.name {
            Common::Text(role) => {
                let field = self.fields_under(&common, role).next();
                let field = self.field_at(&field.ok_or_else(|| self.lacks(path))?)?;
                return Ok(Field { value: self.part_of(role, field.value), ..field });
            }
            Common::Date => {
                let clock = self.clocks_under(&common).into_iter().next();
                clock.map(|clock| (date_of(&clock), clock.path))
            }
            Common::Location(side) => {
                self.common_site(&common, side).map(|(site, location)| (location.to_string().into(), site.path))
            }
        };
        let (value, first_field) = found.ok_or_else(|| self.lacks(path))?;
        let Place { offset, size, .. } = tree::locate(self.root(), &first_field)?;
        Ok(Field { path: path.trim().to_lowercase(), value, offset: offset as u64, size: size as u64, hidden: None })
    }

    /// Like [`Self::get`], without the search for a likely name that an error costs.
    pub(crate) fn find(&self, path: &str) -> Option<Field> {
        let exists = self.common(path).ok()?.is_some() || tree::route(self.root(), &self.full_path(path)).is_some();
        exists.then(|| self.get(path).ok())?
    }

    /// Like [`Self::find`], without the cost of working out where the field lies.
    #[cfg(feature = "convert")]
    pub(crate) fn find_value(&self, path: &str) -> Option<Value> {
        let value_at = |path: &str| tree::value_at(self.root(), path);
        // No shorthand hides a field's own path.
        let Some(common) = self.common(path).ok()? else {
            return value_at(path).or_else(|| value_at(&self.full_path(path)));
        };
        match common.name {
            Common::Text(role) => {
                let chief = common.covers("").then(|| self.patterns_for(role).into_iter().next()).flatten();
                let chief = chief.and_then(|path| value_at(&path));
                let value = chief.or_else(|| value_at(&self.fields_under(&common, role).next()?));
                Some(self.part_of(role, value?))
            }
            Common::Date => self.clocks_under(&common).first().map(date_of),
            Common::Location(side) => self.common_site(&common, side).map(|(_, location)| location.to_string().into()),
        }
    }

    fn field_at(&self, path: &str) -> Result<Field> {
        let field =
            |node: &dyn Node, place: Place| Field::of(node, &place).ok_or_else(|| tree::not_one_value(&place.path));
        reading(|| tree::with_node(self.root(), path, field))
    }

    /// Every field under `path` in file order, except empty gaps. `""` is the whole file, and
    /// `channels[*].coupling` or `channels.*.coupling` that field of every channel.
    ///
    /// # Errors
    /// The path names nothing.
    pub fn fields(&self, path: &str) -> Result<Vec<Field>> {
        let mut fields = Vec::new();
        self.visit_fields(path, |field| {
            fields.push(field);
            Ok(())
        })?;
        Ok(fields)
    }

    /// The text fields that have something [`hidden`](Field::hidden) after their NUL.
    ///
    /// # Errors
    /// The file can no longer be read.
    pub fn hidden_text(&self) -> Result<Vec<Field>> {
        let mut fields = Vec::new();
        self.visit_fields("", |field| {
            fields.extend(field.hidden.is_some().then_some(field));
            Ok(())
        })?;
        Ok(fields)
    }

    /// [`try_visit_fields`](Self::try_visit_fields), with this crate's error type.
    #[doc(hidden)]
    pub fn visit_fields(&self, path: &str, visit: impl FnMut(Field) -> Result<()>) -> Result<()> {
        self.try_visit_fields(path, visit)
    }

    /// Like [`fields`](Self::fields), one at a time, for a file that has millions.
    ///
    /// # Errors
    /// The path names nothing, or `visit` fails.
    pub fn try_visit_fields<E: From<Error>>(
        &self,
        path: &str,
        mut visit: impl FnMut(Field) -> Result<(), E>,
    ) -> Result<(), E> {
        let pattern = if path.trim().eq_ignore_ascii_case("common") { "common.*" } else { path };
        for path in self.some_matches(pattern)? {
            if self.common(&path)?.is_some() {
                visit(Field { path: path.clone(), ..self.get(&path)? })?;
                continue;
            }
            let walk = |node: &dyn Node, mut place: Place| {
                Ok(tree::walk(node, &mut place, &mut |node, place| {
                    let field =
                        Field::of(node, place).filter(|field| field.size > 0 || field.value.as_bytes().is_none());
                    field.map_or(Ok(()), &mut visit).map(|()| Step::Into)
                }))
            };
            reading(|| tree::with_node(self.root(), &self.full_path(&path), walk))??;
        }
        Ok(())
    }
}
