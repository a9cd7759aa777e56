//! `labfmt new`

use std::path::PathBuf;

use crate::Format;
use crate::generate::Recipe;

use crate::cli::host::Terminal;
use crate::cli::input;
use crate::cli::outcome::{Result, Status, fail};
use crate::cli::output::Destination;
use crate::cli::written::Reporting;
use crate::operations::{self, RecipeOptions};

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
    #[command(flatten)]
    reporting: Reporting,
}

pub fn run(args: &Args) -> Result {
    let destination = Destination::new(args.output.clone().unwrap_or_else(|| "-".into()), args.force);
    match (&args.recipe, args.template) {
        (Some(recipe), _) => {
            args.reporting.ensure_apart_from(&destination)?;
            let options = RecipeOptions { strict: args.reporting.strict };
            let outcome = operations::write_recipe(recipe, &destination.place(), &options, &Terminal);
            args.reporting.tell(outcome, recipe, false)
        }
        (None, Some(format)) => {
            let template = Recipe::template(format);
            destination.place().write(&Terminal, |sink| Ok(sink.write_all(template.as_bytes())?))?;
            Ok(Status::Success)
        }
        (None, None) => fail("give a recipe, or --template FORMAT"),
    }
}
