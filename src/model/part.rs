//! What goes into a reshaped file, and where each trace ends up.

use crate::error::Result;
use crate::note::Note;
use crate::trace::{ImportOptions, Trace};
use crate::wire::Payload;

/// One trace of a file that is to be made, and the trace whose headers it goes under.
pub(crate) struct Part<'a, M> {
    /// Parts of one file have the same address here.
    pub(crate) file: &'a M,
    /// The trace as `file` has it, with default options. A file gives each trace once at most.
    pub(crate) own: Trace,
    /// What it is to hold: a window of `own`, or given values with the same columns and any length.
    pub(crate) new: Trace,
    /// The scan of `own` at which the window starts.
    pub(crate) first_scan: usize,
    /// The point of each scan at which it starts. A continuous trace that is cropped by x is one
    /// long scan, so this may then be more than a stored scan has.
    pub(crate) first_point: usize,
    /// Whether `new` is the caller's. Its axis, unit and names are then ignored, and the firsts are 0.
    pub(crate) is_given: bool,
}

impl<'a, M> Part<'a, M> {
    pub(crate) fn whole(file: &'a M, own: Trace) -> Self {
        Self { file, new: own.clone(), own, first_scan: 0, first_point: 0, is_given: false }
    }

    /// Whether the trace stays as it is.
    pub(crate) fn is_whole(&self) -> bool {
        !self.is_given && (self.new.scans(), self.new.len()) == (self.own.scans(), self.own.len())
    }

    /// The new points in the stored form of `own`, one scan after another: the same bytes for a
    /// window, and given values with the calibration inverted.
    pub(crate) fn bytes(&self, options: &ImportOptions, notes: &mut Vec<Note>) -> Result<Payload> {
        if self.is_given {
            self.new.encode(self.own.codec().clipping(options.clip), &options.spool, notes)
        } else {
            self.new.stored_bytes(&options.spool)
        }
    }
}

/// Which traces of a built file hold each of the traces or parts that it was built from.
pub(crate) enum Homes {
    /// One each, in the order that the file gives them.
    InOrder,
    /// The ids for each. Several hold a scan each. None means that a note says what became of it.
    ById(Vec<Vec<String>>),
}
