//! Long runs of records, decoded one at a time.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::source::{Kept, catch_failed_reads};
use super::tree::{self, Held, Json, LARGEST_REPEATED, Loader, MOST_REPEATS, Node, Output, Shape, Typed};
use super::{ByteOrder, Joiner, Payload};
use crate::error::{Error, Result};

/// An element of a [`List`].
pub(crate) trait Item: Typed {
    /// Decodes one element, which takes all of `bytes`. It must encode back to exactly those.
    fn decode(bytes: Payload, order: ByteOrder) -> Self;
}

/// The blocks, sectors, scans or index entries of a file.
///
/// There can be millions, so each is decoded when it is asked for, and only those that have been
/// changed or added take memory.
#[derive(Clone)]
pub struct List<T> {
    stored: Stored<T>,
    edited: BTreeMap<usize, T>,
    /// The edited elements that may have changed their size. An offset costs a look at each of them.
    resized: BTreeSet<usize>,
    /// The element that was last handed out to be changed.
    last_lent: Option<usize>,
    added: Vec<T>,
}

#[derive(Clone)]
struct Stored<T> {
    bytes: Payload,
    order: ByteOrder,
    bounds: Bounds,
    decode: Option<fn(Payload, ByteOrder) -> T>,
    measure: fn(&T) -> usize,
}

#[derive(Clone)]
enum Bounds {
    /// Elements of one size. The last may be cut short.
    Stride(usize),
    Ends(Arc<[usize]>),
    /// Found on first use, because the walk touches the whole file.
    Walk(fn(&Payload) -> Vec<usize>, Arc<OnceLock<Kept<Vec<usize>>>>),
}

impl<T> Stored<T> {
    fn ends(&self) -> &[usize] {
        match &self.bounds {
            Bounds::Stride(_) => &[],
            Bounds::Ends(ends) => ends,
            Bounds::Walk(walk, ends) => ends.get_or_init(|| Kept::new(|| walk(&self.bytes))).get(),
        }
    }

    fn len(&self) -> usize {
        match self.bounds {
            Bounds::Stride(stride) => self.bytes.len().div_ceil(stride),
            _ => self.ends().len(),
        }
    }

    /// Where element `index` starts. For one past the last, that is the end of the bytes.
    fn start(&self, index: usize) -> usize {
        match (&self.bounds, index.checked_sub(1)) {
            (_, None) => 0,
            (Bounds::Stride(stride), _) => index.saturating_mul(*stride),
            (_, Some(before)) => self.ends().get(before).copied().unwrap_or(usize::MAX),
        }
        .min(self.bytes.len())
    }

    fn range(&self, index: usize) -> Range<usize> {
        self.start(index)..self.start(index + 1)
    }

    fn get(&self, index: usize) -> Option<T> {
        let decode = self.decode.filter(|_| index < self.len())?;
        catch_failed_reads(|| decode(self.bytes.slice(self.range(index)), self.order)).ok()
    }
}

impl<T: Clone> List<T> {
    /// The number of elements.
    pub fn len(&self) -> usize {
        self.stored.len() + self.added.len()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.stored.bytes.is_empty() && self.len() == 0
    }

    /// The element at `index`, unless it [can no longer be read](crate::catch_failed_reads).
    pub fn get(&self, index: usize) -> Option<Cow<'_, T>> {
        match index.checked_sub(self.stored.len()) {
            Some(added) => self.added.get(added).map(Cow::Borrowed),
            None => self.edited.get(&index).map(Cow::Borrowed).or_else(|| self.stored.get(index).map(Cow::Owned)),
        }
    }

    /// The element at `index`, to change. It stays in memory from now on.
    pub fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        if let Some(added) = index.checked_sub(self.stored.len()) {
            return self.added.get_mut(added);
        }
        if !self.edited.contains_key(&index) {
            self.edited.insert(index, self.stored.get(index)?);
        }
        if let Some(last) = self.last_lent.replace(index)
            && self
                .edited
                .get(&last)
                .is_some_and(|element| (self.stored.measure)(element) == self.stored.range(last).len())
        {
            self.resized.remove(&last);
        }
        self.resized.insert(index);
        self.edited.get_mut(&index)
    }

    /// The elements, in file order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Cow<'_, T>> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// Adds an element at the end.
    pub fn push(&mut self, element: T) {
        self.added.push(element);
    }

    /// Keeps the first `len` elements.
    pub fn truncate(&mut self, len: usize) {
        self.added.truncate(len.saturating_sub(self.stored.len()));
        if len < self.stored.len() {
            self.edited.split_off(&len);
            self.resized.split_off(&len);
            let bytes = self.stored.bytes.slice(..self.stored.start(len));
            if !matches!(self.stored.bounds, Bounds::Stride(_)) {
                self.stored.bounds = Bounds::Ends(self.stored.ends()[..len].into());
            }
            self.stored.bytes = bytes;
        }
    }

    /// The bytes of an element that is still as it was stored.
    fn untouched(&self, index: usize) -> Option<Payload> {
        (index < self.stored.len() && !self.edited.contains_key(&index))
            .then(|| self.stored.bytes.slice(self.stored.range(index)))
    }

    fn is_untouched(&self) -> bool {
        self.edited.is_empty() && self.added.is_empty()
    }
}

// `Item` is private, and so is every method here.
#[expect(private_bounds)]
impl<T: Item> List<T> {
    /// Elements of `stride` bytes each. Any remainder is a last, shorter element.
    pub(crate) fn strided(bytes: Payload, order: ByteOrder, stride: usize) -> Self {
        Self::over(bytes, order, Bounds::Stride(stride.max(1)))
    }

    /// Elements that end at `ends`, which rise to the length of `bytes`.
    pub(crate) fn delimited(bytes: Payload, order: ByteOrder, ends: Vec<usize>) -> Self {
        Self::over(bytes, order, Bounds::Ends(ends.into()))
    }

    /// Like [`Self::delimited`], with the ends found by `walk` when they are first needed.
    pub(crate) fn walked(bytes: Payload, order: ByteOrder, walk: fn(&Payload) -> Vec<usize>) -> Self {
        Self::over(bytes, order, Bounds::Walk(walk, Arc::default()))
    }

    fn over(bytes: Payload, order: ByteOrder, bounds: Bounds) -> Self {
        Self { stored: Stored { bytes, order, bounds, decode: Some(T::decode), measure: T::size }, ..Self::default() }
    }

    /// The bytes of all elements, shared with the file unless one has changed.
    pub(crate) fn bytes(&self, order: ByteOrder) -> Result<Payload> {
        if self.is_untouched() { Ok(self.stored.bytes.clone()) } else { tree::assemble(self, order) }
    }

    /// Where element `index` starts within the list.
    pub(crate) fn offset_of(&self, index: usize) -> usize {
        let added = self.added.iter().take(index.saturating_sub(self.stored.len()));
        let start = self.stored.start(index) + added.map(Node::size).sum::<usize>();
        let resized = self.resized.range(..index);
        resized.fold(start, |at, &earlier| at + self.edited[&earlier].size() - self.stored.range(earlier).len())
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(added: Vec<T>) -> Self {
        let bytes = Payload::default();
        let order = ByteOrder::default();
        let bounds = Bounds::Stride(1);
        let stored = Stored { bytes, order, bounds, decode: None, measure: |_| 0 };
        Self { stored, edited: BTreeMap::new(), resized: BTreeSet::new(), last_lent: None, added }
    }
}

impl<'a, T: Clone> IntoIterator for &'a List<T> {
    type Item = Cow<'a, T>;
    type IntoIter = Box<dyn DoubleEndedIterator<Item = Cow<'a, T>> + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Vec::from_iter(elements).into()
    }
}

impl<T: Clone + fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl<T: Clone + PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        let a = &self.stored;
        let b = &other.stored;
        if self.is_untouched() && other.is_untouched() && a.order == b.order {
            // Equal bytes give equal walks and equal strides equal starts, so neither has to be listed.
            let alike = match (&a.bounds, &b.bounds) {
                (Bounds::Stride(a), Bounds::Stride(b)) => a == b,
                (a, b) => matches!((a, b), (Bounds::Walk(..), Bounds::Walk(..))),
            };
            return a.bytes == b.bytes
                && (alike || a.len() == b.len() && (0..a.len()).all(|index| a.start(index) == b.start(index)));
        }
        let is_same = |index: usize| match (self.untouched(index), other.untouched(index)) {
            (Some(own), Some(its)) if a.order == b.order => own == its,
            _ => self.get(index) == other.get(index),
        };
        self.len() == other.len() && (0..self.len()).all(is_same)
    }
}

impl<T: Item + PartialEq> Typed for List<T> {
    const SIZE: usize = 0;

    fn blank() -> Self {
        Self::default()
    }

    fn same(&self, other: &Self) -> bool {
        self == other
    }
}

impl<T: Item> Node for List<T> {
    fn shape(&self) -> Shape<'_> {
        Shape::Items { lazy: true }
    }

    fn size(&self) -> usize {
        if self.is_untouched() { self.stored.bytes.len() } else { self.offset_of(self.len()) }
    }

    fn child_count(&self) -> usize {
        self.len()
    }

    fn child(&self, index: usize) -> Option<Held<'_>> {
        Some(match self.get(index)? {
            Cow::Borrowed(element) => Held::Borrowed(element),
            Cow::Owned(element) => Held::Owned(Box::new(element)),
        })
    }

    fn child_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
        Some(self.get_mut(index)?)
    }

    fn blank_element(&self) -> Option<Box<dyn Node>> {
        Some(Box::new(T::blank()))
    }

    fn child_offset(&self, index: usize) -> usize {
        self.offset_of(index)
    }

    fn undecoded(&self, index: usize) -> Option<(Payload, ByteOrder)> {
        Some((self.untouched(index)?, self.stored.order))
    }

    fn emit(&self, out: &mut Output) -> Result<()> {
        let mut done = 0;
        for (&index, element) in &self.edited {
            let range = self.stored.range(index);
            out.bytes.push(&self.stored.bytes.slice(done..range.start))?;
            element.emit(out)?;
            done = range.end;
        }
        out.bytes.push(&self.stored.bytes.slice(done..))?;
        self.added.iter().try_for_each(|element| element.emit(out))
    }

    /// Encodes each element as it is read, so that the list never has to fit in memory.
    fn load(&mut self, json: Json<'_>, loader: &mut Loader<'_>) -> Result<()> {
        let mut out = Output { bytes: Joiner::spooled(loader.spool), order: loader.order };
        let mut ends = Vec::new();
        let was_in_list = std::mem::replace(&mut loader.in_list, true);
        loader.each_item(json, &mut |json, loader| {
            let (copies, json) = match json.members(["repeat", "each"]) {
                Ok([copies, each]) => (tree::parse_integer::<u16>(&copies.scalar()?)?.into(), each),
                Err(_) => (1, json),
            };
            let mut element = T::blank();
            element.load(json, loader)?;
            let mut own = Output { bytes: Joiner::new(), order: out.order };
            element.emit(&mut own)?;
            let bytes = own.bytes.finish()?;
            let decoded = T::decode(bytes.clone(), out.order);
            if !decoded.same(&element) {
                return Err(tree::reads_back_differently(&element, &decoded));
            }
            if copies > MOST_REPEATS || copies > 1 && bytes.len() > LARGEST_REPEATED {
                return Err(Error::refused(
                    "repeat",
                    format!("it takes up to {MOST_REPEATS} copies of up to {LARGEST_REPEATED} bytes"),
                ));
            }
            for _ in 0..copies {
                out.bytes.push(&bytes)?;
                ends.push(out.bytes.len());
            }
            Ok(())
        })?;
        loader.in_list = was_in_list;
        *self = Self::delimited(out.bytes.finish()?, out.order, ends);
        Ok(())
    }
}
