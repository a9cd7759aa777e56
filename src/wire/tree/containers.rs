//! Arrays, vectors, options and boxes as nodes.

use super::{Held, Json, Loader, Node, Output, Shape, Typed, emit_children};
use crate::error::{Error, Result};
use crate::wire::tree;

macro_rules! sequence_methods {
    () => {
        fn shape(&self) -> Shape<'_> {
            Shape::Items { lazy: false }
        }

        fn size(&self) -> usize {
            self.iter().map(Node::size).sum()
        }

        fn emit(&self, out: &mut Output) -> Result<()> {
            emit_children(self, out)
        }

        fn child_count(&self) -> usize {
            self.len()
        }

        fn child(&self, index: usize) -> Option<Held<'_>> {
            Some(Held::Borrowed(self.get(index)?))
        }

        fn child_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
            Some(self.get_mut(index)?)
        }
    };
}

fn same_items<T: Typed>(a: &[T], b: &[T]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.same(b))
}

impl<T: Typed> Node for Vec<T> {
    sequence_methods!();

    fn blank_element(&self) -> Option<Box<dyn Node>> {
        Some(Box::new(T::blank()))
    }

    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()> {
        loader.each_item(json, &mut |json, loader| {
            let mut item = T::blank();
            item.load(json, loader)?;
            self.push(item);
            Ok(())
        })
    }
}

impl<T: Typed> Typed for Vec<T> {
    const SIZE: usize = 0;

    fn blank() -> Self {
        Self::new()
    }

    fn same(&self, other: &Self) -> bool {
        same_items(self, other)
    }
}

impl<T: Typed, const N: usize> Node for [T; N] {
    sequence_methods!();

    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()> {
        let mut items: Vec<T> = Vec::new();
        items.load(json, loader)?;
        let found = items.len();
        *self = items.try_into().map_err(|_| Error::refused("array", format!("expected {N} items, found {found}")))?;
        Ok(())
    }
}

impl<T: Typed, const N: usize> Typed for [T; N] {
    const SIZE: usize = T::SIZE * N;

    fn blank() -> Self {
        std::array::from_fn(|_| T::blank())
    }

    fn same(&self, other: &Self) -> bool {
        same_items(self, other)
    }
}

/// What an empty option stands for.
struct Absent;

impl Node for Absent {
    fn shape(&self) -> Shape<'_> {
        Shape::Absent
    }

    fn size(&self) -> usize {
        0
    }

    fn emit(&self, _: &mut Output) -> Result<()> {
        Ok(())
    }

    fn load(&mut self, _: Json<'_>, _: &mut Loader<'_>) -> Result<()> {
        Ok(())
    }
}

fn or_absent<T: Node>(option: Option<&T>) -> &dyn Node {
    option.map_or(&Absent, |node| node)
}

impl<T: Typed> Node for Option<T> {
    tree::struct_node!(@delegate |this| or_absent(this.as_ref()), this.as_mut()?);

    fn alternatives(&self) -> Vec<Box<dyn Node>> {
        vec![Box::new(T::blank())]
    }

    fn tag(&self) -> Option<&'static str> {
        self.as_ref()?.tag()
    }

    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()> {
        if json.is_null() { Ok(()) } else { self.insert(T::blank()).load(json, loader) }
    }
}

impl<T: Typed> Typed for Option<T> {
    const SIZE: usize = 0;

    fn blank() -> Self {
        None
    }

    fn same(&self, other: &Self) -> bool {
        same_items(self.as_slice(), other.as_slice())
    }
}

impl<T: Typed> Node for Box<T> {
    tree::struct_node!(@delegate |this| this.as_ref(), this.as_mut());

    fn alternatives(&self) -> Vec<Box<dyn Node>> {
        vec![Box::new(T::blank())]
    }

    fn tag(&self) -> Option<&'static str> {
        self.as_ref().tag()
    }

    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()> {
        self.as_mut().load(json, loader)
    }
}

impl<T: Typed> Typed for Box<T> {
    const SIZE: usize = T::SIZE;

    fn blank() -> Self {
        Self::new(T::blank())
    }

    fn same(&self, other: &Self) -> bool {
        self.as_ref().same(other)
    }
}
