//! Setting fields by path.

use std::collections::BTreeSet;

use super::{File, Format, each_file};
use crate::error::{Error, Result};
use crate::finding::{Finding, Severity};
use crate::model::{self, Depth, Model};
use crate::wire::tree::{self, Node, Value};

/// A header edit of a larger file is checked without reading all its blocks.
const CHECK_IN_FULL_BELOW: usize = 32 << 20;

/// What [`File::set`] did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edit {
    /// Each field that was set, followed by those derived from it.
    pub changes: Vec<Change>,
    /// The warnings that the file has now and did not have before.
    pub warnings: Vec<Finding>,
}

/// One field that was set.
#[derive(Clone, Debug, PartialEq)]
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
    /// Sets fields from text, all of them or none. Codes go by name or by number.
    ///
    /// Only those fields' bytes change, and those of any field that repeats them. A wrong count or
    /// offset can be set right.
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
        let mut edited = self.clone();
        let (mut changes, mut asked) = (Vec::new(), BTreeSet::new());
        let mut is_deep = self.root().size() < CHECK_IN_FULL_BELOW;
        for (path, value) in edits {
            let path = edited.full_path(path.as_ref());
            let (route, [old, new]) = tree::assign(edited.root_mut(), &path, value.as_ref())?;
            changes.push(Change { path: route.path.clone(), old, new, derived: false });
            each_file!(&mut edited, file => file.reinterpret(&route.path))?;
            // An explicit value for a copy stands, whichever of the two came first.
            for (path, value) in each_file!(&edited, file => file.derived(&route.path))
                .into_iter()
                .filter(|(path, _)| !asked.contains(path))
            {
                let (_, [old, new]) = tree::assign(edited.root_mut(), &path, &value)?;
                changes.extend((old.to_string() != new.to_string()).then_some(Change {
                    path,
                    old,
                    new,
                    derived: true,
                }));
            }
            is_deep |= route.is_deep;
            asked.insert(route.path);
        }
        let depth = if is_deep { Depth::Everything } else { Depth::Headers };
        let refuse =
            |why: String| Error::refused(Vec::from_iter(asked).join(", "), format!("that would break the file: {why}"));
        let warnings;
        (*self, warnings) = self.vetted(edited, depth).map_err(refuse)?;
        Ok(Edit { changes, warnings })
    }

    /// What `edited` reads back as, and its new warnings; or why it is worse than `self`.
    fn vetted(&self, edited: Self, depth: Depth) -> Result<(Self, Vec<Finding>), String> {
        let (bytes, read_back) =
            each_file!(&edited, file => model::read_back(file).map(|(bytes, file)| (bytes, Self::from(file))))
                .map_err(Error::into_reason)?;
        let is_detected = |bytes| Format::recognise(&bytes).is_ok_and(|format| format == self.format());
        if !is_detected(bytes) && self.assemble().is_ok_and(is_detected) {
            return Err(format!("it would no longer be recognised as {}", self.format()));
        }
        let (before, after) = (self.check_to(depth), read_back.check_to(depth));
        let damage = |findings: &[Finding]| {
            findings.iter().filter(|finding| is_damage(finding)).map(|finding| finding.count).sum::<usize>()
        };
        // Bytes may take on a new meaning only where that mends something, as correcting a count does.
        let mends = damage(&after) < damage(&before) && order_of_parts(self.root()) == order_of_parts(edited.root());
        let warnings = new_findings(&before, after);
        match warnings.iter().find(|finding| is_damage(finding)) {
            Some(finding) => Err(format!("{}: {}", finding.path, finding.message)),
            None if read_back == edited || mends => Ok((read_back, warnings)),
            None => Err(tree::reads_back_differently(edited.root(), read_back.root()).into_reason()),
        }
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
