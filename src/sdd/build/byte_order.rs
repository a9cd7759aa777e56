//! A scan in the other byte order.

use crate::error::{Error, Result};
use crate::sdd::records::{Scan, VALUE_SIZE, WORD};
use crate::wire::tree::{self, Place, Shape, Step};
use crate::wire::{ByteOrder, Joiner, Payload, Spool};

/// Refuses bytes that would mean something else in the other order if they were numbers.
pub(in crate::sdd) fn ensure_symmetric(path: &str, bytes: &Payload) -> Result<()> {
    let is_symmetric = |word: &[u8]| word.iter().all(|&byte| byte == word[0]);
    if bytes.is_zero() {
        return Ok(());
    }
    match (0..bytes.len()).step_by(WORD).position(|at| !is_symmetric(&bytes.peek(at, WORD))) {
        Some(word) => Err(unknown_type(path, word)),
        None => Ok(()),
    }
}

fn unknown_type(path: &str, word: usize) -> Error {
    let reason = "is not zero and could be text or a number, so its byte order cannot be changed";
    Error::refused(path, format!("word {} {reason}", word + 1))
}

impl Scan {
    /// The same scan for a file of that order. Errors call the scan `path`.
    pub(in crate::sdd) fn in_order(mut self, order: ByteOrder, path: &str, spool: &Spool) -> Result<Self> {
        /// A multiple of the size of a value.
        const BLOCK: usize = 1 << 16;

        if self.byte_order == order {
            return Ok(self);
        }
        let data = std::mem::take(&mut self.data);
        let padding = std::mem::take(&mut self.padding);
        let mut place = Place { path: path.to_owned(), ..Place::default() };
        // With those two gone, every payload left is header words of no known type.
        tree::walk(&self, &mut place, &mut |node, place| match node.shape() {
            Shape::Leaf(leaf) => {
                leaf.payload().map_or(Ok(()), |bytes| ensure_symmetric(&place.path, bytes)).map(|()| Step::Over)
            }
            _ => Ok(Step::Into),
        })?;
        let is_text = |word: &[u8; WORD]| {
            let end = word.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
            // A round big-endian number, such as 8.0, looks like a short text that ends in NULs.
            end == 0 || end > 2 && word[..end].iter().all(|byte| (b' '..=b'~').contains(byte))
        };
        if let Some(word) = self.open_parameters.openpar.iter().flatten().position(|word| !is_text(word.as_bytes())) {
            return Err(unknown_type(&format!("{path}.open_parameters.openpar"), word));
        }
        let mut swapped = Joiner::nested(spool);
        for at in (0..data.len()).step_by(BLOCK) {
            let mut block = data.peek(at, BLOCK).into_owned();
            block.as_chunks_mut::<VALUE_SIZE>().0.iter_mut().for_each(|value| value.reverse());
            swapped.copy(&block)?;
        }
        Ok(Self { byte_order: order, data: swapped.finish()?, padding, ..self })
    }
}
