//! The record of edits that were made in place, from which they can be undone.
//!
//! A journal is lines of JSON: its version; an `edit` before each edit is made; `done` after it;
//! and `undone` once a file has been restored.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::storage::{self, Entry, Locked, Log, Patch, time_from_json, time_to_json};
use crate::wire::decode_document;

/// Raised only with a migration, since every stored journal must go on undoing.
const VERSION: u64 = 1;

/// The old bytes of edits made by [`InPlace::commit`](super::InPlace::commit). It grows with the
/// edits, not with the files, and threads can share it.
///
/// ```
/// # use labfmt::{InPlace, Journal, star};
/// # let folder = tempfile::tempdir()?;
/// # let (path, journal) = (folder.path().join("001Z.TIM"), folder.path().join("edits.journal"));
/// # star::Builder::time("1Z".parse()?).lines(&[1.0, 2.0]).build()?.save(&path)?;
/// let before = std::fs::read(&path)?;
/// let mut file = InPlace::open(&path)?;
/// file.set([("common.title", "A mistake")])?;
/// file.commit(Some(&Journal::open(&journal)?))?;
///
/// for (_path, outcome) in Journal::undo(&journal)? {
///     outcome?;
/// }
/// assert_eq!(std::fs::read(&path)?, before);
/// # Ok::<(), labfmt::Error>(())
/// ```
#[derive(Debug)]
pub struct Journal {
    log: Log,
}

/// What restoring one file took.
pub(crate) struct Undone {
    pub(crate) has_changed: bool,
    /// Whether an edit that was interrupted had to be rolled back first.
    pub(crate) was_recovered: bool,
}

/// What a journal holds, and how to go on writing it.
struct Contents {
    /// The edits that still stand.
    histories: Vec<History>,
    /// Its length without a last line that a kill cut short.
    sound_len: usize,
    /// What must be written after that, before another line can follow.
    ending: String,
}

/// The edits of one file that have not been undone.
struct History {
    /// The file as the journal's lines name it.
    name: Value,
    /// Where it is now.
    path: PathBuf,
    entries: Vec<Entry>,
    /// Its modification time after the last edit, unless that was interrupted.
    left: Option<SystemTime>,
}

impl Journal {
    /// Starts a journal, or goes on with the one at `path`. It waits while another process has that open.
    ///
    /// # Errors
    /// The file cannot be written, or exists and is no journal.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let open = || -> Result<Self> {
            let log = Log::open_or_create(path)?;
            let contents = Contents::read(&log)?;
            log.resume(contents.sound_len, &contents.ending)?;
            Ok(Self { log })
        };
        open().map_err(|error| naming(error, path))
    }

    /// Restores each file in the journal at `path`, its modification time included. Returns them,
    /// each with whether it had to change, or why it could not. It can be run again after a kill.
    ///
    /// A file that has changed since is refused. Of one above 2 MiB, that is told by its size, its
    /// modification time, the edited bytes, and a mebibyte at each end.
    ///
    /// # Errors
    /// The journal cannot be read.
    pub fn undo(path: impl AsRef<Path>) -> Result<Vec<(PathBuf, Result<bool>)>> {
        let outcomes = Self::undo_each(path.as_ref())?.into_iter();
        Ok(outcomes.map(|(path, outcome)| (path, outcome.map(|undone| undone.has_changed))).collect())
    }

    pub(crate) fn undo_each(path: &Path) -> Result<Vec<(PathBuf, Result<Undone>)>> {
        let log = Log::open(path).map_err(|error| naming(error.into(), path))?;
        let contents = Contents::read(&log).map_err(|error| naming(error, path))?;
        // A journal that cannot be written still undoes, and finds nothing to do the next time.
        let is_writable = log.resume(contents.sound_len, &contents.ending).is_ok();
        let journal = Self { log };

        let mut outcomes = Vec::new();
        for history in contents.histories {
            let outcome = history.undo().map_err(|error| error.in_file(&history.path));
            if outcome.is_ok() && is_writable {
                let _ = journal.append(&json!({ "undone": history.name }));
            }
            outcomes.push((history.path, outcome));
        }
        Ok(outcomes)
    }

    /// Records that `patches` are about to be applied to `file`, and waits until the disk has that.
    pub(super) fn record(&self, file: &Locked, patches: &[Patch]) -> Result<()> {
        let mut line = file.entry(patches)?.to_json();
        line["edit"] = path_to_json(file.path());
        // So that a folder can be moved together with its journal.
        if let Some(folder) = self.log.path().parent()
            && let Ok(relative) = file.path().strip_prefix(folder)
            && let Some(relative) = relative.to_str()
        {
            line["beside"] = relative.replace(std::path::MAIN_SEPARATOR, "/").into();
        }
        self.append(&line)?;
        self.log.sync().map_err(|error| naming(error.into(), self.log.path()))
    }

    /// Records that the edit of `file` has been made.
    pub(super) fn confirm(&self, file: &Locked) -> Result<()> {
        self.append(&json!({ "done": path_to_json(file.path()), "modified": time_to_json(file.modified().ok()) }))
    }

    fn append(&self, line: &Value) -> Result<()> {
        self.log.append(&format!("{line}\n")).map_err(|error| naming(error.into(), self.log.path()))
    }
}

/// Names the `journal` in any error.
fn naming(error: Error, journal: &Path) -> Error {
    match error {
        Error::Syntax { .. } => Error::damaged(error).in_file(journal),
        _ => error.in_file(journal),
    }
}

impl Contents {
    fn read(log: &Log) -> Result<Self> {
        let heading = format!("{{\"labfmt\":\"journal\",\"version\":{VERSION}}}\n");
        // Looking first keeps a mistaken name from loading a whole recording.
        let start = log.read(4096)?;
        let is_new = start.len() < heading.len() && heading.as_bytes().starts_with(&start);
        if is_new {
            return Ok(Self { histories: Vec::new(), sound_len: 0, ending: heading });
        }
        // An editor may have saved it as UTF-16, which puts a NUL beside each letter.
        if !String::from_utf8_lossy(&start).replace('\0', "").contains("\"journal\"") {
            return Err(Error::unknown_format("this is not a labfmt journal"));
        }

        let bytes = log.read(u64::MAX)?;
        let sound = without_torn_line(&bytes);
        let ending = if sound.ends_with(b"\n") { "" } else { "\n" };
        let histories = parse(&decode_document(sound)?, log.path())?;
        Ok(Self { histories, sound_len: sound.len(), ending: ending.to_owned() })
    }
}

/// Leaves out a last line that a kill cut short.
fn without_torn_line(bytes: &[u8]) -> &[u8] {
    let last_start = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
    let (earlier, last) = bytes.split_at(last_start);
    let is_torn = last.starts_with(b"{") && serde_json::from_slice::<Value>(last).is_err();
    if is_torn { earlier } else { bytes }
}

/// The edits that still stand, by file, in the order that the files were first edited.
fn parse(text: &str, journal: &Path) -> Result<Vec<History>> {
    let mut histories = Vec::<History>::new();
    // Where in `histories` each file is, by its name in the journal.
    let mut places = HashMap::<String, usize>::new();
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let damaged = || Error::syntax(index + 1, "the journal is damaged here");
        let line: Value = serde_json::from_str(line).map_err(|_| damaged())?;
        let place_of = |key: &str| places.get(&line[key].to_string()).copied();
        if line["labfmt"] == "journal" {
            ensure_known(&line["version"])?;
        } else if let Some(place) = place_of("done") {
            histories[place].left = time_from_json(&line["modified"]);
        } else if let Some(place) = place_of("undone") {
            histories[place].entries.clear();
        } else if let Some(place) = place_of("edit") {
            histories[place].entries.push(Entry::from_json(&line).ok_or_else(damaged)?);
            histories[place].left = None;
        } else {
            places.insert(line["edit"].to_string(), histories.len());
            histories.push(History::starting_with(&line, journal).ok_or_else(damaged)?);
        }
    }
    histories.retain(|history| !history.entries.is_empty());
    Ok(histories)
}

fn ensure_known(version: &Value) -> Result<()> {
    if *version != VERSION {
        let why = format!("this journal is of version {version}, and this labfmt reads version {VERSION}");
        return Err(Error::unknown_version(why));
    }
    Ok(())
}

impl History {
    /// From the first `edit` line of a file in `journal`.
    fn starting_with(line: &Value, journal: &Path) -> Option<Self> {
        let name = line["edit"].clone();
        let beside = line["beside"].as_str().map(|relative| journal.with_file_name(relative));
        let path = beside.filter(|path| storage::exists(path)).or_else(|| path_from_json(&name))?;
        Some(Self { name, path, entries: vec![Entry::from_json(line)?], left: None })
    }

    fn undo(&self) -> Result<Undone> {
        let changed = || Error::unsupported("it has changed since the journal was written, so it is left as it is");
        let mut file = Locked::open(&self.path)?;
        let first = &self.entries[0];
        let patches = file.undoing(&self.entries)?.ok_or_else(changed)?;
        if file.size()? != first.size {
            return Err(changed());
        }
        // Only its time shows a change in the middle of a large file, which the checksum leaves out.
        let has_other_time = self.left.is_some_and(|left| file.modified().ok() != Some(left));
        if has_other_time && !first.is_summed_whole() && !patches.is_empty() {
            return Err(changed());
        }
        file.apply(&patches)?;
        if let Some(time) = first.modified {
            // Only the owner may set the time, and the bytes matter more.
            let _ = file.set_modified(time);
        }
        Ok(Undone { has_changed: !patches.is_empty(), was_recovered: file.was_recovered })
    }
}

/// Text, or for a name that is not Unicode its bytes.
fn path_to_json(path: &Path) -> Value {
    path.to_str().map_or_else(|| path.as_os_str().as_encoded_bytes().into(), Value::from)
}

fn path_from_json(name: &Value) -> Option<PathBuf> {
    #[cfg(unix)]
    if let Some(bytes) = name.as_array() {
        let bytes = bytes.iter().map(|byte| byte.as_u64()?.try_into().ok()).collect::<Option<Vec<u8>>>()?;
        return Some(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into());
    }
    name.as_str().map(PathBuf::from)
}
