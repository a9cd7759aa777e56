//! `labfmt get`

use std::io::Write;
use std::path::PathBuf;

use crate::Field;
use serde_json::{Value, json};

use crate::cli::input::Reading;
use crate::cli::outcome::{About, Result, Status};
use crate::cli::output;

/// Print one field's value, or every field under a path
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt get run7.dat
  labfmt get run7.dat measurement.title
  labfmt get run7.dat channels.0 --offsets
  labfmt get run7.dat 'channels[*].serial_number' --hidden --json")]
pub struct Args {
    /// The file to read
    file: PathBuf,
    /// A field, a record or array of them, or a path with * for an index [default: the whole file]
    path: Option<String>,
    /// Start each line with the field's byte offset and size
    #[arg(long)]
    offsets: bool,
    /// Also show any text that hides after a NUL
    #[arg(long)]
    hidden: bool,
    /// Print JSON: one value, or an object of values by their paths; with --offsets or --hidden, each value is an object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let file = args.reading.open(&args.file)?;
    let path = args.path.as_deref().unwrap_or_default();
    let mut out = output::stdout();
    match file.get(path) {
        Ok(field) if args.json => output::json_line(&mut out, &as_json(args, &field))?,
        Ok(field) if !args.offsets => output::line(&mut out, as_text(args, &field))?,
        _ if args.json => {
            let mut separator = "{";
            let member = |field: Field| {
                write!(out, "{}\n  {}: ", std::mem::replace(&mut separator, ","), json!(field.path))?;
                Ok(output::json(&mut out, &as_json(args, &field))?)
            };
            file.visit_fields(path, member).about(&args.file)?;
            writeln!(out, "{}\n}}", separator.trim_end_matches(','))?;
        }
        _ => {
            let line = |field: Field| {
                if args.offsets {
                    write!(out, "{:>8} {:>4}  ", field.offset, field.size)?;
                }
                Ok(output::line(&mut out, format_args!("{} = {}", field.path, as_text(args, &field)))?)
            };
            file.visit_fields(path, line).about(&args.file)?;
        }
    }
    out.flush()?;
    Ok(Status::Success)
}

fn as_text(args: &Args, field: &Field) -> String {
    let hidden = field.hidden.as_ref().filter(|_| args.hidden);
    format!("{}{}", field.value, hidden.map(|hidden| format!("  (hidden: {hidden})")).unwrap_or_default())
}

fn as_json(args: &Args, field: &Field) -> Value {
    if args.offsets || args.hidden { json!(field) } else { json!(field.value) }
}

/// The line with which other commands show hidden text.
pub fn hidden_line(field: &Field) -> String {
    format!("hidden after {} at byte {}: {}", field.path, field.offset, field.hidden.as_deref().unwrap_or_default())
}
