//! From bytes to a [`File`].

use super::records::is_oldest;
use super::{Descriptor, File, Segment};
use crate::error::{Error, Result};
use crate::model::size;
use crate::wire::tree::Typed;
use crate::wire::{ByteOrder, Fields, List, Payload, Record, Text};

const NAME: &[u8] = b"WAVEDESC";
const LONGEST_PREFIX: usize = 63;

/// How other things that are called `.trc` start, and what they are.
const NAMESAKES: [(&[u8], &str); 2] =
    [(b";$FILEVERSION", "a PEAK CAN bus trace"), (b"PathFileType", "a motion capture marker file")];

pub(super) fn descriptor_start(bytes: &Payload) -> Option<usize> {
    memchr::memmem::find(&bytes.peek(0, LONGEST_PREFIX + NAME.len()), NAME)
}

/// The fields that every template starts with.
struct Head {
    template: Text<16>,
    order: ByteOrder,
}

impl Head {
    fn read(bytes: &Payload, start: usize) -> Result<Self> {
        let template: Text<16> = Record::read(bytes, start + 16, ByteOrder::Little, "descriptor.template")?;
        if !template.as_bytes().starts_with(b"LECROY_") {
            return Err(Error::unknown_format(format!(
                "this is a WAVEDESC reply of the template {:?}, and only LeCroy's own templates are read",
                template.to_string()
            )));
        }
        let order = match u16::read(bytes, start + 34, ByteOrder::Little, "descriptor.order")? {
            0 => ByteOrder::Big,
            1 => ByteOrder::Little,
            other => return Err(Error::invalid("descriptor.order", start + 34, "0 or 1", other)),
        };
        match u16::read(bytes, start + 32, order, "descriptor.sample_width")? {
            0 | 1 => Ok(Self { template, order }),
            other => Err(Error::invalid("descriptor.sample_width", start + 32, "0 or 1", other)),
        }
    }
}

pub(super) fn recognise(bytes: &Payload) -> Result<bool> {
    let first = bytes.peek(0, 16);
    let Some(start) = descriptor_start(bytes) else {
        return match NAMESAKES.iter().find(|(start, _)| first.starts_with(start)) {
            Some((_, what)) => Err(Error::unknown_format(format!("this is {what}, and no LeCroy .trc file"))),
            None => Ok(false),
        };
    };
    if matches!(*first, [0x80 | 0x81, 1, ..]) {
        return Err(Error::unknown_format(
            "this is a LeCroy reply with the network's VICP packet headers still in it; save the reply without them",
        ));
    }
    Head::read(bytes, start).map(|_| true)
}

pub(super) fn decode(bytes: &Payload) -> Result<File> {
    let start = descriptor_start(bytes)
        .ok_or_else(|| Error::invalid("descriptor.name", 0, "WAVEDESC in the first 64 bytes", "none"))?;
    let Head { template, order } = Head::read(bytes, start)?;
    let known = if is_oldest(&template) { 320 } else { 346 };
    let descriptor = Descriptor::read_sized(bytes, start, known, order, "descriptor")?;
    let rest = size(descriptor.size)
        .checked_sub(known)
        .ok_or_else(|| Error::invalid("descriptor.size", start + 36, format!("at least {known}"), descriptor.size))?;

    let mut fields = Fields { bytes, at: start + known, order };
    let mut take = |len: usize| fields.take(len);
    let descriptor_rest = take(rest);
    let text = take(size(descriptor.user_text_size));
    let reserved_descriptor = take(size(descriptor.reserved_descriptor_size.unwrap_or(0)));
    let times = take(size(descriptor.segments_size));
    let sweep_offsets = take(size(descriptor.sweep_offsets_size.unwrap_or(0)));
    let reserved_array = take(size(descriptor.reserved_array_size.unwrap_or(0)));
    let data = take(size(descriptor.data_size));
    let second_data = take(size(descriptor.second_data_size));
    let [reserved_array_2, reserved_array_3] =
        descriptor.reserved_end_sizes.unwrap_or_default().map(|len| take(size(len)));

    let user_text_name = Text::<16>::read_if_present(&text, 0, order).filter(|name| *name == "USERTEXT");
    let whole_times = times.len() / Segment::SIZE * Segment::SIZE;
    Ok(File {
        byte_order: order,
        prefix: bytes.take(0, start).into(),
        descriptor,
        descriptor_rest,
        user_text: text.slice(user_text_name.map_or(0, |_| 16)..).into(),
        user_text_name,
        reserved_descriptor,
        segments: List::strided(times.take(0, whole_times), order, Segment::SIZE),
        segments_rest: times.slice(whole_times..),
        sweep_offsets,
        reserved_array,
        data,
        second_data,
        reserved_array_2,
        reserved_array_3,
        trailing: fields.rest(),
    })
}
