//! Naming traces in a note.

use crate::trace::Trace;
use crate::trace::notes::listed;

pub(super) fn ids(traces: &[Trace]) -> String {
    listed(traces.iter().map(|trace| &trace.id))
}
