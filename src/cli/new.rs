//! `labfmt new`

use std::path::{Path, PathBuf};

use crate::Format;
use crate::generate::Recipe;

use crate::cli::outcome::{About, Result, Status, fail};
use crate::cli::output::{self, Destination};
use crate::cli::{identity, input};

/// Build a file from a TOML recipe, or print a recipe to start from
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt new --template siglent-bin > scope.toml
  labfmt new scope.toml -o scope.bin
  labfmt new --template sdf | labfmt new - -o runup.dat")]
pub struct Args {
    /// The recipe, or `-` for standard input
    #[arg(required_unless_present = "template", requires = "output")]
    recipe: Option<PathBuf>,
    /// Print a commented recipe for this format
    #[arg(long, value_name = "FORMAT", value_parser = input::format_parser(), ignore_case = true, conflicts_with = "recipe")]
    template: Option<Format>,
    /// The file to write, `-` for standard output, or a directory for a STAR project
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Replace an output that exists
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: &Args) -> Result {
    let destination = Destination::new(args.output.clone().unwrap_or_else(|| "-".into()), args.force);
    match (&args.recipe, args.template) {
        (Some(recipe), _) => build(recipe, &destination)?,
        (None, Some(format)) => {
            destination.write(Path::new("template"), |sink| Ok(sink.write_all(Recipe::template(format).as_bytes())?))?
        }
        (None, None) => return fail("give a recipe, or --template FORMAT"),
    }
    Ok(Status::Success)
}

fn build(path: &Path, destination: &Destination) -> Result<()> {
    let recipe = Recipe::parse(&input::bytes(path)?).about(path)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    identity::protect(recipe.data_files().map(|name| folder.join(name)).chain([path.to_owned()]));
    if !destination.is_directory() {
        destination.ensure_free()?;
    }
    ensure_room(&recipe, path, destination)?;
    let built = recipe.build(folder, &destination.spool()).about(path)?;
    let is_one_file = built.files.len() == 1 && !destination.is_directory();
    let place = |name: &String| if is_one_file { Ok(destination.clone()) } else { destination.child(name) };
    let places = built.files.iter().map(|(name, _)| place(name)).collect::<Result<Vec<_>>>()?;
    places.iter().try_for_each(Destination::ensure_free)?;
    for (place, (_, file)) in places.iter().zip(&built.files) {
        place.write(path, |sink| file.write_to(sink))?;
    }
    output::tell_notes(path, &built.notes);
    Ok(())
}

/// Refuses a recipe that would only fill the disk.
fn ensure_room(recipe: &Recipe, path: &Path, destination: &Destination) -> Result<()> {
    /// No format takes more for a point.
    const WIDEST: u64 = 16;

    let place = destination.place();
    // Working out the size takes time, so it is done only if the widest format would not fit.
    if place.ensure_room(recipe.points().saturating_mul(WIDEST), true).is_ok() {
        return Ok(());
    }
    place.ensure_room(recipe.sample_bytes(), true).about(path)
}
