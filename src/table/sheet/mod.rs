//! A table that has come back from a spreadsheet.

mod date;
mod number;

use std::collections::HashMap;

use super::query::cells;
use super::{FILE, SCAN, needs_guard};
use crate::error::{Error, Result};
use crate::file::{Draft, Edit, File, Format};
use crate::note::{Note, NoteCode, listed, sentences};
use crate::wire::tree::Value;
use crate::wire::{decode_export, escaped};

/// The CSV that [`Table::write_csv`](super::Table::write_csv) wrote, after a person and a
/// spreadsheet have had it.
///
/// It may have another separator, encoding or decimal mark, and its rows and columns in any order.
/// A cell that only spells the file's value otherwise, with fewer digits or as another form of
/// date, is left alone. One that may or may not be a change is refused.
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
    /// There is no column `file`, a heading is no field's path, or a row has cells but no file.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut notes = Vec::new();
        let text = decode_export(bytes, &mut notes).replace("\r\n", "\n").replace('\r', "\n");
        let heading_in =
            |line: &[String], name: &str| line.iter().position(|cell| cell.trim().eq_ignore_ascii_case(name));
        let found = [b',', b';', b'\t', b'|'].into_iter().filter_map(|separator| {
            let lines = split(&text, separator);
            let (first, column) =
                lines.iter().enumerate().find_map(|(at, (_, line))| Some((at, heading_in(line, FILE)?)))?;
            Some((lines, first, column, separator))
        });
        let (lines, first, file_column, separator) =
            found.max_by_key(|(lines, first, ..)| lines[*first].1.len()).ok_or_else(|| {
                Error::syntax(1, "there is no column `file`; start from a table that labfmt wrote as CSV")
            })?;
        let (heading_row, headings) = &lines[first];
        // SDD has a keyword SCAN too, which holds numbers.
        let is_slots = |column: &usize| {
            lines[first + 1..]
                .iter()
                .filter_map(|(_, line)| line.get(*column))
                .all(|cell| !cell.starts_with(char::is_numeric))
        };
        let scan_column =
            (0..headings.len()).filter(|&column| headings[column].trim().eq_ignore_ascii_case(SCAN)).find(is_slots);
        let is_path = |column: &usize| {
            *column != file_column && Some(*column) != scan_column && !headings[*column].trim().is_empty()
        };
        let columns: Vec<usize> = (0..headings.len()).filter(is_path).collect();
        let paths: Vec<String> = columns.iter().map(|&column| headings[column].trim().to_owned()).collect();
        for (index, path) in paths.iter().enumerate() {
            Format::ensure_field(path).map_err(|error| Error::syntax(*heading_row, error))?;
            if paths[..index].iter().any(|earlier| earlier.eq_ignore_ascii_case(path)) {
                return Err(Error::syntax(*heading_row, format!("there are two columns `{path}`")));
            }
        }

        // A blank after each separator is no part of a text.
        let is_padded = headings.iter().skip(1).all(|heading| heading.starts_with(' '));
        let mut files = Vec::new();
        let mut rows = HashMap::<String, Vec<SheetRow>>::new();
        for (number, line) in
            lines[first + 1..].iter().filter(|(_, line)| line.iter().any(|cell| !cell.trim().is_empty()))
        {
            let mut filled = line.iter().enumerate().filter(|(_, cell)| !cell.trim().is_empty());
            if let Some((column, cell)) =
                filled.find(|(column, _)| headings.get(*column).is_none_or(|heading| heading.trim().is_empty()))
            {
                return Err(Error::syntax(*number, format!("column {} has {cell:?}, and no heading", column + 1)));
            }
            let name = unguarded(line.get(file_column).map_or("", |name| name.trim())).to_owned();
            if name.is_empty() {
                return Err(Error::syntax(*number, "the column `file` is empty"));
            }
            let scan = scan_column.and_then(|column| line.get(column)).map(|scan| scan.trim().to_owned());
            let unpadded = |cell: &String| cell.strip_prefix(' ').filter(|_| is_padded).unwrap_or(cell).to_owned();
            let cells = columns.iter().map_while(|&column| line.get(column).map(unpadded)).collect();
            files.extend((!rows.contains_key(&name)).then(|| name.clone()));
            rows.entry(name).or_default().push(SheetRow {
                number: *number,
                scan: scan.filter(|scan| !scan.is_empty()),
                cells,
            });
        }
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
        for row in self.rows.get(name).ok_or_else(|| Error::not_found("file in the table", name, &self.files))? {
            for (path, cell) in self.paths.iter().zip(&row.cells) {
                let place = || format!("row {}, column {path}", row.number);
                let refuse = |why: String| Error::refused(place(), why);
                let own = row.scan.as_ref().map(|scan| format!("{scan}.{path}")).filter(|own| file.find(own).is_some());
                let own = own.unwrap_or_else(|| path.clone());
                let Some(field) = file.find(&own) else {
                    let why = match cells(file, row.scan.as_deref(), path).len() {
                        _ if cell.trim().is_empty() => continue,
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

/// A spreadsheet takes text that looks like a number, a date or a truth value for one.
fn judge_text(cell: &str, own: &str, habits: Habits) -> Judgement {
    if let Some(judgement) = date::judge(cell.trim(), own.trim(), habits) {
        return judgement;
    }
    let is_truth =
        ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(own) && word.eq_ignore_ascii_case(cell));
    let number = own.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    let is_number = number.is_some_and(|number| {
        matches!(number::judge(cell.trim(), &Value::F64(number), habits), Ok(Verdict::Same | Verdict::Respelled))
    });
    Ok(if is_truth || is_number { Verdict::Respelled } else { Verdict::Changed(cell.to_owned()) })
}

/// Each row with its number.
fn split(text: &str, separator: u8) -> Vec<(usize, Vec<String>)> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        // The reader starts a record before any blank lines that it passes over.
        let blank_lines = |start: u64| text.bytes().skip(start as usize).take_while(|&byte| byte == b'\n').count();
        let number = record.position().map_or(0, |start| start.line() as usize + blank_lines(start.byte()));
        (number, record.iter().map(str::to_owned).collect())
    };
    // Valid text in memory, with rows of any length, has nothing to fail on.
    reader.records().map_while(Result::ok).map(row).collect()
}

fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

/// What all the signs say, if there are any and they agree.
fn agreed(mut signs: impl Iterator<Item = bool>) -> Option<bool> {
    signs.next().filter(|&first| signs.all(|sign| sign == first))
}
