//! Recomputing the counts, sizes and offsets of records.

use crate::error::{Error, Result};
use crate::model::{narrow, size};
use crate::sdf::read::groups::{Group, within_limit};
use crate::sdf::trace::trace_count;
use crate::sdf::{File, ScanRecord};
use crate::wire::Payload;
use crate::wire::tree::Node;

impl File {
    /// Sets each record's stored size to the bytes that it takes.
    fn restate_sizes(&mut self) -> Result<()> {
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
    /// The revision has no place for a record, there are more than 32767 of a kind, or the file passes
    /// 2 GiB; or records that the traces need were removed. The file is then unchanged.
    pub fn update_layout(&mut self) -> Result<()> {
        let mut updated = self.clone();
        updated.restate_layout()?;
        for ((prefix, before), (_, after)) in self.logical().zip(updated.logical()) {
            let is_shorter = |group: &Group| group.held(before) < size(group.stated(&before.header).0);
            for group in Group::ALL.into_iter().filter(|group| is_shorter(group) || group.held(before) == 0) {
                if let Some(harm) = after.harm_without(group, is_shorter(&group)) {
                    let reason = format!("{harm}; `labfmt::File::remove_trace` removes a trace with all that it needs");
                    return Err(Error::refused(format!("{prefix}{}", group.names().records), reason));
                }
            }
        }
        *self = updated;
        Ok(())
    }

    /// What goes wrong for the traces now that `group` has no records, or has lost some.
    fn harm_without(&self, group: Group, has_lost: bool) -> Option<String> {
        let layout = self.layout();
        let found = self.y.as_ref().map_or(0, |y| y.values.len());
        match group {
            Group::Data | Group::Y if group.held(self) == 0 => Some("without them no trace can be read".to_owned()),
            Group::Vectors if has_lost && self.vectors.is_empty() => {
                Some("without them no value is corrected".to_owned())
            }
            Group::Vectors | Group::Channels => self.data.iter().enumerate().find_map(|(result, header)| {
                let cause = (0..trace_count(header))
                    .take(self.vectors.len() + 1)
                    .find_map(|vector| self.inputs(header, vector).err())?;
                Some(format!("result {result} cannot be read: {cause}"))
            }),
            Group::Data | Group::Scan | Group::ScanRecords if has_lost && found > layout.y_size => {
                Some(format!("the headers that are left describe {} of Y's {found} bytes", layout.y_size))
            }
            Group::X if layout.x_size > 0 => Some("a result has an arbitrary axis, which needs it".to_owned()),
            _ => None,
        }
    }

    /// Like [`Self::update_layout`], for a caller that answers for the records itself.
    pub(crate) fn restate_layout(&mut self) -> Result<()> {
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
            let count = group.held(self);
            let bytes = group.size(self);
            if count == 0 {
                *group.gap_mut(self) = Payload::default();
            }
            let offset = if count == 0 { -1 } else { within_limit(at)? };
            group.state(&mut self.header, narrow(group.names().records, count)?, offset)?;
            at += bytes + group.gap(self).len();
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
