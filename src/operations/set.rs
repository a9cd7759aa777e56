//! Setting fields in many files, by their paths or from a table.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::edit::Plan;
use super::{EditOptions, Edited, Host, Input, Inputs, OpenOptions};
use crate::error::{Error, Result};
use crate::file::{Change, Edit, File};
use crate::note::{Note, NoteCode, Noted, Remedy, folded, listed};
use crate::storage;
use crate::table::{Condition, Query, Sheet};
use crate::trace::Shift;

/// What to do to each file, in this order. A file gets all of it or none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SetOptions {
    /// A file that fails any of these is passed over.
    pub conditions: Vec<Condition>,
    /// In a file whose scans have headers of their own, tests each scan as [`Query::per_scan`] does, and
    /// changes only those that pass. A path is looked for in the scan first.
    pub per_scan: bool,
    /// The file that has the values for `copied_fields`.
    pub copy_from: Option<PathBuf>,
    /// The fields or whole records to copy, as for [`File::copy_fields`].
    pub copied_fields: Vec<String>,
    /// Paths with their new values, as for [`File::set`].
    pub assignments: Vec<(String, String)>,
    /// How far to move every date and time.
    pub shift_dates: Option<Shift>,
}

/// Sets fields in each of `inputs`, and gives each result to `take` in order. Returns the notes of
/// them all, in which one that holds for many files is said once.
///
/// ```
/// use labfmt::operations::{self, EditOptions, SetOptions};
///
/// # let folder = tempfile::tempdir()?;
/// # let archive = folder.path().to_owned();
/// # labfmt::star::Builder::time("1Z".parse()?).lines(&[1.0, 2.0]).build()?.save(archive.join("001Z.TIM"))?;
/// let mut set = SetOptions::default();
/// set.assignments.push(("common.title".into(), "Pump".into()));
/// let inputs = operations::find(&[archive], &())?;
/// let notes = operations::set(inputs, &set, &EditOptions::default(), &(), |_input, edited| {
///     assert_eq!(edited?.changes[0].new.to_string(), "Pump");
///     Ok(())
/// })?;
/// assert!(notes.is_empty());
/// # Ok::<(), labfmt::Error>(())
/// ```
///
/// # Errors
/// A condition or a field to copy names nothing, or as for [`scrub`](super::scrub).
pub fn set(
    inputs: Inputs,
    set: &SetOptions,
    options: &EditOptions,
    host: &dyn Host,
    take: impl FnMut(&Input, Result<Edited>) -> Result<()>,
) -> Result<Vec<Note>> {
    let Noted { value: changes, mut notes } = Changes::new(set, None, options, host)?;
    let options = protecting(options, set.copy_from.as_deref());
    notes.extend(Plan::new(inputs, &options, host)?.carry_out(|input, file| changes.make(input, file), take)?);
    Ok(folded(notes))
}

/// Like [`set`], for the files that `sheet` names. The cells that differ are set first.
///
/// The files are looked for from the working folder, and then beside the table's own `path`. Every one
/// is tried before any is written.
///
/// # Errors
/// Two names are one file; a file cannot take its changes, for which `take` gets the reason; or as for [`set`].
pub fn apply_table(
    sheet: &Sheet,
    path: Option<&Path>,
    set: &SetOptions,
    options: &EditOptions,
    host: &dyn Host,
    mut take: impl FnMut(&Input, Result<Edited>) -> Result<()>,
) -> Result<Vec<Note>> {
    let mut notes: Vec<Note> = sheet.coded_notes().to_vec();
    if let Some(path) = path {
        notes = notes.into_iter().map(|note| note.in_file(path)).collect();
    }
    let changes = Changes::new(set, Some(sheet), options, host)?.noted_in(&mut notes);
    let change = |input: &Input, file: &mut File| changes.make(input, file);

    let inputs = Inputs::listed(sheet.files().iter().map(|name| locate(name, path)).collect())?;
    let options = protecting(options, set.copy_from.as_deref().into_iter().chain(path));
    let mut plan = Plan::new(inputs, &options, host)?;
    if !plan.rehearse(change, &mut take)? {
        let refusal = Error::unsupported("no file was changed");
        return Err(if let Some(path) = path { refusal.in_file(path) } else { refusal });
    }
    notes.extend(plan.carry_out(change, take)?);
    Ok(folded(notes))
}

/// Where the file is that a `table` calls `name`. A Mac may have spelled the accents of either otherwise.
fn locate(name: &str, table: Option<&Path>) -> PathBuf {
    let spellings = [name.to_owned(), name.nfc().collect(), name.nfd().collect()];
    let from_here = spellings.iter().map(PathBuf::from);
    let beside_table = spellings.iter().filter_map(|name| Some(table?.with_file_name(name)));
    from_here.chain(beside_table).find(|path| storage::exists(path)).unwrap_or_else(|| name.into())
}

/// The options, with no output allowed to land on any of these further `inputs`.
fn protecting<'a>(options: &EditOptions, inputs: impl IntoIterator<Item = &'a Path>) -> EditOptions {
    let destination = options.destination.as_ref().map(|destination| destination.protecting(inputs));
    EditOptions { destination, ..options.clone() }
}

/// [`SetOptions`], checked and with the files that they name opened.
struct Changes<'a> {
    options: &'a SetOptions,
    sheet: Option<&'a Sheet>,
    source: Option<File>,
    /// The one file that is written, if the results do not keep the names of their inputs.
    output: Option<&'a Path>,
}

impl<'a> Changes<'a> {
    fn new(
        options: &'a SetOptions,
        sheet: Option<&'a Sheet>,
        editing: &'a EditOptions,
        host: &dyn Host,
    ) -> Result<Noted<Self>> {
        Query { conditions: options.conditions.clone(), ..Query::default() }.validate()?;
        let output = editing.destination.as_ref().filter(|output| !output.is_folder()).map(|output| output.path());
        let mut changes = Self { options, sheet, source: None, output };
        let Some(path) = &options.copy_from else { return Ok(Noted { value: changes, notes: Vec::new() }) };

        let Noted { value: source, notes } = super::open(path, &OpenOptions::default(), host)?;
        for field in &options.copied_fields {
            source.fields(field).map_err(|error| Error::refused(path.display(), error))?;
        }
        changes.source = Some(source);
        Ok(Noted { value: changes, notes })
    }

    fn make(&self, input: &Input, file: &mut File) -> Result<Noted<Edited>> {
        let name = self.output.unwrap_or(input.path());
        let was_misnamed = file.finding_of_name(name);
        let mut made = self.make_where_passed(input, file)?;
        let finding = file.finding_of_name(name).filter(|finding| was_misnamed.as_ref() != Some(finding));
        made.notes.extend(finding.as_ref().map(Note::of_finding));
        Ok(made)
    }

    fn make_where_passed(&self, input: &Input, file: &mut File) -> Result<Noted<Edited>> {
        let options = self.options;
        let scans = if options.per_scan { file.rows() } else { Vec::new() };
        if !scans.is_empty() {
            return self.make_in_scans(input, file, scans);
        }
        if !Condition::all_hold(&options.conditions, file, None)? {
            return Ok(Edited::passed_over());
        }
        let before = (!options.conditions.is_empty()).then(|| file.clone());
        let mut made = self.apply(input, file, &options.assignments)?;
        if let Some(before) = before {
            made.notes.extend(self.note_unmatched(&before, &made.value.changes)?);
        }
        Ok(made)
    }

    fn make_in_scans(&self, input: &Input, file: &mut File, scans: Vec<String>) -> Result<Noted<Edited>> {
        let mut passing = Vec::new();
        let mut spared = HashSet::new();
        for scan in scans {
            if Condition::all_hold(&self.options.conditions, file, Some(&scan))? {
                passing.push(scan);
            } else {
                spared.insert(record_of(&file.full_path(&scan)).to_owned());
            }
        }
        if passing.is_empty() {
            return Ok(Edited::passed_over());
        }
        let mut assignments = Vec::new();
        for (path, value) in &self.options.assignments {
            let mut paths: Vec<String> = passing.iter().map(|scan| format!("{scan}.{path}")).collect();
            // A scan that lacks a word which others have is an error, as it is by its own path.
            if !paths.iter().any(|path| file.has_any(path)) && (file.has_any(path) || path.contains('.')) {
                paths = vec![path.clone()];
            }
            assignments.extend(paths.into_iter().map(|path| (path, value.clone())));
        }

        // Patterns, copies and shifts of dates reach every scan, so the edit is tried, and made again without the others.
        let mut trial = file.clone();
        let tried = self.apply(input, &mut trial, &assignments)?;
        let asked = tried.value.changes.iter().filter(|change| !change.derived);
        let (left_out, kept): (Vec<&Change>, Vec<&Change>) =
            asked.partition(|change| spared.contains(record_of(&change.path)));
        if left_out.is_empty() {
            *file = trial;
            return Ok(tried);
        }
        let edit = file.set(kept.into_iter().map(|change| (&change.path, change.new.to_text())))?;
        let mut notes: Vec<Note> = edit.warnings.iter().map(Note::of_finding).collect();
        notes.extend(tried.notes.into_iter().filter(|note| note.code != NoteCode::Finding));
        Ok(Noted { value: Edited { changes: edit.changes, ..Edited::default() }, notes })
    }

    /// The note on scans of `before` that were changed although they do not pass the conditions themselves.
    fn note_unmatched(&self, before: &File, changes: &[Change]) -> Result<Option<Note>> {
        let changed: HashSet<&str> =
            changes.iter().filter(|it| it.old != it.new).map(|it| record_of(&it.path)).collect();
        let mut unmatched = Vec::new();
        for scan in before.rows() {
            if changed.contains(record_of(&before.full_path(&scan)))
                && !Condition::all_hold(&self.options.conditions, before, Some(&scan))?
            {
                unmatched.push(scan);
            }
        }
        let message = format!("scans that do not match are changed too: {}", listed(&unmatched));
        Ok((!unmatched.is_empty()).then(|| Note::new(NoteCode::ScansUnmatched, message).with_remedy(Remedy::EachScan)))
    }

    fn apply(&self, input: &Input, file: &mut File, assignments: &[(String, String)]) -> Result<Noted<Edited>> {
        let options = self.options;
        let mut made = Noted::<Edited>::default();
        let mut record = |edit: Edit| {
            made.value.changes.extend(edit.changes);
            made.notes.extend(edit.warnings.iter().map(Note::of_finding));
            made.notes.extend(edit.coded_notes);
        };
        if let Some(sheet) = self.sheet {
            record(sheet.apply(&sheet.files()[input.index], file)?);
        }
        if let Some(source) = &self.source {
            record(file.copy_fields(source, &options.copied_fields)?);
        }
        if !assignments.is_empty() {
            record(file.set(assignments.iter().map(|(path, value)| (path, value)))?);
        }
        if let Some(shift) = options.shift_dates {
            record(file.shift_dates(shift)?);
        }
        Ok(made)
    }
}

/// `scans[3]`, of `scans[3].basic.object`.
fn record_of(path: &str) -> &str {
    path.split('.').next().unwrap_or(path)
}
