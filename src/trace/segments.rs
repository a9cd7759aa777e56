//! Scans that each have a trigger of their own, as an oscilloscope's segments and frames do.
//!
//! A trigger falls between two samples, so each scan's x is a fraction of a step off the others'. The
//! trace's axis is that of its first scan, and a scan variable says how far each is from that.

use super::{Axis, Domain, Trace};
use crate::error::Result;

/// The name of the scan variable.
const X_OFFSET: &str = "x offset";

impl Trace {
    /// The same trace, with the x of each scan moved by its offset. [`scan`](Self::scan) gives that x.
    ///
    /// ```
    /// use labfmt::{Axis, Domain, Trace};
    ///
    /// let trace = Trace::new("C1", Axis::linear(Domain::Time, -1.0, 1.0), &[0.0; 6]).split(2)?;
    /// let segments = trace.with_x_offsets(&[0.0, 0.25])?;
    /// assert_eq!((segments.x(0), segments.scan(1)?.x(0), segments.x_offset(1)), (-1.0, -0.75, 0.25));
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// There must be one finite offset for each scan, and x must not be logarithmic.
    pub fn with_x_offsets(&self, offsets: &[f64]) -> Result<Self> {
        if offsets.len() != self.scans() || !offsets.iter().all(|offset| offset.is_finite()) {
            return Err(self.unsuited(&format!("needs a finite x offset for each of its {} scans", self.scans())));
        }
        if self.axis.ratio().is_some() {
            return Err(self.unsuited("has a logarithmic x, which cannot be moved"));
        }
        let mut trace = self.clone();
        trace.set_x_offsets(offsets);
        Ok(trace.at_own_x())
    }

    /// How far the x of a scan is from [`axis`](Self::axis), which is that of the first. For most traces it is 0.
    pub fn x_offset(&self, scan: usize) -> f64 {
        let offset = self.x_offsets().map_or(0.0, |offsets| offsets.value(scan));
        if offset.is_finite() { offset } else { 0.0 }
    }

    /// Gives the scans their triggers. Times that are all 0 are unknown. The axis must be that of the first scan.
    pub(crate) fn set_triggers(&mut self, triggers: &[Trigger]) {
        let [first, _, ..] = triggers else { return };
        let times: Vec<f64> = triggers.iter().map(|trigger| trigger.time).collect();
        let offsets: Vec<f64> = triggers.iter().map(|trigger| trigger.start - first.start).collect();
        self.scan_axis = times.iter().any(|&time| time != 0.0).then(|| Axis::listed(Domain::Time, &times));
        self.set_x_offsets(&offsets);
    }

    /// The trigger of each scan. Its time is 0 unless the scans are told apart by seconds.
    pub(crate) fn triggers(&self) -> Vec<Trigger> {
        let times = self.scan_axis.as_ref().filter(|axis| axis.unit == "s");
        let offsets = self.x_offsets();
        let of_scan = |axis: Option<&Axis>, scan| axis.map(|axis| axis.value(scan)).filter(|value| value.is_finite());
        let start = self.axis.value(0);
        let trigger = |scan| Trigger {
            time: of_scan(times, scan).unwrap_or(0.0),
            start: start + of_scan(offsets.as_ref(), scan).unwrap_or(0.0),
        };
        (0..self.scans()).map(trigger).collect()
    }

    /// After scans have been left out: moves the axis to the first that is left.
    pub(super) fn at_own_x(mut self) -> Self {
        if self.x_offsets().is_none() {
            return self;
        }
        let first = self.x_offset(0);
        let has_several = self.window.scans > 1;
        self.axis = self.axis.shifted(first);
        if let Some(scan_axis) = &mut self.scan_axis {
            scan_axis.change_variable(X_OFFSET, |offsets| has_several.then(|| offsets.shifted(-first)));
        }
        self
    }

    fn x_offsets(&self) -> Option<Axis> {
        let mut variables = self.scan_axis.as_ref()?.variables();
        variables
            .find(|(name, offsets)| *name == X_OFFSET && offsets.unit == self.axis.unit)
            .map(|(_, offsets)| offsets)
    }

    fn set_x_offsets(&mut self, offsets: &[f64]) {
        if let Some(scan_axis) = &mut self.scan_axis {
            scan_axis.change_variable(X_OFFSET, |_| None);
        }
        if offsets.iter().any(|&offset| offset != 0.0) {
            let scan_axis = self.scan_axis.take().unwrap_or_else(|| Axis::linear(Domain::Index, 0.0, 1.0));
            let offsets = Axis::listed(Domain::Other, offsets).in_unit(&self.axis.unit);
            self.scan_axis = Some(scan_axis.and_variable(X_OFFSET, offsets, self.scans()));
        }
    }
}

/// When one scan was triggered, and where that puts its points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Trigger {
    /// In seconds, usually from the first trigger of the sequence.
    pub(crate) time: f64,
    /// The x of the scan's first point.
    pub(crate) start: f64,
}
