//! Changing many files: where each result goes, for every operation that changes them.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use super::batch::for_each_noted;
use super::host::ensure_not_cancelled;
use super::{Destination, Host, Input, Inputs, Loader, OpenOptions};
use crate::error::{Error, Result};
use crate::file::{Change, File, InPlace, Journal, Peak, ScrubOptions};
use crate::note::{Note, NoteCode, Noted};
use crate::storage::{self, Leftover};

/// How files are read, and where they go once they are changed. By default each is changed in place.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EditOptions {
    /// How to read each file.
    pub open: OpenOptions,
    /// Only say what would change, and write nothing.
    pub dry_run: bool,
    /// A file, or a folder for several, that gets the results. The inputs then stay as they are,
    /// unless an output is its own input and may be replaced.
    pub destination: Option<Destination>,
    /// For edits in place: a file, new or existing, that gets the old bytes first, for [`undo`](super::undo).
    pub journal: Option<PathBuf>,
    /// Keep each file's modification time.
    pub keep_mtime: bool,
}

/// What an operation made of one file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Edited {
    /// Whether it did not pass the conditions, and so was left alone.
    pub is_passed_over: bool,
    /// The fields that were set.
    pub changes: Vec<Change>,
    /// What else was done, a line for each step.
    pub steps: Vec<String>,
    /// What a calibration made of each trace.
    pub peaks: Vec<Peak>,
    /// Whether a scrub may have left a serial number or a name in it, as a note then says.
    pub may_hold_secrets: bool,
    /// The file that has the result. A dry run has none.
    pub output: Option<PathBuf>,
}

impl Edited {
    #[cfg(feature = "convert")]
    pub(super) fn passed_over() -> Noted<Self> {
        Noted { value: Self { is_passed_over: true, ..Self::default() }, notes: Vec::new() }
    }

    pub(super) fn by_steps(steps: Vec<String>) -> Self {
        Self { steps, ..Self::default() }
    }
}

/// Prepares files for sharing, as [`File::scrub`] does, and gives each result to `take` in order.
/// Returns the notes of them all. See [`Edited::may_hold_secrets`] before a file is shared.
///
/// # Errors
/// An output is another input or output, the journal cannot be opened, or as for [`for_each`](super::for_each).
pub fn scrub(
    inputs: Inputs,
    scrub: &ScrubOptions,
    options: &EditOptions,
    host: &dyn Host,
    take: impl FnMut(&Input, Result<Edited>) -> Result<()>,
) -> Result<Vec<Note>> {
    let plan = Plan::new(inputs, options, host)?;
    let change = |input: &Input, file: &mut File| {
        let size = file.assemble()?.len();
        let Noted { value: steps, mut notes } = file.scrub_named(scrub, &plan.names_of_result(input))?;
        notes.extend(plan.note_on_names_left_behind(input, file.assemble()?.len() != size));
        let may_hold_secrets = notes.iter().any(|note| note.code == NoteCode::SecretRemains);
        Ok(Noted { value: Edited { may_hold_secrets, ..Edited::by_steps(steps) }, notes })
    };
    plan.carry_out(change, take)
}

/// Repairs files, as [`File::repair`] does, and gives each result to `take` in order. Returns a note
/// for each finding that remains.
///
/// # Errors
/// As for [`scrub`].
pub fn repair(
    inputs: Inputs,
    options: &EditOptions,
    host: &dyn Host,
    take: impl FnMut(&Input, Result<Edited>) -> Result<()>,
) -> Result<Vec<Note>> {
    let change = |_: &Input, file: &mut File| {
        let steps = file.repair()?;
        let mut notes = Vec::new();
        for finding in file.check() {
            notes.push(Note::new(NoteCode::Finding, format!("left as it is: {finding}")).in_field(&finding.path));
        }
        Ok(Noted { value: Edited::by_steps(steps), notes })
    };
    Plan::new(inputs, options, host)?.carry_out(change, take)
}

/// Restores the files of a journal, as [`Journal::undo`] does.
///
/// # Errors
/// The journal cannot be read.
pub fn undo(journal: impl AsRef<Path>, host: &dyn Host) -> Result<Noted<Vec<Restored>>> {
    host.before_writing();
    let mut restored = Vec::new();
    let mut notes = Vec::new();
    for (path, outcome) in Journal::undo_each(journal.as_ref())? {
        if let Ok(undone) = &outcome {
            notes.extend(undone.leftover.map(|leftover| recovery_note(leftover).in_file(&path)));
        }
        restored.push(Restored { path, has_changed: outcome.map(|undone| undone.has_changed) });
    }
    Ok(Noted::new(restored, notes))
}

/// One file of a journal, after [`undo`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Restored {
    /// Where it is.
    pub path: PathBuf,
    /// Whether it had to change, or why it was left as it is.
    pub has_changed: Result<bool>,
}

/// What becomes of one input once it is changed.
enum Fate {
    /// Nothing is written.
    Rehearsed,
    /// The changed bytes are written where they lie.
    Patched,
    /// It is its own output, so it is locked throughout and then written anew.
    Replaced(Destination),
    Copied(Destination),
}

/// The inputs of an edit, each with a fate that clashes with no other's.
pub(super) struct Plan<'a> {
    inputs: Inputs,
    /// By each input's index.
    fates: Vec<Fate>,
    options: &'a EditOptions,
    host: &'a dyn Host,
}

impl<'a> Plan<'a> {
    pub(super) fn new(mut inputs: Inputs, options: &'a EditOptions, host: &'a dyn Host) -> Result<Self> {
        if options.journal.is_some() && options.destination.is_some() {
            return Err(Error::refused("journal", "it records only edits in place"));
        }
        if options.destination.is_none() {
            inputs.drop_repeats(options.journal.as_deref());
        }
        let fates = match &options.destination {
            _ if options.dry_run => inputs.files.iter().map(|_| Fate::Rehearsed).collect(),
            None => inputs.files.iter().map(|_| Fate::Patched).collect(),
            Some(destination) => outputs(&inputs, destination)?,
        };
        Ok(Self { inputs, fates, options, host })
    }

    /// Makes `change` to each file, and writes it. Returns the notes of them all.
    pub(super) fn carry_out(
        &self,
        change: impl Fn(&Input, &mut File) -> Result<Noted<Edited>> + Sync,
        take: impl FnMut(&Input, Result<Edited>) -> Result<()>,
    ) -> Result<Vec<Note>> {
        let journal = match &self.options.journal {
            Some(path) if !self.options.dry_run => Some(Journal::open(path)?),
            _ => None,
        };
        let work = |input: &Input| {
            let change = |file: &mut File| change(input, file);
            match &self.fates[input.index] {
                Fate::Rehearsed => Ok(self.read_and(input, change)?.1),
                Fate::Patched => self.locked(input, input.path(), change, |file| {
                    file.commit(journal.as_ref())?;
                    // A file whose size has changed is a new one, and its other names must follow.
                    input.other_names.iter().try_for_each(|name| storage::link_again(input.path(), name))
                }),
                Fate::Replaced(own) => {
                    own.ensure_may_replace()?;
                    self.locked(input, own.path(), change, InPlace::replace)
                }
                Fate::Copied(destination) => self.copied(input, change, destination),
            }
        };
        for_each_noted(&self.inputs, self.host, work, take)
    }

    /// Tries `change` on every file without writing, and gives each failure to `take`. Returns whether
    /// there was none. A file that would be edited in place and needs no change is then left alone.
    #[cfg(feature = "convert")]
    pub(super) fn rehearse(
        &mut self,
        change: impl Fn(&Input, &mut File) -> Result<Noted<Edited>> + Sync,
        mut take: impl FnMut(&Input, Result<Edited>) -> Result<()>,
    ) -> Result<bool> {
        let has_changes = |input: &Input| {
            let (_, edited) = self.read_and(input, |file| change(input, file))?;
            let has_changes = !edited.value.changes.is_empty();
            match &self.fates[input.index] {
                Fate::Patched if has_changes => storage::Locked::ensure_writable(input.path())?,
                Fate::Patched | Fate::Rehearsed => {}
                Fate::Replaced(own) => own.ensure_may_replace()?,
                Fate::Copied(destination) => destination.ensure_free()?,
            }
            Ok(has_changes)
        };
        let mut is_sound = true;
        let mut unchanged = Vec::new();
        super::for_each(&self.inputs, self.host, has_changes, |input, outcome| {
            match outcome {
                Ok(true) => {}
                Ok(false) => unchanged.push(input.index),
                Err(error) => {
                    is_sound = false;
                    take(input, Err(error))?;
                }
            }
            Ok(())
        })?;
        for index in unchanged {
            if matches!(self.fates[index], Fate::Patched) {
                self.fates[index] = Fate::Rehearsed;
            }
        }
        Ok(is_sound)
    }

    /// The names under which the changed `input` will be found.
    fn names_of_result<'b>(&'b self, input: &'b Input) -> Vec<&'b Path> {
        match &self.fates[input.index] {
            Fate::Replaced(output) | Fate::Copied(output) => vec![output.path()],
            Fate::Rehearsed | Fate::Patched => input.names().collect(),
        }
    }

    /// A file that is written anew leaves its old bytes to any hard link that is not among the inputs.
    fn note_on_names_left_behind(&self, input: &Input, has_other_size: bool) -> Option<Note> {
        let count = match self.fates[input.index] {
            Fate::Patched if has_other_size => storage::count_other_links(input.names()),
            Fate::Replaced(_) => storage::count_other_links([input.path()]),
            _ => 0,
        };
        let message = format!("it is written anew, so the old bytes stay under its other hard links, {count} in all");
        (count > 0).then(|| Note::new(NoteCode::SecretRemains, message))
    }

    /// The changed file, in memory, and what was done to it.
    fn read_and(
        &self,
        input: &Input,
        change: impl FnOnce(&mut File) -> Result<Noted<Edited>>,
    ) -> Result<(File, Noted<Edited>)> {
        let Noted { value: mut file, mut notes } = Loader::new(self.host).open_input(input, &self.options.open)?;
        let value = change(&mut file)?.noted_in(&mut notes);
        Ok((file, Noted { value, notes }))
    }

    fn locked(
        &self,
        input: &Input,
        path: &Path,
        change: impl FnOnce(&mut File) -> Result<Noted<Edited>>,
        write: impl FnOnce(InPlace) -> Result<()>,
    ) -> Result<Noted<Edited>> {
        let Noted { value: mut file, mut notes } = match lock(path, &self.options.open, self.host) {
            Ok(locked) => locked,
            // A file that is passed over need not be writable.
            Err(refusal) if is_unwritable(&refusal) => {
                return match self.read_and(input, change) {
                    Ok((_, edited)) if edited.value.is_passed_over => Ok(edited),
                    _ => Err(refusal),
                };
            }
            Err(error) => return Err(error),
        };
        // Waiting for the lock may have taken any time.
        ensure_not_cancelled(self.host)?;
        let mut edited = change(&mut file)?.noted_in(&mut notes);
        if !edited.is_passed_over {
            file.keep_mtime(self.options.keep_mtime);
            write(file)?;
            edited.output = Some(path.to_owned());
        }
        Ok(Noted { value: edited, notes })
    }

    fn copied(
        &self,
        input: &Input,
        change: impl FnOnce(&mut File) -> Result<Noted<Edited>>,
        destination: &Destination,
    ) -> Result<Noted<Edited>> {
        let (file, mut edited) = self.read_and(input, change)?;
        if edited.value.is_passed_over {
            return Ok(edited);
        }
        destination.write(self.host, |sink| file.write_to(sink))?;
        let output = destination.path();
        if self.options.keep_mtime && !destination.is_standard_output() {
            let time = storage::modified(input.path())?;
            storage::set_modified_at(output, time).map_err(|error| Error::from(error).in_file(output))?;
        }
        edited.value.output = Some(output.to_owned());
        Ok(edited)
    }
}

/// Opens a file to be changed where it lies, as [`InPlace::open_as`] does, with a note if that rolls
/// back an edit that was interrupted.
///
/// # Errors
/// As for [`InPlace::open_as`].
pub fn lock(path: impl AsRef<Path>, options: &OpenOptions, host: &dyn Host) -> Result<Noted<InPlace>> {
    host.before_writing();
    let path = path.as_ref();
    let file = InPlace::open_as(path, options.format, options.layout.as_deref())?;
    let notes = Vec::from_iter(file.leftover().map(|leftover| recovery_note(leftover).in_file(path)));
    Ok(Noted { value: file, notes })
}

fn is_unwritable(error: &Error) -> bool {
    use io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem};

    matches!(error, Error::Io { cause, .. } if matches!(cause.kind(), PermissionDenied | ReadOnlyFilesystem))
}

fn recovery_note(leftover: Leftover) -> Note {
    match leftover {
        Leftover::Interrupted => {
            Note::new(NoteCode::EditInterrupted, "an edit was interrupted, and has been rolled back")
        }
        Leftover::Finished | Leftover::Stale => {
            Note::new(NoteCode::RollbackStale, "a stale rollback file was not applied, and has been removed")
        }
    }
}

/// The output of each input. None may be another's input or output.
fn outputs(inputs: &Inputs, destination: &Destination) -> Result<Vec<Fate>> {
    let destination = destination.protecting(inputs.paths());
    let is_one_file = inputs.is_single && !destination.is_folder();
    let mut fates = Vec::new();
    let mut existing = HashMap::new();
    for input in &inputs.files {
        let output = if is_one_file { destination.clone() } else { destination.child(&input.name)? };
        let is_own = output.is_same_file(input.path());
        if !is_own {
            output.ensure_not_input()?;
        }
        if let Some(identity) = output.identity()
            && let Some(other) = existing.insert(identity, output.path().to_owned())
        {
            let why =
                format!("{} and {} are one file, and each is an output", other.display(), output.path().display());
            return Err(Error::refused("output", why));
        }
        fates.push(if is_own { Fate::Replaced(output) } else { Fate::Copied(output) });
    }
    Ok(fates)
}
