//! Traces in the units that a format holds.

use std::borrow::Cow;

use super::{Format, each_format};
use crate::model::Model;
use crate::note::Note;
use crate::trace::{Trace, Unit};

impl Format {
    /// `traces`, with values and x converted wherever the format would otherwise drop or change their unit.
    pub(super) fn in_its_units<'a>(
        self,
        traces: &'a [Trace],
        variant: Option<&str>,
        notes: &mut Vec<Note>,
    ) -> Cow<'a, [Trace]> {
        let stores_x_unit = each_format!(self, M => M::STORES_X_UNIT);
        let holds = |unit: &str| each_format!(self, M => M::holds_unit(unit, variant));
        let mut converted = Cow::Borrowed(traces);
        for (index, trace) in traces.iter().enumerate() {
            if !stores_x_unit && trace.axis.has_unusual_unit() {
                converted.to_mut()[index].convert_x_to_usual(notes);
            }
            if !trace.unit.is_empty() && !holds(&trace.unit) {
                let unit = Unit::parse(&trace.unit);
                if let Some(held) = [unit.to_string(), unit.in_si().to_string()].iter().find(|unit| holds(unit)) {
                    converted.to_mut()[index].convert_values(held, notes);
                }
            }
        }
        converted
    }
}
