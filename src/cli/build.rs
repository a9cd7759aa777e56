//! `labfmt build`

use std::path::PathBuf;

use crate::{File, Severity};

use crate::cli::input;
use crate::cli::outcome::{About, Result, Status};
use crate::cli::output::{self, Destination};

/// Turn the JSON from `dump`, edited or not, back into a file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt build run7.json -o run7.dat
  labfmt dump run7.dat | sed s/Gearbox/Pump/ | labfmt build - -o edited.dat")]
pub struct Args {
    /// The dump, or `-` for standard input
    json: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(Args { json, destination }: &Args) -> Result {
    let place = destination.place().protecting([json]);
    place.ensure_free()?;
    let file = File::parse_dump(input::bytes(json)?, &place.spool()).about(json)?;
    destination.write(json, |sink| file.write_to(sink))?;
    // The dump of a damaged file must build, so damage is mentioned and not refused.
    for finding in file.check().iter().filter(|finding| finding.severity == Severity::Error) {
        output::tell(format_args!(
            "note: {} is damaged, as its dump describes: {finding}",
            destination.output.display()
        ));
    }
    Ok(Status::Success)
}
