//! NumPy's `.npy` in versions 1 to 3, plain or structured, and the `.npz` archive of them.

use bytes::Bytes;

use super::archive::{self, Archive};
use super::arrays::{Array, Contents};
use super::grid::{Class, Element, Grid, Run};
use super::ledger::{Ledger, Reading};
use super::options::DataOptions;
use super::signal::check_count;
use crate::convert::NPY_MAGIC;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};
use crate::wire::{ByteOrder, Payload};

/// The most bytes in a header or a text, both of which are read into memory.
const MOST_TEXT: usize = 4 << 20;

pub(super) fn is_npy(bytes: &[u8]) -> bool {
    bytes.starts_with(NPY_MAGIC)
}

pub(super) fn is_npz(bytes: &[u8]) -> bool {
    archive::has_member(bytes, |name| name.ends_with(".npy"))
}

pub(super) fn read_npy(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let bytes = Payload::from(bytes.clone());
    let mut contents = Contents::default();
    let header = Header::read(&bytes)?;
    if header.shape.contains(&0) {
        return Err(Error::no_data(format!("the array has shape {:?}, and so no values", header.shape)));
    }
    header.add("", &bytes, &mut contents, notes)?;
    match (&header.fields[..], &contents.arrays[..]) {
        ([field], [array]) if field.name.is_empty() => {
            Ok(Reading { signals: array.signals(None, options, notes)?, ledger: Ledger::default() })
        }
        ([Field { name, code, .. }], _) if name.is_empty() => Err(Error::unknown_version(format!(
            "the array holds {code:.20}, not booleans, integers, or floats of up to 64 bits"
        ))),
        _ => contents.signals("structured array", options, notes),
    }
}

pub(super) fn read_npz(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let mut archive = Archive::open(bytes, &options.spool)?;
    let mut contents = Contents::default();
    for member in archive::members(bytes)? {
        let Some(name) = member.name.strip_suffix(".npy") else {
            contents.others.push(format!("{} (no array)", member.name));
            continue;
        };
        let bytes = archive.read(&member)?;
        let added = Header::read(&bytes).and_then(|header| header.add(name, &bytes, &mut contents, notes));
        added.map_err(|error| Error::damaged(format!("in the member {:.60}: {error}", member.name)))?;
        // Our own export has three arrays for a trace.
        check_count(contents.arrays.len() / 3)?;
    }
    contents.signals(".npz archive", options, notes)
}

struct Header {
    /// One without a name, unless the array is structured.
    fields: Vec<Field>,
    is_fortran: bool,
    shape: Vec<usize>,
    /// Where the numbers start.
    end: usize,
}

struct Field {
    name: String,
    /// Such as `<f4`.
    code: String,
    shape: Vec<usize>,
}

impl Field {
    /// Its letter, and the bytes in one item. Python's objects have none, being stored another way.
    fn item(&self) -> Option<(&str, usize)> {
        let (letter, size) = self.code.trim_start_matches(['<', '>', '|', '=']).split_at_checked(1)?;
        let size: usize = size.split('[').next()?.parse().ok().filter(|_| letter != "O")?;
        Some((letter, if letter == "U" { size.checked_mul(4)? } else { size }))
    }

    fn size(&self) -> Option<usize> {
        Some(self.shape.iter().fold(self.item()?.1, |size, &count| size.saturating_mul(count)))
    }

    fn order(&self) -> ByteOrder {
        if self.code.starts_with('>') { ByteOrder::Big } else { ByteOrder::Little }
    }

    /// One number, and how many make an item.
    fn element(&self) -> Option<(Element, usize)> {
        let (class, size, parts) = match self.item()? {
            ("b", size @ 1) | ("u", size @ (1 | 2 | 4 | 8)) => (Class::Unsigned, size, 1),
            ("i", size @ (1 | 2 | 4 | 8)) => (Class::Signed, size, 1),
            ("f", size @ (2 | 4 | 8)) => (Class::Float, size, 1),
            ("c", size @ (8 | 16)) => (Class::Float, size / 2, 2),
            _ => return None,
        };
        Some((Element { class, size, order: self.order() }, parts))
    }
}

impl Header {
    fn read(bytes: &Payload) -> Result<Self> {
        let part = |start: usize, len: usize| {
            let is_there = start.saturating_add(len) <= bytes.len() && len <= MOST_TEXT;
            is_there
                .then(|| bytes.peek(start, len))
                .ok_or_else(|| Error::truncated("the header", start, len, bytes.len()))
        };
        let size = match part(6, 2)?[0] {
            1 => 2,
            2 | 3 => 4,
            version => return Err(Error::invalid("version", 6, "1, 2 or 3", version)),
        };
        let start = 8 + size;
        let len = Element::unsigned(size, ByteOrder::Little).integer(&part(8, size)?) as usize;
        let text = part(start, len)?;
        // Versions 1 and 2 are in Latin-1.
        let text = str::from_utf8(&text).map_or_else(|_| text.iter().copied().map(char::from).collect(), str::to_owned);
        let invalid =
            |key: &str, expected: &str, found: &str| Error::invalid(key, start, expected, format!("{found:.40}"));
        // The header is a Python dictionary with just these three keys.
        let value = |key: &str| {
            let after = |quote: char| {
                let key = format!("{quote}{key}{quote}");
                text.match_indices(&key).find_map(|(at, _)| text[at + key.len()..].trim_start().strip_prefix(':'))
            };
            after('\'')
                .or_else(|| after('"'))
                .map(str::trim_start)
                .ok_or_else(|| invalid(key, "an entry in the header", "none"))
        };
        let descr = value("descr")?;
        let order = value("fortran_order")?;
        let shape = value("shape")?;
        let fields =
            fields(descr).ok_or_else(|| invalid("descr", "a type, or a list of fields that is not nested", descr))?;
        if !order.starts_with("True") && !order.starts_with("False") {
            return Err(invalid("fortran_order", "True or False", order));
        }
        let (shape, _) = counts(shape).ok_or_else(|| invalid("shape", "a tuple of counts", shape))?;
        Ok(Self { fields, is_fortran: order.starts_with("True"), shape, end: start + len })
    }

    /// Adds an array, or one for each field.
    fn add(&self, name: &str, bytes: &Payload, contents: &mut Contents, notes: &mut Vec<Note>) -> Result<()> {
        let record = self.fields.iter().try_fold(0_usize, |size, field| Some(size.saturating_add(field.size()?)));
        let Some(record) = record.filter(|&record| record > 0 && !self.shape.contains(&0)) else {
            contents.others.push(format!("{name} ({})", if record.is_none() { "Python objects" } else { "empty" }));
            return Ok(());
        };
        let size = self.shape.iter().fold(record, |size, &count| size.saturating_mul(count));
        let end = self.end;
        match (bytes.len() - end).checked_sub(size) {
            None => return Err(Error::truncated("the array", end, size, bytes.len())),
            Some(0) => {}
            Some(spare) => {
                notes.push(Note::new(NoteCode::InputPassedOver, format!("{spare} bytes after the array are ignored")))
            }
        }
        let mut first = end;
        for field in &self.fields {
            let own = [name, &field.name].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".");
            match (field.element(), field.item()) {
                (Some((element, parts)), _) if !field.shape.contains(&0) => {
                    let mut runs = runs(&self.shape, record, self.is_fortran);
                    runs.extend(self::runs(&field.shape, parts * element.size, false));
                    let grid = Grid { first, ..Grid::table(bytes.clone(), element, 1, 0) }.columns(0, parts);
                    contents.arrays.push(Array { name: own, grid, runs });
                }
                (_, Some(("U", len))) if len == size && size <= MOST_TEXT => {
                    let letter =
                        |stored: &[u8]| char::from_u32(Element::unsigned(4, field.order()).integer(stored) as u32);
                    contents.texts.insert(own, bytes.peek(end, size).chunks(4).filter_map(letter).collect());
                }
                // The padding between aligned fields.
                (_, Some(("V", _))) if field.name.is_empty() && self.fields.len() > 1 => {}
                _ => contents.others.push(format!("{own} (of type {:.20})", field.code)),
            }
            first += field.size().unwrap_or(0);
        }
        Ok(())
    }
}

fn runs(shape: &[usize], item: usize, is_fortran: bool) -> Vec<Run> {
    let stride =
        |axis: usize| item * if is_fortran { &shape[..axis] } else { &shape[axis + 1..] }.iter().product::<usize>();
    shape.iter().enumerate().map(|(axis, &count)| Run { count, stride: stride(axis) }).collect()
}

/// From `'<f8'`, or from `[('time', '<f8'), ('xyz', '<f4', (3,))]`.
fn fields(descr: &str) -> Option<Vec<Field>> {
    let Some(mut rest) = descr.strip_prefix('[') else {
        return Some(vec![Field { name: String::new(), code: quoted(descr)?.0.to_owned(), shape: Vec::new() }]);
    };
    let mut fields = Vec::new();
    while let Some(entry) = next_item(rest).strip_prefix('(') {
        let (name, after) = quoted(next_item(entry))?;
        let (code, after) = quoted(next_item(after))?;
        let (shape, after) = counts(next_item(after)).unwrap_or((Vec::new(), after));
        rest = next_item(after).strip_prefix(')')?;
        fields.push(Field { name: name.to_owned(), code: code.to_owned(), shape });
    }
    next_item(rest).starts_with(']').then_some(fields)
}

fn next_item(text: &str) -> &str {
    text.trim_start_matches([',', ' '])
}

/// The string that `text` starts with, and the rest.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix('u').unwrap_or(text);
    let quote = text.chars().next().filter(|quote| matches!(quote, '\'' | '"'))?;
    text[1..].split_once(quote)
}

/// The tuple that `text` starts with, and the rest.
fn counts(text: &str) -> Option<(Vec<usize>, &str)> {
    let (counts, rest) = text.strip_prefix('(')?.split_once(')')?;
    let counts = counts.split(',').map(|count| count.trim().trim_end_matches('L')).filter(|count| !count.is_empty());
    let counts: Vec<usize> = counts.map(|count| count.parse().ok()).collect::<Option<_>>()?;
    (counts.len() <= 64).then_some((counts, rest))
}
