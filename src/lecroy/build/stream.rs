//! The descriptor of a file that is still growing.

use super::{Builder, set_length};
use crate::error::Result;
use crate::lecroy::FORMAT;
use crate::lecroy::layout::NINE_DIGITS;
use crate::model::narrow;
use crate::model::scope::{Start, Streamed, Wrapping, too_many};
use crate::wire::tree;

impl Streamed for Builder {
    fn start(mut self) -> Result<Start> {
        let (mut file, coding) = self.headers()?;
        let [trace] = <[_; 1]>::try_from(self.traces).map_err(|traces| too_many(FORMAT, traces.len()))?;
        // The prefix cannot grow by a digit, since the samples are written behind it.
        let room = NINE_DIGITS.saturating_sub(file.stated_size());
        let wrap = move |points: usize, _| {
            set_length(&mut file.descriptor, points, 1)?;
            file.descriptor.data_size = narrow("descriptor.data_size", points * file.descriptor.width())?;
            file.update_prefix()?;
            Ok(Wrapping { head: tree::assemble(&file, file.byte_order)?.to_bytes().into(), tail: Vec::new() })
        };
        Ok(Start { trace, codec: coding.codec, room, wrap: Box::new(wrap) })
    }
}
