//! The record of edits that were made in place, from which they can be undone.
//!
//! A journal is lines of JSON: its version; an `edit` before each edit is made; `done` after it;
//! and `undone` once a file has been restored.

use std::collections::HashMap;
use std::fs::{self, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::wire::entry::{Entry, time_from_json, time_to_json};
use crate::wire::{Locked, decode_document, sync_folder};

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
    file: Mutex<fs::File>,
    path: PathBuf,
}

/// The edits of one file that have not been undone.
struct History {
    name: Value,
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
        Self::load(path.as_ref(), true).map(|(journal, _)| journal)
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
        let (journal, histories) = Self::load(path.as_ref(), false)?;
        let undo = |history: History| {
            let outcome = history.undo().map_err(|error| error.in_file(&history.path));
            if outcome.is_ok() {
                // A journal that cannot be written still undoes, and finds nothing to do the next time.
                let _ = journal.append(&json!({ "undone": history.name }), false);
            }
            (history.path, outcome)
        };
        Ok(histories.into_iter().map(undo).collect())
    }

    fn load(path: &Path, creates: bool) -> Result<(Self, Vec<History>)> {
        let load = || {
            let mut file = match OpenOptions::new().read(true).write(true).create(creates).truncate(false).open(path) {
                Err(error) if !creates && error.kind() == io::ErrorKind::PermissionDenied => fs::File::open(path)?,
                file => file?,
            };
            file.lock()?;
            let own = fs::canonicalize(path)?;
            let mut bytes = Vec::new();
            let heading = format!("{{\"labfmt\":\"journal\",\"version\":{VERSION}}}\n");
            // Looking first keeps a mistaken name from loading a whole recording.
            (&file).take(4096).read_to_end(&mut bytes)?;
            let is_new = bytes.len() < heading.len() && heading.as_bytes().starts_with(&bytes);
            if !is_new && !String::from_utf8_lossy(&bytes).replace('\0', "").contains("\"journal\"") {
                return Err(Error::unsupported("this is not a labfmt journal"));
            }
            file.read_to_end(&mut bytes)?;
            let (histories, torn) = if is_new { (Vec::new(), bytes.len()) } else { parse(&bytes, &own)? };
            // What is added must start on a line of its own.
            let ending = if is_new {
                &heading
            } else if torn > 0 || bytes.ends_with(b"\n") {
                ""
            } else {
                "\n"
            };
            let tidied = file.set_len((bytes.len() - torn) as u64).and_then(|()| file.seek(SeekFrom::End(0)));
            match tidied.and_then(|_| file.write_all(ending.as_bytes())) {
                Err(error) if creates => return Err(error.into()),
                _ => sync_folder(&own),
            }
            Ok((Self { file: Mutex::new(file), path: own }, histories))
        };
        load().map_err(|error| match error {
            Error::Syntax { .. } => Error::unsupported(error).in_file(path),
            _ => error.in_file(path),
        })
    }

    /// Records an edit of the file at the absolute `path`, and waits until the disk has that.
    pub(super) fn record(&self, path: &Path, entry: &Entry) -> Result<()> {
        let mut line = entry.to_json();
        line["edit"] = path_to_json(path);
        // So that a folder can be moved together with its journal.
        if let Some(relative) = self.path.parent().and_then(|folder| path.strip_prefix(folder).ok()?.to_str()) {
            line["beside"] = relative.replace(std::path::MAIN_SEPARATOR, "/").into();
        }
        self.append(&line, true)
    }

    pub(super) fn confirm(&self, locked: &Locked) -> Result<()> {
        let modified = time_to_json(locked.file().metadata()?.modified().ok());
        self.append(&json!({ "done": path_to_json(locked.path()), "modified": modified }), false)
    }

    fn append(&self, line: &Value, syncs: bool) -> Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut append = || {
            let end = file.stream_position()?;
            // Half a line would hide those that follow.
            file.write_all(format!("{line}\n").as_bytes()).inspect_err(|_| {
                let _ = file.set_len(end).and_then(|()| file.seek(SeekFrom::Start(end)));
            })?;
            if syncs { file.sync_data() } else { Ok(()) }
        };
        append().map_err(|error| Error::from(error).in_file(&self.path))
    }
}

/// The edits that still stand, and the length of a last line that a kill cut short.
fn parse(bytes: &[u8], journal: &Path) -> Result<(Vec<History>, usize)> {
    let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let is_torn = bytes[whole..].starts_with(b"{") && serde_json::from_slice::<Value>(&bytes[whole..]).is_err();
    let text = decode_document(if is_torn { &bytes[..whole] } else { bytes })?;
    let mut histories = Vec::<History>::new();
    let mut places = HashMap::<String, usize>::new();
    for (index, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        let damaged = || Error::syntax(index + 1, "the journal is damaged here");
        let line: Value = serde_json::from_str(line).map_err(|_| damaged())?;
        let history = |key: &str| places.get(&line[key].to_string()).copied();
        if line["labfmt"] == "journal" {
            if line["version"] != VERSION {
                let why =
                    format!("this journal is of version {}, and this labfmt reads version {VERSION}", line["version"]);
                return Err(Error::unsupported(why));
            }
        } else if let Some(place) = history("done") {
            histories[place].left = time_from_json(&line["modified"]);
        } else if let Some(place) = history("undone") {
            histories[place].entries.clear();
        } else {
            let name = &line["edit"];
            let entry = Entry::from_json(&line).ok_or_else(damaged)?;
            let place = history("edit").unwrap_or(histories.len());
            if place == histories.len() {
                let beside = line["beside"].as_str().map(|name| journal.with_file_name(name));
                let path = beside.filter(|path| path.exists()).or_else(|| path_from_json(name)).ok_or_else(damaged)?;
                histories.push(History { name: name.clone(), path, entries: Vec::new(), left: None });
                places.insert(name.to_string(), place);
            }
            histories[place].entries.push(entry);
            histories[place].left = None;
        }
    }
    histories.retain(|history| !history.entries.is_empty());
    Ok((histories, if is_torn { bytes.len() - whole } else { 0 }))
}

impl History {
    fn undo(&self) -> Result<bool> {
        let changed = || Error::unsupported("it has changed since the journal was written, so it is left as it is");
        let mut locked = Locked::open(&self.path)?;
        let first = &self.entries[0];
        let patches = Entry::undoing(&Vec::from_iter(&self.entries), locked.file())?.ok_or_else(changed)?;
        let metadata = locked.file().metadata()?;
        let is_touched =
            !first.is_summed_whole() && self.left.is_some_and(|left| metadata.modified().ok() != Some(left));
        if metadata.len() != first.size || is_touched && !patches.is_empty() {
            return Err(changed());
        }
        locked.apply(&patches)?;
        // Only the owner may set the time, and the bytes matter more.
        let _ = first.modified.map(|time| locked.file().set_modified(time));
        Ok(!patches.is_empty())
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
