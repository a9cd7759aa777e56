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
            self.scan_record_count = None;
            self.comment_count = None;
            self.scan_record_offset = None;
            self.comment_offset = None;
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
            self.center_frequency = None;
            self.span = None;
            self.sweep_frequency = None;
            self.kind = None;
            self.real_time = None;
            self.detection = None;
            self.sweep_time = None;
        }
        if revision < Revision::Three {
            self.start_index = None;
            self.stop_index = None;
            self.exponential_average_count = None;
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
            self.x_start = None;
            self.x_step = None;
            self.scanned = None;
            self.window_applied = None;
        }
        if revision < Revision::Three {
            self.points = None;
            self.last_valid_index = None;
            self.oversampling = None;
            self.multi_pass = None;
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
            self.attributes = None;
            self.alias_protected = None;
            self.digital = None;
            self.scale = None;
            self.offset = None;
            self.gate_begin = None;
            self.gate_end = None;
            self.user_delay = None;
        }
        if revision < Revision::Three {
            self.delay = None;
            self.carrier_frequency = None;
            self.number = None;
            self.module_number = None;
        }
        self
    }
}
