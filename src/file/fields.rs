//! Reading fields by path.

use super::File;
use crate::error::Result;
use crate::wire::tree::{self, Node, Place, Shape, Step, Value};

/// One field of a file.
#[derive(Clone, Debug, PartialEq)]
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
}

impl Field {
    fn of(node: &dyn Node, place: &Place) -> Option<Self> {
        let Shape::Leaf(leaf) = node.shape() else { return None };
        Some(Self {
            path: place.path.clone(),
            value: leaf.value(),
            offset: place.offset as u64,
            size: place.size as u64,
        })
    }
}

impl File {
    /// The field at `path`.
    ///
    /// A path is the names of the format's Rust fields, joined by dots, in any letter case.
    /// `a.0` is the same as `a[0]`, and the vendor's name for a field works as well as ours.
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
    /// The path names nothing, or names a record rather than one value.
    pub fn get(&self, path: &str) -> Result<Field> {
        tree::with_node(self.root(), &self.full_path(path), |node, place| {
            Field::of(node, &place).ok_or_else(|| tree::not_one_value(&place.path))
        })
    }

    /// Visits every field under `path` in file order, except empty gaps. `""` is the whole file.
    ///
    /// # Errors
    /// The path names nothing, or `visit` fails.
    pub fn visit_fields(&self, path: &str, mut visit: impl FnMut(Field) -> Result<()>) -> Result<()> {
        tree::with_node(self.root(), &self.full_path(path), |node, mut place| {
            tree::walk(node, &mut place, &mut |node, place| {
                let field =
                    Field::of(node, place).filter(|field| field.size > 0 || !matches!(field.value, Value::Bytes(_)));
                field.map_or(Ok(()), &mut visit).map(|()| Step::Into)
            })
        })
    }
}
