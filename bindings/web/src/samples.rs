//! Files to start from: each format's template, and random ones.

use std::path::Path;

use labfmt::Format;
use labfmt::generate::{Damage, Generator, Recipe};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Result, host, remedies};

#[derive(Deserialize)]
pub struct Request {
    format: String,
    /// `None` asks for the template.
    seed: Option<u64>,
    variant: Option<String>,
    damage: Option<String>,
}

pub fn formats() -> Value {
    let described = |format: &Format| json!({ "name": format.name(), "description": format.description(), "variants": format.variants() });
    Format::ALL.iter().map(described).collect()
}

/// The kinds of damage that files of one variant can have, found by trying each.
pub fn damage(format: Format, variant: &str) -> Result {
    let generator = Generator::new(format, 0).variant(variant)?;
    let is_possible = |&&kind: &&Damage| generator.clone().damage(kind).and_then(|it| it.generate(0)).is_ok();
    Ok(Damage::EACH.iter().filter(is_possible).map(ToString::to_string).collect())
}

pub fn make(request: &Request) -> Result {
    let format: Format = request.format.parse()?;
    let Some(seed) = request.seed else { return template(format) };
    let mut generator = Generator::new(format, seed);
    if let Some(variant) = &request.variant {
        generator = generator.variant(variant)?;
    }
    if let Some(kind) = &request.damage {
        generator = generator.damage(kind.parse()?)?;
    }
    let specimen = generator.generate(0)?;
    host::save(&specimen.bytes)?;
    let fault = specimen.fault.map(|fault| {
        let field = fault.path.map(|path| format!(", in {path}")).unwrap_or_default();
        format!("its fault is {} at byte {}{field}", fault.kind, fault.offset)
    });
    Ok(json!({ "name": specimen.name, "notes": Vec::from_iter(fault) }))
}

fn template(format: Format) -> Result {
    let built = Recipe::parse(Recipe::template(format).as_bytes())?.build(Path::new(""), &Default::default())?;
    let (name, file) = built.files.first().ok_or("the template makes no file")?;
    host::save_with(|sink| Ok(file.write_to(sink)?))?;
    Ok(json!({ "name": name, "notes": remedies::lines(&built.coded_notes) }))
}
