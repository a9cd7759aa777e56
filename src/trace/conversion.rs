//! A trace's values or x in another unit.

use super::{Axis, Trace, Unit, Units};
use crate::error::Result;
use crate::note::{Note, NoteCode};

/// What a number in the unit `from` is multiplied by to be in `to`. A blank unit is not stated, and converts to none.
pub(crate) fn factor_between(from: &str, to: &str) -> Option<f64> {
    if from == to {
        return Some(1.0);
    }
    if from.trim().is_empty() || to.trim().is_empty() {
        return None;
    }
    Unit::parse(from).factor_to(&Unit::parse(to))
}

impl Trace {
    /// Converts its values to `unit`, if that measures the same. Returns whether it does.
    pub(crate) fn convert_values(&mut self, unit: &str, notes: &mut Vec<Note>) -> bool {
        let Some(factor) = factor_between(&self.unit, unit) else { return false };
        if self.unit != unit {
            self.samples.scale(factor);
            let message = format!("values converted from {} to {unit}", self.unit);
            notes.push(Note::new(NoteCode::Converted, message).about(&self.id));
            // A format works out the units of the channels from the trace's, where they have none.
            for sensor in self.response.iter_mut().chain(&mut self.reference) {
                sensor.unit.clear();
            }
            unit.clone_into(&mut self.unit);
        }
        true
    }

    /// Puts it in the `unit` that a user asked for: by converting, or else by calling it that.
    #[cfg(feature = "convert")]
    pub(crate) fn take_unit(&mut self, unit: &str, notes: &mut Vec<Note>) {
        if self.convert_values(unit, notes) {
            return;
        }
        if !self.unit.trim().is_empty() {
            let message = format!("{:?} does not convert to {unit:?}, so the numbers stay as they are", self.unit);
            notes.push(Note::new(NoteCode::UnitLost, message).about(&self.id));
        }
        unit.clone_into(&mut self.unit);
    }

    /// The same trace with every value multiplied by `factor`.
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        let mut scaled = self.clone();
        scaled.samples.scale(factor);
        scaled
    }

    /// False if the same quantity takes another number in `other`, which has another unit of its kind, or is rms for peak.
    pub(crate) fn is_stated_as(&self, other: &Self) -> bool {
        let has_other_level =
            self.level.exponent != 0.0 && self.level.peak.zip(other.level.peak).is_some_and(|(a, b)| a != b);
        !has_other_level && factor_between(&self.unit, &other.unit).is_none_or(|factor| factor == 1.0)
    }

    /// The same quantity in the unit of `other`, and as peak or rms like it, as far as this trace says what it is in.
    pub(crate) fn restated_as(&self, other: &Self, notes: &mut Vec<Note>) -> Result<Self> {
        let mut restated = self.clone();
        match (self.is_peak(), other.level.peak) {
            (Some(own), Some(peak)) if own != peak => {
                restated = self.in_units(Units::Peak)?;
                restated.rescale(peak)?;
                let message =
                    if peak { "values converted from rms to peak" } else { "values converted from peak to rms" };
                notes.push(Note::new(NoteCode::Converted, message).about(&self.id));
            }
            (None, Some(false)) => restated.unit = format!("{} rms", self.unit).trim().to_owned(),
            _ => {}
        }
        restated.convert_values(&other.unit, notes);
        Ok(restated)
    }

    /// Converts its x to `unit`, if that measures the same. Returns whether it does.
    pub(crate) fn convert_x(&mut self, unit: &str, notes: &mut Vec<Note>) -> bool {
        let Some(factor) = factor_between(&self.axis.unit, unit) else { return false };
        if factor != 1.0 {
            self.axis.scale(factor);
            self.level.noise_bandwidth = self.level.noise_bandwidth.map(|width| width * factor);
            let message = format!("x converted from {} to {unit}", self.axis.unit);
            notes.push(Note::new(NoteCode::Converted, message).about(&self.id));
        }
        unit.clone_into(&mut self.axis.unit);
        true
    }

    /// Converts its x to the unit that a format means when it stores none: seconds, hertz, rpm or km/s.
    pub(crate) fn convert_x_to_usual(&mut self, notes: &mut Vec<Note>) {
        self.convert_x(self.axis.domain.unit(), notes);
    }
}

impl Axis {
    /// Whether its unit is another than its domain's usual one.
    pub(crate) fn has_unusual_unit(&self) -> bool {
        self.unit != self.domain.unit()
    }
}
