//! Adding up bytes, for a checksum.

use super::{Payload, reading};
use crate::error::Result;

pub(crate) fn byte_sum(bytes: &[u8]) -> u64 {
    // The sum of so few fits 16 bits, of which a vector holds the most.
    let sum_of_few = |few: &[u8]| few.iter().fold(0_u16, |sum, &byte| sum.wrapping_add(byte.into()));
    bytes.chunks(256).map(|few| u64::from(sum_of_few(few))).sum()
}

impl Payload {
    pub(crate) fn byte_sum(&self) -> Result<u64> {
        reading(|| Ok(self.chunks(..).map(|chunk| byte_sum(&chunk)).sum()))
    }
}
