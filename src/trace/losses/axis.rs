//! What a trace lost of its x.

use super::unpadded;
use crate::note::{Note, NoteCode};
use crate::trace::Trace;

/// Notes where the number of points, or their x, differ.
pub(crate) fn of_axis(source: &Trace, stored: &Trace, notes: &mut Vec<Note>) {
    let id = &source.id;
    let stored = &unpadded(source, stored);
    if stored.len() != source.len() {
        let message = format!("stored with {} points, not {}", stored.len(), source.len());
        notes.push(Note::new(NoteCode::PointsChanged, message).about(id));
    }
    let Some(last) = source.len().min(stored.len()).checked_sub(1) else { return };
    let end_of_scan = last.min(source.points() - 1);
    let step = ((source.x(end_of_scan) - source.x(0)) / end_of_scan.max(1) as f64).abs();
    // Less than a thousandth of a step is no loss worth a line.
    let slight = if end_of_scan == 0 { source.x(0).abs() * 1e-6 } else { step * 1e-3 };

    let shift = |index: usize| stored.x(index) - source.x(index);
    if shift(0).abs() > slight {
        let message = format!("x starts at {:?}, not at {:?}", stored.x(0), source.x(0));
        notes.push(Note::new(NoteCode::XShifted, message).about(id).up_to(shift(0).abs()));
    }

    // Two straight lines are furthest apart at an end. Any other axes are compared point by point.
    let are_linear = source.axis.step().is_some() && stored.axis.step().is_some();
    let inner = if are_linear { 0..0 } else { 0..end_of_scan };
    let moved = inner.chain([end_of_scan, last]).map(|index| (shift(index) - shift(0)).abs()).fold(0.0, f64::max);
    let span = (source.x(end_of_scan) - source.x(0)).abs();
    if moved > span / 2.0 && end_of_scan > 0 {
        let message = format!("x ends at {:?}, not at {:?}", stored.x(last), source.x(last));
        notes.push(Note::new(NoteCode::XReplaced, message).about(id).up_to(moved));
    } else if moved > slight {
        let message = format!("the spacing of x is rounded, which moves a point by up to {moved:.1e}");
        notes.push(Note::new(NoteCode::XRounded, message).about(id).up_to(moved));
    }
}
