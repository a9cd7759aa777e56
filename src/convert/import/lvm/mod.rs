//! LabVIEW's measurement file, `.lvm`: a header, then segments that each may have one of their own.

mod assembly;
mod header;
mod segment;

use std::collections::HashMap;

use assembly::Assembly;
use bytes::Bytes;
use header::{Header, Identity, X, XColumns};
use segment::{Columns, Piece, Segment};

use super::ledger::{Ledger, Reading, Rules};
use super::moment::Moment;
use super::options::DataOptions;
use super::signal::{check_count, note_once, pair_up, refuse_choice_of_x};
use super::text::{self, ungrouped_number};
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode};

#[rustfmt::skip]
const TAGS: Rules = Rules {
    what: "LabVIEW tags",
    // The layout, which the rows show too; and what a unit's label overrides.
    harmless: &[
        "Writer_Version", "Separator", "Decimal_Separator", "Multi_Headings", "Time_Pref", "Channels", "Y_Dimension",
    ],
    // They are left over only if they are in the wrong header, or are there twice and differ.
    vital: &["X0", "Delta_X", "X_Columns", "?_Unit_Label"],
};
const PARTS: Rules = Rules::naming_all("parts of the LabVIEW file");

/// A row with more would give too many traces.
const MOST_CELLS: usize = 1 << 18;
const MAGIC: &str = "LabVIEW Measurement";
const END_OF_HEADER: &str = "***End_of_Header***";

pub(super) fn recognise(bytes: &[u8]) -> bool {
    let head = text::head(bytes, 4096);
    head.trim_start_matches(|c: char| c.is_whitespace() || ",;\"".contains(c)).starts_with(MAGIC)
}

pub(super) fn read(bytes: &Bytes, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Reading> {
    refuse_choice_of_x(options)?;
    let text = text::decoded(bytes, &options.spool, notes)?;
    let mut parser = Parser::new(separator(&String::from_utf8_lossy(&text.peek(0, 1 << 16))), options, notes);
    text::each_line(&text, |number, line| parser.line(number, line))?;
    parser.end()?;

    let Parser { columns, channels, ledger, .. } = parser;
    let digits = columns.digits.clone();
    let mut assembly = Assembly::new(columns.finish()?, digits, notes);
    let mut signals = Vec::new();
    for mut pieces in channels {
        signals.extend(assembly.signals(&mut pieces));
        check_count(signals.len())?;
    }
    if signals.is_empty() {
        return Err(Error::no_data("the file has LabVIEW's header, but no rows of values"));
    }
    Ok(Reading { signals: if options.complex { pair_up(signals)? } else { signals }, ledger })
}

/// It may be any character, and is the one that follows a tag.
fn separator(head: &str) -> char {
    let after = |tag: &str| {
        let rest = head.split(['\n', '\r']).find_map(|line| line.trim_start_matches('"').strip_prefix(tag))?;
        rest.chars().find(|c| !matches!(c, '"' | ' '))
    };
    after("Separator").or_else(|| after("Writer_Version")).or_else(|| after(MAGIC)).unwrap_or('\t')
}

/// Where in the file a line is.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    FileHeader,
    SegmentHeader,
    /// After the end of a header.
    Rows,
}

struct Parser<'a> {
    separator: char,
    takes_x_as_values: bool,
    place: Place,
    /// Within a special block, whether its first line has been seen.
    special: Option<bool>,
    x_columns: XColumns,
    file_moment: Option<Moment>,
    /// The latest header, which holds for segments that have none.
    header: Header,
    is_header_used: bool,
    /// The tag that it starts with.
    first_tag: String,
    /// Those of the columns before the comments.
    headings: Vec<String>,
    segment: Option<Segment>,
    columns: Columns,
    /// The pieces of each channel, and its place in this list by what it is and how many like it come before it.
    channels: Vec<Vec<Piece>>,
    places: HashMap<(Identity, usize), usize>,
    /// The cells that may yet be stored. Short rows under a very wide header would take memory out of all proportion.
    room: usize,
    ledger: Ledger,
    notes: &'a mut Vec<Note>,
}

impl<'a> Parser<'a> {
    fn new(separator: char, options: &DataOptions, notes: &'a mut Vec<Note>) -> Self {
        Self {
            separator,
            takes_x_as_values: options.values_only,
            place: Place::Rows,
            special: None,
            x_columns: XColumns::default(),
            file_moment: None,
            header: Header::default(),
            is_header_used: false,
            first_tag: String::new(),
            headings: Vec::new(),
            segment: None,
            columns: Columns::new(&options.spool),
            channels: Vec::new(),
            places: HashMap::new(),
            room: 1 << 16,
            ledger: Ledger::default(),
            notes,
        }
    }

    fn line(&mut self, number: usize, line: &str) -> Result<()> {
        self.room = self.room.saturating_add(8 * line.len());
        let mut cells: Vec<&str> = line.splitn(MOST_CELLS, self.separator).map(unquoted).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        let Some(&first) = cells.first() else { return Ok(()) };
        match (first, self.special) {
            ("***Start_Special***", _) => self.special = Some(false),
            ("***End_Special***", _) => self.special = None,
            // A special block holds whatever its writer liked, after a line that says what.
            (_, Some(is_named)) => {
                self.ledger.enter(&PARTS, (!is_named).then(|| format!("the special block {first}")));
                self.special = Some(true);
            }
            (MAGIC, _) => self.start_header(Place::FileHeader, number, first)?,
            (END_OF_HEADER, _) => self.end_header()?,
            (X, _) => {
                self.end_header()?;
                self.end_segment()?;
                // A channel may have no name, and so no cell at the end of the line.
                let stated = self.header.blank_headings(self.x_columns)?.len();
                cells.pop_if(|last| *last == "Comment");
                self.headings = cells.iter().map(|cell| self.unescaped(cell)).collect();
                self.headings.resize(self.headings.len().max(stated), String::new());
                self.spend(number, self.headings.len())?;
            }
            _ if first.is_empty() || ungrouped_number(first).is_some() => self.row(number, &cells)?,
            _ => {
                if self.place == Place::Rows {
                    self.start_header(Place::SegmentHeader, number, first)?;
                }
                if cells.len() > 1 {
                    self.header.tags.insert(first, cells.iter().map(|cell| self.unescaped(cell)).collect());
                }
            }
        }
        Ok(())
    }

    fn start_header(&mut self, place: Place, line: usize, tag: &str) -> Result<()> {
        self.end_segment()?;
        self.leave_header();
        self.header = Header { line, ..Header::default() };
        self.first_tag = format!("{tag:.40}");
        self.place = place;
        Ok(())
    }

    /// A header that no rows followed describes nothing, though it may have promised some.
    fn leave_header(&mut self) {
        if std::mem::take(&mut self.is_header_used) {
            return self.ledger.enter(&TAGS, self.header.tags.unused());
        }
        let counts = self.header.tags.get("Samples").map_or(&[][..], |cells| &cells[1..]);
        if counts.iter().any(|count| !matches!(count.as_str(), "" | "0")) {
            let message = format!("the segment that starts on line {} lacks all its rows", self.header.line);
            self.notes.push(Note::new(NoteCode::PointsMissing, message));
        }
    }

    fn end_header(&mut self) -> Result<()> {
        if self.place == Place::FileHeader {
            self.x_columns = self.header.x_columns()?;
            self.file_moment = self.header.moment(1);
            self.is_header_used = true;
            self.start_header(Place::Rows, 0, "")?;
        }
        self.place = Place::Rows;
        Ok(())
    }

    fn row(&mut self, line: usize, cells: &[&str]) -> Result<()> {
        if self.place != Place::Rows {
            return Err(self.unended_header());
        }
        let segment = match self.segment.take() {
            Some(segment) => segment,
            None => self.start_segment(line)?,
        };
        self.spend(line, self.headings.len())?;
        self.segment.insert(segment).add_row(line, cells, &mut self.columns)
    }

    fn spend(&mut self, line: usize, cells: usize) -> Result<()> {
        let too_short =
            || Error::syntax(line, format!("most rows have far fewer than the header's {} cells", self.headings.len()));
        self.room = self.room.checked_sub(cells).ok_or_else(too_short)?;
        Ok(())
    }

    fn unended_header(&self) -> Error {
        Error::syntax(self.header.line, format!("{:?} is no number, and starts no header that ends", self.first_tag))
    }

    fn start_segment(&mut self, line: usize) -> Result<Segment> {
        let blank = self.header.blank_headings(self.x_columns)?;
        if self.headings.len() < blank.len() {
            self.headings = blank;
        }
        if self.headings.len() < 2 {
            return Err(Error::syntax(line, "no header above this row names or counts its channels"));
        }
        check_count(self.headings.len() / 2)?;
        self.spend(line, 8 * self.headings.len())?;
        let mut channels = self.header.channels(&self.headings, self.x_columns)?;
        if self.takes_x_as_values && self.x_columns != XColumns::No {
            let unheaded: Vec<String> = self.headings.iter().map(|name| name.replace(X, "")).collect();
            let of_x = Header::default().channels(&unheaded, XColumns::No)?;
            channels.extend(of_x.into_iter().filter(|channel| self.headings[channel.column] == X));
            channels.sort_by_key(|channel| channel.column);
            for channel in &mut channels {
                (channel.x_column, channel.start, channel.step) = (None, 0.0, None);
            }
        }
        for channel in &mut channels {
            channel.moment = channel.moment.or(self.file_moment);
        }
        self.is_header_used = true;
        Ok(Segment::new(channels, self.headings.len(), &mut self.columns))
    }

    fn end_segment(&mut self) -> Result<()> {
        let Some(segment) = self.segment.take() else { return Ok(()) };
        self.ledger.enter(&PARTS, segment.has_comments.then_some("the comments"));
        // Two channels of one segment may have the same name.
        let mut occurrences = HashMap::<Identity, usize>::new();
        for piece in segment.pieces {
            let identity = &piece.channel.identity;
            let occurrence = *occurrences.entry(identity.clone()).and_modify(|count| *count += 1).or_default();
            if piece.missing() > 0 {
                let stated = piece.channel.samples.unwrap_or(0);
                let message = format!(
                    "{:?} lacks {} of the {stated} samples that its header counts",
                    identity.name,
                    piece.missing()
                );
                note_once(self.notes, Note::new(NoteCode::PointsMissing, message));
            }
            if piece.values().is_empty() {
                let message =
                    format!("the channel {:?} in column {} is empty", identity.name, piece.channel.column + 1);
                note_once(self.notes, Note::new(NoteCode::TraceLeftOut, message));
                continue;
            }
            let place = *self.places.entry((identity.clone(), occurrence)).or_insert(self.channels.len());
            if place == self.channels.len() {
                self.channels.push(Vec::new());
            }
            self.channels[place].push(piece);
        }
        check_count(self.channels.len())
    }

    fn end(&mut self) -> Result<()> {
        if self.place == Place::SegmentHeader && !self.header.tags.contains("Channels") {
            return Err(self.unended_header());
        }
        if self.special.is_some() || self.place != Place::Rows {
            self.notes.push(Note::new(NoteCode::FileDamaged, "the file is cut off in a header or a special block"));
        }
        self.leave_header();
        self.end_segment()
    }

    /// Text has a backslash and two hexadecimal digits for a separator, a line end or a backslash.
    fn unescaped(&self, cell: &str) -> String {
        let mut parts = cell.split('\\');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let code = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()).map(char::from);
            match code.filter(|c| "\t\n\r\\,".contains(*c) || *c == self.separator) {
                Some(c) => text += &format!("{}{}", if c.is_control() { ' ' } else { c }, &part[2..]),
                None => text += &format!("\\{part}"),
            }
        }
        text
    }
}

/// LabVIEW quotes nothing, but a spreadsheet that saves the file again does.
fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
}
