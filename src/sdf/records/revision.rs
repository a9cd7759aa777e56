//! The fields that each revision has, for new records. Their sizes are set with the file's offsets.

use super::codes::{Detection, Flag, MeasurementType, MultiPass};
use super::{Channel, DataHeader, FileHeader, Measurement, Revised, VectorHeader};

/// A revision of the format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Revision {
    /// Axes in `f32`, no scale for integer data, and every result scanned.
    One,
    /// At most 32767 points and scans; no comments, scan variables or chained files.
    Two,
    /// Everything.
    #[default]
    Three,
}

impl FileHeader {
    /// A record of revision 3 whose settings are all zero.
    pub(crate) fn newest() -> Self {
        Self {
            record_type: Self::TYPE,
            record_size: Self::SIZES[Revision::Three as usize] as i32,
            scan_record_count: Some(0),
            comment_count: Some(0),
            scan_record_offset: Some(0),
            comment_offset: Some(0),
            next_file_offset: Some(0),
            ..Self::default()
        }
    }

    /// Without the fields that came after `revision`.
    pub(crate) fn in_revision(mut self, revision: Revision) -> Self {
        if revision < Revision::Three {
            (self.scan_record_count, self.comment_count, self.scan_record_offset, self.comment_offset) =
                (None, None, None, None);
            self.next_file_offset = None;
        }
        self
    }
}

impl Measurement {
    /// A record of revision 3 whose settings are all zero.
    pub(crate) fn newest() -> Self {
        Self {
            record_type: Self::TYPE,
            record_size: Self::SIZES[Revision::Three as usize] as i32,
            unique_record: -1,
            center_frequency: Some(0.0),
            span: Some(0.0),
            sweep_frequency: Some(0.0),
            kind: Some(MeasurementType::SPECTRUM),
            real_time: Some(Flag::NO),
            detection: Some(Detection::SAMPLE),
            sweep_time: Some(0.0),
            start_index: Some(0),
            stop_index: Some(0),
            exponential_average_count: Some(0.0),
            ..Self::default()
        }
    }

    /// Without the fields that came after `revision`.
    pub(crate) fn in_revision(mut self, revision: Revision) -> Self {
        if revision < Revision::Two {
            (self.center_frequency, self.span, self.sweep_frequency, self.kind) = (None, None, None, None);
            (self.real_time, self.detection, self.sweep_time) = (None, None, None);
        }
        if revision < Revision::Three {
            (self.start_index, self.stop_index, self.exponential_average_count) = (None, None, None);
        }
        self
    }
}

impl DataHeader {
    /// A record of revision 3 whose settings are all zero.
    pub(crate) fn newest() -> Self {
        Self {
            record_type: Self::TYPE,
            record_size: Self::SIZES[Revision::Three as usize] as i32,
            unique_record: -1,
            x_start: Some(0.0),
            x_step: Some(0.0),
            scanned: Some(Flag::NO),
            window_applied: Some(Flag::NO),
            points: Some(0),
            last_valid_index: Some(0),
            oversampling: Some(0),
            multi_pass: Some(MultiPass::NONE),
            multi_pass_decimations: Some(0),
            ..Self::default()
        }
    }

    /// Without the fields that came after `revision`.
    pub(crate) fn in_revision(mut self, revision: Revision) -> Self {
        if revision < Revision::Two {
            (self.x_start, self.x_step, self.scanned, self.window_applied) = (None, None, None, None);
        }
        if revision < Revision::Three {
            (self.points, self.last_valid_index, self.oversampling, self.multi_pass) = (None, None, None, None);
            self.multi_pass_decimations = None;
        }
        self
    }
}

impl VectorHeader {
    /// A record of revision 3 whose settings are all zero.
    pub(crate) fn newest() -> Self {
        Self {
            record_type: Self::TYPE,
            record_size: Self::SIZES[Revision::Three as usize] as i32,
            unique_record: -1,
            ..Self::default()
        }
    }
}

impl Channel {
    /// A record of revision 3 whose settings are all zero.
    pub(crate) fn newest() -> Self {
        Self {
            record_type: Self::TYPE,
            record_size: Self::SIZES[Revision::Three as usize] as i32,
            unique_record: -1,
            attributes: Some(0),
            alias_protected: Some(Flag::NO),
            digital: Some(Flag::NO),
            scale: Some(0.0),
            offset: Some(0.0),
            gate_begin: Some(0.0),
            gate_end: Some(0.0),
            user_delay: Some(0.0),
            delay: Some(0.0),
            carrier_frequency: Some(0.0),
            number: Some(0),
            module_number: Some(0),
            ..Self::default()
        }
    }

    /// Without the fields that came after `revision`.
    pub(crate) fn in_revision(mut self, revision: Revision) -> Self {
        if revision < Revision::Two {
            (self.attributes, self.alias_protected, self.digital, self.scale) = (None, None, None, None);
            (self.offset, self.gate_begin, self.gate_end, self.user_delay) = (None, None, None, None);
        }
        if revision < Revision::Three {
            (self.delay, self.carrier_frequency, self.number, self.module_number) = (None, None, None, None);
        }
        self
    }
}
