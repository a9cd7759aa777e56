//! The records, as they lie in the file.
//!
//! A field that came with a later revision is an `Option`, present as far as the record reaches.
//! Where such a field widens an older one, it wins, and the older one is a rounded copy.

mod channel;
pub(super) mod codes;
mod data;
mod file;
mod revision;
mod scan;

pub use channel::{Channel, Unit, Window};
pub(super) use data::saturated;
pub use data::{DataHeader, Values, VectorHeader};
pub use file::{Comment, FileHeader, Measurement, Unique};
pub use revision::Revision;
pub use scan::{ScanBig, ScanFlags, ScanRecord, ScanStruct, ScanVariable};

use crate::wire::{Payload, Record};

/// The type and size that every record starts with.
pub(super) const FRAME: usize = 6;

/// A record whose size depends only on its revision.
pub(super) trait Revised: Record {
    const TYPE: i16;
    /// Its size in revisions 1, 2 and 3.
    const SIZES: [usize; 3];

    fn extra_mut(&mut self) -> &mut Payload;
}

macro_rules! revised {
    ($($record:ty: $type:literal, $sizes:expr;)*) => {$(
        impl Revised for $record {
            const TYPE: i16 = $type;
            const SIZES: [usize; 3] = $sizes;

            fn extra_mut(&mut self) -> &mut Payload {
                &mut self.extra
            }
        }
    )*};
}

revised! {
    FileHeader: 10, [64, 64, 80];
    Measurement: 11, [102, 140, 156];
    DataHeader: 12, [114, 134, 148];
    VectorHeader: 13, [18, 18, 18];
    Channel: 14, [146, 192, 212];
    ScanBig: 18, [20, 20, 20];
}

pub(super) const SCAN_STRUCT: i16 = 15;
pub(super) const X_VALUES: i16 = 16;
pub(super) const Y_VALUES: i16 = 17;
pub(super) const SCAN_VARIABLE: i16 = 19;
pub(super) const COMMENT: i16 = 20;
