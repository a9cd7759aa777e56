//! `labfmt new`

use std::path::{Path, PathBuf};

use labfmt::Format;
use labfmt::generate::Recipe;

use crate::input;
use crate::outcome::{About, Result, Status, fail};
use crate::output::{self, Destination};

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
    let destination = Destination { output: args.output.clone().unwrap_or_else(|| "-".into()), force: args.force };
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
    if !destination.is_directory() {
        destination.ensure_free()?;
    }
    let built = recipe.build(path.parent().unwrap_or(Path::new("")), &destination.spool()).about(path)?;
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
