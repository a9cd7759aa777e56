//! Putting points of any spacing on an even axis.

use super::options::{DataOptions, Resampling};
use super::signal::note_once;
use crate::convert::computed::Form;
use crate::error::{Error, Result};
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::{Axis, Kind, Trace};

/// More points than this come from a mistaken rate.
const MOST_POINTS: f64 = (1_u64 << 36) as f64;
/// An x within this many steps of a point is on it.
const NEAR: f64 = 1e-6;

impl Resampling {
    /// With `may_be_logic`, held values that are all 0 or 1 become a logic line.
    pub(super) fn apply(
        self,
        trace: &Trace,
        options: &DataOptions,
        may_be_logic: bool,
        notes: &mut Vec<Note>,
    ) -> Result<Trace> {
        let step = options.x_step.filter(|step| *step > 0.0);
        let step =
            step.ok_or_else(|| Error::refused("resample", "it has no rate above 0").with_remedy(Remedy::Rate))?;
        if trace.missing() > 0 {
            return Err(trace.unsuited("is cut off, and resampling would hide that"));
        }
        if shortest_gap(trace)? < step * (1.0 - NEAR) {
            let message = "some points are less than a step apart, so detail may be lost";
            notes.push(Note::new(NoteCode::DetailLost, message).about(&trace.id));
        }
        let start = options.x_start.unwrap_or(trace.x(0));
        let last = trace.x(trace.points().saturating_sub(1));
        let points = ((last - start) / step + NEAR).floor() + 1.0;
        let all = points * trace.scans() as f64;
        if points < 1.0 || !(1.0..=MOST_POINTS.min(usize::MAX as f64 / 64.0)).contains(&all) {
            return Err(trace.unsuited(&format!("would have {all} points from {start:?} in steps of {step:?}")));
        }
        let points = points as usize;
        let source = trace.clone();
        let is_single = self == Self::Hold && trace.is_single_precision();
        let samples = Form { len: all as usize, is_single, ..Form::of(trace) }.computed(move |first, numbers| {
            let mut span = Span::default();
            for (index, point) in (first..).zip(numbers.chunks_mut(source.columns())) {
                let x = start + (index % points) as f64 * step;
                span.move_to(&source, index / points, x + step * NEAR);
                span.fill(point, self, x);
            }
        });
        let axis = Axis::linear(trace.axis.domain, start, step).in_unit(&trace.axis.unit);
        let mut even = trace.with_points(axis, samples, (points, trace.scans()));
        even.pre_trigger = trace.pre_trigger.map(|before| ((trace.x(before) - start) / step).round() as usize);
        if self == Self::Hold && may_be_logic && is_logic(trace)? {
            even.kind = Kind::Digital;
        }
        let how = if self == Self::Hold { "holding each value until the next" } else { "linear interpolation" };
        note_once(notes, Note::new(NoteCode::Converted, format!("resampled in steps of {step:?}, by {how}")));
        Ok(even)
    }
}

/// Two neighbouring points of a scan.
#[derive(Default)]
struct Span {
    /// The scan and the first of the points, once there is one.
    at: Option<(usize, usize)>,
    xs: [f64; 2],
    numbers: Vec<f64>,
}

impl Span {
    /// Takes the last point that is not after `x`, which never falls within a scan.
    fn move_to(&mut self, trace: &Trace, scan: usize, x: f64) {
        let points = trace.points();
        let known = self.at.filter(|&(own, _)| own == scan);
        if known.is_some() && x < self.xs[1] {
            return;
        }
        let x_of = |index: usize| if index < points { trace.axis.value(index) } else { f64::INFINITY };
        // The point is usually the next one, so the search widens from here before it halves.
        let mut low = known.map_or(0, |(_, index)| index);
        let mut width = 1;
        if x < x_of(low) {
            return *self = Self { at: None, xs: [x; 2], numbers: vec![f64::NAN; 2 * trace.columns()] };
        }
        while x_of(low + width) <= x && low + width < points {
            low += width;
            width *= 2;
        }
        while width > 1 {
            width /= 2;
            low += if x_of(low + width) <= x && low + width < points { width } else { 0 };
        }
        let first = scan * points + low;
        let xs = [x_of(low), x_of(low + 1)];
        *self = Self { at: Some((scan, low)), xs, numbers: trace.numbers_in(first..first + 2) };
    }

    fn fill(&self, point: &mut [f64], resampling: Resampling, x: f64) {
        let (before, after) = self.numbers.split_at(point.len());
        let share = (x - self.xs[0]) / (self.xs[1] - self.xs[0]);
        for ((number, &before), after) in point.iter_mut().zip(before).zip(after) {
            let is_between = resampling == Resampling::Linear && share > 0.0;
            *number = if is_between { before + (after - before) * share } else { before };
        }
    }
}

fn shortest_gap(trace: &Trace) -> Result<f64> {
    let mut shortest = f64::INFINITY;
    let mut last = trace.x(0);
    for index in 1..trace.points() {
        let x = trace.x(index);
        if x < last || !(x - last).is_finite() {
            return Err(trace.unsuited(&format!("has an x that falls at point {index}, and so cannot be resampled")));
        }
        shortest = shortest.min(x - last);
        last = x;
    }
    Ok(shortest)
}

fn is_logic(trace: &Trace) -> Result<bool> {
    let mut is_logic = trace.columns() == 1 && trace.unit.is_empty();
    trace.each_chunk(|_, levels: &[f64]| {
        is_logic &= levels.iter().all(|&level| level == 0.0 || level == 1.0);
        Ok(())
    })?;
    Ok(is_logic)
}
