//! The building blocks of every format: bytes, text, codes, records and samples.

mod code;
mod codec;
mod document;
mod fields;
pub(crate) mod frames;
mod list;
mod order;
pub(crate) mod parallel;
mod payload;
mod piece;
mod record;

mod sample;
mod source;
mod spool;
mod stored;
mod stream;
mod sum;
mod text;
pub(crate) mod tree;

pub(crate) use code::{codes, parse_code};
pub use codec::{Calibration, Codec, SampleType};
pub(crate) use document::decode_document;
#[cfg(feature = "convert")]
pub(crate) use document::decode_export;
pub(crate) use fields::Fields;
pub(crate) use list::Item;
pub use list::List;
pub use order::ByteOrder;
pub use payload::{Payload, Reserved};
pub use record::MsbFirst;
pub(crate) use record::{Record, decode, encode, read_word, write_word};

pub(crate) use sample::numbers_of;
pub use sample::{Code, Real, Sample};
pub use source::catch_failed_reads;
pub(crate) use source::reading;
pub(crate) use spool::Joiner;
pub use spool::Spool;
pub use stream::FinishOnDrop;
pub(crate) use stream::earlier_failure;
pub(crate) use stream::{BATCH, Sink, Stream};
pub(crate) use sum::byte_sum;
pub use text::{LongText, Text, escaped};
pub(crate) use text::{hidden_text, stored_text};

/// What a `records` module needs to define its structs.
pub(crate) mod prelude {
    pub(crate) use deku::ctx::Endian;
    pub(crate) use deku::{DekuRead, DekuWrite};

    pub(crate) use super::tree::{Bits, Group, Record, unit};
    pub(crate) use super::{MsbFirst, Payload, Reserved, Text};
}
