//! The file in other forms.

use std::num::NonZeroUsize;
use std::path::Path;

use labfmt::convert::Target;
use labfmt::operations::{self, ConvertOptions, Source};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::document::Document;
use crate::{Result, host, remedies};

/// The lossless text form, which is no conversion of traces.
const DUMP: &str = "json";

#[derive(Deserialize)]
pub struct Request {
    target: String,
    /// With none, as many as the target can hold.
    ids: Vec<String>,
    scan: Option<usize>,
    all_points: bool,
}

pub fn targets() -> Value {
    let conversions = Target::all().map(|target| (target.name(), target.description(), true));
    let all =
        conversions.chain([(DUMP, "Every field and byte as text, from which the file can be built again.", false)]);
    all.map(
        |(name, description, of_traces)| json!({ "name": name, "description": description, "of_traces": of_traces }),
    )
    .collect()
}

pub fn write(Document { file, .. }: &Document, request: &Request) -> Result {
    if request.target == DUMP {
        host::save_with(|sink| Ok(file.dump(sink)?))?;
        return Ok(json!({ "name": null, "extension": DUMP, "notes": [], "codes": [], "is_complete": true }));
    }
    let target: Target = request.target.parse()?;
    let mut options = ConvertOptions::default();
    options.target = Some(target);
    options.selection.ids = request.ids.clone();
    options.selection.scan = request.scan;
    options.selection.all_points = request.all_points;
    options.export.threads = Some(NonZeroUsize::MIN);
    let source = Source::File(Box::new(file.clone()));
    let done = host::save_with(|sink| Ok(operations::convert_to(source, Path::new(""), &options, sink, &())?))?;
    Ok(json!({
        "name": done.value,
        "extension": target.extension(),
        "notes": remedies::lines(&done.notes),
        "codes": done.notes.iter().map(|note| note.code.name()).collect::<Value>(),
        "is_complete": done.is_complete(),
    }))
}
