//! Preparing a file for sharing.

use std::collections::{BTreeSet, HashSet};
use std::convert::Infallible;

use super::{File, each_file};
use crate::error::{Error, Result};
use crate::model::{Model, Role};
use crate::note::{Note, NoteCode, Noted, Remedy, listed, sentences};
use crate::trace::losses::Gap;
use crate::trace::{Timestamp, Trace};
use crate::wire::tree::{self, Leaf, Node, Place, Shape, Step, Value};
use crate::wire::{Payload, reading, stored_text};

/// Shorter text could be anything, so it counts only as a whole word of a text field.
const DISTINCT: usize = 4;

/// What [`File::scrub`] clears besides what it always does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScrubOptions {
    /// The titles of the measurement and its traces.
    pub titles: bool,
    /// Comments, and any other text that a user typed.
    pub comments: bool,
    /// The dates: the first becomes the start of 2000, and the others keep their distance from it.
    pub dates: bool,
    /// Records that are not understood, and so may hold anything.
    pub drop_opaque: bool,
}

/// New bytes for some places in a file, and the fields that they lie in.
#[derive(Default)]
struct Erasure {
    runs: Vec<(usize, Payload)>,
    paths: Vec<String>,
}

impl Erasure {
    fn add(&mut self, place: &Place, within: usize, bytes: Payload) {
        self.runs.push((place.offset + within, bytes));
        if self.paths.last() != Some(&place.path) {
            self.paths.push(place.path.clone());
        }
    }
}

impl File {
    /// Clears what hides after NULs and in gaps, and serial numbers and people's names wherever they
    /// occur. No trace's values, x or unit change. Returns a line for each step, and one that names
    /// any opaque record that may still hold text.
    ///
    /// ```
    /// # use labfmt::{File, Format, generate::Generator};
    /// # let mut file = Generator::new(Format::Sdf, 1).generate(0)?.file;
    /// file.set([("common.serial", "US4711"), ("common.title", "Unit US4711")])?;
    /// file.scrub(&Default::default())?;
    /// assert_eq!(file.get("common.title")?.value.to_string(), "Unit xxxxxx");
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The file is so damaged that clearing it would change a trace. It is then unchanged.
    pub fn scrub(&mut self, options: &ScrubOptions) -> Result<Vec<String>> {
        let Noted { value: mut steps, notes } = self.scrub_noted(options)?;
        steps.extend(sentences(&notes));
        Ok(steps)
    }

    /// The steps, and apart from them a note on what may remain.
    pub(crate) fn scrub_noted(&mut self, options: &ScrubOptions) -> Result<Noted<Vec<String>>> {
        let mut file = self.clone();
        let mut steps = Vec::new();
        let notes = reading(|| {
            file.clear(options, &mut steps)?;
            let mut after = file.traces();
            if let Some(changed) = self.traces().find(|old| !after.next().is_some_and(|new| is_unchanged(old, &new))) {
                return Err(changed.unsuited("would change, so the file cannot be scrubbed; repair it first"));
            }
            Ok(Vec::from_iter(file.note_on_opaque()))
        })?;
        *self = file;
        Ok(Noted { value: steps, notes })
    }

    fn clear(&mut self, options: &ScrubOptions, steps: &mut Vec<String>) -> Result<()> {
        if options.drop_opaque {
            steps.extend(each_file!(self, file => file.drop_opaque())?);
        }
        let mut secrets = BTreeSet::new();
        let private = [Role::Serial, Role::Identity];
        for role in private {
            self.each_leaf_for(role, |leaf, _| secrets.extend(texts_of(leaf)));
        }
        let mut cleared = Vec::new();
        let on_request = [options.titles.then_some(Role::Title), options.comments.then_some(Role::Comment)];
        for role in private.into_iter().chain(on_request.into_iter().flatten()) {
            self.each_leaf_for(role, |leaf, place| {
                cleared.extend(blank(&leaf.value()).map(|blank| (place.path.clone(), blank)))
            });
        }
        if !cleared.is_empty() {
            steps.push(format!("cleared {}", listed(cleared.iter().map(|(path, _)| path))));
            self.set(cleared)?;
        }
        if options.dates && self.find("common.date").is_some() {
            let edit = self.set([("common.date", Timestamp::DEFAULT.to_string())])?;
            steps.extend(edit.changes.first().map(|_| format!("moved the dates to start at {}", Timestamp::DEFAULT)));
        }
        self.erase(self.hidden_bytes(), "cleared what hid after the text of", steps)?;
        self.erase(self.filler(), "zeroed", steps)?;
        self.erase(self.occurrences(&secrets), "overwrote a serial number or name in", steps)?;
        Ok(())
    }

    fn note_on_opaque(&self) -> Option<Note> {
        let mut opaque = Vec::new();
        self.each_leaf_for(Role::Opaque, |leaf, place| {
            opaque.extend(leaf.payload().filter(|bytes| !bytes.is_zero()).map(|_| place.path.clone()));
        });
        if opaque.is_empty() {
            return None;
        }
        let message = format!("not understood, so they may still hold text: {}", listed(opaque));
        Some(Note::new(NoteCode::NotApplied, message).with_remedy(Remedy::DropOpaque))
    }

    fn each_leaf(&self, mut visit: impl FnMut(&dyn Leaf, &Place)) {
        each_leaf_under(self.root(), Place::default(), &mut visit);
    }

    /// One walk finds them all, where looking each up would measure all that lies before it again.
    fn each_leaf_for(&self, role: Role, mut visit: impl FnMut(&dyn Leaf, &Place)) {
        let wanted: HashSet<String> = self.fields_for(role).collect();
        let above = wanted.iter().flat_map(|path| path.match_indices(['.', '[']).map(|(end, _)| &path[..end]));
        let above: HashSet<&str> = above.chain([""]).collect();
        let Ok(()) = tree::walk::<Infallible>(self.root(), &mut Place::default(), &mut |node, place| {
            if wanted.contains(&place.path) {
                each_leaf_under(node, place.clone(), &mut visit);
                return Ok(Step::Over);
            }
            Ok(if above.contains(place.path.as_str()) { Step::Into } else { Step::Over })
        });
    }

    fn hidden_bytes(&self) -> Erasure {
        let mut erasure = Erasure::default();
        self.each_leaf(|leaf, place| {
            if let Some(hidden) = leaf.after_nul().filter(|hidden| hidden.iter().any(|&byte| byte != 0)) {
                erasure.add(place, place.size - hidden.len(), Payload::zeros(hidden.len()));
            }
        });
        erasure
    }

    fn filler(&self) -> Erasure {
        let mut erasure = Erasure::default();
        self.each_leaf_for(Role::Filler, |leaf, place| {
            if blank(&leaf.value()).is_some() {
                erasure.add(place, 0, Payload::zeros(place.size));
            }
        });
        erasure
    }

    /// Each place where a secret stands in text, in a reserved area or in an opaque record.
    fn occurrences(&self, secrets: &BTreeSet<Vec<u8>>) -> Erasure {
        let mut erasure = Erasure::default();
        let mut search = |bytes: &[u8], filling: u8, is_typed: bool, place: &Place| {
            let is_apart =
                |at: Option<usize>| at.and_then(|at| bytes.get(at)).is_none_or(|byte| !byte.is_ascii_alphanumeric());
            for secret in secrets {
                for (at, _) in
                    bytes.windows(secret.len()).enumerate().filter(|(_, found)| found.eq_ignore_ascii_case(secret))
                {
                    if secret.len() >= DISTINCT
                        || is_typed && is_apart(at.checked_sub(1)) && is_apart(Some(at + secret.len()))
                    {
                        erasure.add(place, at, vec![filling; secret.len()].into());
                    }
                }
            }
        };
        // A short name is looked for only in what people typed, since a unit or a keyword may equal it.
        let typed: BTreeSet<String> = self.fields_for(Role::Title).chain(self.fields_for(Role::Comment)).collect();
        if !secrets.is_empty() {
            self.each_leaf(|leaf, place| match leaf.value() {
                Value::Text(text) if place.size > 0 => {
                    search(&stored_text(&text), b'x', typed.contains(&place.path), place)
                }
                Value::Bytes(bytes) if leaf.is_reserved() && !bytes.is_zero() => {
                    search(&bytes.to_bytes(), 0, false, place)
                }
                _ => {}
            });
            self.each_leaf_for(Role::Opaque, |leaf, place| {
                leaf.payload()
                    .iter()
                    .filter(|_| !leaf.is_reserved())
                    .for_each(|bytes| search(&bytes.to_bytes(), 0, false, place));
            });
        }
        erasure
    }

    fn erase(&mut self, Erasure { mut runs, paths }: Erasure, what: &str, steps: &mut Vec<String>) -> Result<()> {
        if runs.is_empty() {
            return Ok(());
        }
        runs.sort_by_key(|(offset, _)| *offset);
        let bytes = self.assemble()?;
        let mut pieces = Vec::new();
        let mut done = 0;
        for (offset, new) in runs {
            pieces.extend([bytes.slice(done..offset), new.slice(done.saturating_sub(offset)..)]);
            done = done.max(offset + new.len());
        }
        pieces.push(bytes.slice(done..));
        let erased = each_file!(&*self, file => file.decode_again(Payload::concat(&pieces)).map(Self::from));
        *self = erased.map_err(|error| Error::unsupported(format!("the file cannot be scrubbed: {error}")))?;
        steps.push(format!("{what} {}", listed(paths)));
        Ok(())
    }
}

fn each_leaf_under(node: &dyn Node, mut place: Place, visit: &mut dyn FnMut(&dyn Leaf, &Place)) {
    let Ok(()) = tree::walk::<Infallible>(node, &mut place, &mut |node, place| {
        if let Shape::Leaf(leaf) = node.shape() {
            visit(leaf, place);
        }
        Ok(Step::Into)
    });
}

/// What a field shows, each long word of that, and what hides behind it.
fn texts_of(leaf: &dyn Leaf) -> Vec<Vec<u8>> {
    let Value::Text(shown) = leaf.value() else { return Vec::new() };
    let shown = stored_text(shown.trim());
    let hidden = leaf.after_nul().unwrap_or_default();
    let words = [&shown[..], hidden]
        .into_iter()
        .flat_map(|text| text.split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric()));
    let texts = words.filter(|word| word.len() >= DISTINCT).chain([&shown[..]]);
    // One character over and over is padding or a placeholder.
    texts.filter(|text| text.iter().any(|byte| *byte != text[0])).map(<[u8]>::to_vec).collect()
}

/// The text that empties a field, unless it is empty already.
fn blank(value: &Value) -> Option<String> {
    match value {
        Value::Text(text) => (!text.is_empty()).then(String::new),
        Value::Bytes(bytes) => (!bytes.is_zero()).then(|| format!("zeros:{}", bytes.len())),
        number => (number.as_f64()? != 0.0).then(|| "0".to_owned()),
    }
}

fn is_unchanged(old: &Trace, new: &Trace) -> bool {
    (&old.id, &old.unit, old.len()) == (&new.id, &new.unit, new.len())
        && old.axis.matches(&new.axis, old.points())
        && Gap::between(old, new).is_ok_and(|gap| gap.largest == 0.0 && !gap.undefined)
}
