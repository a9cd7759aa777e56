//! The file in other forms.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::Path;

use labfmt::Trace;
use labfmt::convert::{Precision, Target};
use labfmt::operations::{self, ConvertOptions, Source};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::content::Content;
use crate::{Result, host, remedies};

/// The lossless text form, which is no conversion of traces.
const DUMP: &str = "json";

#[derive(Deserialize)]
pub struct Request {
    target: String,
    /// With none, as many as the target can hold.
    ids: Vec<String>,
    scan: Option<usize>,
    /// On the plot's x.
    x_range: Option<(f64, f64)>,
    all_points: bool,
    variant: Option<String>,
    dtype: Option<String>,
    clip: bool,
    normalize: bool,
    si: bool,
}

pub fn targets() -> Value {
    let described = |target: Target| {
        let variants = if let Target::Instrument(format) = target { format.variants() } else { &[] };
        json!({
            "name": target.name(),
            "description": target.description(),
            "of_traces": true,
            "options": target.options(),
            "variants": variants,
        })
    };
    let description = "Every field and byte as text, from which the file can be built again.";
    let dump = json!({ "name": DUMP, "description": description, "of_traces": false, "options": [], "variants": [] });
    Target::all().map(described).chain([dump]).collect()
}

/// The name in the reply lacks its stem, unless the format has a rule for that.
pub fn write(content: &mut Content, request: &Request) -> Result {
    if request.target == DUMP {
        let file = &content.document()?.file;
        host::save_with(|sink| Ok(file.dump(sink)?))?;
        return Ok(json!({ "name": format!(".{DUMP}"), "notes": [], "codes": [], "is_complete": true }));
    }
    let mut options = request.options()?;
    let source = match &*content {
        Content::Instrument(document) => {
            let plotted = request.ids.first().and_then(|id| document.traces.iter().find(|trace| trace.id == *id));
            if let Some((plotted, range)) = plotted.zip(options.selection.x_range.clone()) {
                options.selection.x_range = Some(same_points(plotted, range, &document.file.trace(&plotted.id)?));
            }
            Source::File(Box::new(document.file.clone()))
        }
        Content::Data(import) => {
            options.data = import.options.clone();
            Source::Data(import.bytes.clone())
        }
    };
    let done = host::save_with(|sink| Ok(operations::convert_to(source, Path::new(""), &options, sink, &())?))?;
    Ok(json!({
        "name": done.value,
        "notes": remedies::lines(&done.notes),
        "codes": done.notes.iter().map(|note| note.code.name()).collect::<Value>(),
        "is_complete": done.is_complete(),
    }))
}

/// A spectrum is plotted against velocity and exported against frequency. Both are even axes.
fn same_points(plotted: &Trace, range: RangeInclusive<f64>, exported: &Trace) -> RangeInclusive<f64> {
    let steps = plotted.axis.step().zip(exported.axis.step());
    let Some((from, to)) = steps.filter(|_| plotted.axis.domain != exported.axis.domain) else { return range };
    let [a, b] = [range.start(), range.end()].map(|x| exported.x(0) + (x - plotted.x(0)) / from * to);
    a.min(b)..=a.max(b)
}

impl Request {
    fn options(&self) -> Result<ConvertOptions> {
        let mut options = ConvertOptions::default();
        options.target = Some(self.target.parse()?);
        options.selection.ids.clone_from(&self.ids);
        options.selection.scan = self.scan;
        options.selection.x_range = self.x_range.map(|(low, high)| low..=high);
        options.selection.all_points = self.all_points;
        options.export.threads = Some(NonZeroUsize::MIN);
        options.export.precision =
            self.dtype.as_deref().map(|it| if it == "f32" { Precision::F32 } else { Precision::F64 });
        options.export.normalize = self.normalize;
        options.export.si = self.si;
        options.export.instrument.variant.clone_from(&self.variant);
        options.export.instrument.clip = self.clip;
        Ok(options)
    }
}
