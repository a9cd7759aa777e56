//! Empty cells: before the record, after it, and within it.

use std::ops::Range;

use super::field::EMPTY;
use super::number::not_a_number;
use super::numbers::Numbers;
use super::table::Table;
use crate::error::Result;
use crate::note::{Note, NoteCode};

/// Which of some rows of a column have a number.
pub(super) struct Filled {
    /// From the first that has one to the last.
    pub(super) span: Range<usize>,
    pub(super) count: usize,
    pub(super) first_empty: Option<usize>,
}

impl Numbers {
    pub(super) fn filled(&self, column: usize, rows: Range<usize>) -> Result<Filled> {
        if !self.has_empty[column] {
            return Ok(Filled { count: rows.len(), span: rows, first_empty: None });
        }
        let cells = self.column(column).rows(rows.clone()).trace();
        let mut filled = Filled { span: 0..0, count: 0, first_empty: None };
        cells.each_chunk(|start, numbers: &[f64]| {
            for (row, number) in (rows.start + start..).zip(numbers.iter().step_by(cells.columns())) {
                if number.to_bits() == EMPTY.to_bits() {
                    filled.first_empty.get_or_insert(row);
                } else {
                    filled.span = if filled.count == 0 { row } else { filled.span.start }..row + 1;
                    filled.count += 1;
                }
            }
            Ok(())
        })?;
        Ok(filled)
    }
}

impl Table<'_> {
    /// The rows from the first with a value to the last. Unless the table is ragged, they must be full.
    pub(super) fn record(&self, numbers: &Numbers, notes: &mut Vec<Note>) -> Result<Range<usize>> {
        let all = 0..numbers.rows();
        let mut record = None::<Range<usize>>;
        for channel in &self.channels {
            let span = numbers.filled(channel.column, all.clone())?.span;
            if !span.is_empty() {
                record = Some(record.map_or(span.clone(), |own| own.start.min(span.start)..own.end.max(span.end)));
            }
        }
        let must_be_full = record.is_none() || !self.is_ragged;
        let record = record.filter(|_| numbers.stretches.len() == 1).unwrap_or(all.clone());
        if must_be_full {
            let columns = self.body.fields.iter().enumerate().filter(|(_, field)| field.numbers() > 0);
            self.refuse_empty(numbers, columns.map(|(column, _)| column), &record)?;
        }
        if record.len() < all.len() {
            let before = record.start;
            let after = all.end - record.end;
            let message =
                format!("rows with no values are passed over: {before} before the record, and {after} after it");
            notes.push(Note::new(NoteCode::Arranged, message));
        }
        Ok(record)
    }

    pub(super) fn refuse_empty(
        &self,
        numbers: &Numbers,
        columns: impl IntoIterator<Item = usize>,
        rows: &Range<usize>,
    ) -> Result<()> {
        let mut empties = Vec::new();
        for column in columns {
            empties.extend(numbers.filled(column, rows.clone())?.first_empty.map(|row| (row, column)));
        }
        empties.into_iter().min().map_or(Ok(()), |(row, column)| Err(self.body.error_at(row, not_a_number(column, ""))))
    }
}
