//! A released form of [`convert_to`].

use std::io::Write;
use std::path::Path;

use super::{ConvertOptions, Source, convert_to};
use crate::convert::{ExportOptions, Selection, Target};
use crate::error::Result;
use crate::file::File;
use crate::note::sentences;
use crate::trace::TraceOptions;

#[doc(hidden)]
impl Selection {
    pub fn convert(
        &self,
        file: &File,
        reading: &TraceOptions,
        target: Target,
        options: &ExportOptions,
        sink: impl Write,
    ) -> Result<(Vec<String>, bool)> {
        let options = ConvertOptions {
            reading: reading.clone(),
            selection: self.clone(),
            target: Some(target),
            export: options.clone(),
            ..ConvertOptions::default()
        };
        let done = convert_to(Source::File(Box::new(file.clone())), Path::new(""), &options, sink, &())?;
        Ok((sentences(&done.notes), done.is_complete()))
    }
}
