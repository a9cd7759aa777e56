//! The one reader of rows of numbers, which every dialect uses.

use std::ops::Range;

use super::clock::Clock;
use super::field::{Block, EMPTY, Field};
use super::number::{self, Mark, is_remark, not_a_number};
use super::numbers::{Collector, Numbers};
use super::quick;
use super::sheet::{Row, SAMPLE_ROWS, Sheet};
use crate::convert::import::moment::Moment;
use crate::convert::import::options::DataOptions;
use crate::convert::import::spacing::Digits;
use crate::error::{Error, Result};
use crate::note::{Note, Remedy};
use crate::wire::parallel;

/// Where a table's rows are, and what their cells hold.
pub(super) struct Body<'a> {
    pub(super) sheet: Sheet<'a>,
    /// One for each column, from the first of the line.
    pub(super) fields: Vec<Field>,
    /// The ranges of bytes that hold rows: one for each segment, step or frame.
    pub(super) stretches: Vec<Range<usize>>,
    /// The decimal mark, where the file states it.
    pub(super) mark: Option<Mark>,
    /// Whether there may be words to the right of the fields.
    pub(super) has_remarks: bool,
}

impl Body<'_> {
    pub(super) fn read(&self, options: &DataOptions, notes: &mut Vec<Note>) -> Result<Numbers> {
        let chosen = options.decimal_comma.map(|is_comma| if is_comma { Mark::Comma } else { Mark::Point });
        let mark = chosen.or(self.mark).map_or_else(|| self.decimal_mark(), Ok)?;
        let clock = self.clock(notes)?;
        let stretches = self.stretches.iter().enumerate();
        let blocks: Vec<_> = stretches
            .flat_map(|(index, bytes)| self.sheet.blocks(bytes.clone()).map(move |block| (index, block)))
            .collect();
        let mut all = Collector::new(&self.fields, self.stretches.len(), &options.spool);
        let lanes = all.lanes();
        let parse = |index: usize, block: &mut Block| {
            self.parse(blocks[index].1.clone(), mark, &clock, block).map(|()| block.deal(lanes))
        };
        parallel::in_order(blocks.len(), options.threads, parse, |index, block, ()| {
            let (stretch, bytes) = &blocks[index];
            self.check_size(all.count(), self.sheet.text.len(), bytes.start)?;
            all.add(*stretch, block)
        })?;
        if all.count() == 0 {
            let start = self.stretches.first().map_or(0, |bytes| bytes.start);
            return Err(self.sheet.error(start, "there are only comments from here on"));
        }
        all.finish(clock.date)
    }

    /// Short rows under a very wide header would take memory out of all proportion to their text.
    fn check_size(&self, numbers: usize, bytes: usize, offset: usize) -> Result<()> {
        if numbers <= bytes.saturating_mul(8).saturating_add(1 << 16) {
            return Ok(());
        }
        Err(self.sheet.error(offset, format!("most rows have far fewer than the table's {} cells", self.fields.len())))
    }

    fn parse(&self, bytes: Range<usize>, mark: Mark, clock: &Clock, block: &mut Block) -> Result<()> {
        block.reset(self.fields.len());
        let text = self.sheet.text.peek(bytes.start, bytes.len());
        if quick::parse(&text, self.sheet.delimiter, mark, &self.fields, block).is_some() {
            return Ok(());
        }
        block.reset(self.fields.len());
        let parsed = self.each_row_in(bytes.clone(), |row| {
            self.parse_row(row, mark, clock, block).map_err(|reason| self.sheet.error(row.offset, reason))?;
            self.check_size(block.numbers.len(), bytes.len(), row.offset).map(|()| true)
        });
        parsed.map(drop)
    }

    fn parse_row(&self, row: &Row<'_>, mark: Mark, clock: &Clock, block: &mut Block) -> Result<(), String> {
        let mut cells = row.cells();
        let mut day = "";
        for (column, &field) in self.fields.iter().enumerate() {
            let cell = cells.next().unwrap_or_default();
            match field {
                Field::Skipped => {}
                Field::Day => day = cell,
                _ if cell.is_empty() => {
                    block.numbers.extend(std::iter::repeat_n(EMPTY, field.numbers()));
                    block.has_empty[column] = true;
                }
                Field::Blank => return Err(format!("column {} is empty in the first rows, but not here", column + 1)),
                Field::Complex => {
                    block.numbers.extend(number::complex(cell).ok_or_else(|| not_a_number(column, cell))?)
                }
                Field::Moment => {
                    let (seconds, places) =
                        moment(day, cell).and_then(|moment| clock.seconds(moment)).ok_or_else(|| {
                            format!("{:?} in column {} is not a time like the first", format!("{cell:.40}"), column + 1)
                        })?;
                    block.push_x(column, seconds, Digits { significant: 17, last_place: -places });
                }
                Field::Value if let Some(word) = number::hexadecimal(cell) => block.numbers.push(word),
                Field::Value | Field::X => {
                    let (number, plain) = mark.read(cell).ok_or_else(|| unreadable(column, cell, mark))?;
                    if !number.is_finite() && (field == Field::X || plain.contains(|c: char| c.is_ascii_digit())) {
                        return Err(format!("{cell:.40} in column {} is out of range", column + 1));
                    }
                    match field {
                        Field::X => block.push_x(column, number, Digits::of(plain.as_bytes())),
                        _ => block.numbers.push(number),
                    }
                }
            }
        }
        if cells.all(|cell| cell.is_empty() || self.has_remarks && is_remark(cell)) {
            return Ok(());
        }
        let count = self.fields.iter().skip_while(|field| **field == Field::Skipped).count();
        Err(format!("it has more cells than the {count} of the other rows"))
    }

    /// Visits the rows that have something to read, until `visit` returns false.
    pub(super) fn each_row(&self, mut visit: impl FnMut(&Row<'_>) -> Result<bool>) -> Result<()> {
        for bytes in &self.stretches {
            if !self.each_row_in(bytes.clone(), &mut visit)? {
                break;
            }
        }
        Ok(())
    }

    fn each_row_in(&self, bytes: Range<usize>, mut visit: impl FnMut(&Row<'_>) -> Result<bool>) -> Result<bool> {
        self.sheet.each_row(bytes, |row| {
            let is_read =
                |(column, cell): (usize, &str)| !cell.is_empty() && self.fields.get(column) != Some(&Field::Skipped);
            if row.is_comment() || !row.cells().enumerate().any(is_read) { Ok(true) } else { visit(row) }
        })
    }

    /// The line of a row of the table.
    pub(super) fn line_of(&self, row: usize) -> Result<usize> {
        let mut offset = 0;
        let mut rows = 0..row;
        self.each_row(|row| {
            offset = row.offset;
            Ok(rows.next().is_some())
        })?;
        Ok(self.sheet.line(offset))
    }

    pub(super) fn error_at(&self, row: usize, reason: impl ToString) -> Error {
        self.line_of(row).map_or_else(|error| error, |line| Error::syntax(line, reason))
    }

    /// The mark of the first number that can have only one.
    fn decimal_mark(&self) -> Result<Mark> {
        let mut mark = None;
        let mut doubtful = None;
        let is_semicolon = self.sheet.delimiter == b';';
        let mut rows = 0;
        self.each_row(|row| {
            let cells = row.cells().zip(&self.fields).filter(|(_, field)| matches!(field, Field::Value | Field::X));
            for (cell, _) in cells.filter(|(cell, _)| cell.contains(['.', ','])) {
                match number::readings(cell) {
                    [Some(_), None] => mark = mark.or(Some(Mark::Point)),
                    [None, Some(_)] => mark = mark.or(Some(Mark::Comma)),
                    // Only those who separate with semicolons group with points.
                    _ if cell.contains('.') && !is_semicolon => {}
                    // And they do so because their decimal mark is a comma.
                    [_, Some(_)] if !cell.contains('.') && is_semicolon => mark = mark.or(Some(Mark::Comma)),
                    [Some(point), Some(comma)] if doubtful.is_none() => {
                        let reason = format!("{cell:.40} may be {point} or {comma}");
                        doubtful = Some((row.offset, reason));
                    }
                    _ => {}
                }
            }
            rows += 1;
            Ok(mark.is_none() && (rows != SAMPLE_ROWS || self.may_have_commas()))
        })?;
        match (mark, doubtful) {
            (None, Some((offset, reason))) => Err(self.sheet.error(offset, reason).with_remedy(Remedy::DecimalMark)),
            (mark, _) => Ok(mark.unwrap_or(Mark::Point)),
        }
    }

    /// Whether anything but a point can be the mark. This spares a table of integers a second reading.
    fn may_have_commas(&self) -> bool {
        let [one, other] = match self.sheet.delimiter {
            b',' => [b'"'; 2],
            b';' => [b',', b'.'],
            _ => [b','; 2],
        };
        let mut blocks = self.stretches.iter().flat_map(|bytes| self.sheet.blocks(bytes.clone()));
        blocks.any(|block| memchr::memchr2(one, other, &self.sheet.text.peek(block.start, block.len())).is_some())
    }

    fn clock(&self, notes: &mut Vec<Note>) -> Result<Clock> {
        let mut clock = Clock::default();
        let Some(column) = self.fields.iter().position(|field| *field == Field::Moment) else { return Ok(clock) };
        let day = self.fields.iter().position(|field| *field == Field::Day);
        self.each_row(|row| {
            let cell = |column: usize| row.cells().nth(column).unwrap_or_default();
            Ok(moment(day.map_or("", cell), cell(column)).is_some_and(|moment| clock.learn(moment)))
        })?;
        clock.settle(notes).map_err(|reason| self.error_at(0, reason))
    }
}

/// The moment in a cell, on the day in the cell before it if that is a column of its own.
fn moment(day: &str, cell: &str) -> Option<Moment> {
    let mut moment = Moment::of_epoch(cell).or_else(|| Moment::parse(cell))?;
    if !day.is_empty() {
        moment.date = Moment::parse(day)?.date;
    }
    Some(moment)
}

fn unreadable(column: usize, cell: &str, mark: Mark) -> String {
    let mark = if mark == Mark::Point { "point" } else { "comma" };
    let hint =
        if number::is_number(cell) { format!(" with a decimal {mark}, as the others are") } else { String::new() };
    not_a_number(column, cell) + &hint
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::Payload;

    #[test]
    fn the_quick_way_gives_what_the_plain_one_does_or_declines() {
        let cells = [
            "1",
            "-0.50",
            "+2.5e-3",
            " 7 ",
            ".5",
            "5.",
            "1e",
            "1e999",
            "nan",
            "",
            "1,5",
            "1 000",
            "0x1",
            "1E+02",
            "-0",
            "0.000",
            "010.0700",
            "99999.9999999999",
            "9007199254740993",
        ];
        let fields = vec![Field::X, Field::Value];
        let mut taken = 0;
        for (delimiter, mark) in b",;\t ".iter().flat_map(|&byte| [(byte, Mark::Point), (byte, Mark::Comma)]) {
            for (a, b, end) in
                cells.iter().flat_map(|a| cells.iter().flat_map(move |b| ["", "\r\n", ";\n"].map(|end| (a, b, end))))
            {
                let line = format!("{a}{}{b}{end}", char::from(delimiter));
                let text = Payload::from(line.clone().into_bytes());
                let mut quick = Block::default();
                let mut plain = Block::default();
                quick.reset(2);
                plain.reset(2);
                if quick::parse(line.as_bytes(), delimiter, mark, &fields, &mut quick).is_none() {
                    continue;
                }
                let sheet = Sheet { text: &text, delimiter };
                let stretches = std::iter::once(0..line.len()).collect();
                let body = Body { sheet, fields: fields.clone(), stretches, mark: None, has_remarks: false };
                body.each_row(|row| Ok(body.parse_row(row, mark, &Clock::default(), &mut plain).is_ok())).unwrap();
                assert_eq!((&quick.numbers, &quick.digits), (&plain.numbers, &plain.digits), "{line:?}");
                taken += 1;
            }
        }
        assert!(taken > 500, "{taken}");
    }
}
