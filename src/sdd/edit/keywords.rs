//! Header words by their UniPOPS names, and the shorthand for them in field paths.

use crate::error::{Error, Result, nearest};
use crate::sdd::build::entry;
use crate::sdd::records::{Region, Scan};
use crate::sdd::{File, slot_of};
use crate::wire::tree::{self, Name, Node, Shape, Value};

fn names(node: &dyn Node) -> &'static [Name] {
    if let Shape::Fields { names, .. } = node.shape() { names } else { &[] }
}

fn position(node: &dyn Node, wanted: &str) -> Option<usize> {
    let is_it = |name: &str| name.eq_ignore_ascii_case(wanted);
    names(node).iter().position(|name| is_it(name.ours) || name.alias.is_some_and(is_it))
}

impl Scan {
    /// The header word of that name, in any letter case.
    ///
    /// The later words of an array are `PTCON+1` and so on, and class 11's variables are `VARVAL01`
    /// and so on. A number is given as it is stored, so an undefined one is infinite.
    ///
    /// ```
    /// use labfmt::{Value, sdd};
    ///
    /// let mut scan = sdd::ScanBuilder::line(sdd::Mode::PS).title("W51").values(&[0.5]).build()?;
    /// scan.set_keyword("ptcon+1", 0.25)?;
    /// assert_eq!(scan.keyword("Object")?, Value::Text("W51".into()));
    /// assert_eq!(scan.keyword("PTCON+1")?, Value::F64(0.25));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// There is no such keyword, or this scan's class ends before it.
    pub fn keyword(&self, name: &str) -> Result<Value> {
        tree::value_at(self, &self.known_path(name)?).ok_or_else(|| absent(name))
    }

    /// Sets the header word of that name. A file's index follows when the scan is stored.
    ///
    /// # Errors
    /// As for [`keyword`](Self::keyword); or the value is too long or not a number; or the word is
    /// `HEADLEN` or `DATALEN`, which are computed.
    pub fn set_keyword(&mut self, name: &str, value: impl ToString) -> Result<()> {
        let path = self.known_path(name)?;
        if matches!(path.as_str(), "basic.headlen" | "basic.datalen") {
            return Err(Error::refused(name, "it is computed, so it cannot be set"));
        }
        tree::value_at(self, &path).ok_or_else(|| absent(name))?;
        tree::assign(self, &path, &value.to_string()).map_err(|error| error.in_field(name))?;
        if decides_a_form(&path) {
            self.reinterpret();
        }
        Ok(())
    }

    fn known_path(&self, keyword: &str) -> Result<String> {
        self.path_of(keyword).ok_or_else(|| Error::not_found("keyword", keyword, self.keywords()))
    }

    /// Puts a name that is no field at all in the class of the nearest keyword, so that the error suggests that one.
    fn misspelt_path(&self, name: &str) -> Option<String> {
        if name.is_empty() || name.contains('.') || position(self, name).is_some() {
            return None;
        }
        let path = self.path_of(&nearest(name, self.keywords())?)?;
        Some(format!("{}.{name}", path.split('.').next()?))
    }

    pub(crate) fn keywords(&self) -> impl Iterator<Item = String> {
        self.classes().flat_map(|(_, class)| names(&*class)).map(|name| name.ours.to_uppercase())
    }

    fn classes(&self) -> impl Iterator<Item = (&'static str, tree::Held<'_>)> {
        let fields = names(self).iter().enumerate().filter(|(_, name)| name.ours != "preamble");
        fields.filter_map(|(index, name)| Some((name.ours, self.child(index)?)))
    }

    /// A keyword's path within the scan, even if its class ends before it.
    fn path_of(&self, keyword: &str) -> Option<String> {
        let (name, item) = match keyword.trim().trim_end_matches(']').split_once(['+', '[', '.']) {
            Some((name, item)) => (name, Some(item.parse::<usize>().ok()?)),
            None => (keyword.trim(), None),
        };
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
        if matches!(stem.as_str(), "varval" | "vardes" | "phastb") {
            let number = if stem.len() == name.len() { 1 } else { name[stem.len()..].parse::<usize>().ok()? };
            return Some(format!(
                "phases.variables[{}].{stem}",
                number.checked_sub(1)?.checked_add(item.unwrap_or(0))?
            ));
        }
        self.classes().find_map(|(class_name, class)| {
            let index = position(&*class, name)?;
            let field = Some(names(&*class)[index].ours).filter(|field| !matches!(*field, "spare" | "variables"))?;
            let is_array = matches!(class.child(index)?.shape(), Shape::Items { .. });
            let item = item.or(is_array.then_some(0)).map(|item| format!("[{item}]")).unwrap_or_default();
            Some(format!("{class_name}.{field}{item}"))
        })
    }
}

fn absent(keyword: &str) -> Error {
    Error::refused(keyword, "this scan's header does not have the word")
}

fn decides_a_form(path: &str) -> bool {
    matches!(path, "basic.telescop" | "observing.cl11type")
}

/// Writes out `slot3`, `slot3.OBJECT`, and a bare `OBJECT` where only one scan can be meant.
pub(in crate::sdd) fn expand_path(file: &File, path: &str) -> Option<String> {
    let (first, rest) = path.trim().split_once('.').unwrap_or((path.trim(), ""));
    if let Some(slot) = slot_of(first) {
        let (region, scan) = file.locate(slot).ok()?;
        let within = scan.path_of(rest).or_else(|| scan.misspelt_path(rest));
        return Some(format!("scans[{region}].{}", within.as_deref().unwrap_or(rest)));
    }
    if first.is_empty() || position(file, first.split('[').next()?).is_some() {
        return None;
    }
    let mut readable = file.index.entries().filter_map(|(slot, _)| file.locate(slot).ok());
    let (region, scan) = readable.next().filter(|_| readable.next().is_none())?;
    Some(format!("scans[{region}].{}", scan.path_of(path)?))
}

/// Takes `scans[2].basic.object` apart.
pub(super) fn split(path: &str) -> Option<(usize, &str)> {
    let (region, word) = path.strip_prefix("scans[")?.split_once("].")?;
    Some((region.parse().ok()?, word))
}

/// The place of the scan that `path` lies in, unless that word says where any scan starts or ends.
pub(in crate::sdd) fn local_place(path: &str) -> Option<usize> {
    let moves_records = |word: &str| word.starts_with("preamble") || matches!(word, "basic.headlen" | "basic.datalen");
    split(path).filter(|(_, word)| !moves_records(word)).map(|(place, _)| place)
}

pub(in crate::sdd) fn reinterpret(file: &mut File, path: &str) {
    if let Some((region, _)) = split(path).filter(|(_, word)| decides_a_form(word))
        && let Some(Region::Scan(scan)) = file.scans.get_mut(region)
    {
        scan.reinterpret();
    }
}

/// The index fields that repeat the header word at `path`, with their new values.
pub(in crate::sdd) fn derived(file: &File, path: &str) -> Option<Vec<(String, String)>> {
    let (region, word) = split(path)?;
    let Region::Scan(scan) = &*file.scans.get(region)? else { return None };
    let copies = entry::copies_of(word.rsplit('.').next()?, scan, file.geometry().has_records);
    let slot = (!copies.is_empty()).then(|| file.slot_at(region, scan))??;
    Some(copies.into_iter().map(|(field, value)| (format!("index[{}].{field}", slot - 1), value)).collect())
}
