//! Setting fields by path.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;

use super::{File, Format, each_file, each_format};
use crate::error::{Error, Result};
use crate::finding::{Finding, FindingCode, Severity};
use crate::model::{self, Depth, Inert, Model};
use crate::note::{Note, listed};
use crate::wire::reading;
use crate::wire::tree::{self, Node, Route, Value};

/// A header edit of a larger file is checked without reading all its blocks.
const CHECK_IN_FULL_BELOW: usize = 32 << 20;

/// What [`File::set`] did.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Edit {
    /// Each field that was set, followed by those derived from it.
    pub changes: Vec<Change>,
    /// The warnings that the file has now and did not have before, and one for each field that
    /// was set to no effect.
    pub warnings: Vec<Finding>,
    /// What was asked for and left undone, or done only as nearly as the format allows.
    pub notes: Vec<String>,
    /// The same notes, with their codes.
    pub coded_notes: Vec<Note>,
}

impl Edit {
    pub(crate) fn note(&mut self, note: Note) {
        self.notes.push(note.to_string());
        self.coded_notes.push(note);
    }
}

/// One field that was set.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Its full path.
    pub path: String,
    /// Its value before.
    pub old: Value,
    /// Its value now.
    pub new: Value,
    /// Whether it followed another field, rather than being asked for.
    pub derived: bool,
}

impl File {
    /// Sets fields from text, all of them or none. Codes go by name or by number, and a path may
    /// have `*` or be a common name, as for [`fields`](Self::fields).
    ///
    /// Only those fields' bytes change, and those of any field that repeats them. A wrong count or
    /// offset can be set right. A field that is set to the text it shows, [`escaped`](crate::escaped)
    /// or not, keeps every byte.
    ///
    /// ```
    /// # use labfmt::{File, star};
    /// # let built = star::Builder::time("1Z".parse()?).axis(0.0, 0.5).lines(&[1.0, 2.0]).build()?;
    /// # let mut file = File::from(built);
    /// file.set([("measurement.title", "Run 7"), ("measurement.window", "hanning")])?;
    /// assert!(file.set([("measurement.line_count", "3")]).is_err());
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// A path names nothing; a value is too long, out of range or not encodable; or the result
    /// would have damage that the file does not have now.
    pub fn set<P: AsRef<str>, V: AsRef<str>>(&mut self, edits: impl IntoIterator<Item = (P, V)>) -> Result<Edit> {
        reading(|| {
            let mut draft = Draft::of(self);
            for (path, value) in edits {
                draft.assign(path.as_ref(), value.as_ref())?;
            }
            draft.finish(self)
        })
    }

    /// Sets one field to a number, a code, text or a [`Value`], as [`set`](Self::set) would from its text.
    ///
    /// ```
    /// # use labfmt::{File, star};
    /// # let mut file = File::from(star::Builder::time("1Z".parse()?).lines(&[1.0, 2.0]).build()?);
    /// file.set_value("measurement.averages", 16)?;
    /// assert_eq!(file.get("measurement.averages")?.value.as_i64(), Some(16));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn set_value(&mut self, path: &str, value: impl Into<Value>) -> Result<Edit> {
        self.set([(path, value.into().to_text())])
    }

    /// Brings up to date the fields that repeat others, after those were changed directly in the
    /// records. `before` is the file as it was. [`set`](Self::set) does this by itself.
    ///
    /// # Errors
    /// The two are of different formats, or a copy cannot hold the new value.
    pub fn update_copies(&mut self, before: &Self) -> Result<Vec<Change>> {
        if self.format() != before.format() {
            return Err(Error::refused("before", format!("it is {}, and this is {}", before.format(), self.format())));
        }
        let mut draft = Draft::of(self);
        let Ok(()) = tree::compare::<Infallible>(before.root(), self.root(), &mut String::new(), &mut |mismatch| {
            draft.asked.insert(mismatch.path.to_owned());
            Ok(())
        });
        for path in draft.asked.clone().iter().filter(|path| tree::value_at(self.root(), path).is_some()) {
            draft.follow(Some(before), path)?;
        }
        draft.keep_checksum(before)?;
        *self = draft.file;
        Ok(draft.changes)
    }

    /// What `edited` reads back as, and its new warnings; or why it is worse than `self`.
    pub(super) fn vetted(&self, edited: Self, depth: Depth, near: &[&str]) -> Result<(Self, Vec<Finding>), String> {
        let (bytes, read_back) =
            each_file!(&edited, file => model::read_back(file).map(|(bytes, file)| (bytes, Self::from(file))))
                .map_err(Error::into_reason)?;
        let is_detected = |bytes| Format::recognise(&bytes).is_ok_and(|format| format == self.format());
        if !is_detected(bytes) && self.assemble().is_ok_and(is_detected) {
            return Err(format!("it would no longer be recognised as {}", self.format()));
        }
        let [before, after] =
            [self, &read_back].map(|file| each_file!(file, file => model::check_near(file, depth, near)));
        let damage = |findings: &[Finding]| {
            findings.iter().filter(|finding| is_damage(finding)).map(|finding| finding.count).sum::<usize>()
        };
        // Bytes may take on a new meaning only where that repairs something, as correcting a count does.
        let repairs = damage(&after) < damage(&before) && order_of_parts(self.root()) == order_of_parts(edited.root());
        let warnings = new_findings(&before, after);
        match warnings.iter().find(|finding| is_damage(finding)) {
            Some(finding) => Err(format!("{}: {}", finding.path, finding.message)),
            None if read_back == edited || repairs => Ok((read_back, warnings)),
            None => Err(tree::reads_back_differently(edited.root(), read_back.root()).into_reason()),
        }
    }
}

/// A file partway through an edit.
pub(crate) struct Draft {
    file: File,
    changes: Vec<Change>,
    asked: BTreeSet<String>,
    /// Whether only a check of every block would show what the edit has done.
    is_deep: bool,
    is_small: bool,
    /// Otherwise, one path in each block that it has touched, by that block.
    near: BTreeMap<String, String>,
}

impl Draft {
    pub(crate) fn of(file: &File) -> Self {
        let (changes, asked, near) = Default::default();
        Self {
            file: file.clone(),
            changes,
            asked,
            is_deep: false,
            is_small: file.root().size() < CHECK_IN_FULL_BELOW,
            near,
        }
    }

    /// Sets every field that `path` stands for.
    pub(crate) fn assign(&mut self, path: &str, value: &str) -> Result<()> {
        for (path, value) in self.file.assignments(path, value)? {
            self.assign_one(&path, &value)?;
        }
        Ok(())
    }

    fn assign_one(&mut self, path: &str, value: &str) -> Result<()> {
        let before = each_format!(self.file.format(), M => M::HAS_SHIFTED_FIELDS).then(|| self.file.clone());
        let (route, [old, new]) = tree::assign(self.file.root_mut(), path, value)?;
        let is_same = old.to_text() == new.to_text();
        self.changes.push(Change { path: route.path.clone(), old, new, derived: false });
        if !is_same {
            each_file!(&mut self.file, file => file.reinterpret(&route.path))?;
            self.follow(before.as_ref(), &route.path)?;
            self.touch(&route);
        }
        self.asked.insert(route.path);
        Ok(())
    }

    /// Updates the fields that follow `path`.
    fn follow(&mut self, before: Option<&File>, path: &str) -> Result<()> {
        let mut followers = each_file!(&self.file, file => file.derived(path));
        if let Some(before) = before {
            followers.extend(each_file!(&self.file, file => shifted(file, before, path)));
        }
        // An explicit value for a copy stands, whichever of the two came first.
        for (path, value) in followers.into_iter().filter(|(path, _)| !self.asked.contains(path)) {
            let (_, [old, new]) = tree::assign(self.file.root_mut(), &path, &value)?;
            self.changes.extend((old.to_string() != new.to_string()).then_some(Change {
                path,
                old,
                new,
                derived: true,
            }));
        }
        Ok(())
    }

    /// Makes any checksum follow all the changes since `original`, unless it was given a value itself.
    fn keep_checksum(&mut self, original: &File) -> Result<()> {
        let Some((path, sum)) = original.checksum_for(&self.file)? else { return Ok(()) };
        if tree::value_at(self.file.root(), path) != tree::value_at(original.root(), path) {
            return Ok(());
        }
        let (_, [old, new]) = tree::assign(self.file.root_mut(), path, &sum.to_string())?;
        if old != new {
            self.changes.push(Change { path: path.to_owned(), old, new, derived: true });
        }
        Ok(())
    }

    /// Notes that a field's bytes have changed.
    fn touch(&mut self, route: &Route) {
        if route.is_deep && each_file!(&self.file, file => file.is_local(&route.path)) {
            let element = route.path.split_inclusive(']').next().unwrap_or_default();
            self.near.insert(element.to_owned(), route.path.clone());
        } else {
            self.is_deep |= route.is_deep || self.is_small;
        }
    }

    /// Puts the result in place of `original`, unless it is worse.
    pub(crate) fn finish(mut self, original: &mut File) -> Result<Edit> {
        self.keep_checksum(original)?;
        let Self { file, changes, asked, is_deep, near, .. } = self;
        let (depth, near): (_, Vec<&str>) = if is_deep {
            (Depth::Everything, Vec::new())
        } else {
            (Depth::Headers, near.values().map(String::as_str).collect())
        };
        let refuse = |why: String| Error::refused(listed(&asked), format!("that would break the file: {why}"));
        let mut warnings;
        (*original, warnings) = original.vetted(file, depth, &near).map_err(refuse)?;
        let made = changes.iter().filter(|change| !change.derived && change.old.to_text() != change.new.to_text());
        warnings.extend(made.filter_map(|change| original.without_effect(&change.path)));
        Ok(Edit { changes, warnings, ..Edit::default() })
    }
}

fn shifted<M: Model>(file: &M, before: &File, path: &str) -> Vec<(String, String)> {
    before.model::<M>().map_or_else(Vec::new, |before| file.shifted(before, path))
}

impl File {
    fn without_effect(&self, path: &str) -> Option<Finding> {
        let Inert { advice: message, remedy } = each_file!(self, file => file.inert(path))?;
        let code = FindingCode::NoEffect;
        let severity = Severity::Warning;
        let offset = self.get(path).ok()?.offset;
        Some(Finding { code, severity, offset, path: path.to_owned(), message, count: 1, remedy })
    }
}

fn is_damage(finding: &Finding) -> bool {
    finding.severity == Severity::Error || finding.code.is_structural()
}

/// The order in which a file's top-level parts are written, where offsets decide it.
fn order_of_parts(root: &dyn Node) -> Option<Vec<usize>> {
    Some(
        root.arrangement()?
            .into_iter()
            .filter(|&index| root.child(index).is_some_and(|part| part.size() > 0))
            .collect(),
    )
}

/// The findings of `after` that `before` did not have, or had fewer of.
fn new_findings(before: &[Finding], mut after: Vec<Finding>) -> Vec<Finding> {
    let kind =
        |finding: &Finding| (finding.code, finding.severity, finding.path.replace(|c: char| c.is_ascii_digit(), ""));
    let total = |findings: &[Finding], like: &Finding| -> usize {
        findings.iter().filter(|finding| kind(finding) == kind(like)).map(|finding| finding.count).sum()
    };
    let all = after.clone();
    after.retain(|finding| total(&all, finding) > total(before, finding) && !before.contains(finding));
    after
}
