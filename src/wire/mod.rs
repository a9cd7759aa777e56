//! The building blocks of every format: bytes, text, codes, records and samples.

mod code;
mod codec;
mod document;
mod list;
mod order;
mod payload;
mod record;
mod sample;
mod save;
mod spool;
mod stream;
mod text;
pub(crate) mod tree;

pub(crate) use code::{codes, parse_code};
pub use codec::{Calibration, Codec, SampleType};
pub(crate) use document::decode_document;
#[cfg(feature = "convert")]
pub(crate) use document::decode_export;
pub(crate) use list::Item;
pub use list::List;
pub use order::ByteOrder;
pub use payload::{Payload, Reserved};
pub(crate) use record::{MsbFirst, Record, decode, encode, read_word, write_word};
pub(crate) use sample::numbers_of;
pub use sample::{Code, Real, Sample};
pub(crate) use save::patch;
pub use save::save_with;
pub(crate) use spool::Joiner;
pub use spool::Spool;
pub use stream::FinishOnDrop;
pub(crate) use stream::{BATCH, Sink, Stream};
pub use text::{LongText, Text};

/// What a `records` module needs to define its structs.
pub(crate) mod prelude {
    pub(crate) use deku::ctx::Endian;
    pub(crate) use deku::{DekuRead, DekuWrite};

    pub(crate) use super::tree::{Bits, Group, Record};
    pub(crate) use super::{MsbFirst, Payload, Reserved, Text};
}
