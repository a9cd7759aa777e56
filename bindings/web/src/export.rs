//! The file in other forms.

use std::num::NonZeroUsize;

use labfmt::convert::{ExportOptions, Selection, Target, names_in_project};
use labfmt::{File, TraceOptions};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::document::Document;
use crate::{Result, host};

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
        return Ok(json!({ "name": null, "extension": DUMP, "notes": [], "is_complete": true }));
    }
    let target: Target = request.target.parse()?;
    let mut selection = Selection::default();
    let mut options = ExportOptions::default();
    selection.ids = request.ids.clone();
    selection.scan = request.scan;
    selection.all_points = request.all_points;
    options.threads = Some(NonZeroUsize::MIN);
    let reading = TraceOptions::default();
    let mut name = None;
    let (notes, is_complete) = if let Target::Instrument(format) = target {
        // A format may have a rule for the names of its files, which only the result can answer.
        let mut bytes = Vec::new();
        let outcome = selection.convert(file, &reading, target, &options, &mut bytes)?;
        host::save(&bytes)?;
        name = names_in_project(File::parse_as(bytes, format, None).iter()).pop().flatten();
        outcome
    } else {
        host::save_with(|sink| Ok(selection.convert(file, &reading, target, &options, sink)?))?
    };
    Ok(json!({ "name": name, "extension": target.extension(), "notes": notes, "is_complete": is_complete }))
}
