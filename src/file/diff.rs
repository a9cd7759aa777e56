//! The differences between two files.

use std::collections::HashMap;

use super::File;
use crate::error::{Error, Result};
use crate::trace::{CHUNK, Trace, Units};
use crate::wire::reading;
use crate::wire::tree::{self, Mismatch};

/// One way in which two files differ.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Difference {
    /// A field, or the format itself under the path `format`.
    #[non_exhaustive]
    Field {
        /// Its full path.
        path: String,
        /// Its value in the first file, for display.
        left: String,
        /// Its value in the second file, for display.
        right: String,
    },
    /// The stored samples of a trace that both files have, as far as both reach.
    #[non_exhaustive]
    Samples {
        /// The trace's id.
        trace: String,
        /// How many points differ.
        count: usize,
        /// The index of the first.
        first: usize,
        /// The largest difference between calibrated values.
        largest: f64,
    },
}

impl File {
    /// [`try_diff`](Self::try_diff), with this crate's error type.
    #[doc(hidden)]
    pub fn diff(&self, other: &Self, visit: impl FnMut(Difference) -> Result<()>) -> Result<()> {
        self.try_diff(other, visit)
    }

    /// Each field that differs from `other`, then each trace whose samples do. There are none
    /// exactly when the two files have the same bytes.
    ///
    /// # Errors
    /// One of the files can no longer be read.
    pub fn differences(&self, other: &Self) -> Result<Vec<Difference>> {
        let mut differences = Vec::new();
        self.diff(other, |difference| {
            differences.push(difference);
            Ok(())
        })?;
        Ok(differences)
    }

    /// Visits the [`differences`](Self::differences) one at a time, until `visit` fails.
    ///
    /// # Errors
    /// One of the files can no longer be read, or `visit` fails.
    pub fn try_diff<E: From<Error>>(
        &self,
        other: &Self,
        visit: impl FnMut(Difference) -> Result<(), E>,
    ) -> Result<(), E> {
        reading(|| Ok(self.compare(other, visit)))?
    }

    fn compare<E: From<Error>>(
        &self,
        other: &Self,
        mut visit: impl FnMut(Difference) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.format() != other.format() {
            let [left, right] = [self, other].map(|file| file.format().to_string());
            return visit(Difference::Field { path: "format".to_owned(), left, right });
        }
        let mut bytes_differ = false;
        tree::compare(
            self.root(),
            other.root(),
            &mut String::new(),
            &mut |Mismatch { path, left, right, is_bytes }| {
                bytes_differ |= is_bytes;
                visit(Difference::Field { path: path.to_owned(), left, right })
            },
        )?;
        if !bytes_differ {
            return Ok(());
        }
        // Ids nearly always come in the same order, so few traces ever wait here.
        let mut others = other.traces();
        let mut waiting = HashMap::new();
        for left in self.traces() {
            while !waiting.contains_key(&left.id) {
                let Some(next) = others.next() else { break };
                waiting.insert(next.id.clone(), next);
            }
            if let Some(right) = waiting.remove(&left.id) {
                compare_samples(&left, &right)?.map_or(Ok(()), &mut visit)?;
            }
        }
        Ok(())
    }
}

fn compare_samples(left: &Trace, right: &Trace) -> Result<Option<Difference>> {
    let stored = [left.in_units(Units::Raw)?, right.in_units(Units::Raw)?];
    let columns = left.columns();
    let len = stored[0].len().min(stored[1].len());
    if columns != right.columns() {
        return Ok(None);
    }
    let [left_line, right_line] = [left, right].map(|trace| trace.codec().calibration);
    let mut count = 0;
    let mut first = None;
    let mut largest = 0.0_f64;
    let step = CHUNK.div_ceil(columns);
    let mut buffers = [Vec::new(), Vec::new()];
    for start in (0..len).step_by(step) {
        for (trace, buffer) in stored.iter().zip(&mut buffers) {
            buffer.resize(step.min(len - start) * columns, 0.0_f64);
            trace.read_columns_into(start, buffer)?;
        }
        let bytes = buffers.each_ref().map(|buffer| bytemuck::cast_slice::<f64, u8>(buffer));
        if bytes[0] == bytes[1] {
            continue;
        }
        for (index, (a, b)) in buffers[0].chunks(columns).zip(buffers[1].chunks(columns)).enumerate() {
            if a.iter().zip(b).any(|(a, b)| a.to_bits() != b.to_bits()) {
                count += 1;
                first.get_or_insert(start + index);
                largest = a
                    .iter()
                    .zip(b)
                    .map(|(a, b)| (left_line.apply(*a) - right_line.apply(*b)).abs())
                    .fold(largest, f64::max);
            }
        }
    }
    Ok(first.map(|first| Difference::Samples { trace: left.id.clone(), count, first, largest }))
}
