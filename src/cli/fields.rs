//! `labfmt fields`

use std::io::Write;

use crate::{FieldInfo, Format};

use crate::cli::outcome::{Result, Status, fail};
use crate::cli::{input, output};

/// Describe a format's fields: type, size, meaning, unit, vendor's name and codes
#[derive(clap::Args)]
#[command(after_help = "Examples:
  labfmt fields sdf coupling
  labfmt fields xmx 'channels.*' --json")]
pub struct Args {
    /// The format
    #[arg(value_parser = input::format_parser(), ignore_case = true)]
    format: Format,
    /// Part of a path or of a vendor's name, or a glob; failing those, a word of the meaning [default: all]
    pattern: Option<String>,
    /// Print an array with an object for each field
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result {
    let all = args.format.fields();
    let pattern = args.pattern.as_deref().unwrap_or_default();
    let mut fields: Vec<&FieldInfo> = all.iter().filter(|field| field.matches(pattern)).collect();
    if fields.is_empty() {
        fields.extend(all.iter().filter(|field| field.meaning.to_lowercase().contains(&pattern.to_lowercase())));
    }
    if fields.is_empty() {
        return fail(format!("no field of {0} matches `{pattern}`; `labfmt fields {0}` lists them all", args.format));
    }
    let mut out = output::stdout();
    if args.json {
        output::json_line(&mut out, &fields)?;
    } else {
        fields.iter().flat_map(|field| describe(field)).try_for_each(|line| output::line(&mut out, line))?;
    }
    out.flush()?;
    Ok(Status::Success)
}

fn describe(field: &FieldInfo) -> Vec<String> {
    let size = match (field.bits, field.size) {
        (Some(bits), _) => output::counted(bits as usize, "bit"),
        (None, Some(size)) => output::counted(size, "byte"),
        (None, None) => "any size".to_owned(),
    };
    let facts = [Some(field.type_name.to_owned()), Some(size), field.unit.map(|unit| format!("in {unit}"))];
    let facts = facts.into_iter().chain([field.vendor_name.map(|name| format!("vendor's name {name}"))]);
    let mut lines = vec![format!("{}  ({})", field.path, facts.flatten().collect::<Vec<_>>().join(", "))];
    lines.push(format!("    {}", field.meaning));
    let codes: Vec<String> = field.codes.iter().map(|(name, number)| format!("{name} = {number}")).collect();
    lines.extend(codes.chunks(5).map(|codes| format!("    {}", codes.join(", "))));
    lines
}
