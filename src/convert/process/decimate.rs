//! Fewer points: the first of each group, or its least and greatest.

use std::ops::Range;

use crate::convert::computed::Form;
use crate::error::Result;
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, CHUNK, Trace};

pub(super) fn by(trace: &Trace, factor: usize, keep_extremes: bool, notes: &mut Vec<Note>) -> Result<Trace> {
    let (length, runs) = trace.promised_runs();
    let length = length.max(1);
    let kept = if keep_extremes { 2 } else { 1 };
    let factor = factor.min(length);
    let groups = length.div_ceil(factor);
    let present = trace.len() / length * groups + (trace.len() % length).div_ceil(factor);
    let group = move |index: usize| {
        let run = index / groups * length;
        let first = index % groups * factor;
        run + first..run + length.min(first + factor)
    };
    let source = trace.clone();
    let form = Form { len: present * kept, ..Form::of(trace) };
    let samples = if keep_extremes {
        trace.single_part("keeping the extremes")?;
        let message = format!("the least and greatest of every {factor} points are kept, evenly spaced");
        notes.push(Note::new(NoteCode::DetailLost, message).about(&trace.id));
        form.computed(move |start, values| {
            let pairs = (start / 2..(start + values.len()).div_ceil(2)).flat_map(|at| extremes(&source, group(at)));
            values.iter_mut().zip(pairs.skip(start % 2)).for_each(|(value, extreme)| *value = extreme);
        })
    } else {
        let message = format!("one point in {factor} is kept, with no filter against aliasing");
        notes.push(Note::new(NoteCode::DetailLost, message).about(&trace.id));
        form.computed(move |start, numbers| {
            for (at, point) in (start..).zip(numbers.chunks_mut(form.columns)) {
                // Every group's first point exists.
                let _ = source.read_columns_into(group(at).start, point);
            }
        })
    };
    let axis = axis(&trace.axis, factor as f64 / kept as f64, length, groups * kept);
    let mut fewer = trace.with_points(axis, samples, (groups * kept, runs));
    fewer.pre_trigger = trace.pre_trigger.map(|before| before.saturating_mul(kept).div_ceil(factor));
    Ok(fewer)
}

/// The least and greatest value in the order that they occur, or NaN if there is no number.
fn extremes(trace: &Trace, group: Range<usize>) -> [f64; 2] {
    let mut low = (0, f64::NAN);
    let mut high = (0, f64::NAN);
    for start in group.clone().step_by(CHUNK) {
        for (index, value) in (start..).zip(trace.numbers_in(start..group.end.min(start + CHUNK))) {
            if value < low.1 || low.1.is_nan() {
                low = (index, value);
            }
            if value > high.1 || high.1.is_nan() {
                high = (index, value);
            }
        }
    }
    if low.0 <= high.0 { [low.1, high.1] } else { [high.1, low.1] }
}

/// An axis of `points` that takes `stride` steps of one of `length` at a time.
fn axis(own: &Axis, stride: f64, length: usize, points: usize) -> Axis {
    let axis = match (own.step(), own.ratio()) {
        (Some(step), _) => Axis::linear(own.domain, own.value(0), step * stride),
        (_, Some(ratio)) => Axis::logarithmic(own.domain, own.value(0), libm::pow(ratio, stride)),
        _ => {
            let listed = own.clone();
            let xs = Form::real(points).computed(move |start, xs| {
                for (index, x) in (start..).zip(xs) {
                    *x = listed.value(((index as f64 * stride) as usize).min(length - 1));
                }
            });
            Axis::stored(own.domain, xs)
        }
    };
    axis.in_unit(&own.unit)
}
