//! Folders of files on a real disk, and the model of what each file may hold.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::file::{File, InPlace, Journal};
use crate::operations::{self, Destination, EditOptions, Inputs, SetOptions};
use crate::sdf::{Builder, Dataset};
use crate::storage::faults::{self, Fault};
use crate::wire::Payload;

const NAMES: [&str; 2] = ["a.dat", "b.dat"];
const JOURNAL: &str = "edits.journal";
const MOST_FOLDERS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    /// In place, by one write.
    SetOneField,
    /// In place, by way of a rollback file.
    SetTwoFields,
    /// With the file as its own output.
    Rewrite,
    Save,
    /// Edits both files of a folder, with its journal.
    Batch,
    Undo,
    Recover,
    Read,
    CopyFolder,
    MoveFolder,
    /// Writes earlier bytes into the file, as `cp` does.
    Overwrite,
    /// Puts a new file of earlier bytes in its place, as `mv` does.
    RenameOver,
    Remove,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) action: Action,
    pub(super) fault: Fault,
    /// It counts round the folders that there are.
    pub(super) folder: usize,
    pub(super) file: usize,
    /// Decides the new values, and any other detail.
    pub(super) choice: u64,
}

/// The bytes that a reader sees, or nothing for a file that is gone.
type Contents = Option<Vec<u8>>;

/// Why the model does not allow what happened.
type Verdict<T = ()> = Result<T, String>;

#[derive(Clone, Default)]
struct FileModel {
    contents: Contents,
    /// All that it has held or was about to hold, for a backup to bring back.
    versions: Vec<Vec<u8>>,
    /// What it held before the first edit that its journal may have recorded, and not undone.
    before_journal: Option<Vec<u8>>,
    /// The edits that the journal may have recorded: the bytes before each, by those after it.
    journalled: BTreeMap<Vec<u8>, Vec<u8>>,
    /// Whether anything else has changed it since the first of those.
    has_other_edits: bool,
}

#[derive(Clone)]
struct Folder {
    path: PathBuf,
    files: [FileModel; 2],
}

pub(super) struct World {
    root: tempfile::TempDir,
    folders: Vec<Folder>,
    names_used: usize,
}

impl FileModel {
    fn change_unjournalled(&mut self, contents: Contents) {
        self.has_other_edits |= self.before_journal.is_some() && contents != self.contents;
        self.contents = contents;
    }

    /// Whether journalled edits alone lead from `earlier` to what it holds now.
    fn descends_from(&self, earlier: &Contents) -> bool {
        let mut ancestors = std::iter::successors(self.contents.as_ref(), |&bytes| self.journalled.get(bytes));
        *earlier == self.contents || ancestors.any(|bytes| Some(bytes) == earlier.as_ref())
    }
}

impl World {
    pub(super) fn new() -> Self {
        // In memory where that can be had, since waiting for the disk would be most of the run.
        let root = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        let path = root.path().join("0");
        fs::create_dir(&path).unwrap();
        let files = NAMES.map(|name| {
            let bytes = sample(name);
            fs::write(path.join(name), &bytes).unwrap();
            FileModel { contents: Some(bytes.clone()), versions: vec![bytes], ..FileModel::default() }
        });
        Self { root, folders: vec![Folder { path, files }], names_used: 1 }
    }

    /// Carries out `step`, and compares every file with the model. Returns the calls that it made.
    pub(super) fn take(&mut self, step: &Step) -> Verdict<Vec<&'static str>> {
        let number = step.folder % self.folders.len();
        let mut calls = Vec::new();
        match step.action {
            Action::SetOneField | Action::SetTwoFields | Action::Rewrite | Action::Save => {
                calls = self.folders[number].change(step)?;
            }
            Action::Batch => calls = self.folders[number].batch(step)?,
            Action::Undo => calls = self.folders[number].undo(step.fault)?,
            Action::Recover => {
                let path = self.folders[number].path.join(NAMES[step.file]);
                calls = faults::inject(step.fault, || InPlace::recover(path)).1;
            }
            Action::Read => calls = self.read(number, step)?,
            Action::CopyFolder if self.folders.len() == MOST_FOLDERS => {}
            Action::CopyFolder => {
                let copy = Folder { path: self.free_name(), ..self.folders[number].clone() };
                fs::create_dir(&copy.path).unwrap();
                for (name, bytes) in bytes_in(&self.folders[number].path) {
                    fs::write(copy.path.join(name.file_name().unwrap()), bytes).unwrap();
                }
                self.folders.push(copy);
            }
            Action::MoveFolder => {
                let path = self.free_name();
                fs::rename(&self.folders[number].path, &path).unwrap();
                self.folders[number].path = path;
            }
            Action::Overwrite | Action::RenameOver | Action::Remove => self.folders[number].meddle(step),
        }
        self.compare()?;
        Ok(calls)
    }

    pub(super) fn undo_everything(&mut self) -> Verdict {
        for number in 0..self.folders.len() {
            self.folders[number].undo(Fault::None)?;
            self.compare()?;
        }
        Ok(())
    }

    fn free_name(&mut self) -> PathBuf {
        self.names_used += 1;
        self.root.path().join(self.names_used.to_string())
    }

    fn read(&self, number: usize, step: &Step) -> Verdict<Vec<&'static str>> {
        let folder = &self.folders[number];
        let path = folder.path.join(NAMES[step.file]);
        let before = bytes_in(&folder.path);
        let read = || operations::open(path, &Default::default(), &())?.value.to_bytes();
        let (outcome, calls) = faults::inject(step.fault, read);
        let is_excused = outcome.is_err() && has_struck(step.fault, &calls);
        require(is_excused || outcome.ok() == folder.files[step.file].contents, "a read gave other bytes")?;
        require(bytes_in(&folder.path) == before, "a read changed a byte")?;
        Ok(calls)
    }

    fn compare(&self) -> Verdict {
        for folder in &self.folders {
            let before = bytes_in(&folder.path);
            for (name, file) in NAMES.iter().zip(&folder.files) {
                let path = folder.path.join(name);
                require(seen(&path) == file.contents, &format!("{} is not as the model has it", path.display()))?;
            }
            require(bytes_in(&folder.path) == before, "a read changed a byte")?;
        }
        Ok(())
    }
}

impl Folder {
    /// An edit or a save that no journal records.
    fn change(&mut self, step: &Step) -> Verdict<Vec<&'static str>> {
        let path = self.path.join(NAMES[step.file]);
        let model = &mut self.files[step.file];
        let mut fields = new_fields(step.choice);
        if step.action == Action::SetOneField {
            fields.truncate(1);
        }
        // Only a save makes a file where there is none.
        if model.contents.is_none() && step.action != Action::Save {
            return Ok(Vec::new());
        }
        let new = edited(model.contents.as_ref().unwrap_or(&model.versions[0]), &fields);
        model.versions.push(new.clone());
        let temporaries = count_temporaries(&self.path);

        let (outcome, calls) = faults::inject(step.fault, || match step.action {
            Action::Save => File::parse(new.clone())?.save(&path),
            _ => set(&path, fields, step),
        });
        let now = judge_change(&path, &model.contents, new, &outcome, step.fault, &calls)?;
        model.change_unjournalled(now);
        let is_tidy = count_temporaries(&self.path) == temporaries;
        require(is_tidy || matches!(step.fault, Fault::Kill(_)), "a temporary file was left")?;
        Ok(calls)
    }

    fn batch(&mut self, step: &Step) -> Verdict<Vec<&'static str>> {
        let fields = new_fields(step.choice);
        let order = [step.file, 1 - step.file];
        let (outcomes, calls) = faults::inject(step.fault, || {
            let journal = Journal::open(self.path.join(JOURNAL))?;
            let edit = |index: usize| {
                let mut file = InPlace::open(self.path.join(NAMES[index]))?;
                file.set(fields.clone())?;
                file.commit(Some(&journal))
            };
            Result::<_>::Ok(order.map(edit))
        });
        let Ok(outcomes) = outcomes else {
            require(has_struck(step.fault, &calls), "the journal could not be opened")?;
            return Ok(calls);
        };
        for (index, outcome) in order.into_iter().zip(outcomes) {
            let model = &mut self.files[index];
            let Some(old) = model.contents.clone() else { continue };
            let new = edited(&old, &fields);
            model.versions.push(new.clone());
            model.before_journal.get_or_insert(old.clone());
            model.journalled.insert(new.clone(), old);
            let path = self.path.join(NAMES[index]);
            model.contents = judge_change(&path, &model.contents, new, &outcome, step.fault, &calls)?;
        }
        Ok(calls)
    }

    fn undo(&mut self, fault: Fault) -> Verdict<Vec<&'static str>> {
        let (outcomes, calls) = faults::inject(fault, || Journal::undo(self.path.join(JOURNAL)));
        let is_disturbed = has_struck(fault, &calls);
        let outcomes = outcomes.unwrap_or_default();
        for (name, model) in NAMES.iter().zip(&mut self.files) {
            let Some(first) = model.before_journal.clone() else { continue };
            let now = seen(&self.path.join(name));
            let is_refused = outcomes.iter().any(|(path, outcome)| path.ends_with(name) && outcome.is_err());
            require(model.descends_from(&now), "undo took back an edit that the journal did not record")?;
            require(!is_refused || is_disturbed || now == model.contents, "undo changed a file that it refused")?;
            if !model.has_other_edits {
                let is_restored = now == Some(first);
                require(is_restored || now == model.contents, "undo took back some edits and not others")?;
                require(is_disturbed || (is_restored && !is_refused), "undo did not restore a file")?;
            }
            model.contents = now;
            if !is_disturbed && !is_refused {
                model.before_journal = None;
                model.journalled.clear();
                model.has_other_edits = false;
            }
        }
        Ok(calls)
    }

    /// What another program does to a file, knowing nothing of locks, journals or rollback files.
    fn meddle(&mut self, step: &Step) {
        let path = self.path.join(NAMES[step.file]);
        let model = &mut self.files[step.file];
        // The latest version may be that of an edit which was killed, and is made again.
        let age = (step.choice % 3) as usize;
        let backup = model.versions[model.versions.len().saturating_sub(1 + age)].clone();
        match step.action {
            Action::Overwrite => fs::write(&path, &backup).unwrap(),
            Action::RenameOver => {
                fs::write(self.path.join("backup"), &backup).unwrap();
                fs::rename(self.path.join("backup"), &path).unwrap();
            }
            _ if model.contents.is_some() => fs::remove_file(&path).unwrap(),
            _ => {}
        }
        model.change_unjournalled((step.action != Action::Remove).then_some(backup));
    }
}

/// What the file at `path` holds after a change from `old` to `new`, if its `outcome` allows that.
fn judge_change(
    path: &Path,
    old: &Contents,
    new: Vec<u8>,
    outcome: &Result<()>,
    fault: Fault,
    calls: &[&str],
) -> Verdict<Contents> {
    let now = seen(path);
    let is_new = now == Some(new);
    match outcome {
        Err(error) if !has_struck(fault, calls) => return Err(format!("it failed with no fault: {error}")),
        Ok(()) => require(is_new && fs::read(path).ok() == now, "a change that was reported is not on the disk")?,
        Err(_) if matches!(fault, Fault::Kill(_)) => require(is_new || now == *old, "a kill tore the file")?,
        Err(error) if error.to_string().contains("it has been changed, but") => require(is_new, "the error is untrue")?,
        Err(error) => require(now == *old, &format!("the file has changed, though there was an error: {error}"))?,
    }
    Ok(now)
}

fn set(path: &Path, assignments: Vec<(String, String)>, step: &Step) -> Result<()> {
    let destination = (step.action == Action::Rewrite).then(|| Destination::new(path).replacing(true));
    let options = EditOptions { destination, keep_mtime: step.choice.is_multiple_of(2), ..EditOptions::default() };
    let set = SetOptions { assignments, ..SetOptions::default() };
    operations::set(Inputs::one(path), &set, &options, &(), |_, edited| edited.map(drop)).map(drop)
}

pub(super) fn sample(title: &str) -> Vec<u8> {
    let builder = Builder::new().title(title).dataset(Dataset::power_spectrum().axis(0.0, 8.0).vector(&[1.0, 2.0]));
    builder.build().unwrap().to_bytes().unwrap()
}

/// Two fields that lie far apart.
pub(super) fn new_fields(choice: u64) -> Vec<(String, String)> {
    let text = format!("{:010x}", choice >> 24);
    vec![("measurement.title".to_owned(), text.clone()), ("channels[0].serial_number".to_owned(), text)]
}

fn edited(bytes: &[u8], fields: &[(String, String)]) -> Vec<u8> {
    let mut file = File::parse(bytes.to_vec()).unwrap();
    file.set(fields.iter().cloned()).unwrap();
    file.to_bytes().unwrap()
}

fn has_struck(fault: Fault, calls: &[&str]) -> bool {
    matches!(fault, Fault::Failure(at) | Fault::Kill(at) if at < calls.len())
}

/// By the way that every reader takes.
fn seen(path: &Path) -> Contents {
    let loaded = path.exists().then(|| Payload::load(path, Payload::of_file_if_large).unwrap())?;
    Some(loaded.bytes.to_bytes().to_vec())
}

fn bytes_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

fn count_temporaries(folder: &Path) -> usize {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name());
    names.filter(|name| name.to_string_lossy().starts_with(".labfmt-")).count()
}

fn require(holds: bool, otherwise: &str) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}
