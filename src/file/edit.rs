//! Setting fields by path.

use super::{File, Format, each_file};
use crate::error::{Error, Result};
use crate::finding::{Finding, Severity};
use crate::model::{Depth, Model};
use crate::wire::tree::{self, Place, Value};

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
    /// Only those fields' bytes change, and those of any field that repeats them.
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
        let (mut changes, mut asked, mut depth) = (Vec::new(), Vec::new(), Depth::Headers);
        if self.root().size() < CHECK_IN_FULL_BELOW {
            depth = Depth::Everything;
        }
        for (path, value) in edits {
            let (place, change) = edited.assign(&edited.full_path(path.as_ref()), value.as_ref())?;
            changes.push(change);
            each_file!(&mut edited, file => file.reinterpret(&place.path))?;
            for (path, value) in each_file!(&edited, file => file.derived(&place.path)) {
                // An explicit value for the copy stands, whichever of the two came first.
                if !asked.contains(&path) {
                    let (_, change) = edited.assign(&path, &value)?;
                    changes.extend(
                        (change.old.to_string() != change.new.to_string())
                            .then_some(Change { derived: true, ..change }),
                    );
                }
            }
            depth = if place.is_deep { Depth::Everything } else { depth };
            asked.push(place.path);
        }
        let refuse = |why: String| Error::refused(asked.join(", "), why);
        let bytes = edited.assemble().map_err(|error| match error {
            Error::Refused { reason, .. } => refuse(format!("that would break the file: {reason}")),
            other => other,
        })?;
        let is_detected = |bytes| Format::recognise(&bytes).is_ok_and(|format| format == self.format());
        if !is_detected(bytes) && self.assemble().is_ok_and(is_detected) {
            return Err(refuse(format!("the file would no longer be recognised as {}", self.format())));
        }
        let warnings = new_findings(&self.check_to(depth), edited.check_to(depth));
        if let Some(damage) =
            warnings.iter().find(|finding| finding.severity == Severity::Error || finding.code.is_structural())
        {
            return Err(refuse(format!("that would break the file: {}: {}", damage.path, damage.message)));
        }
        *self = edited;
        Ok(Edit { changes, warnings })
    }

    fn assign(&mut self, path: &str, text: &str) -> Result<(Place, Change)> {
        let place = tree::locate(self.root(), path)?;
        let leaf = tree::node_mut(self.root_mut(), &place).and_then(|node| node.leaf_mut());
        let leaf = leaf.ok_or_else(|| Error::refused(&place.path, "this is a group of fields, not one value"))?;
        let old = leaf.value();
        leaf.assign(text).map_err(|error| error.in_field(&place.path))?;
        let change = Change { path: place.path.clone(), old, new: leaf.value(), derived: false };
        Ok((place, change))
    }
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
