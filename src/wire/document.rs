//! The encodings that recipes, dumps and CSV arrive in.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, Result};
#[cfg(feature = "convert")]
use crate::note::{Note, NoteCode};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. UTF-8 is borrowed, whatever its size.
///
/// Anything else is refused, since nothing says which code page it is in.
pub(crate) fn decode_document(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (encoding, body) = sniff(bytes);
    let (text, is_malformed) = encoding.decode_without_bom_handling(body);
    if is_malformed {
        let line = 1 + text.chars().take_while(|&c| c != char::REPLACEMENT_CHARACTER).filter(|&c| c == '\n').count();
        return Err(Error::syntax(line, format!("not valid {} text; save the file as UTF-8", encoding.name())));
    }
    Ok(text)
}

/// Like [`decode_document`], but takes what is not Unicode as Windows-1252, with a note:
/// instruments and spreadsheets give no choice of encoding.
#[cfg(feature = "convert")]
pub(crate) fn decode_export<'a>(bytes: &'a [u8], notes: &mut Vec<Note>) -> Cow<'a, str> {
    let (encoding, body) = sniff(bytes);
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(body).0;
    }
    UTF_8.decode_without_bom_handling_and_without_replacement(body).unwrap_or_else(|| {
        notes.push(Note::new(NoteCode::EncodingAssumed, "the text is not UTF-8, and is read as Windows-1252"));
        encoding_rs::WINDOWS_1252.decode_without_bom_handling(body).0
    })
}

/// The Unicode encoding that the start suggests, and the bytes after any mark.
fn sniff(bytes: &[u8]) -> (&'static Encoding, &[u8]) {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return (encoding, &bytes[mark..]);
    }
    // Text has no NULs of its own, so their side of each pair tells the order of unmarked UTF-16.
    let head = &bytes[..bytes.len().min(256)];
    let has_nuls = |side: usize| head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count() * 4 > head.len();
    match (has_nuls(0), has_nuls(1)) {
        (_, true) => (UTF_16LE, bytes),
        (true, _) => (UTF_16BE, bytes),
        _ => (UTF_8, bytes),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn documents_open_in_every_unicode_encoding() {
        let text = "time (µs)\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = [[b"\xff\xfe", &little[..]].concat(), [b"\xef\xbb\xbf", text.as_bytes()].concat()];
        for bytes in [&little[..], &big, &marked[0], &marked[1]] {
            assert_eq!(decode_document(bytes).unwrap(), text);
        }
    }

    #[test]
    fn a_code_page_is_refused_with_its_line() {
        let error = decode_document(b"version = 1\nlabel = '\xd0\xf3'\n").unwrap_err();
        assert_eq!(error.to_string(), "line 2: not valid UTF-8 text; save the file as UTF-8");
    }

    #[test]
    #[cfg(feature = "convert")]
    fn an_export_in_a_code_page_is_read_with_a_note() {
        for (bytes, count) in [("time (µs)".as_bytes(), 0), (b"time (\xb5s)", 1)] {
            let mut notes = Vec::new();
            assert_eq!(decode_export(bytes, &mut notes), "time (µs)");
            assert_eq!(notes.len(), count);
        }
    }
}
