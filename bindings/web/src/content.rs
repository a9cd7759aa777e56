//! Whatever is open: an instrument's file, or another tool's.

use labfmt::operations::Source;
use labfmt::{Bytes, Trace};
use serde_json::Value;

use crate::Result;
use crate::document::Document;
use crate::import::Import;

pub enum Content {
    Instrument(Box<Document>),
    Data(Box<Import>),
}

impl Content {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        let bytes = Bytes::from(bytes);
        Ok(match Source::parse(bytes.clone(), &Default::default())? {
            Source::File(file) => Self::Instrument(Box::new(Document::new(*file, bytes)?)),
            _ => Self::Data(Box::new(Import::open(bytes)?)),
        })
    }

    pub fn overview(&self) -> Value {
        match self {
            Self::Instrument(document) => document.overview(),
            Self::Data(import) => import.overview(),
        }
    }

    pub fn traces(&self) -> &[Trace] {
        match self {
            Self::Instrument(document) => &document.traces,
            Self::Data(import) => &import.traces,
        }
    }

    pub fn document(&mut self) -> Result<&mut Document> {
        match self {
            Self::Instrument(document) => Ok(document),
            Self::Data(_) => Err("another tool's file has no fields; export it as an instrument's file first".into()),
        }
    }
}
