//! Records 8 to 11 of dataset 58: what x, the numerator, the denominator and z measure.

use super::lines::field;
use super::units::UnitSystem;
use crate::convert::import::measure::{scale_of, unit_symbol};
use crate::convert::import::signal::note_once;
use crate::convert::uff::{Codes, DataType, axis_type};
use crate::note::{Note, NoteCode};
use crate::trace::{Axis, Domain};

pub(super) struct Characteristics {
    pub(super) codes: Codes,
    pub(super) label: String,
    pub(super) unit: String,
    /// Whether the unit is the file's own word, and not worked out from the data type.
    pub(super) is_labelled: bool,
}

impl Characteristics {
    pub(super) fn read(record: &str, system: Option<&UnitSystem>, is_rotation: bool, notes: &mut Vec<Note>) -> Self {
        let [data_type, length, force, temperature] =
            [0..10, 10..15, 15..20, 20..25].map(|columns| field(record, columns).parse().unwrap_or(0));
        let codes = Codes { data_type: DataType(data_type), exponents: [length, force, temperature] };
        let mut unit = unit_symbol(&field(record, 46..80));
        let is_labelled = !unit.is_empty();
        match system {
            Some(system) if is_labelled => {
                if let Some(own) = system.contradicts(&unit, codes, is_rotation) {
                    let message =
                        format!("values labelled {unit} are taken as that, though the file's units give {own}");
                    note_once(notes, Note::new(NoteCode::Doubtful, message));
                }
            }
            Some(system) => {
                unit = system.unit(codes, is_rotation).unwrap_or_default();
                if unit.is_empty() && codes.exponents != [0; 3] && !system.is_si() {
                    let message =
                        format!("the file's units are {:?}, not SI, and values are left in them", system.name);
                    note_once(notes, Note::new(NoteCode::ScaleAssumed, message));
                }
            }
            None => {}
        }
        Self { codes, label: field(record, 25..46), unit, is_labelled }
    }

    /// What it measures as an axis, and its unit.
    pub(super) fn axis(&self) -> Option<(Domain, String)> {
        let data_type = self.codes.data_type;
        let coded =
            Domain::ALL.into_iter().find(|&domain| data_type != DataType::UNKNOWN && axis_type(domain) == data_type);
        let scale = scale_of(&self.unit);
        // Orders are often labelled as the frequencies that they are multiples of.
        let by_unit = scale.map(|(domain, _)| domain).filter(|_| coded != Some(Domain::Order));
        let is_stated = !self.unit.is_empty() || data_type.0 > DataType::GENERAL.0;
        let domain = by_unit.or(coded).or(self.label.parse().ok()).or(is_stated.then_some(Domain::Other))?;
        let is_usual = self.unit.is_empty() || scale == Some((domain, 0));
        Some((domain, if is_usual { Axis::linear(domain, 0.0, 1.0).unit } else { self.unit.clone() }))
    }
}
