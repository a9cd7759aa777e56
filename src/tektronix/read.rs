//! From bytes to a [`File`].

use super::records::meta::MAGIC;
use super::records::version_in;
use super::{Curve, Density, Entry, EntryType, EntryValue, File, Header, Meta, OrderMark, Update, View};
use crate::error::{Error, Result};
use crate::model::size;
use crate::wire::tree::Typed;
use crate::wire::{ByteOrder, Fields, List, Payload, Record};

/// How other things that are called `.wfm` start, and what they are.
const NAMESAKES: [(&[u8], &str); 6] = [
    (b"MAGIC 1000", "a waveform for a Tektronix AWG"),
    (b"\xa5\xa5\x00\x00", "a Rigol .wfm file"),
    (b"\xa5\xa5\x38\x00", "a Rigol .wfm file"),
    (b"\xa5\xa5\xa4\x01", "a Rigol .wfm file"),
    (b"\xa1\xa5\x00\x00", "a Rigol .wfm file"),
    (b"\x01\xff\xff\xff", "a Rigol .wfm file"),
];

pub(super) fn recognise(bytes: &Payload) -> Result<bool> {
    let first = bytes.peek(0, 16);
    let namesake = match &*first {
        [0x0f, 0x0f, b':', b'W', b'F', b'M', b'#', ..] | [0xf0, 0xf0, b':', b'W', b'F', b'M', b'#', ..] => {
            return Ok(true);
        }
        _ if memchr::memmem::find(&first, b"LLWFM").is_some() => Some("an LLWFM waveform of an older Tektronix TDS"),
        _ => NAMESAKES.iter().find(|(start, _)| first.starts_with(start)).map(|(_, what)| *what),
    };
    match namesake {
        Some(what) => Err(Error::unknown_format(format!(
            "this is {what}, which is not read; of .wfm files only WFM#001 to 003 are"
        ))),
        None => Ok(false),
    }
}

pub(super) fn decode(bytes: &Payload) -> Result<File> {
    let order = OrderMark::read(bytes, 0, ByteOrder::Little, "header.order")?.byte_order();
    let magic = Record::read(bytes, 2, order, "header.magic")?;
    if !recognise(bytes)? {
        return Err(Error::invalid("header.magic", 0, "a byte order mark and :WFM#", "other bytes"));
    }
    let version = version_in(&magic);
    if !(1..=3).contains(&version) || !magic.as_bytes().starts_with(b":WFM#00") {
        let found = crate::wire::escaped(&magic.to_string()).into_owned();
        return Err(Error::unknown_version(format!(
            "this is a Tektronix waveform of the version {found}, and 1 to 3 are read"
        )));
    }
    let header_size = Header::SIZE + if version > 1 { 2 } else { 0 };
    let mut fields = Fields { bytes, at: header_size, order };
    let mut file = File {
        byte_order: order,
        header: Header::read_sized(bytes, 0, header_size, order, "header")?,
        vertical: fields.next("vertical")?,
        vertical_view: view(&mut fields, version, "vertical_view")?,
        second_vertical: fields.next("second_vertical")?,
        second_vertical_view: view(&mut fields, version, "second_vertical_view")?,
        horizontal: fields.next("horizontal")?,
        horizontal_view: view(&mut fields, version, "horizontal_view")?,
        second_horizontal: fields.next("second_horizontal")?,
        second_horizontal_view: view(&mut fields, version, "second_horizontal_view")?,
        time_bases: fields.next("time_bases")?,
        update: fields.next("update")?,
        curve: fields.next("curve")?,
        ..File::default()
    };

    let layout = file.layout();
    let extra = layout.frames - 1;
    file.updates = List::strided(whole(&mut fields, extra, Update::SIZE), order, Update::SIZE);
    if file.updates.len() == extra {
        file.curves = List::strided(whole(&mut fields, extra, Curve::SIZE), order, Curve::SIZE);
    }
    file.gap = fields.take(layout.start - fields.at);
    file.data = fields.take(layout.data_size());
    file.checksum = fields.next_if_present();
    file.meta = file.checksum.and_then(|_| meta(&mut fields));
    file.trailing = fields.rest();
    Ok(file)
}

/// The bytes of as many of `count` records as are whole.
fn whole(fields: &mut Fields<'_>, count: usize, each: usize) -> Payload {
    fields.take(count.min((fields.bytes.len() - fields.at) / each) * each)
}

fn view(fields: &mut Fields<'_>, version: u8, path: &str) -> Result<View> {
    Ok(View {
        scale: fields.next(path)?,
        unit: fields.next(path)?,
        position: fields.next(path)?,
        density: if version >= 3 { Density::Real(fields.next(path)?) } else { Density::Whole(fields.next(path)?) },
        trigger_position: fields.next(path)?,
        trigger_delay: fields.next(path)?,
    })
}

/// The trailer, up to the first entry that is cut off or of an unknown type, whose length cannot be told.
fn meta(fields: &mut Fields<'_>) -> Option<Meta> {
    let mut own = Fields { ..*fields };
    let magic = own.next_if_present().filter(|magic| *magic == MAGIC)?;
    let count = own.next_if_present()?;
    let entries = (0..count).map_while(|_| entry(&mut own)).collect();
    fields.at = own.at;
    Some(Meta { magic, count, entries })
}

fn entry(fields: &mut Fields<'_>) -> Option<Entry> {
    let mut own = Fields { ..*fields };
    let key_size: u32 = own.next_if_present()?;
    let key = own.take_if_present(size(key_size))?.into();
    let value_type = own.next_if_present()?;
    let text_size: Option<u32> = if value_type == EntryType::TEXT { Some(own.next_if_present()?) } else { None };
    let value = match value_type {
        EntryType::TEXT => EntryValue::Text(own.take_if_present(size(text_size?))?.into()),
        EntryType::I32 => EntryValue::I32(own.next_if_present()?),
        EntryType::F64 => EntryValue::F64(own.next_if_present()?),
        EntryType::U32 => EntryValue::U32(own.next_if_present()?),
        _ => return None,
    };
    fields.at = own.at;
    Some(Entry { key_size, key, value_type, text_size, value })
}

impl File {
    /// The type of the entry at which reading stopped, if that is because it is unknown.
    pub(super) fn unknown_entry_type(&self) -> Option<EntryType> {
        let meta = self.meta.as_ref()?;
        let mut fields = Fields { bytes: &self.trailing, at: 0, order: self.byte_order };
        let key_size: u32 = fields.next_if_present().filter(|_| meta.entries.len() < size(meta.count))?;
        fields.take_if_present(size(key_size))?;
        fields.next_if_present().filter(|value_type: &EntryType| value_type.name().is_none())
    }
}
