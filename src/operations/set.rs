//! Setting fields in many files, by their paths or from a table.

use std::path::{Path, PathBuf};

use super::edit::Plan;
use super::{EditOptions, Edited, Host, Input, Inputs, OpenOptions};
use crate::error::{Error, Result};
use crate::file::{Edit, File};
use crate::note::{Note, Noted, folded};
use crate::storage;
use crate::table::{Condition, Query, Sheet};
use crate::trace::Shift;

/// What to do to each file, in this order. A file gets all of it or none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SetOptions {
    /// A file that fails any of these is passed over.
    pub conditions: Vec<Condition>,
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
    let Noted { value: changes, mut notes } = Changes::new(set, None, host)?;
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
    let changes = Changes::new(set, Some(sheet), host)?.noted_in(&mut notes);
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

/// Where the file is that a `table` calls `name`.
fn locate(name: &str, table: Option<&Path>) -> PathBuf {
    match table.map(|table| table.with_file_name(name)) {
        Some(beside) if !storage::exists(Path::new(name)) && storage::exists(&beside) => beside,
        _ => name.into(),
    }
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
}

impl<'a> Changes<'a> {
    fn new(options: &'a SetOptions, sheet: Option<&'a Sheet>, host: &dyn Host) -> Result<Noted<Self>> {
        Query { conditions: options.conditions.clone(), ..Query::default() }.validate()?;
        let mut changes = Self { options, sheet, source: None };
        let Some(path) = &options.copy_from else { return Ok(Noted { value: changes, notes: Vec::new() }) };

        let Noted { value: source, notes } = super::open(path, &OpenOptions::default(), host)?;
        for field in &options.copied_fields {
            source.fields(field).map_err(|error| Error::refused(path.display(), error))?;
        }
        changes.source = Some(source);
        Ok(Noted { value: changes, notes })
    }

    fn make(&self, input: &Input, file: &mut File) -> Result<Noted<Edited>> {
        let options = self.options;
        let mut made = Noted::<Edited>::default();
        for condition in &options.conditions {
            if !condition.holds(file)? {
                made.value.is_passed_over = true;
                return Ok(made);
            }
        }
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
        if !options.assignments.is_empty() {
            record(file.set(options.assignments.iter().map(|(path, value)| (path, value)))?);
        }
        if let Some(shift) = options.shift_dates {
            record(file.shift_dates(shift)?);
        }
        Ok(made)
    }
}
