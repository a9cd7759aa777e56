//! Building a recipe's files.

use std::path::Path;

use super::convert::{Output, Product, Written, deliver};
use super::{Destination, Host, Loader};
use crate::convert::ExportOptions;
use crate::error::Result;
use crate::generate::{Built, Recipe};
use crate::note::Noted;

/// How [`write_recipe`] works.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RecipeOptions {
    /// Writes nothing, and fails with [`ErrorKind::Lossy`](crate::ErrorKind::Lossy), if anything would be lost or rounded.
    pub strict: bool,
}

/// Builds the recipe at `path`, and writes its file. The files of a project go in a folder.
///
/// # Errors
/// As for [`Recipe::parse`] and [`Recipe::build`]; or an output exists, is an input, or would not fit its disk.
pub fn write_recipe(
    path: &Path,
    output: &Destination,
    options: &RecipeOptions,
    host: &dyn Host,
) -> Result<Noted<Written>> {
    let recipe = Recipe::parse(&Loader::new(host).bytes(path)?)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let output = output.protecting(recipe.data_files().map(|name| folder.join(name)).chain([path.to_owned()]));
    if !output.is_folder() {
        output.ensure_free()?;
    }
    ensure_room(&recipe, &output)?;
    let built = recipe.build(folder, &output.spool())?;

    let is_one_file = built.files.len() == 1 && !output.is_folder();
    let mut outputs = Vec::new();
    for (name, file) in built.files {
        let destination = if is_one_file { output.clone() } else { output.child(name)? };
        outputs.push(Output { product: Product::File(Box::new(file)), destination });
    }
    let mut notes = built.coded_notes.into_iter().map(|note| note.in_file(path)).collect();
    let outputs = deliver(&outputs, path, &ExportOptions::default(), options.strict, host, &mut notes)?;
    Ok(Noted::new(Written { outputs, converted: vec![path.to_owned()], ..Written::default() }, notes))
}

/// Like [`Recipe::build`], with large samples kept in the system's temporary folder.
///
/// # Errors
/// As for [`Recipe::build`], or the samples would not fit there.
pub fn build_recipe(recipe: &Recipe, folder: &Path) -> Result<Built> {
    let temporary = Destination::new(std::env::temp_dir());
    if temporary.ensure_room(most_bytes(recipe), false).is_err() {
        temporary.ensure_room(recipe.sample_bytes(), false)?;
    }
    recipe.build(folder, &temporary.spool())
}

/// Refuses a recipe that would only fill the disk. Finding its true size takes time, so that is left for when it matters.
fn ensure_room(recipe: &Recipe, output: &Destination) -> Result<()> {
    output.ensure_room(most_bytes(recipe), true).or_else(|_| output.ensure_room(recipe.sample_bytes(), true))
}

fn most_bytes(recipe: &Recipe) -> u64 {
    /// No format takes more for a point.
    const WIDEST: u64 = 16;

    recipe.points().saturating_mul(WIDEST)
}
