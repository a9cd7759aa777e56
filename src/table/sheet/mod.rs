//! A table that has come back from a spreadsheet.

mod date;
mod heading;
mod number;

use std::collections::{BTreeSet, HashMap};

use unicode_normalization::UnicodeNormalization;

use self::heading::{Heading, Line};
use super::needs_guard;
use super::query::cells;
use crate::error::{Error, Result};
use crate::file::{Draft, Edit, File};
use crate::note::{Note, NoteCode, listed, sentences};
use crate::wire::tree::Value;
use crate::wire::{decode_export, escaped};

/// The CSV that [`Table::write_csv`](super::Table::write_csv) wrote, after a person and a
/// spreadsheet have had it.
///
/// It may have another separator, encoding or decimal mark, and its rows and columns in any order.
/// A cell that only spells the file's value otherwise, with fewer digits or as another form of
/// date, is left alone. One that may or may not be a change is refused. A column whose heading is no
/// field's is taken for the user's own remarks, and passed over with a note.
#[derive(Clone, Debug)]
pub struct Sheet {
    paths: Vec<String>,
    files: Vec<String>,
    rows: HashMap<String, Vec<SheetRow>>,
    habits: Habits,
    notes: Vec<Note>,
    sentences: Vec<String>,
}

#[derive(Clone, Debug)]
struct SheetRow {
    /// As a spreadsheet counts it, from 1.
    number: usize,
    scan: Option<String>,
    /// One for each path, unless the row ends early.
    cells: Vec<String>,
}

/// How this sheet spells things, where any of its cells shows that.
#[derive(Clone, Copy, Debug)]
struct Habits {
    decimal_comma: Option<bool>,
    day_first: Option<bool>,
}

/// What a cell means for the field that it stands for.
enum Verdict {
    Same,
    /// The same, as far as the spreadsheet has kept it.
    Respelled,
    Changed(String),
}

/// The verdict, or why there is none.
type Judgement = Result<Verdict, String>;

impl Sheet {
    /// Reads a table in UTF-8, UTF-16 or Windows-1252, separated by commas, semicolons, tabs or bars.
    ///
    /// # Errors
    /// There is no column `file`, a heading is a path that no format has, or a row has cells but no file.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let heading = Heading::find(bytes)?;
        let mut notes = Vec::new();
        let text = decode_export(bytes, &mut notes);
        let text = heading::with_plain_line_ends(&text);
        let lines = || heading::lines(&text, heading.separator).filter(|line| line.number > heading.row);
        let columns = heading.columns(lines)?;
        if !columns.remarks.is_empty() {
            notes.push(note_on_remarks(&columns.remarks));
        }

        let mut files = Vec::new();
        let mut rows = HashMap::<String, Vec<SheetRow>>::new();
        for line in lines().filter(|line| line.cells.iter().any(|cell| !cell.trim().is_empty())) {
            heading.ensure_covers(&line)?;
            let Line { number, cells } = line;
            let name = unguarded(cells.get(heading.file_column).map_or("", str::trim)).to_owned();
            if name.is_empty() {
                return Err(Error::syntax(number, "the column `file` is empty"));
            }
            let scan = columns.scan.and_then(|column| cells.get(column)).map(|scan| scan.trim().to_owned());
            // A Mac may write `ü` as `u` and two dots, and the formats have only the single character.
            let cell = |&column: &usize| Some(heading.unpadded(cells.get(column)?).nfc().collect());
            let cells = columns.fields.iter().map_while(cell).collect();
            files.extend((!rows.contains_key(&name)).then(|| name.clone()));
            rows.entry(name).or_default().push(SheetRow { number, scan: scan.filter(|scan| !scan.is_empty()), cells });
        }
        let paths = columns.fields.iter().map(|&column| heading.name(column).to_owned()).collect();
        let separator = heading.separator;
        let all = || rows.values().flatten().flat_map(|row| &row.cells).map(|cell| cell.trim());
        let decimal_comma =
            agreed(all().filter_map(number::shows_decimal_comma)).or((separator == b',').then_some(false));
        let habits = Habits { decimal_comma, day_first: agreed(all().filter_map(date::shows_day_first)) };
        Ok(Self { paths, files, rows, habits, sentences: sentences(&notes), notes })
    }

    /// The names in the column `file`, each once, in their order.
    pub fn files(&self) -> &[String] {
        &self.files
    }

    /// What had to be assumed to read it.
    pub fn coded_notes(&self) -> &[Note] {
        &self.notes
    }

    /// [`coded_notes`](Self::coded_notes), as sentences.
    #[doc(hidden)]
    pub fn notes(&self) -> &[String] {
        &self.sentences
    }

    /// Sets the cells of the rows for `name` that differ from `file`, all of them or none.
    ///
    /// # Errors
    /// A cell is ambiguous or refused, which is reported by row and column; or as for [`File::set`].
    pub fn apply(&self, name: &str, file: &mut File) -> Result<Edit> {
        let mut draft = Draft::of(file);
        let mut respelled = Vec::new();
        let mut judged = HashMap::new();
        let mut changed = Vec::new();
        let mut remarks = BTreeSet::new();
        for row in self.rows.get(name).ok_or_else(|| Error::not_found("file in the table", name, &self.files))? {
            for (path, cell) in self.paths.iter().zip(&row.cells) {
                let place = || format!("row {}, column {path}", row.number);
                let refuse = |why: String| Error::refused(place(), why);
                let own = row.scan.as_ref().map(|scan| format!("{scan}.{path}")).filter(|own| file.find(own).is_some());
                let own = own.unwrap_or_else(|| path.clone());
                let Some(field) = file.find(&own) else {
                    let why = match cells(file, row.scan.as_deref(), path).len() {
                        _ if cell.trim().is_empty() => continue,
                        // Some format has a field called `comments`, and so may the user's own column be.
                        _ if heading::may_be_remarks(path) => {
                            remarks.insert(path);
                            continue;
                        }
                        0 => "the file has no such field",
                        _ => "this is a group of fields, not one value",
                    };
                    return Err(refuse(why.to_owned()));
                };
                let value = match self.judge(cell, &field.value).map_err(refuse)? {
                    Verdict::Same => continue,
                    Verdict::Respelled => {
                        respelled.push(place());
                        continue;
                    }
                    Verdict::Changed(value) => value,
                };
                match judged.insert((field.offset, field.path), (value.clone(), place())) {
                    Some((other, at)) if other != value => {
                        return Err(refuse(format!("{at} sets the same field to {other:?}")));
                    }
                    Some(_) => {}
                    None => draft.assign(&own, &value).map_err(|error| refuse(error.into_reason()))?,
                }
                changed.push(place());
            }
        }
        let mut edit = draft.finish(file).map_err(|error| Error::refused(listed(changed), error.into_reason()))?;
        edit.changes.retain(|change| change.old.to_text() != change.new.to_text());
        if !remarks.is_empty() {
            edit.note(note_on_remarks(remarks));
        }
        if !respelled.is_empty() {
            let count = respelled.len();
            let first = &respelled[0];
            let message =
                format!("left as only rounded or spelled otherwise: {count} of its cells, the first in {first}");
            edit.note(Note::new(NoteCode::NotApplied, message));
        }
        Ok(edit)
    }

    fn judge(&self, cell: &str, value: &Value) -> Judgement {
        let shown = value.to_string();
        let text = unguarded(cell);
        let is_shown = |text: &str| [&shown[..], &escaped(&shown)].iter().any(|shown| shown.trim() == text.trim());
        if is_shown(cell) || is_shown(text) || cell.strip_prefix('\'').is_some_and(is_shown) {
            return Ok(Verdict::Same);
        }
        let is_fault = |text: &str| {
            text.starts_with("###")
                || text.starts_with('#') && text.ends_with(['!', '?'])
                || text == "#N/A"
                || text.starts_with("Err:")
        };
        if is_fault(text.trim()) {
            return Err(format!("{text:?} is a spreadsheet's error, and the file has {shown:?}"));
        }
        match value {
            Value::Text(own) => judge_text(text, own, self.habits),
            _ if text.trim().is_empty() => {
                Err(format!("the cell is empty, and the field must hold something; it has {shown}"))
            }
            Value::Integer(_) | Value::F32(_) | Value::F64(_) => number::judge(text.trim(), value, self.habits),
            _ => Ok(Verdict::Changed(text.trim().to_owned())),
        }
    }
}

fn note_on_remarks<S: AsRef<str>>(headings: impl IntoIterator<Item = S>) -> Note {
    Note::new(NoteCode::InputPassedOver, format!("columns passed over, as they name no field: {}", listed(headings)))
}

/// A spreadsheet takes text that looks like a number, a date or a truth value for one.
fn judge_text(cell: &str, own: &str, habits: Habits) -> Judgement {
    if let Some(judgement) = date::judge(cell.trim(), own.trim(), habits) {
        return judgement;
    }
    let is_truth =
        ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(own) && word.eq_ignore_ascii_case(cell));
    if is_other_run_of_digits(cell.trim(), own.trim()) {
        return Ok(Verdict::Changed(cell.to_owned()));
    }
    let number = own.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    let is_number = number.is_some_and(|number| {
        matches!(number::judge(cell.trim(), &Value::F64(number), habits), Ok(Verdict::Same | Verdict::Respelled))
    });
    Ok(if is_truth || is_number { Verdict::Respelled } else { Verdict::Changed(cell.to_owned()) })
}

/// A long serial number may differ in digits that no float holds. A spreadsheet would have made those zeros.
fn is_other_run_of_digits(cell: &str, own: &str) -> bool {
    let [cell, own] = [cell, own].map(|text| text.trim_start_matches('0'));
    let are_digits = cell.bytes().chain(own.bytes()).all(|byte| byte.is_ascii_digit());
    are_digits && cell != own && cell.trim_end_matches('0').len() > number::SPREADSHEET_DIGITS
}

fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

/// What all the signs say, if there are any and they agree.
fn agreed(mut signs: impl Iterator<Item = bool>) -> Option<bool> {
    signs.next().filter(|&first| signs.all(|sign| sign == first))
}
