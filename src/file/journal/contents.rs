//! Reading a journal of any version, and finding the files that it names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::history::{History, Recorded};
use super::{VERSION, names};
use crate::error::{Error, Result};
use crate::storage::{self, Entry, Identity, Log, LogTurn, time_from_json};
use crate::wire::decode_document;

/// How every heading starts.
const OPENING: &str = r#"{"labfmt":"journal","version":"#;

/// What a journal holds.
#[derive(Default)]
pub(super) struct Contents {
    /// Where the journal is.
    path: PathBuf,
    sections: Vec<Section>,
    /// Its length without a last line that a kill cut short.
    sound_len: usize,
    lacks_line_end: bool,
    is_utf16: bool,
}

/// A heading, and the edits below it.
struct Section {
    heading: Value,
    /// Whether they were written to another file, of which this journal is a copy. Version 1 does not say.
    is_copied: Option<bool>,
    edits: Vec<Located>,
}

/// An edit, with the two places where its file may be.
struct Located {
    edit: Recorded,
    is_undone: bool,
    /// From the journal's folder.
    relative: Option<PathBuf>,
    /// Where it was at the time.
    original: Option<PathBuf>,
    /// Where the journal was at the time.
    journal: Option<PathBuf>,
}

impl Contents {
    pub(super) fn read(log: &Log, turn: &LogTurn<'_>) -> Result<Self> {
        let mut contents = Self { path: log.path().to_owned(), ..Self::default() };
        // Looking first keeps a mistaken name from loading a whole recording.
        let start = turn.read(4096)?;
        if OPENING.as_bytes().starts_with(&start) {
            return Ok(contents);
        }
        // An editor may have saved it as UTF-16, which puts a NUL beside each letter.
        let first_line = String::from_utf8_lossy(&start).replace('\0', "");
        if !first_line.contains("\"labfmt\"") || !first_line.contains("\"journal\"") {
            return Err(not_a_journal());
        }

        let bytes = turn.read(u64::MAX)?;
        contents.is_utf16 = start.iter().take(8).any(|&byte| byte == 0);
        let sound = if contents.is_utf16 { &bytes } else { without_torn_line(&bytes) };
        if sound.is_empty() && !start.starts_with(OPENING.as_bytes()) {
            return Err(not_a_journal());
        }
        contents.sound_len = sound.len();
        contents.lacks_line_end = !sound.is_empty() && !sound.ends_with(b"\n");
        contents.sections = parse(&decode_document(sound)?, log)?;
        Ok(contents)
    }

    /// Makes the journal ready for more lines, under a heading that says what and where it is now.
    pub(super) fn resume(&self, log: &Log, turn: &LogTurn<'_>) -> Result<()> {
        if self.is_utf16 {
            return Err(Error::unsupported("it has been saved as UTF-16, so it can be undone but not added to"));
        }
        let path = names::to_json(log.path());
        let is_current =
            self.sections.last().is_some_and(|last| last.is_copied == Some(false) && last.heading["path"] == path);
        let mut ending = String::from(if self.lacks_line_end { "\n" } else { "" });
        if !is_current {
            ending += &format!("{OPENING}{VERSION},\"path\":{path},\"itself\":\"{}\"}}\n", log.birthmark());
        }
        Ok(turn.resume(self.sound_len, &ending)?)
    }

    /// The edits that still stand, by file, in the order that the files were first edited.
    pub(super) fn into_histories(self) -> Vec<History> {
        let mut histories = Vec::<History>::new();
        // A file may have several names, and one that is missing has only its path.
        let mut places = HashMap::<Result<Identity, PathBuf>, usize>::new();
        for section in self.sections {
            let has_left_its_files = section.has_left_its_files(&self.path);
            for Located { mut edit, is_undone, relative, original, journal } in section.edits {
                let beside = relative.map(|relative| names::resolve(&relative, &self.path));
                let path = if has_left_its_files { original.or(beside) } else { beside.or(original) };
                let Some(path) = path.filter(|_| !is_undone) else { continue };
                let is_elsewhere = journal.is_some_and(|journal| journal != self.path);
                if section.is_copied.unwrap_or(is_elsewhere && !has_left_its_files) {
                    edit.left = None;
                }
                let place = *places.entry(Identity::of(&path).ok_or_else(|| path.clone())).or_insert(histories.len());
                if place == histories.len() {
                    histories.push(History { path, edits: Vec::new() });
                }
                histories[place].edits.push(edit);
            }
        }
        histories
    }
}

impl Section {
    /// Whether the journal, now at `path`, was moved alone. A copy never reaches back to the files of its original.
    fn has_left_its_files(&self, path: &Path) -> bool {
        let is_beside = |relative: &PathBuf| storage::exists(&names::resolve(relative, path));
        let has_left = |edit: &Located| {
            let is_still_there = edit.journal.as_deref().is_some_and(storage::exists);
            !is_still_there && !edit.relative.as_ref().is_some_and(is_beside)
        };
        self.is_copied != Some(true) && self.edits.iter().all(has_left)
    }
}

fn not_a_journal() -> Error {
    Error::unknown_format("this is not a labfmt journal")
}

/// Leaves out a last line that a kill cut short.
fn without_torn_line(bytes: &[u8]) -> &[u8] {
    let last_start = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
    let (earlier, last) = bytes.split_at(last_start);
    let is_torn = last.starts_with(b"{") && serde_json::from_slice::<Value>(last).is_err();
    if is_torn { earlier } else { bytes }
}

fn parse(text: &str, log: &Log) -> Result<Vec<Section>> {
    let mut sections = Vec::<Section>::new();
    // The section and the place in it of each edit that stands, by the name of its file.
    let mut standing = HashMap::<String, Vec<(usize, usize)>>::new();
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let damaged = || Error::syntax(index + 1, "the journal is damaged here");
        let line: Value = serde_json::from_str(line).map_err(|_| damaged())?;
        if line["labfmt"] == "journal" {
            ensure_known(&line["version"])?;
            let is_copied = line["itself"].as_str().map(|birthmark| birthmark != log.birthmark());
            sections.push(Section { heading: line, is_copied, edits: Vec::new() });
        } else if let Some(name) = line.get("done") {
            if let Some(&(section, place)) = standing.get(&name.to_string()).and_then(|edits| edits.last()) {
                let edit = &mut sections[section].edits[place].edit;
                edit.is_done = true;
                edit.left = time_from_json(&line["modified"]);
            }
        } else if let Some(name) = line.get("undone") {
            for (section, place) in standing.remove(&name.to_string()).unwrap_or_default() {
                sections[section].edits[place].is_undone = true;
            }
        } else {
            let number = sections.len().checked_sub(1).ok_or_else(damaged)?;
            let section = &mut sections[number];
            standing.entry(line["edit"].to_string()).or_default().push((number, section.edits.len()));
            section.edits.push(Located::of(&line, &section.heading, log.path()).ok_or_else(damaged)?);
        }
    }
    Ok(sections)
}

fn ensure_known(version: &Value) -> Result<()> {
    if !version.as_u64().is_some_and(|version| (1..=VERSION).contains(&version)) {
        let why = format!("this journal is of version {version}, and this labfmt reads versions 1 to {VERSION}");
        return Err(Error::unknown_version(why));
    }
    Ok(())
}

impl Located {
    /// From an `edit` line below `heading`, in a journal that is now at `path`.
    fn of(line: &Value, heading: &Value, path: &Path) -> Option<Self> {
        let name = names::from_json(&line["edit"])?;
        let edit = Recorded { name: line["edit"].clone(), entry: Entry::from_json(line)?, is_done: false, left: None };
        if heading["version"] == 1 {
            let relative = names::from_json(&line["beside"]);
            let folder = relative.as_ref().and_then(|relative| name.ancestors().nth(relative.components().count()));
            let journal = folder.zip(path.file_name()).map(|(folder, own_name)| folder.join(own_name));
            return Some(Self { edit, is_undone: false, relative, original: Some(name), journal });
        }
        let journal = names::from_json(&heading["path"]);
        let original = journal.as_ref().map(|journal| names::resolve(&name, journal));
        Some(Self { edit, is_undone: false, relative: Some(name), original, journal })
    }
}
