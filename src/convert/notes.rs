//! Naming traces in a note.

use crate::note::listed;
use crate::trace::Trace;

pub(super) fn ids(traces: &[Trace]) -> String {
    listed(traces.iter().map(|trace| &trace.id))
}
