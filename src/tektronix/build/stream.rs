//! The header and the checksum of a file that is still growing.

use super::{Builder, LARGEST_DOCUMENTED, headers};
use crate::error::{Error, Result};
use crate::model::scope::{Start, Streamed, Wrapping};
use crate::model::size;
use crate::tektronix::layout::Content;
use crate::wire::{byte_sum, encode, tree};

impl Streamed for Builder {
    fn start(mut self) -> Result<Start> {
        let (mut file, Some(coding)) = self.headers()? else { return Err(not_plain()) };
        if self.content != Content::Values {
            return Err(not_plain());
        }
        let room = size(LARGEST_DOCUMENTED) - file.fixed_size();
        let wrap = move |points: usize, sum: u64| {
            headers::set_length(&mut file, points)?;
            file.set_frames(vec![file.update.clone()])?;
            let head: Vec<u8> = tree::assemble(&file, file.byte_order)?.to_bytes().into();
            let tail = encode(&(byte_sum(&head) + sum), file.byte_order)?;
            Ok(Wrapping { head, tail })
        };
        Ok(Start { trace: self.traces.swap_remove(0), codec: coding.codec, room, wrap: Box::new(wrap) })
    }
}

fn not_plain() -> Error {
    Error::does_not_fit("only real values are streamed, and no envelope, IQ samples or logic lines")
}
