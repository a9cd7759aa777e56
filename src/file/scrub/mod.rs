//! Preparing a file for sharing.

mod secrets;
mod verdict;

use std::collections::HashSet;
use std::convert::Infallible;
use std::path::Path;

use self::secrets::{Secrets, Setting};
use super::{File, each_file};
use crate::error::{Error, Result};
use crate::model::{Model, Role};
use crate::note::{Noted, listed, sentences};
use crate::trace::losses::Gap;
use crate::trace::{Timestamp, Trace};
use crate::wire::tree::{self, Leaf, Node, Place, Shape, Step, Value};
use crate::wire::{Payload, reading, stored_text};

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
    /// occur. No trace's values, x or unit change. Returns a line for each step, and one for each
    /// note of [`scrub_noted`](Self::scrub_noted).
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

    /// Like [`scrub`](Self::scrub), with the notes on what may remain apart from the steps.
    ///
    /// The finished bytes are searched for all that was cleared. If any of it is still there, or a part of
    /// the file could not be parsed, a note has the code [`SecretRemains`](crate::NoteCode::SecretRemains).
    ///
    /// ```
    /// # use labfmt::{File, Format, NoteCode, generate::Generator};
    /// # let mut file = Generator::new(Format::Sdf, 1).generate(0)?.file;
    /// let scrubbed = file.scrub_noted(&Default::default())?;
    /// assert!(scrubbed.notes.iter().all(|note| note.code != NoteCode::SecretRemains));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`scrub`](Self::scrub).
    pub fn scrub_noted(&mut self, options: &ScrubOptions) -> Result<Noted<Vec<String>>> {
        self.scrub_named(options, &[])
    }

    /// Like [`Self::scrub_noted`], for a file that is to have these `names`, which are searched too.
    pub(crate) fn scrub_named(&mut self, options: &ScrubOptions, names: &[&Path]) -> Result<Noted<Vec<String>>> {
        let mut file = self.clone();
        let mut steps = Vec::new();
        let notes = reading(|| {
            let secrets = file.clear(options, &mut steps)?;
            let mut after = file.traces();
            if let Some(changed) = self.traces().find(|old| !after.next().is_some_and(|new| is_unchanged(old, &new))) {
                return Err(changed.unsuited("would change, so the file cannot be scrubbed; repair it first"));
            }
            let mut notes = file.remains(&secrets)?;
            notes.extend(names.iter().filter_map(|name| verdict::note_on_name(&secrets, name)));
            if options.dates {
                notes.extend(file.note_on_other_times());
            }
            Ok(notes)
        })?;
        *self = file;
        Ok(Noted { value: steps, notes })
    }

    /// Returns the text that it has removed.
    fn clear(&mut self, options: &ScrubOptions, steps: &mut Vec<String>) -> Result<Secrets> {
        if options.drop_opaque {
            steps.extend(each_file!(self, file => file.drop_opaque())?);
        }
        let mut secrets = Secrets::default();
        let mut cleared = Vec::new();
        let private = [Role::Serial, Role::Identity];
        let on_request = [options.titles.then_some(Role::Title), options.comments.then_some(Role::Comment)];
        for role in private.into_iter().chain(on_request.into_iter().flatten()) {
            self.each_leaf_for(role, |leaf, place| {
                let value = self.part_of(role, leaf.value());
                if private.contains(&role) {
                    secrets.add_name(&value, leaf.after_nul().unwrap_or_default());
                } else {
                    secrets.add_prose(leaf);
                }
                let blank = blank(&value).map(|blank| self.with_part(role, &blank, || Some(leaf.value())));
                cleared.extend(blank.map(|blank| (place.path.clone(), blank)));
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
        let titles = self.titles_without(&secrets);
        if !titles.is_empty() {
            steps.push(format!("overwrote a serial number or name in {}", listed(titles.iter().map(|(path, _)| path))));
            self.set(titles)?;
        }
        self.erase(self.copies(&secrets), "overwrote a copy of what was cleared in", steps)?;
        Ok(secrets)
    }

    /// New text for each title that has a secret. It is set as a field, so that what repeats the title follows.
    fn titles_without(&self, secrets: &Secrets) -> Vec<(String, String)> {
        let mut titles = Vec::new();
        self.each_leaf_for(Role::Title, |leaf, place| {
            let Value::Text(title) = leaf.value() else { return };
            let copies = secrets.copies_in(&stored_text(&title), Setting::Typed);
            // Each character is stored as one byte.
            let is_secret =
                |index: usize| copies.iter().any(|(at, secret)| (*at..at + secret.text.len()).contains(&index));
            if !copies.is_empty() {
                let masked =
                    title.chars().enumerate().map(|(index, letter)| if is_secret(index) { 'x' } else { letter });
                titles.push((place.path.clone(), masked.collect()));
            }
        });
        titles
    }

    /// The paths of the titles and the comments.
    fn typed_fields(&self) -> HashSet<String> {
        let mut paths = HashSet::new();
        for role in [Role::Title, Role::Comment] {
            self.each_leaf_for(role, |_, place| {
                paths.insert(place.path.clone());
            });
        }
        paths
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
    fn copies(&self, secrets: &Secrets) -> Erasure {
        let mut erasure = Erasure::default();
        if secrets.is_empty() {
            return erasure;
        }
        let mut overwrite = |bytes: &[u8], setting: Setting, place: &Place| {
            let filling = if setting == Setting::Binary { 0 } else { b'x' };
            for (at, secret) in secrets.copies_in(bytes, setting) {
                // Programs go by a keyword, and it may have that word for reasons of its own.
                if setting != Setting::Keyword || !secret.is_plain_word() {
                    erasure.add(place, at, vec![filling; secret.text.len()].into());
                }
            }
        };
        let typed = self.typed_fields();
        self.each_leaf(|leaf, place| match leaf.value() {
            Value::Text(text) if place.size > 0 => {
                let setting = if typed.contains(&place.path) { Setting::Typed } else { Setting::Keyword };
                overwrite(&stored_text(&text), setting, place);
            }
            Value::Bytes(bytes) if leaf.is_reserved() && !bytes.is_zero() => {
                overwrite(&bytes.to_bytes(), Setting::Binary, place);
            }
            _ => {}
        });
        self.each_leaf_for(Role::Opaque, |leaf, place| {
            if let Some(bytes) = leaf.payload().filter(|_| !leaf.is_reserved()) {
                overwrite(&bytes.to_bytes(), Setting::Binary, place);
            }
        });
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
        let bytes = self.sealed(Payload::concat(&pieces))?;
        let erased = each_file!(&*self, file => file.decode_again(bytes).map(Self::from));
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
