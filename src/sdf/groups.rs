//! The groups of records that the file header counts and locates.

use super::records::{COMMENT, Revised, SCAN_STRUCT, SCAN_VARIABLE, X_VALUES, Y_VALUES};
use super::{Channel, DataHeader, File, FileHeader, ScanBig, ScanRecord, VectorHeader};
use crate::error::{Error, Result};
use crate::model::narrow;
use crate::wire::Payload;
use crate::wire::tree::Node;

/// A group, in the order that instruments write them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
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
pub(super) struct Names {
    pub(super) records: &'static str,
    pub(super) gap: &'static str,
    pub(super) stem: &'static str,
}

macro_rules! groups {
    ($($group:ident: $records:ident, $gap:ident, $stem:literal;)*) => {
        impl Group {
            pub(super) const ALL: [Self; 9] = [$(Self::$group),*];

            pub(super) fn names(self) -> Names {
                match self {
                    $(Self::$group => Names { records: stringify!($records), gap: stringify!($gap), stem: $stem },)*
                }
            }

            /// The records that the file has, and the bytes that they take.
            pub(super) fn held(self, file: &File) -> (usize, usize) {
                match self { $(Self::$group => (file.$records.iter().len(), file.$records.size()),)* }
            }

            pub(super) fn gap(self, file: &File) -> &Payload {
                match self { $(Self::$group => &file.$gap,)* }
            }

            pub(super) fn gap_mut(self, file: &mut File) -> &mut Payload {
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
    pub(super) fn stated(self, header: &FileHeader) -> (i16, i32) {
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

    pub(super) fn state(self, header: &mut FileHeader, count: i16, offset: i32) -> Result<()> {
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

    pub(super) fn has_type(self, record_type: i16) -> bool {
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
pub(super) fn within_limit(bytes: usize) -> Result<i32> {
    i32::try_from(bytes)
        .map_err(|_| Error::unsupported(format!("an SDF file holds less than 2 GiB, and this one needs {bytes} bytes")))
}

impl File {
    /// The groups by offset. One that the header does not have goes where instruments put it.
    pub(super) fn groups_in_order(&self) -> [Group; 9] {
        let offset =
            |group: &Group| Some(group.stated(&self.header)).filter(|&(count, offset)| count > 0 && offset > 0);
        let mut groups = Group::ALL;
        groups.sort_by_key(|&group| {
            Group::ALL[group as usize..].iter().find_map(offset).map_or(i32::MAX, |(_, offset)| offset)
        });
        groups
    }

    pub(super) fn file_order(&self) -> Vec<&'static str> {
        let groups = self.groups_in_order().map(Group::names).map(|names| [names.records, names.gap]);
        [&["signature", "header", "measurement", "measurement_gap"], groups.as_flattened(), &["chained"]].concat()
    }

    /// The bytes of this logical file alone.
    pub(super) fn own_size(&self) -> usize {
        self.size() - self.chained.size()
    }

    /// Sets each record's stored size to the bytes that it takes.
    pub(super) fn restate_sizes(&mut self) -> Result<()> {
        macro_rules! restate {
            ($($records:expr),*) => {$(
                for record in IntoIterator::into_iter($records) {
                    record.record_size = within_limit(record.size())?;
                }
            )*};
        }
        restate!([&mut self.header], [&mut self.measurement], &mut self.data, &mut self.vectors, &mut self.channels);
        restate!(&mut self.unique, &mut self.scan, &mut self.comments, &mut self.x, &mut self.y);
        for record in &mut self.scan_records {
            match record {
                ScanRecord::Big(big) => restate!([big]),
                ScanRecord::Variable(variable) => restate!([variable]),
            }
        }
        Ok(())
    }

    /// Recomputes every count, record size and offset of the layout, after records have been
    /// added, removed or resized by hand. Gaps and the order of the groups are kept.
    ///
    /// ```
    /// # use labfmt::sdf::{Builder, Dataset};
    /// # let mut file = Builder::new().dataset(Dataset::time().vector(&[1.0])).build()?;
    /// file.channels.push(file.channels[0].clone());
    /// assert!(file.to_bytes().is_err());
    /// file.update_layout()?;
    /// assert!(file.to_bytes().is_ok());
    /// # Ok::<(), labfmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// The revision has no place for a record, there are more than 32767 of a kind, or the file passes 2 GiB.
    pub fn update_layout(&mut self) -> Result<()> {
        let chained = self.chained.len();
        for (index, file) in self.chained.iter_mut().enumerate() {
            file.update_own_layout(index + 1 < chained)?;
        }
        self.update_own_layout(chained > 0)
    }

    fn update_own_layout(&mut self, has_next: bool) -> Result<()> {
        self.restate_sizes()?;
        let mut at = self.signature.size() + self.header.size() + self.measurement.size() + self.measurement_gap.len();
        for group in self.groups_in_order() {
            let (count, size) = group.held(self);
            if count == 0 {
                *group.gap_mut(self) = Payload::default();
            }
            let offset = if count == 0 { -1 } else { within_limit(at)? };
            group.state(&mut self.header, narrow(group.names().records, count)?, offset)?;
            at += size + group.gap(self).len();
        }
        let end = within_limit(at)?;
        match &mut self.header.next_file_offset {
            Some(offset) => *offset = if has_next { end } else { -1 },
            None if has_next => return Err(Error::refused("chained", "only revision 3 can chain files")),
            None => {}
        }
        Ok(())
    }
}
