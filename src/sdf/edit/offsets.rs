//! Recomputing the counts, sizes and offsets of records.

use crate::error::{Error, Result};
use crate::model::narrow;
use crate::sdf::read::groups::within_limit;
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
