//! MATLAB's MAT-file, level 5: compressed or not, in either byte order.

use bytes::Bytes;
use flate2::read::ZlibDecoder;

use super::archive::Inflater;
use super::arrays::{Array, Contents};
use super::grid::{Class, Element, Grid, Run};
use super::ledger::Reading;
use super::options::DataOptions;
use super::signal::check_count;
use crate::error::{Error, Result};
use crate::note::Note;
use crate::wire::{ByteOrder, Joiner, Payload, Spool};

const HEADER: usize = 128;
const MATRIX: usize = 14;
const COMPRESSED: usize = 15;
const COMPLEX_FLAG: usize = 0x800;
/// Cells and structs are followed this deep.
const DEEPEST: usize = 8;
/// The most bytes in a name or a text, which are read into memory.
const MOST_TEXT: usize = 4 << 20;

pub(super) fn recognise(bytes: &[u8]) -> bool {
    let is_marked = matches!(bytes.get(124..HEADER), Some(b"\0\x01IM" | b"\x01\0MI"));
    is_marked || bytes.starts_with(b"MATLAB 5.0 MAT") || bytes.starts_with(b"MATLAB 7.") || is_level_4(bytes)
}

/// It has no mark, but starts with a matrix's type, rows, columns, complex flag and name.
fn is_level_4(bytes: &[u8]) -> bool {
    let Some((head, rest)) = bytes.split_at_checked(20) else { return false };
    [(ByteOrder::Little, 0), (ByteOrder::Big, 1)].into_iter().any(|(order, machine)| {
        let [kind, complex, len] =
            [0, 12, 16].map(|at| Element::unsigned(4, order).integer(&head[at..at + 4]) as usize);
        let is_name = |name: &[u8]| matches!(name, [first, .., 0] if first.is_ascii_alphabetic() && name.is_ascii());
        kind / 100 == 10 * machine
            && kind / 10 % 10 < 6
            && kind % 10 < 3
            && complex < 2
            && len < 65
            && rest.get(..len).is_some_and(is_name)
    })
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    let again = |level: &str| {
        Err(Error::unknown_version(format!(
            "this is a MAT-file of {level}, which is not read; load it in MATLAB or Octave and save it again with `save -v7`"
        )))
    };
    let order = match bytes.get(124..HEADER) {
        Some(b"\0\x01IM") => ByteOrder::Little,
        Some(b"\x01\0MI") => ByteOrder::Big,
        _ if is_level_4(bytes) => return again("level 4"),
        Some(b"\0\x02IM" | b"\x02\0MI") => return again("version 7.3, an HDF5 file"),
        Some(found) => {
            return Err(Error::invalid("the MAT-file's version", 124, "1, and IM or MI", found.escape_ascii()));
        }
        None => return Err(Error::truncated("the MAT-file's header", 0, HEADER, bytes.len())),
    };
    let mut reader = Reader { order, spool: &options.spool, contents: Contents::default() };
    let mut inflater = Inflater::new(bytes.len(), &options.spool);
    let mut file = Elements { bytes: bytes.clone().into(), at: HEADER, order };
    while !file.is_done() {
        let at = file.at;
        let (kind, body) = file.next("a variable")?;
        let what = format!("the variable at byte {at}");
        let within = |error: Error| Error::damaged(format!("in {what}: {error}"));
        let body = match kind {
            MATRIX => body,
            COMPRESSED => {
                let stream = ZlibDecoder::new(&bytes[at + 8..][..body.len()]);
                Elements { bytes: inflater.inflate(&what, stream)?, at: 0, order }
                    .next("its content")
                    .map_err(within)?
                    .1
            }
            _ => return Err(Error::invalid("a MAT-file's element", at, "a variable", format!("type {kind}"))),
        };
        reader.variable(body, None, 0).map_err(within)?;
    }
    reader.contents.signals("MAT-file", options, notes)
}

/// Data elements, one after another.
struct Elements {
    bytes: Payload,
    at: usize,
    order: ByteOrder,
}

impl Elements {
    fn is_done(&self) -> bool {
        self.at >= self.bytes.len()
    }

    /// The next one's type and bytes.
    fn next(&mut self, what: &str) -> Result<(usize, Payload)> {
        let at = self.at;
        let tag = self.bytes.peek(self.at, 8);
        let [kind, size] = words(&tag, self.order)[..] else {
            return Err(Error::truncated(what, at, 8, self.bytes.len()));
        };
        // Up to four bytes may share the tag.
        let (kind, start, size) =
            if kind >> 16 == 0 { (kind, at + 8, size) } else { (kind & 0xffff, at + 4, (kind >> 16).min(4)) };
        if size > self.bytes.len() - start {
            return Err(Error::truncated(what, start, size, self.bytes.len()));
        }
        self.at = if kind == COMPRESSED { start + size } else { at + (start - at + size).next_multiple_of(8) };
        Ok((kind, self.bytes.take(start, size)))
    }

    fn words(&mut self, what: &str) -> Result<Vec<usize>> {
        Ok(words(&self.next(what)?.1.peek(0, 256), self.order))
    }

    /// `count` numbers, which may be stored in a narrower type than their class.
    fn numbers(&mut self, count: usize) -> Result<Grid> {
        let at = self.at;
        let (kind, bytes) = self.next("the numbers")?;
        let (class, size) = match kind {
            1 => (Class::Signed, 1),
            2 => (Class::Unsigned, 1),
            3 => (Class::Signed, 2),
            4 => (Class::Unsigned, 2),
            5 => (Class::Signed, 4),
            6 => (Class::Unsigned, 4),
            7 => (Class::Float, 4),
            9 => (Class::Float, 8),
            12 => (Class::Signed, 8),
            13 => (Class::Unsigned, 8),
            _ => return Err(Error::invalid("the numbers", at, "a type of number", format!("type {kind}"))),
        };
        if bytes.len() / size != count {
            return Err(Error::invalid("the numbers", at, format!("{count} of them"), bytes.len() / size));
        }
        Ok(Grid::table(bytes, Element { class, size, order: self.order }, count, 1))
    }
}

fn words(bytes: &[u8], order: ByteOrder) -> Vec<usize> {
    bytes.as_chunks::<4>().0.iter().map(|word| Element::unsigned(4, order).integer(word) as usize).collect()
}

fn name(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

struct Reader<'a> {
    order: ByteOrder,
    spool: &'a Spool,
    contents: Contents,
}

impl Reader<'_> {
    /// `path` names a cell or a field, which has no name of its own.
    fn variable(&mut self, bytes: Payload, path: Option<String>, depth: usize) -> Result<()> {
        const OPAQUE: usize = 17;

        let mut parts = Elements { bytes, at: 0, order: self.order };
        if parts.is_done() {
            return Ok(());
        }
        let flags = parts.words("the flags")?.first().copied().unwrap_or(0);
        let shape = if flags & 0xff == OPAQUE { Vec::new() } else { parts.words("the dimensions")? };
        let own = name(&parts.next("the name")?.1.peek(0, 256));
        let name = path.unwrap_or(own);
        let count = shape.iter().fold(1_usize, |all, &count| all.saturating_mul(count));
        check_count((self.contents.arrays.len() + self.contents.texts.len() + self.contents.others.len()) / 4)?;
        let other = match flags & 0xff {
            // MATLAB keeps the workings of its objects in a variable with no name.
            _ if name.is_empty() => return Ok(()),
            _ if count == 0 => "empty",
            1 | 2 if depth == DEEPEST => "nested too deeply",
            1 => {
                return (1..=count).try_for_each(|cell| {
                    self.variable(parts.next("a cell")?.1, Some(format!("{name}.{cell}")), depth + 1)
                });
            }
            2 => return self.structure(&name, count, parts, depth),
            4 => {
                let (kind, text) = parts.next("the text")?;
                let letter = Element::unsigned(if matches!(kind, 4 | 17) { 2 } else { 1 }, self.order);
                let letters = text.peek(0, MOST_TEXT);
                let text = letters
                    .chunks_exact(letter.size)
                    .filter_map(|stored| char::from_u32(letter.integer(stored) as u32));
                self.contents.texts.insert(name, text.collect());
                return Ok(());
            }
            5 => "sparse; `full` makes it an array",
            6..=15 => {
                let real = parts.numbers(count)?;
                let grid = if flags & COMPLEX_FLAG == 0 { real } else { self.complex(real, parts.numbers(count)?)? };
                let stride = |axis: usize| grid.element.size * shape[..axis].iter().product::<usize>();
                let mut runs: Vec<Run> =
                    shape.iter().enumerate().map(|(axis, &count)| Run { count, stride: stride(axis) }).collect();
                // Beyond two dimensions, the first index is the points.
                if runs.iter().filter(|run| run.count > 1).count() > 2 {
                    runs.reverse();
                }
                self.contents.arrays.push(Array { name, grid, runs });
                return Ok(());
            }
            _ => "an object or a function",
        };
        self.contents.others.push(format!("{name} ({other})"));
        Ok(())
    }

    fn structure(&mut self, path: &str, count: usize, mut parts: Elements, depth: usize) -> Result<()> {
        let width = parts.words("the length of a field's name")?.first().copied().unwrap_or(0).clamp(1, 256);
        let fields: Vec<String> = parts.next("the fields' names")?.1.peek(0, 1 << 18).chunks(width).map(name).collect();
        for index in (1..=count).take_while(|_| !fields.is_empty()) {
            for field in &fields {
                let path = if count == 1 { format!("{path}.{field}") } else { format!("{path}.{index}.{field}") };
                self.variable(parts.next("a field")?.1, Some(path), depth + 1)?;
            }
        }
        Ok(())
    }

    /// The parts are stored one after the other, and each may be narrowed in its own way.
    fn complex(&self, real: Grid, imaginary: Grid) -> Result<Grid> {
        let (bytes, element) = if real.element == imaginary.element {
            (Payload::concat([&real.bytes, &imaginary.bytes]), real.element)
        } else {
            let mut both = Joiner::spooled(self.spool);
            for part in [&real, &imaginary] {
                part.clone().trace().each_chunk(|_, numbers: &[f64]| Ok(both.copy(bytemuck::cast_slice(numbers))?))?;
            }
            (both.finish()?, Element::DOUBLE)
        };
        let stride =
            if element == real.element && element == imaginary.element { real.bytes.len() } else { bytes.len() / 2 };
        Ok(Grid { parts: Run { count: 2, stride }, ..Grid::table(bytes, element, real.points.count, 1) })
    }
}
