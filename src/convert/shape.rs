//! A trace as other tools see it: a capture is one long run, and a waterfall is a run for each scan.

use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::trace::Trace;
use crate::wire::Real;

impl Trace {
    /// The stretches of points that each start the axis anew.
    pub(super) fn runs(&self) -> usize {
        if self.continuous { 1 } else { self.scans() }
    }

    pub(super) fn run_length(&self) -> usize {
        if self.continuous { self.len() } else { self.points() }
    }

    /// Whether both have the same x wherever both have a point.
    pub(super) fn shares_axis(&self, other: &Self) -> bool {
        self.axis.matches(&other.axis, self.run_length().min(other.run_length()))
    }

    /// Like [`Self::read_columns_into`], with NaN in place of points from `end` on.
    pub(super) fn read_padded<T: Real>(&self, start: usize, end: usize, numbers: &mut [T]) -> Result<()> {
        let present = end.min(self.len()).saturating_sub(start).saturating_mul(self.columns());
        let (present, absent) = numbers.split_at_mut(present.min(numbers.len()));
        absent.fill(T::of_f32(f32::NAN));
        self.read_columns_into(start.min(self.len()), present)
    }

    /// Notes the NaN that fills its runs up to `length`, if any does.
    pub(super) fn note_padding(&self, length: usize, notes: &mut Vec<Note>) {
        let padding = (self.runs() * length).saturating_sub(self.len());
        if padding > 0 {
            let message = format!("it ends early, so {padding} points are written as NaN");
            notes.push(Note::new(NoteCode::Arranged, message).about(&self.id));
        }
    }
}
