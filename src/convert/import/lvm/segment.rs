//! The rows of one segment, and where their numbers wait.

use std::ops::Range;

use super::header::Channel;
use crate::convert::import::spacing::Digits;
use crate::convert::import::text::ungrouped_number;
use crate::error::{Error, Result};
use crate::wire::{Joiner, Payload, Spool};

/// The numbers of each of the file's columns, through all segments.
pub(super) struct Columns {
    spool: Spool,
    stores: Vec<Joiner>,
    /// How the numbers of a column of x were printed.
    pub(super) digits: Vec<Digits>,
}

impl Columns {
    pub(super) fn new(spool: &Spool) -> Self {
        Self { spool: spool.clone(), stores: Vec::new(), digits: Vec::new() }
    }

    fn widen(&mut self, width: usize) {
        while self.stores.len() < width {
            self.stores.push(Joiner::among_many(&self.spool));
            self.digits.push(Digits::NONE);
        }
    }

    fn len(&self, column: usize) -> usize {
        self.stores[column].len() / size_of::<f64>()
    }

    fn push(&mut self, column: usize, number: f64) -> Result<()> {
        Ok(self.stores[column].copy(&number.to_ne_bytes())?)
    }

    pub(super) fn finish(self) -> Result<Vec<Payload>> {
        Ok(self.stores.into_iter().map(Joiner::finish).collect::<Result<_, _>>()?)
    }
}

/// One channel's part of one segment.
pub(super) struct Piece {
    pub(super) channel: Channel,
    /// Its cells, among the numbers of its column. An empty one is NaN there.
    cells: Range<usize>,
    /// From the first that has a value to the last.
    span: Range<usize>,
    /// How many have one.
    filled: usize,
    /// Where its x start among those of their column, if it has one.
    first_x: usize,
}

impl Piece {
    /// A channel may start late or end early. One with gaps is a slower one, and keeps all rows.
    pub(super) fn values(&self) -> Range<usize> {
        if self.filled == self.span.len() { self.span.clone() } else { self.cells.clone() }
    }

    /// The empty cells before its values.
    pub(super) fn skipped(&self) -> usize {
        self.values().start - self.cells.start
    }

    /// The empty cells among its values.
    pub(super) fn gaps(&self) -> usize {
        self.values().len() - self.filled
    }

    /// The column of its x, and their place in it.
    pub(super) fn xs(&self) -> Option<(usize, Range<usize>)> {
        let first = self.first_x + self.skipped();
        Some((self.channel.x_column?, first..first + self.values().len()))
    }

    /// The samples that its header promises and its rows lack.
    pub(super) fn missing(&self) -> usize {
        self.channel.samples.unwrap_or(0).saturating_sub(self.skipped() + self.values().len())
    }

    fn add(&mut self, value: Option<f64>, columns: &mut Columns) -> Result<()> {
        if value.is_some() {
            let start = if self.filled == 0 { self.cells.end } else { self.span.start };
            self.span = start..self.cells.end + 1;
            self.filled += 1;
        }
        self.cells.end += 1;
        columns.push(self.channel.column, value.unwrap_or(f64::NAN))
    }
}

pub(super) struct Segment {
    pub(super) pieces: Vec<Piece>,
    x_columns: Vec<usize>,
    /// The columns before that of the comments.
    width: usize,
    /// The rows that one write of all channels makes. A file with one header may hold many such packets.
    packet: usize,
    rows: usize,
    pub(super) has_comments: bool,
}

impl Segment {
    pub(super) fn new(channels: Vec<Channel>, width: usize, columns: &mut Columns) -> Self {
        columns.widen(width);
        let mut x_columns: Vec<usize> = channels.iter().filter_map(|channel| channel.x_column).collect();
        x_columns.dedup();
        let packet = channels.iter().filter_map(|channel| channel.samples).max().unwrap_or(0).max(1);
        let piece = |channel: Channel| {
            let start = columns.len(channel.column);
            let first_x = channel.x_column.map_or(0, |column| columns.len(column));
            Piece { channel, cells: start..start, span: start..start, filled: 0, first_x }
        };
        let pieces = channels.into_iter().map(piece).collect();
        Self { pieces, x_columns, width, packet, rows: 0, has_comments: false }
    }

    pub(super) fn add_row(&mut self, line: usize, cells: &[&str], columns: &mut Columns) -> Result<()> {
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        let number = |column: usize| match cell(column) {
            "" => Ok(None),
            text => ungrouped_number(text).map(Some).ok_or_else(|| {
                Error::syntax(line, format!("{:?} in column {} is not a number", format!("{text:.40}"), column + 1))
            }),
        };
        self.has_comments |= cells.iter().skip(self.width).any(|cell| !cell.is_empty());
        for &column in &self.x_columns {
            let Some(x) = number(column)? else { continue };
            if !x.is_finite() {
                return Err(Error::syntax(line, format!("x in column {} is {x}", column + 1)));
            }
            columns.push(column, x)?;
            columns.digits[column] = columns.digits[column].most(Digits::of(cell(column).as_bytes()));
        }
        let row_in_packet = self.rows % self.packet;
        for piece in &mut self.pieces {
            let Channel { column, x_column, samples, .. } = piece.channel;
            let value = number(column)?;
            let has_no_place = match x_column {
                Some(x_column) => cell(x_column).is_empty(),
                None => value.is_none() && samples.is_some_and(|samples| row_in_packet >= samples),
            };
            if has_no_place && value.is_some() {
                return Err(Error::syntax(line, format!("the value in column {} has no x", column + 1)));
            }
            if !has_no_place {
                piece.add(value, columns)?;
            }
        }
        self.rows += 1;
        Ok(())
    }
}
