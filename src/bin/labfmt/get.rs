//! `labfmt get`

use std::io::Write;
use std::path::PathBuf;

use crate::input::Reading;
use crate::outcome::{About, Result, Status};
use crate::output;

/// Print one field's value, or every field under a path
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt get run7.dat
  labfmt get run7.dat measurement.title
  labfmt get run7.dat channels.0 --offsets")]
pub struct Args {
    /// The file to read
    file: PathBuf,
    /// A field, or a record or array of them [default: the whole file]
    path: Option<String>,
    /// Start each line with the field's byte offset and size
    #[arg(long)]
    offsets: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let file = args.reading.open(&args.file)?;
    let path = args.path.as_deref().unwrap_or_default();
    let mut out = output::stdout();
    let mut list = |field: labfmt::Field| {
        if args.offsets {
            write!(out, "{:>8} {:>4}  ", field.offset, field.size)?;
        }
        Ok(output::line(&mut out, format_args!("{} = {}", field.path, field.value))?)
    };
    match file.get(path) {
        Ok(field) if args.offsets => list(field)?,
        Ok(field) => output::line(&mut out, field.value)?,
        Err(_) => file.visit_fields(path, list).about(&args.file)?,
    }
    out.flush()?;
    Ok(Status::Success)
}
