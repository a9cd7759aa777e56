//! From a scan's classes to its preamble and its records.

use crate::error::{Error, Result};
use crate::model::narrow;
use crate::sdd::records::{CLASSES, Preamble, Scan, WORD};
use crate::wire::Payload;
use crate::wire::tree::{self, Node, Typed};

impl Scan {
    /// Computes the preamble and `HEADLEN` from the lengths of the classes.
    pub(crate) fn lay_out(&mut self) -> Result<()> {
        /// `byte_order`, `preamble` and `gap` come before class 1.
        const FIRST_CLASS: usize = 3;

        let count = 13 + if self.class15.is_empty() { usize::from(!self.class14.is_empty()) } else { 2 };
        self.preamble = Preamble { class_count: count as i16, ..Preamble::default() };
        // UniPOPS wants the end of the last class too, where there is room for it.
        for class in 0..CLASSES.min(count + 1) {
            self.preamble.starts[class] = narrow("preamble.starts", self.child_offset(FIRST_CLASS + class) / WORD + 1)?;
        }
        self.basic.headlen = Some(self.child_offset(FIRST_CLASS + CLASSES) as f64);
        Ok(())
    }

    /// The bytes of the scan in whole records, proved to read back as the same scan.
    pub(in crate::sdd) fn to_records(&self, record_size: usize) -> Result<Payload> {
        let len = self.size() - self.padding.len();
        let padded = Self { padding: Payload::zeros(len.next_multiple_of(record_size) - len), ..self.clone() };
        let bytes = tree::assemble(&padded, self.byte_order)?;
        match Self::decode(&bytes, self.byte_order) {
            _ if !self.is_whole() => Err(Error::refused(
                "data",
                format!("DATALEN is {}, and there are {}", self.data_len(), self.data.len()),
            )),
            Some(read_back) if read_back.same(&padded) => Ok(bytes),
            Some(read_back) => Err(tree::reads_back_differently(&padded, &read_back)),
            None => Err(Error::refused("preamble", "it does not fit the header's classes and HEADLEN")),
        }
    }
}
