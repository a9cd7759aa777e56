//! Some of a trace's scans and points, and their stored bytes.

use std::ops::{Bound, Range, RangeBounds};

use super::{CHUNK, Trace, Window};
use crate::error::Result;
use crate::wire::{Joiner, Payload, Spool, reading};

impl Trace {
    /// The scans in `range`, from 0, as far as they exist. Each point keeps its x.
    ///
    /// # Errors
    /// There is no scan in the range.
    pub fn scans_in(&self, range: impl RangeBounds<usize>) -> Result<Self> {
        Ok(self.narrowed(self.scan_span(range)?, 0..self.window.points))
    }

    /// The points of each scan whose x is in `range`. A continuous trace becomes one scan.
    ///
    /// ```
    /// use labfmt::{Axis, Domain, Trace};
    ///
    /// let trace = Trace::new("t", Axis::linear(Domain::Time, 0.0, 0.1), &[1.0, 2.0, 3.0, 4.0, 5.0]);
    /// assert_eq!(trace.points_in(0.1..=0.3)?.values::<f32>()?, [2.0, 3.0, 4.0]);
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// There is no point in the range, or x leaves the range and comes back.
    pub fn points_in(&self, range: impl RangeBounds<f64>) -> Result<Self> {
        let trace = self.joined();
        Ok(trace.narrowed(0..trace.window.scans, trace.point_span(range)?))
    }

    pub(crate) fn scan_span(&self, range: impl RangeBounds<usize>) -> Result<Range<usize>> {
        let mut chosen = (0..self.scans()).filter(|scan| range.contains(scan));
        let first = chosen.next();
        let first =
            first.ok_or_else(|| self.unsuited(&format!("has scans 0 to {}, and none of those", self.scans() - 1)))?;
        Ok(first..chosen.next_back().unwrap_or(first) + 1)
    }

    pub(crate) fn point_span(&self, range: impl RangeBounds<f64>) -> Result<Range<usize>> {
        let points = self.points();
        let [first, last] = [0, points.saturating_sub(1)].map(|index| self.axis.value(index));
        // An x that prints as the limit counts as on it, whatever rounding did to its last bits.
        let slack = |x: f64| ((last - first) / points as f64).abs().min(x.abs().max(1e-300) * 1e3) * 1e-6;
        let slack = |limit: f64| slack(if self.axis.step().is_some() { f64::MAX } else { limit });
        let is_above = |x: f64| match range.start_bound() {
            Bound::Included(&low) => x >= low - slack(low),
            Bound::Excluded(&low) => x > low + slack(low),
            Bound::Unbounded => true,
        };
        let is_below = |x: f64| match range.end_bound() {
            Bound::Included(&high) => x <= high + slack(high),
            Bound::Excluded(&high) => x < high - slack(high),
            Bound::Unbounded => true,
        };
        let span = if self.axis.step().or(self.axis.ratio()).is_some() {
            let (entered, inside): (&dyn Fn(f64) -> bool, &dyn Fn(f64) -> bool) =
                if first <= last { (&is_above, &is_below) } else { (&is_below, &is_above) };
            first_where(points, |at| entered(self.axis.value(at)))..first_where(points, |at| {
                !inside(self.axis.value(at))
            })
        } else {
            let is_in = |at: &usize| is_above(self.axis.value(*at)) && is_below(self.axis.value(*at));
            let start = (0..points).find(is_in).unwrap_or(points);
            let end = start + (start..points).take_while(is_in).count();
            if let Some(again) = (end..points).find(is_in) {
                return Err(self.unsuited(&format!("has an x that leaves the range and comes back at point {again}")));
            }
            start..end
        };
        if span.is_empty() {
            let unit = &self.axis.unit;
            return Err(self
                .unsuited(format!("has no point in that range: x runs from {first:?} to {last:?} {unit}").trim_end()));
        }
        Ok(span)
    }

    /// These `points` of these `scans`, which must exist.
    pub(crate) fn narrowed(&self, scans: Range<usize>, points: Range<usize>) -> Self {
        let Window { first, pitch, .. } = self.window;
        let window = Window {
            first: first + scans.start * pitch + points.start,
            points: points.len(),
            pitch,
            scans: scans.len(),
        };
        // One scan has no pitch of its own, and needs none to be split or joined.
        let window = if scans.len() == 1 { Window { pitch: window.points, ..window } } else { window };
        let skipped = points.start + if self.continuous { scans.start * self.window.points } else { 0 };
        let within = |point: usize| point.clamp(points.start, points.end) - points.start;
        Self {
            window,
            axis: self.axis.skip(skipped),
            scan_axis: self.scan_axis.as_ref().map(|axis| axis.skip(scans.start)),
            valid: within(self.valid.start)..within(self.valid.end),
            pre_trigger: self.pre_trigger.and_then(|before| before.checked_sub(skipped)),
            ..self.clone()
        }
        .at_own_x()
    }

    /// The points as they are stored, one scan after another.
    pub(crate) fn stored_bytes(&self, spool: &Spool) -> Result<Payload> {
        reading(|| self.copy_stored(spool))
    }

    fn copy_stored(&self, spool: &Spool) -> Result<Payload> {
        let Window { first, points, pitch, .. } = self.window;
        let len = self.len();
        let mut out = Joiner::spooled(spool);
        let mut at = 0;
        let mut outcome = Ok(());
        while at < len && outcome.is_ok() {
            let start = first + at / points * pitch + at % points;
            let count = (points - at % points).min(len - at).min(CHUNK);
            self.samples.read_stored(start..start + count, &mut |bytes| {
                if outcome.is_ok() {
                    outcome = out.copy(bytes);
                }
            });
            at += count;
        }
        Ok(outcome.and_then(|()| out.finish())?)
    }
}

/// The first index below `len` from which `holds` is true, or `len`.
pub(crate) fn first_where(len: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut low = 0;
    let mut high = len;
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    low
}
