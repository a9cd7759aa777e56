//! From bytes to a [`File`]. The records' own sizes lead through it, since the file's size can be wrong.

use super::{Buffer, File, FileHeader, Header, ORDER, Segment, Size, Waveform};
use crate::error::{Error, Result};
use crate::model::size;
use crate::wire::tree::{Node, Typed};
use crate::wire::{ByteOrder, Fields, Item, List, Payload, Record};

/// A header that claims more than this is taken for something else.
const LARGEST_HEADER: usize = 1 << 16;

/// The bytes before the codes of each channel in the raw form.
const RAW_HEADERS: usize = 168;

fn fields(bytes: &Payload, at: usize) -> Fields<'_> {
    Fields { bytes, at, order: ORDER }
}

fn has_magic(bytes: &Payload) -> bool {
    matches!(*bytes.peek(0, 4), [b'A' | b'R', b'G', b'0'..=b'9', b'0'..=b'9'])
}

fn file_header(bytes: &Payload) -> Result<FileHeader> {
    let mut fields = fields(bytes, 0);
    let cookie = fields.next("header.cookie")?;
    let version = fields.next("header.version")?;
    let is_wide = match &*bytes.peek(2, 2) {
        b"10" | b"01" => false,
        b"03" => true,
        _ => !starts_waveform(bytes, 12),
    };
    let path = "header.file_size";
    let file_size = if is_wide { Size::Wide(fields.next(path)?) } else { Size::Narrow(fields.next(path)?) };
    Ok(FileHeader { cookie, version, file_size, waveform_count: fields.next("header.waveform_count")? })
}

pub(super) fn recognise(bytes: &Payload) -> bool {
    let has_waveform = |header: FileHeader| {
        let is_usual = matches!(u32::read_if_present(bytes, header.size(), ORDER), Some(128 | 140 | 144));
        is_usual || starts_waveform(bytes, header.size())
    };
    has_magic(bytes) && file_header(bytes).is_ok_and(has_waveform)
}

pub(super) fn decode(bytes: &Payload) -> Result<File> {
    let header = file_header(bytes)?;
    if !has_magic(bytes) {
        let found = format!("{}{}", header.cookie, header.version);
        return Err(Error::invalid("header.cookie", 0, "AG or RG, and two digits", crate::wire::escaped(&found)));
    }
    let start = header.size();
    let first = Header::read(bytes, start, ORDER, "waveforms[0].header")?;
    if !starts_waveform(bytes, start) {
        let expected = "the size of a header that is followed by a buffer's";
        return Err(Error::invalid("waveforms[0].header.size", start, expected, first.size));
    }
    let body = bytes.slice(start..);
    let ends = if is_raw(&header, &first) { raw_ends(bytes, start) } else { ends(&body) };
    let end = ends.last().copied().unwrap_or(0);
    Ok(File { header, waveforms: List::delimited(body.take(0, end), ORDER, ends), trailing: body.slice(end..) })
}

/// Whether the headers are the placeholders that some MSO5074 write before a channel's raw codes.
pub(super) fn is_raw(file: &FileHeader, first: &Header) -> bool {
    file.is_rigol() && file.version == "01" && first.size == 144 && first.x_increment == 1e-12
}

/// The size of the waveform's header at `at` and the count of its buffers, if one can be there.
fn waveform_at(bytes: &Payload, at: usize) -> Option<(usize, usize)> {
    let [header_size, _, buffers] = <[u32; 3]>::read_if_present(bytes, at, ORDER)?.map(size);
    let end = at.checked_add(header_size).filter(|_| (Header::SIZE..=LARGEST_HEADER).contains(&header_size))?;
    let is_followed = if buffers == 0 { end <= bytes.len() && header_size <= 144 } else { starts_buffer(bytes, end) };
    is_followed.then_some((header_size, buffers))
}

pub(super) fn starts_waveform(bytes: &Payload, at: usize) -> bool {
    waveform_at(bytes, at).is_some()
}

pub(super) fn starts_buffer(bytes: &Payload, at: usize) -> bool {
    buffer(&mut fields(bytes, at)).is_some()
}

/// The next buffer, with as many of its samples as there are.
fn buffer(fields: &mut Fields<'_>) -> Option<Buffer> {
    let mut own = Fields { ..*fields };
    let header_size = own.next_if_present().filter(|size| matches!(size, 12 | 16))?;
    let content = own.next_if_present()?;
    let bytes_per_point = own.next_if_present()?;
    let size =
        if header_size == 12 { Size::Narrow(own.next_if_present()?) } else { Size::Wide(own.next_if_present()?) };
    let data = own.take(size.get());
    fields.at = own.at;
    Some(Buffer { header_size, content, bytes_per_point, size, data })
}

/// Where each waveform ends. The header's count has no say, so a wrong one loses nothing.
fn ends(body: &Payload) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut fields = fields(body, 0);
    while let Some((header_size, buffers)) = waveform_at(body, fields.at) {
        fields.at += header_size;
        let found = (0..buffers).map_while(|_| buffer(&mut fields)).count();
        ends.push(fields.at);
        if found < buffers {
            break;
        }
    }
    ends
}

/// Where each channel of the raw form ends, counted from `start`. Each begins as the file does, and all have one length.
fn raw_ends(bytes: &Payload, start: usize) -> Vec<usize> {
    const WINDOW: usize = 1 << 20;

    let mark = bytes.peek(0, 16);
    let later_starts = |len: usize| (len..=bytes.len().saturating_sub(RAW_HEADERS)).step_by(len);
    let is_length = |len: &usize| later_starts(*len).all(|at| bytes.peek(at, mark.len()) == mark);
    let length_in = |from: usize| {
        let window = bytes.peek(from, WINDOW + mark.len());
        memchr::memmem::find_iter(&window, &*mark).map(|at| from + at).find(is_length)
    };
    let len = (RAW_HEADERS..bytes.len()).step_by(WINDOW).find_map(length_in).unwrap_or(bytes.len());
    let is_whole = |at: &usize| starts_waveform(bytes, at + start);
    later_starts(len).take_while(is_whole).chain([bytes.len()]).map(|end| end - start).collect()
}

impl Item for Waveform {
    fn decode(bytes: Payload, _: ByteOrder) -> Self {
        let file_header = has_magic(&bytes).then(|| file_header(&bytes).ok()).flatten();
        let mut fields = fields(&bytes, file_header.size());
        let header: Header = fields.next_if_present().unwrap_or_default();
        let more = size(header.size).saturating_sub(Header::SIZE);
        let segment = if more >= Segment::SIZE { fields.next_if_present() } else { None };
        let header_rest = fields.take(more - Node::size(&segment));
        let mut buffers: Vec<Buffer> = (0..header.buffer_count).map_while(|_| buffer(&mut fields)).collect();
        // In the raw form, the codes go on for as long as the channel does.
        let rest = fields.rest();
        let mut waveform = Self { file_header, header, segment, header_rest, buffers: Vec::new() };
        let last = buffers.last_mut().map_or(&mut waveform.header_rest, |buffer| &mut buffer.data);
        if !rest.is_empty() {
            *last = bytes.slice(bytes.len() - rest.len() - last.len()..);
        }
        waveform.buffers = buffers;
        waveform
    }
}
