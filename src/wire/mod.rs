//! The building blocks of every format: bytes, text, codes, records and samples.

mod code;
mod codec;
mod document;
pub(crate) mod entry;
pub(crate) mod frames;
mod list;
mod locked;
mod order;
pub(crate) mod parallel;
pub(crate) mod patch;
mod payload;
mod piece;
mod record;
mod relay;
mod room;
mod sample;
mod save;
mod source;
mod spool;
mod stream;
mod temporary;
mod text;
pub(crate) mod tree;

pub(crate) use code::{codes, parse_code};
pub use codec::{Calibration, Codec, SampleType};
pub(crate) use document::decode_document;
#[cfg(feature = "convert")]
pub(crate) use document::decode_export;
pub(crate) use list::Item;
pub use list::List;
pub(crate) use locked::Locked;
pub use order::ByteOrder;
pub(crate) use patch::Patch;
pub use payload::{Payload, Reserved};
pub use record::MsbFirst;
pub(crate) use record::{Record, decode, encode, read_word, write_word};
pub(crate) use relay::Relay;
pub(crate) use room::Room;
pub(crate) use sample::numbers_of;
pub use sample::{Code, Real, Sample};
#[cfg(feature = "random")]
pub(crate) use save::replace;
pub use save::save_with;
pub(crate) use save::start_in_place;
pub(crate) use source::reading;
pub(crate) use spool::Joiner;
pub use spool::Spool;
pub use stream::FinishOnDrop;
pub(crate) use stream::{BATCH, Sink, Stream};
pub use temporary::abandon_saves;
pub(crate) use temporary::sync_folder;
pub use text::{LongText, Text, escaped};
pub(crate) use text::{hidden_text, stored_text};

/// What a `records` module needs to define its structs.
pub(crate) mod prelude {
    pub(crate) use deku::ctx::Endian;
    pub(crate) use deku::{DekuRead, DekuWrite};

    pub(crate) use super::tree::{Bits, Group, Record, unit};
    pub(crate) use super::{MsbFirst, Payload, Reserved, Text};
}
