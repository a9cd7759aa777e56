//! What the command needs to say and name where a file keeps its headers, or cannot.

use super::Target;
use crate::error::Error;
use crate::file::File;
use crate::star::{self, Digits, Name};

/// The note for a file of `target` that is built from the traces of `file`, and so without the rest
/// of its headers. `refusal` is why a file of the same format could not keep them.
pub fn note_on_rebuilding(file: &File, target: Target, refusal: Option<&Error>) -> Option<String> {
    let Target::Instrument(_) = target else { return None };
    let why = refusal.map(|refusal| format!(", as {refusal}")).unwrap_or_default();
    let has = |name: &&str| file.find(&format!("common.{name}")).is_some_and(|field| field.value != "".into());
    let such = ["title", "instrument", "serial"].into_iter().filter(has).collect::<Vec<_>>().join(", ");
    let such = if such.is_empty() { such } else { format!(" ({such} and so on)") };
    Some(format!("built from the traces alone{why}; the other header fields{such} are not carried over"))
}

/// The names that these files have in one STAR project, where they have any.
pub fn names_in_project<'a>(files: impl Iterator<Item = &'a File>) -> Vec<Option<String>> {
    let names: Vec<_> = files
        .map(|file| if let File::Star(file) = file { file.file_name().ok().map(|_| file.name()) } else { None })
        .collect();
    let is_wide = names.iter().flatten().any(|name| name.digits() == Digits::Four);
    names.iter().map(|name| name.as_ref()?.format(if is_wide { Digits::Four } else { Digits::Three }).ok()).collect()
}

/// The note for a STAR file that is to be saved under the STAR name of another measurement.
pub fn note_on_name(file: &File, name: &str) -> Option<String> {
    if let File::Star(file) = file { note_on_star_name(file, name) } else { None }
}

pub(super) fn note_on_star_name(file: &star::File, name: &str) -> Option<String> {
    let proper = file.file_name().unwrap_or_else(|_| "otherwise".to_owned());
    let is_wrong = name.parse::<Name>().is_ok_and(|name| name != file.name());
    is_wrong.then(|| format!("the name does not say what is in it: STAR would name this file {proper}"))
}
