//! The file's bytes, and which of them have changed.

use std::ops::Range;

use labfmt::Bytes;
use serde_json::{Value, json};

use crate::Result;
use crate::document::Document;

const PAGE: usize = 4096;

/// A file as it was opened and as it is now.
pub struct Comparison {
    original: Bytes,
    current: Bytes,
    /// In rising order, so that a large record is judged without reading it.
    changed_pages: Vec<usize>,
}

impl Comparison {
    pub fn new(bytes: Bytes) -> Self {
        Self { original: bytes.clone(), current: bytes, changed_pages: Vec::new() }
    }

    pub fn current(&self) -> &[u8] {
        &self.current
    }

    pub fn update(&mut self, bytes: Vec<u8>) {
        self.current = bytes.into();
        let pages = 0..self.current.len().max(self.original.len()).div_ceil(PAGE);
        self.changed_pages = pages.filter(|page| self.compare(page * PAGE..(page + 1) * PAGE)).collect();
    }

    pub fn differs(&self, bytes: Range<u64>) -> bool {
        let [start, end] = [bytes.start, bytes.end].map(|offset| usize::try_from(offset).unwrap_or(usize::MAX));
        let pages = &self.changed_pages[self.changed_pages.partition_point(|page| (page + 1) * PAGE <= start)..];
        let mut starts = pages.iter().map(|page| page * PAGE).take_while(|&page| page < end);
        starts.any(|page| self.compare(start.max(page)..end.min(page + PAGE)))
    }

    fn compare(&self, range: Range<usize>) -> bool {
        within(&self.original, &range) != within(&self.current, &range)
    }
}

fn within<'a>(bytes: &'a [u8], range: &Range<usize>) -> &'a [u8] {
    bytes.get(range.start..range.end.min(bytes.len())).unwrap_or_default()
}

pub fn window(document: &Document, range: Range<usize>) -> Result {
    let fields = document.file.fields_at(range.start as u64..range.end as u64)?;
    let fields = fields.iter().map(|field| json!({ "path": field.path, "offset": field.offset, "size": field.size }));
    Ok(json!({
        "start": range.start,
        "bytes": within(&document.bytes.current, &range),
        "original": within(&document.bytes.original, &range),
        "fields": fields.collect::<Value>(),
    }))
}
