//! The groups of records that the file header counts and locates.

use crate::error::{Error, Result};
use crate::sdf::records::FRAME;
use crate::sdf::records::{COMMENT, Revised, SCAN_STRUCT, SCAN_VARIABLE, X_VALUES, Y_VALUES};
use crate::sdf::{Channel, DataHeader, File, FileHeader, ScanBig, VectorHeader};
use crate::wire::Payload;
use crate::wire::tree::Node;

/// A group, in the order that instruments write them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    Data,
    Vectors,
    Channels,
    Unique,
    Scan,
    ScanRecords,
    Comments,
    X,
    Y,
}

/// A group's fields in a [`File`], and the stem of its count and offset in the header.
pub(crate) struct Names {
    pub(crate) records: &'static str,
    pub(crate) gap: &'static str,
    pub(crate) stem: &'static str,
}

macro_rules! groups {
    ($($group:ident: $records:ident, $gap:ident, $stem:literal;)*) => {
        impl Group {
            pub(crate) const ALL: [Self; 9] = [$(Self::$group),*];

            pub(crate) fn names(self) -> Names {
                match self {
                    $(Self::$group => Names { records: stringify!($records), gap: stringify!($gap), stem: $stem },)*
                }
            }

            /// The number of records that the file has.
            pub(crate) fn held(self, file: &File) -> usize {
                match self { $(Self::$group => file.$records.iter().len(),)* }
            }

            /// The bytes that they take.
            pub(crate) fn size(self, file: &File) -> usize {
                match self { $(Self::$group => file.$records.size(),)* }
            }

            pub(crate) fn gap(self, file: &File) -> &Payload {
                match self { $(Self::$group => &file.$gap,)* }
            }

            pub(crate) fn gap_mut(self, file: &mut File) -> &mut Payload {
                match self { $(Self::$group => &mut file.$gap,)* }
            }
        }
    };
}

groups! {
    Data: data, data_gap, "data";
    Vectors: vectors, vectors_gap, "vector";
    Channels: channels, channels_gap, "channel";
    Unique: unique, unique_gap, "unique";
    Scan: scan, scan_gap, "scan";
    ScanRecords: scan_records, scan_records_gap, "scan_record";
    Comments: comments, comments_gap, "comment";
    X: x, x_gap, "x";
    Y: y, y_gap, "y";
}

impl Group {
    /// The count and offset that the header states.
    pub(crate) fn stated(self, header: &FileHeader) -> (i16, i32) {
        match self {
            Self::Data => (header.data_count, header.data_offset),
            Self::Vectors => (header.vector_count, header.vector_offset),
            Self::Channels => (header.channel_count, header.channel_offset),
            Self::Unique => (header.unique_count, header.unique_offset),
            Self::Scan => (header.scan_count, header.scan_offset),
            Self::ScanRecords => header.scan_record_count.zip(header.scan_record_offset).unwrap_or((0, -1)),
            Self::Comments => header.comment_count.zip(header.comment_offset).unwrap_or((0, -1)),
            Self::X => (header.x_count, header.x_offset),
            Self::Y => (1, header.y_offset),
        }
    }

    pub(crate) fn state(self, header: &mut FileHeader, count: i16, offset: i32) -> Result<()> {
        match self {
            Self::ScanRecords | Self::Comments if header.comment_offset.is_none() && count == 0 => {}
            Self::ScanRecords | Self::Comments if header.comment_offset.is_none() => {
                return Err(Error::refused(self.names().records, "only revision 3 has these"));
            }
            Self::Data => (header.data_count, header.data_offset) = (count, offset),
            Self::Vectors => (header.vector_count, header.vector_offset) = (count, offset),
            Self::Channels => (header.channel_count, header.channel_offset) = (count, offset),
            Self::Unique => (header.unique_count, header.unique_offset) = (count, offset),
            Self::Scan => (header.scan_count, header.scan_offset) = (count, offset),
            Self::ScanRecords => (header.scan_record_count, header.scan_record_offset) = (Some(count), Some(offset)),
            Self::Comments => (header.comment_count, header.comment_offset) = (Some(count), Some(offset)),
            Self::X => (header.x_count, header.x_offset) = (count, offset),
            Self::Y => header.y_offset = offset,
        }
        Ok(())
    }

    pub(crate) fn has_type(self, record_type: i16) -> bool {
        match self {
            Self::Data => record_type == DataHeader::TYPE,
            Self::Vectors => record_type == VectorHeader::TYPE,
            Self::Channels => record_type == Channel::TYPE,
            Self::Unique => !(FileHeader::TYPE..=COMMENT).contains(&record_type),
            Self::Scan => record_type == SCAN_STRUCT,
            Self::ScanRecords => [ScanBig::TYPE, SCAN_VARIABLE].contains(&record_type),
            Self::Comments => record_type == COMMENT,
            Self::X => record_type == X_VALUES,
            Self::Y => record_type == Y_VALUES,
        }
    }
}

/// An offset or a size, which must fit a signed 32-bit field.
pub(crate) fn within_limit(bytes: usize) -> Result<i32> {
    i32::try_from(bytes).map_err(|_| {
        Error::does_not_fit(format!("an SDF file holds less than 2 GiB, and this one needs {bytes} bytes"))
    })
}

impl File {
    /// The groups by offset. One that the header does not have goes where instruments put it.
    pub(crate) fn groups_in_order(&self) -> [Group; 9] {
        let mut groups = Group::ALL;
        let mut offsets = [0; 9];
        let mut next = i32::MAX;
        for group in Group::ALL.into_iter().rev() {
            let (count, offset) = group.stated(&self.header);
            next = if count > 0 && offset > 0 { offset } else { next };
            offsets[group as usize] = next;
        }
        groups.sort_by_key(|&group| offsets[group as usize]);
        groups
    }

    pub(crate) fn file_order(&self) -> Vec<&'static str> {
        let groups = self.groups_in_order().map(Group::names).map(|names| [names.records, names.gap]);
        [&["signature", "header", "measurement", "measurement_gap"], groups.as_flattened(), &["chained"]].concat()
    }

    /// The bytes of this logical file alone.
    pub(crate) fn own_size(&self) -> usize {
        self.size() - self.chained.size()
    }
}

/// The group whose record starts this gap, if one of the standard records does.
pub(crate) fn uncounted(gap: &Payload) -> Option<Group> {
    let record_type = super::record_type(gap, 0)?;
    let is_whole = super::stored_size(gap).is_some_and(|stored| (FRAME..=gap.len()).contains(&stored));
    Group::ALL.into_iter().find(|&group| {
        is_whole && group.has_type(record_type) && (group != Group::Unique || (1000..=2000).contains(&record_type))
    })
}

impl File {
    pub(crate) fn has_uncounted_records(&self) -> bool {
        self.gaps().any(|(_, gap)| uncounted(gap).is_some())
    }

    /// Each gap that holds anything, by name.
    pub(crate) fn gaps(&self) -> impl Iterator<Item = (&'static str, &Payload)> {
        let after_groups = Group::ALL.into_iter().map(|group| (group.names().gap, group.gap(self)));
        [("measurement_gap", &self.measurement_gap)].into_iter().chain(after_groups).filter(|(_, gap)| !gap.is_empty())
    }
}
